"""The kinds of curve: lines, circular and elliptic arcs, and Chebyshev series.

Angles are in degrees, anticlockwise from the y axis.
"""

import math
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, finite, place, positive
from ..support.arrays import Floats, as_point, as_points, cross, dot, norm, perp, turn
from . import series
from .curve import Curve
from .motion import Motion, direction
from .piecewise import TERMS, Piecewise

__all__ = ["Arc", "Curve", "EllipticArc", "Line", "PiecewiseCurve", "SeriesCurve"]


class Line(Curve):
    """A straight line.

    Args:
        start: The point (y, z) where it starts.
        end: The point where it ends.
    """

    def __init__(self, start: ArrayLike, end: ArrayLike) -> None:
        self.start, self.end = as_point("a line's start", start), as_point("a line's end", end)
        self.length = float(norm(self.end - self.start))

    @classmethod
    def _trusted(cls, start: Floats, end: Floats, length: float) -> Self:
        """A line between points that are checked already."""
        line = cls.__new__(cls)
        line.start, line.end, line.length = start, end, length
        return line

    def __repr__(self) -> str:
        return f"Line({place(self.start)}, {place(self.end)})"

    def at(self, t: ArrayLike, order: int = 0) -> Floats:
        t = np.asarray(t, dtype=float)[..., None]
        if order == 0:
            return self.start + t * (self.end - self.start)
        return np.ones_like(t) * (self.end - self.start) * (order == 1)

    def part(self, t0: float, t1: float) -> "Line":
        return Line(*(self.end if t == 1 else self.at(t) for t in (t0, t1)))

    def reversed(self) -> "Line":
        return self._trusted(self.end, self.start + 0.0, self.length)

    def moved(self, motion: Motion) -> "Line":
        return Line(motion(self.start), motion(self.end))

    @cached_property
    def end_tangents(self) -> Floats:
        ahead = (self.end - self.start) / max(self.length, 1e-300)
        return np.array([ahead, ahead])

    def arc_length(self, t: Floats) -> Floats:
        return t * self.length

    def parameter(self, arc_length: Floats) -> Floats:
        return arc_length / self.length

    def nearest(self, points: Floats) -> Floats:
        return np.clip(dot(points - self.start, self.end - self.start) / self.length**2, 0, 1)

    def subdivide(self, max_turn: float) -> Floats:
        return np.array([0.0, 1.0])


class EllipticArc(Curve):
    """The curve centre + a·cos φ + b·sin φ.

    Args:
        centre: The point (y, z).
        a: A semi-axis, as a vector.
        b: The other one. Any pair of conjugate semi-diameters will do.
        angle: The first φ, in degrees.
        sweep: The degrees that φ runs through.
    """

    def __init__(
        self, centre: ArrayLike, a: ArrayLike, b: ArrayLike, angle: float = 0, sweep: float = 360
    ) -> None:
        self.centre = as_point("an arc's centre", centre)
        self.a, self.b = as_point("a semi-axis", a), as_point("a semi-axis", b)
        self.angle, self.sweep = _checked_angles(angle, sweep)
        if cross(self.a, self.b) == 0:
            raise InputError(f"the arc about {place(self.centre)} is flat: it has no width")

    def __repr__(self) -> str:
        vectors = ", ".join(place(v) for v in (self.centre, self.a, self.b))
        return f"EllipticArc({vectors}, {self.angle:g}, {self.sweep:g})"

    def at(self, t: ArrayLike, order: int = 0) -> Floats:
        phi = np.radians(self.angle + self.sweep * np.asarray(t, dtype=float))[..., None]
        cos, sin = np.cos(phi), np.sin(phi)
        if order == 1:
            return np.radians(self.sweep) * (cos * self.b - sin * self.a)
        radial = cos * self.a + sin * self.b
        return self.centre + radial if order == 0 else -(np.radians(self.sweep) ** 2) * radial

    def part(self, t0: float, t1: float) -> "EllipticArc":
        return EllipticArc(self.centre, self.a, self.b, *self._angles(t0, t1))

    def moved(self, motion: Motion) -> "EllipticArc":
        a, b = motion.vector(self.a), motion.vector(self.b)
        return EllipticArc(motion(self.centre), a, b, self.angle, self.sweep)

    @cached_property
    def end_tangents(self) -> Floats:
        velocity = self.at((0.0, 1.0), 1)
        return velocity / norm(velocity)[:, None]

    def _angles(self, t0: float, t1: float) -> tuple[float, float]:
        return self.angle + t0 * self.sweep, (t1 - t0) * self.sweep


