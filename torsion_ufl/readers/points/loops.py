"""From points in the order of a file to the loops of an outline."""

from itertools import pairwise

import numpy as np

from ...errors import InputError, place
from ...geometry.outline import Outline
from ...geometry.paths import polyline, resolution
from ...support.arrays import Floats, norm
from .rows import Remarks

_CLOSE_IT = "End each loop with its first point"


def outline_through(
    points: Floats, breaks: set[int], lines: list[int], remarks: Remarks
) -> Outline:
    """Join points into loops. A loop ends where it returns to its start, and perhaps at a break.

    Args:
        points: In the file's order.
        breaks: The points that follow a blank line or a heading.
        lines: The line of each point.
        remarks: Gets how the points were read, and any doubt.

    Returns:
        The polygon, with the loops that lie inside others as holes.
    """
    if (airfoil := _lednicer(points)) is not None:
        remarks.notes.append("The points were read as an airfoil's two sides, each from the nose.")
        return _outline([airfoil])
    _check_outlier(points, lines, remarks)

    tiny = resolution(points)
    ends = _returns(points, tiny)
    if ends[-1] == len(points) - 1 > 0 and norm(points[-1] - points[0]) <= tiny:
        points = points[:-1]  # drawn in one stroke, back from the last hole to the start
    # After the last loop that closes itself, a break may start another. But not where the points
    # take up at the end of those before, nor in a file with a blank line after every row.
    cuts = [ends[-1]]
    for i in sorted(breaks) if 2 * len(breaks) < len(points) else ():
        if cuts[-1] + 3 <= i <= len(points) - 3 and norm(points[i] - points[i - 1]) > tiny:
            cuts.append(i)
    whole, apart = (
        [points[a:b] for a, b in pairwise(sorted({*stops, len(points)}))]
        for stops in (ends, ends + cuts)
    )
    loops = whole if len(cuts) == 1 else _likelier(whole, apart, lines[cuts[1]], remarks)
    for loop in loops:
        _check_closing_side(loop, remarks)
    return _outline(loops)


def _likelier(
    whole: list[Floats], apart: list[Floats], line: int, remarks: Remarks
) -> list[Floats]:
    """One of two readings of a break: that which is valid, or else that which has holes."""
    as_one, as_several = _valid(whole), _valid(apart)
    if as_one is None:
        return apart
    readings = ["go on with the last loop", "start a new loop"]
    if is_apart := as_several is not None and as_several.closed_cells > as_one.closed_cells:
        readings.reverse()
    remarks.warnings.append(
        f"The points from line {line} were taken to {readings[0]}, but may {readings[1]}. "
        f"{_CLOSE_IT}."
    )
    return apart if is_apart else whole


def _lednicer(points: Floats) -> Floats | None:
    """The outline, if these are two sides that both run from nose to tail, after their counts."""
    counts, rest = points[0], points[1:]
    counted = counts.min() >= 3 and counts.sum() == len(rest) and counts[0].is_integer()
    for sides in [rest] * bool(counted) + [points]:
        backwards = 1 + np.flatnonzero(np.diff(sides[:, 0]) < -0.5 * np.ptp(sides[:, 0]))
        if len(backwards) != 1 or (sides is rest and backwards[0] != counts[0]):
            continue
        upper, lower = np.split(sides, backwards)
        apart = norm(upper[0] - lower[0]) / np.ptp(sides[:, 0])
        if apart < 0.05 if sides is rest else apart == 0 and min(len(upper), len(lower)) >= 5:
            return np.vstack([upper[::-1], lower])
    return None


def _returns(points: Floats, tiny: float) -> list[int]:
    """The first point, and those that follow the return of a loop to its start."""
    starts, has_left = [0], False
    for i, (y, z) in enumerate(points.tolist()):
        y0, z0 = points[starts[-1]].tolist()
        at_start = max(abs(y - y0), abs(z - z0)) <= tiny
        goes_on = i + 1 < len(points) and at_start and norm(points[i + 1] - points[i]) <= tiny
        if at_start and has_left and not goes_on:
            starts.append(i + 1)
        has_left = (has_left or not at_start) and starts[-1] <= i
    return starts


def _outline(loops: list[Floats]) -> Outline:
    try:
        return Outline(*(polyline(_trimmed(loop), closed=True) for loop in loops))
    except InputError as error:
        raise InputError(
            f"{error}. The points must run in order round the outline of the material; "
            "the centre line of a wall is a `spine` in a section file"
        ) from None


def _trimmed(loop: Floats) -> Floats:
    """Without the tail of no thickness that rounding leaves of a sharp trailing edge."""
    tail = loop[:, 0] > loop[:, 0].max() - 0.02 * np.ptp(loop[:, 0])
    cut = 0
    while cut + 2 < len(loop) / 2 and tail[cut + 1]:
        if (loop[cut : cut + 2] != loop[::-1][cut : cut + 2]).any() or loop[cut + 1, 0] >= loop[
            cut, 0
        ]:
            break
        cut += 1
    return loop[cut : len(loop) - cut]


def _valid(loops: list[Floats]) -> Outline | None:
    try:
        return _outline(loops)
    except InputError:
        return None


def _check_outlier(points: Floats, lines: list[int], remarks: Remarks) -> None:
    """Counts and marks such as 999 999 look like points, but lie far from the others."""
    distance = norm(points - np.median(points, axis=0))
    far = distance.argmax()
    if len(points) > 8 and distance[far] > 10 * np.delete(distance, far).max():
        remarks.warnings.append(
            f"The point {place(points[far])} on line {lines[far]} lies far from all others. "
            "If it holds counts, they do not match the points that follow."
        )


def _check_closing_side(loop: Floats, remarks: Remarks) -> None:
    """Half a profile, or a centre line, makes a valid polygon once it is closed."""
    if len(loop) > 2 and norm(loop[-1] - loop[0]) > 2 * norm(np.diff(loop, axis=0)).max():
        remarks.warnings.append(
            f"The points may be an open line: a side much longer than any other closes it, from "
            f"{place(loop[-1])} to {place(loop[0])}. {_CLOSE_IT} if that is meant."
        )
