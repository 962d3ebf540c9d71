"""Which figures a study gets, and which curves each of them has."""

from typing import Any, NamedTuple

from .analysis import Line, families, is_resolved
from .axes import OPTIONS, REFINEMENTS
from .columns import SIZES, split, varying
from .stored import Plan


class Curve(NamedTuple):
    labels: dict[str, Any]  # what tells it from the others
    lines: list[Line]


def curves(plan: Plan, lines: list[Line], x: str, y: str) -> list[Curve]:
    """The cases that differ only in what `x` measures, in the order of `x`.

    Beside curves of h- or p-convergence, lone points are left out: they belong to the other kind.
    """
    quantity, part = split(y)

    def drawable(line: Line) -> bool:
        known = line[x] is not None and line[y] is not None
        return known and (part != "error" or is_resolved(line, quantity))

    choices = [REFINEMENTS, ("degree",)] if x in SIZES else [("pole" if "pole_" in x else x,)]
    for along in choices:
        groups = [list(filter(drawable, family)) for family in families(plan, lines, along)]
        if any(len(group) > 1 for group in groups):
            break
    converges = x in (*SIZES, *REFINEMENTS, "degree") and any(len(group) > 1 for group in groups)
    groups = [group for group in groups if len(group) >= (2 if converges else 1)]
    if not any(isinstance(line[x], str) for line in lines):
        groups = [sorted(group, key=lambda line: line[x]) for group in groups]
    axes = [axis for axis in varying(plan) if axis not in along]
    axes = [axis for axis in axes if len({group[0][axis] for group in groups}) > 1]
    return [Curve({axis: group[0][axis] for axis in axes}, group) for group in groups]


def chosen_plots(plan: Plan, lines: list[Line]) -> list[tuple[str, str]]:
    """The study's own; or else h- and p-convergence; or else each quantity along one axis."""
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
            x = max(varying(plan), key=lambda axis: longest((axis,)), default="section")
            xs, y = [x], y if x in OPTIONS else quantity
        plots += [(x, y) for x in xs]
    return plots
