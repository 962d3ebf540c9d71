"""Section constants by NGSolve, with nothing from torsion_ufl: the tests' expected values.

A loop is a list of corners (y, z, radius): anticlockwise, or clockwise around a hole.
"""

from functools import cached_property

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

ng.ngsglobals.msg_level = 0
ng.SetNumThreads(1)
Y, Z = ng.x, ng.y


def i_section(h, b, tw, tf, r=0):
    lower = [(b / 2, -h / 2, 0), (b / 2, tf - h / 2, 0), (tw / 2, tf - h / 2, r)]
    right = lower + [(y, -z, radius) for y, z, radius in reversed(lower)]
    return [right + [(-y, -z, radius) for y, z, radius in right]]


def angle(a, b, t, r1=0, r2=0):
    return [[(0, 0, 0), (b, 0, 0), (b, t, r2), (t, t, r1), (t, a, r2), (0, a, 0)]]


def box(h, b, t, r_outer=0, r_inner=0):
    signs = (-1, -1), (1, -1), (1, 1), (-1, 1)
    outer = [(i * b / 2, j * h / 2, r_outer) for i, j in signs]
    return [outer, [(i * (b / 2 - t), j * (h / 2 - t), r_inner) for i, j in reversed(signs)]]


def meshed(loops, size, order, layers):
    """Exact arcs. Sharp re-entrant corners get all `layers` of grading, other vertices a few."""
    geometry = SplineGeometry()
    for loop in loops:
        corners, pieces = np.array(loop, dtype=float), []
        for before, (*point, radius), after in zip(
            np.roll(corners, 1, 0), corners, np.roll(corners, -1, 0), strict=True
        ):
            back, on = (v / np.hypot(*v) for v in (before[:2] - point, after[:2] - point))
            if radius:
                assert abs(back @ on) < 1e-12, "only right angles are rounded"
                spots = point + radius * back, point, point + radius * on
                few = (2.5 / layers, 0, 2.5 / layers)
                pieces.append(
                    [geometry.AppendPoint(*p, hpref=n) for p, n in zip(spots, few, strict=True)]
                )
                geometry.Append(["spline3", *pieces[-1]], bc="rim")
            else:
                re_entrant = back[0] * on[1] - back[1] * on[0] > 0
                pieces.append(
                    [geometry.AppendPoint(*point, hpref=1 if re_entrant else 3.5 / layers)]
                )
        for piece, following in zip(pieces, pieces[1:] + pieces[:1], strict=True):
            geometry.Append(["line", piece[-1], following[0]], bc="rim")
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=size, curvaturesafety=1.5))
    mesh.RefineHP(layers, factor=0.25)
    return mesh.Curve(order + 2)


class Solved:
    """The warping problem on one section, and the constants that follow from it."""

    def __init__(self, loops, size, order, layers=4):
        self.mesh, self.order = meshed(loops, size, order, layers), order
        self.V, self.dx = ng.H1(self.mesh, order=order), ng.dx(bonus_intorder=4)
        u, self.w = self.V.TnT()
        stiffness = ng.grad(u) * ng.grad(self.w) * self.dx
        self.matrix = ng.BilinearForm(stiffness, symmetric=True).Assemble().mat
        self.area = self.integral(1)
        self.centroid = np.array([self.integral(Y), self.integral(Z)]) / self.area
        self.y, self.z = Y - self.centroid[0], Z - self.centroid[1]
        self.Iy, self.Iz = self.integral(self.z**2), self.integral(self.y**2)
        self.Iyz = self.integral(self.y * self.z)

        twist = ng.CF((-self.z, self.y))
        psi = self.solution(-twist * ng.grad(self.w), self.neumann)
        self.strain = ng.grad(psi) + twist
        self.J = self.integral(self.strain * self.strain)

        # Trefftz's shear centre is the pole that makes ω orthogonal to 1, y and z.
        moments = [self.integral(psi * self.y), self.integral(psi * self.z)]
        a, b = np.linalg.solve([[self.Iz, self.Iyz], [self.Iyz, self.Iy]], moments)
        self.shear_centre = self.centroid + np.array([-b, a])
        self.omega = self.integral(psi) / self.area + a * self.y + b * self.z - psi
        self.I_omega = self.integral(self.omega**2)

    @cached_property
    def neumann(self):
        free = ng.BitArray(self.V.FreeDofs())
        free[0] = False
        return self.matrix.Inverse(free, inverse="sparsecholesky")

    @property
    def J_lower(self):
        """By Prandtl's stress function, where there is no hole."""
        free = ~self.V.GetDofs(self.mesh.Boundaries("rim"))
        phi = self.solution(2 * self.w, self.matrix.Inverse(free, inverse="sparsecholesky"))
        return self.integral(4 * phi - ng.grad(phi) * ng.grad(phi))

    @property
    def I_Ts(self):
        slope = ng.grad(self.solution(self.omega * self.w, self.neumann))
        return self.I_omega**2 / self.integral(slope * slope)

    def integral(self, integrand):
        return ng.Integrate(ng.CF(integrand), self.mesh, order=2 * self.order + 4)

    def solution(self, load, inverse):
        function = ng.GridFunction(self.V)
        function.vec.data = inverse * ng.LinearForm(load * self.dx).Assemble().vec
        return function
