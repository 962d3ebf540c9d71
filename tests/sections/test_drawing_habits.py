"""DXF as people draw it. The expected areas are elementary."""

from math import pi, tan

import numpy as np
import pytest
from ezdxf.math import Matrix44, Vec3
from ezdxf.xclip import XClip
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from sections.measures import area, centroid, holes, kinds, radii
from sections.sheets import Sheet, corners, lines, plate

import torsion_ufl as tu
from torsion_ufl.readers.dxf import drawn_layers

BAR = (0, 0, 30, 16)
BORED = 480 - 9 * pi
ELL = [(0, 0), (50, 0), (50, 6), (6, 6), (6, 40), (0, 40)]
ELL_AREA = 504


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path)


def bore(layout, **attributes):
    layout.add_circle((10, 8), 3, attributes)


def hatch(layout, *rings, bored=False, style=0):
    made = layout.add_hatch(dxfattribs={"hatch_style": style})
    made.dxf.hatch_style = style
    for ring in rings:
        made.paths.add_polyline_path(ring)
    if bored:
        made.paths.add_polyline_path([(7, 8, 1), (13, 8, 1)])
    return made


def notes(section):
    return " ".join(section.notes)


@pytest.mark.parametrize("outline", [plate, lambda m, *box: lines(m, corners(*box))])
@pytest.mark.parametrize(
    "stray",
    [
        lambda m: m.add_line((30, 16), (30.002, 16.001)),
        lambda m: m.add_line((12, 0), (12, -1.5)),
        lambda m: m.add_line((5, 0), (20, 0)),
        lambda m: m.add_line((40, 3), (55, 9)),
        lambda m: (m.add_line((-3, 8), (33, 8)), m.add_line((10, -3), (10, 19))),
        lambda m: (m.add_line((7, 8), (13, 8)), m.add_line((10, 5), (10, 11))),
        lambda m: [m.add_line((10, 8), end) for end in ((9, 8), (11, 8), (10, 7), (10, 9))],
        lambda m: m.add_arc((10, 8), 3, 20, 200),
        lambda m: (m.add_arc((10, 8), 3, 0, 180), m.add_arc((10, 8), 3, 180, 360)),
        lambda m: m.add_lwpolyline([(0, 0), (15, 0), *corners(*BAR)[1:]], close=True),
    ],
)
def test_stray_and_overdrawn_lines_are_noted(sheet, outline, stray):
    outline(sheet.model, *BAR)
    bore(sheet.model)
    stray(sheet.model)
    section = sheet.load()
    assert (area(section), kinds(section)) == (approx(BORED, rel=1e-13), {"Line": 4, "Arc": 1})
    assert section.notes


@settings(max_examples=15)
@given(st.integers(0, 999), st.sampled_from([0, 1e-4]))
def test_sides_in_overlapping_pieces_that_overshoot(tmp_path_factory, seed, noise):
    sheet, rng = Sheet(tmp_path_factory.mktemp("pieces")), np.random.default_rng(seed)
    turned = np.array(ELL) @ np.array([[np.cos(seed), np.sin(seed)], [-np.sin(seed), np.cos(seed)]])
    for a, b in zip(turned, np.roll(turned, -1, axis=0), strict=True):
        before, past = rng.choice([0, 0.004, 0.5], 2) / np.hypot(*(b - a))
        for span in [(-before, 0.6), (0.4, 1 + past)] if rng.random() < 0.5 else [(0, 1 + past)]:
            ends = a + np.outer(span, b - a) + noise * rng.uniform(-1, 1, (2, 2))
            sheet.model.add_line(*rng.permutation(ends))
    sheet.model.add_line((-70, 1), (70, 2))
    section = sheet.load()
    assert (area(section), len(section.corners)) == (approx(ELL_AREA, abs=1e-9 + 400 * noise), 6)


