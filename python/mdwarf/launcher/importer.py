"""Finds and loads the script's own modules, and writes nothing beside them."""

from __future__ import annotations

import ast
import contextlib
import linecache
import os
import site
import sys
import types
import warnings
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader, SourcelessFileLoader

from .. import _native
from .cache import cached
from .dialect import Dialect, imported_modules, is_migs
from .source import Source, compile_text, read_text


class Importer:
    def __init__(self, program: _native.Program) -> None:
        self.dialect = Dialect.EITHER
        """The script's. A module that could be either is taken to be the same."""
        self._program = program
        self._first_path = list(sys.path)
        library = os.path.dirname(os.__file__)
        folders = [library, *site.getsitepackages(), site.getusersitepackages()]
        self._installed = tuple(os.path.join(folder, "") for folder in folders)

    def install(self) -> None:
        sys.meta_path.insert(sys.meta_path.index(PathFinder), self)

    def compile_script(self, path: str, given: Dialect | None) -> Source:
        text = read_text(path)
        source = self._compile(text, path, given)
        if source.dialect is Dialect.EITHER:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                modules = imported_modules(ast.parse(text))
            if any(map(self._is_own_and_old, modules)):
                source = self._compile(text, path, Dialect.PYTHON2)
        self.dialect = source.dialect
        return source

    def _is_own_and_old(self, module: str) -> bool:
        """Only a script in Python 2 could have imported such a module. New scripts use mig's classes too."""
        spec = None if module in sys.modules else PathFinder.find_spec(module)
        if spec and isinstance(spec.loader, SourceFileLoader) and not spec.loader.path.startswith(self._installed):
            # What is wrong with it is for the import to say.
            with contextlib.suppress(OSError, SyntaxError):
                text = read_text(spec.loader.path)
                return not is_migs(text) and self._compile(text, spec.loader.path, None).dialect is Dialect.PYTHON2
        return False

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path)
        # A lone .pyc is Python 2's.
        if spec is None or isinstance(spec.loader, SourcelessFileLoader):
            return self._made_by_mig(name, None)
        if not isinstance(spec.loader, SourceFileLoader) or spec.loader.path.startswith(self._installed):
            return spec
        if remade := self._made_by_mig(name, spec.loader.path):
            return remade
        spec.loader = _Loader(name, self._compile(read_text(spec.loader.path), spec.loader.path, None))
        return spec

    def _made_by_mig(self, name: str, existing: str | None) -> ModuleSpec | None:
        """The class that the Makefile has a rule for, if make would run that rule."""
        rule = self._program.mig_rule(name)
        if rule is None:
            return None
        if existing is not None:
            is_stale = os.path.exists(rule.header) and os.path.getmtime(rule.header) > os.path.getmtime(existing)
            if not (is_stale and is_migs(read_text(existing))):
                return None
        return ModuleSpec(name, _Loader(name, self._compile(rule.python_class(), f"<{name}.py>", Dialect.PYTHON3)))

    def _compile(self, text: str, path: str, given: Dialect | None) -> Source:
        # With no time of change, this is never read again from the file, whose encoding `linecache` may not know.
        linecache.cache[path] = (len(text), None, [f"{line}\n" for line in text.split("\n")], path)
        # A file of the user's called `logging.py`, say, is not for the converter.
        scripts_path, sys.path = sys.path, self._first_path
        try:
            return cached((text, path, given, self.dialect), lambda: compile_text(text, path, given, self.dialect))
        finally:
            sys.path = scripts_path


class _Loader(SourceFileLoader):
    def __init__(self, name: str, source: Source) -> None:
        super().__init__(name, source.code.co_filename)
        self._source = source

    def exec_module(self, module: types.ModuleType) -> None:
        self._source.run_in(module)
