"""Mending the panels of a curve near a point of infinite speed, as √t has one at 0.

There the round-off of t moves points to and fro along the curve, by far more than round-off. The
points still lie on the curve, so such a panel is held as a graph over its chord, without t.
"""

import numpy as np
from numpy.polynomial import chebyshev

from ...support.arrays import EPS, Floats, Ints, cross, dot, norm, perp
from .. import series
from .piecewise import TERMS, Piecewise

_NARROW = 1e-8  # a panel with no more of the parameter may seem to run backwards
_SAMPLES = series.nodes(2 * TERMS)
_DEGREES = (1, 2, 3, 4, 6, 8, 11, 15)


def steadied(curve: Piecewise, function: series.Function) -> Piecewise:
    """Fit the panels anew that the round-off of t has bent.

    Args:
        curve: The points of a curve.
        function: What they were fitted to.

    Returns:
        The curve with the same points at its edges.
    """
    (start, end), widths = _ends(curve), np.diff(curve.edges)
    size = np.abs(start).max() + norm(end - start).sum()
    # The noise along a panel is EPS·chord/width, and a share chord/size of it comes to lie across.
    bent = (widths < 1e-2) & (norm(end - start) ** 2 > widths * size**2 / 10)
    panels = np.flatnonzero((bent | (widths < _NARROW)) & (norm(end - start) > 1e-9 * size))
    if widths.min() > _NARROW or not len(panels):
        return curve
    t = curve.edges[panels, None] + widths[panels, None] * _SAMPLES
    sampled = function(t.ravel()).reshape(*t.shape, 2)
    graphs = {i: _graph(x, 8 * EPS * size) for i, x in zip(panels.tolist(), sampled, strict=True)}
    return _replaced(curve, {i: terms for i, terms in graphs.items() if terms is not None})


def straightened(curve: Piecewise, round_off: float) -> Piecewise:
    """Put a line in place of each narrow panel that is straight.

    Args:
        curve: The points of a curve.
        round_off: Their error.

    Returns:
        The curve with the same points at its edges.
    """
    start, end = _ends(curve)
    aside = np.abs(cross(curve.terms[1:], end - start)).max(axis=0)
    straight = (np.diff(curve.edges) < _NARROW) & (aside <= round_off * norm(end - start))
    lines = np.stack([end + start, end - start], axis=1) / 2
    return _replaced(curve, {i: lines[i] for i in np.flatnonzero(straight).tolist()})


def _ends(curve: Piecewise) -> tuple[Floats, Floats]:
    panels: Ints = np.arange(curve.panels)
    return curve.on_panels(panels, curve.edges[:-1]), curve.on_panels(panels, curve.edges[1:])


def _graph(points: Floats, round_off: float) -> Floats | None:
    """The shortest series over the chord that holds the points, if there is one."""
    middle, half = (points[-1] + points[0]) / 2, (points[-1] - points[0]) / 2
    along, aside = (product(half, points - middle) / dot(half, half) for product in (dot, cross))
    if np.abs(along).max() > 1.5:
        return None
    for degree in _DEGREES:
        basis = chebyshev.chebvander(along, degree)
        heights = np.linalg.lstsq(basis, aside)[0]
        if np.abs(basis @ heights - aside).max() * norm(half) <= round_off:
            terms = heights[:, None] * perp(half)
            terms[:2] += middle, half
            return terms
    return None


def _replaced(curve: Piecewise, panels: dict[int, Floats]) -> Piecewise:
    """The curve with new series, each from one edge of its panel to the other."""
    terms = np.zeros((max([len(curve.terms), *map(len, panels.values())]), curve.panels, 2))
    terms[: len(curve.terms)], spans = curve.terms, curve.spans.copy()
    for i, new in panels.items():
        terms[:, i] = 0
        terms[: len(new), i], spans[i] = new, curve.edges[i : i + 2]
    return Piecewise(curve.edges, spans, terms)
