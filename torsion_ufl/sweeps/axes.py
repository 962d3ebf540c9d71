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
from .moduli import material_in
from .parameters import Parameters
from .sections import MENDING, Source

MAX_CASES = 100_000


class Value(NamedTuple):
    """One value of an axis, and where the study gives it, as in "grid.degree[2]"."""

    value: Any
    place: str


type Grid = dict[str, list[Value]]


def tolerance(value: Any) -> float:
    """Check a relative gap.

    Args:
        value: The user's.

    Returns:
        It as a float between 0 and 1.
    """
    if not positive("tol", value) < 1:
        raise InputError(f"tol is a relative gap, and must be less than 1, not {value:g}")
    return float(value)


def formulation_name(formulation: Any) -> str:
    """Name a formulation in a table.

    Args:
        formulation: A name, or a chart class.

    Returns:
        A class's `name`, or the class's own if that is inherited or one of ours.
    """
    if not isinstance(formulation, type):
        return str(formulation)
    name = vars(formulation).get("name")
    return name if isinstance(name, str) and name not in FORMULATIONS else formulation.__name__


def _formulation(value: Any) -> Any:
    if isinstance(value, type) and hasattr(value, "covers"):
        return value
    return one_of("formulation", _folded(value), FORMULATIONS)


def _pole(value: Any) -> Any:
    if isinstance(value, str):
        return one_of("pole, if not a point [y, z],", _folded(value), ("own", "centroid"))
    return pair(as_point("the pole", value))


# The options of `solve` that a grid may vary, in the order of the table's columns.
OPTIONS: Mapping[str, Callable[[Any], Any]] = {
    "formulation": _formulation,
    "cell": lambda value: one_of("cell", _folded(value), CELLS),
    "pole": _pole,
    "max_dofs": lambda value: whole("max_dofs", value, 1, MAX_DOFS),
    "degree": lambda value: whole("degree", value, 1, MAX_DEGREE),
    "divisions": _divisions,
    "mesh_size": lambda value: positive("the mesh size", value),
    "tol": tolerance,
}
REFINEMENTS = ("divisions", "mesh_size", "tol")
_OF_THE_STUDY = ("format", "name", "quantities", "reference", "layer", "converge")


@contextmanager
def placed(place: str) -> Iterator[None]:
    """Say where an InputError arose.

    Args:
        place: What goes before its message.

    Returns:
        A context for the code that may raise it.
    """
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def listed(key: str, given: Any, place: str) -> list[Value]:
    """Take one value or several alike. Two numbers are one pole, or one division.

    Args:
        key: The axis.
        given: What the study has for it.
        place: Where it has that.

    Returns:
        The values, each with its place.
    """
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


def flattened(table: Mapping[str, Any]) -> dict[str, Any]:
    """Undo TOML's reading of `steel.E = [1, 2]` as a table in a table.

    Args:
        table: A grid, or the study's dimensions.

    Returns:
        It with keys such as "steel.E", also where "materials." stood before them.
    """
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, Mapping) and value and _folded(key) not in (*OPTIONS, *_OF_THE_STUDY):
            flat |= {f"{key}.{inner}": item for inner, item in flattened(value).items()}
        else:
            flat[key] = value
    return {k.removeprefix("materials.") if k.count(".") > 1 else k: v for k, v in flat.items()}


def checked_axes(
    table: Mapping[str, Any],
    place: str,
    sources: Collection[Source],
    functions: Collection[Parameters],
    *,
    options: bool,
) -> Grid:
    """Check the keys and the values of a table.

    Args:
        table: A grid, or the study's dimensions.
        place: Its name in messages.
        sources: Its sections, all of which must take a dimension.
        functions: The parameters of the study's quantities, which are axes too.
        options: Whether options of the solver may stand here.

    Returns:
        The values of each axis.
    """
    grid: Grid = {}
    for given, values in table.items():
        with placed(place):
            key = _key(given, sources, functions, list(OPTIONS) * options)
            if key in grid:
                raise InputError(f"the key {key!r} is given twice")
        grid[key] = []
        for value, where in listed(key, values, f"{place}.{given}"):
            with placed(where):
                checked = OPTIONS[key](value) if key in OPTIONS else _argument(key, value, sources)
            grid[key].append(Value(checked, where))
    return grid


def _key(
    given: str, sources: Collection[Source], functions: Collection[Parameters], options: list[str]
) -> str:
    dimensions = [name for source in sources for name in source.parameters.names]
    arguments = [name for function in functions for name in function.names]
    names = list(dict.fromkeys([*options, *dimensions, *arguments]))
    by_folded = {name.casefold(): name for name in (*MENDING, *names)}
    key = given if given in names else by_folded.get(_folded(given))
    if key in options:
        return key
    if given in OPTIONS:
        raise InputError(f"{given} is an option of the solver, and belongs under [grid]")
    if key is None and given in _OF_THE_STUDY:
        raise InputError(
            f"the key {given!r} must stand above the first [table] of the file, "
            "or in Python be an argument of Study"
        )
    if key in arguments or (given.isidentifier() and any(f.takes_any for f in functions)):
        return key or given
    for source in sources:
        if not source.takes(key or given):
            if key:
                raise InputError(f"{source.label} has no dimension {key!r}")
            hint = suggestion(given, names) or (
                f" The keys are {', '.join(names)}." if names else " Only shapes have dimensions."
            )
            raise InputError(f"unknown key {given[:60]!r}.{hint}")
    return key or given


def _argument(key: str, value: Any, sources: Collection[Source]) -> Any:
    """A function of one's own may take counts, words and points as well."""
    if not material_in(key) and all(source.is_function for source in sources if source.takes(key)):
        if isinstance(value, str):
            return value
        if isinstance(value, numbers.Integral):
            return int(value)
        if isinstance(value, Iterable):
            return pair(as_point(f"{key}, if not a number or text,", list(value)))
        if not isinstance(value, numbers.Real):
            raise InputError(
                f"{key} must be a number, text or a point, not {value!r:.60}. To vary other "
                "things, list names for them, and let the function look them up"
            )
    return finite(key, value)


def _folded(value: Any) -> Any:
    return value.strip().casefold() if isinstance(value, str) else value
