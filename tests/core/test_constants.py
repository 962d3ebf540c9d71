"""The constants beside J, against closed forms and published values."""

import closed_forms as exact
import numpy as np
import pytest
from pytest import approx

import torsion_ufl as tu
from torsion_ufl import shapes

TRIANGLE = tu.Outline.polygon([(0, 0), (2, 0), (1, 3**0.5)])
CHANNEL = tu.Outline.polygon(
    [(-0.5, -9.5), (8, -9.5), (8, -8.5), (0.5, -8.5), (0.5, 8.5), (8, 8.5), (8, 9.5), (-0.5, 9.5)]
)


def alpha(result, nu):
    return result.area / np.array(result.shear_areas(nu))


def test_the_series_give_the_published_values():
    assert [exact.rectangle(a, 1) / a for a in (1, 2, 10)] == approx(
        [0.140577014955, 0.228681677120, 0.312325037457], abs=1e-12
    )
    assert exact.sector(1, 270) == approx(0.5724828256680, abs=1e-13)
    assert exact.annular_sector(0.5, 1.5, 300) == approx(1.554483616128, abs=1e-12)
    assert exact.annular_sector(0.9, 1.1, 300) == approx(0.01363507042606, abs=1e-14)
    assert exact.annular_sector(15.75, 16.25, 120) == approx(1.3831551977, abs=1e-10)
    assert exact.annular_sector_stress(0.5, 1.5, 300) == approx(0.848386, abs=5e-7)
    assert exact.annular_sector_stress(0.9, 1.1, 300) == approx(15.21059, abs=5e-6)


def test_an_ellipse():
    a, b = 3, 2
    result, k = tu.solve(shapes.ellipse(a, b), tol=1e-9), (a**2 - b**2) / (a**2 + b**2)
    assert result.warping_constant == approx(np.pi * a**3 * b**3 / 24 * k**2, rel=1e-9)
    assert result.omega_extremes == approx((-k * a * b / 2, k * a * b / 2), rel=1e-8)
    assert result.torsion_modulus == approx(np.pi * a * b**2 / 2, rel=1e-7)
    assert np.abs(result.tau_max_at) == approx((0, b), abs=1e-3)
    assert result.shear_centre == approx((0, 0), abs=1e-9)
    assert result.monosymmetry == approx((0, 0, 0), abs=1e-8)


def test_an_equilateral_triangle():
    result = tu.solve(TRIANGLE)
    assert result.warping_constant == approx(3**0.5 * 2**6 / 40320, rel=1e-12)
    assert result.tau_max == approx(20 / 2**3, rel=1e-7)
    assert result.shear_centre == approx((1, 3**-0.5), abs=1e-12)


# The rings' values are from their series, and the L's by NGSolve (tests/references/constants.py).
@pytest.mark.parametrize(
    ("section", "tau_max", "digit"),
    [
        (shapes.slotted_annulus(), 0.848386, 1e-6),
        (shapes.open_tube(), 15.21059, 1e-5),
        (shapes.l_section(), 7.687, 1e-3),
    ],
)
def test_the_largest_stress_of_the_papers_sections(section, tau_max, digit):
    assert tu.solve(section, tol=1e-9, mesh_size=0.1).tau_max == approx(tau_max, abs=digit)


def test_a_strip_on_a_line_is_a_rectangle():
    result = tu.solve(tu.Strip(tu.Line((1, 2), (7, 10)), h1=0.25, h2=0.75), tol=1e-10)
    assert result.formulation == "intrinsic"
    assert approx(exact.rectangle(10, 1), rel=1e-10) == result.J


# Pilkey, Analysis and Design of Elastic Beams, as quoted by sectionproperties. These are finite
# element results whose J is up to 0.2 % off. The channel's converged J is by NGSolve.


def test_pilkeys_channel():
    result = tu.solve(CHANNEL, tol=1e-8)
    assert approx(11.28862, rel=3e-3) == result.J and approx(11.2682316, rel=2e-8) == result.J
    assert result.warping_constant == approx(12763.15, rel=3e-3)
    assert result.shear_centre == approx((-2.86759, 0), rel=3e-3, abs=1e-6)
    assert result.elastic_shear_centre(1 / 3) == approx((-2.86769, 0), rel=3e-3, abs=1e-6)
    assert alpha(result, 1 / 3) == approx((3.40789, 2.15337), rel=3e-3)


@pytest.mark.parametrize("formulation", ["intrinsic", "cartesian"])
def test_pilkeys_arc(formulation):
    result = tu.solve(tu.Strip(tu.Arc((0, 0), 16, 30, 120), 0.5), formulation=formulation)
    assert approx(1.38355, rel=3e-3) == result.J
    assert result.warping_constant == approx(1046.49, rel=3e-3)
    assert result.elastic_shear_centre(1 / 3) == approx((0, 17.83662), rel=3e-3, abs=1e-5)
    assert alpha(result, 1 / 3) == approx((1.50823, 4.60034), rel=3e-3)


@pytest.mark.parametrize(
    ("nu", "expected"), [(0, (1.2, 1.2)), (0.3, (1.20056, 1.27479)), (0.5, (1.20118, 1.35605))]
)
def test_pilkeys_rectangle(nu, expected):
    assert alpha(tu.solve(shapes.rectangle(2, 1)), nu) == approx(expected, abs=2e-5)


