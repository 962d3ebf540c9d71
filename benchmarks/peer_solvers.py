"""J by sectionproperties and by NGSolve from an outline of lines and arcs, and settings to try."""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import ngsolve as ng
import numpy as np
import shapely
from netgen.geom2d import SplineGeometry
from sectionproperties.analysis import Section as PeerSection
from sectionproperties.pre import Geometry

import torsion_ufl as tu

ng.SetNumThreads(1)
ng.ngsglobals.msg_level = 0

type Settings = dict[str, Any]


class Drawing(NamedTuple):
    """What the peers are given. None of it is computed while they are timed."""

    loops: list[list[Any]]  # arcs are cut to at most 90°
    sharp: list[tuple[float, float]]  # the re-entrant corners
    wall: float  # the mean thickness

    @classmethod
    def of(cls, section: tu.Section) -> "Drawing":
        loops = [
            [c.part(a, b) for c in loop for a, b in itertools.pairwise(c.subdivide(90))]
            for loop in section.loops()
        ]
        perimeter = sum(curve.length for loop in loops for curve in loop)
        sharp = [corner.point for corner in section.corners if corner.angle > 180]
        return cls(loops, sharp, 2 * section.moments.area / perimeter)


def by_sectionproperties(drawing: Drawing, chords: int, size: float) -> float:
    """Quadratic triangles in a polygon. `calculate_frame_properties` is its shortest way to J."""
    t = np.arange(chords) / chords
    outer, *holes = (
        np.vstack([c.at(t) if isinstance(c, tu.Arc) else c.start for c in loop])
        for loop in drawing.loops
    )
    geometry = Geometry(shapely.Polygon(outer, holes))
    geometry.create_mesh(mesh_sizes=(size * drawing.wall) ** 2)
    return PeerSection(geometry).calculate_frame_properties()[4]


def sectionproperties_settings(drawing: Drawing) -> Iterator[list[Settings]]:
    """Series of ever finer settings."""
    curved = any(isinstance(curve, tu.Arc) for loop in drawing.loops for curve in loop)
    for size, chords in ((1, 4), (1, 8), (2, 16)) if curved else ((1, 1),):
        steps = 2 ** (np.arange(16) / 2)
        yield [{"chords": round(chords * s), "size": size / s**0.75} for s in steps]


def by_ngsolve(drawing: Drawing, form: str, order: int, size: float, layers: int) -> float:
    """Exact arcs, curved cells of any order, and geometric grading at re-entrant corners."""
    geometry = SplineGeometry()
    for loop in drawing.loops:
        points = [
            geometry.AppendPoint(*c.start, hpref=tuple(c.start) in drawing.sharp) for c in loop
        ]
        for curve, start, end in zip(loop, points, points[1:] + points[:1], strict=True):
            if isinstance(curve, tu.Arc):
                reach = curve.radius * math.tan(math.radians(abs(curve.sweep)) / 2)
                apex = geometry.AppendPoint(*(curve.start + reach * curve.end_tangents[0]))
                geometry.Append(["spline3", start, apex, end], bc="rim")
            else:
                geometry.Append(["line", start, end], bc="rim")
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=size * drawing.wall, curvaturesafety=0.5 + 1 / size))
    if layers:
        mesh.RefineHP(layers, factor=0.2)
    mesh.Curve(order)

    V = ng.H1(mesh, order=order, dirichlet="rim" if form == "prandtl" else "")
    (u, w), twist, free = V.TnT(), ng.CF((-ng.y, ng.x)), V.FreeDofs()
    a = ng.BilinearForm(ng.grad(u) * ng.grad(w) * ng.dx, symmetric=True).Assemble()
    load = 2 * w * ng.dx if form == "prandtl" else -twist * ng.grad(w) * ng.dx
    f, solution = ng.LinearForm(load).Assemble(), ng.GridFunction(V)
    if form == "warping":
        free[0] = False
    solution.vec.data = a.mat.Inverse(free, inverse="sparsecholesky") * f.vec
    if form == "prandtl":
        return ng.InnerProduct(f.vec, solution.vec)
    gamma = ng.grad(solution) + twist
    return ng.Integrate(gamma * gamma, mesh, order=2 * order)


def ngsolve_settings(drawing: Drawing) -> Iterator[list[Settings]]:
    """Prandtl's form is tried where there are no holes, which would need constants of their own."""
    forms = ("warping",) if len(drawing.loops) > 1 else ("warping", "prandtl")
    for form, size in itertools.product(forms, (0.5, 0.7, 1, 1.2, 1.4, 1.7, 2, 3, 5)):
        for grading in (0.5, 1) if drawing.sharp else (0,):
            yield [
                {"form": form, "order": order, "size": size, "layers": round(grading * order)}
                for order in range(2, 13)
            ]
