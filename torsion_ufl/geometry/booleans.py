"""Union and difference of sections, with their curves kept exact.

All boundaries are cut where they meet. A piece stays if the result has material on just one side
of it, and the pieces that stay are followed round into loops.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ..errors import InputError, place
from ..support.arrays import Floats, Mask
from .contacts import boxes, clusters, distance, inside, meetings
from .curves import Curve
from .mending import merged, without_gaps
from .outline import Outline
from .paths import Path, resolution
from .section import Section

_GENTLE = 20.0  # degrees; curves are compared in spans that turn by no more than this


class _Piece(NamedTuple):
    """The stretch from t0 to t1 of a curve of one operand, between two numbered vertices."""

    operand: int
    source: Curve
    t0: float
    t1: float
    start: int = -1
    end: int = -1

    def curve(self) -> Curve:
        return self.source if (self.t0, self.t1) == (0, 1) else self.source.part(self.t0, self.t1)

    def middle(self) -> Floats:
        return self.source.at((self.t0 + self.t1) / 2)

    def reversed(self) -> "_Piece":
        return self._replace(t0=self.t1, t1=self.t0, start=self.end, end=self.start)


def union(*sections: Section) -> Outline:
    """The material of all `sections`. Those that overlap or share an edge become one part.

    A space that they enclose becomes a hole. Contact at a single point is refused.
    """
    return _combined("union", sections, lambda within: within.any(axis=0))


def difference(section: Section, *cuts: Section) -> Outline:
    """The material of `section` that is in none of the `cuts`."""
    return _combined(
        "difference", (section, *cuts), lambda within: within[0] & ~within[1:].any(axis=0)
    )


def _combined(name: str, sections: Sequence[Section], rule: Callable[[Mask], Mask]) -> Outline:
    if not sections or not all(isinstance(section, Section) for section in sections):
        raise InputError(f"a {name} takes one or more sections, each as an argument of its own")
    units = sorted({section.unit for section in sections if section.unit})
    if len(units) > 1:
        raise InputError(f"the sections of a {name} are in different units: {', '.join(units)}")

    noise = resolution(np.concatenate([section.bounds for section in sections]))
    pieces = _boundary(_cut(sections, noise), sections, rule, noise)
    if not pieces:
        raise InputError(f"the {name} is empty: nothing is left of the section")
    loops = [without_gaps(merged(loop, noise / 4), noise / 16) for loop in _loops(pieces)]
    notes = tuple(dict.fromkeys(note for section in sections for note in section.notes))
    return Outline(*loops).named(name, unit=units[0] if units else None, notes=notes)


def _cut(sections: Sequence[Section], noise: float) -> list[_Piece]:
    """All boundaries, in pieces that meet only at their ends or else coincide."""
    spans = [
        _Piece(operand, curve, t0, t1)
        for operand, section in enumerate(sections)
        for loop in section.loops()
        for curve in without_gaps(loop, noise / 4)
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
            _Piece(span.operand, span.source, t0, t1, start, end)
            for (t0, start), (t1, end) in pairwise(route)
            if start != end and t0 != t1
        ]
    return pieces


def _boundary(
    pieces: list[_Piece], sections: Sequence[Section], rule: Callable[[Mask], Mask], noise: float
) -> list[_Piece]:
    """The pieces that bound the result, turned to have its material on their left."""
    groups = _coinciding(pieces, noise)
    middles = np.array([group[0].middle() for group in groups])
    left = np.array([inside(list(section.loops()), middles) for section in sections])
    right = left.copy()
    for i, group in enumerate(groups):
        if len({piece.operand for piece in group}) < len(group):
            raise InputError(
                f"the slit at {place(middles[i])} has no width, and would be closed: give it one"
            )
        for piece in group:
            forwards = piece.start == group[0].start
            left[piece.operand, i], right[piece.operand, i] = forwards, not forwards
    return [
        group[0] if on_left else group[0].reversed()
        for group, on_left, on_right in zip(groups, rule(left), rule(right), strict=True)
        if on_left != on_right
    ]


def _coinciding(pieces: list[_Piece], noise: float) -> list[list[_Piece]]:
    """The pieces, in groups that lie on top of each other."""
    between: dict[frozenset[int], list[list[_Piece]]] = defaultdict(list)
    for piece in pieces:
        groups = between[frozenset((piece.start, piece.end))]
        for group in groups:
            if distance(group[0].curve(), piece.middle()) <= 3 * noise:
                group.append(piece)
                break
        else:
            groups.append([piece])
    return [group for groups in between.values() for group in groups]


def _loops(pieces: list[_Piece]) -> list[Path]:
    """The pieces in closed chains, with those of one curve put together again."""
    leaving: dict[int, _Piece] = {}
    for piece in pieces:
        if leaving.setdefault(piece.start, piece) is not piece:
            raise InputError(
                f"the material meets in a single point at {place(piece.curve().start)}: "
                "let it overlap there, or leave a gap"
            )
    loops = []
    while leaving:
        chain = [leaving.pop(next(iter(leaving)))]
        while (last := chain[-1]).end != chain[0].start:
            if last.end not in leaving:
                raise InputError(
                    f"the boundaries at {place(last.curve().end)} are too close to tell apart: "
                    "make them coincide, or move them apart"
                )
            chain.append(leaving.pop(last.end))
        loops.append(_rejoined(chain))
    return loops


def _rejoined(chain: list[_Piece]) -> Path:
    def continues(a: _Piece, b: _Piece) -> bool:
        return a.source is b.source and a.t1 == b.t0

    first = next((i for i, piece in enumerate(chain) if not continues(chain[i - 1], piece)), 0)
    whole: list[_Piece] = []
    for piece in chain[first:] + chain[:first]:
        if whole and continues(whole[-1], piece):
            whole[-1] = whole[-1]._replace(t1=piece.t1)
        else:
            whole.append(piece)
    return tuple(piece.curve() for piece in whole)