def test_an_exploded_cross_hatch_is_left_out(sheet):
    lines(sheet.model, corners(*BAR))
    for k in range(-14, 30, 4):
        (y0, z0), (y1, z1) = (max(k, 0), max(-k, 0)), (min(k + 16, 30), min(16, 30 - k))
        sheet.model.add_line((y0, z0), (y1, z1))
        sheet.model.add_line((30 - y0, z0), (30 - y1, z1))
    assert area(sheet.load()) == approx(480)


def test_the_axes_of_a_group_of_bores_enclose_nothing(sheet):
    plate(sheet.model, *BAR)
    for y, z in corners(6, 4, 24, 12):
        sheet.model.add_circle((y, z), 1)
        sheet.model.add_line(*([(y, -2), (y, 18)] if (y < 9) == (z < 9) else [(-2, z), (32, z)]))
    assert area(sheet.load()) == approx(480 - 4 * pi)


@pytest.mark.parametrize("lost", [((1e6, 1e6), (1e6, 1e6 + 1)), ((-1e5, 30), (1e5, 30))])
def test_a_line_far_away_does_not_widen_the_tolerances(sheet, lost):
    sheet.model.add_lwpolyline([*corners(*BAR), (0, 2)])
    sheet.model.add_line(*lost)
    sheet.refuses(r"open at \(0, 0\)")


def test_a_line_that_stops_short_of_one_that_overshoots(sheet):
    for ends in [
        ((-2, 0), (30, 0)),
        ((30, 0), (30, 16)),
        ((30, 16), (0, 16)),
        ((0, 16), (0, 0.004)),
    ]:
        sheet.model.add_line(*ends)
    assert area(sheet.load()) == approx(480, rel=1e-13)


def test_an_arc_that_overshoots(sheet):
    sheet.model.add_arc((0, 0), 5, -10, 185)
    sheet.model.add_line((-6, 0), (5, 0))
    section = sheet.load()
    assert (area(section), len(section._left_out) > 0) == (approx(12.5 * pi, rel=1e-13), True)


@pytest.mark.parametrize(
    "doubtful",
    [
        lambda m: m.add_line((0, 8), (7, 8)),  # a slit?
        lambda m: m.add_line((30, 8), (45, 8)),  # a fin?
        lambda m: m.add_lwpolyline([(20, 4), (26, 4), (26, 12), (20, 12)]),  # a hole?
        lambda m: m.add_arc((10, 8), 4, 0, 270),
    ],
)
def test_open_lines_that_may_mean_something_warn(sheet, doubtful):
    plate(sheet.model, *BAR)
    bore(sheet.model)
    doubtful(sheet.model)
    assert area(sheet.warns("Open lines at")) == approx(BORED)


@pytest.mark.parametrize(
    "draw",
    [
        lambda m: (bore(m), m.add_lwpolyline(corners(*BAR))),
        lambda m: (plate(m, *BAR), m.add_arc((10, 8), 3, 0, 355)),
        lambda m: (
            bore(m),
            m.add_line((-1, 0), (31, 0)),
            m.add_line((30, -1), (30, 17)),
            m.add_line((31, 16), (-1, 16)),
        ),
    ],
)
def test_an_open_outline_is_not_taken_for_a_stray_line(sheet, draw):
    draw(sheet.model)
    with pytest.raises(tu.InputError, match="open at") as refusal:
        sheet.load()
    assert len(refusal.value.lines) >= 4


def test_weld_closes_wider_gaps_between_ends(sheet):
    sheet.model.add_lwpolyline([*corners(*BAR), (0, 0.2)])
    sheet.refuses("open at")
    assert area(sheet.load(weld=0.3)) == approx(480)


BOX = [(0, 0, 60, 4), (0, 36, 60, 40), (2, 4, 6, 36), (56, 4, 60, 36)]


@pytest.mark.parametrize("draw", [plate, lambda m, *box: lines(m, corners(*box))])
def test_plates_that_touch_are_joined(sheet, draw):
    for box in BOX:
        draw(sheet.model, *box)
    sheet.model.add_circle((30, 2), 1)
    section = sheet.load()
    assert (area(section), holes(section)) == (approx(736 - pi, rel=1e-13), [2])


