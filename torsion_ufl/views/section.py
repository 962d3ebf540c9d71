"""Drawing a section's outline, its materials, and what was left out of it or refused."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from ..support.arrays import Floats, Point, norm
from .sketch import Sketch
from .style import INK, MATERIAL, canvas, line_width, plain

# Paul Tol's light colours, on which dark lines stay legible.
_FILLS = ("#99DDFF", "#EEDD88", "#44BB99", "#FFAABB", "#77AADD", "#BBCC33", "#EE8866", "#DDDDDD")
_LEGEND_ROWS = 8
_ALERT = "#CC0033"
_FARTHEST = 20  # sizes of the section, from its middle


def draw_section(axes: Axes, sketch: Sketch, *, filled: bool = True) -> None:
    """Draw the outline, and the interfaces of its materials, on equal axes.

    Args:
        axes: Where to draw.
        sketch: The section.
        filled: Whether to show the materials, the guide lines and what was left out too.
    """
    face = MATERIAL if filled and not sketch.fills else "none"
    axes.add_patch(PathPatch(_path(sketch.rings), fc=face, ec=INK, lw=line_width(0.9), zorder=3))
    loops = sum(len(rings) for _, rings in sketch.fills)
    for _, rings in sketch.fills:
        width = line_width(min(0.5, 3 / loops))  # or many layers would be all ink
        axes.add_patch(PathPatch(_path(rings), fc="none", ec=INK, lw=width, zorder=3))
    for guide in sketch.guides if filled else ():
        axes.plot(*guide.T, "-.", color=INK, lw=line_width(0.6), zorder=4)
    _frame(axes, sketch.bounds, sketch.unit)
    if filled:
        _legend(axes, _draw_materials(axes, sketch) + _draw_left_out(axes, sketch))


def frame_section(axes: Axes, sketch: Sketch) -> None:
    """Set equal, labelled axes around a section, and colour its materials beneath all else.

    Args:
        axes: Where it is drawn.
        sketch: The section.
    """
    _frame(axes, sketch.bounds, sketch.unit)
    _legend(axes, _draw_materials(axes, sketch))


def show_doubts(picture: Figure, sketch: Sketch, points: Sequence[Point]) -> None:
    """Add to a figure's first panel what a reader left out, and the places that warnings name.

    Args:
        picture: With the section on its first axes.
        sketch: The section.
        points: The places (y, z).
    """
    entries = _draw_left_out(picture.axes[0], sketch)
    if points:
        entries.append((_mark(picture.axes[0], points), "warning"))
    if entries:
        handles, labels = zip(*entries, strict=True)
        picture.legend(handles, labels, loc="upper left", ncols=2, frameon=False)


def refusal_figure(title: str, lines: Sequence[Floats], points: Sequence[Point]) -> Figure:
    """A picture of what could not be read or solved, and a close view of the first place.

    Args:
        title: The message, in lines.
        lines: What was drawn.
        points: The places to mark.

    Returns:
        The figure.
    """
    places = np.reshape(points, (-1, 2))
    views = [Sketch(title, None, [*lines, places]).bounds]
    if len(places):
        # Two places that are named together, such as the ends of a gap, are to be told apart.
        near = float(np.ptp(views[0], axis=0).max()) / 50
        apart = 2 * norm(places[1:2] - places[0])
        reach = min(apart[apart > 1e-7 * near], default=near)
        views.append(places[0] + min(reach, near) * np.array([[-1], [1]]))
    picture, panels = canvas(size=(2 + 4 * len(views), 5), panels=len(views))
    for axes, view in zip(panels, views, strict=True):
        axes.add_collection(LineCollection(lines, colors=INK, lw=line_width(0.9)))
        _mark(axes, points)
        _frame(axes, view, None)
    picture.suptitle(plain(title), size="medium")
    return picture


def panel_size(sketch: Sketch) -> tuple[float, float]:
    """The room that one picture of a section needs, with its labels and a colour bar.

    Args:
        sketch: The section.

    Returns:
        The width and height in inches.
    """
    width, height = np.ptp(sketch.bounds, axis=0) / sketch.size + 0.1
    return 3.4 * max(width, 0.4) + 1.5, 3.4 * max(height, 0.4) + 1.1


def _draw_materials(axes: Axes, sketch: Sketch) -> list[tuple[Artist, str]]:
    names = dict.fromkeys(name for name, _ in sketch.fills)
    colour = {name: _FILLS[i % len(_FILLS)] for i, name in enumerate(names)}
    for name, rings in sketch.fills:
        axes.add_patch(PathPatch(_path(rings), fc=colour[name], ec="none", zorder=1))
    return [(Patch(fc=colour[name], ec=INK, lw=0.5), plain(name)) for name in names]


def _draw_left_out(axes: Axes, sketch: Sketch) -> list[tuple[Artist, str]]:
    """The axes are widened to show it, but not so far that the section becomes a dot."""
    if not sketch.left_out:
        return []
    shown = np.transpose([axes.get_xlim(), axes.get_ylim()])
    lines = LineCollection(sketch.left_out, colors=_ALERT, lw=line_width(0.9), ls="--", zorder=5)
    axes.add_collection(lines)
    points = np.concatenate(sketch.left_out)
    near = points[norm(points - sketch.bounds.mean(axis=0)) < _FARTHEST * sketch.size]
    view = Sketch(sketch.name, sketch.unit, [shown, near])
    specks = [line[0] for line in sketch.left_out if np.ptp(line, axis=0).max() < view.size / 100]
    axes.plot(*np.reshape(specks, (-1, 2)).T, ".", color=_ALERT, zorder=5)
    _frame(axes, view.bounds, sketch.unit)
    return [(lines, "left out" if len(near) == len(points) else "left out (some far away)")]


def _frame(axes: Axes, bounds: Floats, unit: str | None) -> None:
    low, high = bounds + 0.05 * np.ptp(bounds, axis=0).max() * np.array([[-1], [1]])
    in_unit = f" ({plain(unit)})" if unit else ""
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.set(xlabel=f"$y${in_unit}", ylabel=f"$z${in_unit}")
    axes.spines[["top", "right"]].set_visible(False)


def _mark(axes: Axes, points: Sequence[Point]) -> Artist:
    y, z = np.reshape(points, (-1, 2)).T
    return axes.plot(y, z, "D", ms=10, mfc="none", mec=_ALERT, mew=1.8, zorder=6)[0]


def _legend(axes: Axes, entries: list[tuple[Artist, str]]) -> None:
    if len(entries) > _LEGEND_ROWS:
        more = f"and {len(entries) - _LEGEND_ROWS + 1} more"
        entries = [*entries[: _LEGEND_ROWS - 1], (Patch(fc="none"), more)]
    if entries:
        handles, labels = zip(*entries, strict=True)
        axes.legend(
            handles,
            labels,
            loc="upper left",
            bbox_to_anchor=(1, 1),
            frameon=False,
            fontsize="small",
        )


def _path(rings: list[Floats]) -> Path:
    return Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
