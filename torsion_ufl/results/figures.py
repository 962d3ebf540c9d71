"""Drawing meshes and fields on the cells as the forms see them, curved where they are.

Every function is collective. Rank 0 draws, and the others leave their axes empty.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from ..fem.kernels import Nodal
from ..fem.peaks import averaged
from ..fem.samples import Samples
from ..fem.solution import Field
from ..support.arrays import Floats, Point, norm
from ..views.section import draw_section, frame_section, panel_size
from ..views.style import INK, MATERIAL, PATCH, figure, plain
from .constants import Constants
from .fields import Fields
from .sampling import colour_limit, gathered, lattice, steps


def result_figure(result: Constants) -> Figure:
    name, field = (
        ("ω", result._solution.omega) if result._connected else ("ψ", result._solution.psi)
    )
    picture, (left, middle, right) = _panels(result)
    draw_mesh(left, result)
    draw_field(middle, result, field, signed=True)
    draw_field(right, result, stress_magnitude(result))
    left.set_title(f"{len(result._space.layout):,} cells of degree {result.degree}")
    middle.set_title(f"warping {name}")
    right.set_title("shear stress |τ| / $T$" + "\n(unbounded at corners)" * (not result.tau_max))

    marks: list[tuple[Axes, Point | None, str, dict[str, Any]]] = [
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


def stress_figure(
    result: Fields, stresses: Field, resultants: tuple[float, float, float]
) -> Figure:
    bimoment, primary_torque, secondary_torque = resultants
    picture, (left, middle, right) = _panels(result)
    draw_field(left, result, lambda samples: stresses(samples)[..., 0], signed=True)
    draw_field(middle, result, lambda samples: norm(stresses(samples)[..., 1:3]))
    draw_field(right, result, lambda samples: norm(stresses(samples)[..., 3:]))
    left.set_title(f"σ for $M_ω$ = {bimoment:.4g}")
    middle.set_title(f"|τ| for $M_{{Tp}}$ = {primary_torque:.4g}")
    right.set_title(f"|τ| for $M_{{Ts}}$ = {secondary_torque:.4g}")
    picture.suptitle(plain(result.section.name))
    return picture


def draw_mesh(axes: Axes, result: Fields, *, filled: bool = True) -> None:
    """The cells; if `filled`, with intrinsic patches coloured."""
    space = result._space
    order = [2, 0, 1] if space.layout.cell_type == "triangle" else [0, 2, 3, 1]
    rim = space.element.along_sides(np.linspace(0, 1, steps(result) + 1)[:-1])[order].reshape(-1, 2)
    patch = (space.kind > 0) & (space.setting.formulation == "patched")
    if arrays := gathered(result, Samples(space, rim).x + result._solution.origin, patch):
        outlines, patch = arrays
        faces = np.where(patch, PATCH, MATERIAL) if filled else "none"
        width = float(np.clip(12 / len(outlines) ** 0.5, 0.1, 0.5))
        axes.add_collection(PolyCollection(outlines, fc=faces, ec=INK, lw=width, zorder=2))
    frame_section(axes, result.section._sketch())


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
    space = result._space
    points, triangles = lattice(space.layout.cell_type, steps(result))
    samples = Samples(space, points)
    if arrays := gathered(
        result, samples.x + result._solution.origin, field(samples), samples.area_ratio
    ):
        x, values, areas = arrays
        top = top or colour_limit(result, values, areas)
        levels = MaxNLocator(20, symmetric=signed).tick_values(-top * signed, top)
        over, under = values.max() > levels[-1], signed and values.min() < levels[0]
        cells = (triangles + len(points) * np.arange(len(x))[:, None, None]).reshape(-1, 3)
        contours = axes.tricontourf(
            Triangulation(x[..., 0].ravel(), x[..., 1].ravel(), cells),
            np.maximum(values.ravel(), -np.inf if signed else 1e-9 * top),
            levels=levels,
            cmap="RdBu_r" if signed else "viridis",
            extend=("neither", "max", "min", "both")[int(over) + 2 * int(under)],
        )
        contours.set_rasterized(True)
        axes.figure.colorbar(contours, ax=axes, shrink=0.8, label=label)
    if space.degree > 1:
        draw_section(axes, result.section._sketch(), filled=False)
    frame_section(axes, result.section._sketch())


def stress_magnitude(result: Fields) -> Field:
    """|τ| per unit torque. That of linear elements is smoothed, as in the paper."""

    def magnitude(samples: Samples) -> Floats:
        return norm(result._solution.tau(samples))

    return smoothed(result, magnitude) if result._space.degree == 1 else magnitude


def smoothed(result: Fields, field: Field) -> Field:
    """`field` with its values at each node averaged over the cells there."""
    function = Nodal(averaged(result._space, field(result._solution.nodes)))
    return lambda samples: samples.value(function)


def _panels(result: Fields) -> tuple[Figure, Any]:
    width, height = panel_size(result.section._sketch())
    picture = figure(3 * width, height + 0.4)
    return picture, picture.subplots(1, 3)


def _make_room(axes: Axes, point: Point, pad: float) -> None:
    (left, right), (bottom, top), (y, z) = axes.get_xlim(), axes.get_ylim(), point
    axes.set(xlim=(min(left, y - pad), max(right, y + pad)))
    axes.set(ylim=(min(bottom, z - pad), max(top, z + pad)))
