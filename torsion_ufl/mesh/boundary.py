"""Placing nodes on the boundary of a region, at sizes that follow walls, curvature and corners.

The constrained Delaunay triangulation of the nodes so far shows what lies across the wall from
each edge. Nodes are added until the two faces of a wall have them opposite each other, sizes
change gradually, and no curve bulges far into its triangle.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from ..errors import InputError, place
from ..geometry.curves import Curve, Line
from ..geometry.section import Region
from ..support.arrays import Complexes, Floats, Ints, Mask
from .chords import Chords, Nodes, Side, base_angles
from .detail import curve_nodes
from .spacing import FROM_DETAIL, Fineness, graded

_ROUNDS = 60
_FLAT = np.radians(55)  # the sum of the angles at an edge, below which it gets a node
_AT_AXIS = 0.5  # walls, within which the node on an axis will do as the one opposite
_PATIENCE = 2  # rounds after which an edge that still faces a near node must face a row of them


def sides_of(region: Region, known: dict[Curve, Side], fineness: Fineness) -> list[list[Side]]:
    """The loops of a region as sides with their first nodes; `known` sides are used as they are."""
    loops = [
        [known.get(curve) or Side(curve, Nodes(np.array([0.0, 1.0]))) for curve in loop]
        for loop in region.loops
    ]
    for side in (side for loop in loops for side in loop):
        if not isinstance(side.curve, Line):
            side.add(curve_nodes(side.curve, fineness))
    for loop in loops:
        if sum(len(side.t) - 1 for side in loop) < 4:
            for side in loop:
                side.add(np.array([0.5]))
    return loops


def place_nodes(
    loops: Sequence[Sequence[Side]], fineness: Fineness, *, spaced: bool = False
) -> tuple[Chords, Ints]:
    """Add nodes to the sides until they suit a mesh. Returns their chords and triangulation.

    Sides that are `spaced` already get only the nodes that sound triangles need.
    """
    for attempt in range(_ROUNDS):
        chords = Chords(loops)
        if not (polygon := chords.polygon()).is_valid:
            trouble = _crossing(chords)
            chords.split(trouble)
            continue
        triangles = chords.delaunay(polygon)
        shapes = chords.shapes(triangles)
        angles = base_angles(shapes)
        # Across a curved edge the apex may be its own neighbour on a convex curve.
        obtuse = (angles[0] + angles[1] < _FLAT) & (shapes.imag < 0.5)
        if not spaced and chords.cut.any():
            obtuse |= _flat_in_the_whole(chords, shapes)
        trouble = np.flatnonzero(obtuse | chords.cramped(angles, 0.6))
        if len(trouble):
            chords.split(trouble, np.where(obtuse, shapes.real, 0.5)[trouble])
            if attempt >= _PATIENCE and not spaced:
                # The two sides of a sharp tip would cut each other ever shorter.
                apexes, following = chords.apexes(triangles), chords.following
                at_tip = (apexes == chords.previous) | (apexes == following[following])
                _cut_evenly(chords, np.flatnonzero(obtuse & ~at_tip), shapes)
        elif spaced or not _space(chords, triangles, fineness):
            return chords, triangles
        else:
            spaced = True
    near = place(chords.points[trouble[chords.lengths[trouble].argmin()]])
    raise InputError(f"the outline cannot be meshed near {near}: it touches itself there")


def _flat_in_the_whole(chords: Chords, shapes: Complexes) -> Mask:
    """The straight edges that are twice as long beyond an axis, and flat for that reason."""
    from_axis, height = np.where(chords.seamless, shapes.real, 1 - shapes.real), shapes.imag
    angles = np.arctan2(height, 1 - from_axis) + np.arctan2(height, 1 + from_axis)
    halved = (chords.whole_lengths == 2 * chords.lengths) & ~chords.curved
    return halved & (angles < _FLAT) & (from_axis > _AT_AXIS * height)


def _cut_evenly(chords: Chords, edges: Ints, shapes: Complexes) -> None:
    """Cut up to three more times on each side of the apex's foot, at least two heights apart."""
    foot, height = shapes[edges].real, shapes[edges].imag
    for end in (0, 1):
        pieces = np.clip(np.abs(end - foot) / (2 * height), 1, 4).astype(int)
        rows, step = np.nonzero(np.arange(1, 4) < pieces[:, None])
        start = foot[rows]
        chords.split(edges[rows], start + (end - start) * (step + 1) / pieces[rows])


