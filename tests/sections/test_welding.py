"""Parts that nearly touch. The expected areas are elementary."""

import warnings
from math import pi

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from sections.measures import area, holes
from sections.sheets import corners

import torsion_ufl as tu
from torsion_ufl.errors import places
from torsion_ufl.shapes import circle, lipped_channel, open_tube, rectangle

pytestmark = pytest.mark.filterwarnings("error::torsion_ufl.SectionWarning")


def plates(*boxes):
    return [tu.Outline.polygon(corners(*box)) for box in boxes]


def lidded(gap):
    return plates((0, 0, 60, 4), (0, 4, 4, 36), (56, 4, 60, 36 - gap), (0, 36, 60, 40))


def test_a_hairline_is_kept_and_warned_of_once_at_the_users_line():
    with pytest.warns(tu.SectionWarning, match=r"gap of 2e-05 .* weld=0\.0001") as caught:
        section = tu.union(*lidded(2e-5))
    (warning,) = caught
    assert warning.filename == __file__ and section.warnings == (str(warning.message),)
    ((y, z),) = places(section.warnings[0])
    assert 56 <= y <= 60 and z == approx(36 - 1e-5, abs=1e-7) and section.closed_cells == 0
    assert section.rotated(30).warnings and not tu.load(section, weld=1e-4).warnings


def test_a_welded_box_is_the_hollow_rectangle():
    welded = tu.solve(tu.union(*lidded(2e-5), weld=1e-4), tol=1e-3)
    whole = tu.solve(tu.shapes.hollow_rectangle(h=40, b=60, t=4), tol=1e-3)
    assert welded.J_bounds[0] < whole.J_bounds[1] and whole.J_bounds[0] < welded.J_bounds[1]
    assert welded.closed_cells == 1 and len(welded.section.corners) == 8


@pytest.mark.parametrize(("gap", "weld"), [(0.5, None), (0.5, 0.4), (2e-5, 0)])
def test_a_gap_that_is_meant_stays_open_in_silence(gap, weld):
    section = tu.union(*lidded(gap), weld=weld)
    assert (area(section), holes(section)) == (approx(736 - 4 * gap, rel=1e-12), [0])


@settings(max_examples=8)
@given(st.integers(0, 999), st.integers(3, 8))
def test_turned_plates_with_rounded_coordinates_weld_into_their_cells(seed, digits):
    (b, h), t = (rng := np.random.default_rng(seed)).uniform(40, 200, 2), rng.uniform(1, 6)
    webs = [(y, t, y + t, h - t) for y in (0, b / 3, b - t)]
    turn = np.array([[np.cos(seed), np.sin(seed)], [-np.sin(seed), np.cos(seed)]])
    parts = [
        tu.Outline.polygon(np.round(corners(*box) @ turn, digits))
        for box in [(0, 0, b, t), (-5, h - t, b + 5, h), *webs]
    ]
    section = tu.union(*parts, weld=0.01)
    assert holes(section) == [2]
    assert area(section) == approx(t * (2 * b + 10 + 3 * (h - 2 * t)), abs=2000 * 10.0**-digits)

    with warnings.catch_warnings(action="ignore"):
        try:
            unwelded = tu.union(*parts)
        except tu.InputError as error:
            assert "weld" in str(error)
        else:
            assert holes(unwelded) == [2] or unwelded.warnings


LIPPED = lipped_channel(h=100, b=50, lip=15, t=2, r=3).translated(-50, 0)


@pytest.mark.parametrize(
    ("parts", "expected", "cells"),
    [
        (lambda: (tu.difference(circle(20), circle(10)), circle(9.9999)), 400 * pi, 0),
        (lambda: (open_tube(10, 1, 180), open_tube(10, 1, 179.999).rotated(180)), 20 * pi, 1),
        (lambda: (LIPPED, LIPPED.mirrored().translated(1e-4, 0)), 2 * area(LIPPED), 1),
        (lambda: (rectangle(40, 4), circle(5).translated(0, 7.0001)), 160 + 25 * pi, 0),
    ],
)
def test_curved_faces_warn_and_weld(parts, expected, cells):
    with pytest.warns(tu.SectionWarning, match="Near contact"):
        assert len(tu.union(*parts()).regions) == 2
    section = tu.union(*parts(), weld=0.001)
    assert (area(section), holes(section)) == (approx(expected, rel=1e-5), [cells])


def test_a_wedge_that_touches_in_a_point_is_refused_with_the_weld_that_closes_it():
    parts = rectangle(20, 2), tu.Outline.polygon([(-5, 1), (5, 1 + 4e-6), (5, 9), (-5, 9)])
    with pytest.raises(tu.InputError, match=r"single point at \(-5, 1\).* weld=1e-05"):
        tu.union(*parts)
    assert area(tu.union(*parts, weld=1e-5)) == approx(120)


def test_a_cut_that_leaves_a_film_warns():
    with pytest.warns(tu.SectionWarning, match="thickness of only 1e-05"):
        tu.difference(*plates((0, 0, 60, 40), (4, 4, 56, 40 - 1e-5)))


@pytest.mark.parametrize(
    ("weld", "cause"), [(-1, "zero or positive"), (float("nan"), "finite"), (10, "too wide")]
)
def test_a_weld_that_cannot_be_meant(weld, cause):
    with pytest.raises(tu.InputError, match=cause):
        tu.union(*lidded(0.1), weld=weld)
