from math import pi

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sections.measures import area, centroid, holes, kinds, radii
from support import python

import torsion_ufl as tu
from torsion_ufl import catalogue, shapes
from torsion_ufl.readers import dimension_names, resolve

SPANDREL = 1 - pi / 4  # between a corner and its fillet of radius 1
I = {"h": 400, "b": 180, "tw": 8, "tf": 13}
COLD = {"h": 200, "b": 75, "t": 2}

AREAS = [
    ("rectangle", {"b": 2, "h": 3}, 6),
    ("circle", {"radius": 2}, 4 * pi),
    ("ellipse", {"a": 3, "b": 2}, 6 * pi),
    ("tube", {"radius": 5, "thickness": 2}, 20 * pi),
    ("sector", {"radius": 2, "angle": 270}, 3 * pi),
    ("sector", {"radius": 2, "angle": 180}, 2 * pi),
    ("sector", {"radius": 2, "angle": 360}, 4 * pi),
    ("i-section", I, 2 * 180 * 13 + 374 * 8),
    ("i-section", I | {"r": 21}, 2 * 180 * 13 + 374 * 8 + 4 * SPANDREL * 21**2),
    ("i-section", I | {"r": 86}, 2 * 180 * 13 + 374 * 8 + 4 * SPANDREL * 86**2),
    ("i-section", I | {"b_bottom": 100, "tf_bottom": 20}, 180 * 13 + 100 * 20 + 367 * 8),
    ("tee", I | {"r": 10}, 180 * 13 + 387 * 8 + 2 * SPANDREL * 100),
    ("channel", I | {"r": 10}, 2 * 180 * 13 + 374 * 8 + 2 * SPANDREL * 100),
    ("angle", {"a": 100, "b": 65, "t": 8}, 157 * 8),
    ("angle", {"a": 100, "b": 65, "t": 8, "r1": 10, "r2": 5}, 157 * 8 + SPANDREL * 50),
    ("angle", {"a": 100, "b": 26, "t": 8, "r1": 10, "r2": 8}, 118 * 8 - SPANDREL * 28),
    ("hollow-rectangle", {"h": 20, "b": 10, "t": 1}, 56),
    ("hollow-rectangle", {"h": 20, "b": 10, "t": 1, "r_outer": 1}, 56 - 4 * SPANDREL),
    ("hollow-rectangle", {"h": 10, "b": 10, "t": 1, "r_outer": 5}, 9 * pi),
    ("hollow-rectangle", {"h": 20, "b": 10, "t": 1, "r_inner": 2}, 56 + 16 * SPANDREL),
    ("lipped-channel", COLD | {"lip": 20, "r": 3}, 2 * (382 - 32 + 8 * pi)),
    ("lipped-channel", COLD | {"lip": 5, "r": 3}, 2 * (352 - 32 + 8 * pi)),
    ("lipped-channel", COLD | {"lip": 0, "r": 3}, 2 * (346 - 16 + 4 * pi)),
    ("lipped-channel", COLD | {"lip": 20, "r": 0}, 2 * 382 - 16 * SPANDREL),
    ("lipped-channel", COLD | {"lip": 2, "r": 0}, 2 * 346 - 16 * SPANDREL),
    ("slotted-annulus", {}, 5 * pi / 3),
    ("open-tube", {}, pi / 3),
    ("open-tube", {"angle": 360}, 0.4 * pi),
    ("l-section", {}, 1.25 + 0.04 * SPANDREL),
    ("l-section", {"fillet": 0}, 1.25),
]


@pytest.mark.parametrize(("name", "dimensions", "exact"), AREAS)
def test_area(name, dimensions, exact):
    section = resolve(name, dimensions)
    assert area(section) == pytest.approx(exact, rel=1e-13)
    assert section.name.startswith(name)


@given(st.sampled_from(AREAS[:-5]), st.floats(-9, 9))
def test_shapes_can_be_drawn_in_any_unit(case, exponent):
    name, dimensions, exact = case
    unit = 10**exponent
    scaled = {key: size * (1 if key == "angle" else unit) for key, size in dimensions.items()}
    assert area(resolve(name, scaled)) / unit**2 == pytest.approx(exact, rel=1e-12)


def test_where_shapes_lie():
    assert shapes.angle(100, 65, 8).bounds.tolist() == [[0, 0], [65, 100]]
    assert shapes.channel(**I).bounds.tolist() == [[0, -200], [180, 200]]
    assert centroid(shapes.tee(**I))[1] > 0
    assert centroid(shapes.i_section(**I, b_bottom=300))[1] < 0
    # An arc of half-angle α has its centroid at (R + t²/12R)·sin α/α, away from the slot.
    offset = (1 + 1 / 12) * 0.5 / (5 * pi / 6)
    assert centroid(shapes.slotted_annulus()) == pytest.approx([-offset, 0])


