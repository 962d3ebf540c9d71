"""The vertices of a composite section, and how the solution behaves at each."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats, Point, pair
from ..curves import Curve
from ..section import interior_angles
from .exponents import Wedge, exponents
from .network import Network

_WHOLE = 1e-7  # an exponent as near as this to 1 is 1
_STRAIGHT = 1e-4  # degrees; more than round-off in a fitted curve, less than any drawn angle


class Junction(NamedTuple):
    """A vertex at which the warping goes as ρ^λ, and so the shear stress as ρ^(λ − 1)."""

    point: Point
    exponents: tuple[complex, ...]  # the least few λ, by their real parts
    parts: tuple[int, ...]  # those that meet there, anticlockwise
    is_smooth: bool  # whether just one face or one interface passes it, with no kink

    @property
    def exponent(self) -> float:
        """The least real part of a λ. Below 1, the stress is unbounded."""
        return self.exponents[0].real

    @property
    def roughness(self) -> float:
        """The least exponent that polynomials do not hold, which sets the grading of a mesh.

        A mode with λ = 1 is linear in each wedge. The twist itself brings ρ² log ρ.
        """
        return min([2.0, *(root.real for root in self.exponents if abs(root - 1) > _WHOLE)])


class _Sector(NamedTuple):
    """A corner of a zone: anticlockwise from the curve that leaves to the one that arrives."""

    leaving: Curve
    arriving: Curve
    degrees: float
    part: int


def junctions(
    network: Network, shear: Callable[[int, Floats, Floats], Floats]
) -> Iterator[Junction]:
    """Every vertex of a network.

    Args:
        network: The boundaries of the parts.
        shear: From a part, vertices (n, 2) and points just inside them, to G (n, 2, 2) there.

    Returns:
        A junction for each vertex, be it only a smooth joint of the outline.
    """
    sectors = [
        _Sector(curve, before, float(degrees), network.part(zone))
        for zone, loops in enumerate(network.zone_loops)
        for loop in loops
        for curve, before, degrees in zip(
            loop, (loop[-1], *loop), interior_angles(loop), strict=False
        )
    ]
    of_part: dict[int, list[_Sector]] = defaultdict(list)
    at_vertex: dict[int, dict[Curve, _Sector]] = defaultdict(dict)
    wedges: dict[_Sector, Wedge] = {}
    for sector in sectors:
        of_part[sector.part].append(sector)
        at_vertex[network.directed[sector.leaving].start][sector.leaving] = sector
    for part, own in of_part.items():
        points = np.array([sector.leaving.start for sector in own])
        tangents = np.array([sector.leaving.end_tangents[0] for sector in own])
        starts = np.arctan2(tangents[:, 1], tangents[:, 0])
        angles = np.radians([sector.degrees for sector in own])
        reach = 1e-3 * np.array([min(s.leaving.length, s.arriving.length) for s in own])
        inwards = np.column_stack([np.cos(starts + angles / 2), np.sin(starts + angles / 2)])
        tensors = shear(part, points, points + reach[:, None] * inwards)
        wedges |= zip(own, map(Wedge.of, tensors, starts.tolist(), angles.tolist()), strict=True)

    twin = network.twins | {back: curve for curve, back in network.twins.items()}
    for by_leaving in at_vertex.values():
        free = [sector for curve, sector in by_leaving.items() if curve not in twin]
        fan = [free[0] if free else next(iter(by_leaving.values()))]
        while len(fan) < len(by_leaving):
            fan.append(by_leaving[twin[fan[-1].arriving]])
        roots = exponents([wedges[sector] for sector in fan], closed=not free)
        roots = tuple(1.0 if abs(root - 1) <= _WHOLE else root for root in roots)
        smooth = len(fan) == 2 - len(free) and all(abs(s.degrees - 180) < _STRAIGHT for s in fan)
        yield Junction(pair(fan[0].leaving.start), roots, tuple(s.part for s in fan), smooth)