def test_a_web_within_a_tube_is_joined(sheet):
    for box in (0, 0, 60, 40), (4, 4, 56, 36), (28, 4, 32, 36):
        plate(sheet.model, *box)
    section = sheet.load()
    assert (area(section), holes(section)) == (approx(864), [2])


def test_plates_that_nearly_touch(sheet):
    for box in [*BOX[:3], (56, 4, 60, 35.9999)]:
        plate(sheet.model, *box)
    assert sheet.warns(r"gap of 0.0001 at \((56|60), 35.99995\)").closed_cells == 0
    assert sheet.load(weld=0.001).closed_cells == 1


@pytest.mark.parametrize(
    ("draw", "message", "expected"),
    [
        (lambda m: plate(m, 10, 10, 14, 30), "overlap", 536),
        (lambda m: plate(m, 10, 10, 14, 16), "was cut out", 456),
        (lambda m: m.add_lwpolyline([(10, 16), (10, 30), (14, 30), (14, 16)]), "divides", 536),
    ],
)
def test_outlines_that_can_be_read_in_two_ways(sheet, draw, message, expected):
    plate(sheet.model, *BAR)
    draw(sheet.model)
    assert area(sheet.warns(message)) == approx(expected)


def guides(layout):
    for y, z in (10, 4), (20, 12):
        layout.add_line((y, -5), (y, 21))
        layout.add_line((-5, z), (35, z))


@pytest.mark.parametrize(
    ("draw", "message", "expected"),
    [
        (lambda m: bore(m, linetype="HIDDEN"), r"dashed curve at \(7, 8\)", BORED),
        (lambda m: m.add_mline([(0, 20), (30, 20)]), "MLINE", 480),
        (lambda m: lines(m, [(40, 0), (42, 0.3), (42, -0.3)]), "arrowhead", 480.6),
        (lambda m: plate(m, 0.001, 0.001, 29.999, 15.999), "drawn twice", 0.091996),
    ],
)
def test_what_may_be_meant_otherwise_warns_until_it_is_confirmed(sheet, draw, message, expected):
    plate(sheet.model, *BAR)
    draw(sheet.model)
    assert area(sheet.warns(message)) == area(sheet.load(boundary="curves")) == approx(expected)


def test_guides_that_enclose_an_area(sheet):
    plate(sheet.model, *BAR)
    guides(sheet.model)
    assert area(sheet.warns("far past a corner")) == approx(400)


def test_lines_that_leave_open_which_areas_are_material(sheet):
    lines(sheet.model, corners(0, 0, 30, 30))
    for k in 10, 20:
        sheet.model.add_line((k, 0), (k, 30))
        sheet.model.add_line((0, k), (30, k))
    sheet.refuses("branches at .* hatch the material")


@pytest.mark.parametrize(
    "curves",
    [
        bore,
        lambda m: plate(m, *BAR),
        lambda m: (bore(m), plate(m, *BAR)),
        lambda m: m.add_line((-5, 8), (35, 8)),
        lambda m: m.add_lwpolyline(corners(*BAR)),
        lambda m: (bore(m), m.add_lwpolyline(corners(*BAR)[:3])),
    ],
)
def test_a_hatch_with_some_of_its_curves(sheet, curves):
    hatch(sheet.model, corners(*BAR), bored=True)
    curves(sheet.model)
    assert area(sheet.load()) == approx(BORED, rel=1e-13)


def test_curves_come_before_a_faceted_hatch_and_its_arrowheads(sheet):
    sheet.model.add_circle((0, 0), 20)
    hatch(sheet.model, [(20 * np.cos(a), 20 * np.sin(a)) for a in np.arange(48) * pi / 24])
    hatch(sheet.model, [(30, 0), (33, 0.5), (33, -0.5)])
    assert radii(sheet.load()) == [20]