def test_a_full_open_tube_is_slit_and_a_tube_is_not():
    assert holes(shapes.open_tube(angle=360)) == [0]
    assert holes(shapes.tube(1, 0.2)) == [1]


@pytest.mark.parametrize(
    ("name", "dimensions", "message"),
    [
        ("rectangle", {"b": 0, "h": 1}, "rectangle: b must be positive"),
        ("rectangle", {"b": float("nan"), "h": 1}, "b must be a finite number"),
        ("rectangle", {"b": 1e-30, "h": 1e-30}, "b must lie between"),
        ("rectangle", {"b": 1}, "needs a value for h"),
        ("circle", {"raduis": 1}, "Did you mean 'radius'"),
        ("sector", {"radius": 1, "angle": 361}, "at most 360°"),
        ("tube", {"radius": 1, "thickness": 2}, "less than twice the mid radius"),
        ("i-section", I | {"r": -1}, "r must be zero or positive"),
        ("i-section", I | {"r": 87}, r"tw \+ 2·r = 182 is more than the flanges \(180\)"),
        ("i-section", I | {"tf": 200, "b_bottom": 90}, "less than h"),
        ("angle", {"a": 100, "b": 65, "t": 8, "r2": 9}, r"r2 = 9 is more than t \(8\)"),
        ("hollow-rectangle", {"h": 9, "b": 9, "t": 1, "r_outer": 4, "r_inner": 0}, "cut through"),
        ("lipped-channel", COLD | {"lip": 4, "r": 3}, "more than lip"),
        ("isection", {}, "Did you mean 'i-section'"),
        ("IPE 400", {"r": 1}, "takes no dimensions"),
        ("missing.dxf", {}, "missing.dxf: no such file"),
    ],
)
def test_refusals(name, dimensions, message):
    with pytest.raises(tu.InputError, match=message):
        resolve(name, dimensions)


def test_dimension_names():
    assert dimension_names("I_Section")[:5] == ("h", "b", "tw", "tf", "r")
    assert dimension_names("IPE 400") == ()


def test_the_catalogue_has_the_papers_profiles():
    counts = {family: len(catalogue.names(family)) for family in ("IPE", "HEA", "HEB", "hem", "L")}
    assert counts == {"IPE": 18, "HEA": 24, "HEB": 24, "hem": 24, "L": 90}
    for name in catalogue.names():
        section = tu.load(name)
        assert (section.name, section.unit) == (name, "mm")
        assert kinds(section)["Arc"] == (3 if name.startswith("L") else 4)


def test_a_profile_has_its_dimensions():
    assert catalogue.dimensions("ipe400") == {"h": 400, "b": 180, "tw": 8.6, "tf": 13.5, "r": 21}
    assert radii(tu.load("L100x65x8")) == pytest.approx([5, 5, 10])


@pytest.mark.parametrize(
    ("listed", "typed"),
    [
        ("IPE 400", ["ipe400", " IPE-400 ", "Ipe_400", "IPE\xa0400"]),
        ("HEB 200", ["HE 200 B", "he200b", "HE-B 200", "HE 200-B", "IPB 200"]),
        ("HEA 1000", ["HE1000A", "IPBl 1000"]),
        ("L 100x65x8", ["L100x65x8", "l 100 X 65 X 8", "L 100×65×8", "L100*65*8", "L 100/65/8"]),
        ("L 45x45x4.5", ["L45x45x4,5", "L 45x4.5", "L 45.0x45x4.50"]),
    ],
)
def test_names_as_people_type_them(listed, typed):
    assert {tu.load(name).name for name in typed} == {listed}


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("IPE 410", "IPE 400"),
        ("HE 205 M", "HEM 200"),
        ("L 65x100x8", "L 100x65x8"),
        ("IEP 400", "IPE 400"),
    ],
)
def test_a_miss_gets_a_suggestion(typed, meant):
    with pytest.raises(tu.InputError, match=f"Did you mean '{meant}'"):
        tu.load(typed)


def test_a_profile_needs_no_heavy_library():
    heavy = "{'scipy', 'pydantic', 'ezdxf', 'pandas', 'matplotlib', 'dolfinx'}"
    script = f"import sys, torsion_ufl as tu; tu.load('IPE 400'); print({heavy} & set(sys.modules))"
    assert python("-c", script).stdout.strip() == "set()"
