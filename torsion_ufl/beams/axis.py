"""The axis of a member, straight or a circular arc, divided into elements with local axes."""

from typing import NamedTuple

import numpy as np
from numpy.linalg import norm
from numpy.typing import ArrayLike

from ..errors import InputError
from ..support.arrays import LARGEST, SMALLEST, Floats

_PARALLEL = 1e-6  # the sine of an angle that counts as none
_RADII_DIFFER = 1e-3  # leaves room for coordinates typed to four digits


class Axis(NamedTuple):
    """A member's axis, as a chain of straight elements."""

    points: Floats  # (n + 1, 3): the ends of the elements
    axes: Floats  # (n, 3, 3): each element's local x, y and z as rows
    length: float  # of an arc: along the arc, not its chords


def vector(name: str, value: ArrayLike) -> Floats:
    """Check a point or a direction.

    Args:
        name: What a message calls it.
        value: The user's three components.

    Returns:
        Three finite numbers.
    """
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        array = np.empty(0)
    if array.shape != (3,) or not np.isfinite(array).all():
        raise InputError(f"{name} must be three finite numbers")
    if abs(array).max() > LARGEST:
        raise InputError(f"{name} must have components of at most {LARGEST:g}")
    return array


def chord_length(start: Floats, end: Floats) -> float:
    """The distance between a member's ends, which must not coincide.

    Args:
        start: One end.
        end: The other.

    Returns:
        A positive length.
    """
    length = float(norm(end - start))
    if length <= 1e-12 * abs(start).max() + SMALLEST:
        raise InputError("it has zero length")
    return length


def straight(start: Floats, end: Floats, elements: int, up: Floats | None) -> Axis:
    """Divide a straight member.

    Args:
        start: Its first point.
        end: Its last.
        elements: How many equal elements it gets.
        up: Where the local z is to point, or None for global Z.

    Returns:
        The axis.
    """
    length = chord_length(start, end)
    axes = _local_axes((end - start) / length, up)
    return Axis(np.linspace(start, end, elements + 1), np.tile(axes, (elements, 1, 1)), length)


def arc(start: Floats, through: Floats, end: Floats, elements: int, up: Floats | None) -> Axis:
    """Divide the arc through three points.

    Args:
        start: Its first point.
        through: Any point between.
        end: Its last point.
        elements: How many equal chords it gets.
        up: Where the local z points at its middle, or None for global Z. It turns with the arc.

    Returns:
        The axis.
    """
    span, first, second = chord_length(start, end), through - start, end - through
    normal = np.cross(first, second)
    if norm(normal) <= _PARALLEL * norm(first) * norm(second):
        raise InputError("the three points of its arc lie on one line")
    half = np.arctan2(norm(normal), first @ second)  # half the angle that the arc subtends
    radius, normal = span / (2 * np.sin(half)), normal / norm(normal)
    along = (end - start) / span
    outward = np.cross(along, normal)

    angles = np.linspace(-half, half, elements + 1)[:, None]
    rise = 2 * np.sin((half + angles) / 2) * np.sin((half - angles) / 2)  # cos − cos(half)
    points = (start + end) / 2 + radius * (np.sin(angles) * along + rise * outward)
    points[0], points[-1] = start, end

    middle, turns = _local_axes(along, up), (angles[:-1] + angles[1:])[..., None] / 2
    kept = np.outer(middle @ normal, normal)
    axes = kept + np.cos(turns) * (middle - kept) + np.sin(turns) * np.cross(normal, middle)
    return Axis(points, axes, float(2 * half * radius))


def arc_middle(start: Floats, centre: Floats, end: Floats) -> Floats:
    """The middle of the shorter arc about a centre.

    Args:
        start: The arc's first point.
        centre: Its centre, equally far from both ends.
        end: Its last point.

    Returns:
        The point.
    """
    chord_length(start, end)
    first, last = norm(start - centre), norm(end - centre)
    if abs(first - last) > _RADII_DIFFER * first:
        raise InputError(f"its ends lie {first:.6g} and {last:.6g} from the centre of its arc")
    bisector = (start - centre) / first + (end - centre) / last
    if norm(bisector) < 10 * _RADII_DIFFER:
        raise InputError("a centre leaves a semicircle's plane open: give a point as `through`")
    return centre + bisector / norm(bisector) * (first + last) / 2


def _local_axes(x: Floats, up: Floats | None) -> Floats:
    """z points towards `up`, or to global Z. A member along Z has its y along global Y."""
    if up is None:
        vertical = np.hypot(x[0], x[1]) <= _PARALLEL
        up = np.array([-x[2], 0, 0] if vertical else [0.0, 0.0, 1.0])
    y = np.cross(up, x)
    if norm(y) <= _PARALLEL * norm(up):
        raise InputError("`up` must point away from its axis")
    y /= norm(y)
    return np.array([x, y, np.cross(x, y)])
