"""The one simulation of the process, which all of TOSSIM's objects stand for."""

from __future__ import annotations

import functools
import itertools
import os
from collections.abc import Callable
from typing import NamedTuple

from mdwarf import _native

from .channels import Channels


class Settings(NamedTuple):
    program: _native.Program
    seed: int | None = None
    bind: str = "127.0.0.1"
    mote_timeout: float = 10.0


class Session:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.first_seed = int.from_bytes(os.urandom(4), "little") if settings.seed is None else settings.seed
        self.channels = Channels(warn)
        self.declared: dict[str, tuple[bool, str]] = {}
        """Whether each variable is an array, and its type, as the script has said."""
        self._reminders: dict[int, Callable[[], None]] = {}
        self._tickets = itertools.count()
        self._restarts = itertools.count()
        self.network = _native.Network(settings.program, settings.mote_timeout, self.channels.write, self._remind)
        _native.log(f"the seed is {self.first_seed}")
        self.network.reseed(self.first_seed)

    @functools.cached_property
    def variables(self) -> dict[str, _native.Variable]:
        return {variable.name: variable for variable in self.network.variables()}

    def restart(self) -> None:
        """Each run of one script has another seed, as it has in TOSSIM."""
        self.network.restart()
        self.network.reseed((self.first_seed + next(self._restarts)) % 2**64)
        self._reminders.clear()
        self.channels.clear()
        self.network.show([])

    def schedule(self, node: int, time: int, action: Callable[[], None]) -> None:
        """Makes `action` an event of `node`."""
        ticket = next(self._tickets)
        self.network.remind_at(node, time, ticket)
        self._reminders[ticket] = action

    def _remind(self, ticket: int, is_on: bool) -> None:
        action = self._reminders.pop(ticket)
        if is_on:
            action()
        else:
            warn("a packet is lost, because its mote is off when it is due")


_prepared: Settings | None = None


def prepare(settings: Settings) -> None:
    """For the launcher, before the script runs."""
    global _prepared
    _prepared = settings


@functools.cache
def current() -> Session:
    return Session(_prepared or Settings(_native.Program(".", [], [], False)))


@functools.lru_cache(maxsize=256)
def warn(text: str) -> None:
    """Once for each text."""
    _native.warn(text)
