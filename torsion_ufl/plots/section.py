"""Drawing a section's outline."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ..geometry.paths import trace
from ..geometry.section import Section
from ..geometry.strip import Strip
from .style import INK, MATERIAL, plain


def draw_section(axes: Axes, section: Section, *, filled: bool = True) -> None:
    """The outline on equal axes; if `filled`, with the material and a strip's spine."""
    rings = [Path(trace(loop, 1.0), closed=True) for loop in section.loops()]
    face = MATERIAL if filled else "none"
    axes.add_patch(PathPatch(Path.make_compound_path(*rings), fc=face, ec=INK, lw=0.9, zorder=3))
    if filled and isinstance(section, Strip):
        axes.plot(*trace(section.spine, 1.0).T, "-.", color=INK, lw=0.6, zorder=4)
    frame_section(axes, section)


def frame_section(axes: Axes, section: Section) -> None:
    low, high = section.bounds + 0.05 * section.size * np.array([[-1], [1]])
    unit = f" ({plain(section.unit)})" if section.unit else ""
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.set(xlabel=f"$y${unit}", ylabel=f"$z${unit}")
    axes.spines[["top", "right"]].set_visible(False)


def panel_size(section: Section) -> tuple[float, float]:
    """The inches that one picture of the section needs, with its labels and a colour bar."""
    width, height = np.ptp(section.bounds, axis=0) / section.size + 0.1
    return 3.4 * max(width, 0.4) + 1.5, 3.4 * max(height, 0.4) + 1.1
