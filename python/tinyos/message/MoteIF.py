"""Messages to and from motes, over serial lines and serial forwarders."""

from __future__ import annotations

import struct
import sys
import threading
import traceback
from typing import Any, Protocol

from mdwarf import _native, interrupts
from mdwarf.arguments import Bytes, to_bytes
from mdwarf.errors import Error, LinkError
from mdwarf.traffic import SIGNAL_CHECK

from .Message import Message

# The dispatch byte, destination, source, length, group and type.
_HEADER = struct.Struct(">BHHBBB")
_LONGEST_PAYLOAD = 255


class MoteIFException(Exception):
    """A source cannot be opened, or a message cannot be sent."""


class Listener(Protocol):
    def receive(self, source: Source, message: Any, /) -> object: ...


class Source:
    """One connection. Its thread keeps the program running until it ends or is closed."""

    def __init__(self, owner: MoteIF, name: str | None) -> None:
        try:
            self._link = _native.Link(name, False, False)
        except Error as error:
            raise MoteIFException(str(error)) from None
        self._thread = threading.Thread(target=self._listen, args=[owner], name=f"MoteIF {name}")
        self._thread.start()

    def writePacket(self, packet: Bytes) -> None:
        try:
            self._link.send(to_bytes(packet), _LONGEST_PAYLOAD)
        except Error as error:
            raise MoteIFException(str(error)) from None

    def isDone(self) -> bool:
        return not self._thread.is_alive()

    def close(self) -> None:
        if damage := self._link.close():
            _native.warn(damage)

    cancel = close

    def _listen(self, owner: MoteIF) -> None:
        try:
            # A program that has failed, or had its Ctrl-C, is not kept waiting.
            while threading.main_thread().is_alive() or not (interrupts.was_pressed() or hasattr(sys, "last_value")):
                if record := self._link.receive(SIGNAL_CHECK):
                    owner.dispatchPacket(self, record[0])
        except LinkError:
            pass
        self.close()


class MoteIF:
    def __init__(self) -> None:
        _native.watch_interrupts()
        self.listeners: dict[Listener, dict[int, Any]] = {}
        self._sources: list[Source] = []

    def addSource(self, name: str | None = None) -> Source:
        """`sf@HOST:PORT`, `serial@DEVICE:RATE` or `network@HOST:PORT`; by default `$MOTECOM`."""
        self._sources.append(Source(self, name))
        return self._sources[-1]

    def addListener(self, listener: Listener, msgClass: Any) -> None:
        """Has `listener.receive(source, message)` called, on the source's thread, for the type of `msgClass`."""
        self.listeners.setdefault(listener, {})[msgClass.get_amType()] = msgClass

    def removeListener(self, listener: Listener) -> None:
        del self.listeners[listener]

    def sendMsg(self, dest: Source, addr: int, amType: int, group: int, msg: Message) -> None:
        """Over a serial line it waits for the mote's ack."""
        payload = to_bytes(msg.dataGet())
        try:
            header = _HEADER.pack(0, int(addr), 0, len(payload), int(group), int(amType))
        except struct.error:
            fields = f"address {addr}, type {amType}, group {group} and {len(payload)} bytes"
            raise MoteIFException(f"no message can have {fields}") from None
        dest.writePacket(header + payload)

    def dispatchPacket(self, source: Source, packet: Bytes) -> None:
        whole = to_bytes(packet)
        payload = whole[_HEADER.size :]
        dispatch, _, sender, length, group, am_type = _HEADER.unpack_from(whole.ljust(_HEADER.size, b"\xff"))
        if dispatch != 0 or length != len(payload):
            _native.warn(f"a packet is no well-formed Active Message: {whole.hex(' ')}")
            return
        for listener, classes in list(self.listeners.items()):
            if am_type in classes:
                try:
                    listener.receive(source, classes[am_type](data=payload, data_length=length, addr=sender, gid=group))
                except Exception:
                    # One bad message must not end the listening.
                    traceback.print_exc()

    def finishAll(self) -> None:
        """Closes every source."""
        for source in self._sources:
            source.close()