@pytest.mark.parametrize(
    ("draw", "message", "areas"),
    [
        (lambda m: (hatch(m, corners(*BAR)), bore(m)), "hatched over", (BORED, 480, 9 * pi)),
        (
            lambda m: (hatch(m, bored=True), bore(m), plate(m, *BAR)),
            "does not fill",
            (BORED, 9 * pi, BORED),
        ),
        (
            lambda m: (hatch(m, corners(0, 0, 15, 16)), plate(m, *BAR)),
            "does not fill",
            (480, 240, 480),
        ),
        (
            lambda m: (hatch(m, corners(*BAR)), plate(m, *BAR), plate(m, 50, 0, 60, 16)),
            "bounds no hatch",
            (480, 480, 640),
        ),
    ],
)
def test_hatches_and_curves_that_differ(sheet, draw, message, areas):
    draw(sheet.model)
    readings = sheet.warns(message), sheet.load(boundary="hatches"), sheet.load(boundary="curves")
    assert tuple(map(area, readings)) == approx(areas)


@pytest.mark.parametrize(("style", "expected"), [(0, 900 - 400 + 100), (1, 500), (2, 900)])
def test_hatch_styles_and_label_boxes(sheet, style, expected):
    made = hatch(sheet.model, *(corners(-k, -k, k, k) for k in (15, 10, 5)), style=style)
    made.paths.add_polyline_path(corners(11, 0, 17, 2), flags=8 | 16)
    assert area(sheet.load()) == approx(expected)


def test_hatches_side_by_side_are_joined(sheet):
    for box in BOX:
        hatch(sheet.model, corners(*box))
    section = sheet.load()
    assert (area(section), holes(section)) == (approx(736), [1])


@pytest.mark.parametrize(
    "frame",
    [
        lambda m: plate(m, -100, -100, 320, 197),
        lambda m: plate(m, -100, -100, 280, 200, layer="Border"),
        lambda m: (
            plate(m, -100, -100, 200, 150),
            plate(m, 100, -95, 195, -70),
            m.add_text("Part 1", dxfattribs={"insert": (110, -90)}),
        ),
        lambda m: (
            plate(m, -100, -100, 177, 90),
            m.add_line((40, -105), (40, -95)),
            m.add_lwpolyline([(-105, -110), (-110, -110), (-110, -105)]),
        ),
        lambda m: plate(m, -100, -100, 177, 90, const_width=0.7),
        lambda m: (
            lines(m, corners(-110, -110, 100, 187)),
            lines(m, corners(-100, -100, 90, 177)),
            plate(m, 0, -100, 90, -70),
            m.add_line((0, -85), (90, -85)),
        ),
    ],
)
def test_a_sheets_border_is_left_out(sheet, frame):
    sheet.model.add_lwpolyline(ELL, close=True)
    frame(sheet.model)
    section = sheet.warns("taken as the sheet's border")
    assert area(section) == area(sheet.load(boundary="inner")) == approx(ELL_AREA)
    assert np.ptp(np.concatenate(section._sketch().left_out)) > 250


@pytest.mark.parametrize(
    "content",
    [
        lambda m: m.add_lwpolyline(ELL, close=True),
        lambda m: plate(m, *BAR),
        lambda m: (m.add_circle((0, 0), 20), m.add_circle((0, 0), 18)),
    ],
)
def test_a_rectangle_that_may_be_a_border(sheet, content):
    plate(sheet.model, -100, -100, 200, 150)
    content(sheet.model)
    whole, inner = sheet.warns("If it is the sheet's border"), sheet.load(boundary="inner")
    assert area(whole) == area(sheet.load(boundary="curves")) == approx(75000 - area(inner))


