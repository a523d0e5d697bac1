"""The forms in which callers may give files, macros and payloads."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Union

Path = Union[str, "os.PathLike[str]"]
Paths = Union[Path, Iterable[Path]]
Macros = Mapping[str, Union[str, int]]
Bytes = Union[bytes, bytearray, memoryview, str]

payloads_are_text = False
"""Whether TinyOS's modules give out `str`, as a script in Python 2 expects, in place of `bytes`."""


def paths(given: Paths) -> list[str]:
    return [os.fspath(given)] if isinstance(given, (str, os.PathLike)) else [os.fspath(path) for path in given]


def macros(given: Macros | None) -> list[tuple[str, str]]:
    return [(name, str(int(value) if isinstance(value, int) else value)) for name, value in (given or {}).items()]


def to_bytes(payload: Bytes) -> bytes:
    """Text stands for a byte with each character, as in Python 2. Other text is taken as UTF-8."""
    if not isinstance(payload, str):
        return bytes(memoryview(payload))
    try:
        return payload.encode("latin-1")
    except UnicodeEncodeError:
        return payload.encode("utf-8", "surrogateescape")


def for_script(payload: bytes) -> bytes | str:
    return payload.decode("latin-1") if payloads_are_text else payload
