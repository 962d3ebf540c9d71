"""The closed loops in a network of lines that cross, overlap, branch or end in the open."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
import shapely

from ...errors import InputError, place
from ...geometry.chaining import Tolerances, paired_ends
from ...geometry.contacts import clusters, components
from ...geometry.curves import Curve
from ...geometry.cutting import Piece, coinciding, cut, rejoined
from ...geometry.paths import Path
from ...support.arrays import Floats


class Network(NamedTuple):
    """What became of the curves of a network."""

    loops: list[Path]  # with gaps up to the tolerance
    unused: list[Curve]  # whole curves
    trimmed: list[Curve]  # the ends of curves that go on past a corner
    overdrawn: int  # the stretches that were drawn more than once
    joined_at: Floats | None  # a point on the common edge of two outlines
    dividing: list[Curve]  # lines that have an enclosed area on both sides, and were left out


def end_to_end(curves: Sequence[Curve], within: Tolerances) -> list[tuple[Path, list[int]]]:
    """The loops that whole curves form, once those that lead nowhere are taken away.

    Args:
        curves: In any order and direction.
        within: The drawing's tolerances.

    Returns:
        Each loop from which nothing else branches, and the indices of its curves.
    """
    ends = np.array([(curve.start, curve.end) for curve in curves]).reshape(-1, 2)
    vertex = clusters(ends, within.same)
    loose = np.flatnonzero(np.bincount(vertex)[vertex] == 1).tolist()
    for i, j in paired_ends(curves, loose, within.widest).items():
        vertex[max(i, j)] = vertex[min(i, j)]
    edges = _pruned([Piece(i, c, 0, 1, *vertex[2 * i : 2 * i + 2]) for i, c in enumerate(curves)])
    links = np.array([(edge.start, edge.end) for edge in edges], dtype=int).reshape(-1, 2)
    part = components(len(ends), links.T)
    tangled = {part[branch] for branch in _branches(edges)}
    chains = _walked([edge for edge in edges if part[edge.start] not in tangled])
    return [(rejoined(chain), [edge.operand for edge in chain]) for chain in chains]


def untangled(curves: Sequence[Curve], tolerance: float) -> Network:
    """Cut curves where they meet, and keep the pieces that bound an area.

    Args:
        curves: In any order and direction.
        tolerance: The distance below which two points are one.

    Returns:
        The loops, and what was left out of them.
    """
    groups = coinciding(cut([[curve] for curve in curves], tolerance), tolerance)
    copies = {group[0]: group for group in groups}
    edges = _pruned(list(copies))
    seams: list[Piece] = []
    dividing: list[Piece] = []
    if _branches(edges):
        edges = _pruned(_without_crossing_lines(edges, list(copies)))
    if _branches(edges):
        # Where plates that were drawn one by one touch, their common edge is there twice.
        once = [edge for edge in edges if len(copies[edge]) % 2]
        twice = [edge for edge in edges if len(copies[edge]) % 2 == 0]
        if set(_degrees(once).values()) == {2} and not _pruned(twice):
            edges, seams = once, twice
        else:
            edges, dividing = _outermost(edges)
    if branches := _branches(edges):
        point = _point(branches.pop(), edges)
        raise InputError(f"the outline crosses or touches itself at {place(point)}")

    kept = {*edges, *seams, *dividing}
    used = {piece.operand for edge in kept for piece in copies[edge]}
    spare = [edge for edge in copies if edge not in kept]
    unused = {piece.operand for edge in spare for piece in copies[edge]} - used
    ends = [edge for edge in spare if edge.operand in used and len(copies[edge]) == 1]
    overdrawn = (group for edge, group in copies.items() if len(group) > 1 and edge not in seams)
    return Network(
        loops=[rejoined(chain) for chain in _walked(edges)],
        unused=[curves[i] for i in sorted(unused)],
        trimmed=list(rejoined(ends)),
        overdrawn=len({tuple(piece.operand for piece in group) for group in overdrawn}),
        joined_at=seams[0].middle() if seams else None,
        dividing=[edge.curve() for edge in dividing],
    )


def _degrees(edges: Sequence[Piece]) -> Counter[int]:
    return Counter(vertex for edge in edges for vertex in (edge.start, edge.end))


def _branches(edges: Sequence[Piece]) -> set[int]:
    return {vertex for vertex, degree in _degrees(edges).items() if degree > 2}


def _point(vertex: int, edges: Sequence[Piece]) -> Floats:
    edge = next(edge for edge in edges if vertex in (edge.start, edge.end))
    return edge.source.at(edge.t0 if edge.start == vertex else edge.t1)


def _incident(edges: Sequence[Piece]) -> dict[int, list[int]]:
    """The indices of the edges at each vertex."""
    at_vertex = defaultdict(list)
    for i, edge in enumerate(edges):
        at_vertex[edge.start].append(i)
        at_vertex[edge.end].append(i)
    return at_vertex


def _pruned(edges: Sequence[Piece]) -> list[Piece]:
    """Without the edges that lead to a dead end."""
    at_vertex, gone = _incident(edges), set()
    dead_ends = list(at_vertex)
    while dead_ends:
        if len(last := at_vertex[dead_ends.pop()]) == 1:
            gone.add(i := last[0])
            for vertex in (edges[i].start, edges[i].end):
                at_vertex[vertex].remove(i)
                dead_ends.append(vertex)
    return [edge for i, edge in enumerate(edges) if i not in gone]


def _without_crossing_lines(edges: list[Piece], all_edges: list[Piece]) -> list[Piece]:
    """Without the curves that come from nowhere, cross the outline and go on, as axes do."""
    branches, degrees = _branches(edges), _degrees(all_edges)

    def ends(pieces: list[Piece]) -> dict[int, set[int]]:
        def along(edge: Piece) -> tuple[int, float]:
            return edge.operand, edge.t0

        runs = groupby(sorted(pieces, key=along), lambda edge: edge.operand)
        return {i: {run[0].start, run[-1].end} for i, (*run,) in runs}

    free = {i for i, tips in ends(all_edges).items() if all(degrees[tip] == 1 for tip in tips)}
    crossing = {i for i, tips in ends(edges).items() if i in free and tips <= branches}
    return [edge for edge in edges if edge.operand not in crossing]


def _outermost(edges: list[Piece]) -> tuple[list[Piece], list[Piece]]:
    """The edges that have an area on one side only, and those that have one on both."""
    corners = {}
    for edge in edges:
        corners[edge.start], corners[edge.end] = edge.source.at(np.array([edge.t0, edge.t1]))
    middles = [tuple(edge.middle()) for edge in edges]
    lines = [
        shapely.LineString([corners[edge.start], middle, corners[edge.end]])
        for edge, middle in zip(edges, middles, strict=True)
    ]
    faces = [set(face.exterior.coords) for face in shapely.polygonize(lines).geoms]
    sides = Counter(point for face in faces for point in face)
    outer = {middle for middle in middles if sides[middle] == 1}
    if any(not face & outer for face in faces):  # a void between plates, or one more plate
        vertex = min(_branches(edges))
        raise InputError(
            f"the outline branches at {place(corners[vertex])}, where {_degrees(edges)[vertex]} "
            "curves meet: draw each plate as a closed polyline, or hatch the material"
        )
    count = {edge: sides[middle] for edge, middle in zip(edges, middles, strict=True)}
    return [e for e in edges if count[e] == 1], [e for e in edges if count[e] == 2]


def _walked(edges: Sequence[Piece]) -> list[list[Piece]]:
    """Edges that meet in twos, in closed chains."""
    at_vertex, done, chains = _incident(edges), set(), []
    for first in range(len(edges)):
        chain, i, vertex = [], first, edges[first].start
        while i not in done:
            done.add(i)
            chain.append(edges[i] if edges[i].start == vertex else edges[i].reversed())
            vertex = chain[-1].end
            i = sum(at_vertex[vertex]) - i
        if chain:
            chains.append(chain)
    return chains
