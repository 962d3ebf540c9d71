"""Putting sections with materials together: interfaces, exponents, welds and refusals."""

import cmath
import math

import composites
import numpy as np
import pytest
from composites import CONCRETE, RING, STEEL, alone, box, material
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import torsion_ufl as tu
from torsion_ufl import shapes
from torsion_ufl.errors import places
from torsion_ufl.geometry.composites.exponents import Wedge, exponents
from torsion_ufl.mesh.given import Cells, Element, MeshSection
from torsion_ufl.mesh.given_parts import MeshComposite

WOUND = material((2, 0, 6), axes="wall")


def fan(*wedges):
    """Sectors (degrees, G) of the unit disc, anticlockwise from +y."""
    starts = np.cumsum([0, *(angle for angle, _ in wedges)])
    parts = []
    for start, (angle, G) in zip(starts, wedges, strict=False):
        arc = tu.Arc((0, 0), 1, start, angle)
        sector = tu.Outline([tu.Line((0, 0), arc.start), arc, tu.Line(arc.end, (0, 0))])
        parts.append((sector, material(G)))
    return tu.Composite(parts)


def areas(section):
    return [moments.area for moments in section._part_moments]


# Roots of the wedges' transfer matrices, each confirmed by a one-dimensional eigenproblem.
@pytest.mark.parametrize(
    ("wedges", "expected"),
    [
        ([(90, 10), (90, 1)], 1),
        ([(45, 10), (135, 1)], 0.73169178),
        ([(45, 1), (135, 10)], 1.26830822),
        ([(90, 10), (180, 1)], 0.52897727),
        ([(90, 10), (270, 1)], 0.73169178),
        ([(90, 1), (270, 10)], 0.73169178),
        ([(90, 1), (90, 100)] * 2, 0.12690207),
        ([(90, 1), (90, 1e6)] * 2, 4 / math.pi * math.atan(1e-3)),
        ([(90, (3, 1, 2))], 1.57763485),
        ([(270, (3, 1, 2))], 0.61204746),
        ([(90, (3, 1, 2)), (90, (3, -1, 2))], 0.78881743),
        ([(90, (3, -1, 2)), (90, (3, 1, 2))], 1.36559874),
        ([(90, (10, 0, 1)), (90, (3, 1, 2)), (180, 1)], 1.05540587 + 0.13787502j),
    ],
)
def test_the_exponent_of_a_junction(wedges, expected):
    (centre,) = (
        junction for junction in fan(*wedges).junctions if math.hypot(*junction.point) < 1e-9
    )
    assert centre.exponents[0] == approx(expected, abs=1e-8)
    assert centre.exponent == approx(expected.real, abs=1e-8) and len(centre.parts) == len(wedges)


@given(st.integers(0, 10**6), st.integers(2, 6))
def test_exponents_are_the_least_roots_of_the_transfer_matrix(seed, count):
    rng = np.random.default_rng(seed)
    cuts = np.append(0, np.cumsum(rng.dirichlet([2] * count))) * 2 * math.pi
    wedges = []
    for start, angle in zip(cuts, np.diff(cuts), strict=False):
        root = rng.normal(size=(2, 2)) * 10 ** rng.uniform(-1.5, 1.5)
        wedges.append(Wedge.of(root @ root.T + 0.05 * np.sum(root**2) * np.eye(2), start, angle))

    def residual(exponent):
        M = np.eye(2)
        for g, beta, _ in wedges:
            c, s = cmath.cos(exponent * beta), cmath.sin(exponent * beta)
            M = np.array([[c, s / g], [-g * s, c]]) @ M
        return np.trace(M) - 2 * cmath.cosh(exponent * sum(wedge.log_m for wedge in wedges))

    least = exponents(wedges, closed=True)[0]
    slope = (residual(least + 1e-6) - residual(least - 1e-6)) / 2e-6
    assert abs(residual(least) / slope) < 1e-7
    # By the argument principle, only the double root at zero lies well within it.
    circle = 0.9 * least.real * np.exp(2j * np.pi * np.linspace(0, 1, 200))
    assert np.ptp(np.unwrap(np.angle([residual(x) for x in circle]))[[0, -1]]) == approx(4 * np.pi)


