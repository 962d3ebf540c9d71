"""Statements of Aalto, Paavola & Salonen, tried as a researcher would: in UFL, on the charts."""

import numpy as np
import pytest
import ufl
from dolfinx import fem
from pytest import approx

import torsion_ufl as tu
from torsion_ufl import forms, shapes

SPLINE = tu.spline([(0, 0), (1, 0.5), (2, 0.3), (3, 1.2), (3.2, 2)])


def integral(result, form):
    return result.comm.allreduce(fem.assemble_scalar(fem.form(form)).real)


@pytest.fixture(scope="module")
def tapered():
    strip = tu.Strip(SPLINE, h1=lambda zeta: 0.05 + 0.02 * zeta, h2=0.1)
    return lambda m, **options: tu.solve(strip, divisions=(m, 16 * m), **options)


def test_the_solution_satisfies_58_as_it_is_printed(tapered):
    result = tapered(2, degree=2, pole=(1, 2))
    (c,), psi, w = result.charts, result.psi, fem.Function(result.V)
    w.interpolate(lambda x: np.sin(3 * x[0]) + x[0] * x[1])
    (w_eta, w_zeta), (psi_eta, psi_zeta) = c.partials(w), c.partials(psi)
    h = 1 + c.eta * c.curvature
    left = (h * w_eta * psi_eta + w_zeta * psi_zeta / h) * c.deta_dzeta
    right = (w_eta * h * c.r_P_zeta - w_zeta * (c.r_P_eta + c.eta)) * c.deta_dzeta
    sides = left, right, forms.stiffness(c, psi, w), forms.warping_load(c, w)
    first, *others = (integral(result, side) for side in sides)
    assert others == approx([first] * 3, rel=1e-7)


def test_the_stress_resultant_32_vanishes_in_the_limit(tapered):
    def resultant(result):
        (c,) = result.charts
        tau_eta, tau_zeta = forms.shear_stress(c, result.psi, 1, result.J)
        tau = tau_eta * c.e_eta + tau_zeta * c.e_zeta
        return np.hypot(*(integral(result, component * c.dA) for component in tau))

    Q = np.array([resultant(tapered(m, degree=1)) for m in (2, 4, 8, 16)])
    assert np.log2(Q[:-1] / Q[1:]) == approx(2, abs=0.4)
    assert Q[-1] < 2e-3


def test_39_and_53_converge_to_the_same_j(tapered):
    coarse, fine = tapered(1, degree=1, pole="centroid"), tapered(2, degree=6)
    assert approx(coarse.J, rel=1e-9) == coarse.J_39 and approx(fine.J, rel=1e-9) == fine.J_39
    assert approx(coarse.J_39, rel=0.01) != coarse.J_53
    assert approx(fine.J_39, rel=1e-7) == fine.J_53


def test_the_thin_wall_stress_gives_54_by_52_but_55_by_31():
    """τ_ζ = 2Gθη has the right moment by (52). By (31) the end stresses' share is missing."""
    R, t, angle = 1, 0.01, 200
    result = tu.solve(shapes.open_tube(R, t, angle), degree=1, divisions="1x100", pole="centroid")
    (c,), half = result.charts, np.radians(angle / 2)
    length, offset = 2 * R * half, R * np.sin(half) / half
    by_52 = integral(result, (2 * c.eta + c.eta**2 * c.curvature) * 2 * c.eta * c.deta_dzeta)
    by_31 = integral(result, (c.r_P_eta + c.eta) * 2 * c.eta * c.dA)
    r_P_eta = R - offset * np.sin(half) / half  # its mean along the spine
    assert by_52 == approx(length * t**3 / 3, rel=1e-9)
    assert by_31 == approx(length * t**3 / 6 * (1 + r_P_eta / R), rel=1e-4)
    solved = tu.solve(shapes.open_tube(R, t, angle))
    assert approx(by_52, rel=t) == solved.J and approx(solved.J, rel=1e-5) == solved.J_53
    assert by_31 < 0.9 * solved.J


def test_with_its_own_pole_the_coarse_tube_is_better_than_printed():
    own, paper = (
        tu.solve(shapes.open_tube(), degree=1, divisions="1x10", pole=pole)
        for pole in ("own", "centroid")
    )
    assert approx((0.01391, 0.01391), abs=5e-6) == (own.J_39, own.J_53)
    assert approx((0.01529, 0.01398), abs=5e-6) == (paper.J_39, paper.J_53)


@pytest.mark.parametrize(
    ("pole", "J", "tau_max"),
    [("own", 0.1180, 7.38), ("centroid", 0.1187, 6.30), ((0, 0), 0.1362, 5.06)],
)
def test_the_pole_of_a_patch_matters(pole, J, tau_max):
    """The values are those of tests/references/linear_triangles.py."""
    options = {"formulation": "patched", "degree": 1, "divisions": "2x12", "pole": pole}
    result = tu.solve(shapes.l_section(), **options)
    assert approx(J, abs=1e-4) == result.J and result.tau_max == approx(tau_max, abs=0.01)


def test_the_charts_of_a_patched_mesh_cover_it():
    section = tu.load("L 100x65x8")
    result = tu.solve(section, formulation="patched", degree=4, mesh_size=4)
    area = sum(ufl.as_ufl(1.0) * c.dA for c in result.charts)
    moment = sum(c.x[1] * c.dA for c in result.charts)
    J = sum(forms.torsion_constant_39(c, result.psi) for c in result.charts)
    assert len(result.charts) == 2
    assert integral(result, area) == approx(result.area, rel=1e-8)
    assert integral(result, moment) / result.area == approx(result.centroid[1], rel=1e-8)
    assert integral(result, J) == approx(result.J, rel=1e-7)
