"""The base of the classes that `mig` and `mdwarf schema --python` write."""

from __future__ import annotations

import operator
import struct

from mdwarf.arguments import Bytes, for_script, to_bytes


class MessageException(Exception):
    """A field lies outside the message, or a value does not fit its field."""


class Message:
    """A payload. Offsets and lengths of fields are in bits, and `endian` is true for big-endian."""

    def __init__(
        self,
        data: Bytes | None,
        addr: int | None = None,
        gid: int | None = None,
        base_offset: int = 0,
        data_length: int | None = None,
    ) -> None:
        """`data` is filled up to `data_length` with zeros. `addr` and `gid` are the sender and its group."""
        self.addr, self.gid, self.base_offset, self.am_type = addr, gid, base_offset, 0
        given = to_bytes(data or b"")
        self.data_length = len(given) if data_length is None else data_length
        self._bytes = given[: self.data_length].ljust(self.data_length, b"\0")

    @property
    def data(self) -> bytes | str:
        """Bytes, which a script in Python 2 gets as its own kind of `str`."""
        return for_script(self._bytes)

    @data.setter
    def data(self, data: Bytes) -> None:
        self._bytes = to_bytes(data)

    def dataGet(self) -> bytes | str:
        return self.data

    def dataLength(self) -> int:
        return self.data_length

    def baseOffset(self) -> int:
        return self.base_offset

    def getAddr(self) -> int | None:
        return self.addr

    def getGid(self) -> int | None:
        return self.gid

    def amType(self) -> int:
        return self.am_type

    def amTypeSet(self, type: int) -> None:
        self.am_type = type

    def checkBounds(self, offset: int, length: int) -> None:
        size = min(self.data_length, len(self._bytes))
        if offset < 0 or length <= 0 or offset + length > 8 * size:
            raise MessageException(f"a field of {length} bits at bit {offset} lies outside the message's {size} bytes")

    def getUIntElement(self, offset: int, length: int, endian: int) -> int:
        whole, shift = self._locate(offset, length, endian)
        return (whole >> shift) % (1 << length)

    def getSIntElement(self, offset: int, length: int, endian: int) -> int:
        unsigned = self.getUIntElement(offset, length, endian)
        return unsigned - (unsigned >> (length - 1) << length)

    def getFloatElement(self, offset: int, length: int, endian: int) -> float:
        return float(struct.unpack("<f", self.getUIntElement(offset, length, endian).to_bytes(4, "little"))[0])

    def setUIntElement(self, offset: int, length: int, val: int, endian: int) -> None:
        self._store(offset, length, val, endian, least=0)

    def setSIntElement(self, offset: int, length: int, val: int, endian: int) -> None:
        self._store(offset, length, val, endian, least=-(1 << (length - 1)))

    def setFloatElement(self, offset: int, length: int, value: float, endian: int) -> None:
        self.setUIntElement(offset, length, int.from_bytes(struct.pack("<f", value), "little"), endian)

    def _locate(self, offset: int, length: int, endian: int) -> tuple[int, int]:
        """The payload as one number, and how far up in it the field lies."""
        self.checkBounds(offset, length)
        if endian:
            return int.from_bytes(self._bytes, "big"), 8 * len(self._bytes) - offset - length
        return int.from_bytes(self._bytes, "little"), offset

    def _store(self, offset: int, length: int, given: int, endian: int, least: int) -> None:
        whole, shift = self._locate(offset, length, endian)
        # Python 2's `struct` takes floats too.
        value, mask = int(given) if isinstance(given, float) else operator.index(given), (1 << length) - 1
        if not least <= value <= least + mask:
            raise MessageException(f"{value} does not fit a field that holds {least} to {least + mask}")
        whole = whole & ~(mask << shift) | (value & mask) << shift
        self._bytes = whole.to_bytes(len(self._bytes), "big" if endian else "little")
