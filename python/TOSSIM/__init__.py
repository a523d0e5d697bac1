"""TOSSIM's Python interface, on mdwarf's simulator.

`mdwarf tossim` gives it the application. Under plain Python, that is built from the current folder when first needed.
"""

from .live import SerialForwarder, Throttle
from .mote import Mote, Variable
from .packet import Packet, SerialPacket
from .radio import MAC, Radio
from .tossim import Tossim

__all__ = ["MAC", "Mote", "Packet", "Radio", "SerialForwarder", "SerialPacket", "Throttle", "Tossim", "Variable"]
