"""The boundaries of several parts as one network, in which an interface is a single curve."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ...errors import InputError, place
from ..contacts import inside
from ..curves import Curve
from ..cutting import Piece, closed_chains
from ..moments import moments
from ..motion import Motion
from ..paths import Path
from ..section import Region

VOID = -1


class Edge(NamedTuple):
    """A curve between two numbered vertices, and the zones on its two sides."""

    curve: Curve
    start: int
    end: int
    left: int
    right: int = VOID

    def reversed(self) -> "Edge":
        return Edge(self.curve.reversed(), self.end, self.start, self.right, self.left)


@dataclass(frozen=True, eq=False)
class Network:
    """Edges that meet only at their ends. A zone is a part, or a piece of one that is meshed apart.

    Args:
        edges: None has the void on its left.
        part_of_zone: The number of the part that each zone belongs to.
    """

    edges: tuple[Edge, ...]
    part_of_zone: tuple[int, ...]

    @classmethod
    def of_loops(cls, loops: Iterable[Path]) -> Self:
        """The network of one part."""
        edges: list[Edge] = []
        for loop in loops:
            first = len(edges)
            edges += [
                Edge(c, first + i, first + (i + 1) % len(loop), 0) for i, c in enumerate(loop)
            ]
        return cls(tuple(edges), (0,))

    def moved(self, motion: Motion) -> Self:
        edges = [edge._replace(curve=edge.curve.moved(motion)) for edge in self.edges]
        if motion.mirrors:
            edges = [edge.reversed()._replace(left=edge.left, right=edge.right) for edge in edges]
        return type(self)(tuple(edges), self.part_of_zone)

    def part(self, zone: int) -> int:
        return VOID if zone == VOID else self.part_of_zone[zone]

    @cached_property
    def twins(self) -> dict[Curve, Curve]:
        """For the curve of each edge between two zones, the same curve run backwards."""
        return {edge.curve: edge.curve.reversed() for edge in self.edges if edge.right != VOID}

    @cached_property
    def directed(self) -> dict[Curve, Edge]:
        """Each edge as the zones on both sides see it, on their left, by its curve."""
        backwards = [
            Edge(self.twins[edge.curve], edge.end, edge.start, edge.right, edge.left)
            for edge in self.edges
            if edge.right != VOID
        ]
        return {edge.curve: edge for edge in (*self.edges, *backwards)}

    @cached_property
    def zone_loops(self) -> list[list[Path]]:
        """The loops around each zone. One may pass a vertex twice."""
        around = defaultdict(list)
        for edge in self.directed.values():
            around[edge.left].append(edge)
        return [_loops(around[zone]) for zone in range(len(self.part_of_zone))]

    @cached_property
    def part_loops(self) -> list[list[Path]]:
        """The loops around each part."""
        if self.part_of_zone == tuple(range(len(self.part_of_zone))):
            return self.zone_loops
        around = defaultdict(list)
        for edge in self.directed.values():
            if self.part(edge.left) != self.part(edge.right):
                around[self.part(edge.left)].append(edge)
        return [_loops(around[part]) for part in range(max(self.part_of_zone) + 1)]

    def outline(self) -> list[Path]:
        """The loops around all the material."""
        free = [edge for edge in self.edges if edge.right == VOID]
        ways_out = Counter(edge.start for edge in free)
        if pinched := [edge for edge in free if ways_out[edge.start] > 1]:
            raise InputError(
                f"the material meets in a single point at {place(pinched[0].curve.start)}: "
                "let the parts overlap there, leave a gap, or give `weld` if they share a face"
            )
        return _loops(free)


def faces(loops: Sequence[Path]) -> Iterator[Region]:
    """Sort the loops around a zone or a part into its connected pieces.

    Args:
        loops: With the material on their left. They may touch in points.

    Returns:
        The pieces, bounded by those very loops.
    """
    areas = [moments(loop).area for loop in loops] if len(loops) > 1 else [1.0] * len(loops)
    holes = [loop for loop, area in zip(loops, areas, strict=True) if area < 0]
    *smaller, largest = (loops[i] for i in np.argsort(areas) if areas[i] > 0)
    for outer in smaller:
        points = np.array([hole[0].at(0.5) for hole in holes])
        own = inside([outer], points).tolist() if holes else []
        yield Region(outer, tuple(hole for hole, within in zip(holes, own, strict=True) if within))
        holes = [hole for hole, within in zip(holes, own, strict=True) if not within]
    yield Region(largest, tuple(holes))


def _loops(edges: Iterable[Edge]) -> list[Path]:
    return closed_chains([Piece(0, edge.curve, 0, 1, edge.start, edge.end) for edge in edges])