@pytest.mark.parametrize(
    "cavities",
    [
        lambda m: m.add_circle((20, 10), 2),
        lambda m: plate(m, 40, 25, 60, 45),
        lambda m: (plate(m, 5, 5, 45, 65), plate(m, 55, 5, 95, 65)),
        lambda m: [m.add_circle((y, 35), 4) for y in (20, 50, 80)],
        lambda m: [
            (plate(m, y, 3, y + 20, 67), m.add_text("cell", dxfattribs={"insert": (y + 5, 9)}))
            for y in (3, 77)
        ],
    ],
)
def test_a_bar_with_holes_is_no_border(sheet, cavities):
    plate(sheet.model, 0, 0, 100, 70)
    cavities(sheet.model)
    assert sheet.load().closed_cells >= 1


QUARTER = tan(pi / 8)


@pytest.mark.parametrize("heavy", [False, True])
@pytest.mark.parametrize(
    ("rows", "closed", "expected"),
    [
        ([(*p, 0) for p in corners(*BAR)], True, 2 * 92),
        ([(20, 0, 0), (0, 0, 0), (0, 30, 0), (20, 45, 0)], False, 2 * 75),
        ([(-10, 0, 1), (10, 0, 1)], True, 2 * 20 * pi),
        ([(-1, 0, 1), (1, 0, 1)], True, 4 * pi),
        ([(0, 0, 0), (20, 0, QUARTER), (21, 1, 0), (21, 30, 0)], False, 2 * (49 + pi / 2)),
        ([(-10, 0, 0), (10, 0, 1)], True, None),
    ],
)
def test_wide_polylines_are_walls(sheet, heavy, rows, closed, expected):
    if heavy:
        widths = {"default_start_width": 2, "default_end_width": 2}
        sheet.model.add_polyline2d(rows, "xyb", close=closed, dxfattribs=widths)
    else:
        sheet.model.add_lwpolyline(rows, "xyb", close=closed, dxfattribs={"const_width": 2})

    def cap(radius, above):
        return radius**2 * np.arccos(above / radius) - above * np.sqrt(radius**2 - above**2)

    assert area(sheet.load()) == approx(expected or cap(11, -1) - cap(9, 1), rel=1e-12)


def test_widths_that_taper_and_step_in_a_scaled_block(sheet):
    rows = [(0, 0, 4, 2), (10, 0, 1, 1), (20, 0, 0, 0)]
    sheet.doc.blocks.new("blade").add_lwpolyline(rows, "xyse")
    sheet.model.add_blockref("blade", (5, 5), {"xscale": -2, "yscale": 2, "rotation": 30})
    assert area(sheet.load()) == approx(4 * 40)


def test_wide_centre_lines_of_plates_are_joined(sheet):
    sheet.model.add_lwpolyline([(-20, 0), (20, 0)], dxfattribs={"const_width": 4})
    sheet.model.add_lwpolyline([(0, 0), (0, -30)], dxfattribs={"const_width": 2})
    assert area(sheet.load()) == approx(160 + 56)


def test_a_wide_polyline_of_no_length_is_nothing(sheet):
    plate(sheet.model, *BAR)
    sheet.model.add_lwpolyline([(40, 8)], close=True, dxfattribs={"const_width": 2})
    assert area(sheet.load()) == approx(480)


def test_an_arrow_is_no_wall(sheet):
    plate(sheet.model, *BAR)
    sheet.model.add_lwpolyline([(35, 8, 0, 2), (39, 8, 0, 0), (60, 8, 0, 0)], "xyse")
    assert area(sheet.load()) == approx(480)


def test_a_width_that_is_a_pens(sheet):
    plate(sheet.model, *BAR, const_width=0.25)
    assert (
        area(sheet.warns("taken as a pen's")) == area(sheet.load(boundary="curves")) == approx(480)
    )
    assert area(sheet.load(boundary="walls")) == approx(23)
    sheet.model[0].dxf.const_width = 1
    bore(sheet.model)
    assert area(sheet.warns("taken as a pen's")) == approx(BORED)


