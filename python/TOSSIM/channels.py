"""Which files the lines of each `dbg` channel go to."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable
from typing import Any

_PRINTF = b"printf"


class Channels:
    def __init__(self, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self._files: dict[str, list[Any]] = {}
        self._writers: dict[bytes, list[Callable[[bytes], object]]] = {}
        """By the first argument of `dbg`."""

    def names(self) -> list[str]:
        return [name for name, files in self._files.items() if files]

    def add(self, name: str, file: Any) -> None:
        if not isinstance(name, str):
            raise TypeError(f"a channel's name is a str, not a {type(name).__name__}")
        if not callable(getattr(file, "write", None)):
            raise TypeError(f"a channel needs an open file, such as sys.stdout, not a {type(file).__name__}")
        if isinstance(file, io.IOBase) and (file.closed or not file.writable()):
            raise ValueError(f"the file for the channel {name!r} is not open for writing")
        self._files.setdefault(name, []).append(file)
        self._writers.clear()

    def remove(self, name: str, file: Any) -> bool:
        if name not in self._files:
            return False
        self._files[name] = [other for other in self._files[name] if other is not file]
        self._writers.clear()
        return True

    def clear(self) -> None:
        self._files.clear()
        self._writers.clear()

    def print(self, line: bytes) -> None:
        """As a mote's `printf` does."""
        self.write(_PRINTF, line)

    def write(self, channels: bytes, line: bytes) -> None:
        writers = self._writers.get(channels)
        if writers is None:
            writers = self._writers[channels] = [_writer(file) for file in self._route(channels)]
        for write in writers:
            try:
                write(line)
            except ValueError as error:
                self._warn(f"the lines of the channel {channels.decode(errors='replace')!r} are lost: {error}")

    def _route(self, channels: bytes) -> list[Any]:
        """Each file once. TOSSIM parts the names only at the last comma, and keeps blanks."""
        text = channels.decode(errors="replace")
        matched = text.rsplit(",", 1)
        files = {id(file): file for name in matched for file in self._files.get(name, ())}
        for name in map(str.strip, text.split(",")):
            if any(id(file) not in files for file in self._files.get(name, ())):
                self._warn(f'as in TOSSIM, dbg("{text}") does not reach the channel {name}: list at most two, unspaced')
        if channels == _PRINTF:
            files[id(sys.__stdout__)] = sys.__stdout__
        return list(files.values())


def _writer(file: Any) -> Callable[[bytes], object]:
    """A real file gets the mote's own bytes at once, after whatever the script has written to it."""
    if isinstance(file, io.TextIOWrapper):
        binary = file.buffer
    elif isinstance(file, (io.BufferedIOBase, io.RawIOBase)):
        binary = file
    else:
        return lambda line: file.write(line.decode(errors="backslashreplace"))

    def write(line: bytes) -> None:
        file.flush()
        binary.write(line)
        binary.flush()

    return write
