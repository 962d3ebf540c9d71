from math import atan2, degrees, pi, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sections.measures import area, centroid, curves, holes, kinds, radii, widest_gap
from sections.sheets import Sheet, lines

import torsion_ufl as tu

SQUARE = [(0, 0), (10, 0), (10, 10), (0, 10)]
# A rectangle 4 by 2 with a half disc on its right: rows of x, y and bulge.
BULLET = [(0, -1, 0), (4, -1, 1), (4, 1, 0), (0, 1, 0)]
BULLET_AREA = 8 + pi / 2
BULLET_Y = (16 + 2 * pi + 2 / 3) / BULLET_AREA
DOWN = {"extrusion": (0, 0, -1)}


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path)


def bullet(layout, **attributes):
    layout.add_lwpolyline(BULLET, "xyb", close=True, dxfattribs=attributes)


def loose(layout, section, rng, noise=0.0):
    """A section as lines and arcs in any order, with each number off by up to `noise`."""

    def off(value, scale=1.0):
        return value + noise * scale * rng.uniform(-1, 1, np.shape(value))

    for curve in rng.permutation(np.array(curves(section))):
        if isinstance(curve, tu.Line):
            layout.add_line(*rng.permutation(off(np.array([curve.start, curve.end]))))
        else:
            angles = off(np.sort([curve.angle, curve.angle + curve.sweep]), 57 / curve.radius)
            layout.add_arc(off(curve.centre), curve.radius, *angles)


@given(st.integers(0, 999), st.floats(-6, 6), st.sampled_from([0, 1e8]))
def test_loose_lines_and_arcs(tmp_path_factory, seed, exponent, shift):
    sheet, unit = Sheet(tmp_path_factory.mktemp("loose")), 10**exponent
    drawn = tu.load("L 100x65x8").rotated(seed).translated(shift, shift).scaled(unit)
    loose(sheet.model, drawn, np.random.default_rng(seed))
    section = sheet.load()
    assert (kinds(section), section.notes) == ({"Line": 6, "Arc": 3}, ())
    exact = 157 * 8 + 50 * (1 - pi / 4)
    assert area(section) / unit**2 == pytest.approx(exact, rel=1e-12 + 1e-15 * shift)


@given(st.integers(0, 999), st.sampled_from([1e-6, 1e-4, 5e-3]))
def test_gaps_are_closed_without_bending_arcs_or_adding_corners(tmp_path_factory, seed, noise):
    sheet, drawn = Sheet(tmp_path_factory.mktemp("gaps")), tu.load("IPE 100").rotated(seed)
    loose(sheet.model, drawn, np.random.default_rng(seed), noise)
    section = sheet.load()
    assert (radii(section), len(section.corners)) == (pytest.approx([7] * 4, rel=1e-14), 8)
    assert widest_gap(section) < 1e-8
    assert area(section) == pytest.approx(area(drawn), abs=400 * noise)  # the perimeter
    assert noise < 1e-5 or "Gaps between ends were closed" in section.notes[0]


def test_short_and_long_ends_are_restored_exactly(sheet):
    sheet.model.add_line((0.001, -1), (3.999, -1))
    sheet.model.add_arc((4, 0), 1, -89.95, 90.05)
    sheet.model.add_line((4, 1), (-0.001, 1))
    sheet.model.add_line((0, 0.999), (0, -1.001))
    section = sheet.load()
    assert (area(section), len(section.corners)) == (pytest.approx(BULLET_AREA, rel=1e-13), 2)


def test_an_arc_that_almost_closes(sheet):
    sheet.model.add_arc((0, 0), 2, 0, 359.99)
    section = sheet.load()
    assert (kinds(section), area(section)) == ({"Arc": 1}, pytest.approx(4 * pi, rel=1e-13))


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_versions(tmp_path, version, fmt):
    sheet = Sheet(tmp_path, version)
    sheet.model.add_polyline2d(BULLET, "xyb", close=True)
    sheet.model.add_circle((2, 0), 0.5)
    sheet.doc.saveas(sheet.path, fmt=fmt)
    section = tu.load(sheet.path)
    assert (holes(section), section.unit) == ([1], None)
    assert area(section) == pytest.approx(BULLET_AREA - pi / 4, rel=1e-14)


