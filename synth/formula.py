"""Evaluates a typed formula against a list of allowed names. Nothing typed is ever run."""

import ast
import difflib
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from analysis.arrays import Floats
from analysis.errors import SinewrightError

__all__ = ["FormulaError"]

MAX_FORMULA_LENGTH = 400


def _turns(x: Floats) -> Floats:
    return x / (2 * np.pi) % 1


# The waves have period 2π and rise through 0, like sin.
FUNCTIONS: dict[str, tuple[Callable[..., Any], int]] = {
    **{name: (getattr(np, name), 1) for name in ("sin", "cos", "tan", "tanh", "sinh", "cosh")},
    **{name: (getattr(np, name), 1) for name in ("exp", "log", "log2", "log10", "sqrt", "abs")},
    **{name: (getattr(np, name), 1) for name in ("sign", "floor", "ceil", "round", "atan")},
    "sinc": (lambda x: np.sinc(x / np.pi), 1),
    "saw": (lambda x: 2 * _turns(x + np.pi) - 1, 1),
    "square": (lambda x: np.where(_turns(x) < 0.5, 1.0, -1.0), 1),
    "triangle": (lambda x: 1 - 4 * np.abs(_turns(x + np.pi / 2) - 0.5), 1),
    "pulse": (lambda x, width: np.where(_turns(x) < width, 1.0, -1.0), 2),
    "min": (np.minimum, 2),
    "max": (np.maximum, 2),
    "clip": (np.clip, 3),
}
_CONSTANTS = {"pi": np.pi, "π": np.pi, "tau": 2 * np.pi, "e": np.e}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.Mod: np.mod,
    ast.FloorDiv: np.floor_divide,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
}


class FormulaError(SinewrightError):
    """A mistake in a formula. `column` counts characters from 0."""

    def __init__(self, problem: str, column: int) -> None:
        super().__init__(f"{problem}, at character {column + 1} of the formula")
        self.column = column


def evaluate(text: str, variable: str, values: Floats) -> Floats:
    """The formula's value for each of `values` of its one variable. `^` is a power."""
    if not isinstance(text, str):
        raise SinewrightError(f"a formula is text, not {text!r:.40}")
    if len(text) > MAX_FORMULA_LENGTH:
        raise FormulaError(f"more than {MAX_FORMULA_LENGTH} characters", MAX_FORMULA_LENGTH)
    indent = len(text) - len(text.lstrip())
    pieces = [{"^": "**", "−": "-", "×": "*"}.get(c, " " if c.isspace() else c) for c in text]
    source = "".join(pieces[indent:])
    columns = [place for place in range(indent, len(text)) for _ in pieces[place]] + [len(text)]

    def fail(problem: str, node: ast.expr) -> FormulaError:
        return FormulaError(problem, columns[len(source.encode()[: node.col_offset].decode())])

    def value_of(node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number) if abs(number) < 1e300:
                return np.float64(number)
            case ast.Name(id=name) if name == variable or name in _CONSTANTS:
                return values if name == variable else np.float64(_CONSTANTS[name])
            case ast.Name(id=name):
                raise fail(_unknown(name, variable), node)
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](value_of(operand))
            case (
                ast.BinOp(left=left, op=op, right=right)
                | ast.Compare(left=left, ops=[op], comparators=[right])
            ) if type(op) in _OPERATORS:
                return 1.0 * _OPERATORS[type(op)](value_of(left), value_of(right))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                if name not in FUNCTIONS:
                    raise fail(_unknown(name, variable), node)
                function, count = FUNCTIONS[name]
                if len(arguments) != count:
                    raise fail(f"{name} takes {count} value{'s' * (count > 1)}", node)
                return function(*[value_of(argument) for argument in arguments])
        raise fail("only numbers, arithmetic and the listed functions are allowed", node)

    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        offset = getattr(error, "offset", 0) or len(source) + 1
        unclosed = "never closed" in str(error)
        problem = "this bracket is never closed" if unclosed else "a sign or a value is missing"
        raise FormulaError(problem, columns[min(offset - 1, len(source))]) from error
    with np.errstate(all="ignore"):
        result = np.broadcast_to(value_of(tree.body), values.shape).astype(float)
    if (wrong := ~(np.abs(result) < 1e12)).any():
        where = f"{variable} = {values[wrong][0]:.4g}"
        raise SinewrightError(f"the formula is infinite, enormous or undefined at {where}")
    return result


def _unknown(name: str, variable: str) -> str:
    if name in FUNCTIONS:
        return f"{name} needs brackets, as in {name}({variable})"
    close = difflib.get_close_matches(name, [*FUNCTIONS, *_CONSTANTS], 1)
    hint = f"did you mean {close[0]}?" if close else f"the variable is {variable}"
    return f"unknown name {name!r} ({hint})"
