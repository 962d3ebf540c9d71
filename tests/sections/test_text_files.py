"""WKT, shapely objects and the TOML section file."""

from math import pi

import pytest
import shapely
from sections.measures import area, centroid, holes, kinds

import torsion_ufl as tu
from torsion_ufl.readers import resolve

BOX = "POLYGON ((0 0, 4 0, 4 3, 0 3, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1))"
PLATED = """
format = 1
name = "Träger"
unit = "mm"

[[parts]]
section = "IPE 400"

[[parts]]
section = "rectangle"
dimensions = { b = 200, h = 10 }
shift = [0, 205]

[[parts]]
section = "circle"
dimensions = { radius = 2 }
cut = true
"""
IPE_400 = 2 * 180 * 13.5 + 373 * 8.6 + (4 - pi) * 21**2


@pytest.fixture
def toml(tmp_path):
    def load(text):
        (tmp_path / "a.toml").write_text(text, encoding="utf-8")
        return tu.load(tmp_path / "a.toml")

    return load


@pytest.mark.parametrize(
    "source",
    [
        BOX,
        "srid=4326;" + BOX.lower(),
        shapely.from_wkt(BOX),
        shapely.force_3d(shapely.from_wkt(BOX), 7).wkt,
        shapely.from_wkt(BOX).boundary,
        shapely.GeometryCollection([shapely.from_wkt(BOX), shapely.box(2.5, 1, 4, 3)]),
    ],
)
def test_polygons(source):
    section = tu.load(source)
    assert (area(section), holes(section)) == (pytest.approx(11), [1])
    assert centroid(section) == pytest.approx([22.5 / 11, 1.5])


def test_the_polygons_of_a_collection_may_touch_or_lie_apart():
    boxes = [shapely.box(0, 0, 1, 1), shapely.box(1, 0, 2, 1), shapely.box(3, 0, 4, 1)]
    section = tu.load(shapely.MultiPolygon(boxes))
    assert (kinds(section), holes(section)) == ({"Line": 8}, [0, 0])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("POLYGON EMPTY", "is empty"),
        ("POLYGON ((0 0, 4 0, 4 3, 0 3))", r"open between \(0, 3\) and \(0, 0\)"),
        ("LINESTRING (0 0, 4 0, 4 3)", r"open between \(4, 3\) and \(0, 0\)"),
        ("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", r"itself at \(1, 1\)"),
        ("POLYGON ((0 0, 1 0, 0 1, 0 0), (5 5, 6 5, 5 6, 5 5))", r"hole at \(5, 5\)"),
        ("POLYGON ((0 0, 1 0, nan 1, 0 0))", "finite"),
        ("POLYGON ((0 0, 1 0, 1 x, 0 0))", "not valid WKT"),
        ("POLYGON Z ((0 0 0, 1 0 0, 0 1 1, 0 0 0))", "third is not constant"),
        ("CURVEPOLYGON (CIRCULARSTRING (0 0, 2 0, 0 0))", "curves"),
        ("POINT (1 2)", "not an outline"),
        pytest.param("GEOMETRYCOLLECTION (" * 10**5, "nested deeper", id="deep"),
        pytest.param("POLYGON ((" + "0 0, " * 200_000, "limit of 100,000 points", id="long"),
        (3, "not from 'int'"),
    ],
)
def test_refused_polygons(source, message):
    with pytest.raises(tu.InputError, match=message):
        tu.load(source)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_as_people_save_them(tmp_path, encoding):
    (tmp_path / "BOX.WKT").write_text(BOX + "\n", encoding=encoding, newline="\r\n")
    (tmp_path / "a.Toml").write_text(
        PLATED.replace("cut", "Cut").replace("mm", "MM"), encoding, newline="\r\n"
    )
    assert area(resolve("BOX.WKT", base=tmp_path)) == pytest.approx(11)
    plated = tu.load(str(tmp_path / "a.Toml"))
    assert (plated.name, plated.unit, holes(plated)) == ("Träger", "mm", [1])
    assert area(plated) == pytest.approx(IPE_400 + 2000 - 4 * pi, rel=1e-13)


