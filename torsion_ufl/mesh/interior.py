"""Filling a polygon of boundary nodes with gmsh's triangles."""

from typing import Any

import numpy as np

from ..support.arrays import Floats, Ints, cross, norm
from ..support.runtime import gmsh_model
from .chords import Chords, anticlockwise
from .spacing import FROM_DETAIL, Fineness

MANY_NODES = 150  # on the boundary

_GMSH_OPTIONS: dict[str, float] = {
    "Geometry.AutoCoherence": 0,
    "Mesh.Algorithm": 5,  # Delaunay, which follows steep changes of size best
    "Mesh.ElementOrder": 1,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeMin": 0,
    "Mesh.RecombineAll": 0,
    "Mesh.SubdivisionAlgorithm": 0,
}


def filled(chords: Chords, delaunay: Ints, fineness: Fineness) -> tuple[Floats, Ints] | None:
    """gmsh's triangles within the chords, whose nodes come first; None if it lost a chord."""
    count, centre = len(chords.points), chords.points.mean(axis=0)
    scale = np.abs(chords.points - centre).max()
    # gmsh would spread the size of details, or of many holes, right across the section.
    share, lengths = fineness.pace.detail, chords.lengths
    detailed = (
        (fineness.longest == np.inf and count > MANY_NODES)
        or chords.details(delaunay, share).any()
        or lengths.min() < share * _widest(chords.points[delaunay])
    )
    sizing = {
        "Mesh.MeshSizeMax": min(fineness.longest / scale, 1e3),
        "Mesh.MeshSizeExtendFromBoundary": int(not detailed),
    }
    with gmsh_model(_GMSH_OPTIONS | sizing) as gmsh:
        geo = gmsh.model.geo
        for tag, (y, z) in enumerate(((chords.points - centre) / scale).tolist(), 1):
            geo.addPoint(y, z, 0, tag=tag)
        for tag, end in enumerate(chords.following.tolist(), 1):
            geo.mesh.setTransfiniteCurve(geo.addLine(tag, end + 1, tag), 2)
        loops = np.split(np.arange(count) + 1, chords.loop_ends[:-1])
        surface = geo.addPlaneSurface([geo.addCurveLoop(loop.tolist()) for loop in loops])
        geo.synchronize()
        if detailed:
            _grow_inwards(gmsh.model.mesh.field, (lengths + lengths[chords.previous]) / (2 * scale))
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
    areas = cross(b - a, c - a)
    enclosed = np.vdot(chords.nodes - complex(*centre), chords.vectors).imag
    sound = areas.min() > 0 and abs(areas.sum() / enclosed - 1) < 1e-9
    return (points, triangles) if sound and chords.owners(triangles)[0].min() >= 0 else None


def _widest(triangles: Floats) -> float:
    """The diameter of the largest circle that fits in one of the triangles."""
    sides = triangles[:, [1, 2, 0]] - triangles
    return float((2 * cross(sides[:, 0], sides[:, 1]) / norm(sides).sum(axis=1)).max())


def _grow_inwards(field: Any, sizes: Floats) -> None:
    """Let cells grow with the distance from the boundary nodes, which have these `sizes`."""
    classes, fields = np.round(2 * np.log2(sizes)), []
    for number in np.unique(classes):
        distance, size = field.add("Distance"), field.add("Threshold")
        field.setNumbers(distance, "PointsList", np.flatnonzero(classes == number) + 1)
        least = 2 ** (number / 2)
        ramp = {"DistMin": 0, "DistMax": 4, "SizeMin": least, "SizeMax": least + 4 * FROM_DETAIL}
        for name, value in {"InField": distance, **ramp}.items():
            field.setNumber(size, name, value)
        fields.append(size)
    smallest = field.add("Min")
    field.setNumbers(smallest, "FieldsList", fields)
    field.setAsBackgroundMesh(smallest)
