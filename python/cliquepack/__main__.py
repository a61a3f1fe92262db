"""The `cliquepack` command."""

import signal
import sys

from cliquepack import _native


def main() -> int:
    """Runs the process's arguments, and returns the exit code."""
    # The command handles Ctrl-C itself, and would pass it on to Python's handler.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    program = "cliquepack" if __name__ == "__main__" else sys.argv[0]
    return _native.run_command([program, *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
