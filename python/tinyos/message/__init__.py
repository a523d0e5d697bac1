"""Messages with named fields, and connections to motes."""

__all__ = ["Message", "MoteIF"]
