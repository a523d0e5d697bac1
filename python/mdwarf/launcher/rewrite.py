"""Changes to a converted tree, by which its names keep the meanings that they had in Python 2."""

from __future__ import annotations

import ast
import copy

RESERVED = {name: f"__builtin_{name}__" for name in ("filter", "iter", "list", "map", "repr", "zip")}
"""For the built-ins that fissix's own text calls, since a script may have a variable such as `list`."""
LAZY_HOOK = "__lazy__"
NEXT_HOOK = "__next_of__"

_METHODS = {
    "next": "__next__",
    "__nonzero__": "__bool__",
    "__div__": "__truediv__",
    "__idiv__": "__itruediv__",
    "__rdiv__": "__rtruediv__",
}


def rewrite(tree: ast.Module) -> ast.Module:
    _Rewriter().visit(tree)
    return ast.fix_missing_locations(tree)


class _Rewriter(ast.NodeTransformer):
    def __init__(self) -> None:
        self._globals: list[str] = []

    def visit_FunctionDef(self, scope: ast.FunctionDef | ast.ClassDef) -> ast.AST:
        """Python 2 lets `global` come after the name's first use."""
        outer, self._globals = self._globals, []
        self.generic_visit(scope)
        if self._globals:
            scope.body.insert(ast.get_docstring(scope) is not None, ast.Global(self._globals))
        self._globals = outer
        return scope

    def visit_Global(self, statement: ast.Global) -> ast.AST:
        self._globals += statement.names
        return ast.copy_location(ast.Pass(), statement)

    def visit_For(self, node: ast.For | ast.comprehension) -> ast.AST:
        """A loop over `range(50000000)` needs no list."""
        if isinstance(node.iter, ast.Call) and getattr(node.iter.func, "id", None) == "range":
            node.iter.func = _hooked(LAZY_HOOK, node.iter.func)
        return self.generic_visit(node)

    visit_comprehension = visit_For

    def visit_Call(self, call: ast.Call) -> ast.AST:
        if isinstance(call.func, ast.Attribute) and call.func.attr == "next":
            call.func = _hooked(NEXT_HOOK, call.func.value)
        return self.generic_visit(call)

    def visit_ClassDef(self, definition: ast.ClassDef) -> ast.AST:
        methods = [it.name for it in definition.body if isinstance(it, ast.FunctionDef)]
        for old, new in _METHODS.items():
            if old in methods and new not in methods:
                definition.body.append(ast.Assign([ast.Name(new, ast.Store())], ast.Name(old, ast.Load())))
        return self.visit_FunctionDef(definition)

    def visit_Import(self, statement: ast.Import) -> list[ast.stmt]:
        def one(name: str, bound: str | None) -> ast.stmt:
            return ast.copy_location(ast.Import([ast.alias(name, bound)]), statement)

        return [
            _or_else(one(it.name, it.asname), one(new, it.asname or it.name))
            if (new := _renamed(it.name))
            else one(it.name, it.asname)
            for it in statement.names
        ]

    def visit_ImportFrom(self, statement: ast.ImportFrom) -> ast.stmt:
        renamed = copy.deepcopy(statement)
        renamed.module = _renamed(statement.module)
        if renamed.module == "io" and statement.names[0].name == "*":
            # All of `io` would bring in another `open`.
            renamed.names[0].name = "StringIO"
        return _or_else(statement, renamed) if renamed.module and not statement.level else statement


def _hooked(hook: str, value: ast.expr) -> ast.expr:
    return ast.copy_location(ast.Call(ast.Name(hook, ast.Load()), [value], []), value)


def _renamed(module: str | None) -> str | None:
    from fissix.fixes.fix_imports import MAPPING

    new: str | None = MAPPING.get(module)
    return new


def _or_else(old: ast.stmt, new: ast.stmt) -> ast.stmt:
    """The script may have its own `commands.py`, say, so the library's new name comes second."""
    handler = ast.ExceptHandler(ast.Name("ModuleNotFoundError", ast.Load()), None, [new])
    return ast.copy_location(ast.Try([old], [handler], [], []), old)
