"""From sections that touch or overlap to the network of their boundaries.

All boundaries are cut where they meet, and each side of a piece goes to the last section that has
material there. A weld is the same at a coarser resolution, at which the faces of a gap are one.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError, place
from ...support.arrays import EPS, Floats, Ints, Mask, dot, norm, perp
from ..booleans import sides
from ..contacts import distance
from ..curves import Curve, Line
from ..cutting import Piece
from ..mending import _pinned, merged
from ..outline import Outline
from ..paths import resolution
from ..repairs.gaps import near_contacts
from ..section import Section
from .network import VOID, Edge, Network


class Bond(NamedTuple):
    network: Network
    outline: Outline
    notes: tuple[str, ...]


class _Border(NamedTuple):
    piece: Piece
    left: int
    right: int

    def reversed(self) -> "_Border":
        return _Border(self.piece.reversed(), self.right, self.left)


def bonded(numbered: Sequence[tuple[Section, int]], weld: float) -> Bond:
    """Bond sections wherever they touch.

    Args:
        numbered: The zones, each with the number of its part. A later one displaces an earlier one.
        weld: The widest gap between them to close.

    Returns:
        Their network, the outline around them all, and a note if a gap was closed.
    """
    zones, part_of_zone = zip(*numbered, strict=True)
    corners = np.concatenate([zone.bounds for zone in zones])
    noise, size = resolution(corners), float(np.ptp(corners, axis=0).max())
    if weld > size / 20:
        raise InputError(
            f"weld={weld:g} is too wide for a section of size {size:.3g}: "
            "it is the widest gap to close, in the section's own unit"
        )
    # The finest resolution that closes every gap changes the least.
    widths = [weld * (1 + 1e-9) / k + noise for k in (1000, 100, 10, 1) if weld > k * noise]
    *finer, coarsest = noise, *widths
    for tolerance in finer:
        try:
            bond = _bonded(zones, part_of_zone, tolerance, noise)
        except InputError:
            continue
        if not any(contact.is_gap for contact in near_contacts(bond.outline, coarsest)):
            return bond
    try:
        return _bonded(zones, part_of_zone, coarsest, noise)
    except InputError as error:
        if not finer:
            raise
        raise InputError(
            f"the parts cannot be joined with weld={weld:g}, which must be wider than their gaps "
            f"and narrower than their walls and details: {error}"
        ) from None


def _bonded(
    zones: Sequence[Section], part_of_zone: Sequence[int], tolerance: float, noise: float
) -> Bond:
    groups, left, right = sides(zones, tolerance)
    borders: list[_Border] = []
    gaps: list[tuple[float, Floats]] = [(0.0, np.zeros(2))]
    for group, *beside in zip(groups, _last(left), _last(right), strict=True):
        if beside[0] == beside[1]:
            continue
        # Of the faces of a gap, the longer stays where it is.
        piece = max(group, key=lambda piece: piece.source.length)
        border = _Border(
            piece, *map(int, beside if piece.start == group[0].start else beside[::-1])
        )
        borders.append(border.reversed() if border.left == VOID else border)
        for other in group if tolerance > noise else ():
            gaps.append((float(distance(piece.curve(), other.middle())), piece.middle()))
    edges = _closed_up(_joined(borders, tolerance, noise), tolerance)
    network = Network(tuple(edges), tuple(part_of_zone))
    outline = Outline(*(merged(loop, noise / 4) for loop in network.outline()))
    widest, point = max(gaps, key=lambda gap: gap[0])
    note = f"Gaps were welded; the widest was {widest:.3g}, at {place(point)}."
    return Bond(network, outline, (note,) if widest > noise else ())


def _last(within: Mask) -> Ints:
    """For each place of a mask [section, place], the last section that is there."""
    return np.where(within.any(axis=0), len(within) - 1 - within[::-1].argmax(axis=0), VOID)


def _joined(borders: list[_Border], tolerance: float, noise: float) -> list[Edge]:
    """The borders as edges that go on for as long as one curve parts the same two zones."""
    borders = [b.reversed() if VOID < b.right < b.left else b for b in borders]
    meeting = defaultdict(list)
    for border in borders:
        meeting[border.piece.start].append(border)
        meeting[border.piece.end].append(border)

    def following(border: _Border) -> _Border | None:
        both = meeting[border.piece.end]
        return next(b for b in both if b is not border) if len(both) == 2 else None

    def continues(a: Piece, b: Piece) -> bool:
        same_way = (a.t1 - a.t0) * (b.t1 - b.t0) > 0
        return (
            a.source is b.source
            and same_way
            and abs(b.t0 - a.t1) * a.source.length <= 2 * tolerance
        )

    def chain(border: _Border | None) -> Iterator[Piece]:
        while border in unused:
            assert border is not None
            del unused[border]
            yield border.piece
            border = following(border)

    # A chain starts at a junction; a loop that has none, where one of its curves does.
    unused = dict.fromkeys(borders)
    starts = sorted(borders, key=lambda b: (len(meeting[b.piece.start]) == 2, b.piece.t0 % 1 > 0))
    edges: list[Edge] = []
    for first in starts:
        whole: list[Piece] = []
        for piece in chain(first):
            if whole and continues(whole[-1], piece):
                whole[-1] = whole[-1]._replace(t1=piece.t1, end=piece.end)
            else:
                whole.append(piece)
        for i, piece in enumerate(whole):
            curve = piece.curve()
            if i and len(both := merged((edges[-1].curve, curve), noise / 4)) == 1:
                edges[-1] = edges[-1]._replace(curve=both[0], end=piece.end)
            else:
                edges.append(Edge(curve, piece.start, piece.end, first.left, first.right))
    return edges


def _closed_up(edges: list[Edge], tolerance: float) -> list[Edge]:
    """The edges with all ends at a vertex in one point, so that cells may be graded towards it."""
    ends: dict[int, list[tuple[Curve, int]]] = defaultdict(list)
    for edge in edges:
        ends[edge.start].append((edge.curve, 0))
        ends[edge.end].append((edge.curve, 1))
    points = {vertex: _meeting_point(at_vertex, tolerance) for vertex, at_vertex in ends.items()}
    round_off = 16 * EPS * max(np.abs(point).max() for point in points.values())

    closed, spare = [], max(ends) + 1
    for edge in edges:
        curve, start, end = edge.curve, points[edge.start], points[edge.end]
        if isinstance(curve, Line):
            closed.append(edge._replace(curve=Line(start, end)))
        elif max(norm(curve.start - start), norm(curve.end - end)) <= round_off:
            closed.append(edge)
        elif norm(curve.end - curve.start) > curve.length / 2:
            closed.append(edge._replace(curve=_onto(curve, start, end)))
        else:  # a curve whose ends lie close together cannot be steered by them
            middle = curve.at(0.5)
            closed.append(edge._replace(curve=_onto(curve.part(0, 0.5), start, middle), end=spare))
            closed.append(edge._replace(curve=_onto(curve.part(0.5, 1), middle, end), start=spare))
            spare += 1
    return closed


def _meeting_point(ends: list[tuple[Curve, int]], tolerance: float) -> Floats:
    """Where the ends of curves meet best, if each may be lengthened or trimmed."""
    points = np.array([curve.end if t else curve.start for curve, t in ends])
    if (spread := norm(points - points[0]).max()) == 0:
        return points[0]
    if spread > 4 * tolerance:
        raise InputError(f"the details at {place(points[0])} are too small to tell apart")
    normals = perp(np.array([curve.end_tangents[t] for curve, t in ends]))
    # Curves within about 6° of each other do not say where along them they meet.
    return points[0] + np.linalg.lstsq(normals, dot(normals, points - points[0]), rcond=0.05)[0]


def _onto(curve: Curve, start: Floats, end: Floats) -> Curve:
    """A curve lengthened or trimmed towards new ends, and then moved onto them."""
    ahead = dot(np.array([start - curve.start, end - curve.end]), curve.end_tangents)
    t0, t1 = np.clip(ahead / np.maximum(norm(curve.at([0, 1], 1)), curve.length / 10), -0.1, 0.1)
    return _pinned(curve.part(t0, 1 + t1), start, end)
