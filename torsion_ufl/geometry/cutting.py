"""Curves cut where they meet, and the pieces followed round into loops."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ..errors import InputError, place
from ..support.arrays import Floats, turn
from .contacts import boxes, clusters, distance, meetings
from .curves import Curve
from .paths import Path

_GENTLE = 20.0  # degrees; curves are compared in spans that turn by no more than this


class Piece(NamedTuple):
    """The stretch from t0 to t1 of a curve of one operand, between two numbered vertices."""

    operand: int
    source: Curve
    t0: float
    t1: float
    start: int = -1
    end: int = -1

    def curve(self) -> Curve:
        """The stretch as a curve of its own."""
        return self.source if (self.t0, self.t1) == (0, 1) else self.source.part(self.t0, self.t1)

    def middle(self) -> Floats:
        """The point half way through the stretch's parameters."""
        return self.source.at((self.t0 + self.t1) / 2)

    def reversed(self) -> "Piece":
        """The same stretch, the other way round."""
        return self._replace(t0=self.t1, t1=self.t0, start=self.end, end=self.start)


def cut(operands: Sequence[Iterable[Curve]], noise: float) -> list[Piece]:
    """Cut curves wherever those of different operands meet.

    Args:
        operands: Groups of curves; those of one group do not cross each other.
        noise: The distance below which two points are one.

    Returns:
        Gently bent pieces that meet only at their ends or else coincide, in the curves' order.
    """
    spans = [
        Piece(operand, curve, t0, t1)
        for operand, curves in enumerate(operands)
        for curve in curves
        for t0, t1 in pairwise(curve.subdivide(_GENTLE))
    ]
    curves = [span.curve() for span in spans]
    tree = shapely.STRtree(boxes(curves, 4 * noise))
    found = [point for curve in curves for point in (curve.start, curve.end)]
    for i, j in tree.query(tree.geometries).T:
        if spans[i].operand < spans[j].operand:
            found += meetings(curves[i], curves[j], noise / 2)
    points = np.array(found)
    vertex = clusters(points, noise)

    pieces = []
    near, owner = tree.query(shapely.points(points))
    order = np.argsort(owner, kind="stable")
    candidates = np.split(near[order], np.searchsorted(owner[order], range(1, len(spans))))
    for i, (span, curve, k) in enumerate(zip(spans, curves, candidates, strict=True)):
        first, last = vertex[2 * i], vertex[2 * i + 1]
        k = k[(vertex[k] != first) & (vertex[k] != last)]
        stops = {}
        if len(k):
            k = k[distance(curve, points[k]) <= noise]
            along = span.t0 + curve.nearest(points[k]) * (span.t1 - span.t0)
            stops = dict(zip(vertex[k], along, strict=True))
        route = [(span.t0, first), *sorted((t, v) for v, t in stops.items()), (span.t1, last)]
        pieces += [
            Piece(span.operand, span.source, t0, t1, start, end)
            for (t0, start), (t1, end) in pairwise(route)
            if start != end and t0 != t1
        ]
    return pieces


def coinciding(pieces: Iterable[Piece], noise: float) -> list[list[Piece]]:
    """Sort pieces into groups that lie on top of each other.

    Args:
        pieces: As `cut` gives them.
        noise: The same as for `cut`.

    Returns:
        The groups, most of them of one piece.
    """
    between: dict[frozenset[int], list[list[Piece]]] = defaultdict(list)
    for piece in pieces:
        groups = between[frozenset((piece.start, piece.end))]
        for group in groups:
            if distance(group[0].curve(), piece.middle()) <= 3 * noise:
                group.append(piece)
                break
        else:
            groups.append([piece])
    return [group for groups in between.values() for group in groups]


def closed_chains(pieces: Iterable[Piece]) -> list[Path]:
    """Follow the pieces of a boundary round into loops.

    Args:
        pieces: Each with the material on its left.

    Returns:
        The loops. Where the material meets in a point, each keeps to its own corner of it.
    """
    leaving: dict[int, list[Piece]] = defaultdict(list)
    for piece in pieces:
        leaving[piece.start].append(piece)
    loops = []
    unused = dict.fromkeys(piece for at_vertex in leaving.values() for piece in at_vertex)
    for first in list(unused):
        chain, piece = [], first
        while piece in unused:
            del unused[piece]
            chain.append(piece)
            piece = _following(piece, leaving[piece.end])
        if piece != first:
            raise _too_close(chain[-1])
        if chain:
            loops.append(rejoined(chain))
    return loops


def rejoined(chain: list[Piece]) -> Path:
    """Put the pieces of each curve together again.

    Args:
        chain: Pieces in their order, open or closed.

    Returns:
        The curves. A closed chain may start elsewhere than before.
    """

    def continues(a: Piece, b: Piece) -> bool:
        return a.source is b.source and a.t1 == b.t0

    first = next((i for i, piece in enumerate(chain) if not continues(chain[i - 1], piece)), 0)
    whole: list[Piece] = []
    for piece in chain[first:] + chain[:first]:
        if whole and continues(whole[-1], piece):
            whole[-1] = whole[-1]._replace(t1=piece.t1)
        else:
            whole.append(piece)
    return tuple(piece.curve() for piece in whole)


def _following(piece: Piece, options: list[Piece]) -> Piece:
    """The option that turns most to the left. Chords tell curves apart that leave as tangents."""
    if not options:
        raise _too_close(piece)
    if len(options) == 1:
        return options[0]
    curves = [other.curve() for other in (piece.reversed(), *options)]
    step = min(curve.length for curve in curves) / 100
    back, *ahead = (curve.at(step / curve.length) - curve.start for curve in curves)
    return options[np.argmin(turn(np.array(ahead), back) % (2 * np.pi))]


def _too_close(piece: Piece) -> InputError:
    return InputError(
        f"the boundaries at {place(piece.curve().end)} are too close to tell apart: "
        "make them coincide, move them apart, or join them with `weld`"
    )