@pytest.mark.parametrize(
    ("nu", "expected"), [(0, (-0.069460, -0.072013)), (0.3, (-0.071690, -0.090135))]
)
def test_pilkeys_trapezoid(nu, expected):
    result = tu.solve(tu.Outline.polygon([(-0.5, -1), (0.5, -1), (0.5, 2), (-0.5, 1)]))
    offset = np.subtract(result.elastic_shear_centre(nu), result.centroid)
    assert offset == approx(expected, rel=3e-3)
    assert result.elastic_shear_centre(0) == approx(result.shear_centre, abs=1e-9)


# By NGSolve (tests/references/constants.py), in metres: I, J, I_ω and I_Ts to five digits.
@pytest.mark.parametrize(
    ("section", "expected"),
    [
        (shapes.i_section(400, 180, 8.6, 13.5), (2.1877e-4, 3.6736e-7, 4.8979e-7, 152.67e-6)),
        (shapes.i_section(400, 180, 8.6, 13.5, 21), (2.3128e-4, 5.0409e-7, 4.8289e-7, 165.99e-6)),
        (shapes.hollow_rectangle(400, 200, 12), (2.8703e-4, 2.2615e-4, 2.0116e-7, 25.475e-6)),
        (
            shapes.hollow_rectangle(400, 200, 12, 18, 12),
            (2.8059e-4, 2.2923e-4, 2.0615e-7, 26.632e-6),
        ),
    ],
)
def test_the_secondary_torsion_constant(section, expected):
    r = tu.solve(section.scaled(1e-3))
    computed = r.second_moments.Iy, r.J, r.warping_constant, r.secondary_torsion_constant
    assert computed == approx(expected, rel=5e-5, abs=0)


def test_wagners_constants_of_thin_walls():
    """An I of two unequal flanges, and a Z, against their middle lines."""
    t, h, top, bottom = 2e-4, 1.0, 0.6, 0.3
    area = t * (h + top + bottom)
    z1 = t * h * (h / 2 + bottom) / area  # from the centroid up to the top flange
    z2, I_top, I_bottom = z1 - h, t * top**3 / 12, t * bottom**3 / 12
    Iy = t * (top * z1**2 + bottom * z2**2 + (z1**3 - z2**3) / 3)
    moment = I_top * z1 + I_bottom * z2 + t * (top * z1**3 + bottom * z2**3 + (z1**4 - z2**4) / 4)
    z_s = (I_top * z1 + I_bottom * z2) / (I_top + I_bottom)
    result = tu.solve(shapes.i_section(h + t, top, t, t, b_bottom=bottom), tol=1e-4)
    assert result.shear_centre[1] - result.centroid[1] == approx(z_s, rel=10 * t)
    assert result.monosymmetry == approx((moment / Iy - 2 * z_s, 0, 0), rel=10 * t, abs=1e-4)

    b = 0.4
    zed = tu.Strip(tu.polyline([(-b, -h / 2), (0, -h / 2), (0, h / 2), (b, h / 2)], t), t)
    s, w = np.polynomial.legendre.leggauss(4)
    y = b * (s + 1) / 2
    # ω is the swept area, dω = r × dr: it falls along the top flange, away from the web.
    in_web = h * b**2 / 2 / (h + 2 * b)
    in_flange = in_web - h / 2 * y
    moment = in_web * h**3 / 12 + b * w @ (in_flange * (y**2 + h**2 / 4))
    I_omega = in_web**2 * h + b * w @ in_flange**2
    result = tu.solve(zed, tol=1e-4)
    assert result.warping_constant == approx(t * I_omega, rel=10 * t)
    assert result.monosymmetry.beta_omega == approx(moment / I_omega, rel=10 * t)


@pytest.mark.parametrize("section", [shapes.circle(1), shapes.tube(1, 0.1).translated(3, 4)])
def test_a_circular_section_does_not_warp(section):
    result = tu.solve(section)
    assert result.warping_constant == 0 and result.omega_extremes == (0, 0)
    assert result.shear_centre == result.centroid
    assert result.secondary_torsion_constant is None
    assert "does not warp" in result.notes["secondary_torsion_constant"]


def test_a_sharp_inner_corner_has_no_largest_stress():
    result = tu.solve(shapes.angle(2, 2, 1), tol=1e-3)
    assert result.tau_max is result.tau_max_at is result.torsion_modulus is None
    assert "unbounded" in result.notes["tau_max"] and "(1, 1)" in result.notes["tau_max"]


def test_disjoint_parts_are_summed_and_listed():
    parts = shapes.rectangle(2, 1), shapes.tube(1, 0.5).translated(4, 0), shapes.circle(0.5)
    result = tu.solve(tu.union(parts[0], parts[1], parts[2].translated(4, 0)), tol=1e-8)
    each = [exact.ring(0, 0.5), exact.rectangle(2, 1), exact.ring(0.75, 1.25)]
    listed = sorted(result.parts)
    assert approx(sum(each), rel=1e-8) == result.J
    assert [part.J for part in listed] == approx(each, abs=1e-8 * result.J)
    assert [part.area for part in listed] == approx([np.pi / 4, 2, np.pi])
    assert np.array([p.centroid for p in listed]) == approx(
        np.array([(4, 0), (0, 0), (4, 0)]), abs=1e-8
    )
    assert result.tau_max == approx(1.25 / sum(each), rel=1e-6)
    assert result.shear_centre is result.warping_constant is result.omega is None
    assert "3 disjoint parts" in result.to_dict()["notes"]["shear_centre"]
