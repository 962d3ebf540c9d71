"""One column of a study's table against another, with slope marks where it shows convergence."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from ..views.style import COLOURS, INK, MARKERS, figure, plain
from .analysis import Line
from .columns import SIZES, SYMBOLS, split
from .curves import Curve, curves
from .stored import Plan
from .tables import label_text

_DASHES = {"intrinsic": "-", "patched": "-", "cartesian": "--"}
_TITLES = {
    "cell_size": r"cell size $\sqrt{A\,/\,\mathrm{cells}}$",
    "dofs": "unknowns",
    "pole_y": "$y$ of the pole",
    "pole_z": "$z$ of the pole",
}
_PART_TITLES = {
    "error": "relative error in {}",
    "order": "observed order of {}",
    "gain": "gain over the Cartesian form in {}",
}
_MOST_IN_LEGEND = 14


def study_figure(plan: Plan, lines: list[Line], x: str, y: str) -> Figure:
    picture = figure(6.6, 4.4)
    axes = picture.add_subplot()
    draw_curves(axes, plan, lines, x, y)
    axes.set_title(plain(textwrap.fill(plan.name, 60, max_lines=2)))
    if handles := axes.get_legend_handles_labels()[0]:
        beside: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.01, 1)}
        axes.legend(handles=handles, frameon=False, fontsize=9, handlelength=3.2, **beside)
    return picture


def draw_curves(axes: Axes, plan: Plan, lines: list[Line], x: str, y: str) -> None:
    """The formulation sets a curve's dashes, and its other labels set colour and marker."""
    found = curves(plan, lines, x, y)
    axes.set(xlabel=_title(x), ylabel=_title(y))
    if not found:
        axes.text(0.5, 0.5, "no values", ha="center", transform=axes.transAxes)
        return
    names = [_name(curve) for curve in found]
    kinds = {name: number for number, name in enumerate(dict.fromkeys(names))}
    forms = list(dict.fromkeys(curve.labels.get("formulation") for curve in found))
    for curve, name in zip(found, names, strict=True):
        form = curve.labels.get("formulation")
        style = _colour(kinds[name], len(kinds)) if name else _colour(forms.index(form), len(forms))
        xs, ys = ([_value(line[column]) for line in curve.lines] for column in (x, y))
        axes.plot(xs, ys, **style, **_dashes(form, forms))

    keys = [(name, _colour(number, len(kinds))) for name, number in kinds.items() if name]
    if len(keys) > _MOST_IN_LEGEND:
        others = f"and {len(keys) - _MOST_IN_LEGEND} between these", {"ls": ""}
        keys = [keys[i] for i in np.linspace(0, len(keys) - 1, _MOST_IN_LEGEND).astype(int)]
        keys.append(others)
    for number, form in enumerate(forms):
        style = _colour(number, len(forms)) if not any(names) else {"color": INK, "marker": "o"}
        if form:
            keys.append((form, style | _dashes(form, forms)))
    for name, style in keys:
        # A label that begins with an underscore would be left out of the legend.
        axes.add_line(Line2D([], [], label=f" {plain(name)}", **{"ms": 4.5, "lw": 1.2, **style}))

    _scale(axes, "x", x, [line[x] for curve in found for line in curve.lines])
    _scale(axes, "y", y, [line[y] for curve in found for line in curve.lines])
    axes.grid(color="#d9dde2", lw=0.5)
    if x in SIZES and split(y)[1] == "error" and len(found) <= _MOST_IN_LEGEND:
        _mark_slopes(axes, found, x, y)


def _mark_slopes(axes: Axes, found: list[Curve], x: str, y: str) -> None:
    """A triangle under the last step with an observed order; one for curves that run together."""
    steps = []
    for curve in found:
        lines = sorted(curve.lines, key=lambda line: line["cells"])
        ends = [i for i, line in enumerate(lines) if i and line[f"{split(y)[0]}_order"] is not None]
        if ends:
            steps.append(np.log10([[line[x], line[y]] for line in lines[ends[-1] - 1 :][:2]]))
    span = np.ptp(np.log10([axes.get_xlim(), axes.get_ylim()]), axis=1)
    placed: list[tuple[Any, float]] = []
    for a, b in sorted(steps, key=lambda step: step[1, 1]):
        slope, middle = (b - a)[1] / (b - a)[0], (a + b) / 2
        near = [(np.abs((middle - m) / span).max(), abs(slope - s)) for m, s in placed]
        if any(far < 0.09 or (far < 0.25 and change < 0.15) for far, change in near):
            continue
        placed.append((middle, slope))
        drop = np.array([0, 0.025 * span[1]])
        low, high = sorted((middle + t * (b - a) - drop for t in (-0.25, 0.25)), key=lambda p: p[1])
        corners = 10 ** np.array([low, high, (high[0], low[1])])
        axes.fill(*corners.T, fc="none", ec=INK, lw=0.7)
        side = math.copysign(1, high[0] - low[0])
        axes.annotate(
            f"{slope:.1f}".replace("-", "−"),
            (corners[1, 0], math.sqrt(corners[0, 1] * corners[1, 1])),
            (3 * side, -1),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="center",
            size=8,
        )


def _scale(axes: Axes, which: str, column: str, values: list[Any]) -> None:
    axis = getattr(axes, f"{which}axis")
    if any(isinstance(value, str) for value in values):
        if which == "x":
            for label in axes.get_xticklabels():
                label.set(rotation=30, ha="right", rotation_mode="anchor")
    elif column == "degree":
        axis.set_major_locator(MaxNLocator(integer=True))
    elif min(values) > 0:
        decades = math.log10(max(values) / min(values))
        if column in SIZES or split(column)[1] == "error" or decades > 1.3:
            axes.set(**{f"{which}scale": "log"})
            if 0.5 < decades < 2:
                axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
                axis.set_major_formatter("{x:g}")
                axis.set_minor_formatter(NullFormatter())


def _name(curve: Curve) -> str:
    labels = [(axis, label) for axis, label in curve.labels.items() if label is not None]
    return ", ".join(
        f"{axis} " * (axis not in ("section", "cell", "divisions")) + label_text(label)[-40:]
        for axis, label in labels
        if axis != "formulation"
    )


def _colour(number: int, count: int) -> dict[str, Any]:
    many = count > len(COLOURS)
    colour = colormaps["viridis"](0.9 * number / (count - 1)) if many else COLOURS[number]
    return {"color": colour, "marker": MARKERS[number % len(MARKERS)], "ms": 4.5, "lw": 1.2}


def _dashes(form: str | None, forms: list[Any]) -> dict[str, Any]:
    dashes = "-." if form == "patched" and "intrinsic" in forms else _DASHES.get(form or "", "-")
    return {"ls": dashes, **({"mfc": "white"} if form == "cartesian" else {})}


def _value(value: Any) -> Any:
    return plain(value) if isinstance(value, str) else value


def _title(column: str) -> str:
    quantity, part = split(column)
    if quantity not in SYMBOLS:
        return _TITLES.get(column, plain(column))
    return _PART_TITLES.get(part, part + " {}").format(f"${SYMBOLS[quantity]}$").strip()
