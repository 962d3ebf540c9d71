"""Trying a user's kind of chart on a layout, since a slip in it would give tight, wrong bounds."""

import inspect
import warnings
from typing import Any

import numpy as np
import ufl

from ..charts import Chart, CurvilinearChart, Expr
from ..errors import InputError, SectionWarning, place
from ..mesh.layout import VERTICES, Layout
from ..support.arrays import Floats, Ints, cross
from .atlas import Atlas, Setting, data_fields
from .reference import reference
from .samples import Samples

_CELLS = 200  # in which the formulas are tried
_STEPS = 32  # along a side. One that takes half of a coordinate's range in the cell is a jump
_DEFECT = 1e-6  # the default tolerance of a solve; round-off in walls of 1/10,000 stays below it
_FORMULAS = {
    "x": "the position that `coordinates` was given",
    "grad": "the gradient in the frame of `components`",
    "components": "a turn into an orthonormal, right-handed frame",
    "dA": "the area element of `x`",
}


def check_chart(setting: Setting, layout: Layout) -> None:
    """Refuse a user's chart that cannot work. Not collective, but all ranks find the same.

    Formulas that disagree with each other only get a warning, as they may be an approximation
    that is being studied.

    Args:
        setting: Nothing is checked if its formulation is a name.
        layout: The first mesh.
    """
    kind: Any = setting.formulation
    if isinstance(kind, str):
        return
    _check_class(kind)
    covered = np.array([setting.chart_of(block) is kind for block in layout.blocks])
    cells = np.flatnonzero(covered[layout.block])
    if not len(cells):
        raise InputError(f"the chart {kind.__name__} covers no part of {setting.section.name}")
    with np.errstate(all="ignore"):
        _check_coordinates(kind, layout, cells)
    _check_formulas(setting, layout, cells[:: 1 + len(cells) // _CELLS], kind.__name__)


def _check_class(kind: Any) -> None:
    if not issubclass(kind, CurvilinearChart):
        raise InputError(f"the chart {kind.__name__} must be a subclass of CurvilinearChart")
    lacking = sorted(kind.__abstractmethods__) + ["name"] * (not hasattr(kind, "name"))
    if lacking:
        raise InputError(f"the chart {kind.__name__} must define {', '.join(lacking)}")
    if inspect.get_annotations(kind).keys() - kind.__dataclass_fields__.keys():
        raise InputError(f"the chart {kind.__name__} needs @dataclass(frozen=True, kw_only=True)")


def _check_coordinates(kind: Any, layout: Layout, cells: Ints) -> None:
    """Around each cell they must be finite, continuous and turn as the cell does."""
    corners = VERTICES[layout.cell_type]
    corners = corners[np.argsort(np.arctan2(*(corners - corners.mean(axis=0)).T[::-1]))]
    rim = np.linspace(corners, np.roll(corners, -1, axis=0), _STEPS, False, axis=1).reshape(-1, 2)
    uv = layout.parameters(cells, rim)
    for number, rows in layout.by_block(cells):
        block, chosen = layout.blocks[number], cells[rows]
        q = np.asarray(kind.coordinates(block, layout.parent[chosen], uv[rows]))
        if q.shape != uv[rows].shape:
            raise InputError(
                f"{kind.__name__}.coordinates must return the shape of uv, {uv[rows].shape}, "
                f"not {q.shape}"
            )
        steps = np.roll(q, -1, axis=1) - q
        faults = {
            "are not finite": ~np.isfinite(q).all(axis=(1, 2)),
            "jump within a cell (np.unwrap mends an angle)": (
                np.abs(steps).max(axis=1) > np.ptp(q, axis=1) / 2
            ).any(axis=1),
            "reverse the orientation (swap them)": cross(q - q[:, :1], steps).sum(axis=1) <= 0,
        }
        for fault, found in faults.items():
            if found.any():
                near = place(layout.position(chosen[found][:1], rim).mean(axis=1)[0])
                raise InputError(f"the coordinates of {kind.__name__} {fault} near {near}")
        if lacking := data_fields(kind).keys() - kind.sample(block, q[:1]).keys():
            raise InputError(f"{kind.__name__}.sample gives no {', '.join(sorted(lacking))}")


def _check_formulas(setting: Setting, layout: Layout, cells: Ints, name: str) -> None:
    """A defect that two degrees agree on is the chart's own, and not that of the interpolation."""

    def defects(degree: int) -> Floats:
        element = reference(layout.cell_type, degree)
        x = layout.position(cells, element.nodes.coordinates)
        samples = Samples(Atlas(setting, layout, element, cells, x), np.array([[0.3, 0.2]]))
        return samples.evaluate(_defects, setting.section.size)[:, 0]

    rough, fine = defects(5), defects(8)
    real = ~np.isfinite(fine) | ((fine > _DEFECT) & (np.abs(fine - rough) < 0.01 * fine))
    for (member, meaning), found, sizes in zip(_FORMULAS.items(), real.T, fine.T, strict=True):
        if found.any():
            worst = np.where(found, sizes, 0).argmax()
            near = place(layout.points[layout.cells[cells[worst]]].mean(axis=0))
            message = (
                f"{name}.{member} is not {meaning}: it is {100 * sizes[worst]:.3g} % off near "
                f"{near}. The results and the bounds are then not those of the section"
            )
            warnings.warn(message, SectionWarning, stacklevel=5)
            return


def _defects(chart: Chart, size: Expr) -> list[Expr]:
    """The relative error of each of `_FORMULAS`, from the positions of the nodes."""
    x, e_y, e_z = chart.x_nodal, chart.axes[0, :], chart.axes[1, :]
    density = (1 * chart.dA).integrals()[0].integrand()
    errors = (
        (chart.x - x) / size,
        ufl.as_tensor([chart.grad(x[0]), chart.grad(x[1])]) - chart.axes,
        ufl.as_vector([ufl.dot(e_y, e_y) - 1, *(e_z - ufl.perp(e_y))]),
        density / abs(ufl.det(ufl.grad(x))) - 1,
    )
    return [ufl.sqrt(ufl.inner(error, error)) for error in errors]
