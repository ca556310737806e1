"""Parameters that follow the cell, as in `per_cell: {r_max: 2*r}`. An expression is parsed, and never executed."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

from factorsim.errors import InputError, suggest

LONGEST = 200
OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: lambda a, b: math.floor(_rounded(a / b)),
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
FUNCTIONS: dict[str, Callable[..., float]] = {
    "min": min,
    "max": max,
    "floor": lambda x: math.floor(_rounded(x)),
    "ceil": lambda x: math.ceil(_rounded(x)),
    "sqrt": math.sqrt,
    "log": math.log,
}
GRAMMAR = f"Use numbers, the DGP's parameters, + - * / // ** and brackets, and {', '.join(FUNCTIONS)}."


def _rounded(number: float) -> float:
    """So that 0.29 * 100 is 29, and 1000 ** (1/3) is 10."""
    return float(f"{number:.13g}")


class CellValues:
    """The parameters of one cell's design. `used` collects the names that expressions have read, with their text."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.values = values
        self.used: dict[str, dict[str, None]] = {}

    def evaluate(self, parameter: str, text: str) -> int | float:
        def value(node: ast.expr) -> float:
            match node:
                case ast.Constant(int() | float() as number):
                    return float(number)
                case ast.Name(name):
                    self.used.setdefault(name, {})[f"{parameter} = {text}"] = None
                    return self._number(name)
                case ast.BinOp(left, sign, right) if type(sign) in OPERATORS:
                    return OPERATORS[type(sign)](value(left), value(right))
                case ast.UnaryOp(unary, operand) if type(unary) in OPERATORS:
                    return OPERATORS[type(unary)](value(operand))
                case ast.Call(ast.Name(name), arguments, []) if name in FUNCTIONS:
                    return FUNCTIONS[name](*map(value, arguments))
            raise InputError(f"'{ast.unparse(node)}' is not allowed in an expression. {GRAMMAR}")

        try:
            if len(text) > LONGEST:
                raise InputError(f"an expression may have {LONGEST} characters. Shorten it.")
            result = _rounded(value(ast.parse(text.strip(), mode="eval").body))
        except InputError:
            raise
        except SyntaxError:
            quoting = "Put it in quotes if it has a comma."
            raise InputError(f"'{text}' is not an expression. {GRAMMAR} {quoting}") from None
        except TypeError:
            raise InputError(f"in '{text}', a function has the wrong number of arguments.") from None
        except (ArithmeticError, ValueError):
            result = math.nan
        if not math.isfinite(result):
            raise InputError(f"'{text}' has no finite value. Change it, or leave the cell out with `only_where`.")
        return int(result) if result.is_integer() else result

    def _number(self, name: str) -> float:
        if name not in self.values:
            raise InputError(f"the DGP has no parameter '{name}'. {suggest(name, self.values)}")
        if not isinstance(self.values[name], int | float):
            raise InputError(f"the DGP's '{name}' is {self.values[name]!r:.40}, and not a number. Use one that is.")
        return float(self.values[name])
