"""A user's own linear problems, integrals and fields, on any number of ranks."""

from math import log, pi

import numpy as np
import pytest
import ufl
from dolfinx import fem
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from ufl import dot

import torsion_ufl as tu
from torsion_ufl import forms, shapes
from torsion_ufl.charts import IntrinsicChart


def laplace(chart, u, w):
    return dot(chart.grad(u), chart.grad(w)) * chart.dA


def unit_load(chart, w):
    return w * chart.dA


def values(result, u, points):
    return result.evaluate(lambda chart: u, points)


@pytest.fixture(scope="module")
def ring():
    """Between the radii 1 and 2, in the intrinsic chart."""
    return tu.solve(shapes.tube(1.5, 1), degree=5, divisions="2x8")


@pytest.fixture(scope="module")
def apart():
    """The same ring, and beside it a unit disc about (5, 0)."""
    section = tu.union(shapes.tube(1.5, 1), shapes.circle(1).translated(5, 0))
    return tu.solve(section, degree=5, mesh_size=0.7)


def test_a_hole_is_held_or_carries_its_load(apart):
    r = np.array([1, 1.3, 2])
    in_ring, centre = np.column_stack([0 * r, r]), (5, 0)

    phi = apart.solve_form(laplace, forms.prandtl_load, boundary="prandtl")
    assert values(apart, phi, [*in_ring, centre]) == approx([*(4 - r**2) / 2, 0.5], abs=1e-5)
    J = apart.integrate(lambda chart: forms.prandtl_load(chart, phi))
    assert J / pi == approx(15 / 2 + 1 / 2, rel=1e-6)

    held = apart.solve_form(laplace, unit_load, boundary="zero")
    expected = (1 - r**2 + 3 * np.log(r) / log(2)) / 4
    assert values(apart, held, [*in_ring, centre]) == approx([*expected, 0.25], abs=1e-5)

    no_net_flux = apart.solve_form(laplace, unit_load, boundary="prandtl")
    expected = (4 - r**2) / 4 + np.log(r / 2) / 2
    assert values(apart, no_net_flux, in_ring) == approx(expected, abs=1e-5)


def test_each_free_part_has_zero_mean_unless_the_form_holds_it(apart):
    def load(chart, w):
        return laplace(chart, chart.x[0], w)

    points = [(1.5, 0), (5.5, 0)]
    assert values(apart, apart.solve_form(laplace, load), points) == approx([1.5, 0.5], abs=1e-6)

    def spring(chart, u, w):
        return ufl.conditional(chart.x[0] > 3, 1, 0) * u * w * chart.dA

    u = apart.solve_form(
        lambda chart, u, w: laplace(chart, u, w) + spring(chart, u, w),
        lambda chart, w: load(chart, w) + spring(chart, chart.x[0], w),
    )
    assert values(apart, u, points) == approx([1.5, 5.5], abs=1e-6)


def test_a_load_that_balances_only_between_parts_is_refused(apart):
    with pytest.raises(tu.InputError, match=r"load on part \d does not balance"):
        apart.solve_form(
            laplace, lambda chart, w: ufl.conditional(chart.x[0] > 3, -3, 1) * w * chart.dA
        )


def test_an_unsymmetric_form_with_a_coefficient_that_changes(ring):
    speed = fem.Constant(ring.mesh, 0.0)

    def a(chart, u, w):
        return laplace(chart, u, w) + speed * chart.grad(u)[0] * w * chart.dA

    for speed.value in (0.5, -2):
        u = ring.solve_form(a, lambda chart, w: a(chart, chart.eta**2, w))
        assert values(ring, u, [(1, 0), (0, 1.5)]) == approx([1 / 4 - 1 / 12, -1 / 12], abs=1e-9)


