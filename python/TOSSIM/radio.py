"""The links between motes, and how motes wait for the channel."""

from __future__ import annotations

from collections.abc import Callable

from . import session


class Radio:
    """Links are one-way, and may change at any time."""

    def __init__(self) -> None:
        self._network = session.current().network

    def add(self, src: int, dest: int, gain: float) -> None:
        """In dB. Motes send at 0 dBm."""
        self._network.set_link(src, dest, gain + 0)

    def remove(self, src: int, dest: int) -> None:
        self._network.set_link(src, dest, None)

    def connected(self, src: int, dest: int) -> bool:
        return self._network.gain(src, dest) is not None

    def gain(self, src: int, dest: int) -> float:
        """As in TOSSIM, 1.0 if there is no such link."""
        gain = self._network.gain(src, dest)
        return 1.0 if gain is None else gain

    def setNoise(self, node: int, mean: float, range: float) -> None:
        self._network.add_node(node)
        session.warn("Radio.setNoise has no effect, as in TOSSIM: noise comes from Mote.addNoiseTraceReading")

    def setSensitivity(self, sensitivity: float) -> None:
        session.warn("Radio.setSensitivity has no effect, as in TOSSIM")


def _setting(name: str) -> tuple[Callable[[MAC], int], Callable[[MAC, int], None]]:
    def get(self: MAC) -> int:
        return session.current().network.mac_setting(name)

    def change(self: MAC, val: int) -> None:
        session.current().network.set_mac_setting(name, val)

    return get, change


class MAC:
    """The CSMA of all motes. Times are in symbols."""

    initLow, setInitLow = _setting("init_low")
    initHigh, setInitHigh = _setting("init_high")
    low, setLow = _setting("low")
    high, setHigh = _setting("high")
    exponentBase, setExponentBase = _setting("exponent_base")
    maxIterations, setMaxIterations = _setting("max_iterations")
    minFreeSamples, setMinFreeSamples = _setting("min_free_samples")
    symbolsPerSec, setSymbolsPerSec = _setting("symbols_per_second")
    bitsPerSymbol, setBitsPerSymbol = _setting("bits_per_symbol")
    preambleLength, setPreambleLength = _setting("preamble")
    rxtxDelay, setRxtxDelay = _setting("turnaround")
    ackTime, setAckTime = _setting("ack")
    setBitsBerSymbol = setBitsPerSymbol  # TOSSIM's own spelling
