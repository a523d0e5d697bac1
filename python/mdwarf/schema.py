"""Packets as dictionaries, by the structs of nesC headers."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any, Union

from . import _native, arguments
from .arguments import Macros, Paths

Packet = dict[str, Any]
"""What `mdwarf decode --format json` prints: `dest`, `src`, `group`, `type` and `payload` in hex; `time` in seconds if
that is known; and `message` and `fields` if the type has a struct."""


class Schema:
    """The structs of some headers, and the AM types that they belong to.

    The struct `foo` has the type that the constant `AM_FOO` gives. `bind` gives others, as in `{0x93: "reading_t"}`, or
    `{"ctp:7": "reading_t"}` for a CTP collection id. `define`, `include` and `platform` are `-D`, `-I` and `--platform`.
    """

    def __init__(
        self,
        headers: Paths = (),
        *,
        bind: Mapping[int | str, str] | None = None,
        define: Macros | None = None,
        include: Paths = (),
        platform: str | None = None,
    ) -> None:
        bindings = [f"{key}={struct}" for key, struct in (bind or {}).items()]
        self.layouts = _native.Layouts(
            arguments.paths(headers), bindings, arguments.macros(define), arguments.paths(include), platform
        )


SchemaLike = Union[Schema, Paths]


def layouts_of(schema: SchemaLike) -> _native.Layouts:
    return (schema if isinstance(schema, Schema) else Schema(schema)).layouts


class Codec:
    """Turns the packets of one stream into dictionaries, and back."""

    def __init__(self, layouts: _native.Layouts) -> None:
        self._layouts = layouts
        self._printer = _native.JsonPrinter(layouts)

    def describe(self, packet: bytes, nanoseconds: int | None) -> Packet:
        described: Packet = json.loads(self._printer.print(packet, nanoseconds))
        return described

    def compose(self, message: Mapping[str, Any]) -> bytes:
        keys = dict(message)
        for key in ("payload", "packet"):
            if isinstance(keys.get(key), (bytes, bytearray, memoryview)):
                keys[key] = keys[key].hex()
        return self._layouts.compose(json.dumps(keys, default=_plain))


def _plain(value: object) -> object:
    """A field's value that JSON lacks: bytes for an array, or numpy's numbers and arrays."""
    if isinstance(value, (bytes, bytearray)):
        return list(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a message cannot hold a {type(value).__name__}")
