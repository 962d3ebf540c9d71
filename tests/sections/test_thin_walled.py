"""Thin-walled theory against its textbook formulas, and as the limit of solved strips."""

from math import cos, pi, radians, sin

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import torsion_ufl as tu
from torsion_ufl.approximations import ThinWalled


@given(st.floats(20, 179), st.floats(0.5, 50), st.sampled_from([1, -1]), st.floats(0, 1))
def test_an_open_circular_arc(degrees, R, sense, inside):
    """Vlasov's arc of half angle α. The spine may lie anywhere in the wall."""
    t, alpha = R / 50, radians(degrees)
    spine = tu.Arc((3, 4), R + sense * t * (inside - 0.5), -sense * degrees, 2 * sense * degrees)
    theory = ThinWalled(tu.Strip(spine, h1=inside * t, h2=(1 - inside) * t))

    top, bottom = sin(alpha) - alpha * cos(alpha), alpha - sin(alpha) * cos(alpha)
    e, phi = 2 * R * top / bottom, sense * np.linspace(-alpha, alpha, 7)
    assert theory.J == theory.J_54 == pytest.approx(2 * alpha * R * t**3 / 3)
    assert theory.J_55(pole=(3, 4)) == pytest.approx(theory.J)
    assert theory.tau_max == pytest.approx(t / theory.J)
    assert theory.shear_centre == pytest.approx((3 + e, 4))
    I_omega = 2 * t * R**5 / 3 * (alpha**3 - 6 * top**2 / bottom)
    assert theory.warping_constant == pytest.approx(I_omega)
    omega = theory.omega(np.linspace(0, spine.length, 7))
    assert omega == pytest.approx(R**2 * phi - R * e * np.sin(phi), abs=1e-9 * R**2)


def test_a_flat_tapered_wall():
    """(55) is half of (54), and the shear centre is the mean of ζ with the weight t³."""
    theory = ThinWalled(tu.Strip(tu.Line((0, 0), (6, 8)), lambda zeta: 0.1 + zeta / 100))
    assert pytest.approx(100 / 12 * (0.2**4 - 0.1**4)) == theory.J
    assert theory.J_55() == pytest.approx(theory.J / 2)
    assert theory.tau_max == pytest.approx(0.2 / theory.J)
    assert theory.shear_centre == pytest.approx(np.multiply((6, 8), 4 / 5 * 31 / 15 - 1))
    assert theory.warping_constant == pytest.approx(0, abs=1e-20)


def test_a_flat_wall_askew_to_its_spine():
    wall = tu.Strip(tu.Line((0, 0), (4, 0)), h1=lambda s: 0.1 + 0.75 * s, h2=lambda s: -0.75 * s)
    assert pytest.approx(5 * 0.08**3 / 3) == ThinWalled(wall).J


@pytest.mark.parametrize("sense", [1, -1])
def test_a_box_by_bredt_and_benscoter(sense):
    b, h, t = 2, 1, 1e-5
    corners = [(0, 0), (b, 0), (b, h), (0, h)][::sense]
    theory = ThinWalled(tu.Strip(tu.polyline(corners, t, closed=True), t))
    omega = b * h / 4 * (b - h) / (b + h)
    assert pytest.approx(2 * t * (b * h) ** 2 / (b + h), rel=1e-4) == theory.J
    assert theory.tau_max == pytest.approx(1 / (2 * b * h * t), rel=1e-4)
    assert theory.shear_centre == pytest.approx((b / 2, h / 2))
    assert theory.omega_extremes == pytest.approx((-omega, omega), rel=1e-4)
    assert theory.warping_constant == pytest.approx(omega**2 * 2 * (b + h) * t / 3, rel=1e-4)


@pytest.mark.parametrize("closed", [True, False])
def test_the_solved_values_of_a_thin_wall_without_symmetry(closed):
    spine = tu.EllipticArc((1, 2), (2, 0.5), (0, 1), 20, 360 if closed else 250)
    strip = tu.Strip(spine, lambda zeta: 1e-3 * (2 + sin(2 * pi * zeta / spine.length + 1)))
    theory, result = ThinWalled(strip), tu.solve(strip, degree=4, divisions="1x48")
    table = theory.beside(result)
    assert table.solved["J"] == result.J
    assert table.deviation.drop("J_55", errors="ignore").abs().max() < 5e-3
    zeta = np.array([0.1, 0.4, 0.8]) * spine.length
    solved = result.at(spine.at(spine.parameter(zeta))).omega
    assert theory.omega(zeta) == pytest.approx(solved, abs=1e-3 * theory.omega_extremes[1])
    with pytest.raises(tu.InputError, match="not this strip"):
        ThinWalled(strip.rotated(10)).beside(result)


def test_what_the_theory_does_not_cover():
    with pytest.raises(tu.InputError, match="needs a Strip"):
        ThinWalled(tu.shapes.rectangle(1, 2))
    with pytest.raises(tu.InputError, match="between 0 and"):
        ThinWalled(tu.shapes.open_tube()).omega(6)
