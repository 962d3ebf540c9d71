from math import acos, pi, sqrt

import numpy as np
import pytest
import shapely
from hypothesis import given, reject
from hypothesis import strategies as st
from sections.measures import area, holes, kinds, polygon, radii, widest_gap

import torsion_ufl as tu
from torsion_ufl import shapes


def box(y0, z0, y1, z1):
    return tu.Outline.polygon([(y0, z0), (y1, z0), (y1, z1), (y0, z1)])


def disc(radius, y=0, z=0):
    return shapes.circle(radius).translated(y, z)


def test_plates_that_share_edges_make_one_outline():
    welded = tu.union(box(-5, 9, 5, 10), box(-1, 1, 1, 9), box(-5, 0, 0, 1), box(0, 0, 5, 1))
    assert (kinds(welded), holes(welded)) == ({"Line": 12}, [0])
    assert area(welded) == pytest.approx(36, rel=1e-14)


def test_an_enclosed_void_is_a_hole():
    channel = shapes.channel(h=10, b=4, tw=1, tf=1, r=1).translated(-4, 0)
    closed = tu.union(channel, channel.mirrored())
    assert (kinds(closed), holes(closed)) == ({"Line": 8, "Arc": 4}, [1])
    assert area(closed) == pytest.approx(80 - 48 + 4 - pi, rel=1e-14)


def test_overlapping_discs():
    lens = 2 * acos(0.5) - sqrt(3) / 2
    both, moon = tu.union(disc(1), disc(1, 1)), tu.difference(disc(1), disc(1, 1))
    assert area(both) == pytest.approx(2 * pi - lens, rel=1e-14)
    assert area(moon) == pytest.approx(pi - lens, rel=1e-14)
    assert radii(both) == radii(moon) == [1, 1]


def test_crossed_ellipses():
    ellipse = shapes.ellipse(3, 1)
    cross = tu.union(ellipse, ellipse.rotated(90))
    assert area(cross) == pytest.approx(6 * pi - 12 * np.arctan(1 / 3), rel=1e-13)
    assert set(kinds(cross)) == {"EllipticArc"}


def test_a_cut_through_a_spline():
    parabola = tu.nurbs([(1, 0), (0, 2), (-1, 0)], [0, 0, 0, 1, 1, 1], 2)  # z = 1 − y²
    cap = tu.difference(tu.Outline([parabola, tu.Line((-1, 0), (1, 0))]), box(-2, -1, 2, 0.75))
    assert kinds(cap) == {"SeriesCurve": 1, "Line": 1}
    assert area(cap) == pytest.approx(1 / 6, rel=1e-13)


def test_tangent_parts_join_without_a_corner():
    stadium = tu.union(box(0, -1, 4, 1), disc(1), disc(1, 4))
    assert (kinds(stadium), stadium.corners) == ({"Line": 2, "Arc": 2}, ())
    assert area(stadium) == pytest.approx(8 + pi, rel=1e-14)


def test_a_fillet_with_cusps_can_be_made_and_welded_in():
    fillet = tu.difference(box(1, 1, 2, 2), disc(1, 2, 2))
    angle = tu.union(box(0, 0, 5, 1), box(0, 0, 1, 5), fillet)
    assert (kinds(angle), len(angle.corners)) == ({"Line": 6, "Arc": 1}, 5)
    assert area(angle) == pytest.approx(10 - pi / 4, rel=1e-14)


def test_sectors_make_one_circle():
    whole = tu.union(*(shapes.sector(2, 120).rotated(17 + 120 * i) for i in range(3)))
    assert kinds(whole) == {"Arc": 1}
    assert area(whole) == pytest.approx(4 * pi, rel=1e-14)


def test_parts_may_fall_apart_or_lie_in_holes():
    assert holes(tu.difference(box(0, 0, 9, 1), box(4, -1, 5, 2))) == [0, 0]
    assert holes(tu.union(shapes.tube(3, 1), disc(1))) == [0, 1]
    assert holes(tu.union(shapes.tube(3, 1), disc(2.5))) == [0]


def test_a_hole_closer_to_the_rim_than_its_chords_are():
    hole = disc(1e-5, 1 - 2e-5).rotated(1)
    assert holes(tu.difference(disc(1), hole)) == [1]


