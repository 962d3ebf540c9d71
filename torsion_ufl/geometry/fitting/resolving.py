"""Resolving an unknown function into panels, and finding the places where it is not smooth.

A panel is accepted when its series has converged and also meets a dense survey of the function.
Any other is split: at its singular point if it has one, found by zooming in on large differences,
or else near its middle.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...support.arrays import EPS, Floats, Mask
from ..series import Function
from .piecewise import TERMS, Piecewise, chopped, interpolated, tail

SURVEY = 6007  # steps, so that a feature 1/5000 wide has a sample well within it

_MOST_PANELS = 40_000  # tried in all; each costs TERMS calls of the function
_NOISIEST = 1e-9  # of the largest value: more noise, or a higher step, is no rounding error
_SPLIT = 0.4871  # not a half: a kink at a round number must fall inside a panel to be found
_ORDER = 6  # of the differences that show singular points
_SINGULAR_DECAY = 2**3.6  # of those, on halving the step: 2³ at a jump in the third derivative
_SMOOTH_DECAY = 2**4.6  # and 2⁶ where the function is smooth


class Unresolved(Exception):
    """A function that panels cannot hold.

    Args:
        t: Where the trouble is.
        jumps: True for a jump, False for noise or endless detail.
    """

    def __init__(self, t: float, *, jumps: bool) -> None:
        self.t, self.jumps = t, jumps


class Resolved(NamedTuple):
    """A function in panels, and the `cuts` from 0 to 1 between which it is smooth."""

    function: Piecewise
    cuts: Floats


def survey(steps: int, breaks: Sequence[float] | Floats = ()) -> Floats:
    """Where to look at a function before trusting any fit of it.

    Args:
        steps: The number of even steps from 0 to 1.
        breaks: Places to look at ever more closely, from both sides.

    Returns:
        Rising parameters from 0 to 1.
    """
    offsets = np.geomspace(1e-11, 1 / steps, 64)
    near = np.add.outer(breaks, np.append(offsets, -offsets)).ravel()
    return np.union1d(np.linspace(0, 1, steps + 1), near[(near > 0) & (near < 1)])


def resolve(
    function: Function,
    t: Floats,
    values: Floats,
    *,
    breaks: Sequence[float] | Floats = (),
    coarseness: float = 1.0,
    noise: float = 0.0,
    narrowest: float = 0.0,
) -> Resolved:
    """Hold a continuous function on [0, 1] in panels.

    Args:
        function: Takes an array of parameters, and returns a row of values for each.
        t: The rising parameters of a survey.
        values: The function's values there.
        breaks: Places at which to cut it in any case.
        coarseness: The rounding error of the function's argument, in units of EPS.
        noise: The error in the function's values, if it is known to be more than round-off.
        narrowest: Detail within a panel narrower than this is smoothed over.

    Returns:
        The panels, which meet each other, and the cuts.

    Raises:
        Unresolved: If the function jumps, is noisy or has endless detail.
    """
    return _Resolver(function, t, values, breaks, coarseness, noise, narrowest).run()


class _Resolver:
    def __init__(
        self,
        function: Function,
        t: Floats,
        values: Floats,
        breaks: Sequence[float] | Floats,
        coarseness: float,
        noise: float,
        narrowest: float,
    ) -> None:
        self.function, self.t, self.values = function, t, values
        self.cuts = sorted({0.0, *breaks, 1.0})
        self.grain = 4 * EPS * coarseness
        self.narrowest = max(narrowest, 16 * self.grain)
        self.scale = float(np.abs(values).max())
        self.noise = max(noise, 8 * EPS * self.scale, self._measured_noise())
        self.singular_ends: set[float] = set()

    def run(self) -> Resolved:
        spans, done, tried = np.column_stack([self.cuts[:-1], self.cuts[1:]]), [], 0
        while len(spans):
            if (tried := tried + len(spans)) > _MOST_PANELS:
                raise Unresolved(spans[np.diff(spans).argmin()].mean(), jumps=False)
            terms, good = self._fitted(spans)
            done.append((spans[good], terms[:, good]))
            splits = [(a, self._split(a, b), b) for a, b in spans[~good].tolist()]
            spans = np.reshape(splits, (-1, 3))[:, [0, 1, 1, 2]].reshape(-1, 2)
        all_spans, all_terms = zip(*done, strict=True)
        panels = Piecewise.of_panels(np.concatenate(all_spans), np.concatenate(all_terms, axis=1))
        return _sharpened(panels, np.unique(self.cuts))

    def _measured_noise(self) -> float:
        """From differences over steps so short that nothing smooth is left in them."""
        t = np.linspace(0.03, 0.96, 12)[:, None] + 1.1e-7 * math.pi * np.arange(12)
        values = self.function(t.ravel()).reshape(*t.shape, -1)
        gain = math.sqrt(math.comb(2 * _ORDER, _ORDER))
        noise = np.abs(np.diff(values, _ORDER, axis=1)).max(axis=(1, 2)) / gain
        typical = noise.argsort()[-4]  # the very largest may come from kinks
        if noise[typical] > _NOISIEST * self.scale:
            raise Unresolved(t[typical, 0], jumps=False)
        return float(noise[typical])

    def _fitted(self, spans: Floats) -> tuple[Floats, Mask]:
        """The series of each span, bent to meet the function at both ends, and which are good."""
        terms, widths = interpolated(self.function, spans), np.diff(spans)[:, 0]
        slope = 2 * np.abs(terms[1:]).max(axis=2).sum(axis=0) / widths
        noise = self.noise + self.grain * slope
        narrow = widths <= self.narrowest
        good = tail(terms) <= noise
        terms = chopped(terms, np.maximum(noise / 4, 2 * tail(terms)))
        terms[3:, narrow & ~good] = 0
        terms[2:, widths <= 16 * self.grain] = 0

        ends = self.function(spans.ravel()).reshape(-1, 2, terms.shape[2])
        start = ends[:, 0] - np.tensordot((-1.0) ** np.arange(TERMS), terms, 1)
        end = ends[:, 1] - terms.sum(axis=0)
        allowed = 100 * noise
        good &= np.abs([start, end]).max(axis=(0, 2)) <= allowed
        terms[:2] += (end + start) / 2, (end - start) / 2

        order = np.flatnonzero(good)[spans[good, 0].argsort()]
        if len(order):
            panel = order[np.searchsorted(spans[order, 0], self.t) - 1]
            seen = (self.t > spans[panel, 0]) & (self.t < spans[panel, 1])
            panel, t = panel[seen], self.t[seen]
            fitted = Piecewise(spans[:, 0], spans, terms).on_panels(panel, t)
            good[panel[np.abs(fitted - self.values[seen]).max(axis=1) > allowed[panel]]] = False
        return terms, good | narrow

    def _split(self, a: float, b: float) -> float:
        """Where to split a panel. A singular point becomes a cut."""
        if self.singular_ends.isdisjoint((a, b)) and (found := self._singular_point(a, b)):
            point, doubt = found
            end = a if point - a < b - point else b
            # Slivers are not worth cutting off a place that is singular itself.
            if abs(point - end) > max(doubt, self.narrowest, 1e-9 * (end in self.cuts)):
                self.cuts.append(point)
                return point
            self.cuts.append(end)
            self.singular_ends.add(end)
        return a + _SPLIT * (b - a)

    def _singular_point(self, a: float, b: float) -> tuple[float, float] | None:
        """A point where a derivative up to the third is not continuous, and its uncertainty."""
        t = np.linspace(a, b, 17)
        values, peaks = self.function(t), []
        while True:
            differences = np.abs(np.diff(values, _ORDER, axis=0)).max(axis=1)
            worst, width = int(differences.argmax()), t[-1] - t[0]
            noise = self.noise + self.grain * np.ptp(values, axis=0).max() / width
            if differences[worst] < 32 * noise or width < 64 * self.grain:
                break
            peaks.append(differences[worst])
            if len(peaks) > 2 and peaks[-3] > _SMOOTH_DECAY**2 * peaks[-1]:
                return None
            first = min(max(worst - 1, 0), 8)
            t, kept = np.linspace(t[first], t[first + 8], 17), values[first : first + 9]
            values = np.repeat(kept, 2, axis=0)[:-1]
            values[1::2] = self.function(t[1::2])
        if len(peaks) < 5 or peaks[-5] > _SINGULAR_DECAY**4 * peaks[-1]:
            return None
        point = float(t[8])
        if width < 1e-9:
            step = float(np.abs(values[-1] - values[0]).max())
            self._check_step(point, step)
            if step > 1e3 * width * self.scale:
                point = min(max(self._steepest(t[0], t[-1]), a), b)
        return point, width

    def _steepest(self, a: float, b: float) -> float:
        """Place a point of infinite slope to the last digit, since a root of any error shows.

        If the slope is finite on one side, the point moves just onto that side.
        """
        while b - a > self.grain / 2:
            t = np.linspace(a, b, 9)
            i = int(np.abs(np.diff(self.function(t), axis=0)).max(axis=1).argmax())
            a, b = t[max(i - 1, 0)], t[min(i + 2, 8)]
        t = np.clip((a + b) / 2 + self.grain * np.array([-4, -1, 0, 1, 4]), 0, 1)
        before, _, _, after = np.abs(np.diff(self.function(t), axis=0)).max(axis=1)
        return float(t[1] if before < after / 100 else t[3] if after < before / 100 else t[2])

    def _check_step(self, t: float, step: float) -> None:
        """Tell a jump from an infinite slope, which goes on rising further out."""
        around = self.function(np.clip(t + np.array([-1e-8, 0, 1e-8]), 0, 1))
        if step > 0.9 * np.ptp(around, axis=0).max():
            if step > _NOISIEST * self.scale:
                raise Unresolved(t, jumps=True)
            self.noise = max(self.noise, step)


def _sharpened(function: Piecewise, cuts: Floats) -> Resolved:
    """Move each cut at a jump in curvature to where the slopes of its two sides agree.

    Values alone fix such a place only to the square root of round-off, which would leave a kink.
    """
    t = cuts[1:-1]
    after = np.searchsorted(function.edges, t)
    slope, bend = (
        function.on_panels(after, t, order) - function.on_panels(after - 1, t, order)
        for order in (1, 2)
    )
    with np.errstate(all="ignore"):
        shift = -(slope * bend).sum(axis=1) / (bend * bend).sum(axis=1)
    widths, edges = np.diff(function.edges), function.edges.copy()
    slight = np.abs(shift) < 1e-4 * np.minimum(widths[after - 1], widths[after])
    harmless = np.abs(slope * shift[:, None]).max(axis=1) < 1e-12 * np.abs(function.terms).max()
    edges[after] += np.where(slight & harmless, shift, 0)
    sharp = Piecewise(edges, function.spans, function.terms)
    return Resolved(sharp, np.concatenate([[0.0], edges[after], [1.0]]))
