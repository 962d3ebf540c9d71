"""Meshing any outline: triangles fill the boundary nodes, and are then curved.

Thin walls need no other nodes. Where there is room for some inside, gmsh places them.
"""

from collections.abc import Sequence

import numpy as np

from ..errors import InputError, SolverError, place
from ..geometry.curves import Curve, EllipticArc, Line
from ..geometry.section import Region, interior_angles
from ..support.arrays import Floats, Ints
from .blocks import ArcTriangles, Block, CurvedTriangles, Plane
from .boundary import place_nodes, sides_of
from .chords import Chords, Side, base_angles
from .interior import MANY_NODES, filled
from .layout import VERTICES, Layout
from .spacing import Fineness

# Beside the solve of many nodes, gmsh's fixed cost is small, and it is called more readily.
_HOLLOW = 0.33
_SLIVER = np.radians(20)  # the sum of the angles at a curved side; the least wave would fold it


def triangulated(
    regions: Sequence[Region], fineness: Fineness, known: dict[Curve, Side] | None = None
) -> list[Layout]:
    """The regions in triangles, as layouts of one block each with vertices numbered in common.

    The `known` sides belong to patches, which are meshed afterwards on the nodes they get here.
    """
    for region in regions:
        _refuse_spikes(region)
    sides = [sides_of(region, known or {}, fineness) for region in regions]
    meshes = [_attempt(loops, fineness, spaced=False) for loops in sides]

    def is_stale(chords: Chords) -> bool:
        """Whether the region was too cramped, or a neighbour has passed nodes on to it."""
        return len(chords.points) != sum(len(side.t) - 1 for side in chords.sides)

    for attempt in range(30):
        if not any(is_stale(chords) for chords, _, _ in meshes):
            first = np.cumsum([0, *(len(points) for _, points, _ in meshes)])
            return [
                part for mesh, n in zip(meshes, first, strict=False) for part in _curved(*mesh, n)
            ]
        # To and fro, so that nodes pass through a stack of thin regions at once. Neighbours that
        # spaced their nodes again and again would take each other's for detail without end.
        for i in range(len(sides))[:: 1 if attempt % 2 else -1]:
            if is_stale(meshes[i][0]):
                meshes[i] = _attempt(sides[i], fineness, spaced=True)
    raise SolverError(f"found no valid mesh for the part at {place(regions[0].outer[0].start)}")


def _refuse_spikes(region: Region) -> None:
    for loop in region.loops:
        if (angles := interior_angles(loop)).min() < 0.02:
            raise InputError(
                f"the outline has a cusp at {place(loop[angles.argmin()].start)}, where the "
                "material thins to nothing between tangent sides: cut its tip off"
            )


def _attempt(
    loops: Sequence[Sequence[Side]], fineness: Fineness, *, spaced: bool
) -> tuple[Chords, Floats, Ints]:
    chords, delaunay = place_nodes(loops, fineness, spaced=spaced)
    mesh, hollow = None, fineness.pace.hollow if len(chords.points) < MANY_NODES else _HOLLOW
    if fineness.longest == np.inf and not chords.details(delaunay, hollow).any():
        mesh = _without_ears(chords, chords.points, delaunay, patient=False)
    if mesh is None:
        inner = filled(chords, delaunay, fineness) or (chords.points, delaunay)
        mesh = _without_ears(chords, *inner, patient=True)
    assert mesh is not None
    points, triangles = mesh
    if triangles is not delaunay:  # whose cells are known to have room
        angles = base_angles(chords.shapes(triangles, points))
        chords.split(np.flatnonzero(chords.cramped(angles, 0.8)))
    return chords, points, triangles


def _without_ears(
    chords: Chords, points: Floats, triangles: Ints, *, patient: bool
) -> tuple[Floats, Ints] | None:
    """Cut the triangles that curving would spoil: two curved sides, or an angle near 180°.

    If cuts do not mend them or leave slivers, there is no mesh. If `patient`, slivers may stay, and
    chords get new nodes where cuts do not help.
    """
    for left in range(len(chords.points), -1, -1):
        rows, corners = chords.owners(triangles)
        angles = base_angles(chords.shapes(triangles, points))
        flat = chords.curved & (angles - chords.bulge > np.radians(150))
        flat[1] |= (
            chords.curved & chords.curved[chords.following] & (rows == rows[chords.following])
        )
        if not flat.any():
            cut = not patient and len(points) > len(chords.points)
            if cut and (chords.curved & (angles.sum(axis=0) < _SLIVER)).any():
                return None
            break
        if not left:
            if not patient:
                return None
            chords.split(np.flatnonzero(flat.any(axis=0)))
            break
        edge, end = np.argwhere(flat.T)[0]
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
    curves_of_cell = np.bincount(rows[chords.curved], minlength=len(triangles))
    if curves_of_cell.max() > 1:
        raise SolverError(f"the mesh of the part at {place(points[0])} has a cell on two curves")
    straight = triangles[curves_of_cell == 0]
    parts = [Layout.of(Plane(), straight + first, points[straight])]
    cells = triangles[rows[:, None], (corners[:, None] + np.arange(3)) % 3]

    def add(block: Block, edges: Ints) -> None:
        uv = np.broadcast_to(VERTICES["triangle"], (len(edges), 3, 2))
        parts.append(Layout.of(block, cells[edges] + first, uv, np.arange(len(edges))))

    curves = [side.curve for side in chords.sides]
    is_arc = np.array([isinstance(curve, EllipticArc) for curve in curves])
    if len(edges := np.flatnonzero(is_arc[chords.side])):
        arcs = [curve for curve in curves if isinstance(curve, EllipticArc)]
        arc = (is_arc.cumsum() - 1)[chords.side[edges]]
        add(ArcTriangles(arcs, arc, points[cells[edges]], chords.span[edges]), edges)
    for side, curve in enumerate(curves):
        if not isinstance(curve, Line | EllipticArc):
            edges = np.arange(*np.searchsorted(chords.side, (side, side + 1)))
            add(CurvedTriangles(curve, points[cells[edges]], chords.span[edges]), edges)
    return parts
