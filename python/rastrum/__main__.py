"""The `rastrum` command."""

import os
import signal
import sys

from rastrum import _native


def main() -> int:
    """Runs the command line, and returns its exit status."""
    # Python would only note a Ctrl-C, and act on it once the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    script, *arguments = sys.argv
    if os.path.basename(script) == "__main__.py":
        script = os.path.join(os.path.dirname(sys.executable), "rastrum")
    return _native.run_command([script, *arguments], os.path.abspath(script))


if __name__ == "__main__":
    sys.exit(main())
