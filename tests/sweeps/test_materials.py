"""Sections with materials in a study: GJ leads, and the materials' values are axes."""

import math

import closed_forms
import numpy as np
import pytest

import torsion_ufl as tu
from torsion_ufl.support.resources import study_path
from torsion_ufl.sweeps.identity import fingerprint

CORE, COAT = tu.Material(E=2, nu=0, name="core"), tu.Material(E=9, G=5, name="coat")
RING = tu.Arc((0, 0), 1.5, 0, 360)


def tube(core=CORE, coat=COAT, split=0.5, **keys):
    return tu.Composite.laminate(RING, [(split, core), (1 - split, coat)], **keys)


def tube_GJ(core, coat, split=0.5):
    """Concentric rings do not warp, so each carries G times its polar moment."""
    return math.pi / 2 * (core * ((1 + split) ** 4 - 1) + coat * (16 - (1 + split) ** 4))


def test_a_material_s_values_are_axes(tmp_path, solves):
    grid = {"core.E": [2, 6], "coat.E": [9, 1], "tol": 1e-6}
    inner = {"inner": lambda result: result.by_material["core"].tau_max}
    study = tu.Study(tube(), grid, quantities=["EA", "EI", "J", inner])
    table = study.run(tmp_path).table
    for row in table.to_dict("records"):
        G, (a, b) = row["core.E"] / 2, (row["core.E"], row["coat.E"])  # the coat's G was given
        assert row["GJ_lower"] <= tube_GJ(G, 5) <= row["GJ_upper"] <= row["GJ_lower"] * (1 + 1e-6)
        assert row["EA"] == pytest.approx(math.pi * (1.25 * a + 1.75 * b))
        assert row["EIy"] == pytest.approx(tube_GJ(a, b) / 2)
        assert row["inner"] == pytest.approx(1.5 * G / tube_GJ(G, 5), rel=1e-4)
    assert table.J.isna().all() and table.note.str.contains("reference material").all()
    assert study.run(tmp_path).table.equals(table) and len(solves) == 4


def test_those_of_a_function_s_section_too_with_errors_and_orders():
    grid = {"coat.G_zz": 7, "formulation": "cartesian", "degree": 1}
    grid |= {"split": 0.25, "divisions": ["2x32", "4x64", "8x128"]}
    wound = tu.Material(E=9, G=(2, 0, 5), axes="wall", name="coat")
    study = tu.Study(lambda split: tube(CORE, wound, split), grid, reference={"tol": 1e-7})
    last = study.run().table.iloc[-1]
    assert last.GJ_reference == pytest.approx(tube_GJ(1, 7, 0.25), rel=1e-7)
    assert last.GJ_order == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(
    ("section", "grid", "message"),
    [
        (tube(), {"cot.E": 1}, "unknown key 'cot.E'. Did you mean 'coat.E'"),
        (tube(), {"coat.E": [1, -1]}, r"coat.E\[2\]: coat: E must be"),
        (tube(), {"coat.G_yz": 6}, "coat: G must be positive definite"),
        (lambda: tube(), {"cot.E": 1}, "has no material 'cot'. Did you mean 'coat'"),
        (lambda: tube(), {"coat.E": "stiff"}, "coat.E must be a finite number"),
        (lambda: tu.shapes.open_tube(), {"steel.E": 1}, "has no materials"),
        ("open-tube", {"steel.E": 1}, "unknown key 'steel.E'"),
    ],
)
def test_slips_are_refused(section, grid, message):
    with pytest.raises(tu.InputError, match=message):
        tu.Study(section, grid)


def test_whatever_changes_a_composite_changes_its_key():
    def graded(rate):
        return tu.Material(E=lambda y, z: np.exp(rate * y), nu=0.3)

    def disc(material):
        return tu.Composite([(tu.shapes.ellipse(1, 1), material)])

    def sections():
        fixed, wall = (tu.Material(E=9, G=(2, 1, 5), axes=axes) for axes in ("fixed", "wall"))
        square = tu.Outline(tu.polyline([(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)]))
        turned = tu.Composite([(square.rotated(-90), fixed)]).rotated(90)
        yield from (tube(), tube(COAT, CORE), tube(split=0.51), tube(reference="core"))
        yield from (tube(coat=tu.Material(E=9, G=5 + 1e-9, name="coat")), tube().shape)
        yield from (tube(coat=fixed), tube(coat=wall), disc(graded(1)), disc(graded(2)))
        yield from (tu.Composite([(square, fixed)]), turned)

    keys = [fingerprint(section) for section in sections()]
    assert len(set(keys)) == len(keys)
    assert [fingerprint(section.named("other")) for section in sections()] == keys


def test_a_section_file_s_materials_are_axes_of_a_study_file(tmp_path):
    (tmp_path / "tube.toml").write_text(
        """format = 2
        materials = { core = { E = 2, nu = 0 }, coat = { E = 9, G = 5 } }
        [[parts]]
        spine = [[1.5, 0], { to = [-1.5, 0], sweep = 180 }, { to = [1.5, 0], sweep = 180 }]
        closed = true
        layers = [{ thickness = 0.5, material = "core" }, { thickness = 0.5, material = "coat" }]"""
    )
    (tmp_path / "study.toml").write_text(
        'section = "tube.toml"\n[[grid]]\ncore.E = [2, 6]\n[[grid]]\nmaterials.coat.G = 7'
    )
    table = tu.Study.load(tmp_path / "study.toml").run().table
    assert list(table["core.E"]) == [2, 6, 2]
    assert list(table.GJ) == pytest.approx([tube_GJ(1, 5), tube_GJ(3, 5), tube_GJ(1, 7)], rel=1e-6)


def test_the_shipped_study_of_a_wound_tube():
    """Its coarsest meshes. With one G everywhere, the wall is an annular sector."""
    study = tu.Study.load(study_path("wound_tube.toml"))
    assert len(study) == 48
    grid = {"formulation": ["intrinsic", "cartesian"], "degree": 1, "divisions": "1x10"}
    grid |= {"liner.G": 3, "coat.G": 3, "wound.G_zz": 3}
    exact = {"GJ": 3 * closed_forms.annular_sector(95, 105, 300)}
    row = tu.Study(study_path("wound_wall.toml"), grid, reference=exact).run().table.iloc[0]
    assert row.GJ_lower < exact["GJ"] < row.GJ_upper and row.GJ_error < 0.02 and row.GJ_gain > 100
