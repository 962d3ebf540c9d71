"""Functions on [0, 1] that are a Chebyshev series on each of several panels."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.polynomial import chebyshev

from ...support.arrays import EPS, Floats, Ints
from .. import series

TERMS = 32  # on a panel; they hold two waves to round-off
_MOST_PANELS = 20_000

# Chebyshev points of the first kind: none lies on an edge, where a function may be singular.
NODES = (1 + chebyshev.chebpts1(TERMS)) / 2
_TO_TERMS = chebyshev.chebvander(2 * NODES - 1, TERMS - 1).T * 2 / TERMS
_TO_TERMS[0] /= 2


@dataclass(frozen=True, eq=False)
class Piecewise:
    """A vector function of t. Beyond the first and the last edge, the end panels go on.

    Args:
        edges: Rising from 0 to 1. Panel i holds from edge i to edge i + 1.
        spans: (panels, 2): the t at which each series' own variable is 0 and 1. They need not be
            its edges, so that cutting or reversing the function changes no coefficient.
        terms: (terms, panels, components).
    """

    edges: Floats
    spans: Floats
    terms: Floats

    @classmethod
    def single(cls, terms: Floats) -> Self:
        """One series throughout.

        Args:
            terms: Its coefficients (terms, components).

        Returns:
            The function with one panel.
        """
        return cls(np.array([0.0, 1.0]), np.array([[0.0, 1.0]]), terms[:, None])

    @classmethod
    def of_panels(cls, spans: Floats, terms: Floats) -> Self:
        """Put panels that cover [0, 1] in order.

        Args:
            spans: The edges of each (panels, 2).
            terms: Their coefficients (terms, panels, components).

        Returns:
            The function, without the trailing terms that are zero on every panel.
        """
        order, used = spans[:, 0].argsort(), np.flatnonzero(terms.any(axis=(1, 2))).max(initial=0)
        return cls(np.append(spans[order, 0], 1.0), spans[order], terms[: used + 1, order])

    def __call__(self, t: Floats, order: int = 0) -> Floats:
        """The values at `t`, or their first or second derivative. Components come last."""
        if self.panels == 1 and self.spans[0].tolist() == [0, 1]:
            return series.evaluate(self.terms[:, 0], t, order)
        return self.on_panels(np.searchsorted(self.edges[1:-1], t, side="right"), t, order)

    def on_panels(self, panel: Ints, t: Floats, order: int = 0) -> Floats:
        """Evaluate the series of chosen panels, even beyond their edges.

        Args:
            panel: The panel to use for each parameter.
            t: The parameters.
            order: 0 for values, 1 or 2 for derivatives.

        Returns:
            The values, with the components last.
        """
        start, end = self.spans[:, 0][panel], self.spans[:, 1][panel]
        twice = 4 * (t - start) / (end - start) - 2
        first, *higher = self._derivatives[order]
        last = before = np.zeros((len(first), *np.shape(t)))
        for term in reversed(higher):  # Clenshaw's recurrence
            last, before = term.take(panel, axis=1) + twice * last - before, last
        values = first.take(panel, axis=1) + twice / 2 * last - before
        return values.transpose(*range(1, values.ndim), 0)

    @property
    def panels(self) -> int:
        """The number of panels."""
        return len(self.spans)

    @cached_property
    def samples(self) -> Floats:
        """Parameters that show all detail: two for each term of each panel, and every edge."""
        used = len(self.terms) - self.terms.any(axis=2)[::-1].argmax(axis=0)
        inner = [
            self.spans[used == count] @ [1 - (s := series.nodes(2 * count + 1)[1:-1]), s]
            for count in np.unique(used)
        ]
        return np.union1d(self.edges, np.clip(np.concatenate(inner, axis=None), 0, 1))

    @cached_property
    def shortened(self) -> "Piecewise":
        """The same to round-off, in panels of so few terms that it is quick to evaluate."""
        if len(self.terms) <= TERMS:
            return self
        edges = np.union1d(self.edges, series.nodes(len(self.terms) // 8))
        return tabulate(self, edges, 8 * EPS * np.abs(self.terms).sum(axis=0).max())

    def part(self, t0: float, t1: float) -> "Piecewise":
        """Cut out a range.

        Args:
            t0: Where the part starts.
            t1: Where it ends; it runs backwards if t1 < t0.

        Returns:
            The part as a function on [0, 1].
        """
        step = 1 if t1 > t0 else -1
        inner = ((self.edges[1:-1] - t0) / (t1 - t0))[::step]
        first, last = np.searchsorted(inner, 0, side="right"), np.searchsorted(inner, 1)
        kept = np.arange(self.panels)[::step][first : last + 1]
        edges = np.concatenate([[0.0], inner[first:last], [1.0]])
        return Piecewise(edges, (self.spans[kept] - t0) / (t1 - t0), self.terms[:, kept])

    def trimmed(self) -> "Piecewise":
        """Drop the round-off from a function that is constant or linear on each panel.

        Returns:
            The same function, with just one or two terms if it is so.
        """
        sizes = np.abs(self.terms).max(axis=(1, 2))
        used = np.flatnonzero(sizes > 256 * EPS * sizes.max()).max(initial=0)
        return self.with_terms(self.terms[: used + 1]) if used < 2 else self

    def with_terms(self, terms: Floats) -> "Piecewise":
        """Another function on the same panels.

        Args:
            terms: Its coefficients (terms, panels, components).

        Returns:
            That function.
        """
        return Piecewise(self.edges, self.spans, terms)

    @cached_property
    def _derivatives(self) -> list[Floats]:
        """The coefficients (terms, components, panels) of the orders 0, 1 and 2."""
        widths, terms = np.diff(self.spans)[:, 0], self.terms.transpose(0, 2, 1)
        return [np.ascontiguousarray(series.derivative(terms, n) / widths**n) for n in range(3)]


def interpolated(function: series.Function, spans: Floats) -> Floats:
    """Interpolate a function on many panels at once.

    Args:
        function: Takes an array of parameters, and returns a row of values for each.
        spans: The edges of each panel (panels, 2).

    Returns:
        The coefficients (TERMS, panels, components).
    """
    t = spans[:, 0] + NODES[:, None] * (spans[:, 1] - spans[:, 0])
    values = function(t.ravel()).reshape(*t.shape, -1)
    # Differences from one value keep the transform's own round-off out of a small panel.
    terms = np.tensordot(_TO_TERMS, values - values[0], 1)
    terms[0] += values[0]
    return terms


def tail(terms: Floats) -> Floats:
    """Judge how well series have converged.

    Args:
        terms: Coefficients (TERMS, panels, components).

    Returns:
        The largest of the last few coefficients of each panel.
    """
    return np.abs(terms[-6:]).max(axis=(0, 2))


def chopped(terms: Floats, noise: Floats) -> Floats:
    """Drop the trailing terms that hold only noise, which derivatives would amplify.

    Args:
        terms: Coefficients (terms, panels, components).
        noise: The size of such terms, for each panel.

    Returns:
        The coefficients with zeros for them. A panel always keeps its slope.
    """
    matters = np.abs(terms).max(axis=2) > noise
    matters[:2] = True
    return terms * np.logical_or.accumulate(matters[::-1])[::-1, :, None]


def tabulate(function: series.Function, edges: Floats, tolerance: float) -> Piecewise:
    """Hold a function that has no hidden detail, halving panels until their series converge.

    Args:
        function: Takes an array of parameters, and returns a row of values for each.
        edges: From 0 to 1, so close that a panel's nodes see all that it holds.
        tolerance: The error allowed, unless the function's own noise is more.

    Returns:
        The function in panels.
    """
    edges = edges[np.append(np.diff(edges) > 4 * EPS, True)]
    edges[0] = 0
    spans, done = np.column_stack([edges[:-1], edges[1:]]), []
    before = np.full(len(spans), np.inf)
    while len(spans):
        terms = interpolated(function, spans)
        error = tail(terms)
        # A tail that halving hardly lowers is noise, if it is far below the leading terms.
        noisy = (error > before / 2) & (error < 1e-6 * np.abs(terms).max(axis=(0, 2)))
        good = (error <= tolerance) | noisy | (np.diff(spans)[:, 0] < 1e-12)
        good |= len(spans) > _MOST_PANELS
        noise = np.maximum(2 * error, tolerance / 8)
        done.append((spans[good], chopped(terms, noise)[:, good]))
        start, end = spans[~good].T
        middle, before = (start + end) / 2, np.tile(error[~good], 2)
        spans = np.column_stack([np.append(start, middle), np.append(middle, end)])
    all_spans, all_terms = zip(*done, strict=True)
    return Piecewise.of_panels(np.concatenate(all_spans), np.concatenate(all_terms, axis=1))
