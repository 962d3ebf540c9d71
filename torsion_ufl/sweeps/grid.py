"""From a study's grids to its points: each a section with options, or the reason why not."""

import functools
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError
from ..geometry.maps.mapped import Mapped
from ..geometry.section import Section
from ..mesh.first import first_layout
from ..mesh.layout import check_size
from ..mesh.spacing import Fineness
from ..solving.options import checked
from ..support.arrays import pair
from .axes import (
    MAX_CASES,
    OPTIONS,
    Grid,
    Value,
    checked_axes,
    flattened,
    formulation_name,
    listed,
    placed,
)
from .parameters import Parameters
from .quantities import Quantity
from .sections import Source
from .settings import Settings
from .stored import Label


class Point(NamedTuple):
    """One combination of a grid's values."""

    labels: dict[str, Label]  # for each axis of the study
    values: dict[str, Label]  # of this grid's axes
    defaults: dict[str, Label]  # of the section and the solver
    further: tuple[str, ...]  # the axes that only quantities take
    section: Section | None
    options: dict[str, Any]
    refusal: str | None


def grids_of(
    settings: Settings, quantities: Mapping[str, Quantity], base: Path | None
) -> dict[str, Grid]:
    """Check a study's grids, and give them its section and dimensions where they have none.

    Args:
        settings: The study's keys.
        quantities: Their further arguments are axes too.
        base: The folder that relative paths start from, if not the current one.

    Returns:
        Each grid by its place in the study.
    """
    tables = settings.grid if isinstance(settings.grid, list) else [settings.grid]
    dimensions = flattened(settings.dimensions)
    reading = settings.model_dump(include={"layer", "weld", "smooth"})
    functions = [quantity.parameters for quantity in quantities.values()]
    sources: dict[Any, Source] = {}
    grids, total = {}, 0
    for number, given in enumerate(tables, 1):
        place = f"grid[{number}]" if isinstance(settings.grid, list) else "grid"
        table = {"section" if k.casefold() == "section" else k: v for k, v in given.items()}
        where = f"{place}.section" if "section" in table else "section"
        if (section := table.pop("section", settings.section)) is None:
            raise InputError("the key 'section' is missing")
        sections = listed("section", section, where)
        table = {k: _taken(v) for k, v in flattened(table).items()}

        # Counting comes first, so that a grid that is too large is refused at once.
        lengths = [len(listed(k, v, f"{place}.{k}")) for k, v in table.items()]
        lengths += [
            len(listed(k, v, f"dimensions.{k}")) for k, v in dimensions.items() if k not in table
        ]
        total += len(sections) * math.prod(lengths)
        if total > MAX_CASES:
            raise InputError(
                f"{place}: the study has {total:,} cases or more, and the limit is {MAX_CASES:,}"
            )

        axis = [Value(_source(s, sources, base, reading), s.place) for s in sections]
        own = [source for source, _ in axis]
        grid = {"section": axis}
        grid |= checked_axes(dimensions, "dimensions", own, functions, options=False)
        grid |= checked_axes(table, place, own, functions, options=True)
        _refuse_missing_axes(place, grid, quantities)
        grids[place] = grid
    return grids


def points_of(grids: Mapping[str, Grid], converge: Sequence[str]) -> list[Point]:
    """Combine the values of each grid.

    Args:
        grids: By their places.
        converge: The constants for which a tolerance is to hold as well.

    Returns:
        All points, each once, with the finest axis running fastest.
    """
    _refuse_namesakes(grids)
    given = dict.fromkeys(key for grid in grids.values() for key in grid)
    axes = [key for key in given if key not in OPTIONS]
    axes += [key for key in OPTIONS if key in given or key in ("formulation", "degree")]
    points: dict[tuple[Label, ...], Point] = {}
    for place, grid in grids.items():
        keys = [key for key in axes if key in grid]
        choices = list(itertools.product(*(grid[key] for key in keys)))
        found = [
            _point(axes, {k: v.value for k, v in zip(keys, choice, strict=True)}, converge)
            for choice in choices
        ]
        _refuse_useless_values(place, choices, found)
        for point in found:
            points.setdefault(tuple(point.labels.values()), point)
    if converge and not any(point.options.get("tol") for point in points.values()):
        raise InputError("converge needs cases with a tol, but all meshes of this study are fixed")
    return list(points.values())


def arguments_at(point: Point, parameters: Parameters) -> dict[str, Label]:
    """Pick what a function is called with.

    Args:
        point: Of the grid.
        parameters: The function's. With `**axes` it gets all that only quantities take.

    Returns:
        The values of the axes that it names. Defaults of the section and of the solver stand in
        for those that it needs and the grid lacks.
    """
    names = (*parameters.names, *point.further * parameters.takes_any)
    defaults = {k: v for k, v in point.defaults.items() if k in parameters.required}
    return defaults | {name: point.values[name] for name in names if name in point.values}


