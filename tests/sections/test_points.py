"""Point lists, as people save them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sections.measures import area, centroid, holes

import torsion_ufl as tu

pytestmark = pytest.mark.filterwarnings("error::torsion_ufl.SectionWarning")

TRIANGLE = [(-0.5, 1), (1200.25, 1), (-0.5, 31.5)]
OUTER, INNER = "0,0\n4,0\n4,3\n0,3\n", "1,1\n2,1\n2,2\n1,2\n"


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    file = tmp_path_factory.mktemp("points") / "profile.csv"

    def load(text, encoding="utf-8", **options):
        file.write_bytes(text.encode(encoding))
        return tu.load(file, **options)

    return load


@settings(max_examples=60)
@given(
    dialect=st.sampled_from(
        [*((s, ".") for s in (",", ", ")), *((s, d) for s in (";", "\t", "  ", "|") for d in ".,")]
    ),
    title=st.sampled_from(["", "Schiene 60 E1\n", "NACA 23012\n\n", "# 1, 2\n", "3\n", "sep=;\n"]),
    header=st.sampled_from([None, ("y", "z"), ("X [mm]", "Y [mm]"), ("Breite", "Höhe")]),
    form=st.sampled_from(["{:g}", "{:.4f}", "{:+.8E}", '"{:g}"']),
    label=st.sampled_from(["", "P{}", "{}"]),
    closed=st.booleans(),
    encoding=st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
)
def test_any_dialect(load, dialect, title, header, form, label, closed, encoding):
    separator, decimal = dialect
    rows = [
        [label.format(i + 1)] * bool(label) + [form.format(c).replace(".", decimal) for c in point]
        for i, point in enumerate(TRIANGLE + TRIANGLE[:closed])
    ]
    rows = [["No"] * bool(label) + list(header), *rows] if header else rows
    title = title.replace("3\n", f"{3 + closed}\n")
    section = load(title + "\r\n".join(map(separator.join, rows)), encoding)
    assert area(section) == pytest.approx(1200.75 * 30.5 / 2)
    assert centroid(section) == pytest.approx(np.mean(TRIANGLE, axis=0))


@pytest.mark.parametrize(
    "text",
    [
        "x,y,z\n0,0,7\n4,0,7\n4,3,7\n0,3,7",
        "x,y,z\n7,0,0\n7,4,0\n7,4,3\n7,0,3",
        "z,y\n0,0\n0,4\n3,4\n3,0",
        ",x,y\n0,0,0\n1,4,0\n2,4,3\n3,0,3",
        "1 0 0 0\n2 4 0 0\n3 4 3 0\n4 0 3 0",
        "(0, 0)\n(4, 0)\n(4, 3)\n(0, 3)",
        "0,0 # heel\n\n4,0\n\n4,3,toe\n\n0,3\n,,\nEnd",
        '"0,0","0,0"\n"4,0","0,0"\n"4,0","3,0"\n"0,0","3,0"',
        "0 0\n0.4D1 0\n4 3\n−0 3",
    ],
)
def test_columns_and_rows_that_have_one_reading(load, text):
    assert load(text).bounds.tolist() == [[0, 0], [4, 3]]


def test_the_unit_of_the_header(load):
    assert load("# y (cm)  z (cm)\n0 0\n1 0\n0 1").unit == "cm"


@pytest.mark.parametrize("wide", ["1.200,5", "1 200,5", "1'200.5", "1,200.5"])
def test_grouped_digits(load, wide):
    assert area(load(f"0;0\n{wide};0\n0;2")) == pytest.approx(1200.5)


@pytest.mark.parametrize(
    "text",
    [
        OUTER + "\n" + INNER,
        OUTER.replace("\n", "\n \n", 1) + "\n" + INNER,
        OUTER + "# hole\n" + INNER,
        OUTER + "Hole 1\n" + INNER,
        OUTER + "0,0\n" + INNER + "1,1\n",
        OUTER + "0,0\n" + INNER + "1,1\n0,0\n",
        OUTER.replace("\n", ",rim\n") + INNER.replace("\n", ",bore\n"),
        "x,y,ring\n" + OUTER.replace("\n", ",0\n") + INNER.replace("\n", ",1\n"),
    ],
)
def test_holes(load, text):
    section = load(text)
    assert (area(section), holes(section)) == (pytest.approx(11), [1])


def naca_0012(count):
    """The closed four-digit thickness, as lines "x y" from nose to tail, and its exact area."""
    terms = {0.5: 0.2969, 1: -0.1260, 2: -0.3516, 3: 0.2843, 4: -0.1036}
    x = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    y = 0.6 * sum(c * x**n for n, c in terms.items())
    sides = ([f" {a:.6f} {s * b:9.6f}" for a, b in zip(x, y, strict=True)] for s in (1, -1))
    return *sides, 1.2 * sum(c / (n + 1) for n, c in terms.items())


def test_airfoils_in_either_order(load):
    upper, lower, exact = naca_0012(41)
    orders = [
        [*upper[::-1], *lower[1:]],
        [*upper[::-1], "", *lower],
        ["41.  41.", "", *upper, "", *lower],
        [*upper[::-1], "", *lower[1:]],
        ["41 40", *upper, *lower[1:]],
        [*upper, *lower],
    ]
    for lines in orders:
        airfoil = load("\n".join(["NACA 00 12", *lines]), smooth=40)
        assert area(airfoil) == pytest.approx(exact, rel=3e-5)
        assert [corner.point for corner in airfoil.corners] == [pytest.approx((1, 0), abs=1e-9)]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("0;0\n1,200;0\n0;2", "read as 1.200, but may mean 1200"),
        ("0;0\n1.200;0\n0;2", "may mean 1200"),
        ("0;0\n1.200;0\n0;2,5", "read as 1200"),
        (OUTER + "\n1,2\n2,2\n2,1\n1,1", "line 6 were taken to start a new loop"),
        ("0,0\n2,-1\n4,0\n\n4,3\n2,4\n0,3", "line 5 were taken to go on"),
        ("0,0\n1,2\n3,3\n5,2\n6,0", "open line"),
        ("y,z,r\n0,0,0\n4,0,1\n4,3,0\n0,3,1", "'r' was left out"),
        ("0,1\n0.0,0.0\n4.0,0.0\n4.0,3.0", "pandas"),
    ],
)
def test_a_second_reading_is_a_warning(load, text, doubt):
    with pytest.warns(tu.SectionWarning, match=doubt) as caught:
        section = load(text)
    assert len(caught) == len(section.warnings) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no points"),
        ("y,z\n0,0\n4,0", "at least 3"),
        ("0,0\n4,O\n4,3\n0,3", "line 2, '4,O'"),
        ("O,0\n4,0\n4,3\n0,3", "line 1"),
        ("y,z\nabc,0\n4,0\n4,3\n0,3", "line 2"),
        ("0,0\n4,0\n4,3\n0,", "line 4"),
        ("0,0\n4,0\nnan,nan\n4,3\n0,3", "line 3"),
        ("0,0\n4,0\n#N/A,3\n0,3", "line 3"),
        ("0,0\n4,5,0\n4,3\n0,3", "line 2"),
        ("0,5,0,2\n4,1,0,7\n4,3,3,9\n0,8,3,1", "decimal commas"),
        ("0;0\n4.5;0\n0;2,5", "one decimal mark"),
        ("x,y,z\n0,0,0\n1,0,1\n0,1,0", "more than two"),
        ("r,theta\n1,0\n2,90\n1,180", "angles"),
        ("y [mm],z [m]\n0,0\n1,0\n0,1", "different units"),
        ("0,0\n4,0\n0,3\n4,3", r"itself at \(2, 1.5\). The points must run in order"),
        ("y\tz\nabout 0\t0\n4\t0\n4\t3\n0\t3", "line 2"),
        ("about 0 0\n4 0\n4 3\n0 3", "line 1"),
        ("A,0,0\nB,4,0\nC,0,3\nTotal,4,3", "line 4"),
        ("0,0\n1e999,0\n0,1", "finite"),
    ],
)
def test_refused_lists(load, text, message):
    with pytest.raises(tu.InputError, match=f"profile.csv: .*{message}"):
        load(text)


def test_a_trailing_edge_that_rounding_has_closed(load):
    upper, lower, exact = naca_0012(1001)
    assert area(load("\n".join([*upper[::-1], *lower[1:]]))) == pytest.approx(exact, rel=1e-5)


def test_lednicer_counts_that_do_not_match(load):
    upper, lower, _ = naca_0012(11)
    with pytest.raises(tu.InputError, match="counts, they do not match"):
        load("\n".join(["11. 12.", *upper, *lower]))


def test_numbers_that_carry_their_unit(tmp_path):
    file = tmp_path / "curve.txt"
    file.write_text("0mm\t0mm\t0mm\n40.5mm\t0mm\t0mm\n40.5mm\t20mm\t0mm\n0mm\t20mm\t0mm\n")
    assert (tu.load(file).moments.area, tu.load(file).unit) == (pytest.approx(810), "mm")
    file.write_text(file.read_text().replace("20mm", "2cm"))
    with pytest.raises(tu.InputError, match="different units: cm, mm"):
        tu.load(file)


def test_an_airfoil_with_its_camber_line_and_chord(tmp_path):
    (tmp_path / "foil.csv").write_text(
        "Name,Diamond 10\nChord(mm),100\nPitch(deg),0\n,\n"
        "Airfoil surface,\nX(mm),Y(mm)\n100,0\n50,6\n0,0\n50,-4\n100,0\n,\n"
        "Camber line,\nX(mm),Y(mm)\n0,0\n50,1\n100,0\n,\nChord line,\nX(mm),Y(mm)\n0,0\n100,0\n"
    )
    foil = tu.load(tmp_path / "foil.csv")
    assert (foil.moments.area, foil.unit) == (pytest.approx(500), "mm")
    assert "camber line from line 13" in foil.notes[0]


def test_row_numbers_are_not_a_coordinate_in_silence(tmp_path):
    (tmp_path / "a.csv").write_text("No,x\n1,0\n2,40\n3,40\n4,15\n5,0\n")
    with pytest.warns(tu.SectionWarning, match="may only number the rows"):
        tu.load(tmp_path / "a.csv")
