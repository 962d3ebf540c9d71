"""Tidying a loop whose curves almost meet, or needlessly come in several pieces."""

import numpy as np

from ..support.arrays import Floats, cross, dot, norm, perp, turn
from .curves import Arc, Curve, Line
from .motion import Motion
from .paths import Path


def without_gaps(loop: Path, noise: float) -> Path:
    """The loop with every gap wider than `noise` closed. Each curve stays of its kind.

    Curves are first lengthened or trimmed along themselves, to where they are tangent or else to
    where they cross. What gap remains is taken up by a line if there is one, so that arcs keep
    their centres and radii.

    Args:
        loop: Curves in their order, each starting near where the last one ends.
        noise: The widest gap that is left as it is.

    Returns:
        The closed loop.
    """

    def is_open(before: Curve, after: Curve) -> bool:
        return bool(norm(after.start - before.end) > noise)

    curves: list[Curve] = []
    for before, curve, after in zip(_rolled(loop, -1), loop, _rolled(loop, 1), strict=True):
        # A curve whose ends lie close together cannot be steered by them.
        curled = norm(curve.end - curve.start) < curve.length / 2
        halve = curled and (is_open(before, curve) or is_open(curve, after))
        curves += [curve.part(0, 0.5), curve.part(0.5, 1)] if halve else [curve]

    for i in range(len(curves)):
        if is_open(curves[i - 1], curves[i]):
            curves[i - 1], curves[i] = slid(curves[i - 1], curves[i])
    for i in range(len(curves)):
        if is_open(curves[i - 1], curves[i]):
            curves[i - 1], curves[i] = pulled_together(curves[i - 1], curves[i])
    return tuple(curves)


def pulled_together(before: Curve, after: Curve) -> tuple[Curve, Curve]:
    """Two curves with the end of one moved onto the other: of a line if possible, or the longer.

    Args:
        before: The curve that ends at the gap.
        after: The curve that starts there.

    Returns:
        Both curves, with their far ends where they were.
    """
    if (isinstance(before, Line), before.length) > (isinstance(after, Line), after.length):
        return _pinned(before, before.start, after.start), after
    return before, _pinned(after, before.end, after.end)


def merged(loop: Path, noise: float) -> Path:
    """The loop with neighbours on one line, or on one circle, made into one curve.

    Args:
        loop: A closed loop.
        noise: How far a curve may move.

    Returns:
        The same loop in as few curves as may be.
    """
    curves: list[Curve] = []
    for curve in loop:
        if curves and (both := _joined(curves[-1], curve, noise)):
            curves[-1] = both
        else:
            curves.append(curve)
    if len(curves) > 1 and (both := _joined(curves[-1], curves[0], noise)):
        curves = [both, *curves[1:-1]]
    return tuple(curves)


def _joined(a: Curve, b: Curve, noise: float) -> Curve | None:
    if isinstance(a, Line) and isinstance(b, Line):
        u, v = a.end - a.start, b.end - b.start
        if dot(u, v) > 0 and abs(cross(u, v)) <= noise * (a.length + b.length):
            return Line(a.start, b.end)
    if isinstance(a, Arc) and isinstance(b, Arc):
        apart = norm(a.centre - b.centre) + abs(a.radius - b.radius)
        if apart <= noise and a.sweep * b.sweep > 0:
            sweep = a.sweep + b.sweep
            short = np.degrees(turn(a.at(sweep / a.sweep) - a.centre, b.end - a.centre))
            return Arc(a.centre, a.radius, a.angle, float(np.clip(sweep + short, -360, 360)))
    return None


def slid(a: Curve, b: Curve) -> tuple[Curve, Curve]:
    """Two curves, lengthened or trimmed along themselves to where they best meet.

    Args:
        a: The curve that ends at the gap.
        b: The curve that starts there.

    Returns:
        Both curves; unchanged if no such place is near.
    """
    gap = float(norm(b.start - a.end))
    for step in (_to_tangency, _to_crossing, _to_level):
        s, t = 1.0, 0.0
        for _ in range(6):
            with np.errstate(all="ignore"):
                along_a, along_b = step(a, b, s, t)
                s += float(along_a / norm(a.at(s, 1)))
                t += float(along_b / norm(b.at(t, 1)))
            near = abs(s - 1) * a.length <= 4 * gap and abs(t) * b.length <= 4 * gap
            if not (near and abs(s - 1) < 0.4 and abs(t) < 0.4):
                break
        else:
            if norm(b.at(t) - a.at(s)) <= gap:
                return a.part(0, s), b.part(t, 1)
    return a, b


# Newton steps: the distances to go on from a(s) and from b(t). Not finite if there is no solution.


def _to_tangency(a: Curve, b: Curve, s: float, t: float) -> tuple[Floats, Floats]:
    ahead, kink = dot(b.at(t) - a.at(s), a.tangent(s)), turn(a.tangent(s), b.tangent(t))
    along_b = (kink - a.curvature(s) * ahead) / (a.curvature(s) - b.curvature(t))
    return ahead + along_b, along_b


def _to_crossing(a: Curve, b: Curve, s: float, t: float) -> tuple[Floats, Floats]:
    gap, u, v = b.at(t) - a.at(s), a.tangent(s), b.tangent(t)
    return cross(gap, v) / cross(u, v), cross(gap, u) / cross(u, v)


def _to_level(a: Curve, b: Curve, s: float, t: float) -> tuple[Floats, Floats]:
    ahead = dot(b.at(t) - a.at(s), a.tangent(s))
    return ahead / 2, -ahead / 2


def _pinned(curve: Curve, start: Floats, end: Floats) -> Curve:
    """The curve turned, scaled and shifted onto new ends."""
    if isinstance(curve, Line):
        return Line(start, end)
    old, new = curve.end - curve.start, end - start
    image = np.array([dot(old, new), cross(old, new)]) / dot(old, old)
    about_origin = curve.moved(Motion(shift=-curve.start))
    return about_origin.moved(Motion(np.column_stack([image, perp(image)]), start))


def _rolled(loop: Path, by: int) -> Path:
    return loop[by:] + loop[:by]