@pytest.mark.parametrize(
    ("part", "exact"),
    [
        ("outline = [[0, 0, 1], [4, 0], [4, 3, 2], [0, 3]]", 12 - 5 * (1 - pi / 4)),
        ("outline = [[0, 0], [4, 0], {to = [4, 2], sweep = 180}, [0, 2]]", 8 + pi / 2),
        ("outline = [[0, 0, 1], [4, 0], {to = [4, 2], sweep = -180}, [0, 2]]", 7 - pi / 4),
        ("outline = [[1, 0], {to = [-1, 0], sweep = 180}, {to = [1, 0], sweep = 180}]", pi),
        ("outline = [[1, 0], {spline = [[0, 1], [-1, 0]]}]", 4 / 3),  # a parabola
        ("outline = [[0, 0], [9, 0], [0, 9]]\nholes = [[[1, 1], [3, 1], [1, 3]]]", 38.5),
        # Through a square's corners the periodic cubic has ∮ y dz = 61/20.
        ("outline = [{spline = [[1, 0], [0, 1], [-1, 0], [0, -1]]}]", 61 / 20),
    ],
)
def test_outlines(toml, part, exact):
    assert area(toml(f"[[parts]]\n{part}")) == pytest.approx(exact, rel=1e-13)


@pytest.mark.parametrize(("closed", "length"), [("false", 26 + pi), ("true", 32 + 2 * pi)])
def test_a_strip_stays_a_strip(toml, closed, length):
    ends = ", 1" if closed == "true" else ""
    spine = f"[[0, 0{ends}], [10, 0, 1], [10, 10, 1], [0, 10{ends}]]"
    strip = toml(f"[[parts]]\nspine = {spine}\nthickness = 0.5\nclosed = {closed}\nrotate = 30")
    assert isinstance(strip, tu.Strip)
    assert area(strip) == pytest.approx(length / 2)


def test_a_part_is_scaled_mirrored_turned_and_shifted_in_that_order(toml, tmp_path):
    (tmp_path / "part.wkt").write_text(shapely.box(1, 0, 3, 2).wkt)
    moves = "shift = [10, 0]\nrotate = 90\nmirror = true\nscale = 2"
    assert centroid(toml(f"[[parts]]\nsection = 'part.wkt'\n{moves}")) == pytest.approx([8, -4])


def test_parts_apply_in_order(toml):
    disc = "[[parts]]\nsection = 'circle'\ndimensions.radius = {}\ncut = {}\n"
    section = toml(disc.format(3, "false") + disc.format(2, "true") + disc.format(1, "false"))
    assert (holes(section), area(section)) == ([0, 1], pytest.approx(6 * pi))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "'parts' is missing"),
        (PLATED.replace("format = 1", "format = 3"), "has format 3"),
        (PLATED.replace("shift", "shfit"), r"parts\[2\].*Did you mean 'shift'"),
        (PLATED.replace("b = 200", "b = -200"), r"a.toml: parts\[2\]: rectangle: b must be pos"),
        (PLATED.replace('"mm"', '"cm"'), "IPE 400 is in mm, but the file is in cm"),
        (PLATED.replace('"mm"', '"mm."'), "unit must be one of .*Did you mean 'mm'"),
        ("[[parts]]\nsection = 'IPE 80'\ncut = true", "nothing to cut"),
        ("[[parts]]\nsection = 'a.toml'", "not from 'a.toml'"),
        ("[[parts]]\nsection = 'IPE 80'\nthickness = 1", "only with 'spine'"),
        ("[[parts]]\nrotate = 1", "exactly one of"),
        ("[[parts]]\noutline = [[0, 0], [1, 'a'], [0, 1]]", r"outline\[2\]\[2\]: must be a number"),
        ("[[parts]]\noutline = [[0, 0], {to = [1, 0]}]", r"outline\[2\]: .*`to` and `sweep`"),
        ("[[parts]]\noutline = [{to = [1, 0], sweep = 90}]", "starts with a point"),
        ("[[parts]]\noutline = [[0, 0], [1, 0, 0.1], {to = [0, 1], sweep = 90}]", "has a radius"),
        ("[[parts]]\nspine = [[0, 0], [1, 0], [1, 1]]\nthickness = 0.1", r"kink of 90° at \(1, 0"),
        pytest.param("[[parts]]\nsection = 'IPE 80'\n" * 1001, "limit of 1,000 parts", id="many"),
    ],
)
def test_refused_section_files(toml, text, message):
    with pytest.raises(tu.InputError, match=message):
        toml(text)


