"""The `drmood` command."""

import signal
import sys

from . import _core


def main() -> int:
    """Runs the program on this process's arguments, and gives its exit status."""
    # The program clears up after Ctrl-C itself.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.main(["drmood", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
