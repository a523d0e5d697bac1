"""Python 2's built-in functions and modules, where converting the text is not enough."""

from __future__ import annotations

import atexit
import builtins
import functools
import io
import math
import sys
import types
from collections.abc import Callable, Iterable
from typing import Any

from ..arguments import for_script, to_bytes

_unended: set[int] = set()
"""The ids of the files whose last output was a `print` that ended in a comma."""


def _print(*values: object, end: str = "\n", file: Any = None) -> None:
    """The statement. fissix marks a final comma by `end`, but the blank comes only before a next value."""
    file = sys.stdout if file is None else file
    text, needs_blank = "", id(file) in _unended
    for value in values:
        word = _float_text(value) if type(value) is float else str(value)
        text += " " * needs_blank + word
        needs_blank = not (isinstance(value, str) and word.endswith(("\n", "\t", "\r")))
    _unended.discard(id(file))
    file.write(text + "\n" * (end == "\n"))
    if needs_blank and end != "\n":
        _owe_blank(file)


def _owe_blank(file: Any) -> None:
    """A real file forgets it at its next `write`."""

    def write(text: str) -> object:
        del file.write
        _unended.discard(id(file))
        return file.write(text)

    _unended.add(id(file))
    if isinstance(file, io.TextIOWrapper):
        vars(file)["write"] = write


def _float_text(number: float) -> str:
    text = f"{number:.12g}"
    return text + ".0" * text.lstrip("-").isdigit()


@atexit.register
def _end_line() -> None:
    if id(sys.stdout) in _unended and not getattr(sys.stdout, "closed", False):
        _print()


class _File(io.TextIOWrapper):
    """Takes and gives any bytes as text, in whichever mode it was opened."""

    def write(self, text: str | bytes) -> int:
        return super().write(text if isinstance(text, str) else text.decode(self.encoding, "surrogateescape"))


def _open(name: Any, mode: str = "r", buffering: int = -1) -> _File:
    binary: Any = open(name, ("".join(letter for letter in mode if letter in "rwa+") or "r") + "b")
    newline = None if "U" in mode else "\n"
    return _File(binary, "utf-8", "surrogateescape", newline, line_buffering=buffering in (0, 1))


def _round(number: float, digits: int = 0) -> float:
    """Halves go away from zero, and the result is a float."""
    is_half = abs(number * 10.0**digits) % 1 == 0.5 and (number * 2.0 ** (max(digits, 0) + 1)).is_integer()
    return float(round(math.nextafter(number, math.copysign(math.inf, number)) if is_half else number, digits))


def _sorted(
    items: Iterable[Any],
    cmp: Callable[[Any, Any], int] | None = None,
    key: Callable[[Any], Any] | None = None,
    reverse: bool = False,
) -> list[Any]:
    if cmp is None:
        return sorted(items, key=key, reverse=reverse)
    ranked = functools.cmp_to_key(cmp)
    return sorted(items, key=lambda item: ranked(key(item) if key else item), reverse=reverse)


def _old_struct(struct: Any) -> dict[str, object]:
    def pack(layout: str, *values: object) -> bytes | str:
        return for_script(struct.pack(layout, *(to_bytes(it) if isinstance(it, str) else it for it in values)))

    def unpack(layout: str, packed: bytes | str) -> tuple[object, ...]:
        return tuple(for_script(it) if isinstance(it, bytes) else it for it in struct.unpack(layout, to_bytes(packed)))

    return {"pack": pack, "unpack": unpack}


def _old_string(string: Any) -> dict[str, object]:
    methods = "count find ljust lower lstrip replace rfind rjust rstrip split strip upper zfill".split()
    return {
        **{name: getattr(str, name) for name in methods},
        **{name: getattr(string, f"ascii_{name}") for name in ("letters", "lowercase", "uppercase")},
        "atof": float,
        "atoi": int,
        "join": lambda words, between=" ": between.join(words),
    }


_OLD_MODULES: dict[str, Callable[[Any], dict[str, object]]] = {
    "string": _old_string,
    "struct": _old_struct,
    "time": lambda time: {"clock": time.process_time},
}


def _import(name: str, *rest: Any, **options: Any) -> types.ModuleType:
    module = builtins.__import__(name, *rest, **options)
    if name not in _OLD_MODULES:
        return module
    old = types.ModuleType(name)
    vars(old).update(vars(module), **_OLD_MODULES[name](module))
    vars(old).pop("__all__", None)
    return old


def built_ins(has_print_statement: bool) -> dict[str, object]:
    """Those that take the place of Python 3's."""
    return {
        "__import__": _import,
        "cmp": lambda left, right: (left > right) - (left < right),
        "file": _open,
        "open": _open,
        "print": _print if has_print_statement else print,
        "round": _round,
        "sorted": _sorted,
    }
