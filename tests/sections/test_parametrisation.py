"""No result depends on how a curve is run through, and its corners are found wherever they are."""

from math import copysign, cos, gamma, pi, sin, sqrt, tau

import ezdxf
import numpy as np
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

import torsion_ufl as tu


def power(x, exponent):
    return copysign(abs(x) ** exponent, x)


@st.composite
def paces(draw):
    """A map of [0, 1] onto itself that stalls or races at one place."""
    at, exponent = draw(st.floats(0, 1)), draw(st.sampled_from([0.3, 0.5, 1.5, 2, 3, 7]))
    first, last = power(-at, exponent), power(1 - at, exponent)
    return lambda t: (power(t - at, exponent) - first) / (last - first)


def polar(radius, t0=0, t1=tau):
    return tu.Outline(tu.parametric(lambda t: (radius(t) * cos(t), radius(t) * sin(t)), t0, t1))


def angles(section):
    return [corner.angle for corner in section.corners]


@settings(max_examples=6, phases=[Phase.explicit, Phase.generate])
@given(paces(), st.floats(0, tau))
@example(lambda t: min(1.5 * t, 0.3) + max(t - 0.3, 0), 0)  # which rests for a while
def test_an_ellipse_at_any_pace(pace, phase):
    def rim(t):
        return 2 * cos(phase + tau * pace(t)), sin(phase + tau * pace(t))

    result = tu.solve(tu.Outline(tu.parametric(rim)))
    assert not result.section.corners
    assert result.J_bounds[0] <= 8 * pi / 5 <= result.J_bounds[1]
    assert result.tau_max == pytest.approx(1 / pi, rel=1e-4)


@settings(max_examples=4, phases=[Phase.generate])
@given(paces())
def test_a_spine_at_any_pace(pace):
    def solved(spine):
        return tu.solve(tu.Strip(spine, lambda s: 0.1 + s / 30), tol=1e-8)

    arc = solved(tu.Arc((0, 0), 1, 0, 180))
    result = solved(tu.parametric(lambda t: (cos(pi * pace(t)), sin(pi * pace(t)))))
    assert (result.J, result.warping_constant) == pytest.approx(
        (arc.J, arc.warping_constant), rel=1e-7
    )
    assert result.tau_max == pytest.approx(arc.tau_max, rel=1e-4)


@pytest.mark.parametrize("n", [2.5, 10])
def test_a_superellipse_in_its_usual_form(n):
    rim = tu.parametric(lambda t: (power(cos(t), 2 / n), power(sin(t), 2 / n)), 0, tau)
    result = tu.solve(tu.Outline(rim))
    steady = tu.solve(polar(lambda t: (abs(cos(t)) ** n + abs(sin(t)) ** n) ** (-1 / n)))
    area = 4 * gamma(1 + 1 / n) ** 2 / gamma(1 + 2 / n)
    assert result.section.moments.area == pytest.approx(area, rel=1e-10)
    assert pytest.approx(steady.J, rel=1e-6) == result.J
    assert result.tau_max == pytest.approx(steady.tau_max, rel=1e-3)


@pytest.mark.parametrize(("sign", "t0"), [(1, 0), (-1, -pi)])
def test_the_cusp_of_a_cardioid_is_a_crack(sign, t0):
    result = tu.solve(polar(lambda t: 1 + sign * cos(t), t0, t0 + tau), tol=1e-4)
    assert result.J_bounds[0] <= 17 * pi / 16 <= result.J_bounds[1]
    assert (angles(result.section), result.tau_max) == ([360], None)


def test_a_square_from_one_function_has_its_corners():
    square = polar(lambda t: 1 / max(abs(cos(t)), abs(sin(t))))
    assert angles(square) == pytest.approx([90] * 4)
    assert square.moments.area == pytest.approx(4, rel=1e-13)


def test_a_cusp_inside_a_span_of_a_spline():
    arch = tu.nurbs([(0, 0), (2, -2), (0, -2), (2, 0)], [0, 0, 0, 0, 1, 1, 1, 1], 3)
    section = tu.Outline([arch, tu.polyline([(2, 0), (3, 0), (3, -3), (-1, -3), (-1, 0), (0, 0)])])
    (cusp,) = (corner for corner in section.corners if corner.angle > 180)
    assert (*cusp.point, cusp.angle) == pytest.approx((1, -1.5, 360), abs=1e-6)


def test_a_spike_inside_a_curve_is_refused_like_any_other():
    astroid = tu.Outline(tu.parametric(lambda t: (cos(t) ** 3, sin(t) ** 3), 0, tau))
    with pytest.raises(tu.InputError, match="has a cusp at"):
        tu.solve(astroid)


def spline_in_dxf(folder, points, knots, degree, weights=None):
    drawing = ezdxf.new()
    spline = drawing.modelspace().add_spline(degree=degree)
    spline.control_points, spline.knots, spline.weights = points, knots, weights or []
    drawing.saveas(folder / "spline.dxf")
    return tu.load(folder / "spline.dxf")


@pytest.mark.parametrize(("degree", "repeats", "rational"), [(3, 3, False), (2, 4, True)])
def test_a_rectangle_of_repeated_control_points(tmp_path, degree, repeats, rational):
    points = np.repeat([(0, 0), (40, 0), (40, 20), (0, 20), (0, 0)], repeats, axis=0).tolist()
    knots = [*[0] * degree, *np.linspace(0, 1, len(points) - degree + 1), *[1] * degree]
    weights = [1 + k % 3 for k in range(len(points))] if rational else None
    result = tu.solve(spline_in_dxf(tmp_path, points, knots, degree, weights))
    assert angles(result.section) == pytest.approx([90] * 4)
    assert pytest.approx(73178.137, rel=1e-6) == result.J  # by Saint-Venant's series
    assert result.tau_max == pytest.approx(2.541907e-4, rel=1e-4)


@pytest.mark.parametrize("handle", [0, 1e-9, 1.25e-4])
def test_a_retracted_handle(tmp_path, handle):
    points = [(0, 0), (0.8 * handle, 0.6 * handle), (20, 15), (40, 0), (30, -10), (10, -10), (0, 0)]
    result = tu.solve(spline_in_dxf(tmp_path, points, [0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2], 3))
    # By least squares on the boundary, with polynomials and with poles that crowd at the corners.
    assert result.tau_max == pytest.approx(7.48365e-4, rel=2e-5)


def test_a_half_disc_as_a_graph():
    top = tu.parametric(lambda y: (y, sqrt(1 - y * y)), -1, 1)
    lower, upper = tu.solve(tu.Outline([top, tu.Line((1, 0), (-1, 0))])).J_bounds
    assert lower <= pi / 2 - 4 / pi <= upper
