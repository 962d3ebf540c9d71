"""From loose curves, as a drawing holds them, to closed loops."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from ..errors import InputError, place
from ..support.arrays import SMALLEST, Floats, dot, norm
from .contacts import clusters
from .curves import Curve
from .mending import merged, without_gaps
from .paths import Path, resolution

# As fractions of the drawing's size: ends that are one point, and the widest gap that is closed.
SAME, WIDEST_GAP = 1e-7, 5e-4


def chained(curves: Sequence[Curve]) -> tuple[list[Path], list[str]]:
    """Curves in any order and direction as closed loops, and notes on what had to be mended."""
    points = np.array([(curve.start, curve.end, curve.at(0.5)) for curve in curves])
    size = float(np.ptp(points, axis=(0, 1)).max())
    noise = resolution(points.reshape(-1, 2))
    same = max(SAME * size, 10 * noise, SMALLEST)
    labels = clusters(points.reshape(-1, 2), same).reshape(-1, 3)

    # Curves with the same ends, middle and length are one; those within one point are none.
    lengths = clusters(np.array([(curve.length, 0) for curve in curves]), 4 * same)
    drawn = [i for i, row in enumerate(labels.tolist()) if len(set(row)) > 1]
    first = {(*sorted(labels[i, :2]), labels[i, 2], lengths[i]): i for i in reversed(drawn)}
    distinct = sorted(first.values())
    if not distinct:
        raise InputError(f"the outline is empty: it has no extent around {place(points[0, 0])}")
    curves, ends = [curves[i] for i in distinct], points[distinct, :2].reshape(-1, 2)

    # The ends of curve i are numbered 2i and 2i + 1.
    partner, loose = _joints(labels[distinct, :2].ravel().tolist(), ends)
    gaps = _gaps(curves, ends, loose, WIDEST_GAP * size)
    partner |= gaps
    loops = [merged(without_gaps(loop, noise / 16), noise / 4) for loop in _loops(curves, partner)]

    notes = []
    if repeats := len(drawn) - len(distinct):
        notes.append(f"Curves drawn more than once count once ({repeats} left out).")
    if gaps:
        width, end = max((norm(ends[i] - ends[j]), i) for i, j in gaps.items())
        notes.append(
            f"Gaps between ends were closed ({len(gaps) // 2}); "
            f"the widest was {width:.3g}, at {place(ends[end])}."
        )
    return loops, notes


def _joints(labels: list[int], ends: Floats) -> tuple[dict[int, int], list[int]]:
    """For each end the one other end at the same point, and a list of the ends that have none."""
    at_point = defaultdict(list)
    for end, label in enumerate(labels):
        at_point[label].append(end)
    partner: dict[int, int] = {}
    loose = []
    for meeting in at_point.values():
        if len(meeting) > 2:
            raise InputError(
                f"the outline branches at {place(ends[meeting[0]])}, "
                f"where {len(meeting)} curves meet"
            )
        if len(meeting) == 2:
            partner |= dict(zip(meeting, meeting[::-1], strict=True))
        else:
            loose += meeting
    return partner, loose


def _gaps(curves: Sequence[Curve], ends: Floats, loose: list[int], widest: float) -> dict[int, int]:
    """The loose ends in pairs, the nearest first."""
    if not loose:
        return {}

    def outwards(end: int) -> Floats:
        return curves[end // 2].end_tangents[end % 2] * (1 if end % 2 else -1)

    def is_gap(i: int, j: int, width: float) -> bool:
        if i // 2 == j // 2 and width > curves[i // 2].length / 4:
            return False
        # Two ends side by side are the faces of a thin wall that lacks its edge.
        return width <= widest and float(dot(outwards(i), outwards(j))) < 0.999

    widths, nearest = KDTree(ends[loose]).query(ends[loose], k=min(len(loose), 6))
    options = sorted(
        (width, loose[i], loose[j])
        for i in range(len(loose))
        for width, j in zip(widths[i], nearest[i], strict=True)
        if i != j
    )
    partner: dict[int, int] = {}
    for width, i, j in options:
        if i not in partner and j not in partner and is_gap(i, j, width):
            partner[i], partner[j] = j, i
    if left := [end for end in loose if end not in partner]:
        widths = norm(ends[left[1:]] - ends[left[0]])
        raise InputError(
            f"the outline is open at {place(ends[left[0]])}: the nearest loose end is "
            f"{widths.min():.3g} away, at {place(ends[left[1 + widths.argmin()]])}"
        )
    return partner


def _loops(curves: Sequence[Curve], partner: dict[int, int]) -> list[Path]:
    loops, used = [], set()
    for first in range(len(curves)):
        loop, end = [], 2 * first
        while (i := end // 2) not in used:
            used.add(i)
            loop.append(curves[i].reversed() if end % 2 else curves[i])
            end = partner[end ^ 1]
        if loop:
            loops.append(tuple(loop))
    return loops
