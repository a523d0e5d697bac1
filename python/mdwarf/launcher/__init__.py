"""`mdwarf tossim`: runs a script of the user's, in Python 2 or 3, against an application that has been built."""

from __future__ import annotations

import os
import sys
import types

# Imported while our own folder is first on the path, so that no stale copy of TinyOS's own can take their place.
import tinyos.message.Message  # noqa: F401
import TOSSIM.session

from .. import _native, arguments
from . import tracebacks
from .dialect import Dialect
from .importer import Importer


def run(script: _native.Script, search_path: list[str]) -> None:
    """Runs it as `__main__`, with that `sys.path`. What it raises is the caller's to let through."""
    TOSSIM.session.prepare(TOSSIM.session.Settings(script.program, script.seed, script.bind, script.mote_timeout))
    tracebacks.install()
    if script.seed is not None:
        import random

        random.seed(script.seed)

    path = script.command[0]
    importer = Importer(script.program)
    # TinyOS's set-up puts the current folder on the path too, for `TOSSIM.py`.
    sys.path[:] = dict.fromkeys([os.path.dirname(os.path.realpath(path)), os.getcwd(), *search_path])
    source = importer.compile_script(path, {2: Dialect.PYTHON2, 3: Dialect.PYTHON3, None: None}[script.python])
    if source.dialect is Dialect.PYTHON2:
        arguments.payloads_are_text = True
        # Python 2 prints any bytes, whatever the locale.
        for stream in (sys.stdin, sys.stdout):
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(encoding="utf-8", errors="surrogateescape")

    sys.argv = script.command
    importer.install()
    main = types.ModuleType("__main__")
    main.__file__ = path
    sys.modules["__launcher__"], sys.modules["__main__"] = sys.modules["__main__"], main
    source.run_in(main)
