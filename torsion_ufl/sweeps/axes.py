"""The axes of a grid, with each value checked on its own and knowing its place in the study."""

import itertools
import numbers
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..errors import InputError, finite, one_of, positive, suggestion, whole
from ..mesh.layout import MAX_DOFS
from ..solving.options import CELLS, FORMULATIONS, MAX_DEGREE, _divisions
from ..support.arrays import as_point, pair
from .sections import Source

MAX_CASES = 100_000


class Value(NamedTuple):
    value: Any
    place: str


type Grid = dict[str, list[Value]]


def tolerance(value: Any) -> float:
    if not positive("tol", value) < 1:
        raise InputError(f"tol is a relative gap, and must be less than 1, not {value:g}")
    return float(value)


def _pole(value: Any) -> Any:
    if isinstance(value, str):
        return one_of("pole, if not a point [y, z],", _folded(value), ("own", "centroid"))
    return pair(as_point("the pole", value))


# The options of `solve` that a grid may vary, in the order of the table's columns.
OPTIONS: Mapping[str, Callable[[Any], Any]] = {
    "formulation": lambda value: one_of("formulation", _folded(value), FORMULATIONS),
    "cell": lambda value: one_of("cell", _folded(value), CELLS),
    "pole": _pole,
    "max_dofs": lambda value: whole("max_dofs", value, 1, MAX_DOFS),
    "degree": lambda value: whole("degree", value, 1, MAX_DEGREE),
    "divisions": _divisions,
    "mesh_size": lambda value: positive("the mesh size", value),
    "tol": tolerance,
}
REFINEMENTS = ("divisions", "mesh_size", "tol")


@contextmanager
def at(place: str) -> Iterator[None]:
    """Puts `place` before the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def listed(key: str, given: Any, place: str) -> list[Value]:
    """One value or several, as a list. Two numbers are one pole, or one division."""
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        return [Value(given, place)]
    if getattr(given, "ndim", None) == 0:
        return [Value(given.item(), place)]  # type: ignore[attr-defined]
    items = list(itertools.islice(given, MAX_CASES + 1))
    if not items:
        raise InputError(f"{place}: the list is empty")
    if key in ("pole", "divisions") and all(isinstance(item, numbers.Real) for item in items):
        return [Value(items, place)]
    return [Value(item, f"{place}[{number}]") for number, item in enumerate(items, 1)]


def checked_axes(
    table: Mapping[str, Any], place: str, sources: Collection[Source], *, options: bool
) -> Grid:
    """The keys of `table` as dimensions that all `sources` take or, if allowed, as `options`."""
    grid: Grid = {}
    for given, values in table.items():
        with at(place):
            key = _key(given, sources, list(OPTIONS) * options)
            if key in grid:
                raise InputError(f"the key {key!r} is given twice")
        grid[key] = []
        for value, where in listed(key, values, f"{place}.{given}"):
            with at(where):
                checked = OPTIONS[key](value) if key in OPTIONS else _dimension(key, value, sources)
            grid[key].append(Value(checked, where))
    return grid


def _key(given: Any, sources: Collection[Source], options: list[str]) -> str:
    names = [*options, *dict.fromkeys(name for source in sources for name in source.dimensions)]
    key = given if given in names else {n.casefold(): n for n in names}.get(_folded(str(given)))
    if key in options:
        return key
    if given in OPTIONS:
        raise InputError(f"{given} is an option of the solver, and belongs under [grid]")
    if key is None and given in ("format", "name", "quantities", "reference", "layer"):
        raise InputError(f"the key {given!r} must stand above the first [table] of the file")
    for source in sources:
        if not source.takes(key or given):
            if key:
                raise InputError(f"{source.label} has no dimension {key!r}")
            hint = suggestion(str(given), names) or (
                f" The keys are {', '.join(names)}." if names else " Only shapes have dimensions."
            )
            raise InputError(f"unknown key {str(given)[:60]!r}.{hint}")
    return key or given


def _dimension(key: str, value: Any, sources: Collection[Source]) -> float | int | str:
    """A function of one's own may take counts and words as well."""
    if all(source.is_function for source in sources):
        if isinstance(value, str):
            return value
        if isinstance(value, numbers.Integral):
            return int(value)
    return finite(key, value)


def _folded(value: Any) -> Any:
    return value.strip().casefold() if isinstance(value, str) else value
