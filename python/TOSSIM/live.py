"""What joins a simulation to the world outside: a serial forwarder, and real time."""

from __future__ import annotations

import atexit
import operator
import time

from mdwarf.arguments import Bytes, to_bytes
from mdwarf.simulation import TICKS_PER_SECOND

from . import session
from .tossim import Tossim


class SerialForwarder:
    """Serves the serial lines of all motes. A client's packet goes to the mote that is its destination.

    It listens on loopback, unless `address` or `mdwarf tossim --bind` says otherwise.
    """

    def __init__(self, port: int, address: str | None = None) -> None:
        current = session.current()
        self._network = current.network
        self._network.connect_serial()
        self.port = self._network.serve(address or current.settings.bind, port)
        """The one that the system chose, if 0 was asked for."""
        atexit.register(self._network.finish_serving)

    def process(self) -> None:
        """Takes in new clients, and their packets. Call it often."""
        self._network.poll_clients()

    def dispatchPacket(self, packet: Bytes, len: int | None = None) -> None:
        """Sends the clients an Active Message, from its destination on."""
        self._network.publish(b"\0" + to_bytes(packet)[:len])

    def forwardPacket(self, packet: Bytes, len: int | None = None) -> None:
        """Takes a packet, from its dispatch byte on, as if a client had sent it."""
        self._network.as_from_client(to_bytes(packet)[:len])


class Throttle:
    """Keeps the simulation from getting more than `ms` milliseconds ahead of real time."""

    def __init__(self, tossim: Tossim, ms: int = 10) -> None:
        if not isinstance(tossim, Tossim):
            raise TypeError(f"Throttle takes the Tossim, not a {type(tossim).__name__}")
        session.current().network.connect_serial()
        self._tossim = tossim
        self._lead = operator.index(ms) / 1000
        self._start: float | None = None
        self._duration: float | None = None
        self._pauses = 0

    def initialize(self) -> None:
        """Makes now the real time of the simulation's time 0."""
        self._start = time.monotonic()

    def checkThrottle(self) -> None:
        if self._start is None:
            session.warn("Throttle.initialize was not called, so as in TOSSIM the run is not slowed")
            return
        ahead = self._tossim.time() / TICKS_PER_SECOND - (time.monotonic() - self._start)
        if ahead > self._lead:
            self._pauses += 1
            time.sleep(ahead)

    def finalize(self) -> None:
        self._duration = None if self._start is None else time.monotonic() - self._start

    def printStatistics(self) -> None:
        print(f"Number of throttle events {self._pauses}")
        if self._duration is not None:
            print(f"Total Sim Time: {self._duration:.6f}")
