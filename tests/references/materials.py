"""The values of tests/composites.py, by NGSolve: `python tests/references/materials.py`.

Those with a closed form are left out. GJ lies between Prandtl's value and the warping function's.
"""

import ngsolve as ng
import numpy as np
from netgen import occ

ng.ngsglobals.msg_level = 0
ng.SetNumThreads(1)


def polygon(corners):
    pen = occ.WorkPlane().MoveTo(*corners[0])
    for corner in corners[1:]:
        pen.LineTo(*corner)
    return pen.Close().Face()


def box(y0, y1, z0, z1):
    return polygon([(y0, z0), (y1, z0), (y1, z1), (y0, z1)])


def ellipse(a, b, y=0):
    return occ.WorkPlane().MoveTo(y, 0).Ellipse(a, b).Face()


def tensor(G):
    a, b, c = G if isinstance(G, tuple) else (G, 0, G)
    return ng.CF((a, b, b, c), dims=(2, 2))


class Solved:
    """`parts` are (face, E, G) with no overlap and no hole. If `polar`, faces lie in (r, θ)."""

    def __init__(self, parts, size=0.5, order=9, layers=8, polar=False):
        for number, (face, _, _) in enumerate(parts):
            face.faces.name = str(number)
        shape = occ.Glue([face for face, _, _ in parts])
        for edge in shape.edges:
            between = sum(any(edge == own for own in face.edges) for face in shape.faces) > 1
            edge.name = "interface" if between else "rim"
        shape.vertices.hpref = 1
        self.mesh = ng.Mesh(occ.OCCGeometry(shape, dim=2).GenerateMesh(maxh=size))
        if layers:
            self.mesh.RefineHP(layers, factor=0.25)
        self.mesh.Curve(order + 2)
        self.order, self.V = order, ng.H1(self.mesh, order=order)
        self.E = self.mesh.MaterialCF({str(n): E for n, (_, E, _) in enumerate(parts)})
        self.G = self.mesh.MaterialCF({str(n): tensor(G) for n, (_, _, G) in enumerate(parts)})
        self.h = ng.x if polar else 1
        self.x = (ng.x * ng.cos(ng.y), ng.x * ng.sin(ng.y)) if polar else (ng.x, ng.y)

        u, self.w = self.V.TnT()
        free = ng.BitArray(self.V.FreeDofs())
        free[0] = False
        self.neumann = self.inverse(self.grad(self.w) * (self.G * self.grad(u)), free)
        twist = ng.CF((0, ng.x) if polar else (-ng.y, ng.x))
        self.psi = self.solution(-(self.G * twist) * self.grad(self.w), self.neumann)
        upper = self.energy(self.grad(self.psi) + twist)

        compliance = self.G / ng.Det(self.G)  # of the stress, turned by a right angle
        inner = ~self.V.GetDofs(self.mesh.Boundaries("rim"))
        prandtl = self.inverse(self.grad(self.w) * (compliance * self.grad(u)), inner)
        slope = self.grad(phi := self.solution(2 * self.w, prandtl))
        self.bounds = self.integral(4 * phi - slope * (compliance * slope)), upper

    def weighted_constants(self):
        EA = self.integral(self.E)
        centroid = np.array([self.integral(self.E * f) for f in self.x]) / EA
        y, z = (f - c for f, c in zip(self.x, centroid, strict=True))
        EI = np.array([[self.integral(self.E * f * g) for f in (y, z)] for g in (y, z)])
        mean, *moments = (self.integral(self.E * self.psi * f) for f in (1, y, z))
        a, b = np.linalg.solve(EI, moments)
        omega = mean / EA + a * y + b * z - self.psi
        EI_omega = self.integral(self.E * omega**2)

        def flexibility(source):
            return self.energy(self.grad(self.solution(self.E * source * self.w, self.neumann)))

        return {
            "centroid": centroid,
            "shear centre": (-b, a),
            "EI_ω": EI_omega,
            "GI_Ts": EI_omega**2 / flexibility(omega),
            "GA": [1 / flexibility(s * y + t * z) for s, t in np.linalg.inv(EI)],
        }

    def grad(self, u):
        return ng.CF((ng.grad(u)[0], ng.grad(u)[1] / self.h))

    def energy(self, strain):
        return self.integral(strain * (self.G * strain))

    def integral(self, integrand):
        return ng.Integrate(integrand * self.h, self.mesh, order=2 * self.order + 6)

    def inverse(self, integrand, free):
        form = ng.BilinearForm(integrand * self.h * ng.dx(bonus_intorder=6), symmetric=True)
        return form.Assemble().mat.Inverse(free, inverse="sparsecholesky")

    def solution(self, load, inverse):
        function, form = ng.GridFunction(self.V), load * self.h * ng.dx(bonus_intorder=6)
        function.vec.data = inverse * ng.LinearForm(form).Assemble().vec
        return function


