"""Smooth plane curves on the parameter range 0 ≤ t ≤ 1.

Angles are in degrees, anticlockwise from the y axis. Curvature is the paper's 1/R: positive where
the curve turns anticlockwise, so that the centre lies at η < 0.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, finite, place, positive
from ..support.arrays import EPS, Floats, as_point, cross, dot, norm, perp, turn
from . import series
from .motion import Motion, direction

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(12)


class Curve(ABC):
    """One smooth piece of an outline or a spine. Curves never change once made."""

    @abstractmethod
    def at(self, t: ArrayLike, order: int = 0) -> Floats:
        """The points at `t`, or their first or second derivative with respect to t."""

    @abstractmethod
    def part(self, t0: float, t1: float) -> "Curve":
        """The stretch from `t0` to `t1`, which runs backwards if t1 < t0."""

    @abstractmethod
    def moved(self, motion: Motion) -> "Curve":
        """The image under an affine map, with the same parameter."""

    def reversed(self) -> "Curve":
        return self.part(1.0, 0.0)

    @cached_property
    def start(self) -> Floats:
        return self.at(0.0)

    @cached_property
    def end(self) -> Floats:
        return self.at(1.0)

    @cached_property
    def length(self) -> float:
        return float(self._panels[1][-1])

    @cached_property
    def end_tangents(self) -> Floats:
        """The unit tangents at the start and at the end."""
        return self.tangent(np.array([0.0, 1.0]))

    def tangent(self, t: ArrayLike) -> Floats:
        velocity = self.at(t, 1)
        # Where repeated control points stop a spline, the tangent is the limit from inside.
        stopped = norm(velocity) < 1e-9 * self.length
        if stopped.any():
            inside = self.at(np.clip(t, 1e-6, 1 - 1e-6), 1)
            velocity = np.where(stopped[..., None], inside, velocity)
        return velocity / norm(velocity)[..., None]

    def curvature(self, t: ArrayLike) -> Floats:
        velocity = self.at(t, 1)
        return cross(velocity, self.at(t, 2)) / norm(velocity) ** 3

    def parameter(self, arc_length: Floats) -> Floats:
        """The parameters t at given distances along the curve."""
        edges, lengths = self._panels
        t = np.interp(arc_length, lengths, edges)
        panel = np.clip(np.searchsorted(edges, t) - 1, 0, len(edges) - 2)
        for _ in range(30):
            excess = lengths[panel] + self._length_between(edges[panel], t) - arc_length
            t = t - excess / np.maximum(norm(self.at(t, 1)), EPS * self.length)
            if np.abs(excess).max(initial=0) < 1e-10 * self.length:
                break
        return t

    def nearest(self, points: Floats) -> Floats:
        """The parameters of the points on the curve that are nearest to `points`."""
        samples, sampled = self._samples
        t = samples[norm(points[..., None, :] - sampled).argmin(axis=-1)]
        for _ in range(12):
            offset, velocity = self.at(t) - points, self.at(t, 1)
            speed2 = dot(velocity, velocity)
            slope = np.maximum(speed2 + dot(offset, self.at(t, 2)), speed2 / 4)
            step = dot(offset, velocity) / np.maximum(slope, np.finfo(float).tiny)
            before, t = t, np.clip(t - step, 0, 1)
            if np.abs(t - before).max(initial=0) < 1e-10:
                break
        return t

    def subdivide(self, max_turn: float) -> Floats:
        """Parameters from 0 to 1 between which the curve turns by at most `max_turn` degrees."""
        t = np.array([0.0, 1.0])
        for _ in range(24):
            inside = t[:-1, None] + np.diff(t)[:, None] * np.linspace(0, 1, 12)
            tangents = self.tangent(inside)
            turning = np.abs(turn(tangents[:, :-1], tangents[:, 1:])).sum(axis=1)
            bent = turning > np.radians(max_turn) * (1 + 1e-6)
            if not bent.any():
                break
            t = np.union1d(t, (t[:-1] + t[1:])[bent] / 2)
        return t

    @cached_property
    def _samples(self) -> tuple[Floats, Floats]:
        """Parameters and points that are dense enough to start a search from."""
        t = np.union1d(self.subdivide(3.0), np.linspace(0, 1, 17))
        return t, self.at(t)

    def _length_between(self, t0: Floats, t1: Floats) -> Floats:
        half = (t1 - t0) / 2
        speed = norm(self.at((t0 + half)[..., None] + half[..., None] * _GAUSS_POINTS, 1))
        return half * (speed @ _GAUSS_WEIGHTS)

    @cached_property
    def _panels(self) -> tuple[Floats, Floats]:
        """Edges of panels on which Gauss's rule gives the length to round-off, and the lengths."""
        t = np.linspace(0, 1, 9)
        for _ in range(20):
            middle = (t[:-1] + t[1:]) / 2
            whole = self._length_between(t[:-1], t[1:])
            halves = self._length_between(t[:-1], middle) + self._length_between(middle, t[1:])
            rough = np.abs(whole - halves) > 8 * EPS * halves.sum()
            if not rough.any():
                break
            t = np.union1d(t, middle[rough])
        return t, np.concatenate([[0.0], np.cumsum(self._length_between(t[:-1], t[1:]))])


