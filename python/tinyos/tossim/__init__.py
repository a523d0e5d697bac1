"""What a TOSSIM script can learn of its application."""

__all__ = ["TossimApp"]
