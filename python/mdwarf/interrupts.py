"""Ctrl-C for threads that outlive the script."""

from __future__ import annotations

import contextlib
import os
import signal
import threading
import types

_pressed = threading.Event()
# Python runs a handler on the main thread alone, which may sleep through the signal while it waits for the others.
# A signal's number is written here at once, whichever thread it hits.
_signals, _wakeup = os.pipe()
os.set_blocking(_signals, False)
os.set_blocking(_wakeup, False)


def watch() -> None:
    """Takes note of Ctrl-C from now on, unless the program has its own way with it."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if is_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _on_interrupt)
        if (taken := signal.set_wakeup_fd(_wakeup, warn_on_full_buffer=False)) != -1:
            signal.set_wakeup_fd(taken)


def was_pressed() -> bool:
    with contextlib.suppress(BlockingIOError):
        if signal.SIGINT in os.read(_signals, 4096) and signal.getsignal(signal.SIGINT) is _on_interrupt:
            _pressed.set()
    return _pressed.is_set()


def _on_interrupt(number: int, frame: types.FrameType | None) -> None:
    _pressed.set()
    # Once the script is over, Python is only waiting for the other threads.
    if threading.main_thread().is_alive():
        raise KeyboardInterrupt
