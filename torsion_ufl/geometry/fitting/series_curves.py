"""Curves that are Chebyshev series: spans of splines, and what functions draw."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...errors import place
from ...support.arrays import Floats, norm
from .. import series
from ..curve import Curve
from ..motion import Motion
from .piecewise import TERMS, Piecewise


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
