"""TinyOS networks from Python: decode their traffic, send to them, and simulate them.

>>> import mdwarf
>>> [packet["payload"] for packet in mdwarf.decode(b"00 FF FF 00 01 02 22 06 00 07\\n")]
['0007']
"""

from ._native import __version__
from .errors import BuildError, DamageWarning, Error, InputError, LinkError, MoteError
from .schema import Packet, Schema
from .simulation import Line, Simulation
from .traffic import Connection, decode, listen, send

__all__ = [
    "BuildError",
    "Connection",
    "DamageWarning",
    "Error",
    "InputError",
    "Line",
    "LinkError",
    "MoteError",
    "Packet",
    "Schema",
    "Simulation",
    "__version__",
    "decode",
    "listen",
    "send",
]
