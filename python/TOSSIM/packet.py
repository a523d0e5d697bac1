"""Packets that a script hands to a mote."""

from __future__ import annotations

import copy
import operator

from mdwarf.arguments import Bytes, to_bytes

from . import session


def _cut(what: str, value: int, bits: int) -> int:
    """As C does, but not in silence."""
    value = operator.index(value)
    if not -(2**31) <= value < 2**31:
        raise OverflowError(f"a packet's {what} cannot be {value}")
    kept = value % (1 << bits)
    if kept != value:
        session.warn(f"a packet's {what} has {bits} bits, so {value} is taken as {kept}")
    return kept


class _Message:
    _is_serial: bool

    def __init__(self) -> None:
        self._room = session.current().settings.program.max_payload
        self._buffer = bytes(self._room)
        self._destination = self._source = self._type = self._length = self._strength = 0

    def destination(self) -> int:
        return self._destination

    def setDestination(self, dest: int) -> None:
        self._destination = _cut("destination", dest, 16)

    def type(self) -> int:
        return self._type

    def setType(self, type: int) -> None:
        self._type = _cut("type", type, 8)

    def length(self) -> int:
        return self._length

    def setLength(self, len: int) -> None:
        self._length = _cut("length", len, 8)

    def maxLength(self) -> int:
        return self._room

    def data(self) -> str:
        """As in TOSSIM, up to the first zero byte."""
        return self._buffer.partition(b"\0")[0].decode("latin-1")

    def setData(self, data: Bytes) -> None:
        """Sets the length too."""
        payload = to_bytes(data)
        if len(payload) > self._room:
            session.warn(f"setData has {len(payload)} bytes, which are cut to TOSH_DATA_LENGTH, {self._room}")
        self._length = min(len(payload), self._room)
        self._buffer = payload[: self._length] + self._buffer[self._length :]

    def deliver(self, node: int, time: int) -> None:
        """Gives it to that mote at `time`, or now if that is past. It skips the radio, and is never lost on the way."""
        as_scheduled = copy.copy(self)

        def arrive() -> None:
            # TOSSIM copies a serial packet, and keeps only a pointer to a radio packet.
            packet = as_scheduled if self._is_serial else self
            if vars(packet) != vars(as_scheduled):
                session.warn("a packet was changed after deliver, and as in TOSSIM the change arrives; use a new one")
            payload = packet._buffer[: packet._length].ljust(packet._length, b"\0")
            header = packet._destination, packet._source, packet._type
            session.current().network.inject(node, self._is_serial, header, payload, packet._strength)

        session.current().schedule(node, time, arrive)

    def deliverNow(self, node: int) -> None:
        self.deliver(node, 0)


class Packet(_Message):
    """For a mote's radio. Its destination decides between `Receive` and `Snoop`."""

    _is_serial = False
    _dsn = 0

    def source(self) -> int:
        return self._source

    def setSource(self, src: int) -> None:
        self._source = _cut("source", src, 16)

    def setStrength(self, str: int) -> None:
        """In dBm."""
        self._strength = _cut("strength", operator.index(str) + 128, 8) - 128

    def dsn(self) -> int:
        return self._dsn

    def setDsn(self, dsn: int) -> None:
        self._dsn = _cut("sequence number", dsn, 8)


class SerialPacket(_Message):
    """For a mote's serial line."""

    _is_serial = True

    def __init__(self) -> None:
        super().__init__()
        session.current().network.connect_serial()
