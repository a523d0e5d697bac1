"""The `mdwarf` command."""

import signal
import sys

from . import _native


def main() -> None:
    # Python's handler only sets a flag, at which no command would look.
    is_pythons = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if is_pythons:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    code, script = _native.main(["mdwarf", *sys.argv[1:]])
    if script is None:
        sys.exit(code)
    if is_pythons:
        signal.signal(signal.SIGINT, signal.default_int_handler)

    from . import launcher

    launcher.run(script)


if __name__ == "__main__":
    main()
