"""The bytes of a mote's variable, as a Python value."""

from __future__ import annotations

import struct
from collections.abc import Callable
from typing import Any

# By the C type's name, as the motes of the simulator have it.
_FORMATS = {
    name: code
    for code, names in {
        "b": ("char", "signed char", "int8_t"),
        "B": ("unsigned char", "uint8_t"),
        "h": ("short", "int16_t"),
        "H": ("unsigned short", "uint16_t"),
        "i": ("int", "int32_t"),
        "I": ("unsigned int", "uint32_t"),
        "q": ("long", "long long", "int64_t"),
        "Q": ("unsigned long", "unsigned long long", "uint64_t"),
        "f": ("float",),
        "d": ("double",),
    }.items()
    for name in names
}


def decoder(c_type: str, size: int, is_array: bool, is_big_endian: bool = False) -> Callable[[bytes], Any] | None:
    """What makes a number of `size` bytes, or a flat list of them. `None` if the type is no number, or does not fit."""
    code = _FORMATS.get(c_type)
    if code is None:
        return None
    count, rest = divmod(size, struct.calcsize(code))
    if rest or (count != 1 and not is_array):
        return None
    unpack = struct.Struct(f"{'>' if is_big_endian else '<'}{count}{code}").unpack
    return (lambda memory: list(unpack(memory))) if is_array else (lambda memory: unpack(memory)[0])


def no_such(name: str, known: list[str]) -> str:
    """Says that the application has no variable `name`."""
    import difflib

    close = difflib.get_close_matches(name, known, 3) or [it for it in known if it.endswith(f".{name}")]
    return f"the application has no variable {name!r}, or never uses it" + "".join(f"; there is {it}" for it in close)
