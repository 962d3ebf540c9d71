"""Error estimates and `converge`. The whole campaign is benchmarks/estimates.py."""

import pickle

import numpy as np
import pytest
import random_sections
from pytest import approx
from scipy.special import exprel

import torsion_ufl as tu
from torsion_ufl import shapes
from torsion_ufl.theory.exact import known

SQUARE = tu.polyline([(0, 0), (2, 0), (2, 2), (0, 2)], closed=True)
FOUR_HOLES = tu.Outline(SQUARE, *(tu.Arc((y, z), 0.3) for y in (0.5, 1.5) for z in (0.5, 1.5)))
TRIANGLE = tu.Outline.polygon([(0, 0), (3, 0), (1, 1)])
SHARP_L = shapes.angle(2, 2, 1)


def value(result, name, nu=0.0):
    found = getattr(result, name)
    return np.array(found(nu) if callable(found) else found)


def with_closed_forms(seed):
    """A section somewhere, and what is known of it. A rectangle's shear areas are 5A/6."""
    rng = np.random.default_rng(seed)
    a, place = 10 ** rng.uniform(0.05, 1.5), rng.uniform(-3, 3, 2)
    ring = shapes.slotted_annulus(1, 1 / a, rng.uniform(200, 350))
    section = (shapes.rectangle(a, 1), shapes.ellipse(a**0.5, 1), ring)[seed % 3].translated(*place)
    true = {name: value for name, value in known(section).items() if name != "J"}
    true["torsion_modulus"] = 1 / true["tau_max"]
    if seed % 3 < 2:
        true |= {"shear_centre": place, "elastic_shear_centre": place, "monosymmetry": 0}
    if seed % 3 == 0:
        true["shear_areas"] = 5 * a / 6
    if seed % 3 == 1:  # ω = ±yz (a² − b²)/(a² + b²)
        true["omega_extremes"] = np.array([-1, 1]) * a**0.5 / 2 * (a - 1) / (a + 1)
    return section, true


@pytest.mark.parametrize("seed", range(6))
def test_they_cover_the_errors_from_closed_forms(seed):
    section, true = with_closed_forms(seed)
    for options in ({"tol": 10.0 ** -(2 + seed)}, {"degree": 1 + seed % 2, "mesh_size": 0.4}):
        result = tu.solve(section, **options)
        for name, exact in true.items():
            error = np.abs(value(result, name) - exact).max()
            assert error <= result.error_estimates()[name] + 1e-13, (options, name)


def warping_constant_by_series(a, b, alpha):
    """Of a < r < b, |θ| < α. There ψ = Σ (p r² + A (r/b)^k + B (a/r)^k) sin kθ."""
    n = np.arange(200_000)
    k = (n + 0.5) * np.pi / alpha
    sin_1, sin_2 = ((-1) ** n * 2 * m * np.cos(m * alpha) / (k**2 - m**2) / alpha for m in (1, 2))
    p, q = -sin_2 / (2 * np.cos(2 * alpha)), (a / b) ** k
    outer, inner = -2 * p * b**2 / k, -2 * p * a**2 / k
    A, B = (outer - q * inner) / (1 - q**2), (q * outer - inner) / (1 - q**2)

    def moments(m, power):
        """∫ r^(m − 1) dr, with the factor (r/b)^power, and with (a/r)^power."""
        log = np.log(b / a)
        return b**m * log * exprel(-(m + power) * log), a**m * log * exprel((m - power) * log)

    def weighted(m):
        rising, falling = moments(m, k)
        return A * rising + B * falling

    rising, falling = moments(2, 2 * k)
    squares = A**2 * rising + B**2 * falling + A * B * q * (b**2 - a**2)
    squares += p**2 * (b**6 - a**6) / 6 + 2 * p * weighted(4)
    with_z = alpha * np.sum(sin_1 * (p * (b**5 - a**5) / 5 + weighted(3)))
    I_z = (b**4 - a**4) / 4 * (alpha - np.sin(2 * alpha) / 2)
    return alpha * squares.sum() - with_z**2 / I_z


@pytest.mark.parametrize("tol", [1e-4, 1e-8, 1e-10])
def test_that_of_the_open_tubes_warping_constant_holds_down_to_round_off(tol):
    result = tu.solve(shapes.open_tube(), tol=tol)
    error = abs(result.warping_constant - warping_constant_by_series(0.9, 1.1, np.radians(150)))
    assert error <= result.error_estimates()["warping_constant"] < 100 * tol


def test_they_cover_the_change_to_a_far_finer_solve_and_are_of_its_size():
    ratios = []
    for section, options in [
        (random_sections.outline(1), {"tol": 1e-3}),
        (random_sections.outline(4), {"degree": 1, "mesh_size": 0.2}),
        (shapes.l_section(), {"tol": 1e-2, "formulation": "patched"}),
        (shapes.open_tube(1, 0.01), {"degree": 2, "divisions": "1x8", "cell": "quadrilateral"}),
        (shapes.open_tube(1, 0.005), {"tol": 1e-2}),
    ]:
        result, finer = tu.solve(section, **options), tu.solve(section, tol=1e-7)
        for name, estimate in result.error_estimates(0.3).items():
            error = np.abs(value(result, name, 0.3) - value(finer, name, 0.3)).max()
            assert error <= estimate, (options, name)
            ratios.append(estimate / error)
    assert len(ratios) > 40 and np.median(ratios) < 30


