"""Python 2's text to Python 3's syntax tree, with the lines that it had."""

from __future__ import annotations

import ast
import contextlib
import functools
import io
import re
from typing import Any

from . import rewrite

# Those of fissix's that change what a program does. Its `import` and `future` would change it for the worse. So would
# those that rename, such as `long` and `next`, which take a script's own names for Python's.
_FIXERS = """
    dict except exec funcattrs getcwdu has_key imports2 itertools itertools_imports metaclass methodattrs ne numliterals
    paren print raise renames repr throw tuple_params types urllib xreadlines
""".split()


def convert(text: str, path: str) -> ast.Module:
    """Raises `SyntaxError` if it is not Python 2."""
    from fissix.pgen2.parse import ParseError
    from fissix.pgen2.tokenize import TokenError

    try:
        old = _converter().refactor_string(text + "\n", path)
    except ParseError as error:
        raise _syntax_error("invalid syntax", path, text, *error.context[1]) from None
    except TokenError as error:
        raise _syntax_error(error.args[0], path, text, *(_unclosed_bracket(text) or error.args[1])) from None
    except IndentationError as error:
        raise _syntax_error(error.msg, path, text, error.lineno or 1, 0) from None

    for leaf in old.leaves():
        # A tab goes to the next multiple of 8, where Python 3 refuses to guess. Those in strings are left alone.
        leaf.prefix = leaf.prefix.expandtabs()
        if leaf.value.isspace():
            leaf.value = leaf.value.expandtabs()
        elif leaf.value.endswith(("'", '"')):
            leaf.value = _literal(leaf.value, "unicode_literals" in old.future_features)
        elif leaf.lineno == 0:
            leaf.value = rewrite.RESERVED.get(leaf.value, leaf.value)
    lines = _original_lines(old)
    try:
        tree = ast.parse(str(old), path)
    except SyntaxError as error:
        raise _syntax_error(error.msg, path, text, lines[min(error.lineno or 1, len(lines) - 1)], 0) from None
    tree = rewrite.rewrite(tree)
    for node in ast.walk(tree):
        if isinstance(node, (ast.stmt, ast.expr, ast.excepthandler, ast.arg, ast.keyword, ast.alias)):
            # The columns have moved, and a traceback should underline nothing rather than the wrong thing.
            line = lines[getattr(node, "lineno", 1)]
            vars(node).update(lineno=line, end_lineno=line, col_offset=-1, end_col_offset=-1)
    return tree


def _literal(text: str, is_unicode: bool) -> str:
    """A `b` string is a plain one. In those, as in a path of Windows's, there are no escapes for Unicode."""
    bare = text.lstrip("bBuU")
    if bare[0] in "rR" or text[0] in "uU" or (is_unicode and bare == text):
        return bare
    return re.sub(r"\\(.)", lambda escape: "\\" * (escape[1] in "uUN") + escape[0], bare)


@functools.cache
def _converter() -> Any:
    from fissix.refactor import RefactoringTool

    converter = RefactoringTool([f"fissix.fixes.fix_{name}" for name in _FIXERS])
    converter.logger.disabled = True
    return converter


def _original_lines(tree: Any) -> list[int]:
    """For each line of the converted text, counted from 1, the user's. A fixer's own tokens have no line."""
    lines = [0, 0]
    for leaf in tree.leaves():
        lines += [0] * leaf.prefix.count("\n")
        lines[-1] = lines[-1] or leaf.lineno
        lines += [0] * leaf.value.count("\n")
    for number in range(1, len(lines)):
        lines[number] = lines[number] or lines[number - 1] + 1
    return lines


def _unclosed_bracket(text: str) -> tuple[int, int] | None:
    """The tokenizer itself names only the end of the file."""
    from fissix.pgen2.tokenize import TokenError, generate_tokens

    unclosed = []
    with contextlib.suppress(TokenError):
        for _, token, start, *_ in generate_tokens(io.StringIO(text).readline):
            if token in ("(", "[", "{"):
                unclosed.append(start)
            elif token in (")", "]", "}"):
                del unclosed[-1:]
    return unclosed[-1] if unclosed else None


def _syntax_error(cause: str, path: str, text: str, line: int, column: int) -> SyntaxError:
    shown = text.split("\n")[line - 1 : line]
    return SyntaxError(cause, (path, line, column + 1, "".join(shown)))
