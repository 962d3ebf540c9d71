"""From loose curves, as a drawing holds them, to closed loops."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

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


class Tolerances(NamedTuple):
    """The lengths by which a drawing is judged."""

    size: float
    noise: float  # round-off
    same: float  # ends as close as this are one point
    widest: float  # the widest gap between ends that is closed


def tolerances(curves: Sequence[Curve], weld: float | None = None) -> Tolerances:
    """The tolerances of a drawing.

    Args:
        curves: All of its curves.
        weld: A width up to which the user wants gaps closed.

    Returns:
        Lengths in the drawing's unit.
    """
    points = _landmarks(curves).reshape(-1, 2)
    size, noise = float(np.ptp(points, axis=0).max()), resolution(points)
    same = max(SAME * size, 10 * noise, SMALLEST)
    return Tolerances(size, noise, same, max(WIDEST_GAP * size, same, (weld or 0) * (1 + 1e-9)))


def chained(curves: Sequence[Curve], weld: float | None = None) -> tuple[list[Path], list[str]]:
    """Join curves end to end. Every end must meet exactly one other, or nearly so.

    Args:
        curves: In any order and direction.
        weld: A width up to which the user wants gaps closed.

    Returns:
        Closed loops, and notes on what had to be mended.
    """
    points = _landmarks(curves)
    _, noise, same, widest = tolerances(curves, weld)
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
    gaps = paired_ends(curves, loose, widest)
    if left := [end for end in loose if end not in gaps]:
        raise left_open(ends[left])
    partner |= gaps
    loops = [merged(without_gaps(loop, noise / 16), noise / 4) for loop in _loops(curves, partner)]

    notes = []
    if repeats := len(drawn) - len(distinct):
        notes.append(f"Curves drawn more than once count once ({repeats} left out).")
    return loops, notes + gap_notes([(ends[i], ends[j]) for i, j in gaps.items() if i < j])


def gap_notes(gaps: Sequence[tuple[Floats, Floats]]) -> list[str]:
    """Say that gaps between ends were closed.

    Args:
        gaps: The two ends of each.

    Returns:
        One note, or none if there is no gap.
    """
    if not gaps:
        return []
    a, b = max(gaps, key=lambda ends: float(norm(ends[0] - ends[1])))
    widest = f"the widest was {norm(a - b):.3g}, at {place(b)}"
    return [f"Gaps between ends were closed ({len(gaps)}); {widest}."]


def left_open(ends: Floats) -> InputError:
    """The refusal of an outline with loose ends.

    Args:
        ends: Two or more points (y, z).

    Returns:
        The error to raise.
    """
    widths = norm(ends[1:] - ends[0])
    return InputError(
        f"the outline is open at {place(ends[0])}: the nearest loose end is "
        f"{widths.min():.3g} away, at {place(ends[1 + widths.argmin()])}"
    )


def _landmarks(curves: Sequence[Curve]) -> Floats:
    return np.array([(curve.start, curve.end, curve.at(0.5)) for curve in curves])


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


def paired_ends(curves: Sequence[Curve], loose: list[int], widest: float) -> dict[int, int]:
    """Pair loose ends across small gaps, the nearest first.

    Args:
        curves: The ends of curve i are numbered 2i and 2i + 1.
        loose: The ends that meet no other.
        widest: The widest gap to bridge.

    Returns:
        The partner of each end that has found one.
    """
    if len(loose) < 2:
        return {}
    ends = np.array([(curve.start, curve.end) for curve in curves]).reshape(-1, 2)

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
