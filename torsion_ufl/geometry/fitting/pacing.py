"""Freeing a curve from its parametrisation: smooth pieces, run through at a steady pace.

Meshes place nodes by a curve's parameter, and its tangent and curvature divide by its speed. So a
curve whose parameter stalls or races is cut where it stops, which may be a corner or a cusp, and
each piece is fitted anew by its arc length.
"""

from itertools import pairwise

import numpy as np

from ...errors import InputError, place
from ...support.arrays import EPS, Floats, Mask, norm, turn
from .. import series
from ..curves import Curve, Line, PiecewiseCurve, SeriesCurve
from .piecewise import Piecewise
from .racing import straightened
from .resolving import Unresolved, resolve

# Speeds, over the curve's length. Meshes grade their nodes to cope with any above the first.
_SLOW = 1e-3
_STOPPED = 1e-4  # it then turns within about the square of this, which is the finest detail kept
_FINEST = 1e-8
_SLIVER = 1e-3  # of the length; a shorter piece holds its tangents poorly if it is fitted alone
_CORNER = 0.1  # radians; a slighter one is left for the fit by arc length to find
_NARROW = 1e-4  # panels narrower than this may owe more to the parameter than to the shape
_ACCURACY = 5e-14  # of a fit by arc length, which inherits the round-off of the first fit
_RACING_ACCURACY = 2e-12  # the same near an infinite speed, where that of t is added


def smooth_pieces(curve: Curve) -> tuple[Curve, ...]:
    """Take a curve apart at its corners, cusps and jumps in curvature.

    Args:
        curve: Any curve.

    Returns:
        Curves with the same points, each smooth and with a steady parameter. A curve that is so
        already comes back as it is.
    """
    if not isinstance(curve, SeriesCurve | PiecewiseCurve):
        return (curve,)
    parts = _cut(curve)
    paced = [_steady(part) for part in parts]
    if isinstance(curve, PiecewiseCurve) and (idle := _idle_cuts(parts, paced)).any():
        fewer = PiecewiseCurve(curve.origin, curve.offset, curve.cuts[~idle])
        paced = [_steady(part) for part in _cut(fewer)]
    pieces = [piece for pieces in paced for piece in pieces]
    return tuple(piece for piece in pieces if piece is curve or piece.length > 0) or (curve,)


def _cut(curve: Curve) -> list[Curve]:
    if isinstance(curve, PiecewiseCurve) and len(curve.cuts):
        return [_plainest(curve.part(t0, t1)) for t0, t1 in pairwise([0, *curve.cuts, 1])]
    return [curve]


def _idle_cuts(parts: list[Curve], paced: list[list[Curve]]) -> Mask:
    """The cuts that are no corners, and part a sliver from the rest only as the pace changes."""
    lengths = np.array([sum(piece.length for piece in pieces) for pieces in paced])
    refitted = np.array([pieces != [part] for part, pieces in zip(parts, paced, strict=True)])
    sliver, speck = (lengths < share * lengths.sum() for share in (_SLIVER, _FINEST))
    beside = (sliver[:-1] | sliver[1:]) & (refitted[:-1] | refitted[1:])
    if not beside.any():
        return beside
    tangents = np.array([(p[0].end_tangents[0], p[-1].end_tangents[1]) for p in paced])
    tangents[sliver] = np.array([part.end - part.start for part in parts])[sliver, None]
    smooth = np.abs(turn(tangents[:-1, 1], tangents[1:, 0])) < _CORNER
    return beside & (smooth | speck[:-1] | speck[1:])


def _plainest(curve: PiecewiseCurve) -> Curve:
    """A line in place of a curve that is one, since meshes of lines cost less."""
    straight = curve.offset.panels == 1 and not curve.offset.terms[2:].any()
    return Line(curve.start, curve.end) if straight else curve