@pytest.mark.parametrize("inverted", [False, True])
def test_a_clip_that_hides_whole_parts(sheet, inverted):
    block = sheet.doc.blocks.new("parts", base_point=(3, 1))
    plate(block, *BAR)
    plate(block, 50, 0, 60, 16)
    clip = XClip(sheet.model.add_blockref("parts", (7, 7), {"rotation": 90, "xscale": 2}))
    clip.set_block_clipping_path([(-5, -5), (40, 20)])
    if inverted:
        clip.invert_clipping_path(ignore_acad_compatibility=True)
    assert area(sheet.load()) == approx(320 if inverted else 960)
    clip.disable_clipping()
    assert area(sheet.load()) == approx(1280)


@pytest.mark.parametrize(
    "draw", [lambda b: lines(b, corners(*BAR)), lambda b: hatch(b, corners(*BAR))]
)
def test_a_clip_that_cuts_through(sheet, draw):
    draw(sheet.doc.blocks.new("bar"))
    XClip(sheet.model.add_blockref("bar", (0, 0))).set_block_clipping_path([(-5, -5), (12, 20)])
    assert area(sheet.warns("cuts through")) == approx(192)


@pytest.mark.parametrize(
    "axes", [((1, 0, 0), (0, 0, 1), (0, -1, 0)), ((0, 1, 0), (0, 0, 1), (1, 0, 0))]
)
@pytest.mark.parametrize(
    "draw", [lambda m: (plate(m, *BAR), bore(m)), lambda m: hatch(m, corners(*BAR), bored=True)]
)
def test_the_xz_and_yz_planes(sheet, axes, draw):
    draw(sheet.model)
    for entity in sheet.model:
        entity.transform(Matrix44.ucs(*map(Vec3, axes), origin=Vec3(axes[2]) * 5))
    section = sheet.load()
    assert (area(section), *centroid(section)) == approx((BORED, (7200 - 90 * pi) / BORED, 8))
    assert "z plane" in notes(section)


@pytest.mark.parametrize("version", [None, "AC1009", "AC1024", ""])
@pytest.mark.parametrize("dropped", ["AcDb", "AcDbEntity", "nothing"])
def test_missing_subclass_markers_and_headers(sheet, version, dropped):
    plate(sheet.model, *BAR, layer="steel", extrusion=(0, 0, -1))
    sheet.model.add_ellipse((-10, 8), (3, 0), 0.5, dxfattribs={"layer": "steel"})
    sheet.model.add_circle((-25, 8), 1, {"layer": "steel"})
    sheet.model.add_open_spline([(-20, 2), (-18, 6), (-16, 2)], 2, dxfattribs={"layer": "steel"})
    sheet.model.add_line((-20, 2), (-16, 2), {"layer": "steel"})
    hatch(sheet.model, corners(0, 0, 2, 3))
    sheet.doc.saveas(sheet.path)
    words = [word.strip() for word in sheet.path.read_text().splitlines()]
    tags = list(zip(words[::2], words[1::2], strict=True))
    tags = tags[tags.index(("2", "ENTITIES")) - 1 :]
    tags = [tag for tag in tags[: tags.index(("0", "ENDSEC")) + 1] if dropped not in tag[1]]
    declared = f"9 $ACADVER 1 {version}" * bool(version)
    header = f"0 SECTION 2 HEADER {declared} 0 ENDSEC".split() * (version is not None)
    sheet.path.write_text("\n".join([*header, *sum(tags, ()), "0", "EOF"]))
    assert area(tu.load(sheet.path, layer="steel")) == approx(480 - 5.5 * pi - 16 / 3)
    assert area(tu.load(sheet.path, layer="0")) == approx(6)


def test_the_layers_with_curves_and_an_unknown_choice(sheet):
    plate(sheet.model, *BAR, layer="Steel")
    sheet.model.add_text("A", dxfattribs={"layer": "Text"})
    sheet.refuses("Did you mean 'hatches'", boundary="hatch")
    sheet.refuses("needs a rectangle around", boundary="inner")
    assert drawn_layers(sheet.path) == ["Steel"]