def test_the_unit_is_kept():
    plated = tu.union(tu.load("IPE 400"), box(-100, 200, 100, 210))
    assert plated.unit == "mm"
    assert area(plated) == pytest.approx(area(tu.load("IPE 400")) + 2000, rel=1e-14)


@pytest.mark.parametrize(
    ("combine", "message"),
    [
        (lambda: tu.union(box(0, 0, 1, 1), box(1, 1, 2, 2)), r"single point at \(1, 1\)"),
        (lambda: tu.difference(box(-2, -1, 2, 2), disc(1).rotated(5)), r"point at \(0, -1\)"),
        (lambda: tu.difference(disc(1), disc(1).rotated(10)), "is empty"),
        (lambda: tu.union(shapes.open_tube(angle=360), disc(0.1)), r"slit at \(1, 0\)"),
        (lambda: tu.union(tu.load("IPE 80"), disc(1).scaled(1, unit="in")), "units: in, mm"),
        (lambda: tu.union([disc(1), disc(2)]), "an argument of its own"),
    ],
)
def test_refusals(combine, message):
    with pytest.raises(tu.InputError, match=message):
        combine()


@st.composite
def parts(draw):
    """Shapes on a grid, so that shared edges, shared arcs and tangents are common."""

    def n(least, most):
        return draw(st.integers(least, most))

    blob = [(2, 0), (1, 2), (-1, 1), (-2, -1), (0, -2)]
    makers = [
        lambda: shapes.rectangle(2 * n(1, 3), 2 * n(1, 3)),
        lambda: shapes.circle(n(1, 3)),
        lambda: shapes.ellipse(n(1, 3), n(1, 3)),
        lambda: shapes.tube(n(2, 3) + 0.5, 1),
        lambda: shapes.sector(n(1, 3), 90 * n(1, 3)),
        lambda: shapes.hollow_rectangle(6, 4, 1, n(0, 2)),
        lambda: shapes.angle(5, 4, 1, n(0, 2), n(0, 1)),
        lambda: tu.Outline(tu.spline(blob, closed=True)),
    ]
    return makers[n(0, 7)]().rotated(90 * n(0, 3)).translated(n(-2, 2), n(-2, 2))


def combined(operation, operands):
    try:
        return operation(*operands)
    except tu.InputError as error:
        assert "single point" in str(error) or "is empty" in str(error)
        reject()


@given(st.lists(parts(), min_size=2, max_size=3), st.booleans())
def test_the_same_region_as_shapely(operands, add):
    first, *others = map(polygon, operands)
    expected = shapely.union_all([first, *others]) if add else first - shapely.union_all(others)
    result = combined(tu.union if add else tu.difference, operands)
    # Chords lose up to 4e-5 of a circle's area, and no part is larger than 40.
    assert (shapely.make_valid(polygon(result)) ^ expected).area < 5e-3
    assert widest_gap(result) < 1e-13


@given(parts(), parts())
def test_a_union_is_one_part_and_the_rest_of_the_other(a, b):
    rest = combined(tu.difference, (b, a))
    assert area(combined(tu.union, (a, b))) == pytest.approx(area(a) + area(rest), rel=1e-12)


@given(parts(), parts(), st.floats(-6, 6), st.floats(0, 360), st.sampled_from([0, 1e3, 1e7]))
def test_any_unit_angle_and_place(a, b, exponent, angle, shift):
    unit, plain = 10**exponent, combined(tu.union, (a, b))
    moved = tu.union(
        *(s.scaled(unit).rotated(angle).translated(shift * unit, -shift * unit) for s in (a, b))
    )
    assert (kinds(moved), holes(moved)) == (kinds(plain), holes(plain))
    assert area(moved) / unit**2 == pytest.approx(area(plain), rel=1e-12 + 1e-14 * shift)


@pytest.mark.parametrize("combine", [tu.union, tu.difference])
def test_materials_are_not_dropped(combine):
    bar = tu.Composite([(tu.shapes.circle(2), tu.Material(E=3, G=1))])
    with pytest.raises(tu.InputError, match="would drop the materials"):
        combine(bar, tu.shapes.circle(1))
