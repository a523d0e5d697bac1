"""Compiled sources, kept in mdwarf's cache. Converting one takes longer than most simulations."""

from __future__ import annotations

import contextlib
import functools
import marshal
import os
from collections.abc import Callable
from importlib.util import source_hash

from .. import _native
from .dialect import Dialect
from .source import Source


def cached(key: tuple[object, ...], make: Callable[[], Source]) -> Source:
    """What `make` gives, or gave for the same `key`."""
    # The hash is keyed by Python's own version.
    path = os.path.join(_folder(), source_hash(ascii((key, _launcher_version())).encode()).hex())
    with contextlib.suppress(OSError), open(path, "rb") as file:
        checksum, content = file.read(8), file.read()
        if checksum == source_hash(content):
            code, dialect, has_print_statement = marshal.loads(content)
            return Source(code, Dialect(dialect), has_print_statement)
    source = make()
    content = marshal.dumps((source.code, source.dialect.value, source.has_print_statement))
    # A half-written entry fails its checksum, and is made again.
    with contextlib.suppress(OSError), open(path, "wb") as entry:
        entry.write(source_hash(content) + content)
    return source


_folder = functools.cache(_native.script_cache)


@functools.cache
def _launcher_version() -> list[tuple[str, int]]:
    modules = (entry for entry in os.scandir(os.path.dirname(__file__)) if entry.name.endswith(".py"))
    return sorted((entry.path, entry.stat().st_mtime_ns) for entry in modules)
