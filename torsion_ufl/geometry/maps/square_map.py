"""Smooth maps of the unit square into the plane, as tensor Chebyshev series good to round-off."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from ...support.arrays import EPS, Floats, norm
from .. import series
from ..curves import Curve, Line, SeriesCurve
from ..motion import Motion

type Sampler = Callable[[Floats], Floats]  # from points q (..., 2) to positions (..., 2)

_MAX_TERMS = 1025  # in one direction
_MAX_SAMPLES = 513 * 513  # about a second of calls to a Python function
_BATCH = 2**18  # values of Chebyshev polynomials that fit the processor's cache


class NotSmoothError(Exception):
    """No series holds the function, least of all at the point `q` of the square."""

    def __init__(self, q: Floats) -> None:
        self.q = q


@dataclass(frozen=True, eq=False)
class SquareMap:
    """q ↦ origin + Σ terms[i, j] Tᵢ(2q₀ − 1) Tⱼ(2q₁ − 1), for q in the unit square."""

    origin: Floats
    terms: Floats  # (terms in q₀, terms in q₁, 2)

    def position(self, q: Floats) -> Floats:
        """The image of points of the square.

        Args:
            q: The points, of shape (..., 2).

        Returns:
            Their positions (y, z), of the same shape.
        """
        return self.origin + _evaluate(self.terms, q)

    def jacobian(self, q: Floats) -> Floats:
        """The map's derivative.

        Args:
            q: Points of the square, of shape (..., 2).

        Returns:
            ∂xᵢ/∂qⱼ, of shape (..., 2, 2).
        """
        return _evaluate(self._derivative, q)

    def on_lattice(self, q0: Floats, q1: Floats) -> tuple[Floats, Floats]:
        """The map at all pairs of two lists of coordinates, far faster than point by point.

        Args:
            q0: Values of the first coordinate.
            q1: Values of the second.

        Returns:
            The positions (len(q0), len(q1), 2) and the Jacobians (len(q0), len(q1), 2, 2).
        """
        return self.origin + _on_lattice(self.terms, q0, q1), _on_lattice(self._derivative, q0, q1)

    def line(self, axis: int, other: float) -> Curve:
        """A coordinate line.

        Args:
            axis: The coordinate that runs from 0 to 1 along it, and is its parameter.
            other: The value of the other coordinate.

        Returns:
            The curve, which is a `Line` if the map is linear along it.
        """
        terms = np.asarray(chebyshev.chebval(2 * other - 1, self.terms.swapaxes(0, 1 - axis)))
        curve = SeriesCurve(self.origin, terms)
        bent = np.abs(terms[2:]).max(initial=0) > 4 * EPS * np.abs(self.terms).max()
        return curve if bent else Line(curve.start, curve.end)

    def samples(self, axis: int) -> Floats:
        """Values of one coordinate that are dense enough to see every wave of the series.

        Args:
            axis: Which coordinate.

        Returns:
            Rising values from 0 to 1, symmetric about ½.
        """
        return _nodes(2 * max(self.terms.shape[axis], 16) + 1)[::-1]

    def moved(self, motion: Motion) -> "SquareMap":
        """The map followed by an affine one.

        Args:
            motion: The affine map.

        Returns:
            The composition.
        """
        return SquareMap(motion(self.origin), motion.vector(self.terms))

    def reversed(self) -> "SquareMap":
        """The map with the other orientation.

        Returns:
            The map of (1 − q₀, q₁).
        """
        signs = (-1.0) ** np.arange(len(self.terms))
        return SquareMap(self.origin, self.terms * signs[:, None, None])

    @cached_property
    def _derivative(self) -> Floats:
        derivative = np.zeros((*self.terms.shape, 2))
        for axis in (0, 1):
            terms = chebyshev.chebder(self.terms, scl=2, axis=axis)
            derivative[: terms.shape[0], : terms.shape[1], :, axis] = terms
        return derivative


def lattice(q0: Floats, q1: Floats) -> Floats:
    """All pairs of two lists of coordinates.

    Args:
        q0: Values of the first coordinate.
        q1: Values of the second.

    Returns:
        The points, of shape (len(q0), len(q1), 2).
    """
    return np.stack(np.meshgrid(q0, q1, indexing="ij"), axis=-1)


def fit(function: Sampler) -> SquareMap:
    """The shortest series that holds a smooth function, also at many points between its nodes.

    Args:
        function: The map of the unit square.

    Returns:
        The series.

    Raises:
        NotSmoothError: If the function has a kink, a jump or detail too fine for any series.
    """
    probes = _probes()
    probed = function(probes)
    floor = 4 * EPS * np.abs(probed).max()
    tolerance = 1e3 * floor  # for the sum of all terms left out, and the function's own round-off
    counts = np.array([17, 17])
    while True:
        terms = _interpolate(function, *counts)
        sizes = [np.abs(terms).max(axis=(1 - axis, 2)) for axis in (0, 1)]
        too_few = np.array([size[-len(size) // 4 :].max() > floor for size in sizes])
        if too_few.any():
            worst = _roughest(terms)
        else:
            m, n = (np.flatnonzero(size > floor / 4).max(initial=1) + 1 for size in sizes)
            terms = terms[:m, :n].copy()
            misses = norm(_evaluate(terms, probes) - probed)
            if misses.max() <= tolerance:
                origin, terms[0, 0] = terms[0, 0].copy(), 0
                return SquareMap(origin, terms)
            worst = probes[misses.argmax()]
            along = np.array([_miss(function, worst, axis, counts[axis]) for axis in (0, 1)])
            too_few = along >= along.max() / 2
        counts = np.where(too_few, 2 * counts - 1, counts)
        if counts.max() > _MAX_TERMS or counts.prod() > _MAX_SAMPLES:
            raise NotSmoothError(worst)


def _probes() -> Floats:
    """A Fibonacci lattice, in which no two points share a coordinate, and points on each side.

    The sides alone fix the section, so they are probed more closely than the finest series samples.
    """
    i = np.arange(1597)
    inside = (np.column_stack([i, i * 987 % 1597]) + 0.5) / 1597
    sides = lattice(np.array([0.0, 1.0]), (np.arange(2503) + 0.5) / 2503).reshape(-1, 2)
    return np.vstack([inside, sides, sides[:, ::-1]])


def _nodes(count: int) -> Floats:
    """The points at which `series.interpolate` samples."""
    return (1 + np.cos(np.linspace(0, np.pi, count))) / 2


def _interpolate(function: Sampler, m: int, n: int) -> Floats:
    def series_in_q1(q0: Floats) -> Floats:
        terms = series.interpolate(lambda q1: function(lattice(q0, q1)).swapaxes(0, 1), n)
        return terms.swapaxes(0, 1)

    return series.interpolate(series_in_q1, m)


def _miss(function: Sampler, q: Floats, axis: int, count: int) -> float:
    """The error at `q` of `count` terms on the coordinate line through it."""

    def on_line(t: Floats) -> Floats:
        return function(np.where(np.arange(2) == axis, t[:, None], q))

    return float(norm(series.evaluate(series.interpolate(on_line, count), q[axis]) - function(q)))


def _roughest(terms: Floats) -> Floats:
    """The node at which the upper half of the terms adds most."""
    m, n, _ = terms.shape
    tail = terms.copy()
    tail[: m // 2, : n // 2] = 0
    added = norm(_on_lattice(tail, _nodes(m), _nodes(n)))
    return lattice(_nodes(m), _nodes(n)).reshape(-1, 2)[added.argmax()]


def _on_lattice(terms: Floats, q0: Floats, q1: Floats) -> Floats:
    first = chebyshev.chebvander(2 * q0 - 1, terms.shape[0] - 1)
    second = chebyshev.chebvander(2 * q1 - 1, terms.shape[1] - 1)
    return np.einsum("ai,ij...,bj->ab...", first, terms, second, optimize=True)


def _evaluate(terms: Floats, q: Floats) -> Floats:
    m, n, *shape = terms.shape
    if m < n:  # the longer sum is the one that a matrix product takes
        return _evaluate(terms.swapaxes(0, 1), q[..., ::-1])
    x, matrix = 2 * q.reshape(-1, 2) - 1, terms.reshape(m, -1)
    values = np.empty((len(x), matrix.shape[1] // n))
    for start in range(0, len(x), _BATCH // m):
        rows = slice(start, start + _BATCH // m)
        partial = chebyshev.chebvander(x[rows, 0], m - 1) @ matrix
        second = chebyshev.chebvander(x[rows, 1], n - 1)
        values[rows] = np.einsum("pj,pjk->pk", second, partial.reshape(len(second), n, -1))
    return values.reshape(*q.shape[:-1], *shape)
