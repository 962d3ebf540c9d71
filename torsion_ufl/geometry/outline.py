"""A section given by its boundary."""

import re
from collections.abc import Sequence
from typing import Self

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..errors import InputError, place
from ..support.arrays import SMALLEST, Floats, cross, norm
from .curves import Line
from .fitting.pacing import smooth_pieces
from .motion import Motion
from .paths import Path, PathLike, as_path, polyline, resolution, reverse, sag, trace
from .section import Region, Section

# Chords of curves that run close together may cross where the curves do not, so a crossing
# counts only if it survives the finest of these tracings (degrees per chord).
TRACINGS = (2.0, 0.25, 0.03)


class Outline(Section):
    """The section inside closed loops of curves, given in any order and either direction.

    A loop inside one other is a hole, a loop inside a hole is a new part, and so on. Loops must
    not cross or touch; parts that do are joined by `union`.

    Args:
        loops: Each is a closed curve, or a chain of curves and paths.
    """

    def __init__(self, *loops: PathLike) -> None:
        self._regions = regions_within([_in_smooth_pieces(loop) for loop in loops])

    @classmethod
    def polygon(cls, points: ArrayLike, holes: Sequence[ArrayLike] = ()) -> Self:
        """An outline with straight sides.

        Args:
            points: The corners (y, z).
            holes: The corners of each hole.

        Returns:
            The polygon less its holes.
        """
        return cls._with_holes(*(polyline(ring, closed=True) for ring in (points, *holes)))

    @classmethod
    def _with_holes(cls, outer: Path, *holes: Path) -> Self:
        """One part, for sources that say which loops are holes. They are held to that."""
        outline = cls(outer, *holes)
        own = np.array([curve.start for curve in outer])
        for region in outline.regions if holes else ():
            point = region.outer[0].start
            if norm(own - point).min() > 10 * resolution(outline.bounds):
                raise InputError(f"the hole at {place(point)} does not lie in the material")
        return outline

    @classmethod
    def _trusted(cls, regions: Sequence[Region]) -> Self:
        """An outline from regions that are known to be valid and rightly oriented."""
        outline = cls.__new__(cls)
        outline._regions = tuple(regions)
        return outline

    @property
    def regions(self) -> tuple[Region, ...]:
        return self._regions

    def _moved(self, motion: Motion) -> Self:
        return self._trusted([moved_region(region, motion) for region in self.regions])


def regions_within(loops: list[Path]) -> tuple[Region, ...]:
    """Check loops, and sort them into parts with their holes.

    Args:
        loops: Closed paths of smooth curves, in any order and direction.

    Returns:
        The parts. A loop that has the material on its left already keeps its very curves.
    """
    return _nested(_closed(loops))


def moved_region(region: Region, motion: Motion) -> Region:
    loops = [tuple(curve.moved(motion) for curve in loop) for loop in region.loops]
    outer, *holes = [reverse(loop) if motion.mirrors else loop for loop in loops]
    return Region(outer, tuple(holes))


def crossing(rings: Sequence[Floats]) -> Floats | None:
    """A point where closed polygons cross or touch themselves or each other, if there is one."""
    centre = rings[0][0]
    scale = max(np.abs(ring - centre).max() for ring in rings)
    local = [(ring - centre) / scale for ring in rings]
    for ring in local:
        if len(ring) < 4:
            return ring[-2] * scale + centre
    lines = _linear_rings(local)
    for reason in shapely.is_valid_reason(shapely.polygons(lines)):
        if found := re.search(r"\[(\S+) (\S+)]", reason):
            return np.array(found.groups(), dtype=float) * scale + centre
    if len(rings) > 1:
        for i, j in shapely.STRtree(lines).query(lines, predicate="intersects").T:
            if i != j:
                return shapely.get_coordinates(lines[i] & lines[j])[0] * scale + centre
    return None


def signed_area(ring: Floats) -> float:
    return float(cross(ring[:-1] - ring[0], ring[1:] - ring[0]).sum() / 2)


