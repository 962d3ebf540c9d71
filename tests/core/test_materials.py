"""Sections with materials: their bounds, their weighted constants and their stresses."""

import json
import math
import pickle

import composites
import numpy as np
import pytest
from composites import CASES, RING, STEEL, alone, box, material
from hypothesis import given, settings
from hypothesis import strategies as st
from mpi4py import MPI
from pytest import approx
from random_sections import star

import torsion_ufl as tu
from torsion_ufl import shapes

seeds = st.integers(0, 10**6)


def holds(result, GJ, doubt=0):
    lower, upper = result.GJ_bounds
    return lower <= GJ * (1 + doubt) and GJ * (1 - doubt) <= upper


def overlap(a, b):
    return a.GJ_bounds[0] <= b.GJ_bounds[1] and b.GJ_bounds[0] <= a.GJ_bounds[1]


def tensor(rng):
    a, c = 10 ** rng.uniform(-1, 1, 2)
    return a, rng.uniform(-0.7, 0.7) * math.sqrt(a * c), c


def random_parts(rng):
    """A polygon, with a disc and a square that reach into it or lie within it."""
    disc = shapes.circle(rng.uniform(0.2, 0.4)).translated(*rng.uniform(-0.3, 0.3, 2))
    square = box(0, 1.3, -0.15, 0.15).rotated(rng.uniform(0, 360))
    return [tu.Outline.polygon(star(rng, 5)), disc, square]


@pytest.mark.parametrize("name", CASES)
def test_the_bounds_hold_GJ_and_are_as_tight_as_asked(name):
    build, GJ, doubt = CASES[name]
    section = build()
    for tol in (1e-3, 1e-5, 1e-8):
        result = tu.solve(section, tol=tol)
        lower, upper = result.GJ_bounds
        assert result.converged and upper - lower <= tol * lower and holds(result, GJ, doubt), tol


def test_the_checkerboard_reaches_1e_4_and_says_where_it_stops():
    section = composites.checkerboard(2)
    result = tu.solve(section, tol=1e-4)
    assert result.converged and holds(result, composites.CHECKERBOARD)
    short = tu.solve(section, tol=1e-8, max_dofs=20_000)
    assert holds(short, composites.CHECKERBOARD)
    assert not short.converged and "not 1e-08" in short.notes["tol"]


@pytest.mark.parametrize(
    ("build", "expected"),
    [
        (
            composites.rectangle,
            {"EA": 32, "EI": (32 / 3, 541 / 24, 0), "centroid": (1.0625, 1)}
            | {"shear_centre": (0.9981040081, 1), "EI_omega": 2.276680604, "GI_Ts": 2.979754301}
            | {"GA": (6.693400843, 11.38401444)},
        ),
        (
            composites.ellipses,
            {"centroid": (0, 0), "shear_centre": (0, 0), "EI_omega": 3284.892319},
        ),
        (
            composites.slit_ring,
            {"centroid": (0, 0), "shear_centre": (-3.087434914, 0), "EI_omega": 606.6710477}
            | {"GI_Ts": 62.93222608, "GA": (14.31744744, 4.796592922)},
        ),
        (
            composites.girder,
            {"centroid": (0, -1.206672117), "shear_centre": (0, 0.49000138), "EI_omega": 7152.9164}
            | {"GI_Ts": 2808.5563, "GA": (215.02342, 69.344422)},
        ),
    ],
)
def test_the_weighted_constants(build, expected):
    result = tu.solve(build(), tol=1e-8)
    for name, value in expected.items():
        assert getattr(result, name) == approx(value, rel=1e-6, abs=1e-8), name
    assert result.elastic_shear_centre(0) == approx(result.shear_centre, abs=1e-6)


def test_a_graded_E_weights_the_moments():
    graded = tu.Material(E=lambda y, z: 1 + y, nu=0.25)
    result = tu.solve(tu.Composite([(box(0, 2, 0, 1), graded)]).translated(100, 0), tol=1e-3)
    assert (result.EA, *result.centroid) == approx((4, 100 + 7 / 6, 0.5), rel=1e-12)
    assert approx((1 / 3, 11 / 9, 0), abs=1e-12) == result.EI


