"""J converges as h^2k where the solution is smooth."""

import closed_forms as exact
import numpy as np
import pytest

import torsion_ufl as tu

ELLIPSE = tu.EllipticArc((0, 0), (1.5, 0), (0, 1))
K = 0.7
HOLLOW_J = exact.ellipse(1.5, 1) * (1 - K**4)


def hollow_ellipse():
    """As a strip whose curvature and wall both vary: from the outer ellipse to a similar one."""

    def h1(zeta):
        t = ELLIPSE.parameter(np.array(zeta))
        p, (dy, dz) = ELLIPSE.at(t) / (1.5, 1), ELLIPSE.tangent(t)
        n = np.array([-dz / 1.5, dy])
        return (-p @ n - np.sqrt((p @ n) ** 2 - n @ n * (1 - K**2))) / (n @ n)

    return tu.Strip(ELLIPSE, h1=h1, h2=0)


def order(sizes, errors):
    return np.polyfit(np.log(sizes), np.log(np.abs(errors)), 1)[0]


@pytest.fixture(scope="module")
def strip():
    return hollow_ellipse()


@pytest.mark.parametrize("cell", ["triangle", "quadrilateral"])
@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("formulation", ["intrinsic", "cartesian"])
def test_along_a_spine_of_varying_curvature(strip, formulation, degree, cell):
    m = np.array([2, 3, 4])
    options = {"formulation": formulation, "degree": degree, "cell": cell}
    errors = [tu.solve(strip, divisions=(i, 32 * i), **options).J / HOLLOW_J - 1 for i in m]
    assert order(1 / m, errors) == pytest.approx(2 * degree, abs=0.25)


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
@pytest.mark.parametrize("sweep", [360, -360])
def test_along_an_arc_of_either_sign(sweep, degree):
    """About its own centre a tube is solved exactly, so the pole is moved."""
    tube, m = tu.Strip(tu.Arc((0, 0), 1, 0, sweep), 0.5), np.array([2, 3, 4])
    J = [tu.solve(tube, divisions=(i, 8 * i), degree=degree, pole=(3, 1)).J for i in m]
    assert order(1 / m, np.subtract(J, exact.ring(0.75, 1.25))) == pytest.approx(
        2 * degree, abs=0.25
    )


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_with_patches(degree):
    """One patch lies along the outline of an ellipse, and one floats inside it."""
    patches = [
        tu.Strip(ELLIPSE.part(0.05, 0.4), h1=0.3, h2=0),
        tu.Strip(tu.Arc((0, 0.1), 0.6, 320, -100), 0.3),
    ]
    sizes = 0.15, 0.1, 0.075, 0.05
    results = [
        tu.solve(tu.Outline(ELLIPSE), patches=patches, degree=degree, mesh_size=h) for h in sizes
    ]
    errors = [result.J - exact.ellipse(1.5, 1) for result in results]
    assert results[0].formulation == "patched" and len(results[0].charts) == 2
    assert order(sizes, errors) == pytest.approx(2 * degree, abs=0.4)


def test_refinement_reaches_the_closed_form(strip):
    lower, upper = tu.solve(strip, tol=1e-9).J_bounds
    assert lower <= HOLLOW_J <= upper <= lower * (1 + 1e-9)


@pytest.mark.parametrize("formulation", ["intrinsic", "cartesian"])
def test_each_degree_up_to_8_gains_on_the_last(strip, formulation):
    options = {"formulation": formulation, "divisions": (1, 16)}
    gaps = [np.diff(tu.solve(strip, degree=k, **options).J_bounds)[0] for k in range(2, 9)]
    assert (np.diff(np.log(gaps)) < -1).all() and gaps[-1] < 1e-7
    assert pytest.approx(HOLLOW_J, abs=gaps[-1]) == tu.solve(strip, degree=8, **options).J
