"""Ways to draw a path: a chain of curves, each starting where the last one ends."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, place, positive, whole
from ..support.arrays import EPS, Floats, as_points, norm, turn
from . import series
from .curves import Arc, Curve, Line, SeriesCurve
from .fitting.functions import parametric as parametric

type Path = tuple[Curve, ...]
type PathLike = Curve | Iterable[PathLike]


def as_path(curves: PathLike) -> Path:
    """A curve, or curves and paths in any nesting, as one flat path."""
    if isinstance(curves, Curve):
        return (curves,)
    if isinstance(curves, str) or not isinstance(curves, Iterable):
        raise InputError(f"expected curves such as Line and Arc, not {curves!r}")
    return tuple(curve for item in curves for curve in as_path(item))


def reverse(path: Path) -> Path:
    return tuple(curve.reversed() for curve in reversed(path))


def trace(path: Path, max_turn: float = 2.0) -> Floats:
    """Points along a path, for pictures and for tests of position. Never used as geometry."""
    points = [
        curve.start[None]
        if isinstance(curve, Line)
        else curve.quick.at(curve.subdivide(max_turn)[:-1])
        for curve in path
    ]
    return np.concatenate([*points, path[-1].end[None]])


def sag(curve: Curve, points: Floats, max_turn: float) -> float:
    """A bound on how far a curve strays from the chords between the `points` of its trace."""
    if isinstance(curve, Line):
        return 0.0
    if isinstance(curve, Arc):
        max_turn = abs(curve.sweep) / (len(points) - 1) / 2
    return float(norm(np.diff(points, axis=0)).max() * np.radians(max_turn) / 2)


def resolution(points: Floats) -> float:
    """The distance below which two points of a drawing that holds `points` are one point."""
    return float(1e-10 * np.ptp(points, axis=0).max() + 16 * EPS * np.abs(points).max())


def polyline(
    points: ArrayLike, radii: float | Sequence[float] = 0, *, closed: bool = False
) -> Path:
    """Lines through `points`, with each corner rounded by a tangent arc of its radius.

    Repeated points count once, and a line that the arcs use up entirely is left out.

    Args:
        points: The corners (y, z).
        radii: One number, or one for each point; those at the ends of an open path are unused.
        closed: Whether the path returns to its first point.

    Returns:
        The lines and arcs.
    """
    corners = as_points("the points of a polyline", points).reshape(-1, 2)
    listed = [radii] if np.ndim(radii) == 0 else np.asarray(radii).tolist()
    if np.ndim(radii) and len(listed) != len(corners):
        raise InputError(f"a polyline of {len(corners)} points got {len(listed)} radii")
    radius = np.full(len(corners), [positive("a corner's radius", r, or_zero=True) for r in listed])
    keep, tiny = _distinct(corners, closed)
    if len(keep) < len(corners):
        corners, radius = corners[keep], np.maximum.reduceat(radius, keep)

    following = (np.arange(len(corners)) + 1) % len(corners)
    sides = corners[following] - corners
    lengths = norm(sides)
    ahead = sides / np.maximum(lengths, tiny)[:, None]
    behind = ahead[following - 2]
    sweep = turn(behind, ahead)
    setback = radius * np.tan(np.abs(sweep) / 2)
    setback[setback <= tiny] = 0
    if not closed:
        setback[[0, -1]] = 0
    enter, leave = corners - setback[:, None] * behind, corners + setback[:, None] * ahead

    chords = norm(enter[following] - leave).tolist()
    straights = (lengths - setback - setback[following]).tolist()
    sweeps = (np.degrees(sweep) * (setback > 0)).tolist()

    path: list[Curve] = []
    for i, j in enumerate(following[: len(corners) - (not closed)].tolist()):
        if straights[i] < -tiny:
            raise InputError(
                f"the radii do not fit on the side from {place(corners[i])} to {place(corners[j])}"
                f": they need {lengths[i] - straights[i]:g} of its {lengths[i]:g}"
            )
        if straights[i] > tiny:
            path.append(Line._trusted(leave[i], enter[j], chords[i]))
        if sweeps[j]:
            path.append(Arc._trusted(enter[j], leave[j], sweeps[j]))
    return tuple(path)


def spline(points: ArrayLike, *, closed: bool = False) -> Path:
    """The cubic spline through `points`, by chord length; periodic if closed, else not-a-knot.

    Args:
        points: The points (y, z) to pass through.
        closed: Whether the spline returns smoothly to its first point.

    Returns:
        One curve from each point to the next.
    """
    from scipy.interpolate import CubicSpline

    nodes = as_points("the points of a spline", points).reshape(-1, 2)
    nodes = nodes[_distinct(nodes, closed)[0]]
    if closed:
        nodes = np.vstack([nodes, nodes[:1]])
    knots = np.concatenate([[0], np.cumsum(norm(np.diff(nodes, axis=0)))])
    knots /= knots[-1]
    cubic = CubicSpline(knots, nodes - nodes[0], bc_type="periodic" if closed else "not-a-knot")
    return tuple(SeriesCurve(nodes[0], _span(cubic, a, b, 3)) for a, b in pairwise(knots))


def nurbs(
    control_points: ArrayLike, knots: ArrayLike, degree: int, weights: ArrayLike | None = None
) -> Path:
    """A B-spline, exactly.

    Args:
        control_points: The points (y, z). They may repeat.
        knots: Rising numbers: as many as the control points, plus the degree, plus one.
        degree: From 1 to 25.
        weights: A positive number for each control point, if the spline is rational.

    Returns:
        One curve for each knot span in which it moves.
    """
    from scipy.interpolate import BSpline

    control = as_points("the control points of a spline", control_points).reshape(-1, 2)
    degree, count = whole("a spline's degree", degree, 1, 25), len(control)
    u = np.asarray(knots, dtype=float)
    w = np.ones(count) if weights is None else np.asarray(weights, dtype=float)
    if count <= degree:
        raise InputError(f"a spline of degree {degree} needs more than {count} control points")
    where = f"the spline at {place(control[0])}"
    rising = u.shape == (count + degree + 1,) and np.isfinite(u).all() and (np.diff(u) >= 0).all()
    if not rising or u[degree] == u[count]:
        raise InputError(f"{where} needs {count + degree + 1} knots in rising order")
    if w.shape != (count,) or not (np.isfinite(w) & (w > 0)).all():
        raise InputError(f"{where} needs one positive weight for each control point")

    w = w / w.max()
    homogeneous = np.column_stack([(control - control[0]) * w[:, None], w])

    def span(i: int) -> Floats:
        # From its own knots alone, so that a jump at a repeated knot cannot leak into it.
        local = BSpline(u[i - degree : i + degree + 2], homogeneous[i - degree : i + 1], degree)
        return _span(local, u[i], u[i + 1], degree)

    spanned = [i for i in range(degree, count) if u[i] < u[i + 1]]
    moving = [i for i in spanned if (control[i - degree : i] != control[i]).any()]
    spans = [span(i) for i in moving or spanned[:1]]
    rational = bool(np.ptp(w))
    return tuple(SeriesCurve(control[0], s[:, :2], s[:, 2] if rational else None) for s in spans)


def _span(polynomial: Callable[[Floats], Floats], a: float, b: float, degree: int) -> Floats:
    return series.interpolate(lambda t: polynomial(a + t * (b - a)), degree + 1)


def _distinct(points: Floats, closed: bool) -> tuple[list[int], float]:
    """The points that neither repeat their predecessor nor close the path, and the resolution."""
    keep, least = [], 3 if closed else 2
    if len(points):
        tiny = resolution(points)
        keep = [0, *(1 + np.flatnonzero(norm(points[1:] - points[:-1]) > tiny)).tolist()]
        if closed and len(keep) > 1 and norm(points[keep[-1]] - points[0]) <= tiny:
            keep.pop()
    if len(keep) < least:
        raise InputError(f"the path needs at least {least} different points, and has {len(keep)}")
    return keep, tiny