class Arc(EllipticArc):
    """A circular arc.

    Args:
        centre: The point (y, z).
        radius: Its radius.
        angle: Where it starts, in degrees from the y axis.
        sweep: The degrees that it runs through; clockwise if negative.
    """

    def __init__(
        self, centre: ArrayLike, radius: float, angle: float = 0, sweep: float = 360
    ) -> None:
        self.radius = positive("an arc's radius", radius)
        self.centre = as_point("an arc's centre", centre)
        self.a, self.b = as_points("an arc's radius", ((radius, 0), (0, radius)))
        self.angle, self.sweep = _checked_angles(angle, sweep)
        self.length = self.radius * math.radians(abs(self.sweep))
        self.start, self.end = self.at((0.0, 1.0))

    @classmethod
    def between(cls, start: ArrayLike, end: ArrayLike, sweep: float) -> "Arc":
        """An arc by its ends.

        Args:
            start: The point (y, z) where it starts.
            end: The point where it ends.
            sweep: The degrees that it turns through; clockwise if negative.

        Returns:
            The arc.
        """
        start, end = as_point("an arc's start", start), as_point("an arc's end", end)
        if not 0 < abs(finite("an arc's sweep", sweep)) < 360:
            raise InputError(f"an arc between two points cannot sweep {sweep:g}°")
        cos, sin = direction(sweep / 2)
        to_centre = (end - start + perp(end - start) * cos / sin) / 2
        return cls(start + to_centre, float(norm(to_centre)), _heading(-to_centre), sweep)

    def __repr__(self) -> str:
        return f"Arc({place(self.centre)}, {self.radius:g}, {self.angle:g}, {self.sweep:g})"

    def part(self, t0: float, t1: float) -> "Arc":
        return Arc(self.centre, self.radius, *self._angles(t0, t1))

    def moved(self, motion: Motion) -> EllipticArc:
        if not motion.keeps_angles:
            return super().moved(motion)
        sense = -1 if motion.mirrors else 1
        angle = _heading(motion.matrix[:, 0]) + sense * self.angle
        return Arc(motion(self.centre), self.radius * motion.scale, angle, sense * self.sweep)

    def arc_length(self, t: Floats) -> Floats:
        return t * self.length

    def parameter(self, arc_length: Floats) -> Floats:
        return arc_length / self.length

    def nearest(self, points: Floats) -> Floats:
        from_middle = turn(direction(self.angle + self.sweep / 2), points - self.centre)
        return np.clip(0.5 + np.degrees(from_middle) / self.sweep, 0, 1)

    def subdivide(self, max_turn: float) -> Floats:
        count = max(math.ceil(abs(self.sweep) / max_turn - 1e-6), 1)
        t = np.arange(count + 1) * (1 / count)
        t[-1] = 1
        return t


