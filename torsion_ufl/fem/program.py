"""UFL expressions as short NumPy programs, which run on all points of many cells at once.

UFL does the calculus. It lowers an expression to scalar operations on functions and on their
derivatives in the reference cell, and here each of those operations becomes one NumPy call. Nothing
of the physics stands here. docs/architecture.md says why FFCx does not compile these forms.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np
from ufl import classes
from ufl.algorithms.apply_algebra_lowering import apply_algebra_lowering
from ufl.algorithms.apply_derivatives import apply_derivatives
from ufl.algorithms.apply_function_pullbacks import apply_function_pullbacks
from ufl.algorithms.apply_geometry_lowering import apply_geometry_lowering
from ufl.algorithms.remove_complex_nodes import remove_complex_nodes

from ..charts import Expr
from ..errors import InputError

type Derivative = tuple[int, int]  # how often along each reference coordinate
type Component = tuple[int, ...]
# The test and trial functions that a term multiplies: each one's number, and its derivative.
type Factors = tuple[tuple[int, Derivative], ...]
type _Terms = dict[Factors, int]  # a sum: the slot of each term's coefficient. Zero has no terms


class Input(NamedTuple):
    """One scalar that a program reads."""

    terminal: Expr
    component: Component
    derivative: Derivative


def _special(name: str, *operands: Any) -> Any:
    import scipy.special

    return getattr(scipy.special, name)(*operands)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{"Abs": np.abs, "Sqrt": np.sqrt, "Power": np.power, "Exp": np.exp, "Ln": np.log},
    **{"Sin": np.sin, "Cos": np.cos, "Tan": np.tan, "Sinh": np.sinh, "Cosh": np.cosh},
    **{"Tanh": np.tanh, "Asin": np.arcsin, "Acos": np.arccos, "Atan": np.arctan},
    **{"Atan2": np.arctan2, "MinValue": np.minimum, "MaxValue": np.maximum},
    **{"LT": np.less, "LE": np.less_equal, "GT": np.greater, "GE": np.greater_equal},
    **{"EQ": np.equal, "NE": np.not_equal, "NotCondition": np.logical_not},
    **{"AndCondition": np.logical_and, "OrCondition": np.logical_or},
    **{f"Bessel{kind}": partial(_special, f"{kind.lower()}v") for kind in "JYIK"},
    "Erf": partial(_special, "erf"),
}
_TERMINALS = classes.Coefficient | classes.Constant | classes.SpatialCoordinate


class Program:
    """The components of some `expressions`, each as a sum of terms. Common work is done once."""

    def __init__(self, expressions: Sequence[Expr]) -> None:
        self._slots: dict[Any, int] = {}  # of a number, an Input, or a function with its operands
        self._walked: dict[Any, _Terms] = {}
        self.terminals: dict[Expr, Expr] = {}  # one object for each, which is quicker to look up
        self._zero, self._one = self._slot(0.0), self._slot(1.0)
        self._outputs = [
            self._walk(expression, component, {})
            for expression in map(_lowered, expressions)
            for component in np.ndindex(expression.ufl_shape)
        ]
        self.factors = {factors for terms in self._outputs for factors in terms}
        self._schedule()
        del self._slots, self._walked

    def run(self, read: Callable[[Input], Any]) -> list[dict[Factors, Any]]:
        """The coefficients of each component's terms, from the arrays or numbers of `read`."""
        values = self._start.copy()
        for slot, wanted in self._inputs:
            values[slot] = read(wanted)
        with np.errstate(all="ignore"):  # as in the branch that a conditional does not take
            for slot, function, operands, finished in self._steps:
                values[slot] = function(*[values[i] for i in operands])
                for i in finished:
                    values[i] = None
        return [{factors: values[i] for factors, i in terms.items()} for terms in self._outputs]

    def _schedule(self) -> None:
        """Keep the steps that the outputs need, and note where each array is used last."""
        needed = {slot for terms in self._outputs for slot in terms.values()}
        self._start: list[Any] = [None] * len(self._slots)
        self._inputs, self._steps = [], []
        for content, slot in reversed(self._slots.items()):
            if slot not in needed:
                continue
            if isinstance(content, float):
                self._start[slot] = content
            elif isinstance(content, Input):
                self._inputs.append((slot, content))
            else:
                function, *operands = content
                self._steps.append((slot, function, operands, set(operands) - needed))
                needed.update(operands)
        self._steps.reverse()

    def _slot(self, content: Any) -> int:
        return self._slots.setdefault(content, len(self._slots))

    def _walk(self, expr: Expr, component: Component, indices: dict[int, int]) -> _Terms:
        """One `component` of `expr`, with the values of its free `indices` by their count."""
        key = expr, component, tuple(indices[i] for i in expr.ufl_free_indices)
        if key not in self._walked:
            self._walked[key] = self._terms(expr, component, indices)
        return self._walked[key]

    def _terms(self, expr: Expr, component: Component, indices: dict[int, int]) -> _Terms:
        def walk(operand: Expr, which: Component = component, bound: Any = ()) -> _Terms:
            return self._walk(operand, which, indices | dict(bound))

        operands = expr.ufl_operands
        match expr:
            case classes.Zero():
                return {}
            case classes.RealValue():
                return {(): self._slot(float(expr))}
            case classes.Identity():
                return {(): self._one} if component[0] == component[1] else {}
            case classes.Variable():
                return walk(operands[0])
            case classes.ListTensor():
                return walk(operands[component[0]], component[1:])
            case classes.Indexed():
                fixed = classes.FixedIndex
                which = (
                    int(i) if isinstance(i, fixed) else indices[i.count()] for i in operands[1]
                )
                return walk(operands[0], tuple(which))
            case classes.ComponentTensor():
                counts = (index.count() for index in operands[1])
                return walk(operands[0], (), zip(counts, component, strict=True))
            case classes.IndexSum():
                each = ({expr.index().count(): i} for i in range(expr.dimension()))
                return reduce(self._sum, (walk(operands[0], component, bound) for bound in each))
            case classes.Sum():
                return self._sum(*map(walk, operands))
            case classes.Product():
                return self._product(*map(walk, operands))
            case classes.Division():
                below = self._plain(walk(operands[1], ()))
                return {f: self._slot((np.divide, i, below)) for f, i in walk(operands[0]).items()}
            case classes.Conditional():
                test, yes, no = self._plain(walk(operands[0], ())), *map(walk, operands[1:])
                return {
                    f: self._slot((np.where, test, yes.get(f, self._zero), no.get(f, self._zero)))
                    for f in yes | no
                }
        if function := _FUNCTIONS.get(type(expr).__name__):
            return {(): self._slot((function, *(self._plain(walk(o)) for o in operands)))}
        return self._terminal(expr, component)

    def _terminal(self, expr: Expr, component: Component) -> _Terms:
        directions: list[int] = []
        while isinstance(expr, classes.ReferenceGrad | classes.ReferenceValue):
            if isinstance(expr, classes.ReferenceGrad):
                component, directions = component[:-1], [*directions, component[-1]]
            (expr,) = expr.ufl_operands
        derivative = directions.count(0), directions.count(1)
        if isinstance(expr, classes.Argument):
            return {((expr.number(), derivative),): self._one}
        if isinstance(expr, _TERMINALS):
            return {
                (): self._slot(Input(self.terminals.setdefault(expr, expr), component, derivative))
            }
        raise InputError(
            f"the form holds a {type(expr).__name__}, and only functions, constants, the position "
            "and pointwise operations can be evaluated here. DOLFINx compiles any form on "
            "`result.charts`"
        )

    def _sum(self, a: _Terms, b: _Terms) -> _Terms:
        shared = {f: self._slot((np.add, *sorted((a[f], b[f])))) for f in a if f in b}
        return a | b | shared

    def _product(self, a: _Terms, b: _Terms) -> _Terms:
        def times(i: int, j: int) -> int:
            low, high = sorted((i, j))
            return high if low == self._one else self._slot((np.multiply, low, high))

        terms = ({tuple(sorted(f + g)): times(i, j)} for f, i in a.items() for g, j in b.items())
        return reduce(self._sum, terms, {})

    def _plain(self, terms: _Terms) -> int:
        """The slot of an operand that must not hold a test or a trial function."""
        if any(terms):
            raise InputError(
                "the form is not linear in its trial and test functions. For a nonlinear problem, "
                "linearise it about a function, and solve in a loop"
            )
        return terms.get((), self._zero)


def _lowered(expression: Expr) -> Expr:
    """In index notation, and with derivatives of terminals alone, in reference coordinates."""
    expression = apply_derivatives(remove_complex_nodes(apply_algebra_lowering(expression)))
    expression = apply_geometry_lowering(apply_function_pullbacks(expression))
    for _ in range(2):  # pulling derivatives back brings new geometry, and that new derivatives
        expression = apply_geometry_lowering(apply_derivatives(expression))
    return remove_complex_nodes(apply_derivatives(expression))
