"""Walls and rims that are functions: no feature of them may be lost."""

from itertools import pairwise
from math import cos, exp, pi, sin, sqrt, tau

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import ellipe

import torsion_ufl as tu

LINE = tu.Line((0, 0), (100, 0))
FEW = settings(max_examples=6, phases=[Phase.generate])  # shrinking would take many solves

# Each is 1 at x = 0 and nothing beyond |x| = 1.
PROFILES = {
    "groove": lambda x: cos(pi * x / 2) ** 2 * (abs(x) < 1),
    "dip": lambda x: exp(-36 * x * x),
    "notch": lambda x: max(0, 1 - abs(x)),
    "ripples": lambda x: max(0, 1 - x * x) ** 3 * cos(9 * x),
}


@st.composite
def features(draw, length):
    """A function of the distance along a curve, and the places between which it is smooth."""
    profile = PROFILES[draw(st.sampled_from(sorted(PROFILES)))]
    middle = length * draw(st.floats(0.1, 0.9))
    half = length / 2 * 10 ** draw(st.floats(np.log10(1 / 5000), -1.5))
    depth = min(half * 10 ** draw(st.floats(-3, -0.5)), 0.2) * draw(st.sampled_from([1, -1]))
    places = [0, middle - half, middle, middle + half, length]
    return (lambda s: depth * profile((s - middle) / half)), places


def integral(function, places):
    return sum(quad(function, a, b, epsabs=1e-13, epsrel=1e-13)[0] for a, b in pairwise(places))


def overlap(*results):
    return max(r.J_bounds[0] for r in results) <= min(r.J_bounds[1] for r in results)


@FEW
@given(features(100), st.sampled_from([LINE, tu.Arc((0, 0), 100 / tau)]))
def test_a_feature_anywhere_on_a_wall(feature, spine):
    depth, places = feature
    whole = tu.Strip(spine, lambda s: 1 - depth(s))
    pieces = [spine.part(a / 100, b / 100) for a, b in pairwise(places)]
    in_pieces = tu.Strip(pieces, lambda s: 1 - depth(s))
    assert whole.moments.area == pytest.approx(100 - integral(depth, places), rel=1e-12)
    coarse = tu.solve(whole, divisions=(1, 9), degree=4)
    assert overlap(tu.solve(whole, tol=1e-5), tu.solve(in_pieces, tol=1e-5), coarse)


@FEW
@given(features(tau))
def test_a_feature_anywhere_on_a_rim(feature):
    depth, places = feature

    def rim(t):
        return (1 - depth(t)) * cos(t), (1 - depth(t)) * sin(t)

    whole = tu.Outline(tu.parametric(rim, 0, tau))
    in_pieces = tu.Outline([tu.parametric(rim, a, b) for a, b in pairwise(places)])
    area = integral(lambda t: (1 - depth(t)) ** 2 / 2, places)
    assert whole.moments.area == pytest.approx(area, rel=1e-12)
    assert len(whole.corners) == len(in_pieces.corners)
    assert overlap(tu.solve(whole), tu.solve(in_pieces))


def test_a_faint_groove_is_not_meshed_with_slivers():
    def rim(t):
        radius = 1 - 1.185e-5 * PROFILES["groove"]((t - 3.831) / 2.21e-3)
        return radius * cos(t), radius * sin(t)

    result = tu.solve(tu.Outline(tu.parametric(rim, 0, tau)), tol=1e-4)
    assert result.dofs < 20_000
    assert result.J_bounds[0] <= pi / 2 - 1.185e-5 * 2.21e-3 + 1e-9
    assert result.J_bounds[1] >= pi / 2 - 1.185e-5 * 2.21e-3 - 1e-9


def test_a_bump_whose_pieces_are_far_shorter_than_the_rest():
    def rim(t):
        radius = 1 + 3e-3 * PROFILES["groove"]((t - pi) / 0.03)
        return radius * cos(t), radius * sin(t)

    places = [0, pi - 0.03, pi, pi + 0.03, tau]
    J = tu.solve(tu.Outline([tu.parametric(rim, a, b) for a, b in pairwise(places)])).J
    assert J - pi / 2 == pytest.approx(3e-3 * 0.03, rel=0.15)  # Hadamard: τ² times the added area


@pytest.mark.parametrize(
    ("wall", "tol", "J"),  # J by NGSolve
    [
        (lambda s: 2 - cos(pi * (s - 30)) ** 2 * (abs(s - 30) < 0.5), 1e-6, 260.47149),
        (lambda s: 1 - 0.05 * exp(-((s - 35) ** 2)), 1e-3, 33.03711327),
        (lambda s: 1 - 5e-5 * exp(-((s - 30) ** 2)), 1e-6, 33.12316175),
        (lambda s: 3 + cos(tau * s / 20), 1e-6, 971.11244),
    ],
)
def test_the_bounds_hold_the_true_J(wall, tol, J):
    result = tu.solve(tu.Strip(LINE, wall), tol=tol)
    assert result.converged
    assert result.J_bounds[0] <= J <= result.J_bounds[1]


