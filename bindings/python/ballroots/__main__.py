"""The command line, as `ballroots` or `python -m ballroots`."""

import signal
import sys

from ._native import command


def main() -> int:
    """Runs the command line on this process's arguments, and gives its exit status."""
    # The command handles Ctrl-C itself, and Python's handler would put off the end of a wait for input.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command(["ballroots", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
