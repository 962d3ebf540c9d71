"""J by sectionproperties and by NGSolve, from an outline of lines and arcs."""

import itertools
import math
from typing import Any, NamedTuple

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

import torsion_ufl as tu
from torsion_ufl.geometry.symmetry import Cut, folding

ng.SetNumThreads(1)
ng.ngsglobals.msg_level = 0

TWIST, RADIUS = ng.CF((-ng.y, ng.x)), ng.CF((ng.x, ng.y))


class Edge(NamedTuple):
    start: tuple[float, float]
    apex: tuple[float, float] | None  # where the end tangents of an arc meet
    vertex: str  # what the start is: "re-entrant", "convex", "joint" or "smooth"
    curve: Any
    boundary: str  # "0" for the outline, the number of a hole, or "cut" for an axis of symmetry


class Drawing(NamedTuple):
    """What the peers are given. None of it is computed while they are timed."""

    loops: list[list[Edge]]  # the outline first; arcs are cut to at most 90°
    wall: float  # the mean thickness
    copies: int  # of it that make up the section

    @classmethod
    def of(cls, section: tu.Section, *, folded: bool = False) -> "Drawing":
        """If `folded`, only the half or the quarter that any axes through the origin leave."""
        found = folded and folding(section.regions[0])
        paths = found.region.loops if found else list(section.loops())
        vertices = {tuple(curve.start): "joint" for loop in section.loops() for curve in loop}
        vertices |= {c.point: "re-entrant" if c.angle > 180 else "convex" for c in section.corners}

        def boundary(curve: Any) -> str:
            if isinstance(curve, Cut):
                return "cut"
            x = curve.at(0.5)
            gaps = [min(math.dist(c.at(c.nearest(x)), x) for c in loop) for loop in section.loops()]
            return f"{np.argmin(gaps)}"

        def edge(curve: Any, t0: float, t1: float) -> Edge:
            part, apex = curve.part(t0, t1), None
            if not isinstance(curve, tu.Line):
                reach = np.linalg.solve(np.transpose(part.end_tangents), part.end - part.start)[0]
                apex = tuple(part.start + reach * part.end_tangents[0])
            near = (kind for x, kind in vertices.items() if math.dist(x, part.start) < 1e-9)
            return Edge(tuple(part.start), apex, next(near, "smooth"), part, boundary(curve))

        def cuts(curve: Any) -> Any:  # netgen's conic is an ellipse only between its axes
            return (
                np.linspace(0, 1, 5) if isinstance(curve, tu.EllipticArc) else curve.subdivide(90)
            )

        loops = [
            [edge(curve, *ends) for curve in loop for ends in itertools.pairwise(cuts(curve))]
            for loop in paths
        ]
        perimeter = sum(curve.length for loop in section.loops() for curve in loop)
        return cls(
            loops, 2 * section.moments.area / perimeter, 2 ** len(found.axes) if found else 1
        )


def by_sectionproperties(drawing: Drawing, chords: int, size: float) -> list[float]:
    """Quadratic triangles in a polygon. `calculate_frame_properties` is its shortest way to J."""
    import shapely
    from sectionproperties.analysis import Section
    from sectionproperties.pre import Geometry

    t = np.arange(chords) / chords
    outer, *holes = (
        np.vstack([edge.curve.at(t) if edge.apex else edge.start for edge in loop])
        for loop in drawing.loops
    )
    geometry = Geometry(shapely.Polygon(outer, holes))
    geometry.create_mesh(mesh_sizes=(size * drawing.wall) ** 2)
    return [Section(geometry).calculate_frame_properties()[4]]


def netgen_geometry(drawing: Drawing, grading: dict[str, float]) -> SplineGeometry:
    """Exact arcs. `grading` is the share of the layers that each kind of vertex gets."""
    geometry = SplineGeometry()
    for loop in drawing.loops:
        points = [geometry.AppendPoint(*e.start, hpref=grading.get(e.vertex, 0)) for e in loop]
        for edge, start, end in zip(loop, points, points[1:] + points[:1], strict=True):
            middle = [geometry.AppendPoint(*edge.apex)] if edge.apex else []
            geometry.Append(
                ["spline3" if middle else "line", start, *middle, end], bc=edge.boundary
            )
    return geometry


