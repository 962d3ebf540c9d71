"""Intrinsic patches: strips within a section, meshed in rows, with triangles around them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import shapely

from ..errors import InputError, place
from ..geometry.curves import Arc, Curve, Line
from ..geometry.outline import regions_within
from ..geometry.paths import Path, trace
from ..geometry.section import Region, Section, interior_angles
from ..geometry.strip import Strip
from ..support.arrays import Floats, cross, norm, perp
from .chords import Nodes, Side
from .detail import stretch_nodes
from .layout import Layout
from .refine import as_triangles
from .spacing import Fineness, graded
from .structured import wall
from .unstructured import triangulated

_PROBES = np.linspace(0.1, 0.9, 5)
_TINY = 1e-8  # of the section's size: a side so close to the boundary lies along it
_LEAST_PATCH = 1e3 * _TINY  # a side of a smaller one could seem to lie along a tangent line


def fillet_patches(section: Section) -> list[Strip]:
    """A patch along each fillet: a concave circular arc that ends in no sharp corner.

    It is as deep as the radius, or as 0.4 of the wall behind the arc where that is less.
    A fillet gets none if its patch would meet the boundary or an earlier patch, or be too small to
    tell from a point.

    Args:
        section: Any section.

    Returns:
        The patches.
    """
    rings = [trace(loop) for loop in section.loops()]
    starts, ends = (np.concatenate([r[i] for r in rings]) for i in (slice(-1), slice(1, None)))
    material = shapely.MultiPolygon([_polygon(region) for region in section.regions])
    patches: list[Strip] = []
    for loop in section.loops():
        angles = interior_angles(loop)
        for arc, *joints in zip(loop, angles, np.roll(angles, -1), strict=True):
            if not (isinstance(arc, Arc) and arc.sweep < 0 and min(joints) > 135):
                continue
            t = np.linspace(0, 1, 17)
            clear = _clearance(arc.at(t), perp(arc.tangent(t)), starts, ends, 1e-3 * arc.radius)
            depth = min(arc.radius, 0.4 * clear)
            if min(depth, arc.length) < _LEAST_PATCH * section.size:
                continue
            patch = Strip(arc, h1=depth, h2=0)
            back = shapely.LineString(trace((patch.stretches[0].face(0),)))
            shape = _polygon(patch.regions[0]).buffer(1e-3 * min(arc.radius, clear))
            free = not any(shape.intersects(_polygon(other.regions[0])) for other in patches)
            area = _polygon(patch.regions[0])
            if free and material.contains(back) and (area - material).area < 1e-9 * area.area:
                patches.append(patch)
    return patches


def patched(section: Section, patches: Sequence[Strip], fineness: Fineness) -> Layout:
    """Mesh a section with patches in it.

    Args:
        section: The section.
        patches: Strips within it. Each side of one lies along the boundary, or off it.
        fineness: What the mesh must resolve.

    Returns:
        A layout of triangles.
    """
    tiny = _TINY * section.size
    for (i, a), (j, b) in combinations(enumerate(_polygon(p.regions[0]) for p in patches), 2):
        if a.distance(b) <= tiny:
            near = place(shapely.shortest_line(a, b).coords[0])
            raise InputError(f"patches {i + 1} and {j + 1} overlap or touch, at {near}")

    grids = [_Grid(patch, fineness) for patch in patches]
    outline = [curve for loop in section.loops() for curve in loop]
    borders: dict[Curve, Side] = {}
    for number, grid in enumerate(grids, 1):
        for side in grid.sides:
            along = _distance(side.curve.at(_PROBES), outline) <= tiny
            if along.all():
                outline = _without(outline, side.curve, tiny)
            elif along.any():
                raise InputError(
                    f"the side of patch {number} from {place(side.curve.start)} lies only "
                    "partly along the boundary: split its spine where it leaves it"
                )
            else:
                borders[side.curve] = side

    regions = _remainder([*outline, *borders], tiny)
    parts = triangulated(regions, fineness, borders) if regions else []
    return _stitched(parts, [grid.layout() for grid in grids], tiny)


class _Grid:
    """The nodes of a patch, and its sides as the material around it sees them."""

    def __init__(self, strip: Strip, fineness: Fineness) -> None:
        self.strip, self.sides = strip, []
        thickest = strip.thickest
        self.across = Nodes(graded(thickest, np.inf, np.inf, min(fineness.longest, thickest)))
        self.along = []
        for stretch in strip.stretches:
            left, right = stretch.face(0), stretch.face(1)
            length = max(left.length, right.length)
            nodes = Nodes(graded(length, length, length, fineness.longest))
            nodes.add(stretch_nodes(stretch, left.subdivide(fineness.max_turn()), fineness))
            self.along.append(nodes)
            self.sides.append(Side(left, nodes))
            self.sides.append(Side(right.reversed(), nodes, backwards=True))
        if not strip.closed:
            first_left, first_right, *_ = self.sides
            *_, last_left, last_right = self.sides
            near = Line(first_right.curve.end, first_left.curve.start)
            far = Line(last_left.curve.end, last_right.curve.start)
            self.sides += [Side(near, self.across, backwards=True), Side(far, self.across)]

    def layout(self) -> Layout:
        return as_triangles(wall(self.strip, self.across.t, [nodes.t for nodes in self.along]))


def _without(curves: list[Curve], side: Curve, tiny: float) -> list[Curve]:
    """`curves` less the stretch that `side` covers."""
    ends, kept = np.array([side.start, side.end]), []
    for curve in curves:
        t = curve.nearest(ends)
        cuts = curve.at(t)
        inside = np.minimum(norm(cuts - curve.start), norm(cuts - curve.end)) > tiny
        t = np.unique(t[inside & (norm(cuts - ends) <= tiny)].round(14))
        pieces = [curve.part(a, b) for a, b in pairwise([0, *t, 1])] if len(t) else [curve]
        kept += [piece for piece in pieces if _distance(piece.at(_PROBES), [side]).max() > tiny]
    return kept


def _remainder(curves: list[Curve], tiny: float) -> tuple[Region, ...]:
    """The regions that `curves` bound, if they are the section less the patches."""
    loops: list[Path] = []
    unused = list(curves)
    while unused:
        loop = [unused.pop()]
        while norm(loop[-1].end - loop[0].start) > tiny and unused:
            gaps = norm(np.array([curve.start for curve in unused]) - loop[-1].end)
            loop.append(unused.pop(int(gaps.argmin())))
        loops.append(tuple(loop))
    try:
        regions = regions_within(loops) if loops else ()
    except InputError as error:
        raise InputError(f"a patch reaches out of the section: around it, {error}") from None
    # A loop that had to be turned round has material on the wrong side.
    kept = {curve for region in regions for loop in region.loops for curve in loop}
    if turned := [curve for curve in curves if curve not in kept]:
        raise InputError(f"a patch lies outside the section, near {place(turned[0].start)}")
    return regions


def _stitched(parts: list[Layout], patches: list[Layout], tiny: float) -> Layout:
    """All in one layout, with each patch on the vertices that it shares with the `parts`."""
    around = Layout.joined(parts) if parts else None
    count, placed = around.vertex_count if around else 0, []
    for patch in patches:
        number = count + np.arange(patch.vertex_count)
        count += patch.vertex_count
        if around:
            rim, own = around.boundary[:, 0], patch.boundary[:, 0]
            tree = shapely.STRtree(shapely.points(around.points[rim]))
            i, j = tree.query_nearest(shapely.points(patch.points[own]), max_distance=tiny)
            number[own[i]] = rim[j]
        placed.append(replace(patch, cells=number[patch.cells]))
    return Layout.joined([around, *placed] if around else placed)


def _distance(points: Floats, curves: Sequence[Curve]) -> Floats:
    distances = [norm(curve.at(curve.nearest(points)) - points) for curve in curves]
    return np.min([np.full(len(points), np.inf), *distances], axis=0)


def _clearance(points: Floats, rays: Floats, starts: Floats, ends: Floats, skip: float) -> float:
    """The shortest way, beyond `skip`, from `points` along unit `rays` to any of the segments."""
    offset, segment = starts - points[:, None], ends - starts
    facing = cross(rays[:, None], segment)
    with np.errstate(divide="ignore", invalid="ignore"):
        reach, along = cross(offset, segment) / facing, cross(offset, rays[:, None]) / facing
    return float(
        reach[(facing > 0) & (reach > skip) & (np.abs(along - 0.5) <= 0.5001)].min(initial=np.inf)
    )


def _polygon(region: Region) -> shapely.Polygon:
    return shapely.Polygon(trace(region.outer)[:-1], [trace(hole)[:-1] for hole in region.holes])
