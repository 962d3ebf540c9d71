"""One column of a study's table against another, with slope marks where it shows convergence."""

import math
import textwrap
from typing import Any

import numpy as np
import shapely
from matplotlib import colormaps, rcParams
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import Formatter

from ..views.style import (
    INK,
    MARKERS,
    FigSize,
    canvas,
    colours,
    is_narrow,
    is_set,
    line_width,
    plain,
)
from .cell_text import SELF_EXPLAINING, label_text
from .columns import SIZES, SYMBOLS, split
from .curves import Curve, curves
from .lines import Line
from .scales import set_scale
from .stored import Plan

_TITLES = {
    "cell_size": r"cell size $\sqrt{A\,/\,\mathrm{cells}}$",
    "dofs": "unknowns",
    "pole_y": "$y$ of the pole",
    "pole_z": "$z$ of the pole",
}
_PART_TITLES = {
    "": "{}",
    "error": "error in {}",
    "reference_error": "error of the reference for {}",
    "order": "observed order of {}",
    "gain": "gain over Cartesian in {}",
}
_DASHES = ("-", "-.", ":", (0, (5, 1.5, 1, 1.5, 1, 1.5)), (0, (9, 2)))
_MOST_IN_LEGEND = 14
_LABEL = np.array([22, 6])  # points: the width and the height of a slope's digits
_NEAR = 0.015  # of the axes' size: about half a marker, which then hides the one beneath


def study_figure(
    plan: Plan, lines: list[Line], x: str, y: str, ax: Axes | None, figsize: FigSize | None
) -> Figure:
    """Draw curves. The formulation sets their dashes, and other labels set colour and marker.

    Args:
        plan: The study's.
        lines: Its rows.
        x: A column.
        y: Another.
        ax: The user's axes, if any.
        figsize: The user's size, if any.

    Returns:
        The figure.
    """
    picture, (axes,) = canvas(ax, figsize, size=(6.6, 4.4))
    found = curves(plan, lines, x, y)
    drawn = [line for curve in found for line in curve.lines]
    axes.set(xlabel=_title(plan, drawn, x), ylabel=_title(plan, drawn, y))
    if ax is None and not is_narrow(axes):  # in a column, the caption says it
        axes.set_title(plain(textwrap.fill(plan.name, 60, max_lines=2)))
    if not found:
        axes.text(0.5, 0.5, "no values", ha="center", transform=axes.transAxes)
        return picture

    artists = _draw_curves(axes, found, x, y)
    for axis, column in ((axes.xaxis, x), (axes.yaxis, y)):
        logarithmic = column in SIZES or split(plan, column)[1] == "error"
        values = [line[column] for line in drawn]
        set_scale(axis, values, logarithmic=logarithmic, whole=column == "degree")
    if ax is None and not is_set("axes.grid"):
        colour = rcParams["grid.color"] if is_set("grid.color") else "#d9dde2"
        axes.grid(color=colour, lw=line_width(0.5))
    if len(found) <= 2 * _MOST_IN_LEGEND:
        _uncover(axes, artists)
    quantity, part = split(plan, y)
    if x in SIZES and part == "error" and len(found) <= _MOST_IN_LEGEND:
        _mark_slopes(axes, found, x, quantity)
    _add_legend(axes, inside=ax is not None, may_grow=isinstance(figsize, str | int | float))
    return picture


def _draw_curves(axes: Axes, found: list[Curve], x: str, y: str) -> list[Line2D]:
    names = [_name(curve) for curve in found]
    kinds = {name: number for number, name in enumerate(dict.fromkeys(names))}
    forms = list(dict.fromkeys(curve.labels.get("formulation") for curve in found))
    # On the user's axes, go on from the colours that are there.
    first = len({to_hex(line.get_color()) for line in axes.lines if np.size(line.get_xdata())})

    def look(name: str, form: str | None) -> dict[str, Any]:
        number, count = (kinds[name], len(kinds)) if any(names) else (forms.index(form), len(forms))
        return _colour(first + number, first + count) | _dashes(form, forms)

    artists = []
    for curve, name in zip(found, names, strict=True):
        xs, ys = ([_value(line[column]) for line in curve.lines] for column in (x, y))
        artists += axes.plot(xs, ys, **look(name, curve.labels.get("formulation")))

    keys = [(name, look(name, None)) for name in kinds if name]
    if len(keys) > _MOST_IN_LEGEND:
        others = f"and {len(keys) - _MOST_IN_LEGEND} between these", {"ls": ""}
        keys = [keys[i] for i in np.linspace(0, len(keys) - 1, _MOST_IN_LEGEND).astype(int)]
        keys.append(others)
    neutral = {"color": INK, "marker": "o"} if any(names) else {}
    keys += [(form, look(names[0], form) | neutral) for form in forms if form]
    for name, style in keys:
        # A label that begins with an underscore would be left out of the legend.
        axes.add_line(Line2D([], [], label=f" {plain(name)}", **style))
    return artists


def _uncover(axes: Axes, artists: list[Line2D]) -> None:
    """A curve that later ones would hide gets a wide, pale line, and markers that ring theirs."""
    axes.autoscale_view()
    to_axes = axes.transScale + axes.transLimits
    points = [to_axes.transform(np.asarray(artist.get_xydata())) for artist in artists]
    depths = [0] * len(artists)
    for i in reversed(range(len(artists))):
        for j in range(i + 1, len(artists)):
            gaps = np.abs(points[i][:, None] - points[j]).max(axis=2).min(axis=1)
            if np.mean(gaps < _NEAR) > 0.5:
                depths[i] = min(max(depths[i], depths[j] + 1), 4)
    for artist, depth in zip(artists, depths, strict=True):
        if depth:
            colour = artist.get_color()
            pale = to_hex(tuple(0.55 + 0.45 * np.array(to_rgb(colour))))
            face = "white" if artist.get_markerfacecolor() == "white" else pale
            artist.set(color=pale, mec=colour, mfc=face, ms=artist.get_markersize() * (1 + depth))
            artist.set_linewidth(artist.get_linewidth() * (1 + 1.5 * depth))


