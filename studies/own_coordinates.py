"""A tube between confocal ellipses, in the mapped, the intrinsic and the Cartesian form.

    mpiexec -n 2 python studies/own_coordinates.py

A map is code, so this study is a script and not a TOML file. It writes a folder for each wall
in results/own_coordinates.
"""

from math import cos, cosh, pi, sin, sinh, sqrt, tanh

import numpy as np

import torsion_ufl as tu

OUTER = 0.8  # the elliptic coordinate u of the outer face, whose axes are about 3 to 2


def tube(lines: str, wall: float) -> tu.Section:
    """The wall OUTER − `wall` ≤ u ≤ OUTER, meshed along "elliptic" lines or along "normals"."""
    inner = OUTER - wall
    if lines == "elliptic":
        return tu.Mapped(
            lambda u, v: (cosh(u) * cos(v), sinh(u) * sin(v)), (inner, OUTER), (0, 2 * pi)
        )

    face = tu.EllipticArc((0, 0), (cosh(OUTER), 0), (0, sinh(OUTER)))
    axes = np.array([cosh(inner), sinh(inner)])

    def depth(zeta: float) -> float:
        """The distance along the normal to the inner ellipse, which `axes` scale to a circle."""
        t = face.parameter(np.array(zeta))
        dy, dz = face.tangent(t)
        point, normal = face.at(t) / axes, (-dz, dy) / axes
        a, b, c = normal @ normal, point @ normal, point @ point - 1
        return c / (sqrt(b * b - a * c) - b)

    return tu.Strip(face, h1=depth, h2=0)


def exact_J(wall: float) -> float:
    """By separation of variables in the elliptic coordinates."""
    return pi / 16 * (sinh(4 * OUTER) - sinh(4 * (OUTER - wall))) - pi / 4 * tanh(wall)


def study(wall: float, divisions: tuple[str, ...] = ("1x16", "2x32", "4x64", "8x128")) -> tu.Study:
    """Each set of lines in its own form, and in the Cartesian one on the same nodes."""
    common = {"wall": wall, "degree": [1, 2], "divisions": list(divisions)}
    grids = [
        {"lines": "elliptic", "formulation": ["mapped", "cartesian"], **common},
        {"lines": "normals", "formulation": ["intrinsic", "cartesian"], **common},
    ]
    return tu.Study(tube, grids, reference={"J": exact_J}, name=f"Confocal ellipses, wall {wall}")


if __name__ == "__main__":
    for wall in (0.3, 0.03):
        study(wall).run(f"results/own_coordinates/{wall}")
