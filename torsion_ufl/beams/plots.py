"""Diagrams along members, and the deformed frame."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Line3DCollection

from ..support.arrays import Floats
from ..views.style import COLOURS, figure
from .results import SolvedMember, Stations

_PANELS = (
    ("twist [rad]", {"twist": r"$\theta$"}),
    ("normal force", {"N": "$N$"}),
    ("torque", {"MT": "$M_T$", "MTp": "$M_{Tp}$", "MTs": "$M_{Ts}$"}),
    ("shear force", {"Vy": "$V_y$", "Vz": "$V_z$"}),
    ("bimoment", {"Mw": r"$M_\omega$"}),
    ("bending moment", {"My": "$M_y$", "Mz": "$M_z$"}),
)
_MOST_LABELS = 30  # beyond this many, names would hide the picture


def diagrams(members: Mapping[str, SolvedMember], unit: str) -> Figure:
    sampled = _sampled(members)
    starts = np.cumsum([0, *(along.s[-1] for along in sampled)])
    s = _with_gaps([start + along.s for start, along in zip(starts, sampled, strict=False)])
    fig = figure(10, 7.5)
    panels = fig.subplots(3, 2, sharex=True)
    for axes, (title, curves) in zip(panels.flat, _PANELS, strict=True):
        for i, (key, label) in enumerate(curves.items()):
            values = _with_gaps([getattr(along, key) for along in sampled])
            axes.plot(s, values, ("-", "--", "-.")[i], color=COLOURS[i], label=label)
            if key not in ("MTp", "MTs"):
                axes.fill_between(s, values, color=COLOURS[i], alpha=0.12, linewidth=0)
        axes.axhline(0, color="black", linewidth=0.6)
        axes.set(ylabel=title, xlim=(0, starts[-1]))
        axes.margins(y=0.22)
        axes.legend(ncols=3, loc="upper right", frameon=False, borderpad=0)
        if len(members) <= _MOST_LABELS:
            for start in starts[1:-1]:
                axes.axvline(start, color="0.6", linewidth=0.6)
    for top, bottom in zip(panels[0], panels[-1], strict=True):
        bottom.set_xlabel(f"distance along the members [{unit}]")
        if len(members) <= _MOST_LABELS:
            names, middles = top.secondary_xaxis("top"), (starts[:-1] + starts[1:]) / 2
            names.set_xticks(middles, members, parse_math=False, rotation=45 * (len(members) > 4))
            names.tick_params(length=0)
    return fig


def deformed(
    members: Mapping[str, SolvedMember],
    nodes: Mapping[str, Floats],
    supported: Sequence[str],
    unit: str,
    scale: float | None,
) -> Figure:
    sampled = _sampled(members)
    points = np.concatenate([along.position for along in sampled])
    moves = np.concatenate([along.displacement for along in sampled])
    size, farthest = np.ptp(points, axis=0).max(), np.linalg.norm(moves, axis=1).max()
    if scale is None:  # up to a tenth of the size, or 0.7 radians of twist
        motion = max(10 * farthest / size, *(abs(along.twist).max() / 0.7 for along in sampled))
        scale = float(f"{1 / motion:.1g}") if motion else 1

    fig = figure(8, 6)
    axes: Any = fig.add_subplot(projection="3d", computed_zorder=False)
    axes.plot(*_with_gaps([along.position for along in sampled]).T, "--", color="0.3", linewidth=1)
    lines = [along.position + scale * along.displacement for along in sampled]
    pieces = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    bimoments = np.concatenate([(along.Mw[:-1] + along.Mw[1:]) / 2 for along in sampled])
    colours = CenteredNorm(halfrange=max(float(abs(along.Mw).max()) for along in sampled) or 1)
    axes.plot(*_with_gaps(lines).T, color="0.2", linewidth=4, zorder=3)
    bent = Line3DCollection(pieces, array=bimoments, cmap="coolwarm", norm=colours, zorder=4)
    bent.set(linewidth=3, capstyle="round")
    axes.add_collection3d(bent)
    fig.colorbar(bent, ax=axes, shrink=0.6, pad=0.08, label=r"bimoment $M_\omega$")

    axes.plot(*np.array([nodes[name] for name in supported]).T, "k^", zorder=5)
    if len(nodes) <= _MOST_LABELS:
        ribs = np.concatenate([_ribs(member, size / 30, scale) for member in members.values()])
        axes.add_collection3d(Line3DCollection(ribs, color="0.2", linewidth=1, zorder=2))
        for name, position in nodes.items():
            axes.text(*position, f"  {name}", parse_math=False, va="bottom", zorder=6)
    _frame_the_view(axes, np.concatenate([points, *lines]), unit)
    axes.set_title(
        f"Displacement and twist × {scale:g}; largest displacement {farthest:.4g} {unit}"
    )
    return fig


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
    axes.set_box_aspect(spans)
    axes.grid(False)


def _sampled(members: Mapping[str, SolvedMember]) -> list[Stations]:
    intervals = int(np.clip(20_000 // len(members), 4, 200))
    return [member.sampled(intervals, graded=True) for member in members.values()]


def _with_gaps(parts: Sequence[Floats]) -> Floats:
    """One array, with a NaN after each part to lift the pen."""
    return np.concatenate([row for part in parts for row in (part, part[:1] * np.nan)])
