"""Bundles the engine into the package, before a wheel or a source archive is made."""

import shutil
import subprocess
from pathlib import Path

from hatchling.builders.config import BuilderConfig
from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class EngineHook(BuildHookInterface[BuilderConfig]):
    def initialize(self, version: str, build_data: dict[str, object]) -> None:
        package = Path(self.root)
        # A source archive comes with its engine.
        if (package / "PKG-INFO").exists():
            return
        npm = shutil.which("npm")
        if npm is None:
            raise RuntimeError(
                "Building evop needs Node and npm. Install them with `apt install nodejs npm`, "
                "`brew install node` or `conda install -c conda-forge nodejs`."
            )
        repository = package.parents[1]
        if not (repository / "node_modules" / "esbuild").exists():
            install = ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]
            subprocess.run([npm, *install], cwd=repository, check=True)
        subprocess.run([npm, "run", "build:engine"], cwd=repository, check=True)