def solve_options(section: Section, converge: Sequence[str] = (), **given: Any) -> dict[str, Any]:
    """Check the arguments of `solve`, and spell them in one way, so equal cases get equal keys.

    Args:
        section: What is to be solved.
        converge: Left out if empty, or if the mesh is fixed.
        **given: Those of `OPTIONS` that the grid has.

    Returns:
        All the arguments.
    """
    options = checked(section, **given)
    plain = {key: getattr(options, key) for key in OPTIONS}
    if not isinstance(options.pole, str):
        plain["pole"] = pair(options.pole + 0.0)
    if options.tol is None:
        plain["degree"] = options.degree or 2
    elif converge and (names := checked(section, converge=converge, **given).converge):
        plain["converge"] = sorted(set(names))
    return plain


def _refuse_missing_axes(place: str, grid: Grid, quantities: Mapping[str, Quantity]) -> None:
    for source, where in grid["section"]:
        if missing := [name for name in source.parameters.required if name not in grid]:
            raise InputError(f"{where}: {source.label} needs a value for {', '.join(missing)}")
        known = {*grid, *OPTIONS, *source.parameters.defaults}
        for quantity, wanted in quantities.items():
            if missing := [name for name in wanted.parameters.required if name not in known]:
                raise InputError(
                    f"{place}: the quantity {quantity} needs a value for {', '.join(missing)}"
                )


def _refuse_namesakes(grids: Mapping[str, Grid]) -> None:
    """Rows are told apart by their labels, so one of two such charts would be dropped."""
    named: dict[str, Any] = {}
    for value, where in (v for grid in grids.values() for v in grid.get("formulation", ())):
        if named.setdefault(name := formulation_name(value), value) != value:
            raise InputError(f"{where}: two charts are called {name!r}: give each its own `name`")


def _point(axes: list[str], values: dict[str, Any], converge: Sequence[str]) -> Point:
    source: Source = values["section"]
    options = {key: values[key] for key in OPTIONS if key in values}
    others = [key for key in values if key not in (*OPTIONS, "section")]
    section, refusal = None, None
    try:
        section = source.section({key: values[key] for key in others if source.takes(key)})
        options = solve_options(section, converge, **options)
        if options["divisions"]:
            m, n = options["divisions"]
            check_size((m * (options["degree"] or 1) + 1) * (n * (options["degree"] or 1) + 1))
            _check_divisions(
                section,
                min(m, 3) if isinstance(getattr(section, "shape", section), Mapped) else 1,
                n,
            )
    except InputError as error:
        refusal = str(error)
    values["section"] = source.label
    if "divisions" in values:
        values["divisions"] = "{}x{}".format(*values["divisions"])
    if "formulation" in values:
        values["formulation"] = formulation_name(values["formulation"])
    defaults = {**source.parameters.defaults, **options}
    labels = {axis: values.get(axis, defaults.get(axis)) for axis in axes}
    further = tuple(key for key in others if not source.takes(key))
    return Point(labels, values, defaults, further, section, options, refusal)


@functools.lru_cache(1024)
def _check_divisions(section: Section, m: int, n: int) -> None:
    """The mesher knows which sections can be divided, and how. A few rows of cells are quick."""
    rows = min(m, 3) if isinstance(getattr(section, "shape", section), Mapped) else 1
    first_layout(section, "cartesian", (rows, n), None, Fineness(1, 1e-2, math.inf))


def _refuse_useless_values(
    place: str, choices: list[tuple[Value, ...]], points: list[Point]
) -> None:
    """A value that suits no case is a slip. A combination that cannot be is only a failed case."""
    pairs = list(zip(choices, points, strict=True))
    useful = {value.place for choice, point in pairs if not point.refusal for value in choice}
    if not useful:
        raise InputError(f"{place}: {points[0].refusal}")
    for choice, point in pairs:
        for value in choice:
            if value.place not in useful:
                raise InputError(f"{value.place}: {point.refusal}")


def _source(
    given: Value, known: dict[Any, Source], base: Path | None, reading: dict[str, Any]
) -> Source:
    key = given.value if isinstance(given.value, str) else id(given.value)
    if key not in known:
        with placed(given.place):
            if isinstance(given.value, int | float | list | dict):
                raise InputError(f"must be a name or a path in quotes, not {given.value!r:.60}")
            source = Source(given.value, base, reading)
        if not isinstance(key, str) and any(s.label == source.label for s in known.values()):
            source.label += f" ({len(known) + 1})"
        known[key] = source
    return known[key]


def _taken(values: Any) -> Any:
    """A generator's values as a list, since they are gone through twice."""
    return list(itertools.islice(values, MAX_CASES + 1)) if isinstance(values, Iterator) else values