def by_ngsolve(
    drawing: Drawing,
    problems: str,
    order: int,
    condense: bool,
    curving: int,
    quadrature: int,
    size: float,
    curvature: float,
    growth: float,
    smoothing: int,
    quadrilaterals: bool,
    factor: float,
    **layers: int,
) -> list[float]:
    """J from curved cells of any order, graded by `layers` towards each kind of vertex.

    `problems` is "warping", "prandtl" or "both". Both share one matrix. `curving` is added to
    the order of the cells' shape, and `quadrature` to that of the integration rule.
    """
    most = max(layers.values(), default=0)
    shares = {vertex: (count + 0.5) / most for vertex, count in layers.items() if count}
    mesh = ng.Mesh(
        netgen_geometry(drawing, shares).GenerateMesh(
            maxh=size * drawing.wall,
            curvaturesafety=curvature,
            grading=growth,
            optsteps2d=smoothing,
            quad_dominated=quadrilaterals,
        )
    )
    if most:
        mesh.RefineHP(most, factor=factor)
    if any(edge.apex for loop in drawing.loops for edge in loop):
        mesh.Curve(max(order + curving, 2))
    V, dx = ng.H1(mesh, order=order), ng.dx(bonus_intorder=quadrature)
    holes = len({edge.boundary for loop in drawing.loops for edge in loop} - {"0", "cut"})
    return [drawing.copies * J for J in factorising(V, dx, holes, problems, condense)]


def factorising(V: Any, dx: Any, holes: int, problems: str, condense: bool) -> list[float]:
    """Prandtl's lower bound, the warping function's upper bound, or both, from one matrix."""
    (u, w), mesh = V.TnT(), V.mesh
    a = ng.BilinearForm(ng.grad(u) * ng.grad(w) * dx, symmetric=True, condense=condense)
    a.Assemble()

    def energy(load: Any, free: Any, constants: list[Any]) -> float:
        """f·K⁻¹f on the `free` unknowns and the span of the vectors `constants`."""
        f, inside = ng.LinearForm(load * dx).Assemble().vec, 0.0
        if condense:
            inside = ng.InnerProduct((a.inner_solve * f).Evaluate(), f)
            f.data += a.harmonic_extension_trans * f
        inverse = a.mat.Inverse(free, inverse="sparsecholesky")
        solution = (inverse * f).Evaluate()
        if constants:  # each is extended harmonically, which leaves a small system for them
            extended = [(c - inverse * (a.mat * c).Evaluate()).Evaluate() for c in constants]
            K = [[ng.InnerProduct((a.mat * c).Evaluate(), d) for d in extended] for c in extended]
            g = [ng.InnerProduct(f, c) for c in extended]
            inside += np.dot(g, np.linalg.solve(K, g))
        return inside + ng.InnerProduct(f, solution)

    found = []
    if problems != "warping":
        free = V.FreeDofs(condense) & ~V.GetDofs(mesh.Boundaries("[0-9]+"))
        # With holes the load is ∫2w plus twice each hole's area times its constant.
        load = -RADIUS * ng.grad(w) if holes else 2 * w
        found.append(energy(load, free, [_one_on(V, f"{k + 1}") for k in range(holes)]))
    if problems != "prandtl":
        free = ng.BitArray(V.FreeDofs(condense))
        if "cut" in mesh.GetBoundaries():
            free &= ~V.GetDofs(mesh.Boundaries("cut"))
        else:
            free[0] = False
        polar = ng.Integrate(RADIUS * RADIUS, mesh, order=2 * V.globalorder)
        found.append(polar - energy(TWIST * ng.grad(w), free, []))
    return found


def _one_on(V: Any, boundary: str) -> Any:
    """The function that is 1 at the boundary's vertices. The basis is hierarchical."""
    vector = ng.GridFunction(V).vec
    vector[V.GetDofs(V.mesh.Boundaries(boundary))] = 1
    vector.Range(V.mesh.nv, V.ndof)[:] = 0
    return vector
