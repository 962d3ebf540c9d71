"""The UFL forms are the program: the results follow them, and FFCx agrees on what they mean."""

import inspect

import numpy as np
import pytest
import ufl
from dolfinx import default_scalar_type, fem
from pytest import approx

import torsion_ufl as tu
from torsion_ufl import forms, shapes

SKEW = tu.Mapped(lambda u, v: (u + 0.3 * v * v, v + 0.2 * u * v), u=(0, 0.5), v=(0, 1))
# Between them, these have cells in each kind of chart.
SECTIONS = {"patched": (shapes.l_section(), "2x12"), "mapped": (SKEW, "2x4")}
DEFINED = [
    name
    for name, value in vars(forms).items()
    if inspect.isfunction(value) and value.__module__ == forms.__name__
]


def solved(formulation):
    section, divisions = SECTIONS[formulation]
    return tu.solve(section, formulation=formulation, degree=2, divisions=divisions)


def scale(monkeypatch, **factors):
    def times(factor, built):
        return [times(factor, b) for b in built] if isinstance(built, list) else factor * built

    def scaled(form, factor):
        return lambda *args: times(factor, form(*args))

    for name, factor in factors.items():
        monkeypatch.setattr(forms, name, scaled(getattr(forms, name), factor))


@pytest.mark.parametrize(("k", "a", "b"), [(2, 2, 2), (4, 1, 3)])
def test_j_its_bounds_and_the_stresses_follow_changed_forms(monkeypatch, k, a, b):
    """Cubic elements hold ψ and φ of an equilateral triangle, which become a/k and b/k of that."""
    triangle = tu.Outline.polygon([(1, -(3**0.5)), (1, 3**0.5), (-2, 0)])
    J, polar_moment, (y, z) = 9 * 3**0.5 / 5, 3 * 3**0.5, (0.3, 0.4)
    grad_psi, twist = np.array([y * z, (y * y - z * z) / 2]), np.array([-z, y])
    assert approx(J) == tu.solve(triangle, degree=3, mesh_size=2).J  # which must not be kept

    scale(monkeypatch, stiffness=k, warping_load=a, prandtl_load=b)
    result, s, t = tu.solve(triangle, degree=3, mesh_size=2), a / k, b / k
    lower, upper = k * t * (2 - t) * J, k * (polar_moment - s * (2 - s) * (polar_moment - J))
    assert approx((lower, upper, upper), rel=1e-12) == (*result.J_bounds, result.J)
    assert result.at((y, z)).tau == approx((s * grad_psi + twist) / upper, rel=1e-11)


@pytest.mark.parametrize("formulation", SECTIONS)
def test_so_they_do_in_the_other_charts(monkeypatch, formulation):
    """These factors amount to G = 2, which doubles GJ and leaves the stress of a torque."""
    before = solved(formulation)
    expected = 2 * before.J, 2 * before.J_bounds[0], 2 * before.J_bounds[1]
    tau = before.at((0.4, 0.4)).tau
    scale(monkeypatch, stiffness=2, warping_load=2, prandtl_load=2, shear_stress=2)
    after = solved(formulation)
    assert (after.J, *after.J_bounds) == approx(expected, rel=1e-9)
    assert after.at((0.4, 0.4)).tau == approx(tau, rel=1e-9)


def test_every_form_is_run_for_a_documented_result(monkeypatch):
    called = set()

    def watched(name, form):
        return lambda *args: called.add(name) or form(*args)

    for name in DEFINED:
        monkeypatch.setattr(forms, name, watched(name, getattr(forms, name)))
    wall = tu.Composite([(shapes.open_tube(1, 0.005, 200), tu.Material(E=2, nu=0.3))])
    thin = tu.solve(wall, degree=1, divisions="1x20")
    assert thin.to_dict(nu=0.3)["J"] > 0 and thin.J_39 > 0 and thin.J_53 > 0
    thin.stresses(primary_torque=1, secondary_torque=1, bimoment=1).at((-1, 0))
    assert set(forms.__all__) <= called == set(DEFINED)


def by_ffcx(result, build):
    """The integrals of the forms that `build(chart)` lists. Weights make one compilation do."""
    rows = [build(chart) for chart in result.charts]
    weights = [fem.Constant(result.mesh, default_scalar_type(0)) for _ in rows[0]]
    whole = fem.form(sum(c * form for row in rows for c, form in zip(weights, row, strict=True)))

    def integral(chosen):
        for weight in weights:
            weight.value = weight is chosen
        return result.comm.allreduce(fem.assemble_scalar(whole).real)

    return np.array([integral(weight) for weight in weights])


@pytest.mark.parametrize("formulation", SECTIONS)
def test_ffcx_gives_the_same_integrals(formulation):
    result = solved(formulation)
    psi, w = result.psi, fem.Function(result.V)
    w.interpolate(lambda x: np.sin(3 * x[0]) + x[0] * x[1])
    plane, slope = ufl.as_vector([0.1, 0.2, -0.3]), ufl.as_vector([1, 2])

    def main_forms(chart):
        return [
            forms.torsion_constant(chart, psi),
            forms.torsion_constant_39(chart, psi),
            forms.stiffness(chart, psi, w),
            forms.warping_load(chart, w),
            forms.prandtl_load(chart, w),
            forms.gap(chart, psi, w),
            forms.secondary_load(chart, psi, plane, w),
            forms.flexure_load(chart, ufl.as_vector(result.centroid), slope, 0.3, w),
        ]

    compiled = by_ffcx(result, main_forms)
    assert result.integrate(main_forms) == approx(compiled, rel=1e-11)
    J, J_39, left, right = compiled[:4]
    assert approx((J, J_39, right), rel=1e-10) == (result.J, result.J_39, left)
