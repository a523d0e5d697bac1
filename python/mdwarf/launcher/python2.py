"""Python 2's built-in functions, where converting the text is not enough."""

from __future__ import annotations

import atexit
import builtins
import functools
import importlib
import io
import itertools
import math
import sys
import types
from collections.abc import Callable, Iterable
from typing import Any

from . import old_modules, rewrite
from .old_files import open_file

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
def _end_output() -> None:
    if id(sys.stdout) in _unended and not getattr(sys.stdout, "closed", False):
        _print()
    # Python 3 flushes it, and a script's own stand-in needed only `write`.
    if not hasattr(sys.stdout, "flush"):
        sys.stdout = sys.__stdout__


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


def _range(*limits: int) -> list[int]:
    return list(range(*limits))


def _map(function: Callable[..., Any] | None, *sequences: Iterable[Any]) -> list[Any]:
    """Short sequences are filled up with `None`."""
    if function is None:
        return list(sequences[0] if len(sequences) == 1 else itertools.zip_longest(*sequences))
    return [function(*items) for items in itertools.zip_longest(*sequences)]


def _filter(function: Callable[[Any], object] | None, items: Iterable[Any]) -> object:
    kept = list(filter(function, items))
    return "".join(kept) if isinstance(items, str) else tuple(kept) if isinstance(items, tuple) else kept


def _input(prompt: object = "") -> object:
    caller = sys._getframe(1)
    return eval(input(prompt).strip(), caller.f_globals, caller.f_locals)


def _reload(module: types.ModuleType) -> types.ModuleType:
    """Scripts reload `sys` to get at `setdefaultencoding`, for which text has no need here."""
    if module is sys:
        vars(sys)["setdefaultencoding"] = lambda encoding: None
        return module
    return importlib.reload(module)


def built_ins(has_print_statement: bool) -> dict[str, object]:
    """Those that take the place of Python 3's."""
    return {
        **{reserved: getattr(builtins, name) for name, reserved in rewrite.RESERVED.items()},
        rewrite.LAZY_HOOK: lambda function: range if function is _range else function,
        rewrite.NEXT_HOOK: lambda owner: owner.next if hasattr(owner, "next") else owner.__next__,
        "StandardError": Exception,
        "__import__": old_modules.import_module,
        "apply": lambda function, values=(), keywords={}: function(*values, **keywords),
        "basestring": str,
        "cmp": lambda left, right: (left > right) - (left < right),
        "file": open_file,
        "filter": _filter,
        "input": _input,
        "intern": sys.intern,
        "long": int,
        "map": _map,
        "open": open_file,
        "print": _print if has_print_statement else print,
        "range": _range,
        "raw_input": input,
        "reduce": functools.reduce,
        "reload": _reload,
        "round": _round,
        "sorted": _sorted,
        "unichr": chr,
        "unicode": str,
        "xrange": range,
        "zip": lambda *sequences: list(zip(*sequences)),
    }
