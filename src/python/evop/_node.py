"""Where the bundled engine is, and the Node that runs it."""

import json
import os
import shutil
import sys
from pathlib import Path

from ._messages import EvopError

_ENGINE = Path(__file__).with_name("_engine")


def _manifest() -> dict[str, str]:
    manifest: dict[str, str] = json.loads((_ENGINE / "package.json").read_text("utf-8"))
    return manifest


def engine_version() -> str:
    return _manifest()["version"]


def node_advice() -> str:
    return (
        f"evop needs Node {_manifest()['node']} on the path. Get it from your system's packages "
        "(`apt install nodejs`, `dnf install nodejs` or `brew install node`), "
        "or with `conda install -c conda-forge nodejs`."
    )


def engine_command(*arguments: str) -> list[str]:
    # A conda environment that is not activated has its Node beside its Python.
    node = shutil.which("node") or shutil.which("node", path=os.path.dirname(sys.executable))
    if node is None:
        raise EvopError(f"node: was not found. {node_advice()}", "engine", "node")
    return [node, str(_ENGINE / "evop.js"), *arguments]
