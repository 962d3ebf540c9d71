"""A mapped section gets all that a strip gets, with the exact metric of its map."""

from functools import cache
from math import cos, exp, pi, sin

import closed_forms
import mapped_sections
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mapped_sections import HOLE, TURN, A, B
from pytest import approx

import torsion_ufl as tu

TUBES = [cache(make) for make in mapped_sections.ALL]
each_tube = pytest.mark.parametrize("tube", TUBES)


@each_tube
@pytest.mark.parametrize(
    ("formulation", "degree"), [("mapped", 1), ("mapped", 2), ("mapped", 3), ("cartesian", 2)]
)
def test_the_rate_of_J_is_twice_the_degree(tube, degree, formulation):
    section, J = tube()
    coarse, fine = (
        tu.solve(section, formulation=formulation, degree=degree, divisions=(m, 12 * m)).J - J
        for m in (4, 6)
    )
    assert np.log(coarse / fine) / np.log(1.5) == approx(2 * degree, abs=0.25)


@each_tube
@pytest.mark.parametrize("formulation", [None, "cartesian"])
def test_the_bounds_close_on_the_closed_form(tube, formulation):
    section, J = tube()
    result = tu.solve(section, tol=1e-9, formulation=formulation)
    lower, upper = result.J_bounds
    assert result.converged and result.formulation == (formulation or "mapped")
    assert lower <= J <= upper <= lower * (1 + 1e-9)


@each_tube
@pytest.mark.parametrize(
    ("cell", "degree", "divisions"),
    [("triangle", 1, "1x3"), ("quadrilateral", 2, "1x4"), ("triangle", 5, "1x3")],
)
def test_the_bounds_hold_on_the_coarsest_meshes(tube, cell, degree, divisions):
    section, J = tube()
    lower, upper = tu.solve(section, degree=degree, divisions=divisions, cell=cell).J_bounds
    assert lower <= J <= upper


@pytest.mark.parametrize(
    ("arguments", "closed", "J"),
    [
        ((lambda u, v: (v * cos(u), v * sin(u)), TURN, (1, 2)), None, closed_forms.ring(1, 2)),
        (
            (lambda u, v: (u**3 + u, exp(v)), (-1, 1), (0, 1)),
            None,
            closed_forms.rectangle(4, exp(1) - 1),
        ),
        (
            (lambda u, v: (u * cos(v), u * sin(v)), (1, 2), TURN),
            False,
            closed_forms.annular_sector(1, 2, 360),
        ),
    ],
    ids=["closed in u", "graded", "slit"],
)
def test_other_kinds_of_map(arguments, closed, J):
    lower, upper = tu.solve(tu.Mapped(*arguments, closed=closed), tol=1e-8).J_bounds
    assert lower <= J <= upper <= lower * (1 + 1e-8)


def test_polar_coordinates_are_the_intrinsic_ones_of_an_arc():
    mapped = tu.Mapped(lambda u, v: (u * cos(v), u * sin(v)), (0.9, 1.1), (0, 5 * pi / 3))
    strip = tu.Strip(tu.Arc((0, 0), 1, 0, 300), 0.2)
    ours, theirs = (tu.solve(section, degree=1, divisions="2x10") for section in (mapped, strip))
    assert (ours.J, ours.tau_max) == approx((theirs.J, theirs.tau_max), rel=1e-10)


def test_the_constants_of_a_hollow_ellipse():
    """Its warping is the solid ellipse's, ψ = −c y z."""
    section, J = mapped_sections.hollow_ellipse()
    result, c = tu.solve(section.translated(3, -2), tol=1e-9), (A**2 - B**2) / (A**2 + B**2)
    assert result.area == approx(pi * A * B * (1 - HOLE**2), rel=1e-12)
    assert result.shear_centre == approx((3, -2), abs=1e-7)
    assert result.warping_constant == approx(c**2 * pi * (A * B) ** 3 / 24 * (1 - HOLE**6))
    assert result.omega_extremes == approx((-c * A * B / 2, c * A * B / 2), rel=1e-5)
    assert result.tau_max == approx((1 + c) * B / J, rel=1e-4)
    y, z = 0.9, 0.6
    assert result.at((3 + y, z - 2)).tau * J == approx([-(1 + c) * z, (1 - c) * y], rel=1e-4)


def test_all_constants_are_those_of_the_same_outline():
    """The outline is meshed by gmsh and solved in the Cartesian chart."""
    section = tu.Mapped(lambda u, v: (u * cos(v), u * sin(v) + v / 5), (1, 1.8), (0.3, 2.5))
    ours, theirs = (tu.solve(s, tol=1e-8) for s in (section, tu.Outline(*section.loops())))
    for name in (
        "J",
        "shear_centre",
        "warping_constant",
        "secondary_torsion_constant",
        "monosymmetry",
    ):
        assert getattr(ours, name) == approx(getattr(theirs, name), rel=1e-6), name
    assert ours.tau_max == approx(theirs.tau_max, rel=1e-4)
    assert ours.shear_areas(0.3) == approx(theirs.shear_areas(0.3), rel=1e-6)
    assert ours.elastic_shear_centre(0.3) == approx(theirs.elastic_shear_centre(0.3), rel=1e-6)


@settings(max_examples=5)
@given(
    st.sampled_from(TUBES), st.floats(0, 360), st.floats(-4, 4), st.floats(-100, 100), st.booleans()
)
def test_a_coarse_solution_moves_with_its_section(tube, angle, power, shift, mirror):
    """The section's pole stays at its centroid, or far away; the chart keeps its own."""
    (section, _), scale = tube(), 10**power
    moved = (section.mirrored() if mirror else section).rotated(angle).translated(shift, 1)
    options = {"degree": 1, "divisions": "2x8", "cell": "quadrilateral"}
    here, there = tu.solve(section, **options), tu.solve(moved.scaled(scale), **options)
    assert there.J / scale**4 == approx(here.J, rel=1e-9)
    assert there.tau_max * scale**3 == approx(here.tau_max, rel=1e-9)
    assert there.warping_constant / scale**6 == approx(here.warping_constant, rel=1e-8)


def test_any_pole_gives_the_same_limit():
    section, J = mapped_sections.eccentric_tube()
    own, far = (tu.solve(section, tol=1e-8, pole=pole) for pole in ("own", (7, -5)))
    assert far.J_bounds[0] <= J <= far.J_bounds[1]
    assert far.shear_centre == approx(own.shear_centre, abs=1e-6)
    assert far.warping_constant == approx(own.warping_constant, rel=1e-5)
