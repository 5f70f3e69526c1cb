"""Evaluates a Pyomo model's nonlinear terms and their derivatives with NumPy.

Scenarios repeat the same expression with other variables and numbers. Terms of one shape are therefore
differentiated once, symbolically, and evaluated together.
"""

import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.calculus.derivatives import differentiate

from lsd.support.arrays import Floats, Ints
from lsd.support.errors import ModelError
from lsd.support.pyomo_types import Expression

_OPERATORS: dict[str, Callable[..., Any]] = {
    "sum": lambda *terms: sum(terms),
    "prod": operator.mul,
    "mon": operator.mul,
    "div": operator.truediv,
    "pow": operator.pow,
    "neg": operator.neg,
}
_FUNCTIONS = ("exp", "log", "log10", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan")
# "v" for a variable, "c" for a constant, or (operation, *operands).
_Shape = str | tuple[Any, ...]


@dataclass
class _Summand:
    """One term of a row, with the variables and the constants that fill the leaves of its shape, in order."""

    row: int
    columns: list[int]
    constants: list[float]


class Terms:
    """All terms of one shape. Term t adds to row `rows[t]`, and its variables are `columns[:, t]`."""

    def __init__(self, shape: _Shape, summands: list[_Summand]) -> None:
        self.rows: Ints = np.array([summand.row for summand in summands])
        self.columns: Ints = np.array([summand.columns for summand in summands], dtype=np.int64).T
        self._constants = np.array([summand.constants for summand in summands], dtype=float).T
        # The shape is built once more from stand-in symbols, for Pyomo to differentiate.
        symbols = pyo.ConcreteModel()
        self._symbols = symbols
        symbols.v = pyo.Var(range(len(self.columns)), initialize=1.0)
        symbols.c = pyo.Param(range(len(self._constants)), initialize=1.0, mutable=True)
        self._value = _rebuild(shape, {"v": (symbols.v, count()), "c": (symbols.c, count())})
        self._first = self._derivatives(self._value)
        self._second = [self._derivatives(slope) for slope in self._first]

    def values(self, x: Floats) -> Floats:
        return self._evaluate([self._value], x)[0, :]

    def slopes(self, x: Floats) -> Floats:
        """First derivatives, shaped like `columns`."""
        return self._evaluate(self._first, x)

    def curvatures(self, x: Floats) -> Floats:
        """Second derivatives, one row for each ordered pair of rows of `columns`."""
        return self._evaluate([entry for row in self._second for entry in row], x)

    def _derivatives(self, expression: Expression) -> list[Expression]:
        variables = list(self._symbols.v.values())
        if isinstance(expression, int | float) or not expression.is_potentially_variable():
            return [0.0] * len(variables)
        return list(differentiate(expression, wrt_list=variables, mode=differentiate.Modes.reverse_symbolic))

    def _evaluate(self, expressions: list[Expression], x: Floats) -> Floats:
        """Each expression's value for every term: the symbols are replaced by arrays, and Pyomo's tree is walked."""
        known: dict[int, Any] = {id(v): x[self.columns[k]] for k, v in self._symbols.v.items()}
        known |= {id(c): self._constants[k] for k, c in self._symbols.c.items()}

        def walk(node: Expression) -> Any:
            if isinstance(node, int | float):
                return node
            if id(node) not in known:
                name = node.getname()
                operation = _OPERATORS.get(name) or getattr(np, name)
                known[id(node)] = operation(*map(walk, node.args))
            return known[id(node)]

        with np.errstate(all="ignore"):  # Ipopt takes NaN as a sign to shorten its step.
            return np.array([np.broadcast_to(walk(e), self.rows.shape) for e in expressions], dtype=float)


def group_terms(
    expressions: Iterable[tuple[int, Expression]], column_of: Callable[[Any], int]
) -> list[Terms]:
    """Split each row's nonlinear expression into its summands, and group those by shape."""
    groups: dict[_Shape, list[_Summand]] = defaultdict(list)
    for row, expression in expressions:
        for factor, term in _split(expression, 1.0):
            summand = _Summand(row, columns=[], constants=[factor])
            shape = ("prod", "c", _shape(term, column_of, summand))
            groups[shape].append(summand)
    return [Terms(shape, summands) for shape, summands in groups.items()]


def _is_constant(node: Expression) -> bool:
    return not hasattr(node, "is_fixed") or bool(node.is_fixed())


def _split(node: Expression, factor: float) -> Iterator[tuple[float, Expression]]:
    """The summands of `factor * node`, each as a constant factor and the rest."""
    name = node.getname() if not _is_constant(node) and node.is_expression_type() else ""
    if name == "sum":
        for term in node.args:
            yield from _split(term, factor)
    elif name == "prod" and _is_constant(node.args[0]):
        yield from _split(node.args[1], factor * pyo.value(node.args[0]))
    else:
        yield factor, node


def _shape(node: Expression, column_of: Callable[[Any], int], summand: _Summand) -> _Shape:
    """The node's shape. Its variables and constants are appended to the summand's on the way."""
    if _is_constant(node):
        summand.constants.append(pyo.value(node))
        return "c"
    if node.is_variable_type():
        summand.columns.append(column_of(node))
        return "v"
    if node.is_named_expression_type():
        return _shape(node.expr, column_of, summand)
    name = node.getname()
    if name not in _OPERATORS and name not in _FUNCTIONS:
        raise ModelError(
            f"A subsystem uses '{name}' on a variable. The solver needs smooth expressions: arithmetic, "
            f"powers, {', '.join(_FUNCTIONS)}. Write a maximum or an absolute value as constraints."
        )
    return (name, *(_shape(operand, column_of, summand) for operand in node.args))


def _rebuild(shape: _Shape, leaves: dict[str, tuple[Any, Iterator[int]]]) -> Expression:
    """The shape as a Pyomo expression. `leaves` has, for "v" and for "c", the symbols and a count of those used."""
    if isinstance(shape, str):
        symbols, numbers = leaves[shape]
        return symbols[next(numbers)]
    name, *operands = shape
    operation = _OPERATORS.get(name) or getattr(pyo, name)
    return operation(*[_rebuild(operand, leaves) for operand in operands])