@pytest.mark.parametrize("power", [0.2, 0.5, 1.5])
@pytest.mark.parametrize("formulation", ["intrinsic", "cartesian"])
def test_the_bounds_hold_for_a_power_law_that_ends_at_the_face(power, formulation):
    """A graded ring does not warp, so GJ = 2π∫G r³ dr."""
    ring = alone(tu.Strip(RING, 1), lambda eta, _: 1 + 5 * (eta + 0.5) ** power, axes="wall")
    GJ = 2 * math.pi * (15 / 4 + 5 * sum(math.comb(3, k) / (power + k + 1) for k in range(4)))
    result = tu.solve(ring.rotated(20), tol=1e-4, formulation=formulation)
    assert result.converged and holds(result, GJ)


def test_a_narrow_feature_of_a_function_is_seen():
    bump = alone(
        tu.Strip(RING, 1), lambda eta, _: 1 + 50 * math.exp(-((eta / 0.01) ** 2)), axes="wall"
    )
    GJ = 2 * math.pi * (15 / 4 + 0.5 * math.sqrt(math.pi) * (1.5**3 + 1.5 * 1.5e-4))
    assert holds(tu.solve(bump, tol=1e-3), GJ)


def test_plain_constants_need_a_reference():
    plain = ("J", "J_bounds", "second_moments", "warping_constant", "secondary_torsion_constant")
    result = tu.solve(composites.rectangle(), tol=1e-5)
    values = json.loads(json.dumps(result.to_dict(nu=0.3)))
    for name in (*plain, "principal_axes", "shear_areas"):
        assert values[name] is None and "reference material" in values["notes"][name]
    assert values["GJ"] == result.GJ and values["EI"]["Iz"] == result.EI.Iz
    assert (
        values["elastic_shear_centre"] is None and "0.3" in values["notes"]["elastic_shear_centre"]
    )
    assert "equal Poisson ratios" in result.notes["EA"]

    referred = tu.solve(composites.rectangle(reference="stiff"), tol=1e-5)
    assert (referred.J, referred.warping_constant) == approx((result.GJ / 5, result.EI_omega / 10))
    assert referred.second_moments.Iz == approx(result.EI.Iz / 10)
    assert referred.shear_areas() == approx(np.divide(result.GA, 5))
    assert "those of stiff" in referred.notes["reference"]


def test_one_material_scales_the_constants_of_none():
    section = shapes.angle(3, 2, 0.5, 0.3)
    bare, steel = (tu.solve(s, tol=1e-5) for s in (section, tu.Composite([(section, STEEL)])))
    assert (bare.J, bare.area, bare.second_moments) == (bare.GJ, bare.EA, bare.EI)
    assert (bare.EI_omega, bare.GA) == (bare.warping_constant, approx(bare.shear_areas()))
    assert not bare.by_material and not bare.interfaces
    assert (steel.GJ, steel.EI_omega) == approx((STEEL.G * bare.J, STEEL.E * bare.EI_omega))
    for name in ("J", "second_moments", "secondary_torsion_constant", "tau_max", "monosymmetry"):
        assert getattr(steel, name) == approx(getattr(bare, name), rel=1e-6), name
    assert steel.shear_areas(0.3) == approx(bare.shear_areas(0.3), rel=1e-6)
    assert steel.elastic_shear_centre(0.3) == approx(bare.elastic_shear_centre(0.3), rel=1e-6)


def test_the_stress_jumps_at_an_interface():
    """In a coated disc τ = G r/GJ, along the circles."""
    build, GJ, _ = CASES["coated disc"]
    result = tu.solve(build(), tol=1e-8)
    coat, core = result.by_material.values()
    assert (coat.tau_max, core.tau_max, result.tau_max) == approx((5 / GJ, 0.5 / GJ, 5 / GJ))
    assert (core.area, core.energy_share) == approx((math.pi / 4, math.pi / 32 / GJ))
    assert result.at([(0.4999, 0), (0.5001, 0)]).tau[:, 1] * GJ == approx([0.4999, 2.5005])
    (bond,) = result.interfaces
    assert bond.length == approx(math.pi) and bond.ends is None and bond.tau_max < 1e-6
    assert result.EI_omega == 0 and result.GI_Ts is None and "not warp" in result.notes["GI_Ts"]


