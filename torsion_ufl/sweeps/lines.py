"""The rows of a study's table as plain data, to and from the `DataFrame` that a user may edit."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from .axes import REFINEMENTS
from .stored import Label, Plan

if TYPE_CHECKING:
    from pandas import DataFrame


class Line(dict[str, Any]):
    """A row of the table, by column. It has None where there is no value."""

    degree_was_free = False  # then the solver chose it, and it does not tell the rows apart

    def label(self, axis: str) -> Any:
        """Tell where in the grid the row lies.

        Args:
            axis: Any axis.

        Returns:
            The value that the grid has for it, if any.
        """
        return None if axis == "degree" and self.degree_was_free else self.get(axis)


def shown(label: Label) -> Any:
    """Fit a value of an axis into one cell.

    Args:
        label: The value.

    Returns:
        A point as text, and anything else as it is.
    """
    return "({:.12g}, {:.12g})".format(*label) if isinstance(label, tuple) else label


def varying(plan: Plan, lines: list[Line]) -> list[str]:
    """Find what tells the rows apart.

    Args:
        plan: The study's.
        lines: Its rows.

    Returns:
        The axes with more than one value.
    """
    return [axis for axis in plan.axes if len({line.label(axis) for line in lines}) > 1]


def families(plan: Plan, lines: list[Line], along: Collection[str]) -> list[list[Line]]:
    """Group the rows that differ only in some axes.

    Args:
        plan: The study's.
        lines: Its rows.
        along: Those axes.

    Returns:
        The groups. Structured, unstructured and adapted meshes are never in one.
    """
    groups = defaultdict(list)
    for line in lines:
        key = [line.label(axis) for axis in plan.axes if axis not in along]
        groups[*key, *(line.label(axis) is None for axis in REFINEMENTS)].append(line)
    return list(groups.values())


def without_repeats(plan: Plan, lines: list[Line], quantities: Iterable[str]) -> list[Line]:
    """Leave out the axes that only other quantities take, and the rows that then repeat.

    Args:
        plan: The study's.
        lines: Its rows.
        quantities: Those that are to be shown. A column that is none depends on all axes.

    Returns:
        Rows in which those axes are None.
    """
    unused = set(plan.axes).intersection(*(plan.unused_axes.get(name, ()) for name in quantities))
    if not unused:
        return lines
    kept = []
    for first, *_ in families(plan, lines, unused):
        kept.append(Line(first | dict.fromkeys(unused)))
        kept[-1].degree_was_free = first.degree_was_free
    return kept


def lines_of(table: "DataFrame", original: list[Line]) -> list[Line]:
    """Read a table back, with the columns that the user has added and the rows that are left.

    Args:
        table: `Results.table` as it is now.
        original: The rows that it was made from.

    Returns:
        Rows with all of the original's columns, and then the new ones.
    """
    if table.empty:
        raise InputError("results.table has no rows left")
    table = table.reset_index(drop=not any(table.index.names)).rename(columns=str)
    counts = {name for line in original for name, value in line.items() if type(value) is int}
    chosen = {_mesh(line) for line in original if line.degree_was_free}
    chosen -= {_mesh(line) for line in original if not line.degree_was_free}
    lines = []
    for cells in table.astype(object).where(table.notna(), None).to_dict("records"):
        lines.append(line := Line(dict.fromkeys(original[0]) | cells))
        for name in counts:  # pandas makes floats of a column that has gaps
            if isinstance(line[name], float) and line[name].is_integer():
                line[name] = int(line[name])
        line.degree_was_free = _mesh(line) in chosen
    return lines


def _mesh(line: Line) -> tuple[Any, ...]:
    return line["degree"], line["dofs"], line.get("tol")
