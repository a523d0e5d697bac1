"""What can go wrong."""


class Error(Exception):
    """The base of mdwarf's own errors."""


class InputError(Error, ValueError):
    """A capture, header, topology, message or setting is not valid."""


class BuildError(Error):
    """An application does not compile, or there is no compiler."""


class LinkError(Error, ConnectionError):
    """A mote or a forwarder cannot be reached, or does not ack."""


class MoteError(Error):
    """A simulated mote has crashed, or is stuck in a handler. The simulation cannot go on."""

    def __init__(self, text: str, node: int, time: float) -> None:
        super().__init__(text, node, time)
        self.node = node
        """Its id."""
        self.time = time
        """When, in seconds."""

    def __str__(self) -> str:
        return str(self.args[0])


class DamageWarning(UserWarning):
    """Part of a capture or of a connection's traffic could not be read."""
