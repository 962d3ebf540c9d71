"""A section with two unequal holes whose J is known.

φ = −r²/2 + Re(0.6 z² − 0.1 z⁴) has ∇²φ = −2 everywhere, so it is Prandtl's function of any section
that its level curves bound. It has two hills, of height 0.025.
"""

import cmath

import numpy as np
from scipy.optimize import brentq

import torsion_ufl as tu

OUTER = 0, -0.02  # a centre and a level
HOLES = (0.7, 0.01), (-0.7, 0.02)


def phi(z):
    return -(abs(z) ** 2) / 2 + (0.6 * z**2 - 0.1 * z**4).real


def reach(centre, level, angle):
    """The way from `centre` to the level curve around it."""
    e, step, r = cmath.exp(1j * angle), 0.05, 0.0
    while phi(centre + r * e) >= level:
        r += step
    return brentq(lambda r: phi(centre + r * e) - level, r - step, r, xtol=1e-16, rtol=1e-15)


def volume(centre, level):
    """∫(φ − level) dA within a level curve: Gauss's rule outwards, the trapezoid rule around."""
    t, w = np.polynomial.legendre.leggauss(5)
    angles = np.linspace(0, 2 * np.pi, 1200, endpoint=False)
    R = np.array([reach(centre, level, angle) for angle in angles])[:, None]
    r = R * (t + 1) / 2
    height = phi(centre + r * np.exp(1j * angles)[:, None]) - level
    return 2 * np.pi * np.mean((height * r * R / 2) @ w)


def loop(centre, level, pieces):
    def point(angle):
        z = centre + reach(centre, level, angle) * cmath.exp(1j * angle)
        return z.real, z.imag

    step = 2 * np.pi / pieces
    return [tu.parametric(point, i * step, (i + 1) * step) for i in range(pieces)]


def section():
    return tu.Outline(loop(*OUTER, 12), *(loop(*hole, 2) for hole in HOLES))


def torsion_constant():
    return 2 * (volume(*OUTER) - sum(volume(*hole) for hole in HOLES))
