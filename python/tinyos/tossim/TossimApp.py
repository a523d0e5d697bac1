"""The application's declarations. They come from its build, so no `app.xml` is read."""

from __future__ import annotations

# Scripts get these from `from tinyos.tossim.TossimApp import *`, and some never import them for themselves.
import math  # noqa: F401
import os  # noqa: F401
import re  # noqa: F401
import string  # noqa: F401
import sys  # noqa: F401
from copy import deepcopy  # noqa: F401
from functools import cached_property as _cached_property

from TOSSIM import session as _session


class NescVariables:
    def variables(self) -> list[str]:
        """For `Tossim`: each module variable's name, "array" or "simple", and C type, in one flat list."""
        own = (it for it in _session.current().variables.values() if not it.is_global)
        return [word for it in own for word in (it.name, "array" if it.is_array else "simple", it.c_type or "unknown")]

    def __str__(self) -> str:
        words = self.variables()
        return "".join(f"\n\t{name}: {c_type}" for name, c_type in zip(words[::3], words[2::3])) + "\n"


class NescEnums:
    """The integer constants, as attributes and as items."""

    @_cached_property
    def _constants(self) -> dict[str, int]:
        return dict(_session.current().settings.program.constants())

    def __getattr__(self, name: str) -> int:
        value = self._constants.get(name)
        if value is None:
            raise AttributeError(f"the application has no constant {name!r}")
        return value

    __getitem__ = __getattr__


class NescApp:
    def __init__(self, applicationName: str = "Unknown App", xmlFile: str = "app.xml") -> None:
        self.applicationName = applicationName
        self.xmlFile = xmlFile
        self.variables = NescVariables()
        self.enums = NescEnums()