class SeriesCurve(Curve):
    """origin + P(t)/w(t) with Chebyshev series P and w: a span of a spline, or a smooth curve.

    Args:
        origin: A point near the curve.
        numerator: The coefficients of P (terms, 2).
        weight: Those of w, or None for 1.
    """

    def __init__(self, origin: Floats, numerator: Floats, weight: Floats | None = None) -> None:
        self.origin, self.numerator, self.weight = origin, numerator, weight

    def __repr__(self) -> str:
        return f"<curve from {place(self.start)} to {place(self.end)}>"

    def at(self, t: ArrayLike, order: int = 0) -> Floats:
        t = np.asarray(t, dtype=float)
        if self.weight is None:
            value = series.evaluate(self._numerator(order), t)
        else:
            p = [series.evaluate(self._numerator(n), t) for n in range(order + 1)]
            w = [series.evaluate(self.weight, t, n)[..., None] for n in range(order + 1)]
            value = p[0] / w[0]
            if order:
                velocity = (p[1] - w[1] * value) / w[0]
                value = (
                    velocity if order == 1 else (p[2] - 2 * w[1] * velocity - w[2] * value) / w[0]
                )
        return value if order else self.origin + value

    def part(self, t0: float, t1: float) -> "SeriesCurve":
        def restricted(terms: Floats) -> Floats:
            if (t0, t1) == (1, 0):
                return (terms.T * (-1.0) ** np.arange(len(terms))).T
            return series.interpolate(
                lambda t: series.evaluate(terms, t0 + t * (t1 - t0)), len(terms)
            )

        weight = None if self.weight is None else restricted(self.weight)
        return SeriesCurve(self.origin, restricted(self.numerator), weight)

    def moved(self, motion: Motion) -> "SeriesCurve":
        return SeriesCurve(motion(self.origin), motion.vector(self.numerator), self.weight)

    def subdivide(self, max_turn: float) -> Floats:
        # A cubic's tangent turns back at most twice, within the angle that its velocity wavers by.
        if len(self.numerator) <= 4 and 6 * self.wavering < math.sin(math.radians(max_turn)):
            return np.array([0.0, 1.0])
        return super().subdivide(max_turn)

    @cached_property
    def wavering(self) -> float:
        """A bound on how far the velocity strays from its mean, over that mean; else infinity."""
        mean, *rest = norm(self._numerator(1)).tolist()
        return sum(rest) / mean if self.weight is None and mean else math.inf

    @cached_property
    def detail(self) -> Floats:
        return series.nodes(2 * len(self.numerator)) if len(self.numerator) > 8 else super().detail

    @cached_property
    def quick(self) -> Curve:
        if self.weight is not None or len(self.numerator) <= 2 * TERMS:
            return self
        return PiecewiseCurve(self.origin, Piecewise.single(self.numerator).shortened)

    def _numerator(self, order: int) -> Floats:
        return self._derivatives[order - 1] if order else self.numerator

    @cached_property
    def _derivatives(self) -> tuple[Floats, Floats]:
        first = series.derivative(self.numerator)
        return first, series.derivative(first)


class PiecewiseCurve(Curve):
    """origin + P(t), where P has too much detail for one series, or is not smooth.

    Args:
        origin: A point near the curve.
        offset: The function P.
        cuts: Parameters between 0 and 1 at which it may not be smooth. An outline or a strip
            takes the curve apart there.
    """

    def __init__(self, origin: Floats, offset: Piecewise, cuts: ArrayLike = ()) -> None:
        self.origin, self.offset, self.cuts = origin, offset, np.asarray(cuts, dtype=float)

    def __repr__(self) -> str:
        return f"<curve from {place(self.start)} to {place(self.end)}>"

    def at(self, t: ArrayLike, order: int = 0) -> Floats:
        value = self.offset(np.asarray(t, dtype=float), order)
        return value if order else self.origin + value

    def part(self, t0: float, t1: float) -> "PiecewiseCurve":
        cuts = np.sort((self.cuts - t0) / (t1 - t0))
        return PiecewiseCurve(self.origin, self.offset.part(t0, t1), cuts[(cuts > 0) & (cuts < 1)])

    def moved(self, motion: Motion) -> "PiecewiseCurve":
        offset = self.offset.with_terms(motion.vector(self.offset.terms))
        return PiecewiseCurve(motion(self.origin), offset, self.cuts)

    @property
    def edges(self) -> Floats:
        return self.offset.edges

    @property
    def detail(self) -> Floats:
        return self.offset.samples


def _checked_angles(angle: float, sweep: float) -> tuple[float, float]:
    angle, sweep = finite("an arc's angle", angle), finite("an arc's sweep", sweep)
    if not 0 < abs(sweep) <= 360 + 1e-9:
        raise InputError(f"an arc must sweep more than 0° and at most 360°, not {sweep:g}°")
    return angle, sweep


def _heading(vector: Floats) -> float:
    return float(np.degrees(np.arctan2(vector[1], vector[0])))
