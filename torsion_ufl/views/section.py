"""Drawing a section's outline."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ..support.arrays import Floats
from .sketch import Sketch
from .style import INK, MATERIAL, plain


def draw_section(axes: Axes, sketch: Sketch, *, filled: bool = True) -> None:
    """The outline on equal axes; if `filled`, with the material and the guide lines."""
    face = MATERIAL if filled else "none"
    axes.add_patch(PathPatch(_path(sketch.rings), fc=face, ec=INK, lw=0.9, zorder=3))
    for guide in sketch.guides if filled else ():
        axes.plot(*guide.T, "-.", color=INK, lw=0.6, zorder=4)
    frame_section(axes, sketch)


def frame_section(axes: Axes, sketch: Sketch) -> None:
    low, high = sketch.bounds + 0.05 * sketch.size * np.array([[-1], [1]])
    unit = f" ({plain(sketch.unit)})" if sketch.unit else ""
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.set(xlabel=f"$y${unit}", ylabel=f"$z${unit}")
    axes.spines[["top", "right"]].set_visible(False)


def panel_size(sketch: Sketch) -> tuple[float, float]:
    """The inches that one picture of the section needs, with its labels and a colour bar."""
    width, height = np.ptp(sketch.bounds, axis=0) / sketch.size + 0.1
    return 3.4 * max(width, 0.4) + 1.5, 3.4 * max(height, 0.4) + 1.1


def _path(rings: list[Floats]) -> Path:
    return Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
