"""The kinds of curve: lines, circular and elliptic arcs, and those of `series_curves`.

Angles are in degrees, anticlockwise from the y axis.
"""

import math
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, finite, place, positive
from ..support.arrays import LARGEST, Floats, as_point, cross, dot, norm, turn
from .curve import Curve
from .fitting.series_curves import PiecewiseCurve, SeriesCurve
from .motion import Motion, direction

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
        """The direction of the line, once for each end."""
        return np.array([self.end - self.start] * 2) / max(self.length, 1e-300)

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
        radius = positive("an arc's radius", radius)
        self._place(as_point("an arc's centre", centre), radius, *_checked_angles(angle, sweep))

    def _place(self, centre: Floats, radius: float, angle: float, sweep: float) -> Self:
        if radius > LARGEST:
            raise InputError(f"an arc's radius must be at most {LARGEST:g}, not {radius:g}")
        self.centre, self.radius, self.angle, self.sweep = centre, radius, angle, sweep
        self.length = radius * math.radians(abs(sweep))
        phi = np.radians((angle, angle + sweep))
        (cos0, cos1), (sin0, sin1) = np.cos(phi).tolist(), np.sin(phi).tolist()
        vectors = np.array([1.0, 0, 0, 1, cos0, sin0, cos1, sin1]).reshape(4, 2) * radius
        self.a, self.b = vectors[0], vectors[1]
        self.start, self.end = centre + vectors[2], centre + vectors[3]
        self.end_tangents = np.array([[-sin0, cos0], [-sin1, cos1]]) * math.copysign(1, sweep)
        return self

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
        return cls._trusted(start, end, float(sweep))

    @classmethod
    def _trusted(cls, start: Floats, end: Floats, sweep: float) -> Self:
        """`between`, for arguments that are checked already."""
        (cos, sin), (dy, dz) = direction(sweep / 2).tolist(), (end - start).tolist()
        y, z = (dy - dz * cos / sin) / 2, (dz + dy * cos / sin) / 2
        radius = positive("an arc's radius", float(np.hypot(y, z)))
        return cls.__new__(cls)._place(start + np.array([y, z]), radius, _heading((-y, -z)), sweep)

    def __repr__(self) -> str:
        return f"Arc({place(self.centre)}, {self.radius:g}, {self.angle:g}, {self.sweep:g})"

    def part(self, t0: float, t1: float) -> "Arc":
        angles = _checked_angles(*self._angles(t0, t1))
        return Arc.__new__(Arc)._place(self.centre, self.radius, *angles)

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


def _checked_angles(angle: float, sweep: float) -> tuple[float, float]:
    angle, sweep = finite("an arc's angle", angle), finite("an arc's sweep", sweep)
    if not 0 < abs(sweep) <= 360 + 1e-9:
        raise InputError(f"an arc must sweep more than 0° and at most 360°, not {sweep:g}°")
    return angle, sweep


def _heading(vector: Floats | tuple[float, float]) -> float:
    return float(np.degrees(np.arctan2(vector[1], vector[0])))
