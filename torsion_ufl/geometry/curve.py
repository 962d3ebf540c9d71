"""What every plane curve on the parameter range 0 ≤ t ≤ 1 can do.

Angles are in degrees, anticlockwise from the y axis. Curvature is the paper's 1/R: positive where
the curve turns anticlockwise, so that the centre lies at η < 0.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..support.arrays import EPS, Floats, Ints, cross, dot, norm, turn
from .fitting.piecewise import Piecewise, tabulate
from .motion import Motion

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(12)
_ENDS, _INSIDE = np.array([0.0, 1.0]), np.linspace(0, 1, 12)


class Curve(ABC):
    """One piece of an outline or a spine. Curves never change once made."""

    @abstractmethod
    def at(self, t: ArrayLike, order: int = 0) -> Floats:
        """Evaluate the curve.

        Args:
            t: Parameters, of any shape.
            order: 0 for points, 1 or 2 for their derivatives with respect to t.

        Returns:
            A pair (y, z) for each parameter.
        """

    @abstractmethod
    def part(self, t0: float, t1: float) -> "Curve":
        """Cut out a stretch.

        Args:
            t0: Where it starts.
            t1: Where it ends; it runs backwards if t1 < t0.

        Returns:
            The stretch, with a parameter that again runs from 0 to 1.
        """

    @abstractmethod
    def moved(self, motion: Motion) -> "Curve":
        """Map the curve.

        Args:
            motion: An affine map.

        Returns:
            The image, with the same parameter.
        """

    def reversed(self) -> "Curve":
        """Turn the curve round.

        Returns:
            The same curve, run from its end to its start.
        """
        return self.part(1.0, 0.0)

    @cached_property
    def start(self) -> Floats:
        """The point at t = 0."""
        return self.at(0.0)

    @cached_property
    def end(self) -> Floats:
        """The point at t = 1."""
        return self.at(1.0)

    @cached_property
    def length(self) -> float:
        """The arc length."""
        return float(self._panels[1][-1])

    @cached_property
    def end_tangents(self) -> Floats:
        """The unit tangents at the start and at the end."""
        return self.tangent(_ENDS)

    @property
    def edges(self) -> Floats:
        """Parameters from 0 to 1, between which the curve has one formula."""
        return _ENDS

    @property
    def detail(self) -> Floats:
        """Parameters that show all of a long series' detail; none if a dozen even ones would."""
        return _ENDS[:0]

    @property
    def quick(self) -> "Curve":
        """The same curve to round-off, in the form that is quickest to evaluate."""
        return self

    def tangent(self, t: ArrayLike) -> Floats:
        """The direction of travel.

        Args:
            t: Parameters, of any shape.

        Returns:
            Unit vectors. Where the parameter stalls, they are the limit from inside.
        """
        velocity = self.at(t, 1)
        speed = norm(velocity)
        for inset in (1e-6, 1e-4, 1e-2):
            if not (stopped := speed < 1e-9 * self.length).any():
                break
            inside = self.at(t + np.where(np.less(t, 0.5), inset, -inset), 1)
            velocity = np.where(stopped[..., None], inside, velocity)
            speed = norm(velocity)
        return velocity / np.maximum(speed, 1e-300)[..., None]

    def curvature(self, t: ArrayLike) -> Floats:
        """The signed curvature.

        Args:
            t: Parameters, of any shape.

        Returns:
            1/R, positive where the curve turns anticlockwise.
        """
        velocity = self.at(t, 1)
        return cross(velocity, self.at(t, 2)) / norm(velocity) ** 3

    def arc_length(self, t: Floats) -> Floats:
        """The inverse of `parameter`.

        Args:
            t: Parameters, of any shape.

        Returns:
            The distances along the curve from its start.
        """
        edges, lengths = self._panels
        panel = _panel_of(edges, t)
        return lengths[panel] + self._length_between(edges[panel], t)

    def parameter(self, arc_length: Floats) -> Floats:
        """Find places by their distance along the curve.

        Args:
            arc_length: Distances from the start, of any shape.

        Returns:
            The parameters t.
        """
        edges, lengths = self._panels
        t = np.interp(arc_length, lengths, edges)
        panel = _panel_of(edges, t)
        low, high = edges[panel], edges[panel + 1]
        slight = 1e-6 * (high - low)
        for _ in range(60):
            excess = lengths[panel] + self._length_between(edges[panel], t) - arc_length
            step = excess / np.maximum(norm(self.at(t, 1)), EPS * self.length)
            # Where the parameter stalls, Newton's steps go astray and bisection takes over.
            low, high = np.where(excess < 0, t, low), np.where(excess > 0, t, high)
            step = np.where(
                (np.abs(step) > slight) & (np.abs(excess) <= EPS * self.length), 0, step
            )
            unsettled = np.abs(step) > slight
            astray = unsettled & ((t - step < low) | (t - step > high))
            t = np.where(astray, (low + high) / 2, t - step)
            if np.abs(excess).max(initial=0) < 1e-10 * self.length and not unsettled.any():
                break
        return t

    def nearest(self, points: Floats) -> Floats:
        """Project points onto the curve.

        Args:
            points: Pairs (y, z), of any leading shape.

        Returns:
            The parameters of the nearest points on the curve.
        """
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
        """Cut the curve into gently bent spans. No bend escapes, however short it is.

        Args:
            max_turn: The degrees that a span may turn through, to and fro.

        Returns:
            Rising parameters from 0 to 1.
        """
        cuts, start, width = [_ENDS], np.zeros(1), 1.0
        for _ in range(30 if len(self.detail) else 24):
            bent = self._turning(start, width) > np.radians(max_turn) * (1 + 1e-6)
            if not bent.any():
                break
            width /= 2
            cuts.append(start[bent] + width)
            start = np.append(start[bent], cuts[-1])
        return np.sort(np.concatenate(cuts))

    @cached_property
    def by_length(self) -> Piecewise:
        """A table over the fraction of the length: (r − start)/length, the tangent, and length/R.

        It spares the search for the parameter at each of a mesh's many points.
        """
        curve = self.quick
        # A derivative is noisier than a value; this weighs each column by its accuracy.
        weights = np.array([1, 1, 0.1, 0.1, 1e-3])

        def columns(along: Floats) -> Floats:
            t = curve.parameter(along * curve.length)
            offset = (curve.at(t) - self.start) / self.length
            bend = curve.curvature(t) * self.length
            return np.column_stack([offset, curve.tangent(t), bend]) * weights

        weights[-1] /= 1 + np.abs(curve.curvature(self._samples[0])).max() * self.length
        table = tabulate(columns, curve.arc_length(curve.edges) / curve.length, 4 * EPS)
        return table.with_terms(table.terms / weights)

    def _turning(self, start: Floats, width: float) -> Floats:
        """The radians that the curve turns through in spans of one `width`."""
        tangents = self.quick.tangent(start[:, None] + width * _INSIDE)
        turning = np.abs(turn(tangents[:, :-1], tangents[:, 1:])).sum(axis=1)
        if len(t := self.detail):
            first = np.minimum(np.searchsorted(t, start), len(t) - 1)
            last = np.searchsorted(t, start + width, side="right") - 1
            turning = np.maximum(turning, self._turned[last] - self._turned[first])
        return turning

    @cached_property
    def _turned(self) -> Floats:
        """The radians turned through from the start to each parameter of `detail`."""
        tangents = self.quick.tangent(self.detail)
        return np.append(0, np.abs(turn(tangents[:-1], tangents[1:])).cumsum())

    @cached_property
    def _samples(self) -> tuple[Floats, Floats]:
        """Parameters and points that are dense enough to start a search from."""
        t = np.union1d(self.subdivide(3.0), np.linspace(0, 1, 17))
        return t, self.quick.at(t)

    def _length_between(self, t0: Floats, t1: Floats) -> Floats:
        half = (t1 - t0) / 2
        speed = norm(self.at((t0 + half)[..., None] + half[..., None] * _GAUSS_POINTS, 1))
        return half * (speed @ _GAUSS_WEIGHTS)

    @cached_property
    def _panels(self) -> tuple[Floats, Floats]:
        """Edges of panels on which Gauss's rule gives the length to round-off, and the lengths."""
        t = np.union1d(np.linspace(0, 1, 9), self.edges)
        most = 1024 + 16 * len(t)  # more would only follow the noise of a curve that is a point
        for _ in range(20):
            middle = (t[:-1] + t[1:]) / 2
            whole = self._length_between(t[:-1], t[1:])
            halves = self._length_between(t[:-1], middle) + self._length_between(middle, t[1:])
            # Where the parameter races, its own round-off limits what halving can gain.
            speed = halves / np.maximum(np.diff(t), EPS)
            size = np.where(speed > 100 * halves.sum(), speed, halves.sum())
            rough = np.abs(whole - halves) > 8 * EPS * size
            if not rough.any() or len(t) > most:
                return t, np.append(0.0, np.cumsum(whole))
            t = np.union1d(t, middle[rough])
        return t, np.append(0.0, np.cumsum(self._length_between(t[:-1], t[1:])))


def _panel_of(edges: Floats, t: Floats) -> Ints:
    return np.clip(np.searchsorted(edges, t) - 1, 0, len(edges) - 2)
