"""The `koinon` command."""

import signal
import sys

from . import _worker
from ._native import command_line


def main() -> None:
    # The command has a handler of its own. Python's would add a traceback to its message.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(command_line(["koinon", *sys.argv[1:]], _worker.COMMAND))


if __name__ == "__main__":
    main()