def test_a_later_part_displaces_an_earlier_one():
    bars = [(shapes.circle(0.1).translated(y, 0), STEEL) for y in (-0.5, 0.5, 1)]
    section = tu.Composite([(box(-1, 1, -1, 1), CONCRETE), *bars])
    bar = math.pi / 100
    assert areas(section) == approx([4 - 2.5 * bar, bar, bar, bar], rel=1e-13)
    assert section.material_names == ("concrete", "steel", "steel", "steel")
    assert [(name, len(rings)) for name, rings in section._sketch().fills] == [
        ("concrete", 3),
        ("steel", 3),
    ]


def test_a_part_that_is_lost_is_warned_of():
    with pytest.warns(tu.SectionWarning, match=r"Nothing is left of part 1 \(steel\)"):
        section = tu.Composite([(shapes.circle(0.1), STEEL), (box(-1, 1, -1, 1), CONCRETE)])
    assert section.materials == (CONCRETE,) and section.reference == CONCRETE


def test_a_filled_tube():
    result = tu.solve(tu.Composite([(shapes.tube(1, 0.2), STEEL), (shapes.circle(0.9), CONCRETE)]))
    assert result.closed_cells == 0
    assert (
        approx(math.pi / 2 * (STEEL.G * (1.1**4 - 0.9**4) + 12.5 * 0.9**4), rel=1e-6) == result.GJ
    )


@pytest.mark.parametrize(
    "inner",
    [[box(-1, 0, -1, 0), box(0, 1, 0, 1)], [tu.Outline.polygon([(0, -2), (1, 0), (-1, 0)])]],
)
def test_a_part_may_touch_itself_in_a_point(inner):
    frame = box(-2, 2, -2, 2)
    result = tu.solve(tu.Composite([(part, STEEL) for part in (frame, *inner)]), tol=1e-5)
    assert approx(0.1405770150 * 4**4, rel=1e-5) == result.J  # Saint-Venant's series
    assert {bond.parts for bond in result.interfaces} == {(0, i + 1) for i in range(len(inner))}


def test_strips_along_one_spine_are_layers():
    inner, outer = (tu.Strip(RING, h1=h, h2=0.5 - h, closed=False) for h in (0.5, 0))
    concentric = [tu.Strip(tu.Arc((0, 0), r), 0.5, closed=False) for r in (1.25, 1.75)]
    for strips in (inner, outer), (tu.Strip(RING, 1, closed=False), outer), concentric:
        result = tu.solve(tu.Composite(zip(strips, (material(1), material(4)), strict=True)))
        assert result.formulation == "intrinsic" and approx(5.976228475744, rel=1e-6) == result.GJ
        assert result.J_53 is None


def test_divisions_count_the_cells_through_each_layer():
    result = tu.solve(composites.sandwich(), divisions="2x5", cell="quadrilateral")
    assert result.cell_count == 3 * 2 * 5


def test_wall_coordinates_are_those_of_the_part():
    graded = tu.Material(E=lambda eta, zeta: 10 + eta + zeta, G=(1, 0, 4), axes="wall")
    section = tu.Composite(
        [(shapes.circle(0.9), STEEL), (tu.Strip(tu.Arc((0, 0), 1), 0.2), graded)]
    )
    E, G = section.rotated(90).scaled(2).moduli(1, (-2.1, 0))
    assert approx(10.05 + math.pi / 2) == E and approx(np.diag([1, 4])) == G


def test_a_cut_keeps_the_materials():
    section = composites.rectangle(reference="soft").without(shapes.circle(0.5).translated(1, 1))
    assert areas(section) == approx([2 - math.pi / 8, 4 - math.pi / 8])
    assert section.closed_cells == 1 and section.reference.name == "soft"
    assert composites.rectangle().without(box(-1, 1, -1, 3)).material_names == ("soft",)


def test_near_contact_warns_and_welds():
    with pytest.warns(tu.SectionWarning, match="a gap of 1e-05 .* weld=0.0001"):
        assert len(composites.girder(gap=1e-5).regions) == 2
    assert not composites.girder(gap=1e-5, weld=0).warnings
    welded = composites.girder(gap=1e-5, weld=1e-4)
    assert "the widest was 1e-05" in welded.notes[0] and len(welded.junctions) == 2
    assert approx(188.7614392, rel=3e-5) == tu.solve(welded, tol=1e-5).GJ


