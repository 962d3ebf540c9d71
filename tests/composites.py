"""Composite sections whose constants are known.

Each value is a closed form, or agrees with NGSolve in tests/references/materials.py.
"""

import math

import numpy as np

import torsion_ufl as tu
from torsion_ufl import shapes

RING = tu.Arc((0, 0), 1.5)
STEEL = tu.Material(E=210, nu=0.3, name="steel")
CONCRETE = tu.Material(E=30, G=12.5, name="concrete")


def material(G, E=1, **options):
    return tu.Material(E=E, G=G, **options)


def box(y0, y1, z0, z1):
    return tu.Outline.polygon([(y0, z0), (y1, z0), (y1, z1), (y0, z1)])


def alone(section, G, **options):
    return tu.Composite([(section, material(G, **options))])


def rectangle(**options):
    """Muskhelishvili's."""
    stiff, soft = material(5, E=10, name="stiff"), material(1, E=3, name="soft")
    return tu.Composite([(box(0, 1, 0, 2), stiff), (box(1, 3, 0, 2), soft)], **options)


def halves(G):
    return tu.Composite([(box(0, 0.5, 0, 1), material(1)), (box(0.5, 1, 0, 1), material(G))])


def inclusion(G, radius=0.3, at=0.5, around=1):
    inner = shapes.circle(radius).translated(at, 0)
    return tu.Composite([(shapes.circle(1), material(around)), (inner, material(G))])


def ellipses():
    coat, core = shapes.ellipse(8.5, 7.5), shapes.ellipse(5, 3)
    return tu.Composite([(coat, material(1, E=3)), (core, material(4, E=10))])


def slit_ring():
    layers = [(0.5, material(1, E=2.5)), (0.5, material(4, E=10))]
    return tu.Composite.laminate(RING, layers, closed=False)


def checkerboard(end):
    soft = [(square, material(1)) for square in (box(-1, 0, -1, 0), box(0, end, 0, end))]
    return tu.Composite([(box(-1, end, -1, end), material(100)), *soft])


def sandwich():
    layers = [(1, material(1)), (0.1, material(1e-6)), (1, material(1))]
    return tu.Composite.laminate(tu.Line((0, 0), (10, 0)), layers)


def girder(gap=0, **options):
    right = [(1.5, -6.1), (1.5, -5.8), (0.06, -5.8), (0.06, -0.2), (1, -0.2), (1, 0)]
    beam = tu.Outline.polygon(right + [(-y, z) for y, z in reversed(right)]).translated(0, -gap)
    return tu.Composite([(box(-6, 6, 0, 1.5), CONCRETE), (beam, STEEL)], **options)


def _triangle(G):
    return alone(tu.Outline.polygon([(0, 0), (1, 0), (0, 1)]), G)


def _ring(G, closed):
    return alone(tu.Strip(RING, 1, closed=closed), G, axes="wall")


# A section, its GJ, and the relative doubt of that: its last digit, or the two routes' difference.
CASES = {
    "coated disc": (lambda: inclusion(1, 0.5, 0, around=5), 19 * math.pi / 8, 0),
    "rectangle": (rectangle, 7.948881816998, 1e-12),
    "halves 1:2": (lambda: halves(2), 0.1969644231535, 1e-12),
    "halves 1:3": (lambda: halves(3), 0.2394507320727, 1e-12),
    "inclusion": (lambda: inclusion(10), 1.787713278783, 1e-12),
    "rigid inclusion": (lambda: inclusion(1e6), 12725.13041126, 1e-12),
    "soft inclusion": (lambda: inclusion(1e-6), 1.389315661469, 1e-12),
    "confocal ellipses": (ellipses, 7323.248896148, 1e-12),
    "orthotropic ellipse": (lambda: alone(shapes.ellipse(2, 1), (3, 0, 2)), 13.70876794294, 1e-12),
    "anisotropic ellipse": (lambda: alone(shapes.ellipse(2, 1), (3, 1, 2)), 11.42397328578, 1e-12),
    "orthotropic rectangle": (lambda: alone(box(0, 2, 0, 1), (1, 0, 10)), 0.600232602250, 3e-12),
    "anisotropic rectangle": (lambda: alone(box(0, 2, 0, 1), (3, 1, 2)), 1.0459415201, 1e-10),
    "triangle, G_yz < 0": (lambda: _triangle((2, -1, 2)), 1 / 20, 0),
    "triangle, G_yz > 0": (lambda: _triangle((2, 1, 2)), 0.033817221, 2e-8),
    "graded disc": (
        lambda: alone(shapes.circle(1), lambda y, z: np.exp(y * y + z * z)),
        math.pi,
        0,
    ),
    "graded ellipse": (
        lambda: alone(shapes.ellipse(2, 1), lambda y, z: 1 + 3 * (y * y / 4 + z * z)),
        24 * math.pi / 5,
        0,
    ),
    "graded rectangle": (
        lambda: alone(box(0, 2, 0, 1), lambda y, z: np.exp(y)),
        1.345905986370,
        1e-12,
    ),
    "wound slit ring": (lambda: _ring((1, 0, 5), False), 13.41770695367, 1e-12),
    "wound ring": (lambda: _ring((2, 1, 3), True), 75 * math.pi / 4, 0),
    "layered slit ring": (slit_ring, 5.976228475744, 1e-12),
    "symmetric checkerboard": (lambda: checkerboard(1), 31.73700094067, 1e-12),
    "sandwich": (sandwich, 6.250465741777, 1e-12),
    "girder": (girder, 188.7614392, 4e-9),
}
CHECKERBOARD = 114.74808624  # of `checkerboard(2)`
