"""The simulation as a whole."""

from __future__ import annotations

import operator
from typing import Any

from mdwarf.simulation import TICKS_PER_SECOND

from . import session
from .mote import Mote
from .packet import Packet, SerialPacket
from .radio import MAC, Radio


class _Motes(dict[int, Mote]):
    def __missing__(self, node: int) -> Mote:
        mote = self[node] = Mote(node)
        return mote


class Tossim:
    """`variables` is `[]`, or `NescApp().variables.variables()` for `getVariable` to give numbers."""

    def __init__(self, variables: list[str]) -> None:
        if not isinstance(variables, list) or len(variables) % 3 or not all(isinstance(it, str) for it in variables):
            raise TypeError("Tossim takes [], or what NescApp().variables.variables() gives")
        self._session = session.current()
        self._network = self._session.network
        triples = zip(variables[::3], variables[1::3], variables[2::3])
        self._session.declared = {name: (shape == "array", c_type) for name, shape, c_type in triples}
        self._motes = _Motes()
        self.init()
        if type(self) is Tossim:
            # Scripts call these millions of times, and this way no call passes through Python.
            vars(self).update(runNextEvent=self._network.step, time=self._network.now, getNode=self._motes.__getitem__)

    def init(self) -> None:
        """Starts again at time 0, with the motes off and no noise or channels. Links stay."""
        self._session.restart()

    def runNextEvent(self) -> bool:
        """False if there is none, or if it was for a mote that is off."""
        return self._network.step()

    def time(self) -> int:
        """In ticks."""
        return self._network.now()

    def ticksPerSecond(self) -> int:
        return TICKS_PER_SECOND

    def setTime(self, time: int) -> None:
        """As in TOSSIM, it holds only until the next event."""
        self._network.pretend_time(time)

    def timeStr(self) -> str:
        seconds, ticks = divmod(self.time(), TICKS_PER_SECOND)
        return f"{seconds // 3600}:{seconds // 60 % 60}:{seconds % 60}.{ticks // 10:09}"

    def getNode(self, nodeID: int) -> Mote:
        return self._motes[nodeID]

    def currentNode(self) -> Mote:
        """The mote of the last event."""
        return self._motes[self._network.current_node()]

    def setCurrentNode(self, nodeID: int) -> None:
        self._network.set_current_node(nodeID)

    def addChannel(self, channel: str, file: Any) -> None:
        self._session.channels.add(channel, file)
        self._network.show(self._session.channels.names())

    def removeChannel(self, channel: str, file: Any) -> bool:
        """Whether there was such a channel."""
        was_known = self._session.channels.remove(channel, file)
        self._network.show(self._session.channels.names())
        return was_known

    def randomSeed(self, seed: int) -> None:
        """Seeds the radio and its noise, but as in TOSSIM not `RandomC`."""
        self._network.reseed((operator.index(seed) or 1) % 2**64)

    def mac(self) -> MAC:
        return MAC()

    def radio(self) -> Radio:
        return Radio()

    def newPacket(self) -> Packet:
        return Packet()

    def newSerialPacket(self) -> SerialPacket:
        return SerialPacket()