class Line(Curve):
    """The straight line from `start` to `end`."""

    def __init__(self, start: ArrayLike, end: ArrayLike) -> None:
        self.start, self.end = as_point("a line's start", start), as_point("a line's end", end)
        self.length = float(norm(self.end - self.start))

    def __repr__(self) -> str:
        return f"Line({place(self.start)}, {place(self.end)})"

    def at(self, t: ArrayLike, order: int = 0) -> Floats:
        t = np.asarray(t, dtype=float)[..., None]
        if order == 0:
            return self.start + t * (self.end - self.start)
        return np.ones_like(t) * (self.end - self.start) * (order == 1)

    def part(self, t0: float, t1: float) -> "Line":
        return Line(*(self.end if t == 1 else self.at(t) for t in (t0, t1)))

    def moved(self, motion: Motion) -> "Line":
        return Line(motion(self.start), motion(self.end))

    def parameter(self, arc_length: Floats) -> Floats:
        return arc_length / self.length

    def nearest(self, points: Floats) -> Floats:
        return np.clip(dot(points - self.start, self.end - self.start) / self.length**2, 0, 1)

    def subdivide(self, max_turn: float) -> Floats:
        return np.array([0.0, 1.0])


class EllipticArc(Curve):
    """centre + a·cos φ + b·sin φ, for φ from `angle` through `sweep` degrees.

    The vectors `a` and `b` are the semi-axes, or any pair of conjugate semi-diameters.
    """

    def __init__(
        self, centre: ArrayLike, a: ArrayLike, b: ArrayLike, angle: float = 0, sweep: float = 360
    ) -> None:
        self.centre = as_point("an arc's centre", centre)
        self.a, self.b = as_point("a semi-axis", a), as_point("a semi-axis", b)
        self.angle, self.sweep = finite("an arc's angle", angle), finite("an arc's sweep", sweep)
        if not 0 < abs(self.sweep) <= 360 + 1e-9:
            raise InputError(f"an arc must sweep more than 0° and at most 360°, not {sweep:g}°")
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
    """A circular arc from `angle` through `sweep` degrees; a negative sweep runs clockwise."""

    def __init__(
        self, centre: ArrayLike, radius: float, angle: float = 0, sweep: float = 360
    ) -> None:
        self.radius = positive("an arc's radius", radius)
        super().__init__(centre, (radius, 0), (0, radius), angle, sweep)
        self.length = self.radius * float(np.radians(abs(self.sweep)))

    @classmethod
    def between(cls, start: ArrayLike, end: ArrayLike, sweep: float) -> "Arc":
        """The arc from `start` to `end` that turns through `sweep` degrees."""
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

    def parameter(self, arc_length: Floats) -> Floats:
        return arc_length / self.length

    def nearest(self, points: Floats) -> Floats:
        from_middle = turn(direction(self.angle + self.sweep / 2), points - self.centre)
        return np.clip(0.5 + np.degrees(from_middle) / self.sweep, 0, 1)

    def subdivide(self, max_turn: float) -> Floats:
        return np.linspace(0, 1, max(int(np.ceil(abs(self.sweep) / max_turn - 1e-6)), 1) + 1)


class SeriesCurve(Curve):
    """origin + P(t)/w(t) with Chebyshev series P and w: a span of a spline, or any smooth curve."""

    def __init__(self, origin: Floats, numerator: Floats, weight: Floats | None = None) -> None:
        self.origin, self.numerator, self.weight = origin, numerator, weight

    def __repr__(self) -> str:
        return f"<curve from {place(self.start)} to {place(self.end)}>"

    def at(self, t: ArrayLike, order: int = 0) -> Floats:
        t = np.asarray(t, dtype=float)
        if self.weight is None:
            value = series.evaluate(self.numerator, t, order)
        else:
            p = [series.evaluate(self.numerator, t, n) for n in range(order + 1)]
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


def _heading(vector: Floats) -> float:
    return float(np.degrees(np.arctan2(vector[1], vector[0])))
