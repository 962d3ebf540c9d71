"""Which columns of a table are the coordinates."""

import re
from itertools import groupby

import numpy as np

from ...errors import InputError
from ...support.arrays import Floats, as_points
from .rows import Remarks, Table

_AXIS = re.compile(
    r"(?:(?:coord\w*|pos\w*|points?)[\W_]+)?([xyz])(?:/c|[\W_]*(?:[ck]oord\w*|pos\w*))?"
    r"(?:[\W_]+(?:in +)?(\w+)\W*)?"
)
_ANGLE = re.compile(r"theta|phi|angle|deg\b|[θφ°]")
_UNITS = ("mm", "cm", "m", "in", "ft")


def coordinates(table: Table, remarks: Remarks) -> tuple[Floats, set[int], str | None]:
    """Pick the two coordinates by their names, or else as the only two columns that can be.

    Args:
        table: The rows of a point list.
        remarks: Gets what was left out, and any doubt.

    Returns:
        The points (y, z), the rows at which a new loop may start, and the unit.
    """
    names = [name.casefold() for name in table.header]
    numbers = {k: column for k, column in enumerate(table.columns) if not isinstance(column, list)}
    axes = {k: found for k in numbers if names and (found := _AXIS.fullmatch(names[k]))}
    if len(axes) >= 2 and len({found[1] for found in axes.values()}) == len(axes):
        chosen = sorted(axes, key=lambda k: axes[k][1])
        spare = [_is_constant]
    else:
        if polar := [name for name in names if _ANGLE.search(name)]:
            raise InputError(f"the column {polar[0]!r} holds angles: give Cartesian coordinates")
        chosen, axes = list(numbers), {}
        spare = [_is_constant, _counts]
    for is_spare in spare:
        for k in [k for k in reversed(chosen) if is_spare(numbers[k])][: len(chosen) - 2]:
            chosen.remove(k)
    if len(chosen) > 2:
        raise InputError(
            f"line {table.lines[0]} has {len(numbers)} numbers, and more than two of the columns "
            "could be coordinates: keep those two, or name only them y and z in a header. "
            "With decimal commas, separate the columns by semicolons"
        )
    for k in chosen:
        if k not in axes and len(table.lines) > 3 and _counts(numbers[k]):
            remarks.warnings.append(
                f"Column {k + 1} was taken for a coordinate, but may only number the rows. "
                "If it is one, name the columns y and z in a header."
            )

    breaks = set(table.breaks)
    for k, column in enumerate(table.columns):
        if k in chosen:
            continue
        runs = [len(list(run)) for _, run in groupby(column)]
        if len(runs) > 1 and min(runs) >= 3 and len(set(column)) == len(runs):  # it names loops
            breaks |= set(np.cumsum(runs[:-1]).tolist())
        elif k in numbers and not _counts(numbers[k]):
            name = repr(table.header[k]) if names else k + 1
            if _is_constant(numbers[k]) and (k in axes or not names or not numbers[k].any()):
                remarks.notes.append(f"Column {name} is constant, and was left out.")
            else:
                remarks.warnings.append(
                    f"Column {name} was left out: the points are joined by straight lines. "
                    "For radii and arcs, use a section file."
                )
    points = as_points("a point list", np.column_stack([numbers[k] for k in chosen]))
    stated = [table.unit, *(axes[k][2] for k in chosen if k in axes)]
    units = {unit for unit in _UNITS if unit in stated}
    if len(units) > 1:
        raise InputError(f"the columns are in different units: {', '.join(sorted(units))}")
    return points, breaks, units.pop() if units else None


def _is_constant(column: Floats) -> bool:
    return bool(np.ptp(column) <= 1e-12 * max(1, np.abs(column).max()))


def _counts(column: Floats) -> bool:
    """Whether it numbers the points. The last may have the first one's number again."""
    steps = np.diff(column[:-1] if column[-1] == column[0] else column)
    return bool(len(steps) and (steps == 1).all() and column[0].is_integer())
