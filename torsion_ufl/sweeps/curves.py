"""Which figures a study gets, and which curves each of them has."""

from typing import Any, NamedTuple

from .analysis import is_resolved
from .axes import OPTIONS, REFINEMENTS
from .columns import SIZES, split
from .lines import Line, families, varying, without_repeats
from .stored import Plan


class Curve(NamedTuple):
    """Rows that a figure joins."""

    labels: dict[str, Any]  # what tells it from the others
    lines: list[Line]


def curves(plan: Plan, lines: list[Line], x: str, y: str) -> list[Curve]:
    """Join the cases that differ only in what `x` measures.

    Beside curves of h- or p-convergence, lone points are left out: they belong to the other kind.

    Args:
        plan: The study's.
        lines: Its rows.
        x: Any column, also one that the user has added.
        y: Likewise.

    Returns:
        The curves, each in the order of `x`.
    """
    quantity, part = split(plan, y)
    if x in SIZES or (x in plan.axes and x not in plan.unused_axes.get(quantity, ())):
        lines = without_repeats(plan, lines, [quantity])
    lines = [line for line in lines if line[x] is not None and line[y] is not None]
    lines = [line for line in lines if part != "error" or is_resolved(line, quantity)]

    along = _axes_along(plan, lines, x)
    groups = families(plan, lines, along)
    if along in (REFINEMENTS, ("degree",)) or x in REFINEMENTS:
        groups = [group for group in groups if len(group) > 1] or groups
    if not any(isinstance(line[x], str) for line in lines):
        groups = [sorted(group, key=lambda line: line[x]) for group in groups]
    axes = [axis for axis in varying(plan, [group[0] for group in groups]) if axis not in along]
    return [Curve({axis: group[0][axis] for axis in axes}, group) for group in groups]


def chosen_plots(plan: Plan, lines: list[Line]) -> list[tuple[str, str]]:
    """Choose the figures that a study writes.

    Args:
        plan: The study's.
        lines: Its rows.

    Returns:
        Each one's x and y: the study's own; or else h- and p-convergence; or else each quantity
        along one axis.
    """
    if plan.plots:
        return plan.plots

    def longest(along: tuple[str, ...]) -> int:
        return max(map(len, families(plan, lines, along)))

    plots = []
    for quantity in plan.quantities:
        error = f"{quantity}_error"
        y = error if any(is_resolved(line, quantity) for line in lines) else quantity
        xs = ["dofs" if "tol" in plan.axes else "cell_size"] * (longest(REFINEMENTS) > 1)
        xs += ["degree"] * (longest(("degree",)) > (3 if xs else 1))
        if not xs:
            axes = varying(plan, without_repeats(plan, lines, [quantity]))
            x = max(axes, key=lambda axis: longest((axis,)), default="section")
            xs, y = [x], y if x in OPTIONS else quantity
        plots += [(x, y) for x in xs]
    return plots


def _axes_along(plan: Plan, lines: list[Line], x: str) -> tuple[str, ...]:
    """Any other column than an axis goes with the first axis that makes it vary."""
    if x in plan.axes:
        return (x,)
    if x in ("pole_y", "pole_z"):
        return ("pole",)
    others = [axis for axis in plan.axes if axis not in OPTIONS]
    others.sort(key=lambda axis: -len({line[axis] for line in lines}))
    for along in (REFINEMENTS, ("degree",), *((axis,) for axis in (*others, "pole"))):
        if any(len({line[x] for line in family}) > 1 for family in families(plan, lines, along)):
            return along
    return ("degree",)