def _linear_rings(rings: Sequence[Floats]) -> np.ndarray:
    """Shapely's rings, each closed on its very first point."""
    points = np.concatenate([part for ring in rings for part in (ring[:-1], ring[:1])])
    number = np.repeat(range(len(rings)), [len(ring) for ring in rings])
    return shapely.linearrings(points, indices=number)


def _in_smooth_pieces(loop: PathLike) -> Path:
    return tuple(piece for curve in as_path(loop) for piece in smooth_pieces(curve))


def _closed(loops: list[Path]) -> list[Path]:
    """The loops without curves of no length, checked to have no gaps."""
    if not loops or not all(loops):
        raise InputError("the outline is empty: it needs at least one closed loop of curves")
    curves = [curve for loop in loops for curve in loop]
    starts, ends = np.array([c.start for c in curves]), np.array([c.end for c in curves])
    points = np.array([c.at(0.5) for c in curves if not isinstance(c, Line)]).reshape(-1, 2)
    points = np.concatenate([starts, ends, points])
    if np.ptp(points, axis=0).max() < SMALLEST:
        raise InputError(f"the outline is empty: it has no extent around {place(points[0])}")
    tiny = resolution(points)

    first = np.cumsum([0, *map(len, loops)])
    before = np.arange(len(curves)) - 1
    before[first[:-1]] = first[1:] - 1
    if len(gaps := np.flatnonzero(norm(starts - ends[before]) > 10 * tiny)):
        end, start = ends[before[gaps[0]]], starts[gaps[0]]
        raise InputError(f"the outline is open between {place(end)} and {place(start)}")
    empty = {curves[i] for i in np.flatnonzero(norm(ends - starts) <= tiny)}
    empty = {curve for curve in empty if curve.length <= tiny}
    for loop in loops:
        if empty.issuperset(loop):
            raise InputError(f"the loop at {place(loop[0].start)} is empty: it has no extent")
    return [tuple(curve for curve in loop if curve not in empty) for loop in loops]


def _grazing(loops: list[Path], max_turn: float) -> Floats | None:
    """A point where two loops come closer than their chords can tell from touching."""
    curves = [curve for loop in loops for curve in loop]
    if len(loops) == 1 or all(isinstance(curve, Line) for curve in curves):
        return None
    owner = np.repeat(range(len(loops)), [len(loop) for loop in loops])
    traces = [trace((curve,), max_turn) for curve in curves]
    doubt = [2 * sag(c, points, max_turn) for c, points in zip(curves, traces, strict=True)]
    number = np.repeat(range(len(traces)), [len(points) for points in traces])
    lines = shapely.linestrings(np.concatenate(traces), indices=number)
    i, j = shapely.STRtree(lines).query(lines, "dwithin", doubt)
    if not len(near := np.flatnonzero(owner[i] != owner[j])):
        return None
    return shapely.get_coordinates(shapely.shortest_line(lines[i[near[0]]], lines[j[near[0]]]))[1]


def _nested(loops: list[Path]) -> tuple[Region, ...]:
    """Loops sorted into parts with their holes, and turned to have the material on their left."""
    for max_turn in TRACINGS:
        rings = [trace(loop, max_turn) for loop in loops]
        if (point := crossing(rings)) is None and (point := _grazing(loops, max_turn)) is None:
            break
    else:
        raise InputError(f"the outline crosses or touches itself at {place(point)}")

    around: list[list[int]] = [[] for _ in loops]
    if len(loops) > 1:
        tree = shapely.STRtree(shapely.points([ring[0] for ring in rings]))
        for i, j in tree.query(shapely.polygons(_linear_rings(rings)), predicate="contains").T:
            if i != j:
                around[j].append(i)
    depth = [len(enclosing) for enclosing in around]
    turned = [
        loop if (signed_area(ring) > 0) == (level % 2 == 0) else reverse(loop)
        for loop, ring, level in zip(loops, rings, depth, strict=True)
    ]
    holes: dict[int, list[Path]] = {i: [] for i, level in enumerate(depth) if level % 2 == 0}
    for i, enclosing in enumerate(around):
        if i not in holes:
            holes[max(enclosing, key=depth.__getitem__)].append(turned[i])
    return tuple(Region(turned[i], tuple(inside)) for i, inside in holes.items())
