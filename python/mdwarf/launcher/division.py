"""`/` between integers, which rounds down in Python 2.

The right side of each `/` is passed through a function. An integer comes back as a subclass of `int`, which is asked
first what the quotient is. So `/=` needs nothing of its own, and no operand is evaluated twice.
"""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable
from typing import Any

HOOK = "__divisor__"


def mark_divisors(tree: ast.Module) -> None:
    for node in ast.walk(tree):
        if isinstance(node, (ast.BinOp, ast.AugAssign)) and isinstance(node.op, ast.Div):
            side = "right" if isinstance(node, ast.BinOp) else "value"
            divisor = getattr(node, side)
            hook = ast.copy_location(ast.Name(HOOK, ast.Load()), divisor)
            setattr(node, side, ast.copy_location(ast.Call(hook, [divisor], []), divisor))


class _Flooring(int):
    def __rtruediv__(self, dividend: int) -> Any:
        return dividend // int(self) if isinstance(dividend, int) else NotImplemented


def flooring(divisor: object) -> object:
    """The hook for Python 2."""
    return _Flooring(divisor) if type(divisor) is int else divisor


class Quotient(float):
    """Python 3's result, which stands for Python 2's where only an integer will do.

    There Python 3 would have raised, so a script that works in Python 3 sees no difference.
    """

    __slots__ = ("_whole",)
    _whole: int

    def __index__(self) -> int:
        return self._whole

    def __reduce__(self) -> tuple[type[float], tuple[float]]:
        return float, (float(self),)


def _quotient(value: float, whole: int) -> Quotient:
    quotient = Quotient(value)
    quotient._whole = whole
    return quotient


def _in_both(new: Callable[[Any, Any], float], old: Callable[[int, int], int], is_reflected: bool) -> object:
    def method(own: Quotient, other: object) -> Any:
        if not isinstance(other, (int, float)):
            return NotImplemented
        order = -1 if is_reflected else 1
        value = new(*(float(own), float(other))[::order])
        try:
            return _quotient(value, old(*(own._whole, operator.index(other))[::order]))  # type: ignore[arg-type]
        except (TypeError, ZeroDivisionError):
            return value

    return method


for _name in ("add", "sub", "mul", "mod", "floordiv", "truediv"):
    _operators = getattr(operator, _name), getattr(operator, _name.replace("true", "floor"))
    setattr(Quotient, f"__{_name}__", _in_both(*_operators, is_reflected=False))
    setattr(Quotient, f"__r{_name}__", _in_both(*_operators, is_reflected=True))


class _Undecided(int):
    def __rtruediv__(self, dividend: int) -> float:
        return _quotient(dividend / int(self), dividend // int(self)) if isinstance(dividend, int) else NotImplemented


def undecided(divisor: object) -> object:
    """The hook for a source that could be either."""
    return _Undecided(divisor) if type(divisor) is int else divisor