def test_welds_close_curved_gaps_and_those_of_three_parts():
    core = shapes.circle(0.89999).rotated(7).translated(5e-6, 0)
    tube = tu.Composite([(shapes.tube(1, 0.2), STEEL), (core, CONCRETE)], weld=1e-4)
    assert tube.closed_cells == 0 and areas(tube) == approx(
        [0.4 * math.pi, 0.81 * math.pi], rel=1e-4
    )
    blocks = [box(0, 2, 0, 1), box(0, 1, 1.0001, 2), box(1.0002, 2.00003, 1.00005, 2)]
    wall = tu.Composite(zip(blocks, map(material, (1, 2, 3)), strict=True), weld=1e-3)
    assert sorted(len(junction.parts) for junction in wall.junctions) == [2, 2, 2, 3]


@pytest.mark.parametrize("mirror", [False, True])
def test_a_mesh_in_parts(mirror):
    points = np.array([(y, z) for z in (0, 2) for y in (0, 1, 3)], dtype=float)
    quadrilaterals, triangles = np.array([[0, 1, 3, 4]]), np.array([[1, 2, 5], [1, 4, 5]])
    kinds = [
        Cells(Element(name, 1), cells, points[cells])
        for name, cells in (("quadrilateral", quadrilaterals), ("triangle", triangles))
    ]
    materials = [material(1, E=3), STEEL, material(5, E=10)]
    section = MeshComposite(MeshSection(kinds), np.array([2, 0, 0]), materials)
    result = tu.solve(section.mirrored() if mirror else section)
    assert approx((7.948881816998, 32), rel=1e-6) == (result.GJ, result.EA)
    assert [junction.exponent for junction in section.junctions] == [1, 1]
    with pytest.raises(tu.InputError, match=r"the cell at \(2.3.*has no material"):
        MeshComposite(MeshSection(kinds), np.array([2, -1, 0]), materials)


def test_what_a_material_derives():
    assert tu.beams.Material is tu.Material and approx(1) == tu.Material(2.6, 0.3).G
    assert tu.Material(E=30, G=12.5).nu == 0.2 and tu.Material(E=30, G=1).nu is None
    assert tu.Material(E=30, G=(2, 0, 2)) == tu.Material(E=30, G=2)
    assert approx(100) == STEEL._changed(E=260).G and CONCRETE._changed(E=26).G == 12.5


@pytest.mark.parametrize(
    "function",
    [
        lambda y, z: math.exp(y * y + z * z),
        lambda y, z: np.exp(np.linalg.norm([y, z]) ** 2),
        lambda y, z: (np.exp(y * y + z * z), 0, np.exp(y * y + z * z)),
    ],
)
def test_a_function_need_not_take_arrays(function):
    points = np.random.default_rng(0).uniform(-0.7, 0.7, (3, 4, 2))
    _, G = alone(shapes.circle(1), function).moduli(0, points)
    assert approx(np.exp((points**2).sum(axis=-1))[..., None, None] * np.eye(2)) == G


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: tu.Material(E=1), "needs nu or G"),
        (lambda: tu.Material(E=math.nan, G=1), "E must be a finite number"),
        (lambda: material(0), "G must be positive"),
        (lambda: material((1, 2, 3)), r"positive definite.*\(1, 2, 3\)"),
        (lambda: material((1, math.inf, 3), axes="wall"), "G_ηζ must be a finite"),
        (lambda: material((1, 2)), "three components"),
        (lambda: material(1, axes="walls"), "Did you mean 'wall'"),
        (lambda: tu.Composite([]), "list of pairs"),
        (lambda: tu.Composite([(STEEL, box(0, 1, 0, 1))]), "part 1 is not such a pair"),
        (
            lambda: tu.Composite([(box(0, 1, 0, 1), STEEL), box(1, 2, 0, 1)]),
            r"part 2 .*\(1, 0\)\) has no material",
        ),
        (lambda: tu.Composite([(box(3, 4, 0, 1), None)]), r"\(3, 0\)\) has no material"),
        (lambda: tu.Composite([(box(3, 4, 0, 1), WOUND)]), r"\(3, 0\)\) has no spine"),
        (lambda: tu.Composite([(composites.rectangle(), STEEL)]), "materials of its own"),
        (
            lambda: tu.Composite([(box(0, 1, 0, 1), STEEL), (box(1, 2, 1, 2), STEEL)]),
            r"single point at \(1, 1\)",
        ),
        (lambda: composites.rectangle(reference="stif"), "Did you mean 'stiff'"),
        (lambda: composites.rectangle(reference=WOUND), "each one number"),
        (lambda: composites.rectangle(weld=1), "too wide"),
        (lambda: tu.Composite.laminate(RING, [(0.1, STEEL), (-1, STEEL)]), "thickness of layer 2"),
        (
            lambda: tu.Composite.laminate(
                RING, [(0.1, STEEL), (lambda s: math.cos(s / 1.5) / 9, STEEL)]
            ),
            "in layer 2",
        ),
        (lambda: tu.solve(composites.rectangle(), divisions="2x4"), "layers along one spine"),
        (lambda: tu.solve(composites.rectangle(), formulation="intrinsic"), "needs a strip"),
        (lambda: tu.solve(composites.rectangle(), formulation="patched"), "several parts"),
        (lambda: tu.solve(composites.inclusion(2, 0.5, 0.5)), r"thins to nothing .* \(1, 0\)"),
    ],
)
def test_a_refusal_names_its_cause(build, message):
    with pytest.raises(tu.InputError, match=message):
        build()


