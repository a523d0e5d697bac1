"""One mote, and its variables."""

from __future__ import annotations

import operator
from typing import Any

from mdwarf import _native, variables

from . import session


class Mote(_native.Node):
    """Get one from `Tossim.getNode`."""

    def __new__(cls, node: int) -> Mote:
        return super().__new__(cls, session.current().network, node)

    def __init__(self, node: int) -> None:
        self._network = session.current().network
        self._id = operator.index(node)
        self._euid = 0
        self._variables: dict[str, Variable] = {}

    def id(self) -> int:
        return self._id

    def euid(self) -> int:
        return self._euid

    def setEuid(self, id: int) -> None:
        self._euid = operator.index(id)

    def bootTime(self) -> int:
        return self._network.boot_time(self._id)

    def bootAtTime(self, time: int) -> None:
        """In ticks. If the mote is on by then, nothing happens."""
        if operator.index(time) < self._network.now():
            session.warn("bootAtTime has a time in the past, so the mote boots now; TOSSIM would turn its clock back")
        self._network.boot_at(self._id, time)

    def isOn(self) -> bool:
        return self._network.is_on(self._id)

    def turnOff(self) -> None:
        self._network.switch(self._id, False)

    def turnOn(self) -> None:
        """Boots it at once, with its variables as new."""
        self._network.switch(self._id, True)

    def getVariable(self, name: str) -> Variable:
        """`name` is a module's and a variable's, as in "CounterP.count"."""
        if name not in self._variables:
            self._variables[name] = Variable(name, self._id)
        return self._variables[name]

    # Scripts call it millions of times, and this way no call passes through Python.
    addNoiseTraceReading = _native.Node.add_noise_reading

    def createNoiseModel(self) -> None:
        """Until then the mote can neither send nor receive."""
        self._network.create_noise_model(self._id)

    def generateNoise(self, when: int) -> int:
        """What its model gives for that millisecond, in dBm."""
        return self._network.noise_at(self._id, when)


class _Characters(str):
    """Compares with numbers as Python 2's text does, which scripts that were never given a number rely on."""

    def __lt__(self, other: object) -> bool:
        return isinstance(other, str) and super().__lt__(other)

    def __le__(self, other: object) -> bool:
        return isinstance(other, str) and super().__le__(other)

    def __gt__(self, other: object) -> bool:
        return not self <= other

    def __ge__(self, other: object) -> bool:
        return not self < other


def _characters(memory: bytes) -> str:
    return _Characters(memory.decode("latin-1"))


def _character_list(memory: bytes) -> list[str]:
    return list(memory.decode("latin-1"))


class Variable:
    """A live view of a variable of one mote."""

    def __init__(self, name: str, node: int) -> None:
        if not isinstance(name, str):
            raise TypeError(f"a variable's name is a str, not a {type(name).__name__}")
        current = session.current()
        self._network, self._node = current.network, node
        self._variable = current.variables.get(name.replace("$", "."))
        is_array, c_type = current.declared.get(name, (False, ""))
        size = 0 if self._variable is None else self._variable.size
        self._decode = variables.decoder(c_type, size, is_array) or (_character_list if is_array else _characters)
        # TOSSIM prints these lines, and so they are in the output that users compare theirs with.
        symbol = name.replace(".", "$").encode(errors="replace")
        current.channels.print(b"Could not find variable %s\n" % symbol * (self._variable is None))
        current.channels.print(b"Allocated variable %s\n" % symbol)
        if self._variable is None:
            session.warn(variables.no_such(name, list(current.variables)))
        elif name not in current.declared:
            session.warn(f"{name} is read as raw characters: for numbers, use Tossim(NescApp().variables.variables())")
        elif self._variable.is_big_endian and "char" not in c_type:
            session.warn(f"{name} has an nx_ type, so as in TOSSIM its numbers are read with their bytes reversed")

    def getData(self) -> Any:
        """A number, a list of them, or else the variable's bytes as characters."""
        if self._variable is None:
            return _Characters("<no such variable>")
        return self._decode(self._network.read_variable(self._node, self._variable))