@pytest.mark.parametrize("bulge", [1e-12, 1e-7, 1e-4, -0.3, 2])
def test_bulges(sheet, bulge):
    sheet.model.add_lwpolyline([(0, 0, bulge), (2, 0, 0), (1, 3, 0)], "xyb", close=True)
    half = 2 * np.arctan(bulge)
    segment = (
        (half - np.sin(2 * half) / 2) / np.sin(half) ** 2 if abs(half) > 0.01 else 2 * half / 3
    )
    assert area(sheet.load()) == pytest.approx(3 + segment, rel=1e-11)


def test_ellipses(sheet):
    sheet.model.add_ellipse((0, 0), (0, 6), 0.5, 0, pi, dxfattribs=DOWN)
    sheet.model.add_line((0, -6), (0, 6))
    sheet.model.add_ellipse((1, 0), (0.3, 0.4), 0.5, 0, 6.283185)
    section = sheet.load()
    assert area(section) == pytest.approx(9 * pi - pi / 8, rel=1e-13)
    assert centroid(section)[0] == pytest.approx((36 - pi / 8) / area(section))


def test_a_rational_spline(sheet):
    control = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
    knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
    sheet.model.add_rational_spline(control, [1, sqrt(0.5)] * 4 + [1], degree=2, knots=knots)
    section = sheet.load()
    assert (area(section), section.corners) == (pytest.approx(pi, rel=1e-14), ())


def test_a_periodic_spline(sheet):
    sheet.model.add_spline(degree=2).set_closed([(*p, 0) for p in SQUARE], degree=2)
    # Four parabolas between the middles of the sides: each takes 2/3 of its corner's triangle.
    assert area(sheet.load()) == pytest.approx(50 + 50 * 2 / 3, rel=1e-13)


@pytest.mark.parametrize("closed", [False, True])
def test_a_spline_of_fit_points(sheet, closed):
    angles = np.radians(np.arange(0, 360 if closed else 181, 6))
    sheet.model.add_spline(np.column_stack([np.cos(angles), np.sin(angles)])).closed = closed
    if not closed:
        sheet.model.add_line((-1, 0), (1, 0))
    assert area(sheet.load()) == pytest.approx(pi if closed else pi / 2, rel=1e-4)


@pytest.mark.parametrize("kind", ["light", "heavy", "arc"])
def test_mirrored_entities(sheet, kind):
    if kind == "light":
        bullet(sheet.model, **DOWN)
    elif kind == "heavy":
        sheet.model.add_polyline2d(BULLET, "xyb", close=True, dxfattribs=DOWN)
    else:
        sheet.model.add_arc((4, 0), 1, -90, 90, dxfattribs=DOWN)
        sheet.model.add_polyline3d([(-4, 1), (0, 1), (0, -1), (-4, -1)])
    section = sheet.load()
    assert (area(section), *centroid(section)) == pytest.approx((BULLET_AREA, -BULLET_Y, 0))


@pytest.mark.parametrize(("sy", "sz"), [(2, 2), (-2, 2), (3, -1)])
def test_nested_blocks(sheet, sy, sz):
    bullet(sheet.doc.blocks.new("inner", base_point=(1, 0)))
    sheet.doc.blocks.new("outer").add_blockref("inner", (0, 5), {"rotation": degrees(atan2(3, 4))})
    sheet.model.add_blockref("outer", (100, 0), {"xscale": sy, "yscale": sz, "rotation": 90})
    section = sheet.load()
    y, z = 0.8 * (BULLET_Y - 1), 5 + 0.6 * (BULLET_Y - 1)
    assert area(section) == pytest.approx(BULLET_AREA * abs(sy * sz), rel=1e-13)
    assert centroid(section) == pytest.approx([100 - sz * z, sy * y], rel=1e-13)
    assert ("Arc" if abs(sy) == abs(sz) else "EllipticArc") in kinds(section)


