"""Nodes that follow all of a curve or a wall, however short its features are.

A span is halved until a polynomial of the mesh's degree holds it at every sample of its detail.
The slope is held too, since a shallow notch that hardly changes J may well set τ_max.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial import chebyshev

from ..geometry import series
from ..geometry.curves import Curve, EllipticArc, Line, SeriesCurve
from ..geometry.spine import frame
from ..geometry.stretch import Stretch
from ..support.arrays import Floats, Mask, norm, turn
from .spacing import Fineness

# The most that these may vary within a cell, as ratios; with more, curved cells begin to fold.
_SPEEDS, _THICKNESSES = 2.5, 1.6
_NEIGHBOURS = 6.0  # the largest ratio of lengths; a little above that of `graded` steps
_SHORTEST = 2.0**-22  # of the curve: ends the halving towards a singular point
_MOST_SPANS = 100_000  # beyond which no mesh could be solved anyway
_INSIDE = np.linspace(0, 1, 12)


def curve_nodes(curve: Curve, fineness: Fineness) -> Floats:
    """The first nodes on a curve of an outline.

    Args:
        curve: A smooth curve.
        fineness: What the mesh must resolve.

    Returns:
        Rising parameters from 0 to 1.
    """
    t = curve.subdivide(fineness.max_turn())
    cubic = isinstance(curve, SeriesCurve) and len(curve.numerator) <= 4 and curve.wavering < 0.4
    if cubic or isinstance(curve, Line | EllipticArc):
        return t
    t = _follow_slope(lambda t: curve.quick.at(t, 1), t, curve.detail, fineness)
    for _ in range(8):
        # The mesher leaves an edge the room that the tangents at its ends ask for.
        chords = np.diff(curve.quick.at(t), axis=0)[:, None]
        inside = t[:-1, None] + np.diff(t)[:, None] * _INSIDE
        angles = np.abs(turn(chords, curve.quick.at(inside, 1)))
        if not (wavy := angles.max(axis=1) > 2 * angles[:, [0, -1]].max(axis=1) + 0.01).any():
            break
        t = _halved(t, wavy)
    return t


def stretch_nodes(stretch: Stretch, along: Floats, fineness: Fineness) -> Floats:
    """Add the nodes that the detail of a stretch needs.

    Args:
        stretch: A stretch of a strip.
        along: The nodes so far, as fractions from 0 to 1 along it.
        fineness: What the mesh must resolve.

    Returns:
        Those nodes and more.
    """
    if stretch.uniform:
        return along
    detail, wall = stretch.samples(), stretch.wall.shortened
    for face in (0, 1):
        velocity = functools.partial(face_velocity, stretch, face)
        along = _follow_slope(velocity, along, detail, fineness)
    if len(stretch.faces) == 1:
        return along
    degree, error = max(fineness.degree, 2), fineness.geometry_error
    return _follow(wall, stretch.thickness, along, detail, degree, error, _THICKNESSES)


def face_velocity(stretch: Stretch, face: int, along: Floats) -> Floats:
    """The derivative of a face with respect to ζ.

    Args:
        stretch: A stretch of a strip.
        face: 0 for the left face and 1 for the right.
        along: Fractions along the stretch.

    Returns:
        A vector for each fraction.
    """
    length, wall = stretch.spine.length, stretch.wall.shortened
    spine = frame(stretch.spine, along * length)
    eta, slope = wall(along)[..., face, None], wall(along, 1)[..., face, None] / length
    return (1 + eta * spine.curvature[..., None]) * spine.e_zeta + slope * spine.e_eta


def balanced(along: Sequence[Floats], lengths: Floats, *, closed: bool) -> list[Floats]:
    """Halve the cells that are far longer than a neighbour, also across joints.

    Args:
        along: The nodes of each stretch, as fractions.
        lengths: The length of each stretch.
        closed: Whether the last stretch joins the first.

    Returns:
        The nodes of each stretch.
    """
    nodes = list(along)
    while True:
        cells = [np.diff(v) * length for v, length in zip(nodes, lengths, strict=True)]
        sizes = np.pad(np.concatenate(cells), 1, "wrap" if closed else "edge")
        long = sizes[1:-1] > _NEIGHBOURS * np.minimum(sizes[:-2], sizes[2:])
        if not long.any():
            return nodes
        which = np.split(long, np.cumsum([len(c) for c in cells])[:-1])
        nodes = [_halved(v, marked) for v, marked in zip(nodes, which, strict=True)]


def _follow_slope(
    velocity: series.Function, t: Floats, detail: Floats, fineness: Fineness
) -> Floats:
    # The error of J goes as the square of the slope's. Plain bends are left to `max_turn`.
    degree, error = max(fineness.degree - 1, 2), math.sqrt(fineness.geometry_error) / 4
    return _follow(velocity, lambda t: norm(velocity(t)), t, detail, degree, error, _SPEEDS)


def _follow(
    function: series.Function,
    size: series.Function,
    t: Floats,
    detail: Floats,
    degree: int,
    error: float,
    ratio: float,
) -> Floats:
    """Halve spans until polynomials hold `function` to an `error` relative to its `size`."""
    nodes, to_terms = _interpolation(degree)
    pending = np.ones(len(t) - 1, dtype=bool)
    while pending.any() and len(t) < _MOST_SPANS:
        start, width = t[:-1][pending], np.diff(t)[pending]
        terms = to_terms @ function(start[:, None] + width[:, None] * nodes)

        holder = np.searchsorted(t[1:-1], detail)
        detail, holder = detail[pending[holder]], holder[pending[holder]]
        probes = np.append(start[:, None] + width[:, None] * _INSIDE, detail)
        span = np.append(np.arange(len(start)).repeat(len(_INSIDE)), pending.cumsum()[holder] - 1)
        basis = chebyshev.chebvander(2 * (probes - start[span]) / width[span] - 1, degree)
        miss = norm(np.einsum("pk,pkc->pc", basis, terms[span]) - function(probes))

        sizes, least = size(probes), np.full(len(start), np.inf)
        np.minimum.at(least, span, sizes)
        poor = np.bincount(span, (miss > error * sizes) | (sizes > ratio * least[span])) > 0
        pending[pending] = poor & (width > _SHORTEST)
        t, pending = _halved(t, pending), pending.repeat(1 + pending)
    return t


def _halved(t: Floats, which: Mask) -> Floats:
    i = np.flatnonzero(which)
    return np.insert(t, i + 1, (t[i] + t[i + 1]) / 2)


@functools.cache
def _interpolation(degree: int) -> tuple[Floats, Floats]:
    """Nodes on [0, 1], and the matrix from values there to Chebyshev coefficients."""
    nodes = series.nodes(degree + 1)
    return nodes, np.linalg.inv(chebyshev.chebvander(2 * nodes - 1, degree))
