from math import pi, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ellipe
from sections.measures import area, holes, kinds

import torsion_ufl as tu

SQUARE = [(0, 0), (4, 0), (4, 4), (0, 4)]
(QUARTER,) = tu.nurbs([(1, 0), (1, 1), (0, 1)], [0, 0, 0, 1, 1, 1], 2, [1, sqrt(0.5), 1])
LENGTHS = [
    (tu.Line((1, 1), (4, 5)), 5),
    (tu.Arc((1, 2), 3, 40, -120), 2 * pi),
    (tu.EllipticArc((1, 2), (0, 5), (3, 0), 0, 180), 10 * ellipe(0.64)),
    (QUARTER, pi / 2),
    (tu.parametric(lambda y: (y, np.cosh(y)), -1, 1), 2 * np.sinh(1)),
]
curves = st.sampled_from([curve for curve, _ in LENGTHS])
fractions = st.floats(0.01, 0.99)


@pytest.mark.parametrize(("curve", "exact"), LENGTHS)
def test_length(curve, exact):
    assert curve.length == pytest.approx(exact, rel=1e-13)
    assert curve.reversed().length == pytest.approx(exact, rel=1e-13)


@given(curves, fractions, st.sampled_from([1, 2]))
def test_derivatives(curve, t, order):
    quotient = (curve.at(t + 1e-6, order - 1) - curve.at(t - 1e-6, order - 1)) / 2e-6
    assert curve.at(t, order) == pytest.approx(quotient, abs=1e-7)


@given(curves, fractions)
def test_the_parameter_at_a_distance(curve, fraction):
    t = curve.parameter(np.array(fraction * curve.length))
    assert curve.part(0, float(t)).length == pytest.approx(fraction * curve.length, rel=1e-10)


@given(curves, fractions, st.floats(-0.3, 0.3))
def test_the_nearest_point_is_the_foot_of_the_normal(curve, t, offset):
    point = curve.at(t) + offset * curve.tangent(t)[::-1] * (1, -1)
    assert curve.nearest(point) == pytest.approx(t, abs=1e-12)


def test_a_rational_spline_is_an_exact_circle():
    t = np.linspace(0, 1, 11)
    assert np.hypot(*QUARTER.at(t).T) == pytest.approx(1, abs=1e-15)
    assert QUARTER.curvature(t) == pytest.approx(1, abs=1e-13)


def test_a_jump_in_a_spline_stays_a_jump():
    first, second = tu.nurbs(SQUARE, [0, 0, 1, 1, 2, 2], 1)
    assert (*first.end, *second.start) == pytest.approx((4, 0, 4, 4))


def test_a_spline_passes_through_its_points():
    starts = [curve.start for curve in tu.spline(SQUARE, closed=True)]
    assert np.array(starts) == pytest.approx(np.array(SQUARE), abs=1e-14)


def test_radii_may_use_up_a_side():
    disc = tu.Outline(tu.polyline(SQUARE, 2, closed=True))
    assert (kinds(disc), area(disc)) == ({"Arc": 4}, pytest.approx(4 * pi))


@given(st.permutations(range(1, 5)), st.lists(st.sampled_from([1, -1]), min_size=4, max_size=4))
def test_loops_nest_in_any_order_and_direction(radii, senses):
    rings = (tu.Arc((0, 0), r, 0, 360 * sense) for r, sense in zip(radii, senses, strict=True))
    section = tu.Outline(*rings)
    assert (holes(section), area(section)) == ([1, 1], pytest.approx(10 * pi))


def test_a_wall_thinner_than_the_sag_of_chords():
    tube = tu.Outline(tu.Arc((0, 0), 1), tu.Arc((0, 0), 1 - 1e-5, 1))
    assert (holes(tube), area(tube)) == ([1], pytest.approx(pi * (2e-5 - 1e-10)))


def test_repeated_points_count_once():
    assert kinds(tu.Outline.polygon([*np.repeat(SQUARE, 2, axis=0), (0, 0)])) == {"Line": 4}


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: tu.Outline(), "is empty"),
        (lambda: tu.Outline(tu.polyline(SQUARE)), r"open between \(0, 4\) and \(0, 0\)"),
        (lambda: tu.Outline.polygon([(0, 0), (2, 2), (2, 0), (0, 2)]), r"itself at \(1, 1\)"),
        (lambda: tu.Outline.polygon([(0, 0), (1, 1), (2, 2)]), "touches itself"),
        (lambda: tu.Outline(tu.Arc((0, 0), 2), tu.Arc((1, 0), 1)), r"itself at \(2, 0\)"),
        (lambda: tu.Outline(tu.Arc((0, 0), 2, 1), tu.Arc((1, 0), 1, 7)), r"touches itself at"),
        (lambda: tu.Outline(tu.polyline(SQUARE, closed=True), tu.Arc((2, 1), 1, 7)), "touches"),
        (lambda: tu.Outline.polygon(SQUARE, [[(5, 5), (6, 5), (6, 6)]]), r"hole at \(5, 5\)"),
        (lambda: tu.polyline(SQUARE, 2.1, closed=True), "radii do not fit"),
        (lambda: tu.polyline([(0, 0), (1, np.nan)]), "finite"),
        (lambda: tu.nurbs(SQUARE, [0, 1, 2], 2), "needs 7 knots"),
        (lambda: tu.parametric(lambda y: (y, y > 0), -1, 2), "jumps at t = "),
    ],
)
def test_refusals(draw, message):
    with pytest.raises(tu.InputError, match=message):
        draw()
