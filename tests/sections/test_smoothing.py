"""`smooth`: faceted outlines become the curves that they stand for."""

from math import pi

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sections.measures import area, kinds

import torsion_ufl as tu
from torsion_ufl.geometry.paths import trace


def faceted(section, degrees, decimals=None):
    rings = [trace(loop, degrees)[:-1] for loop in section.loops()]
    rings = [ring if decimals is None else ring.round(decimals) for ring in rings]
    return tu.Outline.polygon(rings[0], rings[1:])


def ellipse(angles, a=2):
    return tu.Outline.polygon(np.column_stack([a * np.cos(angles), np.sin(angles)]))


def straight_lengths(section):
    return sorted(c.length for loop in section.loops() for c in loop if isinstance(c, tu.Line))


@settings(max_examples=10)
@given(st.integers(0, 2**32))
def test_any_points_on_a_circle_become_that_circle(seed):
    steps = np.random.default_rng(seed).uniform(0.3, 1, 40)
    circle = tu.load(ellipse(2 * pi * np.cumsum(steps) / steps.sum(), a=1), smooth=20)
    assert area(circle) == pytest.approx(pi, rel=1e-8)
    assert not circle.corners


@pytest.mark.parametrize("degrees", [5, 15, 45])
@pytest.mark.parametrize(
    "section",
    [
        tu.load("IPE 400"),
        tu.load("L 100x65x8").rotated(33),
        tu.shapes.hollow_rectangle(100, 50, 4, r_outer=8),
        tu.shapes.open_tube(),
    ],
)
def test_lines_and_arcs_come_back(section, degrees):
    smooth = tu.load(faceted(section, degrees), smooth=degrees + 5)
    assert straight_lengths(smooth) == pytest.approx(straight_lengths(section), rel=1e-9)
    assert area(smooth) == pytest.approx(area(section), rel=1e-8)
    assert len(smooth.corners) == len(section.corners)


@pytest.mark.parametrize("degrees", [2, 11.25])
def test_rounded_coordinates_leave_sides_straight_and_no_corner_in_a_fillet(degrees):
    ipe = tu.load("IPE 400")
    smooth = tu.load(faceted(ipe, degrees, decimals=2), smooth=20)
    assert straight_lengths(smooth) == pytest.approx(straight_lengths(ipe), rel=1e-9)
    assert [corner.angle for corner in smooth.corners] == pytest.approx([90] * 8)
    assert area(smooth) == pytest.approx(area(ipe), rel=1e-4)


def test_an_ellipse_has_its_tau_max():
    """Saint-Venant's τ_max = 2/(πab²), under a unit torque."""
    polygon = ellipse(np.linspace(0.1, 0.1 + 2 * pi, 48, endpoint=False))
    result = tu.solve(tu.load(polygon, smooth=20), tol=1e-6)
    assert result.tau_max == pytest.approx(1 / pi, rel=1e-3)
    assert pytest.approx(8 * pi / 5, rel=1e-4) == result.J


def test_arcs_of_very_different_radii_do_not_ring():
    """A rail's head: a crown of radius 300 between corners of radius 13."""
    crown = tu.Arc((0, -300), 300, 85, 10)
    left = tu.Arc(crown.end * 287 / 300 + (0, -13), 13, 95, 85)
    right = tu.Arc(left.centre * (-1, 1), 13, 0, 85)
    foot = tu.polyline([left.end, (left.end[0], -50), (right.start[0], -50), right.start])
    arcs = [c.at(np.linspace(0, 1, 7)[:-1]) for c in (right, crown, left)]
    polygon = tu.Outline.polygon([*np.vstack(arcs), *(line.start for line in foot)])
    smooth = tu.load(polygon, smooth=20)
    assert area(smooth) == pytest.approx(area(tu.Outline([right, crown, left, foot])), rel=1e-7)
    assert kinds(smooth)["Line"] == 3


@pytest.mark.parametrize("roof", [[(50, 14)], [(75, 12), (50, 14), (25, 12)]])
def test_a_slight_corner_between_straight_sides_stays(roof):
    """The sides are known to be straight from their fillets, or from the vertices on them."""
    radius = 4 if len(roof) == 1 else 0
    corners = [(0, 0), (100, 0), (100, 10), *roof, (0, 10)]
    drawn = tu.Outline(tu.polyline(corners, [0, 0, radius, *[0] * len(roof), radius], closed=True))
    smooth = tu.load(faceted(drawn, 10), smooth=20)
    assert area(smooth) == pytest.approx(area(drawn), rel=1e-9)


def test_three_points_make_an_arc_with_a_warning():
    house = tu.Outline.polygon([(0, 0), (100, 0), (100, 10), (50, 14), (0, 10)])
    with pytest.warns(tu.SectionWarning, match=r"\(50, 14\)"):
        assert kinds(tu.load(house, smooth=20)) == {"Line": 3, "Arc": 1}


def test_facets_that_are_divided_further_are_still_facets():
    corners = trace((tu.Arc((0, 0), 1),), 15)
    halves = np.stack([corners[:-1], (corners[:-1] + corners[1:]) / 2], axis=1).reshape(-1, 2)
    assert area(tu.load(tu.Outline.polygon(halves), smooth=20)) == pytest.approx(pi, rel=1e-9)


@pytest.mark.parametrize("section", [tu.load("IPE 400"), tu.shapes.tube(1, 0.1), ellipse(range(6))])
def test_a_section_with_no_facets_stays_as_it_is(section):
    assert tu.load(section, smooth=20) is section


@pytest.mark.parametrize("smooth", [-1, 100, float("nan"), "20", True])
def test_bad_angles(smooth):
    with pytest.raises(tu.InputError, match="smooth"):
        tu.load("IPE 400", smooth=smooth)
