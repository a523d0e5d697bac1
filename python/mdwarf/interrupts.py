"""Python's side of Ctrl-C. `python/src/interrupt.rs` has the flags, which are set whichever thread is running."""

from __future__ import annotations

import signal
import threading
import types

from . import _native


def take_over() -> None:
    """Unless the program has its own way with Ctrl-C."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _on_interrupt)


def was_pressed() -> bool:
    return _native.was_interrupted() and signal.getsignal(signal.SIGINT) is _on_interrupt


def _on_interrupt(number: int, frame: types.FrameType | None) -> None:
    # Once the script is over, Python is only waiting for the other threads.
    if threading.main_thread().is_alive():
        raise KeyboardInterrupt