def test_a_graded_material_may_peak_inside():
    """τ = r exp(−2r²)/GJ is largest at r = ½."""
    result = tu.solve(alone(shapes.circle(1), lambda y, z: np.exp(-2 * (y * y + z * z))), tol=1e-8)
    assert result.tau_max * result.GJ == approx(0.5 * math.exp(-0.5), rel=1e-5)
    assert math.hypot(*result.tau_max_at) == approx(0.5, abs=3e-3)


def test_the_shear_across_the_seams_of_a_tube():
    """τ = r/J crosses each seam, anticlockwise."""
    halves = [shapes.slotted_annulus(1.5, 1, 180).rotated(angle) for angle in (0, 180)]
    result = tu.solve(tu.Composite([(half, STEEL) for half in halves]), tol=1e-8)
    J = 7.5 * math.pi
    assert len(result.interfaces) == 2
    for seam in result.interfaces:
        start, end = (math.hypot(*point) for point in seam.ends)
        assert seam.flow == approx((start**2 - end**2) / 2 / J) and abs(start - end) == approx(1)
        assert (seam.length, seam.gross_flow, seam.tau_max) == approx((1, 1.5 / J, 2 / J), rel=1e-5)


def test_the_shear_across_a_glue_line():
    """In an ellipse φ = (1 − y²/a² − z²/b²)/(πab) per unit torque; here it is cut along z = 0.3."""
    whole = shapes.ellipse(2, 1)
    pieces = [whole, tu.difference(whole, box(-3, 3, -2, 0.3))]
    (line,) = tu.solve(tu.Composite([(piece, STEEL) for piece in pieces]), tol=1e-8).interfaces
    half = 2 * math.sqrt(0.91)
    assert line.flow == approx(0, abs=1e-12) and line.gross_flow == approx(0.91 / math.pi)
    assert line.tau_max == approx(half / 4 / math.pi, rel=1e-5)
    assert np.abs(line.tau_max_at) == approx([half, 0.3])


def test_unbounded_stresses_are_placed_and_spare_other_materials():
    timber = material(1, name="timber")
    section = tu.Composite([composites.girder(), (box(-6, 6, 1.5, 2), timber)])
    result = tu.solve(section, tol=1e-3)
    exponent = 2 / math.pi * math.atan(math.sqrt(1 + 2 * 12.5 / STEEL.G))
    assert result.tau_max is None and f"(1, 0) with λ = {exponent:.4f}" in result.notes["tau_max"]
    assert [name for name, own in result.by_material.items() if own.tau_max] == ["timber"]
    assert [bond.tau_max is None for bond in result.interfaces] == [True, False]


def test_disjoint_parts_add_up():
    discs = [(shapes.circle(1).translated(3 * G, 0), material(G)) for G in (1, 2)]
    result = tu.solve(tu.Composite(discs))
    assert sorted(part.GJ for part in result.parts) == approx([math.pi / 2, math.pi])
    assert result.GA is None and result.EI_omega is None and "disjoint" in result.notes["GA"]


def test_a_result_with_materials_pickles():
    result = tu.solve(composites.slit_ring(), tol=1e-4)
    assert pickle.loads(pickle.dumps(result)).GI_Ts == approx(result.GI_Ts, rel=1e-9)


@settings(max_examples=4)
@given(seeds)
def test_cutting_a_section_into_parts_of_one_material_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    parts, same = random_parts(rng), material(tensor(rng), E=2)
    whole = tu.solve(tu.Composite([(tu.union(*parts), same)]))
    cut = tu.solve(tu.Composite([(part, same) for part in parts]))
    assert overlap(whole, cut) and approx(whole.EI, rel=1e-10, abs=1e-12) == cut.EI
    assert cut.shear_centre == approx(whole.shear_centre, abs=1e-4)
    assert (cut.EI_omega, *cut.GA) == approx((whole.EI_omega, *whole.GA), rel=1e-3)
    assert (cut.tau_max is None) == (whole.tau_max is None)


