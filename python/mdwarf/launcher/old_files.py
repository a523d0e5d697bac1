"""Python 2's files, which take and give any bytes as text."""

from __future__ import annotations

import io
from typing import Any

from ..arguments import to_bytes


class _File(io.TextIOWrapper):
    def write(self, text: str | bytes) -> int:
        if not isinstance(text, str) or self.encoding == "latin-1":
            text = to_bytes(text).decode(self.encoding, "surrogateescape")
        return super().write(text)


def open_file(name: Any, mode: str = "r", buffering: int = -1) -> _File:
    """In a `b` mode a character is a byte, as in a payload."""
    access = "".join(letter for letter in mode if letter in "rwa+") or "r"
    binary: Any = open(name, access + "b", 0 if buffering == 0 else -1)
    encoding, newline = "latin-1" if "b" in mode else "utf-8", None if "U" in mode else "\n"
    return _File(binary, encoding, "surrogateescape", newline, buffering == 1, write_through=buffering == 0)
