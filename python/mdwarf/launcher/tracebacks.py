"""Tracebacks that show the user's own frames."""

from __future__ import annotations

import contextlib
import os
import signal
import sys
import types

import TOSSIM.session

from ..errors import MoteError

_INTERRUPTED = 128 + signal.SIGINT
_PACKAGES = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
_OURS = (*(os.path.join(_PACKAGES, name, "") for name in ("mdwarf", "TOSSIM", "tinyos")), "<frozen ")


def install() -> None:
    first_path = list(sys.path)

    def show(kind: type[BaseException], error: BaseException, frames: types.TracebackType | None) -> None:
        # The reader has seen enough, as `head` does.
        if kind is BrokenPipeError and _is_stdout_closed():
            os._exit(0)
        with contextlib.suppress(OSError, ValueError, AttributeError):
            sys.stdout.flush()
        sys.path = first_path
        _print(kind, error, frames)
        if isinstance(error, MoteError):
            print(
                f"--seed {TOSSIM.session.current().first_seed} repeats it, and --sanitize names the line.",
                file=sys.stderr,
            )
        elif kind is KeyboardInterrupt:
            sys.exit(_INTERRUPTED)

    sys.excepthook = show


def _is_stdout_closed() -> bool:
    import select

    poll = select.poll()
    poll.register(1, select.POLLERR)
    return bool(poll.poll(0))


def _print(kind: type[BaseException], error: BaseException, frames: types.TracebackType | None) -> None:
    import traceback

    while frames is not None and not frames.tb_frame.f_code.co_filename.startswith(_OURS):
        frames = frames.tb_next
    whole = traceback.TracebackException(kind, error, frames)
    part: traceback.TracebackException | None = whole
    while part is not None:
        part.stack[:] = [frame for frame in part.stack if not frame.filename.startswith(_OURS)]
        part = part.__cause__ or part.__context__
    sys.stderr.writelines(whole.format())
