"""The parts of TinyOS's Python package that scripts use, for Python 3, on mdwarf."""

__all__ = ["message", "tossim"]
