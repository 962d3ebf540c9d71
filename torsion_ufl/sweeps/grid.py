"""From a study's grids to its points: each a section with options, or the reason why not."""

import functools
import itertools
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError
from ..geometry.section import Section
from ..mesh.layout import check_size
from ..mesh.structured import divided
from ..solving.options import checked
from ..support.arrays import pair
from .axes import MAX_CASES, OPTIONS, Grid, Value, at, checked_axes, listed
from .sections import Source
from .settings import Settings
from .stored import Label


class Point(NamedTuple):
    labels: dict[str, Label]
    section: Section | None
    options: dict[str, Any]
    refusal: str | None = None


def grids_of(settings: Settings, base: Path | None) -> dict[str, Grid]:
    """Each grid by its place, with the study's section and dimensions where it has none."""
    tables = settings.grid if isinstance(settings.grid, list) else [settings.grid]
    sources: dict[Any, Source] = {}
    grids, total = {}, 0
    for number, given in enumerate(tables, 1):
        place = f"grid[{number}]" if isinstance(settings.grid, list) else "grid"
        table = {"section" if k.casefold() == "section" else k: v for k, v in given.items()}
        where = f"{place}.section" if "section" in table else "section"
        if (section := table.pop("section", settings.section)) is None:
            raise InputError("the key 'section' is missing")
        sections = listed("section", section, where)
        table = {k: v if not isinstance(v, Iterator) else _taken(v) for k, v in table.items()}

        # Counting comes first, so that a grid that is too large is refused at once.
        lengths = [len(listed(k, v, f"{place}.{k}")) for k, v in table.items()]
        lengths += [
            len(listed(k, v, f"dimensions.{k}"))
            for k, v in settings.dimensions.items()
            if k not in table
        ]
        total += len(sections) * math.prod(lengths)
        if total > MAX_CASES:
            raise InputError(
                f"{place}: the study has {total:,} cases or more, and the limit is {MAX_CASES:,}"
            )

        axis = [Value(_source(s, sources, base, settings.layer), s.place) for s in sections]
        own = [source for source, _ in axis]
        grid = {"section": axis} | checked_axes(
            settings.dimensions, "dimensions", own, options=False
        )
        grid |= checked_axes(table, place, own, options=True)
        for source, where in axis:
            if missing := [name for name in source.required if name not in grid]:
                raise InputError(f"{where}: {source.label} needs a value for {', '.join(missing)}")
        grids[place] = grid
    return grids


def axes_of(grids: Mapping[str, Grid]) -> list[str]:
    given = dict.fromkeys(key for grid in grids.values() for key in grid)
    options = [key for key in OPTIONS if key in given or key in ("formulation", "degree")]
    return [*(key for key in given if key not in OPTIONS), *options]


def points_of(grids: Mapping[str, Grid]) -> list[Point]:
    """All points, each once, with the finest axis running fastest."""
    axes = axes_of(grids)
    points: dict[tuple[Label, ...], Point] = {}
    for place, grid in grids.items():
        keys = [key for key in axes if key in grid]
        choices = list(itertools.product(*(grid[key] for key in keys)))
        found = [_point(axes, {k: v.value for k, v in zip(keys, c, strict=True)}) for c in choices]
        _refuse_useless_values(place, choices, found)
        for point in found:
            points.setdefault(tuple(point.labels.values()), point)
    return list(points.values())


def solve_options(section: Section, **given: Any) -> dict[str, Any]:
    """Checked, and spelled in one way, so that equal cases get equal keys."""
    options = checked(section, **given)
    plain = {key: getattr(options, key) for key in OPTIONS}
    if not isinstance(options.pole, str):
        plain["pole"] = pair(options.pole + 0.0)
    if options.tol is None:
        plain["degree"] = options.degree or 2
    return plain


def _point(axes: list[str], values: dict[str, Any]) -> Point:
    source: Source = values.pop("section")
    options = {key: values.pop(key) for key in OPTIONS if key in values}
    section, refusal = None, None
    try:
        section = source.section(values)
        options = solve_options(section, **options)
        if options["divisions"]:
            m, n = options["divisions"]
            check_size((m * (options["degree"] or 1) + 1) * (n * (options["degree"] or 1) + 1))
            _check_cells_along(section, n)
    except InputError as error:
        refusal = str(error)
    labels = {**source.defaults, **values, **options, "section": source.label}
    if labels.get("divisions"):
        labels["divisions"] = "{}x{}".format(*labels["divisions"])
    return Point({axis: labels.get(axis) for axis in axes}, section, options, refusal)


@functools.lru_cache(1024)
def _check_cells_along(section: Section, n: int) -> None:
    """The mesher knows which sections can be divided, and how. One row of cells is quick."""
    divided(section, 1, n)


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


def _source(given: Value, known: dict[Any, Source], base: Path | None, layer: str | None) -> Source:
    key = given.value if isinstance(given.value, str) else id(given.value)
    if key not in known:
        with at(given.place):
            if isinstance(given.value, int | float | list | dict):
                raise InputError(f"must be a name or a path in quotes, not {given.value!r:.60}")
            source = Source(given.value, base, layer)
        if not isinstance(key, str) and any(s.label == source.label for s in known.values()):
            source.label += f" ({len(known) + 1})"
        known[key] = source
    return known[key]


def _taken(values: Iterator[Any]) -> list[Any]:
    return list(itertools.islice(values, MAX_CASES + 1))
