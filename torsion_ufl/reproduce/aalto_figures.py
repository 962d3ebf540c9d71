"""Figures 4 to 14 of Aalto, Paavola & Salonen, drawn from the paper's captions and text."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Arc

from ..fem.samples import Samples
from ..geometry.motion import direction
from ..results.figures import draw_field, draw_mesh, smoothed, stress_magnitude
from ..results.result import Result
from ..support.arrays import Floats
from ..support.parallel import Comm
from ..views.section import draw_section
from ..views.style import COLOURS, INK, PATCH, figure
from .aalto_examples import ANNULUS, L_SECTION, TUBE, Example

type Figures = Callable[[Comm], dict[str, Figure]]  # by file name

_WORDS = {"intrinsic": "intrinsic", "patched": "intrinsic patch", "cartesian": "standard"}
_ARROW = {"color": INK, "lw": 0.8, "shrinkA": 0, "shrinkB": 0}


def annulus(comm: Comm) -> dict[str, Figure]:
    intrinsic, standard = _pair(ANNULUS, "4x20", comm)
    return dict([_ring(4, ANNULUS, "$R$"), _mesh(5, intrinsic), _mesh(6, standard)])


def l_section(comm: Comm) -> dict[str, Figure]:
    """The paper's 192 elements are the division 4×24."""
    name, picture, axes = _page(12, "L-section, 4×24 cells (192 triangles)")
    draw_mesh(axes, L_SECTION.solved("patched", "4x24", comm))
    leg, t, r = (L_SECTION.dimensions[key] for key in ("leg", "thickness", "fillet"))
    _dimension(axes, (0, -0.08), (leg, -0.08), "$3a/2$", (0, -9))
    _dimension(axes, (leg + 0.08, 0), (leg + 0.08, t), "$a/2$", (13, 0))
    _dimension(axes, (t + r, t + r), t + r + r * direction(225), "$a/5$", (26, 18), "->")
    axes.fill([], [], fc=PATCH, label="intrinsic patch")
    axes.plot(*L_SECTION.pole, "+", color=COLOURS[1], ms=8, label=r"origin of $\mathbf{r}_P$")
    axes.legend(frameon=False)
    axes.set(xlim=(-0.1, leg + 0.3), ylim=(-0.25, leg + 0.1), xlabel="$y/a$", ylabel="$z/a$")
    return {name: picture}


def tube(comm: Comm) -> dict[str, Figure]:
    return dict([_ring(9, TUBE, "$R/5$")])


def stresses(first: int, example: Example, divisions: str, comm: Comm) -> dict[str, Figure]:
    """Both formulations on one colour scale: |τ| in the rings, and τ_xy in the L."""
    pair, signed = _pair(example, divisions, comm), example is L_SECTION
    length, symbol = ("a", r"\tau_{xy}") if signed else ("R", r"\tau\,")
    top = max(result.tau_max or 0 for result in pair)
    pictures = {}
    for number, result in enumerate(pair, first):
        title = f"{_WORDS[result.formulation]}, {divisions.replace('x', '×')} cells"
        title += rf", $\tau_{{\max}}{length}^3/T$ = {result.tau_max:.4g}"
        name, pictures[name], axes = _page(number, title, width=5.8)
        field = smoothed(result, partial(_tau_xy, result)) if signed else stress_magnitude(result)
        draw_field(axes, result, field, signed=signed, top=top, label=f"${symbol}{length}^3/T$")
        draw_mesh(axes, result, filled=False)
        axes.collections[-1].set(lw=0.25, alpha=0.6, fc="none")
        axes.set(xlabel=f"$y/{length}$", ylabel=f"$z/{length}$")
    return pictures


# Each of these is drawn on one rank.
GROUPS: tuple[Figures, ...] = (
    partial(stresses, 7, ANNULUS, "4x20"),
    partial(stresses, 10, TUBE, "2x20"),
    partial(stresses, 13, L_SECTION, "4x24"),
    annulus,
    l_section,
    tube,
)


def _pair(example: Example, divisions: str, comm: Comm) -> list[Result]:
    return [example.solved(form, divisions, comm) for form in (example.formulation, "cartesian")]


def _tau_xy(result: Result, samples: Samples) -> Floats:
    return result._solution.tau(samples)[..., 0]


def _ring(number: int, example: Example, thickness: str) -> tuple[str, Figure]:
    name, picture, axes = _page(number, example.name.lower())
    section = example.section
    R, t, angle = (example.dimensions[key] for key in ("radius", "thickness", "angle"))
    draw_section(axes, section._sketch())
    _dimension(axes, (0, 0), R * direction(135), "$R$", (-17, 6), "->")
    faces = np.outer([R - t / 2, R + t / 2], direction(270))
    _dimension(axes, faces[0], faces[1], "", (0, 0))
    _text(axes, faces[0] if t < R / 2 else faces[1] + (0, t / 4), thickness, (8, 8))

    slot = 180 - angle / 2
    for side in (-slot, slot):
        axes.plot(*np.array([(0, 0), R * direction(side)]).T, ":", color=INK, lw=0.7)
    axes.add_patch(Arc((0, 0), 1.3 * R, 1.3 * R, theta1=-slot, theta2=slot, color=INK, lw=0.8))
    _text(axes, (0.65 * R, 0), f"{2 * slot:g}°", (14, 0))

    P = R * direction(70)
    for turn, label in ((70, "η"), (160, "ζ")):
        _dimension(axes, P, P + 0.3 * R * direction(turn), "", (0, 0), "->", COLOURS[0])
        _text(axes, P + 0.3 * R * direction(turn), f"${label}$", (-3, 12), COLOURS[0])
    origin = r"centroid, the origin of $\mathbf{r}_P$"
    axes.plot(*section.moments.centroid, "+", color=COLOURS[1], ms=8, label=origin)
    axes.plot([], [], "-.", color=INK, lw=0.6, label="spine")
    axes.set(ylim=(axes.get_ylim()[0], 1.65 * R), xlabel="$y/R$", ylabel="$z/R$")
    picture.legend(loc="outside lower center", ncols=2, frameon=False)
    return name, picture


def _mesh(number: int, result: Result) -> tuple[str, Figure]:
    name, picture, axes = _page(number, f"linear triangles, {_WORDS[result.formulation]}")
    draw_mesh(axes, result)
    axes.set(xlabel="$y/R$", ylabel="$z/R$")
    return name, picture


def _page(number: int, title: str, width: float = 5.0) -> tuple[str, Figure, Axes]:
    picture = figure(width, 4.8)
    axes = picture.add_subplot()
    axes.set_title(f"Figure {number}: {title}", size=11)
    return f"figure_{number:02}", picture, axes


def _dimension(
    axes: Axes,
    start: Any,
    end: Any,
    text: str,
    offset: tuple[float, float],
    heads: str = "<->",
    colour: str = INK,
) -> None:
    """An arrow, with `text` at an `offset` in points from its middle."""
    arrow = _ARROW | {"arrowstyle": heads, "color": colour}
    axes.annotate("", end, start, arrowprops=arrow, zorder=5)
    _text(axes, np.add(start, end) / 2, text, offset, colour)


def _text(axes: Axes, at: Any, text: str, offset: tuple[float, float], colour: str = INK) -> None:
    style: dict[str, Any] = {"ha": "center", "va": "center", "color": colour, "zorder": 5}
    axes.annotate(text, at, offset, textcoords="offset points", **style)
