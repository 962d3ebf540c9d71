"""Three tubes in coordinates of their own, with J in closed form.

For the last two, J = I_p − ∫|∇h|² dA, where h is harmonic and is r²/2 plus a constant on each face.
Their maps are conformal, so h is a Fourier series in v and its energy is that in the (u, v) plane.
"""

from math import cos, cosh, pi, sin, sinh, tanh

import closed_forms
import numpy as np

import torsion_ufl as tu

TURN = (0, 2 * pi)
A, B, HOLE = 1.5, 1.0, 0.6


def hollow_ellipse():
    """Between similar ellipses, with lines of constant v that are spirals."""
    section = tu.Mapped(
        lambda u, v: (A * u * cos(v + u / 2), B * u * sin(v + u / 2)), (HOLE, 1), TURN
    )
    return section, closed_forms.ellipse(A, B) * (1 - HOLE**4)


def confocal_ellipses(inner=0.6, outer=1.0):
    section = tu.Mapped(lambda u, v: (cosh(u) * cos(v), sinh(u) * sin(v)), (inner, outer), TURN)
    return section, pi / 16 * (sinh(4 * outer) - sinh(4 * inner)) - pi / 4 * tanh(outer - inner)


def eccentric_tube(outer=1.5, inner=2.0):
    def bipolar(u, v):
        return sinh(u) / (cosh(u) - cos(v)), sin(v) / (cosh(u) - cos(v))

    return tu.Mapped(bipolar, (outer, inner), TURN), eccentric_J(outer, inner)


def eccentric_J(outer, inner):
    def polar_moment(u):
        return pi / sinh(u) ** 2 * (0.5 / sinh(u) ** 2 + 1 / tanh(u) ** 2)

    n = np.arange(1, 60)
    a, b = (2 / tanh(u) * np.exp(-n * u) for u in (outer, inner))
    depth = n * (inner - outer)
    energy = pi * n @ ((a * a + b * b) / np.tanh(depth) - 2 * a * b / np.sinh(depth))
    return polar_moment(outer) - polar_moment(inner) - energy


ALL = (hollow_ellipse, confocal_ellipses, eccentric_tube)
