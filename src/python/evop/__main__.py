"""The engine's commands, such as `python -m evop report DIR`."""

import os
import subprocess
import sys

from ._messages import EvopError
from ._node import engine_command


def main() -> None:
    try:
        command = engine_command(*sys.argv[1:])
    except EvopError as error:
        sys.exit(f"evop: {error}")
    if sys.platform == "win32":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
