"""Packets from capture files and live sources, and to motes."""

from __future__ import annotations

import io
import math
import os
import time
import warnings
from collections.abc import Generator, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import Any, BinaryIO

from . import _native
from .arguments import Path
from .errors import DamageWarning, LinkError
from .schema import Codec, Packet, SchemaLike, layouts_of

SIGNAL_CHECK = 0.1
"""How many seconds a wait for a packet may keep Ctrl-C waiting."""


def decode(
    file: Path | bytes | BinaryIO,
    *,
    schema: SchemaLike = (),
    input_format: str | None = None,
    fcs: str = "check",
    t_frames: str = "auto",
) -> Generator[Packet, None, None]:
    """Yields the packets of a capture: a path, a file that is open in binary, or its bytes.

    `schema` is a header, several, or a `Schema`. The other arguments are `mdwarf decode`'s options of those names.
    Damage is passed over, and summed up at the end in a `DamageWarning`. A file with no packets is an `InputError`.
    """
    if isinstance(file, io.TextIOBase):
        raise TypeError("a capture is bytes: open it with mode 'rb'")
    codec = Codec(layouts_of(schema))

    def packets(opened: AbstractContextManager[BinaryIO]) -> Generator[Packet, None, None]:
        with opened as stream:
            name = str(getattr(stream, "name", "the capture"))
            capture = _native.Capture(getattr(stream, "read1", stream.read), name, input_format, fcs, t_frames)
            while record := capture.next_record():
                yield codec.describe(*record)
            if damage := capture.damage():
                warnings.warn(damage, DamageWarning, stacklevel=2)

    if isinstance(file, (str, os.PathLike)):
        return packets(open(file, "rb"))
    return packets(io.BytesIO(file) if isinstance(file, (bytes, bytearray, memoryview)) else nullcontext(file))


class Connection:
    """A mote or a forwarder, in both directions. Use it in a `with` statement.

    `source` is `serial@DEVICE:RATE`, `sf@HOST:PORT` or `network@HOST:PORT`; by default `$MOTECOM`, or else
    `sf@localhost:9002`. With `wait` it need not be there yet, and with `reconnect` it may go away and come back.
    `max_payload` is the motes' `TOSH_DATA_LENGTH`.
    """

    def __init__(
        self,
        source: str | None = None,
        *,
        schema: SchemaLike = (),
        wait: bool = False,
        reconnect: bool = True,
        max_payload: int = 28,
    ) -> None:
        self._codec = Codec(layouts_of(schema))
        self._max_payload = max_payload
        self._link = _native.Link(source, wait, reconnect)

    def receive(self, timeout: float | None = None) -> Packet | None:
        """The next packet, or `None` after `timeout` seconds. Once the connection has ended, it raises `LinkError`."""
        deadline = _deadline(timeout)
        while True:
            left = deadline - time.monotonic()
            if record := self._link.receive(max(0, min(left, SIGNAL_CHECK))):
                return self._codec.describe(*record)
            if left <= SIGNAL_CHECK:
                return None

    def send(self, message: Mapping[str, Any] = {}, /, **keys: Any) -> None:
        """Sends the message that has these keys of a `Packet`: a `type` and a `payload`, or else `fields`.

        It goes to every node unless it has a `dest`. A mote that does not ack is a `LinkError`.
        """
        self._link.send(self._codec.compose({**message, **keys}), self._max_payload)

    def close(self) -> None:
        """Ends the connection, with a `DamageWarning` if any of its traffic was lost."""
        if damage := self._link.close():
            warnings.warn(damage, DamageWarning, stacklevel=2)

    def __enter__(self) -> Connection:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def listen(
    source: str | None = None,
    *,
    schema: SchemaLike = (),
    count: int | None = None,
    duration: float | None = None,
    wait: bool = False,
    reconnect: bool = True,
) -> Generator[Packet, None, None]:
    """Connects now, as a `Connection` does, and yields packets as they arrive.

    It ends after `count` packets or `duration` seconds, or without `reconnect` when the source does.
    """
    deadline = _deadline(duration)
    connection = Connection(source, schema=schema, wait=wait, reconnect=reconnect)

    def packets() -> Generator[Packet, None, None]:
        seen = 0
        with connection:
            while (count is None or seen < count) and (left := deadline - time.monotonic()) > 0:
                try:
                    packet = connection.receive(left)
                except LinkError:
                    return
                if packet is not None:
                    seen += 1
                    yield packet

    return packets()


def send(
    source: str | None = None,
    message: Mapping[str, Any] = {},
    /,
    *,
    schema: SchemaLike = (),
    max_payload: int = 28,
    **keys: Any,
) -> None:
    """Connects, sends one message as `Connection.send` does, and disconnects."""
    source = keys.pop("source", source)
    with Connection(source, schema=schema, reconnect=False, max_payload=max_payload) as connection:
        connection.send(message, **keys)


def _deadline(seconds: float | None) -> float:
    if seconds is not None and not seconds >= 0:
        raise ValueError(f"a time is 0 or more seconds, not {seconds}")
    return math.inf if seconds is None else time.monotonic() + seconds