def test_a_grid_of_blocks(sheet):
    lines(sheet.model, SQUARE)
    sheet.doc.blocks.new("hole").add_circle((0, 0), 1)
    sheet.model.add_blockref("hole", (2, 2)).grid(size=(2, 3), spacing=(6, 3))
    section = sheet.load()
    assert (holes(section), *centroid(section)) == ([6], pytest.approx(5), pytest.approx(5))


def test_annotation_is_ignored_and_listed(sheet):
    bullet(sheet.model)
    sheet.model.add_text("A-A")
    sheet.model.add_linear_dim((0, 3), (0, 1), (4, 1)).render()
    sheet.model.add_hatch().paths.add_polyline_path(BULLET)
    sheet.model.add_line((-1, 0), (6, 0), {"linetype": "CENTER2"})
    sheet.doc.layers.add("draft").off()
    sheet.model.add_circle((2, 0), 0.5, {"layer": "Draft"})
    lines(sheet.doc.paperspace(), SQUARE)
    section = sheet.load()
    assert area(section) == pytest.approx(BULLET_AREA)
    for what in ("1 TEXT", "1 DIMENSION", "1 HATCH", "1 drawn as centre line", "1 hidden"):
        assert what in section.notes[0]
    assert area(sheet.load(layer="draft")) == pytest.approx(pi / 4)


def test_a_hatch_alone_is_the_section(sheet):
    hatch = sheet.model.add_hatch()
    hatch.paths.add_polyline_path(BULLET)
    edges = hatch.paths.add_edge_path()
    edges.add_line((1.5, 0), (2.5, 0))
    edges.add_arc((2, 0), 0.5, 0, 180, ccw=False)
    edges = hatch.paths.add_edge_path()
    edges.add_ellipse((4, 0), (0, 0.5), 0.5, 0, 180)
    edges.add_spline(None, [(4, -0.5), (5, 0), (4, 0.5)], [0, 0, 0, 1, 1, 1], degree=2)
    assert area(sheet.load()) == pytest.approx(BULLET_AREA - pi / 8 - pi / 16 - 1 / 3)


def test_layers(sheet):
    bullet(sheet.doc.blocks.new("part"))
    sheet.model.add_blockref("part", (0, 0), {"layer": "Steel"})
    lines(sheet.model, SQUARE, layer="Frame")
    assert area(sheet.load(layer="STEEL")) == pytest.approx(BULLET_AREA)
    sheet.refuses("layers 'Frame', 'Steel': choose")
    sheet.refuses("Did you mean 'Steel'", layer="stel")


def test_curves_drawn_twice_or_in_pieces(sheet):
    lines(sheet.model, [(0, 0), (0, 0), (5, 0), *SQUARE[1:]])
    sheet.model.add_line((10, 10), (10, 0))
    sheet.model.add_circle((5, 5), 1)
    sheet.model.add_circle((5, 5), 1)
    section = sheet.load()
    assert (kinds(section), area(section)) == ({"Line": 4, "Arc": 1}, pytest.approx(100 - pi))
    assert "(2 left out)" in section.notes[0]


@pytest.mark.parametrize(("code", "unit"), [(1, "in"), (4, "mm"), (6, "m"), (13, "µm")])
def test_the_unit_is_reported_and_not_applied(sheet, code, unit):
    bullet(sheet.model)
    sheet.doc.units = code
    section = sheet.load()
    assert (section.unit, area(section)) == (unit, pytest.approx(BULLET_AREA))