def _steady(curve: Curve) -> list[Curve]:
    plainly_steady = isinstance(curve, SeriesCurve) and curve.wavering < 0.9
    if isinstance(curve, Line) or plainly_steady or curve.length == 0:
        return [curve]
    narrow = np.diff(curve.edges).min() < _NARROW
    t, speed = _slowest(curve)
    if not narrow and speed.min() > _SLOW * curve.length:
        return [curve]
    accuracy = _RACING_ACCURACY if np.diff(curve.edges).min() < _FINEST else _ACCURACY
    if isinstance(curve, PiecewiseCurve):
        curve = _evenly_panelled(curve)
        t, speed = _slowest(curve)
    stops = curve.arc_length(t[speed < _STOPPED * curve.length]) / curve.length
    stops = stops[(np.diff(stops, prepend=0) > _FINEST) & (stops < 1 - _FINEST)]
    if len(stops):
        reach = np.minimum(np.minimum(stops, 1 - stops), _SLIVER * _SLIVER) * curve.length
        x = curve.at(curve.parameter(stops * curve.length + np.outer([-1, 0, 1], reach)))
        stops = stops[np.abs(turn(x[1] - x[0], x[2] - x[1])) > _CORNER]
    refitted = (_by_length(curve, *ends, accuracy) for ends in pairwise([0, *stops, 1]))
    return [piece for part in refitted for piece in _cut(part)]


def _slowest(curve: Curve) -> tuple[Floats, Floats]:
    """The parameters at which the speed has a low minimum, or its lowest, and the speeds there."""
    t = np.union1d(curve.detail, np.linspace(0, 1, 65))
    speed = norm(curve.quick.at(t, 1))
    padded = np.pad(speed, 1, constant_values=np.inf)
    dips = (speed <= padded[:-2]) & (speed < padded[2:]) & (speed < 0.5 * curve.length)
    i = np.union1d(np.flatnonzero(dips), speed.argmin())
    low, high, rows = t[np.maximum(i - 1, 0)], t[np.minimum(i + 1, len(t) - 1)], np.arange(len(i))
    for _ in range(12):
        t = np.linspace(low, high, 33, axis=1)
        speed = norm(curve.quick.at(t, 1))
        i = speed.argmin(axis=1)
        if (speed[rows, i] > speed.max(axis=1) / 2).all() and speed.min() > _SLOW * curve.length:
            break
        low, high = t[rows, np.maximum(i - 1, 0)], t[rows, np.minimum(i + 1, 32)]
    return t[rows, i], speed[rows, i]


def _evenly_panelled(curve: PiecewiseCurve) -> PiecewiseCurve:
    """The same panels, each over a range of t as long as itself. Those at rest are left out."""
    size = np.abs(curve.origin).max() + np.abs(curve.offset.terms[0]).max()
    old = straightened(curve.offset, 8 * EPS * size)
    inside = old.edges[:-1, None] + np.diff(old.edges)[:, None] * series.nodes(9)
    lengths = norm(np.diff(old(inside), axis=1)).sum(axis=1)
    kept = np.flatnonzero(lengths > 64 * EPS * lengths.sum())
    edges = np.append(0, lengths[kept].cumsum())
    edges /= edges[-1]
    stretching = np.diff(edges) / np.diff(old.edges)[kept]
    spans = edges[:-1, None] + (old.spans[kept] - old.edges[kept, None]) * stretching[:, None]
    return PiecewiseCurve(curve.origin, Piecewise(edges, spans, old.terms[:, kept]))


def _by_length(curve: Curve, first: float, last: float, accuracy: float) -> Curve:
    """The stretch between two fractions of the length, with its arc length as the parameter."""
    assert isinstance(curve, SeriesCurve | PiecewiseCurve)
    origin, curve = curve.origin, curve.quick

    def offset(along: Floats) -> Floats:
        return curve.at(curve.parameter((first + along * (last - first)) * curve.length)) - origin

    detail = (curve.arc_length(curve.detail) / curve.length - first) / (last - first)
    along = np.union1d(detail[(detail > 0) & (detail < 1)], np.linspace(0, 1, 17))
    points = offset(along)
    size = max(np.abs(points).max(), curve.length)
    noise = accuracy * size + 4 * EPS * np.abs(origin).max()
    if np.abs(points - np.outer(1 - along, points[0]) - np.outer(along, points[-1])).max() < noise:
        return Line(origin + points[0], origin + points[-1])
    try:
        function, cuts = resolve(offset, along, points, noise=noise, narrowest=_FINEST)
    except Unresolved as trouble:
        near = place(origin + offset(np.array(trouble.t)))
        raise InputError(f"the curve is too rough to follow near {near}") from None
    return PiecewiseCurve(origin, function, cuts[1:-1])
