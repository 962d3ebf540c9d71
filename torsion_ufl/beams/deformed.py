"""The deformed frame in 3D."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Line3DCollection

from ..errors import InputError
from ..support.arrays import Floats
from ..views.style import Ax, FigSize, canvas, is_narrow, line_width, plain
from .stations import SolvedMember, for_drawing, with_gaps

_MOST_NAMES = 30  # beyond this many, the nodes' names would hide the picture


def canvas_3d(ax: Ax | None, figsize: FigSize | None) -> tuple[Figure, Any]:
    """The figure and the 3D axes to draw on.

    Args:
        ax: The user's axes.
        figsize: The user's size.

    Returns:
        The figure and the axes.
    """
    picture, (axes,) = canvas(ax, figsize, size=(8, 6))
    if ax is None:
        picture.clear()
        return picture, picture.add_subplot(projection="3d")
    if axes.name != "3d":
        raise InputError('a deformed frame needs axes that are made with projection="3d"')
    return picture, axes


def draw_deformed(
    axes: Any,
    members: Mapping[str, SolvedMember],
    nodes: Mapping[str, Floats],
    supported: Sequence[str],
    unit: str,
    scale: float | None,
) -> None:
    """Draw a frame before and after, coloured by its bimoment.

    Args:
        axes: From `canvas_3d`.
        members: All its members.
        nodes: The position of each node.
        supported: The nodes that get a support's sign.
        unit: That of lengths.
        scale: By how much the motion is magnified, or None to choose.
    """
    sampled = list(for_drawing(members).values())
    points = np.concatenate([along.position for along in sampled])
    moves = np.concatenate([along.displacement for along in sampled])
    size, farthest = np.ptp(points, axis=0).max(), np.linalg.norm(moves, axis=1).max()
    if scale is None:  # up to a tenth of the size, or 0.7 radians of twist
        motion = max(10 * farthest / size, *(abs(along.twist).max() / 0.7 for along in sampled))
        scale = float(f"{1 / motion:.1g}") if motion else 1

    narrow, thin = is_narrow(axes), line_width(1)
    axes.computed_zorder = False
    axes.plot(
        *with_gaps([along.position for along in sampled]).T, "--", color="0.3", linewidth=thin
    )
    lines = [along.position + scale * along.displacement for along in sampled]
    pieces = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    bimoments = np.concatenate([(along.Mw[:-1] + along.Mw[1:]) / 2 for along in sampled])
    colours = CenteredNorm(halfrange=max(float(abs(along.Mw).max()) for along in sampled) or 1)
    axes.plot(*with_gaps(lines).T, color="0.2", linewidth=4 * thin, zorder=3)
    bent = Line3DCollection(pieces, array=bimoments, cmap="coolwarm", norm=colours, zorder=4)
    bent.set(linewidth=3 * thin, capstyle="round")
    axes.add_collection3d(bent)
    axes.figure.colorbar(bent, ax=axes, shrink=0.6, label=r"bimoment $M_\omega$", pad=0.08)

    axes.plot(*np.array([nodes[name] for name in supported]).T, "k^", zorder=5)
    if len(nodes) <= _MOST_NAMES:
        ribs = np.concatenate([_ribs(member, size / 30, scale) for member in members.values()])
        axes.add_collection3d(Line3DCollection(ribs, color="0.2", linewidth=thin, zorder=2))
        for name, position in nodes.items():
            axes.text(*position, f"  {plain(name)}", va="bottom", zorder=6)
    _frame_the_view(axes, np.concatenate([points, *lines]), unit)
    title = f"Displacement and twist × {scale:g};", f"largest displacement {farthest:.4g} {unit}"
    axes.set_title(("\n" if narrow else " ").join(title), size="small" if narrow else None)


def _ribs(solved: SolvedMember, reach: float, scale: float) -> Floats:
    """Short lines along the section's z axis, which show the twist."""
    axis = solved.member.axis
    count = int(np.clip(axis.length / reach, 3, 60))
    shares = (np.arange(count) + 0.5) / count
    at = solved.at(shares * axis.length)
    _, y, z = axis.axes[(shares * len(axis.axes)).astype(int)].swapaxes(0, 1)
    middle, angle = at.position + scale * at.displacement, scale * at.twist[:, None]
    rib = reach * (np.cos(angle) * z - np.sin(angle) * y)
    return np.stack([middle - rib, middle + rib], axis=1)


def _frame_the_view(axes: Any, points: Floats, unit: str) -> None:
    """Equal scales on all three axes, and some depth even for a plane or a straight frame."""
    low, high = points.min(axis=0), points.max(axis=0)
    spans = 1.1 * np.maximum(high - low, 0.25 * (high - low).max())
    for name, middle, span in zip("xyz", (low + high) / 2, spans, strict=True):
        limits, label = (middle - span / 2, middle + span / 2), f"{name.upper()} [{unit}]"
        axes.set(**{f"{name}lim": limits, f"{name}label": label})
        axes.locator_params(name, nbins=max(3, round(6 * span / spans.max())))
    axes.xaxis.labelpad = 16 * spans[0] / spans.max()
    axes.yaxis.labelpad = 16 * spans[1] / spans.max()
    axes.grid(False)
    axes.set_box_aspect(spans, zoom=1.15 if is_narrow(axes) else 1)
    if is_narrow(axes):  # the ticks would take more room than the frame
        axes.set_axis_off()
