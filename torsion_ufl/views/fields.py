"""Drawing a mesh and the fields on it, alone or as the panels of one figure."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from matplotlib.transforms import offset_copy
from matplotlib.tri import Triangulation

from ..support.arrays import Floats, Ints, Mask, Point, pair
from .section import draw_section, frame_section, panel_size
from .sketch import Sketch
from .style import COLOURS, INK, MATERIAL, PATCH, Ax, FigSize, canvas, is_set, line_width

_MARKS = {
    "centroid": ("+", COLOURS[0], "centroid"),
    "shear centre": ("o", COLOURS[1], "shear centre"),
    "peak": ("s", COLOURS[1], r"largest $|\tau|$"),
}


class Cells(NamedTuple):
    """A mesh."""

    outlines: Floats  # (cells, points, 2)
    in_patch: Mask


class Contours(NamedTuple):
    """A scalar field, at the same points of each cell."""

    x: Floats  # (cells, points, 2)
    triangles: Ints  # between the points of one cell
    values: Floats  # (cells, points)
    top: float  # the magnitude at which the colours end
    signed: bool
    outlined: bool  # whether the cells follow the section's outline, so that it may be drawn


class Panel(NamedTuple):
    """One picture of a section. The title may hold mathematics."""

    title: str
    content: Cells | Contours
    marks: tuple[tuple[str, Point | None], ...] = ()  # the kind of each, and its place


class _TicksWithin(MaxNLocator):
    """A colour bar of contours would draw a tick that lies beyond its range at its end."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        ticks = np.asarray(super().tick_values(vmin, vmax))
        return ticks[np.abs(ticks - (vmin + vmax) / 2) <= (0.5 + 1e-9) * abs(vmax - vmin)]


def panels_figure(
    title: str, sketch: Sketch, panels: Sequence[Panel], ax: Ax | None, figsize: FigSize | None
) -> Figure:
    """Draw pictures of one section, side by side or stacked.

    Args:
        title: Of the whole, shown only on a figure of our own that has several panels.
        sketch: The section.
        panels: What to draw.
        ax: The user's axes, one for each panel.
        figsize: The user's size.

    Returns:
        The figure.
    """
    width, height = panel_size(sketch)
    flat = np.ptp(sketch.bounds[:, 1]) < 0.25 * sketch.size
    size = len(panels) * width, height + (-0.3 if flat else 0.4)
    picture, all_axes = canvas(ax, figsize, size=size, panels=len(panels))
    for axes, panel in zip(all_axes, panels, strict=True):
        if isinstance(panel.content, Cells):
            draw_cells(axes, sketch, panel.content)
        else:
            draw_contours(axes, sketch, panel.content)
        axes.set_title(panel.title, size=None if is_set("axes.titlesize") else "medium")
        axes.locator_params(nbins="auto", steps=[1, 2, 5, 10], min_n_ticks=1)
        if flat:  # a colour bar is as high as its axes
            _make_room(axes, pair(sketch.bounds.mean(axis=0)), 0.18 * sketch.size)
        _annotate(axes, sketch, panel)
    if ax is None:
        picture.set_layout_engine("compressed")  # the one that allows for equal axes
        if len(panels) > 1:
            picture.suptitle(title, wrap=True)
    return picture


def draw_cells(axes: Axes, sketch: Sketch, cells: Cells, *, filled: bool = True) -> None:
    """Draw a mesh.

    Args:
        axes: Where to draw.
        sketch: The section.
        cells: Its mesh.
        filled: Whether to colour the materials and the intrinsic patches.
    """
    faces = np.where(cells.in_patch, PATCH, "none" if sketch.fills else MATERIAL)
    faces = faces if filled else np.array(["none"])
    width = line_width(float(np.clip(12 / len(cells.outlines) ** 0.5, 0.1, 0.5)))
    axes.add_collection(PolyCollection(list(cells.outlines), fc=faces, ec=INK, lw=width, zorder=2))
    frame_section(axes, sketch if filled else sketch._replace(fills=()))


def draw_contours(axes: Axes, sketch: Sketch, field: Contours, *, label: str = "") -> None:
    """Draw a field as filled contours, with a colour bar. It may jump between cells.

    Args:
        axes: Where to draw.
        sketch: The section.
        field: The values.
        label: That of the colour bar.
    """
    x, triangles, values, top, signed, outlined = field
    levels = MaxNLocator(20, symmetric=signed).tick_values(-top * signed, top)
    over, under = values.max() > levels[-1], signed and values.min() < levels[0]
    cells = (triangles + x.shape[1] * np.arange(len(x))[:, None, None]).reshape(-1, 3)
    contours = axes.tricontourf(
        Triangulation(x[..., 0].ravel(), x[..., 1].ravel(), cells),
        np.maximum(values.ravel(), -np.inf if signed else 1e-9 * top),
        levels=levels,
        cmap="RdBu_r" if signed and not is_set("image.cmap") else mpl.rcParams["image.cmap"],
        extend=("neither", "max", "min", "both")[int(over) + 2 * int(under)],
    )
    if mpl.__version_info__ >= (3, 11):  # older ones cannot, and warn
        contours.set_rasterized(True)
    ticks = _TicksWithin("auto", steps=[1, 2, 5, 10], symmetric=signed)
    numbers = ScalarFormatter(useMathText=True)
    if not is_set("axes.formatter.limits"):
        numbers.set_powerlimits((-3, 4))
    bar = axes.figure.colorbar(
        contours, ax=axes, shrink=0.8, label=label, ticks=ticks, format=numbers
    )
    bar.ax.yaxis.set_offset_position("left")
    if outlined:
        draw_section(axes, sketch, filled=False)
    else:
        frame_section(axes, sketch._replace(fills=()))


def _annotate(axes: Axes, sketch: Sketch, panel: Panel) -> None:
    """The marks, and below the axes a legend of them, of the materials and of the patches."""
    entries: list[tuple[Any, str]] = []
    if legend := axes.get_legend():
        entries += zip(legend.legend_handles, (t.get_text() for t in legend.texts), strict=True)
    for kind, point in panel.marks:
        if point is not None:
            marker, colour, label = _MARKS[kind]
            look: Any = {"ms": 1.3 * mpl.rcParams["lines.markersize"], "mew": line_width(1.3)}
            (mark,) = axes.plot(*point, marker, color=colour, mfc="none", zorder=5, **look)
            entries.append((mark, label))
            _make_room(axes, point, 0.05 * sketch.size)
    if isinstance(panel.content, Cells) and panel.content.in_patch.any():
        entries.append((Patch(fc=PATCH), "intrinsic patch"))
    if entries:
        below = _points("xtick.labelsize") + _points("axes.labelsize") + 12  # and their pads
        axes.legend(
            *zip(*entries, strict=True),
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=offset_copy(
                axes.transAxes, axes.figure.figure, y=-below, units="points"
            ),
            ncols=2,
            frameon=False,
            fontsize="small",
            borderaxespad=0,
            columnspacing=1,
            handletextpad=0.4,
        )


def _points(font_size: Any) -> float:
    return mpl.font_manager.FontProperties(size=mpl.rcParams[font_size]).get_size_in_points()


def _make_room(axes: Axes, point: Point, pad: float) -> None:
    (left, right), (bottom, top), (y, z) = axes.get_xlim(), axes.get_ylim(), point
    axes.set(xlim=(min(left, y - pad), max(right, y + pad)))
    axes.set(ylim=(min(bottom, z - pad), max(top, z + pad)))
