"""Kujawa's element against closed forms, its energy and a collocation solve."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_bvp

from torsion_ufl import InputError
from torsion_ufl.beams import Distortion, Material

BEAM = Distortion.i_section(h=0.4, b=0.2, tw=0.005, tf=0.005, material=Material(70e9, 0.3))
PAPER = replace(BEAM, paper=True)


@pytest.mark.parametrize("elements", [1, 50])
def test_exact_case(elements):
    solved = BEAM.solve(1.2, fixed=[0], moments={1.2: 50}, elements=elements)
    assert BEAM.decay == pytest.approx(4.2257713, 1e-7)
    assert BEAM.stiffness(1.2)[1, 1] == pytest.approx(948.16441, 1e-7)
    assert solved.angle([1.2, 0.6]) == pytest.approx([5.2733470e-2, 4.1517528e-3], 1e-7)
    assert solved.reactions == pytest.approx({0: -50 / np.cosh(1.2 * BEAM.decay)}, 1e-12)


def test_the_papers_option_gives_its_table():
    assert PAPER.stiffness(1.2)[1, 1] == pytest.approx(473.9, 1e-3)
    assert PAPER.approximate_stiffness == pytest.approx(474.1, 1e-3)
    tip = PAPER.solve(1.2, fixed=[0], moments={1.2: 50}, elements=10).angle(1.2)
    assert 50 / tip == pytest.approx(474.08221, 1e-7)


@given(st.floats(0.01, 3))
def test_the_stiffness_is_the_energy_of_the_shape_functions(length):
    x = np.polynomial.legendre.leggauss(40)
    (x, weights), k = ((x[0] + 1) * length / 2, x[1] * length / 2), BEAM.decay
    values = BEAM.shape_functions(length, x)
    slopes = k * np.column_stack([-np.cosh(k * (length - x)), np.cosh(k * x)]) / np.sinh(k * length)
    energy = (
        BEAM.GJ * slopes.T * weights @ slopes + 2 * BEAM.Dw / BEAM.h * values.T * weights @ values
    )
    np.testing.assert_allclose(BEAM.stiffness(length), energy, rtol=1e-8)
    np.testing.assert_allclose(PAPER.stiffness(length), energy / 2, rtol=1e-8)


@pytest.mark.parametrize("elements", [1, 7])
def test_a_distributed_moment_agrees_with_collocation(elements):
    x = np.linspace(0, 1, 41)
    reference = solve_bvp(
        lambda x, y: [y[1] / BEAM.GJ, 2 * BEAM.Dw / BEAM.h * y[0] - 30],
        lambda start, end: [start[0], end[1] + 4],
        x,
        np.zeros((2, len(x))),
        tol=1e-9,
        max_nodes=10_000,
    ).sol(x)
    solved = BEAM.solve(1, fixed=[0], moments={1: -4}, distributed=30, elements=elements)
    np.testing.assert_allclose([solved.angle(x), solved.moment(x)], reference, atol=1e-9)


def test_a_long_member_without_supports_decays_both_ways():
    solved = BEAM.solve(2000, moments={700: 6}, elements=3)
    x = np.array([-1, -0.1, 0, 0.3])
    expected = 3 / (BEAM.GJ * BEAM.decay) * np.exp(-BEAM.decay * abs(x))
    np.testing.assert_allclose(solved.angle(700 + x), expected, rtol=1e-9)
    np.testing.assert_array_equal(BEAM.shape_functions(2000, [0, 1000]), [[1, 0], [0, 0]])


def test_a_very_short_member_rests_on_its_web():
    assert BEAM.solve(1e-7, distributed=5, elements=50).angle(0) == pytest.approx(
        5 * BEAM.h / (2 * BEAM.Dw), 1e-9
    )


@pytest.mark.parametrize(
    "options", [{"fixed": [2]}, {"moments": {-1: 1}}, {"moments": {1: np.nan}}, {"elements": 0}]
)
def test_bad_members_are_refused(options):
    with pytest.raises(InputError):
        BEAM.solve(1, **options)