@settings(max_examples=4)
@given(seeds, st.booleans())
def test_turning_a_section_with_its_tensors_changes_nothing(seed, mirror):
    rng = np.random.default_rng(seed)
    parts, angle, tensors = random_parts(rng), rng.uniform(0, 360), [tensor(rng) for _ in range(3)]
    c, s = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    Q = np.array([[c, -s], [s, c]]) @ np.diag([-1 if mirror else 1, 1])

    def moved(section):
        return (section.mirrored() if mirror else section).rotated(angle)

    def turned(G):
        return material((Q @ np.array([G[:2], G[1:]]) @ Q.T)[[0, 0, 1], [0, 1, 1]])

    section = tu.Composite(zip(parts, map(material, tensors), strict=True))
    by_hand = tu.Composite(zip(map(moved, parts), map(turned, tensors), strict=True))
    here = tu.solve(section, tol=1e-5)
    for there in (tu.solve(other, tol=1e-5) for other in (moved(section), by_hand)):
        assert overlap(here, there) and there.shear_centre == approx(
            Q @ here.shear_centre, abs=1e-3
        )
        exponents = [sorted(j.exponent for j in r.section.junctions) for r in (here, there)]
        assert exponents[0] == approx(exponents[1], abs=1e-7)


@settings(max_examples=4)
@given(seeds)
def test_stiffening_a_part_never_lowers_GJ(seed):
    rng = np.random.default_rng(seed)
    parts, tensors = random_parts(rng), np.array([tensor(rng) for _ in range(3)])
    stiffer = tensors.copy()
    stiffer[rng.integers(3)] += 10 ** rng.uniform(-1, 4) * np.array(tensor(rng))
    before, after = (
        tu.solve(tu.Composite(zip(parts, map(material, Gs), strict=True)), tol=1e-4)
        for Gs in (tensors, stiffer)
    )
    assert after.GJ_bounds[0] > before.GJ_bounds[1]


@pytest.mark.parametrize("mirror", [False, True])
def test_wall_axes_and_functions_move_with_a_laminate(mirror):
    wound = material(lambda eta, zeta: (2 + eta, 0.5, 3 + zeta), axes="wall")
    spine = tu.polyline([(0, 0), (2, 0), (2, 1.5)], 0.6)
    wall = tu.Composite.laminate(
        spine, [(0.2, wound), (lambda s: 0.1 + s / 30, material((3, 1, 2)))]
    )
    moved = (wall.mirrored() if mirror else wall).rotated(70).scaled(3).translated(500, 0)
    here = tu.solve(wall, tol=1e-5)
    for section, formulation in (moved, None), (tu.Composite([moved]), "cartesian"):
        assert (
            approx(here.GJ, rel=2e-5)
            == tu.solve(section, tol=1e-5, formulation=formulation).GJ / 81
        )


def test_a_wound_wall_among_other_parts():
    """A core of no stiffness leaves the wall's GJ, but takes it through the Cartesian mesher."""
    spine = tu.polyline([(0, 0), (4, 0), (4, 2), (0, 2)], 0.5, closed=True)
    wall = tu.Composite.laminate(spine, [(0.1, material((2, 0.5, 6), axes="wall")), (0.1, STEEL)])
    empty = tu.solve(wall, tol=1e-5)
    filled = tu.solve(tu.Composite([(tu.Outline(spine), material(1e-7)), wall]), tol=1e-5)
    assert (empty.formulation, filled.formulation) == ("intrinsic", "cartesian")
    assert approx(empty.GJ, rel=2e-5) == filled.GJ


def test_a_mapped_part_keeps_its_chart():
    ring = tu.Mapped(lambda u, v: (u * math.cos(v), u * math.sin(v)), u=(1, 2), v=(0, 2 * math.pi))
    result = tu.solve(alone(ring, lambda y, z: y * y + z * z))
    assert result.formulation == "mapped" and holds(result, 21 * math.pi)


@pytest.mark.parametrize("build", [composites.girder, composites.slit_ring, composites.ellipses])
def test_the_ranks_agree_with_one(build):
    """On one rank this only repeats a solve; the core tests also run on several."""

    def numbers(r):
        stresses = [(*own[:2], own.tau_max or 0) for own in r.by_material.values()]
        bonds = [(bond.gross_flow, bond.tau_max or 0) for bond in r.interfaces]
        return np.hstack([r.dofs, r.GJ_bounds, r.EI_omega, r.GI_Ts, r.GA, *stresses, *bonds])

    shared, one = (tu.solve(build(), tol=1e-4, comm=comm) for comm in (None, MPI.COMM_SELF))
    assert numbers(shared) == approx(numbers(one), rel=1e-8)