def test_a_plate_between_two_long_splines():
    y = np.linspace(0, 100, 601)
    z = (1 - 0.3 * np.exp(-(((y - 45) / 2) ** 2))) / 2
    lower, upper = tu.spline(np.column_stack([y, -z])), tu.spline(np.column_stack([y, z])[::-1])
    ends = tu.Line((100, -0.5), (100, 0.5)), tu.Line((0, 0.5), (0, -0.5))
    result = tu.solve(tu.Outline([lower, ends[0], upper, ends[1]]), tol=1e-7)
    assert pytest.approx(32.25879, abs=5e-6) == result.J  # by NGSolve


def test_a_flat_elliptical_tube():
    result = tu.solve(tu.Strip(tu.EllipticArc((0, 0), (4, 0), (0, 1)), 0.01))
    bredt = 4 * (4 * pi) ** 2 * 0.01 / (16 * ellipe(15 / 16))
    assert pytest.approx(bredt, rel=1e-4) == result.J
    assert pytest.approx(0.368171, abs=5e-7) == result.J  # by NGSolve


@pytest.mark.parametrize(
    ("spine", "end"),
    [
        (lambda t: (t, 9 * sin(tau * t / 76)), 76 * 10),
        (lambda t: ((20 + t / 4) * cos(t), (20 + t / 4) * sin(t)), 12 * tau),
    ],
    ids=["corrugated", "spiral"],
)
def test_a_long_sheet_is_one_strip(spine, end):
    strip = tu.Strip(tu.parametric(spine, 0, end), 0.5)
    # An open wall has the J of a flat one, but for a share of about (t/R)²/20.
    flat = 0.5**3 / 3 * (strip.length - 0.630249 * 0.5)
    assert len(strip.stretches) == 1
    assert pytest.approx(flat, rel=5e-5) == tu.solve(strip, tol=1e-5).J


def test_a_round_groove_has_the_stress_of_its_arc():
    spine = tu.Line((0, 0), (20, 0))
    strip = tu.Strip(spine, h1=lambda s: 1 - sqrt(max(0.25 - (s - 10) ** 2, 0)), h2=1)
    around = tu.polyline([(9.5, 1), (0, 1), (0, -1), (20, -1), (20, 1), (10.5, 1)])
    drawn = tu.solve(tu.Outline([around, tu.Arc((10, 1), 0.5, 0, -180)]))
    result = tu.solve(strip)
    assert overlap(result, drawn)
    assert result.tau_max == pytest.approx(drawn.tau_max, rel=1e-3)
    assert [corner.angle for corner in strip.corners] == pytest.approx([90] * 6, abs=1e-3)


def test_a_narrower_feature_is_seen_where_it_is_named():
    def dip(s):
        return 1e-4 * exp(-(((s - 31.4159) / 2e-4) ** 2))

    lost = 1e-4 * 2e-4 * sqrt(pi)
    strip = tu.Strip(LINE, lambda s: 1 - dip(s), breaks=[31.4159])
    assert 100 - strip.moments.area == pytest.approx(lost, rel=1e-4)
    top = tu.parametric(lambda y: (y, 1 - dip(y)), 100, 0, breaks=[31.4159])
    outline = tu.Outline([top, tu.polyline([(0, 1), (0, 0), (100, 0), (100, 1)])])
    assert 100 - outline.moments.area == pytest.approx(lost, rel=1e-4)


@pytest.mark.parametrize("fillet", [3e-5, 5e-3])
def test_a_tiny_fillet_needs_no_patch(fillet):
    section = tu.shapes.i_section(400, 180, 8.6, 13.5, fillet)
    assert overlap(tu.solve(section, formulation="patched", tol=1e-4), tu.solve(section, tol=1e-4))


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: tu.Strip(LINE, lambda s: 2 if s < 40 else 1), "step at ζ = 40:"),
        (lambda: tu.Strip(LINE, lambda s: 1 - 1.1 * exp(-(((s - 20) / 0.02) ** 2))), "positive"),
        (lambda: tu.Strip(LINE, lambda s: round(2 + sin(s), 6)), "not smooth|has a step"),
        (lambda: tu.Strip(LINE, 1, breaks=[101]), "from 0 to 100, and 101 does not"),
        (lambda: tu.Strip(LINE, 1, breaks=30), "list of numbers"),
        (lambda: tu.Strip(tu.parametric(lambda y: (y, abs(y)), -1, 2), 0.1), "kink of 90°"),
        (lambda: tu.parametric(lambda t: np.float32([cos(t), sin(t)])), "double precision"),
        (
            lambda: tu.parametric(lambda t: (t, np.nan if t > 0.5 else 0)),
            "at t = .* must have finite",
        ),
    ],
)
def test_refusals(draw, message):
    with pytest.raises(tu.InputError, match=message):
        draw()
