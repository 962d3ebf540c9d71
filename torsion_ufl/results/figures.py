"""What the figures of a result show: its cells and fields as plain data, curved where they are.

Every function is collective, and every rank gets the whole picture.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import InputError, one_of, place
from ..fem.kernels import Nodal
from ..fem.peaks import averaged
from ..fem.samples import Samples
from ..fem.solution import Field
from ..support.arrays import Floats, norm
from ..views.digits import supported
from ..views.fields import Cells, Contours, Panel, draw_cells, draw_contours, panels_figure
from ..views.style import Ax, FigSize, plain
from .constants import Constants
from .fields import Fields
from .sampling import colour_limit, lattice, steps

_UNBOUNDED = "\n(unbounded at corners)"
_COMPONENTS = {"tau_y": "y", "tau_z": "z", "tau_eta": r"\eta", "tau_zeta": r"\zeta"}
_RESULT_PANELS = ("mesh", "omega", "psi", "tau", *_COMPONENTS)
_STRESS_PANELS = ("sigma", "tau_primary", "tau_secondary")


def result_figure(result: Constants, show: Any, ax: Ax | None, figsize: FigSize | None) -> Figure:
    """The figure of `Result.plot`."""
    if show is None:
        warping = "omega" if result._connected else "psi"
        show = "tau" if isinstance(ax, Axes) else ("mesh", warping, "tau")
    if isinstance(show, Mapping) and show:
        panels = [_own_panel(result, str(title), field) for title, field in show.items()]
    else:
        panels = [_result_panel(result, name) for name in _names(show, _RESULT_PANELS)]
    symbol = "GJ" if result._solution.setting.materials else "J"
    error = max(abs(bound - result.GJ) for bound in result.GJ_bounds)
    title = f"{plain(result.section.name)}:  ${symbol}$ = {supported(result.GJ, error, most=7)}"
    return panels_figure(title, result.section._sketch(), panels, ax, figsize)


def stress_figure(
    result: Constants,
    stresses: Field,
    resultants: tuple[float, float, float],
    show: Any,
    ax: Ax | None,
    figsize: FigSize | None,
) -> Figure:
    """The figure of `Stresses.plot`. The `resultants` are in the order of the panels."""
    if show is None:
        first = _STRESS_PANELS[int(np.argmax(np.not_equal(resultants, 0)))]
        show = first if isinstance(ax, Axes) else _STRESS_PANELS

    def panel(number: int) -> Panel:
        def field(samples: Samples) -> Floats:
            values = stresses(samples)
            return norm(values[..., 2 * number - 1 : 2 * number + 1]) if number else values[..., 0]

        title = (r"$\sigma$ for $M_\omega$", r"$|\tau|$ for $M_{Tp}$", r"$|\tau|$ for $M_{Ts}$")
        remark = _UNBOUNDED * bool(number and resultants[number] and "tau_max" in result.notes)
        content = contours(result, field, signed=not number)
        return Panel(f"{title[number]} = {resultants[number]:.4g}{remark}", content)

    panels = [panel(_STRESS_PANELS.index(name)) for name in _names(show, _STRESS_PANELS)]
    return panels_figure(plain(result.section.name), result.section._sketch(), panels, ax, figsize)


def draw_mesh(axes: Axes, result: Fields, *, filled: bool = True) -> None:
    """The cells; if `filled`, with materials and intrinsic patches coloured."""
    draw_cells(axes, result.section._sketch(), cells(result), filled=filled)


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
    sampled = contours(result, field, signed=signed)
    sampled = sampled._replace(top=top or sampled.top)
    draw_contours(axes, result.section._sketch(), sampled, label=label)


def cells(result: Fields) -> Cells:
    space = result._space
    order = [2, 0, 1] if space.layout.cell_type == "triangle" else [0, 2, 3, 1]
    rim = space.element.along_sides(np.linspace(0, 1, steps(result) + 1)[:-1])[order].reshape(-1, 2)
    patch = (space.kind > 0) & (space.setting.formulation == "patched")
    return Cells(space.gathered(Samples(space, rim).x) + result.origin, space.gathered(patch))


def contours(result: Fields, field: Field, *, signed: bool) -> Contours:
    space = result._space
    points, triangles = lattice(space.layout.cell_type, steps(result))
    samples = Samples(space, points)
    x, values, areas = map(space.gathered, (samples.x, field(samples), samples.area_ratio))
    if not np.isfinite(values).all():
        near = x[~np.isfinite(values)][0] + result.origin
        raise InputError(f"the field is not finite near {place(near)}")
    top = colour_limit(result, values, areas)
    return Contours(x + result.origin, triangles, values, top, signed, space.degree > 1)


def stress_magnitude(result: Fields) -> Field:
    """|τ| per unit torque. That of linear elements is smoothed, as in the paper."""
    return _as_in_the_paper(result, lambda samples: norm(result._solution.tau(samples)))


def smoothed(result: Fields, field: Field) -> Field:
    """`field` with its values at each node averaged over the cells of one material there."""
    space, nodal = result._space, field(result._solution.nodes)
    region = space.layout.region
    within = (region[space.cells] == number for number in np.unique(region))
    function = Nodal(np.sum([averaged(space, nodal, mask) for mask in within], axis=0))
    return lambda samples: samples.value(function)


def _as_in_the_paper(result: Fields, stress: Field) -> Field:
    return smoothed(result, stress) if result._space.degree == 1 else stress


def _names(show: Any, known: Sequence[str]) -> list[str]:
    names = list(show) if isinstance(show, list | tuple) and show else [show]
    return [one_of("show", name, known) for name in names]


def _result_panel(result: Constants, name: str) -> Panel:
    solution, remark = result._solution, _UNBOUNDED * ("tau_max" in result.notes)
    if name == "mesh":
        marks = ("centroid", result.centroid), ("shear centre", result.shear_centre)
        return Panel(f"{result.cell_count:,} cells of degree {result.degree}", cells(result), marks)
    if name == "omega" and not result._connected:
        raise InputError(f"ω is {result.notes['omega_extremes']}: show 'psi'")
    if name in ("omega", "psi"):
        return Panel(rf"warping $\{name}$", contours(result, getattr(solution, name), signed=True))
    if name == "tau":
        content = contours(result, stress_magnitude(result), signed=False)
        return Panel(
            rf"shear stress $|\tau|\,/\,T${remark}", content, (("peak", result.tau_max_at),)
        )

    frame, component = divmod(list(_COMPONENTS).index(name), 2)
    if frame and any(block.spine is None for block in solution.layout.blocks):
        raise InputError(f"{name} needs a strip, whose spine gives the directions")
    vector = solution.tau_intrinsic if frame else solution.tau
    field = _as_in_the_paper(result, lambda samples: vector(samples)[..., component])
    title = rf"shear stress $\tau_{_COMPONENTS[name]}\,/\,T${remark}"
    return Panel(title, contours(result, field, signed=True))


def _own_panel(result: Fields, title: str, expression: Callable[..., Any]) -> Panel:
    own = result._own_field(expression)

    def field(samples: Samples) -> Floats:
        if (values := own(samples)).ndim > 2:
            raise InputError(f"the field {title!r} must be a scalar: take a component or a norm")
        return values

    content = contours(result, field, signed=False)
    signed = bool(content.values.min() < -0.01 * content.top)
    return Panel(plain(title), content._replace(signed=signed))
