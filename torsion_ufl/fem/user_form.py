"""A user's function of a chart: called in the user's coordinates, and with its slips named."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import ufl

from ..charts import Chart, Expr
from ..errors import InputError
from ..support.arrays import Floats
from .kernels import Kernel

_PARAMETERS = ("chart", "chart, w", "chart, u, w")  # by the rank of the form
_POSITIONS = ("x", "x_nodal", "pole", "own_pole", "spine_point", "position")  # a chart's points


@dataclass(frozen=True, eq=False)
class UserForm:
    """A form or a field that `solve_form`, `integrate` or `evaluate` was given."""

    name: str  # as messages call it
    function: Callable[..., Any]
    origin: Floats  # where the mesh's (0, 0) lies for the user
    rank: int = 0  # the number of its test and trial functions

    def __post_init__(self) -> None:
        function, parameters = self.function, _PARAMETERS[self.rank]
        wanted = f"{self.name} must be a function of ({parameters}), as in `lambda {parameters}: …`"
        if isinstance(function, ufl.Form | ufl.classes.Expr) or not callable(function):
            raise InputError(f"{wanted}, and not of the type {type(function).__name__}")
        signature = inspect.signature(function)
        try:
            bound = signature.bind(*parameters.split(", ")).arguments
        except TypeError:
            bound = None
        if bound is None or bound.get("chart", "chart") != "chart":
            raise InputError(f"{wanted}, not of ({', '.join(signature.parameters)})")

    def __call__(self, chart: Chart, *arguments: Expr) -> Any:
        seen = _Shifted(chart, self.origin) if self.origin.any() else chart
        built = self.function(seen, *arguments)
        if len({isinstance(item, ufl.Form) for item in self._items(built)}) > 1:
            raise InputError(f"{self.name} returns a list in which only some items have a `dA`")
        return built

    def check_terms(self, kernel: Kernel) -> None:
        """Refuse a form whose terms do not suit its side of the equation, or these elements."""
        name, terms = self.name, kernel.program.factors
        if not kernel.is_form:
            raise InputError(f"{name} has no `dA`: a form is an expression times `chart.dA`")
        if self.rank and kernel.shape:
            raise InputError(f"{name} must return one form, not a list: add its terms up")
        for held in sorted(tuple(number for number, _ in term) for term in terms):
            if held != (0, 1)[: self.rank]:
                raise InputError(f"a term of {name} {self._fault(held)}")
        orders = {tuple(sum(derivative) for _, derivative in term) for term in terms}
        if any(order > 1 for term in orders for order in term):
            raise InputError(
                f"{name} holds a second derivative of its trial or test function, whose slope "
                "jumps between cells: integrate by parts"
            )
        if (0, 1) in orders and (1, 1) not in orders:
            raise InputError(
                f"{name} is of first order, and is ill-posed with a condition on the whole "
                "boundary: it needs a term in the gradients of both u and w"
            )

    def _fault(self, held: tuple[int, ...]) -> str:
        """What is wrong with a term that holds the test (0) and trial (1) functions `held`."""
        if not self.rank:
            return "holds a trial or a test function, and so has no value"
        if 0 not in held:
            return "lacks the test function w"
        if held == (0,):
            return "lacks the trial function u: move it to L, with the opposite sign"
        if held == (0, 1):
            return "holds a trial function: move it to a, with the opposite sign"
        return (
            "is not linear in its trial and test functions. For a nonlinear problem, linearise it "
            "about a function, and solve in a loop"
        )

    def _items(self, built: Any) -> list[Any]:
        """The forms or expressions in nested lists."""
        if isinstance(built, list | tuple) and built:
            return [item for row in built for item in self._items(row)]
        if not isinstance(built, ufl.Form | ufl.classes.Expr | Real):
            raise InputError(
                f"{self.name} must return a UFL expression, or one times `chart.dA`, and it "
                f"returns {built!r:.40}"
            )
        return [built]


class _Shifted:
    """A chart whose points are in the user's coordinates.

    All else, `r` among it, is still computed in the mesh's, where it keeps its digits.
    """

    def __init__(self, chart: Chart, origin: Floats) -> None:
        self._chart, self._origin = chart, ufl.as_vector(origin.tolist())

    def __getattribute__(self, name: str) -> Any:
        # This passes `__class__` on as well, so that `isinstance` still tells the kinds apart.
        own = object.__getattribute__(self, "__dict__")
        value = getattr(own["_chart"], name)
        return value + own["_origin"] if name in _POSITIONS else value