def halves(G):
    return Solved([(box(0, 0.5, 0, 1), 1, 1), (box(0.5, 1, 0, 1), 1, G)])


def inclusion(G):
    inner = ellipse(0.3, 0.3, 0.5)
    return Solved([(ellipse(1, 1) - inner, 1, 1), (inner, 1, G)], 0.15, layers=0)


def checkerboard(end):
    soft, stiff = [box(-1, 0, -1, 0), box(0, end, 0, end)], [box(0, end, -1, 0), box(-1, 0, 0, end)]
    return Solved([(f, 1, 1) for f in soft] + [(f, 1, 100) for f in stiff], layers=20)


def girder():
    right = [(1.5, -6.1), (1.5, -5.8), (0.06, -5.8), (0.06, -0.2), (1, -0.2), (1, 0)]
    beam = polygon(right + [(-y, z) for y, z in reversed(right)])
    return Solved([(box(-6, 6, 0, 1.5), 30, 12.5), (beam, 210, 210 / 2.6)], 0.4, 8, 14)


def ring(*layers):
    return Solved([(box(a, b, 0, 2 * np.pi), E, G) for a, b, E, G in layers], polar=True)


WITH_CONSTANTS = {
    "rectangle": lambda: Solved([(box(0, 1, 0, 2), 10, 5), (box(1, 3, 0, 2), 3, 1)]),
    "confocal ellipses": lambda: Solved(
        [(ellipse(8.5, 7.5) - ellipse(5, 3), 3, 1), (ellipse(5, 3), 10, 4)], 1, layers=0
    ),
    "layered slit ring": lambda: ring((1, 1.5, 2.5, 1), (1.5, 2, 10, 4)),
    "girder": girder,
}
OTHERS = {
    "halves 1:2": lambda: halves(2),
    "halves 1:3": lambda: halves(3),
    "inclusion": lambda: inclusion(10),
    "rigid inclusion": lambda: inclusion(1e6),
    "soft inclusion": lambda: inclusion(1e-6),
    "orthotropic rectangle": lambda: Solved([(box(0, 2, 0, 1), 1, (1, 0, 10))], 0.25),
    "anisotropic rectangle": lambda: Solved([(box(0, 2, 0, 1), 1, (3, 1, 2))]),
    "triangle, G_yz > 0": lambda: Solved([(polygon([(0, 0), (1, 0), (0, 1)]), 1, (2, 1, 2))]),
    "graded rectangle": lambda: Solved([(box(0, 2, 0, 1), 1, ng.exp(ng.x))]),
    "wound slit ring": lambda: ring((1, 2, 1, (1, 0, 5))),
    "symmetric checkerboard": lambda: checkerboard(1),
    "checkerboard": lambda: checkerboard(2),
    "sandwich": lambda: Solved(
        [(box(0, 10, a, b), 1, G) for a, b, G in ((0, 1, 1), (1, 1.1, 1e-6), (1.1, 2.1, 1))], 0.3
    ),
}

if __name__ == "__main__":
    for name, solve in (WITH_CONSTANTS | OTHERS).items():
        solved = solve()
        print("{}: {:.13g} ≤ GJ ≤ {:.13g}".format(name, *solved.bounds), flush=True)
        for key, value in solved.weighted_constants().items() if name in WITH_CONSTANTS else ():
            print(f"  {key}:", ", ".join(f"{number:.10g}" for number in np.ravel(value)))