def test_a_bare_file_with_a_decimal_comma_and_a_foreign_entity(sheet):
    tags = "0 SECTION 2 ENTITIES 0 CIRCLE 8 0 10 0 20 0 40 1,5 0 RTEXT 8 0 0 ENDSEC 0 EOF"
    sheet.path.write_text(tags.replace(" ", "\n"))
    section = tu.load(sheet.path)
    assert (section.unit, radii(section), section.notes) == (None, [1.5], ("Ignored: 1 RTEXT.",))


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("ANSI_1252", "ANSI_1251").encode("cp1251"),
        lambda text: text.replace("Сталь", r"\U+0421\U+0442\U+0430\U+043B\U+044C").encode(),
        lambda text: text.replace("\n", " \r\n").encode(),
        lambda text: ("\n" + text.lower() + "\n\n").encode(),
    ],
)
def test_files_as_people_save_them(sheet, saved):
    bullet(sheet.doc.blocks.new("Part"))
    sheet.model.add_blockref("Part", (0, 0), {"layer": "Сталь"})
    sheet.doc.units = 4
    sheet.doc.saveas(sheet.path)
    sheet.path.write_bytes(saved(sheet.path.read_text(encoding="utf-8")))
    section = tu.load(sheet.path, layer="Сталь")
    assert (section.unit, area(section)) == ("mm", pytest.approx(BULLET_AREA))


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda m: m.add_text("A"), "no outline in model space. Ignored: 1 TEXT"),
        (lambda m: m.add_lwpolyline([*SQUARE, (0, 0.1)]), r"open at \(0, 0\).* 0.1 away"),
        (lambda m: m.add_lwpolyline([(0, 0), (900, 0), (900, 0.1), (0, 0.1)]), "open at"),
        (lambda m: lines(m, [(0, 0), (2, 2), (2, 0), (0, 2)]), r"itself at \(1, 1\)"),
        (lambda m: m.add_line((1, 1), (1, 1)), "is empty"),
        (lambda m: m.add_circle((0, 0), 1, {"extrusion": (0, 1, 1)}), "CIRCLE .* plane"),
        (lambda m: lines(m, [(0, 0, 0), (1, 0, 0), (0, 1, 1)]), "LINE .* plane"),
        (lambda m: m.add_circle((0, 0), float("nan")), "CIRCLE .* finite"),
        (lambda m: m.add_blockref("lost", (0, 0)), "'lost' is placed, but not defined"),
    ],
)
def test_refused_drawings(sheet, draw, message):
    draw(sheet.model)
    sheet.refuses(f"drawing.dxf: .*{message}")


@pytest.mark.parametrize(
    ("depth", "copies", "message"),
    [(12, 10, "limit of 100,000 entities"), (33, 1, "limit of 32"), (1200, 1, "limit of 32")],
)
def test_limits_on_blocks(sheet, depth, copies, message):
    layout = sheet.model
    for level in range(depth):
        for _ in range(copies):
            layout.add_blockref(f"b{level}", (0, 0))
        layout = sheet.doc.blocks.new(f"b{level}")
    bullet(layout)
    sheet.refuses(message)


def test_a_block_that_contains_itself(sheet):
    sheet.doc.blocks.new("a").add_blockref("a", (1, 0))
    sheet.model.add_blockref("a", (0, 0))
    sheet.refuses("contains itself")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: b"", "is empty"),
        (lambda: b"a letter\nto a friend\n", "not a valid DXF"),
        (lambda: b"0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\n0\n20\n0\n40\n1\n", "not a valid DXF"),
        (lambda: b"AC1032\0\0\0", "DWG"),
        (lambda: b"0\nSECTION\n2\nENTITIES\n" + b"0\nPOINT\n" * 100_001, "100,000 entities"),
        (lambda: b" " * 20_000_001, "limit of 20,000,000 bytes"),
    ],
)
def test_refused_files(tmp_path, content, message):
    (tmp_path / "a.dxf").write_bytes(content())
    with pytest.raises(tu.InputError, match=message):
        tu.load(tmp_path / "a.dxf")
