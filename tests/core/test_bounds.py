"""The bounds hold the true J, and are as tight as asked."""

import functools

import closed_forms as exact
import level_curves
import numpy as np
import pytest

import torsion_ufl as tu
from torsion_ufl import shapes

PI = np.pi
SHARP_L = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]


def as_outline(strip):
    return tu.Outline(*strip.loops())


def open_ring(radius, thickness, angle):
    a, b = radius - thickness / 2, radius + thickness / 2
    return shapes.open_tube(radius, thickness, angle), exact.annular_sector(a, b, angle)


def meshed_freely(section, J):
    return as_outline(section), J


def hollow_ellipse(a, b, k):
    rims = (tu.EllipticArc((0, 0), (s * a, 0), (0, s * b)) for s in (1, k))
    return tu.Outline(*rims), exact.ellipse(a, b) * (1 - k) * (1 + k) * (1 + k**2)


# Each gives a section and its J in closed form, or an interval that holds NGSolve's two bounds,
# which tests/references/constants.py prints.
KNOWN = {
    "circle": lambda: (shapes.circle(2), 8 * PI),
    "ellipse": lambda: (shapes.ellipse(3, 1), exact.ellipse(3, 1)),
    "triangle": lambda: (tu.Outline.polygon([(0, 0), (2, 0), (1, 3**0.5)]), 3**0.5 / 5),
    "square": lambda: (shapes.rectangle(1, 1), exact.rectangle(1, 1)),
    "rectangle 2": lambda: (shapes.rectangle(2, 1), exact.rectangle(2, 1)),
    "rectangle 10": lambda: (shapes.rectangle(10, 1), exact.rectangle(10, 1)),
    "sector": lambda: (shapes.sector(1, 270), exact.sector(1, 270)),
    "semicircle": lambda: (shapes.sector(1, 180), PI / 2 - 4 / PI),
    "slit circle": lambda: (shapes.sector(1, 360), PI - 64 / (9 * PI)),
    "sharp L": lambda: (tu.Outline.polygon(SHARP_L), (0.856303210744, 0.856303210747)),
    "IPE 400": lambda: (tu.load("IPE 400"), (504092.085, 504092.087)),
    "slotted annulus": lambda: open_ring(1, 1, 300),
    "open tube": lambda: open_ring(1, 0.2, 300),
    "Pilkey's arc": lambda: open_ring(16, 0.5, 120),
    "tube": lambda: (shapes.tube(1, 0.5), exact.ring(0.75, 1.25)),
    "hollow ellipse": lambda: hollow_ellipse(2, 1, 0.6),
    "two holes": lambda: (level_curves.section(), level_curves.torsion_constant()),
    "thin rectangle": lambda: (shapes.rectangle(1000, 1), exact.rectangle(1000, 1)),
    "thin open tube": lambda: open_ring(1, 0.002, 300),
    "thin open tube, as an outline": lambda: meshed_freely(*open_ring(1, 0.002, 300)),
    "thin hollow ellipse": lambda: hollow_ellipse(2, 1, 0.996),
}


@functools.cache
def known(name):
    return KNOWN[name]()


def holds(result, J):
    lower, upper = result.J_bounds
    return lower <= np.max(J) and np.min(J) <= upper


@pytest.mark.parametrize("digits", range(3, 10))
@pytest.mark.parametrize("name", KNOWN)
def test_the_bounds_hold_and_are_tight(name, digits):
    section, J = known(name)
    result = tu.solve(section, tol=10.0**-digits)
    lower, upper = result.J_bounds
    assert result.converged and holds(result, J)
    assert lower <= result.J <= upper <= lower * (1 + 10.0**-digits)
    assert "J_bounds" not in result.notes


@pytest.mark.parametrize("tol", [1e-3, 1e-6, 1e-9])
@pytest.mark.parametrize(
    ("name", "formulation"),
    [("open tube", "cartesian"), ("IPE 400", "patched"), ("tube", "cartesian")],
)
def test_so_they_do_in_the_other_formulations(name, formulation, tol):
    section, J = known(name)
    result = tu.solve(section, tol=tol, formulation=formulation)
    assert holds(result, J) and result.J_bounds[1] <= result.J_bounds[0] * (1 + tol)


@pytest.mark.parametrize("degree", [2, 3])
@pytest.mark.parametrize("name", ["circle", "ellipse", "hollow ellipse", "two holes"])
def test_a_coarse_curved_mesh_still_bounds_the_true_outline(name, degree):
    section, J = known(name)
    assert holds(tu.solve(section, degree=degree, mesh_size=10), J)


@pytest.mark.parametrize(("name", "degree"), [("sharp L", 1), ("slit circle", 2), ("circle", 2)])
def test_a_given_degree_is_kept_and_the_mesh_refined(name, degree):
    section, J = known(name)
    result = tu.solve(section, tol=1e-3 if degree == 1 else 1e-5, degree=degree)
    assert result.degree == degree and result.converged and holds(result, J)


def test_straight_triangles_on_an_arc_say_whose_bounds_they_give():
    section, J = known("open tube")
    standard = tu.solve(section, formulation="cartesian", degree=1, divisions="4x40")
    assert "mesh's domain" in standard.notes["J_bounds"]
    intrinsic = tu.solve(section, degree=1, divisions="4x40")
    assert "J_bounds" not in intrinsic.notes and holds(intrinsic, J)


def test_the_budget_ends_refinement_with_the_best_bounds():
    section, J = known("sharp L")
    result = tu.solve(section, tol=1e-9, degree=2, max_dofs=3000)
    assert not result.converged and "budget of 3,000" in result.notes["tol"]
    assert 1500 < result.dofs <= 3000 and holds(result, J)
    assert result.J_bounds[1] < result.J_bounds[0] * (1 + 1e-3)


def test_a_tolerance_below_round_off_is_not_claimed():
    section, J = known("square")
    result = tu.solve(section, tol=1e-16)
    assert not result.converged and "round-off" in result.notes["tol"] and holds(result, J)


def test_multigrid_solves_a_large_mesh_with_a_hole():
    section, J = known("hollow ellipse")
    result = tu.solve(section, degree=2, mesh_size=0.02)
    assert result.dofs > 50_000 and result._solution.torsion.neumann.solver.iterative
    assert holds(result, J) and pytest.approx(J, rel=1e-8) == result.J


def test_multigrid_takes_the_small_compliances_of_si_units():
    steel = tu.Composite([(shapes.ellipse(2, 1), tu.Material(E=2e11, G=8e10))])
    result = tu.solve(steel, degree=2, mesh_size=0.024)
    assert result._solution.torsion.prandtl.solver.iterative
    assert result.GJ_bounds == pytest.approx((8e10 * PI * 8 / 5,) * 2, rel=1e-8)
