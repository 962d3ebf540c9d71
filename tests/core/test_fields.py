"""ψ, τ, ω and the stresses of non-uniform torsion, at points and as DOLFINx functions."""

import numpy as np
import pytest
import ufl
from dolfinx import fem
from pytest import approx

import torsion_ufl as tu
from torsion_ufl import shapes

A, B = 2, 1
K, J = (A**2 - B**2) / (A**2 + B**2), np.pi * A**3 * B**3 / (A**2 + B**2)


def ellipse_tau(y, z):
    return np.stack([-(1 + K) * z, (1 - K) * y], axis=-1) / J


@pytest.fixture(scope="module", params=["cartesian", "patched"])
def ellipse(request):
    section = shapes.ellipse(A, B)
    patch = tu.Strip(section.regions[0].outer[0].part(0.1, 0.4), h1=0.3, h2=0)
    return tu.solve(section, patches=[patch] if request.param == "patched" else None, tol=1e-11)


@pytest.fixture(scope="module")
def channel():
    return tu.solve(shapes.channel(100, 50, 6, 8, 8), degree=4, mesh_size=3)


def test_values_at_points_inside_and_on_the_outline(ellipse):
    rng = np.random.default_rng(1)
    r, phi = np.minimum(rng.uniform(0, 1.3, (10, 30)), 1), rng.uniform(0, 7, (10, 30))
    y, z = A * r * np.cos(phi), B * r * np.sin(phi)
    values = ellipse.at(np.stack([y, z], axis=-1))
    assert values.psi == approx(-K * y * z, abs=1e-6)
    assert values.omega == approx(K * y * z, abs=1e-6)
    assert values.tau == approx(ellipse_tau(y, z), abs=1e-5)
    assert ellipse.at((1, 0.5)).tau == approx(ellipse_tau(1, 0.5), abs=1e-5)


def test_the_functions_hold_the_same_values(ellipse):
    y, z, _ = ellipse.psi.function_space.tabulate_dof_coordinates().T
    assert ellipse.psi.x.array == approx(-K * y * z, abs=1e-6)
    assert ellipse.omega.x.array == approx(K * y * z, abs=1e-6)
    y, z, _ = ellipse.tau.function_space.tabulate_dof_coordinates().T
    assert ellipse.tau.x.array.reshape(-1, 2) == approx(ellipse_tau(y, z), abs=1e-5)


@pytest.mark.parametrize("formulation", ["intrinsic", "cartesian"])
@pytest.mark.parametrize("sense", [1, -1])
def test_the_stress_in_a_tube_runs_along_the_spine(sense, formulation):
    tube = tu.Strip(tu.Arc((0, 0), 1, 0, 360 * sense), 0.5)
    result, J = tu.solve(tube, formulation=formulation, tol=1e-10), np.pi / 2 * (1.25**4 - 0.75**4)
    values = result.at([(0, 1.2), (-0.75, 0)])
    assert values.tau * J == approx(np.array([(-1.2, 0), (0, -0.75)]), abs=1e-6)
    assert values.tau_intrinsic * J == approx(sense * np.array([(0, 1.2), (0, 0.75)]), abs=1e-6)
    r = np.hypot(*result.tau_intrinsic.function_space.tabulate_dof_coordinates().T[:2])
    assert result.tau_intrinsic.x.array[1::2] * J == approx(sense * r, abs=1e-6)


def test_quadrilaterals_give_values_too():
    result = tu.solve(shapes.rectangle(1, 1), cell="quadrilateral", degree=4, divisions="16x16")
    n = np.arange(1, 40, 2)
    tau = (1 - 8 / np.pi**2 * np.sum(1 / n**2 / np.cosh(n * np.pi / 2))) / 0.140577014955
    assert result.tau_max == approx(tau, rel=1e-5)
    assert result.at((0.5, 0)).tau == approx((0, tau), abs=1e-4)


def test_a_point_outside_is_refused(ellipse):
    with pytest.raises(tu.InputError, match=r"\(0, 1.001\) is outside"):
        ellipse.at([(0, 0), (0, 1.001)])


def test_a_section_far_away_answers_in_the_users_coordinates():
    far = np.array([3e6, -2e6])
    result = tu.solve(shapes.ellipse(A, B).translated(*far), tol=1e-10)
    assert result.at(far + np.array([1, 0.5])).tau == approx(ellipse_tau(1, 0.5), abs=1e-5)
    assert result.shear_centre - far == approx((0, 0), abs=1e-8)
    assert np.abs(result.tau_max_at - far) == approx((0, B), abs=1e-2)


@pytest.mark.parametrize(
    ("options", "nodes"),
    [
        ({"divisions": (1, 1), "cell": "quadrilateral", "degree": 3}, 16),
        ({"divisions": (4, 5), "cell": "quadrilateral", "degree": 3}, 13 * 16),
        ({"divisions": (4, 5), "degree": 1}, 5 * 6),
    ],
)
def test_the_ranks_shares_of_the_mesh_join_up(options, nodes):
    result = tu.solve(shapes.rectangle(2, 1), **options)
    perimeter = fem.assemble_scalar(fem.form(1 * ufl.ds(result.mesh)))
    assert result.comm.allreduce(perimeter) == approx(6, rel=1e-12)
    assert result.psi.function_space.dofmap.index_map.size_global == nodes


def test_each_stress_has_the_resultants_that_were_given(channel):
    def integral(f):
        return channel.comm.allreduce(fem.assemble_scalar(fem.form(f * dx)))

    dx = ufl.dx(channel.mesh, metadata={"quadrature_degree": 10})
    stresses = channel.stresses(primary_torque=2, secondary_torque=3, bimoment=5)
    x = ufl.SpatialCoordinate(channel.mesh) - ufl.as_vector(channel.shear_centre)
    sigma = stresses.sigma
    assert integral(sigma * channel.omega) == approx(5, rel=1e-6)
    assert [integral(sigma * f) for f in (1, x[0], x[1])] == approx([0, 0, 0], abs=1e-7)
    for tau, torque in (stresses.tau_primary, 2), (stresses.tau_secondary, 3):
        assert integral(ufl.dot(ufl.perp(x), tau)) == approx(torque, rel=1e-6)
        assert [integral(tau[0]), integral(tau[1])] == approx([0, 0], abs=1e-7)


def test_the_flanges_of_a_thin_i_bend_against_each_other():
    h, b, t = 1, 0.5, 0.001
    result = tu.solve(shapes.i_section(h + t, b, t, t))
    stresses = result.stresses(secondary_torque=1, bimoment=1)
    tip, quarter = (stresses.at((y, h / 2)) for y in (b / 2, b / 4))
    assert abs(tip.sigma) == approx(6 / (h * t * b**2), rel=0.003)
    assert quarter.tau_secondary * (h * b * t) == approx((-1.5 * 0.75, 0), abs=0.003)


def test_a_circle_carries_no_bimoment():
    with pytest.raises(tu.InputError, match="does not warp"):
        tu.solve(shapes.circle(1)).stresses(bimoment=1)