@settings(max_examples=4)
@given(st.sampled_from(["intrinsic", "cartesian"]), st.integers(0, 7), st.floats(0, 2 * pi))
def test_a_chart_has_the_users_coordinates_however_far(formulation, power, angle):
    centre = 10.0**power * np.array([np.cos(angle), np.sin(angle)])
    section = shapes.tube(1.5, 1).translated(*centre)
    result = tu.solve(section, formulation=formulation, degree=4, divisions="1x12")
    area, *moments = result.integrate(lambda chart: [f * chart.dA for f in (1, *chart.x)])
    assert np.array(moments) / area == approx(centre, abs=1e-7)

    def fields(chart):
        assert isinstance(chart, IntrinsicChart) == (formulation == "intrinsic")
        return [chart.x - chart.pole, chart.cartesian(chart.r), chart.x - ufl.as_vector(centre)]

    offset = np.array([0.9, 1.2])
    assert result.evaluate(fields, centre + offset) == approx(np.tile(offset, (3, 1)), abs=1e-7)
    with pytest.raises(tu.InputError, match="not finite near") as refusal:
        result.integrate(lambda chart: ufl.sqrt(chart.x[0] - centre[0]) * chart.dA)
    (named,) = tu.errors.places(str(refusal.value))
    assert np.hypot(*(named - centre)) == approx(1.5, abs=0.5)


def in_one_direction(chart, u, w, i=0):
    return chart.grad(u)[i] * chart.grad(w)[i] * chart.dA


@pytest.mark.parametrize(
    ("a", "L", "message"),
    [
        (laplace, unit_load, r"load does not balance \(it leaves 9.42\)"),
        (lambda c, u, w: laplace(c, u, w) - w * c.dA, unit_load, "lacks the trial .* move it to L"),
        (laplace, lambda c, w: 2 * c.dA, "term of L lacks the test function"),
        (lambda u, w: u * w, unit_load, r"a must be a function of \(chart, u, w\).*not of \(u, w"),
        (lambda u, w, chart: 0, unit_load, r"not of \(u, w, chart\)"),
        (laplace, lambda w: w, r"L must be a function of \(chart, w\)"),
        (laplace, 2, "not of the type int"),
        (laplace, lambda c, w: 2 * w, "L has no `dA`"),
        (laplace, lambda c, w: None, "returns None"),
        (laplace, lambda c, w: [w * c.dA], "one form, not a list"),
        (laplace, lambda c, w: w * ufl.ds, "boundary terms"),
        (lambda c, u, w: u * u * w * c.dA, unit_load, "not linear"),
        (lambda c, u, w: ufl.exp(u) * w * c.dA, unit_load, "not linear"),
        (lambda c, u, w: -ufl.div(ufl.grad(u)) * w * c.dA, unit_load, "integrate by parts"),
        (lambda c, u, w: c.grad(u)[0] * w * c.dA, unit_load, "of first order"),
        (in_one_direction, unit_load, "no unique solution"),
        (
            lambda c, u, w: in_one_direction(c, u, w) - in_one_direction(c, u, w, 1),
            unit_load,
            "not elliptic near",
        ),
    ],
)
def test_a_faulty_form_is_refused_with_its_fault(ring, a, L, message):
    with pytest.raises(tu.InputError, match=message):
        ring.solve_form(a, L)


def test_a_faulty_integral_or_field_is_refused(ring, apart):
    with pytest.raises(tu.InputError, match=r"function of \(chart\).*type Form"):
        ring.integrate(ring.psi * ufl.dx)
    psi = apart.psi
    with pytest.raises(tu.InputError, match="does not belong to the mesh of this result"):
        ring.integrate(lambda chart: psi * chart.dA)
    with pytest.raises(tu.InputError, match="does not belong to the mesh of this result"):
        ring.evaluate(lambda chart: psi, (1.5, 0))
    with pytest.raises(tu.InputError, match="no `dA`"):
        ring.evaluate(lambda chart: 1 * chart.dA, (1.5, 0))


def test_a_chart_has_the_materials_for_both_kinds_of_form():
    wound = tu.Material(2, G=(1, 0, 5), axes="wall")
    tube = tu.Composite.laminate(tu.Arc((0, 0), 1.5), [(0.5, tu.Material(7, G=3)), (0.5, wound)])
    result = tu.solve(tube, degree=2, divisions="1x8")
    inner, outer = pi * (1.5**2 - 1), pi * (4 - 1.5**2)

    def moduli(chart):
        return (chart.E + 100 * chart.G[1, 1]) * chart.dA

    compiled = fem.assemble_scalar(fem.form(sum(map(moduli, result.charts))))
    expected = 307 * inner + 502 * outer
    assert (result.integrate(moduli), result.comm.allreduce(compiled)) == approx((expected,) * 2)