def test_only_drawings_have_layers():
    with pytest.raises(tu.InputError, match="only DXF"):
        tu.load("IPE 400", layer="steel")


def test_a_section_file_pasted_from_a_page(tmp_path):
    file = tmp_path / "pasted.toml"
    text = '[[parts]]\nsection = "rectangle"\ndimensions = { b = 2, h = 3 }\n'
    file.write_text(text.replace(" ", "\xa0"), encoding="utf-8")
    assert tu.load(file).moments.area == pytest.approx(6)

    file.write_text(text.replace('"rectangle"', "“rectangle”"), encoding="utf-8")
    with pytest.raises(tu.InputError, match=r"line 2.*use plain quotes"):
        tu.load(file)


def test_a_section_file_notes_a_guessed_encoding(tmp_path):
    (tmp_path / "a.toml").write_text(PLATED.replace("Träger", "Полоса"), encoding="cp1251")
    assert "Line 3 is not UTF-8" in tu.load(tmp_path / "a.toml").notes[0]


def test_a_study_is_not_a_section(toml):
    with pytest.raises(tu.InputError, match=r"is a study file.*torsion-ufl sweep"):
        toml("section = 'circle'\n[grid]\nradius = [1, 2]")


LIDDED = """
[[parts]]
section = "channel"
dimensions = { h = 10, b = 5, tw = 1, tf = 1 }

[[parts]]
outline = [[5.0001, -5], [6, -5], [6, 5], [5.0001, 5]]
"""


def test_weld_in_a_file_and_from_the_caller(toml, tmp_path):
    with pytest.warns(tu.SectionWarning, match="weld") as caught:
        assert (holes(toml(LIDDED)), len(caught)) == ([0, 0], 1)
    assert holes(tu.load(tmp_path / "a.toml", weld=0.001)) == [1]
    assert holes(toml("weld = 0.001\n" + LIDDED)) == [1]
    apart = tu.load(tmp_path / "a.toml", weld=0)
    assert (holes(apart), apart.warnings) == ([0, 0], ())
    assert holes(tu.load(apart, weld=0.001)) == [1]


@pytest.mark.parametrize("text", ["smooth = 20\n{}", "{}\nsmooth = 20"])
def test_smooth_for_a_file_or_a_part(toml, tmp_path, text):
    (tmp_path / "disc.wkt").write_text(shapely.Point(0, 0).buffer(1).wkt)
    assert area(toml(text.format("[[parts]]\nsection = 'disc.wkt'"))) == pytest.approx(pi, rel=1e-9)


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("RHS 100x50x4", "hollow-rectangle h=100 b=50 t=4 "),
        ("100 x 5 shs", "hollow-rectangle h=100 b=100 t=5 "),
        ("CHS 114,3x6,3", "tube radius=54 thickness=6.3"),
        ("UPN 200", "channel .*tapered"),
        ("200UB22", "i-section"),
        ("W12x26", "i-section"),
        ("HE 200 AA", "i-section"),
        ("XYZ 100x50x8", "families are IPE"),
    ],
)
def test_a_family_that_is_not_listed_gets_no_profile_of_another(name, advice):
    for look_up in (tu.load, tu.catalogue.section):
        with pytest.raises(tu.InputError, match=advice) as caught:
            look_up(name)
        assert "Did you mean" not in str(caught.value)
