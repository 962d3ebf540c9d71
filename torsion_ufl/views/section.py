"""Drawing a section's outline, its materials, and what was left out of it or refused."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from ..support.arrays import Floats, Point
from .sketch import Sketch
from .style import COLOURS, INK, MATERIAL, canvas, line_width, plain

# Paul Tol's light colours, on which dark lines stay legible.
_FILLS = ("#99DDFF", "#EEDD88", "#44BB99", "#FFAABB", "#77AADD", "#BBCC33", "#EE8866", "#DDDDDD")
_LEGEND_ROWS = 8
_ALERT = COLOURS[1]


def draw_section(axes: Axes, sketch: Sketch, *, filled: bool = True) -> None:
    """Draw the outline, and the interfaces of its materials, on equal axes.

    Args:
        axes: Where to draw.
        sketch: The section.
        filled: Whether to show the materials, the guide lines and what was left out too.
    """
    face = MATERIAL if filled and not sketch.fills else "none"
    axes.add_patch(PathPatch(_path(sketch.rings), fc=face, ec=INK, lw=line_width(0.9), zorder=3))
    for _, rings in sketch.fills:
        axes.add_patch(PathPatch(_path(rings), fc="none", ec=INK, lw=line_width(0.5), zorder=3))
    for guide in sketch.guides if filled else ():
        axes.plot(*guide.T, "-.", color=INK, lw=line_width(0.6), zorder=4)
    frame_section(axes, sketch, filled=filled)


def frame_section(axes: Axes, sketch: Sketch, *, filled: bool = True) -> None:
    """Set equal, labelled axes around a section.

    Args:
        axes: Where it is drawn.
        sketch: The section.
        filled: Whether to colour its materials, beneath all else, and to show what a reader left
            out, with a legend. False for the picture of a field.
    """
    if filled:
        _legend(axes, _draw_materials(axes, sketch) + _draw_left_out(axes, sketch))
    else:
        sketch = sketch._replace(left_out=())
    low, high = sketch.bounds + 0.05 * sketch.size * np.array([[-1], [1]])
    unit = f" ({plain(sketch.unit)})" if sketch.unit else ""
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.set(xlabel=f"$y${unit}", ylabel=f"$z${unit}")
    axes.spines[["top", "right"]].set_visible(False)


def mark_places(axes: Axes, points: Sequence[Point]) -> None:
    """Ring the places that a message names.

    Args:
        axes: Where the section is drawn.
        points: The places (y, z).
    """
    y, z = np.reshape(points, (-1, 2)).T
    axes.plot(y, z, "o", ms=14, mfc="none", mec=_ALERT, mew=1.8, zorder=6, clip_on=False)


def refusal_figure(title: str, lines: Sequence[Floats], points: Sequence[Point]) -> Figure:
    """A picture of what could not be read or solved.

    Args:
        title: The message, in lines.
        lines: What was drawn.
        points: The places to mark.

    Returns:
        The figure.
    """
    picture, (axes,) = canvas(size=(6, 5))
    axes.add_collection(LineCollection(lines, colors=INK, lw=line_width(0.9)))
    mark_places(axes, points)
    frame_section(axes, Sketch(title, None, [*lines, np.reshape(points, (-1, 2))]))
    axes.set_title(plain(title), size="small", loc="left")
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
    if not sketch.left_out:
        return []
    lines = LineCollection(sketch.left_out, colors=_ALERT, lw=line_width(0.9), ls="--", zorder=5)
    axes.add_collection(lines)
    if specks := [
        line[0] for line in sketch.left_out if np.ptp(line, axis=0).max() < 0.01 * sketch.size
    ]:
        axes.plot(*np.transpose(specks), ".", color=_ALERT, zorder=5)
    return [(lines, "left out")]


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