def _add_legend(axes: Axes, *, inside: bool, may_grow: bool) -> None:
    """Beside the axes, or above them in a column. The user's axes may have no room around them."""
    handles, labels = axes.get_legend_handles_labels()
    if not handles:
        return
    options: dict[str, Any] = {} if is_set("legend.fontsize") else {"fontsize": "small"}
    if not is_set("legend.handlelength"):
        options["handlelength"] = 3  # enough to tell the dashes apart
    if inside:
        axes.legend(**options)
    elif not is_narrow(axes):
        axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, **options)
    else:
        options |= {"ncols": 2 if max(map(len, labels)) <= 18 else 1, "columnspacing": 1}
        options |= {"borderaxespad": 0, "labelspacing": 0.3, "handletextpad": 0.3}
        legend = axes.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False, **options)
        if may_grow:  # only the width was asked for
            picture = axes.figure.figure
            more = legend.get_window_extent().height / picture.dpi
            picture.set_figheight(picture.get_figheight() + more)


def _mark_slopes(axes: Axes, found: list[Curve], x: str, quantity: str) -> None:
    """A triangle under the last step with an observed order; one for curves that run together.

    One that would be drawn over another curve is left out, as it could be taken for that curve's.
    """
    steps, y = [], f"{quantity}_error"
    for curve in found:
        lines = sorted(curve.lines, key=lambda line: line["cells"] or 0)
        ends = [i for i, line in enumerate(lines) if i and line[f"{quantity}_order"] is not None]
        if ends and lines[ends[-1]][x] != lines[ends[-1] - 1][x]:
            steps.append(np.log10([[line[x], line[y]] for line in lines[ends[-1] - 1 :][:2]]))
    span = np.ptp(np.log10([axes.get_xlim(), axes.get_ylim()]), axis=1)
    paths = (np.log10([[line[x], line[y]] for line in curve.lines]) for curve in found)
    ink = shapely.MultiLineString([path for path in paths if len(path) > 1])
    label = span * _LABEL * axes.figure.dpi / 72 / axes.bbox.size
    placed: list[tuple[Any, float]] = []
    for a, b in sorted(steps, key=lambda step: step[1, 1]):
        slope, middle = (b - a)[1] / (b - a)[0], (a + b) / 2
        near = [(np.abs((middle - m) / span).max(), abs(slope - s)) for m, s in placed]
        if any(far < 0.09 or (far < 0.25 and change < 0.15) for far, change in near):
            continue
        drop = np.array([0, 0.025 * span[1]])
        low, high = sorted((middle + t * (b - a) - drop for t in (-0.25, 0.25)), key=lambda p: p[1])
        side, triangle = math.copysign(1, high[0] - low[0]), [low, high, (high[0], low[1])]
        centre = np.array([high[0] + side * label[0] / 2, (low[1] + high[1]) / 2])
        digits = shapely.box(*centre - label / 2, *centre + label / 2)
        if ink.intersects(digits) or ink.intersects(shapely.Polygon(triangle)):
            continue
        placed.append((middle, slope))
        corners = 10 ** np.array(triangle)
        axes.fill(*corners.T, fc="none", ec=INK, lw=line_width(0.7))
        axes.annotate(
            Formatter.fix_minus(f"{slope:.1f}"),
            (corners[1, 0], math.sqrt(corners[0, 1] * corners[1, 1])),
            (3 * side, -1),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="center",
            size="small",
        )


def _name(curve: Curve) -> str:
    labels = [(axis, label) for axis, label in curve.labels.items() if label is not None]
    return ", ".join(
        f"{axis} " * (axis not in SELF_EXPLAINING) + label_text(label)[-40:]
        for axis, label in labels
        if axis != "formulation"
    )


def _colour(number: int, count: int) -> dict[str, Any]:
    cycle = colours()
    many = count > len(cycle) and not is_set("axes.prop_cycle")
    return {
        "color": colormaps["viridis"](0.9 * number / (count - 1))
        if many
        else cycle[number % len(cycle)],
        "marker": MARKERS[number % len(MARKERS)],
        "ms": rcParams["lines.markersize"] if is_set("lines.markersize") else 4.5,
        "lw": rcParams["lines.linewidth"] if is_set("lines.linewidth") else 1.2,
    }


def _dashes(form: str | None, forms: list[Any]) -> dict[str, Any]:
    """The Cartesian form is dashed. The first of the others is solid."""
    if form == "cartesian":
        return {"ls": "--", "mfc": "white"}
    ours = [other for other in ("intrinsic", "mapped", "patched") if other in forms]
    others = [*ours, *(other for other in forms if other not in (*ours, "cartesian", None))]
    return {"ls": _DASHES[others.index(form) % len(_DASHES)] if form in others else "-"}


def _value(value: Any) -> Any:
    return plain(value) if isinstance(value, str) else value


def _title(plan: Plan, lines: list[Line], column: str) -> str:
    quantity, part = split(plan, column)
    if column in plan.axes or not (part or quantity in SYMBOLS):
        return _TITLES.get(column, plain(column))
    symbol = f"${SYMBOLS[quantity]}$" if quantity in SYMBOLS else plain(quantity)
    title = _PART_TITLES.get(part, part + " {}").format(symbol)
    if part == "error" and len(zero := {x[f"{quantity}_reference"] == 0 for x in lines}) == 1:
        return f"{'absolute' if zero.pop() else 'relative'} {title}"
    return title