def _space(chords: Chords, triangles: Ints, fineness: Fineness) -> bool:
    """Cut edges that are long beside the features at their ends. Says whether there were any."""
    longest, pace = fineness.longest, fineness.pace
    lengths, previous = chords.lengths, chords.previous
    shorter, seamless = (
        np.minimum(chords.whole_lengths, chords.whole_lengths[previous]),
        chords.seamless,
    )
    a, b = triangles[:, [0, 1, 1, 2, 2, 0]].ravel(), triangles[:, [1, 0, 2, 1, 0, 2]].ravel()
    distances = np.abs(chords.nodes[a] - chords.nodes[b])
    distances[seamless[a] != seamless[b]] *= 2  # the wall goes on beyond an axis

    # Only where curves meet does the solution vary on the scale of the wall.
    size = np.minimum(2 * shorter, longest)
    at_joint = ((chords.span[:, 0] == 0) & ~seamless)[a]
    np.minimum.at(size, a[at_joint], pace.at_joint * distances[at_joint])
    # So it does across the wall from a fillet or a hole.
    sees_bend = (chords.bulge[0] > 0)[b] & ~chords.curved[a] & ~chords.curved[previous[a]]
    np.minimum.at(size, a[sees_bend], pace.across_bend * distances[sees_bend])

    # A detail needs gentle steps along its loop and across the wall.
    tiny = chords.details(triangles, pace.detail)
    sees_detail = (tiny | tiny[previous])[b]
    np.minimum.at(size, a[sees_detail], distances[sees_detail] / 2 + shorter[b[sees_detail]])
    gentle = np.bincount(a[sees_detail], minlength=len(size)) > 0
    growth = np.where(gentle | gentle[chords.following], FROM_DETAIL, pace.along_wall)

    size = np.minimum(size, 2 * lengths.max())  # on a cut nothing else may limit it
    first, last = size, size[chords.following]
    edges = np.flatnonzero((lengths > 1.3 * np.minimum(first, last)) | (lengths > longest))
    rows = np.column_stack([lengths, first, last, growth])[edges].tolist()
    cuts = [graded(length, h0, h1, longest, rate)[1:-1] for length, h0, h1, rate in rows]
    counts = [len(cut) for cut in cuts]
    if any(counts):
        edges, fractions = np.repeat(edges, counts), np.concatenate(cuts)
        chords.split(edges, fractions)
        if chords.cut.any():
            _face(chords, edges, fractions, chords.apexes(triangles))
    return any(counts)


def _face(chords: Chords, edges: Ints, fractions: Floats, apexes: Ints) -> None:
    """Give a cut nodes opposite the new ones on `edges` close to it, which spares some rounds."""
    across = np.array([apexes[edges], chords.previous[apexes[edges]]])
    new = chords.nodes[edges] + fractions * chords.vectors[edges]
    shapes = (new - chords.nodes[across]) / chords.vectors[across]
    bare = chords.cut & (np.bincount(edges, minlength=len(apexes)) == 0)
    wanted = (base_angles(shapes).sum(axis=0) < _FLAT) & (shapes.imag > 0) & bare[across]
    chords.split(across[wanted], shapes.real[wanted])


def _crossing(chords: Chords) -> Ints:
    """The curved edges whose chords spoil the polygon."""
    lines = shapely.linestrings(np.stack([chords.points, chords.points[chords.following]], axis=1))
    i, j = shapely.STRtree(lines).query(lines, predicate="intersects")
    apart = (i != j) & (chords.following[i] != j) & (chords.following[j] != i)
    edges = np.unique(i[apart & chords.curved[i]])
    # With no crossing, a hole lies wholly between a curve and its chord.
    return edges if len(edges) else np.flatnonzero(chords.curved | ~chords.curved.any())
