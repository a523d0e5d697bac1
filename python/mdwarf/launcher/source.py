"""A source of the user's, compiled."""

from __future__ import annotations

import ast
import builtins
import codecs
import io
import sys
import tokenize
import types
import warnings
from typing import Any, NamedTuple, cast

from . import division
from .convert import convert
from .dialect import Dialect, dialect_of, futures, has_new_syntax

MAX_SIZE = 16 << 20


class Source(NamedTuple):
    code: types.CodeType
    dialect: Dialect
    has_print_statement: bool

    def run_in(self, module: types.ModuleType) -> None:
        if self.dialect is Dialect.PYTHON2:
            from . import python2

            own = {division.HOOK: division.flooring, "execfile": _execfile}
            vars(module)["__builtins__"] = {**vars(builtins), **own, **python2.built_ins(self.has_print_statement)}
        elif self.dialect is Dialect.EITHER:
            vars(builtins)[division.HOOK] = division.undecided
        exec(self.code, vars(module))


def _execfile(path: str, *scopes: dict[str, Any]) -> None:
    caller = sys._getframe(1)
    scopes = scopes or (caller.f_globals, caller.f_locals)
    scopes[0].setdefault("__builtins__", caller.f_builtins)
    exec(compile_text(read_text(path), path, Dialect.PYTHON2, Dialect.PYTHON2).code, *scopes)


def read_text(path: str) -> str:
    """In the encoding that it declares or marks, or else in UTF-8 or Latin-1."""
    with open(path, "rb") as file:
        content = file.read(MAX_SIZE + 1)
    if len(content) > MAX_SIZE:
        raise SyntaxError(f"{path} has over {MAX_SIZE >> 20} MiB, which is the limit for a script")
    try:
        is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = content.decode("utf-16" if is_utf16 else tokenize.detect_encoding(io.BytesIO(content).readline)[0])
    except (SyntaxError, UnicodeDecodeError):
        text = content.decode("latin-1")
    if "\0" in text:
        raise SyntaxError(f"{path} is not Python source: it has NUL bytes")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def compile_text(text: str, path: str, given: Dialect | None, if_either: Dialect) -> Source:
    """In the dialect that is `given`, or else in the one that the text shows."""
    with warnings.catch_warnings():
        # Python 2 had no objection to "\d" or `is 1`.
        warnings.simplefilter("ignore")
        dialect, tree = (given, None) if given else _detect(text, path)
        dialect = if_either if dialect is Dialect.EITHER else dialect
        if dialect is Dialect.PYTHON2:
            return _compile(tree or convert(text, path), path, dialect)
    return _compile(_parse(text, path), path, dialect)


def _parse(text: str, path: str) -> ast.Module:
    """`ast.parse` would add a frame of its own to the user's traceback."""
    return cast(ast.Module, compile(text, path, "exec", ast.PyCF_ONLY_AST, dont_inherit=True))


def _compile(tree: ast.Module, path: str, dialect: Dialect) -> Source:
    wanted = futures(tree)
    if dialect is not Dialect.PYTHON3 and "division" not in wanted:
        division.mark_divisors(tree)
    return Source(compile(tree, path, "exec", dont_inherit=True), dialect, "print_function" not in wanted)


def _detect(text: str, path: str) -> tuple[Dialect, ast.Module | None]:
    """With its tree, if it had to be converted to tell."""
    try:
        return dialect_of(text, _parse(text, path)), None
    except SyntaxError as error:
        as_python3 = error
    try:
        if not has_new_syntax(converted := convert(text, path)):
            return Dialect.PYTHON2, converted
    except SyntaxError as as_python2:
        # It is most likely written in the one that gets further.
        if (as_python2.lineno or 0) > (as_python3.lineno or 0):
            raise as_python2 from None
    raise as_python3
