"""Python 2's `import`, and what its library's modules had or did otherwise."""

from __future__ import annotations

import builtins
import functools
import sys
import types
from collections.abc import Callable, Mapping, Sequence
from importlib.machinery import PathFinder
from typing import Any

from ..arguments import to_bytes
from .old_files import open_file


def import_module(
    name: str,
    globals: Mapping[str, Any] | None = None,
    locals: Mapping[str, Any] | None = None,
    fromlist: Sequence[str] | None = (),
    level: int = 0,
) -> types.ModuleType:
    if level <= 0:
        level = int(_is_sibling(name.partition(".")[0], globals or {}))
    module = builtins.__import__(name, globals, locals, fromlist or (), level)
    return _as_it_was(module) if getattr(module, "__name__", None) in _CHANGES else module


def _is_sibling(name: str, importer: Mapping[str, Any]) -> bool:
    """Within a package, its own modules come first."""
    folders = getattr(sys.modules.get(importer.get("__package__") or ""), "__path__", None)
    spec = folders and "absolute_import" not in importer and PathFinder.find_spec(name, folders)
    return bool(spec and spec.has_location)


@functools.cache
def _as_it_was(module: types.ModuleType) -> types.ModuleType:
    """A copy, since the library itself needs the new one."""
    old, changes = types.ModuleType(module.__name__), _CHANGES[module.__name__](module)
    vars(old).update(vars(module), **changes)
    if hasattr(module, "__all__"):
        vars(old)["__all__"] = [*module.__all__, *changes]
    return old


def _math(math: Any) -> dict[str, object]:
    return {"ceil": lambda number: float(math.ceil(number)), "floor": lambda number: float(math.floor(number))}


def _random(random: Any) -> dict[str, object]:
    """Limits such as 1e9 will do."""

    def lenient(name: str) -> Callable[..., object]:
        return lambda *limits, **named: getattr(random, name)(*map(_whole, limits), **named)

    return {name: lenient(name) for name in ("randint", "randrange")}


def _whole(number: object) -> object:
    return int(number) if isinstance(number, float) and number.is_integer() else number


def _string(string: Any) -> dict[str, object]:
    methods = "count find ljust lower lstrip replace rfind rjust rstrip split strip upper zfill".split()
    return {
        **{name: getattr(str, name) for name in methods},
        **{name: getattr(string, f"ascii_{name}") for name in ("letters", "lowercase", "uppercase")},
        "atof": float,
        "atoi": int,
        "join": lambda words, between=" ": between.join(words),
    }


def _struct(struct: Any) -> dict[str, object]:
    def pack(layout: str, *values: object) -> str:
        return str(struct.pack(layout, *(to_bytes(it) if isinstance(it, str) else it for it in values)), "latin-1")

    def unpacking(unpack: Callable[..., tuple[object, ...]]) -> Callable[..., tuple[object, ...]]:
        return lambda layout, packed, *offset: tuple(
            it.decode("latin-1") if isinstance(it, bytes) else it for it in unpack(layout, to_bytes(packed), *offset)
        )

    return {"pack": pack, "unpack": unpacking(struct.unpack), "unpack_from": unpacking(struct.unpack_from)}


_CHANGES: dict[str, Callable[[Any], dict[str, object]]] = {
    "math": _math,
    "os": lambda os: {"fdopen": open_file},
    "random": _random,
    "string": _string,
    "struct": _struct,
    "time": lambda time: {"clock": time.process_time},
}
