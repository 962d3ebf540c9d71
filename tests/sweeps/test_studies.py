"""Study files: as people save them, with slips, and those that ship."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import cli

import torsion_ufl as tu
from torsion_ufl.support.resources import study_path

CLEAN = """name = "Röhre"
section = "open-tube"
[grid]
thickness = [0.2, 1]
formulation = ["intrinsic", "cartesian"]
divisions = ["1x10", "2x20"]
"""
TUBE = 'section = "open-tube"\n'


def loaded(folder, data):
    (folder / "study.toml").write_bytes(data if isinstance(data, bytes) else data.encode())
    return tu.Study.load(folder / "study.toml")


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n").encode("cp1252"),
        CLEAN.replace("\n", " \t# so\r").rstrip(),
        CLEAN.replace("section", "Section").replace("grid", "GRID").replace("thick", "Thick"),
        CLEAN.replace("open-tube", "Open_Tube").replace("intrinsic", " Intrinsic"),
        CLEAN.replace('"1x10", "2x20"', '"1 × 10", [2, 20], "1X10",').replace("1]", "1.0]"),
    ],
    ids=["bom", "utf-16", "windows", "old mac", "keys", "values", "spellings"],
)
def test_files_as_people_save_them(data, tmp_path):
    assert loaded(tmp_path, data)._plan == loaded(tmp_path, CLEAN)._plan


def test_python_gives_the_same_study(tmp_path):
    grid = {
        "thickness": np.array([0.2, 1]),
        "formulation": ("intrinsic", "cartesian"),
        "divisions": ((m, 10 * m) for m in np.arange(1, 3)),
    }
    assert tu.Study("open-tube", grid, name="Röhre")._plan == loaded(tmp_path, CLEAN)._plan


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the key 'section' is missing"),
        ('secton = "open-tube"', "unknown key 'secton'. Did you mean 'section'?"),
        ('section = "open-tub"', "Did you mean 'open-tube'?"),
        ('section = ["IPE 400", "IPE 401"]', "section[2]: the catalogue has no profile"),
        ('section = "i-section"\n[grid]\nh = 100', "needs a value for b, tw, tf"),
        ('section = "IPE 400"\n[grid]\ndivisions = "4x40"', "divisions need a strip"),
        ('section = "l-section"\n[grid]\ndivisions = ["2x12", "4x20"]', "grid.divisions[2]: the"),
        (TUBE + "format = 2", "has format 2"),
        (TUBE + "degree = 2", "'degree' belongs under [grid]"),
        (TUBE + "thickness = 0.1", "'thickness' belongs under [dimensions] or [grid]"),
        (TUBE + 'quantities = ["tau"]', "Did you mean 'tau_max'?"),
        (TUBE + "[grid]\ndegree = [1, 2", "not valid TOML"),
        (TUBE + "[grid]\ndegre = 1", "grid: unknown key 'degre'. Did you mean 'degree'?"),
        (TUBE + "[grid]\ndegree = [1, 13]", "grid.degree[2]: degree must be a whole number"),
        (TUBE + "[grid]\ndegree = []", "grid.degree: the list is empty"),
        (TUBE + "[grid]\nmesh_size = [0.1, nan]", "grid.mesh_size[2]"),
        (TUBE + "[grid]\nthickness = [0.1, 3]", "grid.thickness[2]: open-tube: thickness = 3"),
        (TUBE + '[grid]\ndivisions = "4000x40000"', "past the limit"),
        (TUBE + '[grid]\nname = "tube"', "must stand above the first [table]"),
        (TUBE + '[[grid]]\n[[grid]]\nformulation = "intrinsc"', "grid[2].formulation: "),
        (TUBE + '[plot]\nx = "dof"\ny = "J"', "plot[1].x: the table has no column 'dof'. Did you"),
        (TUBE + "[grid]\nangle = [90, 180]\n[reference]\nJ = 1", "values hold for one section"),
    ],
)
def test_slips_are_refused_with_their_place(text, message, tmp_path):
    with pytest.raises(tu.InputError, match=rf"study\.toml.*{re.escape(message)}"):
        loaded(tmp_path, text)


def test_the_command_refuses_before_it_writes(tmp_path):
    (tmp_path / "a.toml").write_text(TUBE + "[grid]\nthicknes = 1")
    run = cli("sweep", "a.toml", cwd=tmp_path, ranks=2)
    message = "Error: a.toml: grid: unknown key 'thicknes'. Did you mean 'thickness'?\n"
    assert (run.returncode, run.stdout, run.stderr) == (2, "", message)
    assert not (tmp_path / "results").exists()


def test_a_huge_grid_is_refused_before_any_section_is_drawn():
    def shape(a, b):
        raise AssertionError

    with pytest.raises(tu.InputError, match="the limit is 100,000"):
        tu.Study(shape, {"a": range(10**12), "b": range(1000)})


@given(
    st.lists(st.integers(1, 8), min_size=1, max_size=4),
    st.lists(st.sampled_from([0.1, 0.2, 1, 1.0]), min_size=1, max_size=3),
)
def test_every_combination_is_one_case(degrees, thicknesses):
    grid = {"degree": degrees, "thickness": thicknesses, "divisions": "1x10"}
    study = tu.Study("open-tube", [grid, grid], reference=False)
    keys = {row.case for row in study._plan.rows}
    assert len(study) == len(keys) == len(set(degrees)) * len(set(thicknesses))


VALUES = st.recursive(
    st.booleans() | st.integers(-1, 12) | st.floats() | st.sampled_from(["", "2x20", "own", "J"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("x"), inner),
    max_leaves=4,
)
KEYS = ["degree", "divisions", "pole", "mesh_size", "tol", "thickness", "section", "cell"]


@given(st.dictionaries(st.sampled_from(KEYS), VALUES, min_size=1, max_size=2))
def test_any_grid_is_a_study_or_is_refused_with_a_place(grid):
    try:
        assert len(tu.Study("open-tube", grid)) >= 1
    except tu.InputError as error:
        assert str(error).startswith("grid")


@pytest.mark.parametrize("name", ["slotted_annulus", "open_tube", "l_section"])
def test_the_paper_s_sections_have_h_and_p_studies(name):
    labels = [row.labels for row in tu.Study.load(study_path(f"{name}.toml"))._plan.rows]
    assert len({label["divisions"] for label in labels}) >= 4
    assert {label["degree"] for label in labels} == {1, 2, 3, 4, 5}


def test_the_pole_matters_to_intrinsic_elements_only():
    table = tu.Study.load(study_path("pole_position.toml")).run().table.query("degree == 1")
    cartesian, intrinsic = (table[table.formulation == f] for f in ("cartesian", "intrinsic"))
    assert list(cartesian.J) == pytest.approx([0.0259] * 17, abs=1e-4)  # the paper's Table 4
    assert np.ptp(cartesian.J) < 1e-12
    # The strain is linear in the pole's place, so J is quadratic in it.
    _, (residual,), *_ = np.polyfit(intrinsic.pole_y, intrinsic.J, 2, full=True)
    assert residual < 1e-24
    assert intrinsic.set_index("pole_y").J_error.idxmin() == 0


def test_the_gain_grows_as_the_wall_gets_thinner():
    table = tu.Study.load(study_path("intrinsic_gain.toml")).run().table
    gain = table.query("degree == 1 and formulation == 'intrinsic'").set_index("thickness").J_gain
    assert gain.is_monotonic_increasing
    # A chord leaves the arc by a fixed amount, so the Cartesian error grows as (R/t)². The
    # intrinsic one is that of the two ends, which falls as t/R.
    assert math.log2(gain[0.005] / gain[0.01]) == pytest.approx(3, abs=0.05)


def test_the_manual_s_study_files(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "sweeps.md").read_text(encoding="utf-8")
    files = re.findall("```toml\n(.*?)```", page, re.DOTALL)
    assert [len(loaded(tmp_path, text)) for text in files] == [12, 20]


def test_a_tolerance_holds_for_the_constants_to_converge(tmp_path, solves):
    text = """section = "rectangle"
        dimensions = { b = 2, h = 1 }
        quantities = "tau_max"
        converge = "tau_max"
        grid = [{ tol = 1e-4, degree = 3 }, { divisions = "2x2" }]"""
    refined, fixed = loaded(tmp_path, text).run().table.itertuples()
    plain = loaded(tmp_path, text.replace('converge = "tau_max"', "")).run().table
    assert refined.tau_max_error < 1e-4 and plain.J[1] == fixed.J
    assert [options.get("converge") for options in solves] == [["tau_max"], None, None, None]
    with pytest.raises(tu.InputError, match=r"converge.*Did you mean 'tau_max'"):
        loaded(tmp_path, text.replace('converge = "tau_max"', 'converge = "tau_mx"'))
    with pytest.raises(tu.InputError, match="all meshes of this study are fixed"):
        loaded(tmp_path, text.replace("{ tol = 1e-4, degree = 3 }, ", ""))


def test_a_near_contact_is_a_warning_in_the_table_until_it_is_welded():
    cut = "POLYGON ((0 0, 9 0, 9 4, 8 4, 8 1, 1 1, 1 8, 8 8, 8 4.00003, 9 4.00003, 9 9, 0 9, 0 0))"
    with pytest.warns(tu.SectionWarning):
        results = tu.Study(cut, {"weld": [1e-6, 1e-3], "tol": 1e-2}).run()
    slit, box = results.table.itertuples()
    assert "weld" in slit.warnings and not box.warnings
    assert (slit.closed_cells, box.closed_cells) == (0, 1)
    assert results.to_markdown().index("**Warning:**") < results.to_markdown().index("|")
