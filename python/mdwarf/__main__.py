"""The `mdwarf` command."""

import os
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

    # TinyOS's set-up has a PYTHONPATH with its own `tinyos`, and with the current folder.
    search_path = list(sys.path)
    ours = os.path.dirname(os.__file__), os.path.dirname(os.path.dirname(__file__))
    sys.path.sort(key=lambda folder: folder not in ours)

    from . import launcher

    launcher.run(script, search_path)


if __name__ == "__main__":
    main()
