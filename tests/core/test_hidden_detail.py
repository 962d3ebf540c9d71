"""The bounds hold on a mesh whose points all miss a feature of the wall."""

from math import exp, pi, sqrt

import pytest
from scipy.integrate import quad

import torsion_ufl as tu


@pytest.mark.parametrize("formulation", ["intrinsic", "cartesian"])
def test_a_dip_between_the_points_of_a_cell(formulation):
    strip = tu.Strip(tu.Line((0, 0), (100, 0)), lambda s: 1 - 0.05 * exp(-((s - 35) ** 2)))
    lower, upper = tu.solve(strip, divisions=(1, 2), degree=2, formulation=formulation).J_bounds
    assert 20 < lower <= 33.03711327 <= upper < 34  # by NGSolve


def test_a_neck_in_a_tube():
    def wall(s):
        return 0.01 * (1 - 0.99 * exp(-(((s - 1.3) / 0.02) ** 2)))

    bredt = 4 * pi**2 / quad(lambda s: 1 / wall(s), 0, 2 * pi, points=[1.2, 1.3, 1.4])[0]
    lower, upper = tu.solve(tu.Strip(tu.Arc((0, 0), 1), wall), divisions=(1, 6), degree=2).J_bounds
    assert lower < 0.95 * bredt < bredt < upper


def test_a_wave_in_the_spine_between_the_points_of_a_cell():
    def spine(y):
        return y, 0.1 * exp(-(((y - 41) / 0.2) ** 2))

    strip = tu.Strip(tu.parametric(spine, 0, 100), 0.01)
    assert strip.length == pytest.approx(100 + 0.1**2 / 0.2 * sqrt(pi / 8), abs=2e-3)
    lower, upper = tu.solve(strip, divisions=(1, 3), degree=4).J_bounds
    assert lower <= tu.solve(strip, tol=1e-5).J <= upper
