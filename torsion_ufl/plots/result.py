"""Drawing meshes and fields on the cells as the forms see them, curved where they are.

Every function is collective. Rank 0 draws, and the others leave their axes empty.
"""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..arrays import Floats, Ints, norm
from ..fem.peaks import averaged
from ..fem.samples import Samples
from ..fields import Field, Fields
from ..mesh.layout import VERTICES
from .section import draw_section, frame_section, panel_size
from .style import INK, MATERIAL, PATCH, figure, plain

if TYPE_CHECKING:
    from ..result import Result
    from ..stresses import Stresses


def result_figure(result: "Result") -> Figure:
    name, field = ("ω", result._omega) if result._connected else ("ψ", result._psi)
    picture, (left, middle, right) = _panels(result)
    draw_mesh(left, result)
    draw_field(middle, result, field, signed=True)
    draw_field(right, result, stress_magnitude(result))
    left.set_title(f"{len(result._on.layout):,} cells of degree {result.degree}")
    middle.set_title(f"warping {name}")
    right.set_title("shear stress |τ| / $T$" + "\n(unbounded at corners)" * (not result.tau_max))

    marks = [
        (left, result.centroid, "centroid", {"marker": "+", "color": "#0072B2", "mew": 1.6}),
        (left, result.shear_centre, "shear centre", {"marker": "o", "color": "#D55E00"}),
        (right, result.tau_max_at, "largest |τ|", {"marker": "s", "color": "#D55E00"}),
    ]
    for axes, point, label, style in marks:
        if point is not None:
            axes.plot(*point, ls="", ms=8, mfc="none", label=label, zorder=5, **style)
            _make_room(axes, point, 0.05 * result.section.size)
    if result.formulation == "patched":
        left.fill([], [], fc=PATCH, label="intrinsic patch")
    picture.legend(loc="outside lower center", ncols=4, frameon=False)
    picture.suptitle(f"{plain(result.section.name)}:  $J$ = {result.J:.7g}")
    return picture


def stress_figure(stresses: "Stresses") -> Figure:
    result = stresses.result
    picture, (left, middle, right) = _panels(result)
    draw_field(left, result, lambda at: stresses._sampled(at)[..., 0], signed=True)
    draw_field(middle, result, lambda at: norm(stresses._sampled(at)[..., 1:3]))
    draw_field(right, result, lambda at: norm(stresses._sampled(at)[..., 3:]))
    left.set_title(f"σ for $M_ω$ = {stresses.bimoment:.4g}")
    middle.set_title(f"|τ| for $M_{{Tp}}$ = {stresses.primary_torque:.4g}")
    right.set_title(f"|τ| for $M_{{Ts}}$ = {stresses.secondary_torque:.4g}")
    picture.suptitle(plain(result.section.name))
    return picture


def draw_mesh(axes: Axes, result: Fields, *, filled: bool = True) -> None:
    """The cells; if `filled`, with intrinsic patches coloured."""
    on = result._on
    order = [2, 0, 1] if on.layout.cell_type == "triangle" else [0, 2, 3, 1]
    rim = on.element.along_sides(np.linspace(0, 1, _steps(result) + 1)[:-1])[order].reshape(-1, 2)
    patch = on.intrinsic & (on.formulation == "patched")
    if gathered := _gathered(result, Samples(on, rim).x + result._origin, patch):
        outlines, patch = gathered
        faces = np.where(patch, PATCH, MATERIAL) if filled else "none"
        width = float(np.clip(12 / len(outlines) ** 0.5, 0.1, 0.5))
        axes.add_collection(PolyCollection(outlines, fc=faces, ec=INK, lw=width, zorder=2))
    frame_section(axes, result.section)


def draw_field(
    axes: Axes,
    result: Fields,
    field: Field,
    *,
    signed: bool = False,
    top: float | None = None,
    label: str = "",
) -> None:
    """Filled contours of a scalar `field`, up to the magnitude `top`, with a colour bar."""
    on = result._on
    points, triangles = _lattice(on.layout.cell_type, _steps(result))
    at = Samples(on, points)
    if gathered := _gathered(result, at.x + result._origin, field(at), at.det):
        x, values, areas = gathered
        size = np.abs(values)
        if top is None and any(corner.angle > 180 for corner in result.section.corners):
            # The peak at a sharp corner says only how fine the mesh is, and would hide the rest.
            typical = np.quantile(size, 0.999, weights=areas, method="inverted_cdf")
            top = min(size.max(), 1.3 * typical)
        top = float(top or size.max()) or 1.0
        levels = MaxNLocator(20, symmetric=signed).tick_values(-top * signed, top)
        over, under = values.max() > levels[-1], signed and values.min() < levels[0]
        cells = (triangles + len(points) * np.arange(len(x))[:, None, None]).reshape(-1, 3)
        contours = axes.tricontourf(
            *x.reshape(-1, 2).T,
            cells,
            np.maximum(values.ravel(), -np.inf if signed else 1e-9 * top),
            levels=levels,
            cmap="RdBu_r" if signed else "viridis",
            extend=("neither", "max", "min", "both")[int(over) + 2 * int(under)],
        )
        contours.set_rasterized(True)
        axes.figure.colorbar(contours, ax=axes, shrink=0.8, label=label)
    if on.degree > 1:
        draw_section(axes, result.section, filled=False)
    frame_section(axes, result.section)


def stress_magnitude(result: Fields) -> Field:
    """|τ| per unit torque. That of linear elements is smoothed, as in the paper."""

    def magnitude(at: Samples) -> Floats:
        return norm(result._tau(at))

    return smoothed(result, magnitude) if result._on.degree == 1 else magnitude


def smoothed(result: Fields, field: Field) -> Field:
    """`field` with its values at each node averaged over the cells there."""
    function = result._on.function(averaged(result._on, result._nodal(field)))
    return lambda at: at.value(function)


def _panels(result: Fields) -> tuple[Figure, Any]:
    width, height = panel_size(result.section)
    picture = figure(3 * width, height + 0.4)
    return picture, picture.subplots(1, 3)


def _make_room(axes: Axes, point: tuple[float, float], pad: float) -> None:
    (left, right), (bottom, top), (y, z) = axes.get_xlim(), axes.get_ylim(), point
    axes.set(xlim=(min(left, y - pad), max(right, y + pad)))
    axes.set(ylim=(min(bottom, z - pad), max(top, z + pad)))


def _steps(result: Fields) -> int:
    """Straight steps along a side: enough to look smooth, and few on a fine mesh."""
    return int(np.clip((1e5 / len(result._on.layout)) ** 0.5, 1, 16))


def _lattice(cell_type: str, steps: int) -> tuple[Floats, Ints]:
    """Points of the reference cell, and small triangles between them."""
    i, j = np.indices((steps + 1, steps + 1)).reshape(2, -1)
    corner = np.flatnonzero((i < steps) & (j < steps))[:, None]
    triangles = (corner + np.array([0, steps + 1, 1, steps + 1, steps + 2, 1])).reshape(-1, 3)
    inside = i + j <= steps * VERTICES[cell_type].sum(axis=1).max()
    triangles = (np.cumsum(inside) - 1)[triangles[inside[triangles].all(axis=1)]]
    return np.column_stack([i, j])[inside] / steps, triangles


def _gathered(result: Fields, *arrays: Any) -> list[Any] | None:
    pieces = result.comm.gather(arrays)
    return pieces and [np.concatenate(column) for column in zip(*pieces, strict=True)]