@pytest.mark.parametrize(
    ("section", "tol", "name", "true", "rounding"),  # by NGSolve
    [
        (FOUR_HOLES, 1e-4, "tau_max", 0.83409862, 5e-9),
        (TRIANGLE, 1e-4, "tau_max", 3.895914, 5e-7),
        (shapes.hollow_rectangle(100, 100, 5), 1e-8, "warping_constant", 4088502.20, 5e-3),
    ],
)
def test_they_hold_where_one_degree_more_changes_little(section, tol, name, true, rounding):
    result = tu.solve(section, tol=tol)
    assert abs(getattr(result, name) - true) <= result.error_estimates()[name] + rounding


def test_a_mesh_that_locks_does_not_pass_for_accurate():
    plate = shapes.rectangle(500, 1)
    result = tu.solve(plate, degree=1, divisions="1x10")
    error = abs(result.tau_max - known(plate)["tau_max"])
    assert 10 * result.tau_max < error <= result.error_estimates()["tau_max"] < np.inf


def test_a_pickle_keeps_them_and_can_find_more():
    result = tu.solve(TRIANGLE, tol=1e-3)
    first = result.error_estimates()
    copy = pickle.loads(pickle.dumps(result))
    assert copy.error_estimates() == first
    assert copy.error_estimates(0.3) == approx(result.error_estimates(0.3), rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_converge_makes_the_tolerance_hold_for_closed_forms(seed):
    section, true = with_closed_forms(seed)
    result = tu.solve(section, tol=1e-6, converge=list(true))
    assert result.converged and np.ptp(result.J_bounds) <= 1e-6 * result.J
    for name, exact in true.items():
        scale = section.size if "centre" in name or name == "monosymmetry" else np.abs(exact).max()
        assert np.abs(value(result, name) - exact).max() <= 1e-6 * scale, name
        assert result.error_estimates()[name] <= 1e-6 * scale, name


def test_converge_keeps_a_fixed_degree_and_starts_from_a_given_mesh():
    result = tu.solve(TRIANGLE, degree=4, mesh_size=1, converge="tau_max")
    assert (result.converged, result.degree, result.tol) == (True, 4, 1e-6)
    assert result.tau_max == approx(3.895914, rel=1.2e-6)


def test_what_is_zero_on_a_circle_converges():
    names = "warping_constant, shear_centre, omega_extremes, monosymmetry"
    result = tu.solve(shapes.circle(1), tol=1e-4, converge=names)
    assert result.converged and result.warping_constant == 0


def test_a_spent_budget_gives_the_best_result_and_names_the_constant():
    result = tu.solve(TRIANGLE, tol=1e-9, max_dofs=1200, converge=["tau_max"])
    assert not result.converged and result.dofs <= 1200
    assert "error of tau_max" in result.notes["tol"] and "budget of 1,200" in result.notes["tol"]
    assert result.tau_max == approx(3.895914, rel=1e-5)


def test_round_off_ends_it():
    tube = shapes.tube(1, 1)
    result = tu.solve(tube, tol=1e-15, converge=["tau_max"])
    assert not result.converged and "no longer reduces" in result.notes["tol"]
    assert result.tau_max == approx(known(tube)["tau_max"], rel=1e-11)


@pytest.mark.parametrize(
    ("section", "names", "words"),
    [
        (SHARP_L, ["tau_max"], r"tau_max cannot converge: τ is unbounded .* \(1, 1\)"),
        (shapes.circle(1), ["secondary_torsion_constant"], "does not warp"),
        (tu.union(SHARP_L, SHARP_L.translated(5, 0)), ["shear_centre"], "2 disjoint parts"),
        (TRIANGLE, ["taumax"], "Did you mean 'tau_max'"),
        (TRIANGLE, True, "must be one of J, GJ, tau_max"),
        (TRIANGLE, "", "must be one of"),
    ],
)
def test_what_cannot_converge_is_refused(section, names, words):
    with pytest.raises(tu.InputError, match=words):
        tu.solve(section, converge=names)


def test_a_mapped_section_is_told_of_its_own_formulation():
    with pytest.raises(tu.InputError, match="use mapped or cartesian"):
        tu.solve(tu.Mapped(lambda u, v: (u, v), u=(0, 1), v=(0, 1)), formulation="intrinsic")


def test_with_materials_they_cover_the_errors_and_converge():
    """A core of G = 4 in a ring of G = 1, both confocal ellipses, against a far finer solve."""
    ring, core = tu.Material(3, G=1, name="ring"), tu.Material(10, G=4, name="core")
    section = tu.Composite([(shapes.ellipse(8.5, 7.5), ring), (shapes.ellipse(5, 3), core)])
    names = ["by_material", "interfaces", "EI_omega", "GI_Ts", "GA"]
    result, finer = tu.solve(section, degree=2, mesh_size=3), tu.solve(section, converge=names)
    for name, estimate in result.error_estimates().items():
        assert np.abs(value(result, name) - value(finer, name)).max() <= estimate, name

    def peaks(values):
        return *values["by_material"].values(), *values["interfaces"]

    for rough, fine in zip(peaks(result.to_dict()), peaks(finer.to_dict()), strict=True):
        assert abs(rough["tau_max"] - fine["tau_max"]) <= rough["tau_max_error"]
        assert fine["tau_max_error"] <= 1e-6 * fine["tau_max"]
    assert finer.converged and set(names[2:]) < set(result.error_estimates())


def test_a_graded_modulus_with_a_kink_has_an_estimate_of_EA():
    material = tu.Material(lambda y, z: 1 + abs(y - 0.3), G=1)
    result = tu.solve(tu.Composite([(shapes.rectangle(2, 1), material)]), tol=1e-2)
    assert abs(result.EA - (2 + (1.3**2 + 0.7**2) / 2)) <= result.error_estimates()["EA"] < 0.05