def _from_a_point(y, z):
    return (y - 0.123) ** 2 + (z - 0.3) ** 2


@pytest.mark.parametrize(
    ("moduli", "message", "y"),
    [
        ({"G": _from_a_point}, "G must .* falls to zero", 0.123),
        ({"G": lambda y, z: _from_a_point(y, z) - 1e-8}, "G must be finite and positive", 0.123),
        (
            {"G": 1, "E": lambda y, z: _from_a_point(y, z) ** -0.25},
            "E must .* without bound",
            0.123,
        ),
        ({"G": lambda y, z: (1, 1 - _from_a_point(y, z), 1)}, "positive definite", 0.123),
        ({"G": lambda y, z: 1 - y}, "G must be finite and positive", 1),
        ({"G": lambda y, z: np.where(y < 0.3, 2, 2.01) + z}, "jumps", 0.3),
        ({"G": lambda y, z: 1 + math.sqrt(y + 0.9999)}, "math domain error", -1),
        ({"G": lambda y, z: "stiff"}, "one real number or three", None),
    ],
)
def test_a_function_is_refused_at_its_one_bad_place(moduli, message, y):
    with pytest.raises(tu.InputError, match=f"in part 1 .*{message}") as refusal:
        tu.solve(alone(box(-1, 1, -0.5, 0.5), **moduli), tol=1e-3)
    assert y is None or places(str(refusal.value))[-1][0] == approx(y, abs=1e-3)


def test_parts_that_share_curves_settle_on_one_mesh():
    tube = shapes.hollow_rectangle(2, 1, 0.1, 0.2)
    section = tu.Composite([(shapes.rectangle(0.9, 1.9), STEEL), (tube, STEEL)])
    result = tu.solve(section, tol=1e-10, degree=8, mesh_size=section.size / 8)
    assert approx(tu.solve(section.shape, tol=1e-9).J, rel=2e-9) == result.J


def test_a_part_may_end_in_sharp_curved_tips():
    discs = shapes.circle(2.1), shapes.circle(0.7).translated(1, -1)
    cut, whole = (tu.solve(s) for s in (tu.Composite((d, STEEL) for d in discs), tu.union(*discs)))
    assert approx(whole.J, rel=2e-6) == cut.J


@pytest.mark.parametrize("unit", [1e-18, 1e18])
def test_moduli_may_be_in_any_unit(unit):
    parts = [(box(0, 1, 0, 2), material(5 * unit)), (box(1, 3, 0, 2), material(unit))]
    assert tu.solve(tu.Composite(parts)).GJ / unit == approx(7.948881816998, rel=1e-6)


@settings(max_examples=8)
@given(st.floats(0, 20), st.floats(0, 0.2), st.sampled_from([1, 0.25, -0.5]))
def test_a_zero_or_a_pole_is_found_in_a_thin_wall(a, b, power):
    wall = alone(box(0, 20, 0, 0.2), lambda y, z: ((y - a) ** 2 + (z - b) ** 2) ** power)
    with pytest.raises(tu.InputError, match="in part 1") as refusal:
        tu.solve(wall.rotated(30))
    assert places(str(refusal.value))[-1] == approx((a, b), abs=1e-4)
