"""Meshing any outline: gmsh fills the boundary nodes with triangles, which are then curved."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Ints, cross
from ..errors import InputError, SolverError, place
from ..geometry.curves import Curve
from ..geometry.section import Region, interior_angles
from ..runtime import gmsh_model
from .blocks import CurvedTriangles, Plane
from .boundary import Chords, Side, anticlockwise, place_nodes, sides_of
from .layout import VERTICES, Layout
from .spacing import Fineness

_GMSH_OPTIONS = {
    "Geometry.AutoCoherence": 0,
    "Mesh.Algorithm": 6,
    "Mesh.ElementOrder": 1,
    "Mesh.MeshSizeExtendFromBoundary": 1,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeMin": 0,
    "Mesh.RecombineAll": 0,
    "Mesh.SubdivisionAlgorithm": 0,
}


def triangulated(
    regions: Sequence[Region], fineness: Fineness, known: dict[Curve, Side] | None = None
) -> list[Layout]:
    """The regions in triangles, as layouts of one block each with vertices numbered in common.

    The `known` sides belong to patches, which are meshed afterwards on the nodes they get here.
    """
    for region in regions:
        _refuse_spikes(region)
    sides = [sides_of(region, known or {}, fineness) for region in regions]
    for _ in range(30):
        meshes = [_attempt(loops, fineness.longest) for loops in sides]
        # A region is out of date if it was too cramped, or if a patch has passed nodes on to it.
        if all(len(c.points) == sum(len(s.t) - 1 for s in c.sides) for c, _, _ in meshes):
            first = np.cumsum([0, *(len(points) for _, points, _ in meshes)])
            return [
                part for mesh, n in zip(meshes, first, strict=False) for part in _curved(*mesh, n)
            ]
    raise SolverError(f"found no valid mesh for the part at {place(regions[0].outer[0].start)}")


def _refuse_spikes(region: Region) -> None:
    for loop in region.loops:
        if (angles := interior_angles(loop)).min() < 0.02:
            raise InputError(
                f"the outline has a cusp at {place(loop[angles.argmin()].start)}, where the "
                "material thins to nothing between tangent sides: cut its tip off"
            )


def _attempt(loops: Sequence[Sequence[Side]], longest: float) -> tuple[Chords, Floats, Ints]:
    chords, delaunay = place_nodes(loops, longest)
    points, triangles = _filled(chords, longest) or (chords.points, delaunay)
    points, triangles = _without_ears(chords, points, triangles)
    chords.split(np.flatnonzero(chords.cramped(points[chords.apexes(triangles)], 0.8)))
    return chords, points, triangles


def _filled(chords: Chords, longest: float) -> tuple[Floats, Ints] | None:
    """gmsh's triangles within the chords, whose nodes come first; None if it lost a chord."""
    count, centre = len(chords.points), chords.points.mean(axis=0)
    scale = np.abs(chords.points - centre).max()
    with gmsh_model({**_GMSH_OPTIONS, "Mesh.MeshSizeMax": min(longest / scale, 1e3)}) as gmsh:
        geo = gmsh.model.geo
        for tag, (y, z) in enumerate(((chords.points - centre) / scale).tolist(), 1):
            geo.addPoint(y, z, 0, tag=tag)
        for tag, end in enumerate(chords.following.tolist(), 1):
            geo.mesh.setTransfiniteCurve(geo.addLine(tag, end + 1, tag), 2)
        loops = np.split(np.arange(count) + 1, chords.loop_ends[:-1])
        surface = geo.addPlaneSurface([geo.addCurveLoop(loop.tolist()) for loop in loops])
        geo.synchronize()
        try:
            gmsh.model.mesh.generate(2)
        except Exception:  # gmsh raises nothing more specific
            return None
        # Nodes are listed by entity, so those of the points come first and in order.
        tags, xyz, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
        _, corners = gmsh.model.mesh.getElementsByType(2, surface)
    if len(corners) == 0:
        return None
    number = np.zeros(int(tags.max()) + 1, dtype=np.int64)
    number[tags] = np.arange(len(tags))
    points = np.vstack([chords.points, xyz.reshape(-1, 3)[count:, :2] * scale + centre])
    triangles = anticlockwise(points, number[corners].reshape(-1, 3))
    a, b, c = points[triangles.T]
    areas, enclosed = cross(b - a, c - a), cross(chords.points - centre, chords.vectors).sum()
    sound = areas.min() > 0 and abs(areas.sum() / enclosed - 1) < 1e-9
    return (points, triangles) if sound and chords.owners(triangles)[0].min() >= 0 else None


def _without_ears(chords: Chords, points: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    """Cut the triangles that curving would spoil: two curved sides, or an angle near 180°."""
    for _ in range(len(chords.points)):
        rows, corners = chords.owners(triangles)
        angles = chords.base_angles(points[triangles[rows, (corners + 2) % 3]]) - chords.bulge
        flat = chords.curved[:, None] & (angles > np.radians(150))
        flat[:, 1] |= (
            chords.curved & chords.curved[chords.following] & (rows == rows[chords.following])
        )
        if not flat.any():
            break
        edge, end = np.argwhere(flat)[0]
        a, b = triangles[rows[edge], (corners[edge] + end + np.array([1, 2])) % 3]
        pair = np.flatnonzero((triangles == a).any(axis=1) & (triangles == b).any(axis=1))
        if len(pair) < 2:  # the far side is a chord, which only a new node can cut
            chords.split(np.array([a]))
            break
        halves = [np.where(triangles[pair] == old, len(points), triangles[pair]) for old in (a, b)]
        triangles = np.vstack([np.delete(triangles, pair, axis=0), *halves])
        points = np.vstack([points, (points[a] + points[b]) / 2])
    return points, triangles


def _curved(chords: Chords, points: Floats, triangles: Ints, first: int) -> list[Layout]:
    rows, corners = chords.owners(triangles)
    straight = np.delete(triangles, rows[chords.curved], axis=0)
    parts = [Layout.of(Plane(), straight + first, points[straight])]
    for side in np.unique(chords.side[chords.curved]):
        edges = np.flatnonzero(chords.side == side)
        cells = triangles[rows[edges, None], (corners[edges, None] + np.arange(3)) % 3]
        block = CurvedTriangles(chords.sides[side].curve, points[cells], chords.span[edges])
        uv = np.tile(VERTICES["triangle"], (len(edges), 1, 1))
        parts.append(Layout.of(block, cells + first, uv, np.arange(len(edges))))
    return parts
