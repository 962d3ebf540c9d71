"""Model files and `torsion-ufl beam`."""

import csv
import json
import re

import numpy as np
import pytest
from support import cli, python

from torsion_ufl import InputError
from torsion_ufl.beams import load_frame
from torsion_ufl.support.resources import study_path

MURIN, CHANNEL = study_path("murin_frame.toml"), study_path("channel_cantilever.toml")
MODEL = """
unit = "m"
materials.steel = { E = 2.1e11, nu = 0.3 }
sections.open = { A = 8e-3, Iy = 2e-4, Iz = 1e-5, It = 5e-7, Iw = 4.8e-7, Its = 1.66e-4 }
nodes = { 1 = [0, 0, 0], 2 = [0, 2, 0] }
members = [{ start = 1, end = 2, section = "open" }]
supports = { 1 = "fixed" }
loads = [{ node = 2, moment = [0, 1000, 0] }]
"""
CONSTANTS = re.search("A = .*e-4", MODEL)[0]


def written(tmp_path, text, encoding="utf-8"):
    (tmp_path / "model.toml").write_text(text, encoding=encoding)
    return tmp_path / "model.toml"


@pytest.mark.parametrize(
    ("more", "twist"),
    [
        ("", 1.6236471e-2),
        ("theory.secondary_deformation = false", 1.6166035e-2),
        ("theory.warping = false", 2000 * 2.6 / (2.1e11 * 5e-7)),
        ("releases = [{ node = 1 }]", 2000 * 2.6 / (2.1e11 * 5e-7)),
        ('line_loads = [{ member = "1-2", torque = -1000 }]\ntheory.warping = false', 0),
    ],
)
def test_a_model_file_gives_the_exact_twist(tmp_path, more, twist):
    path = written(tmp_path, (MODEL + more).replace("\n", "\r\n").replace("Iw", "IW"), "utf-16")
    assert load_frame(path).solve().displacements["2"].ry == pytest.approx(twist, 1e-7)


def test_a_drawing_is_found_beside_the_model_and_converted(tmp_path):
    (tmp_path / "bar.wkt").write_text("POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0))")
    text = MODEL.replace(CONSTANTS, 'section = "bar.wkt", unit = "cm"')
    result = load_frame(written(tmp_path, text)).solve(warping=False)
    assert result.displacements["2"].ry == pytest.approx(5200 / (2.1e11 * 0.140577e-4), 1e-5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('unit = "m"', "", "the key 'unit' is missing"),
        ('unit = "m"', 'unit = "m"\nformat = 2', "has format 2"),
        ("end = 2", "end = 3", "members[1]: the member '1-3': there is no node '3'"),
        ("[0, 2, 0]", "[0, 0, 0]", "members[1]: the member '1-2': it has zero length"),
        ("[0, 2, 0]", "[0, 2]", "nodes.2: List should have at least 3 items"),
        ('= "open"', '= "opem"', "no 'opem'. Did you mean 'open'?"),
        ('= "open"', '= "IPE 401"', "Did you mean 'IPE 400'?"),
        ("moment", "momnet", "loads[1]: unknown key 'momnet'. Did you mean 'moment'?"),
        ('"fixed"', '"fix"', "supports.1: a support must be one of"),
        ("nu = 0.3", "nu = 3", "materials.steel: nu must be"),
        ("Iw = 4.8e-7,", "", "sections.open: give either 'section', or the constants Iw"),
        ("A =", 'section = "IPE 400", A =', "Give one kind only"),
        (CONSTANTS, 'section = "circle", dimensions.radius = 50', "states no unit"),
        (CONSTANTS, 'section = "IPE 400", unit = "m"', "is in mm, not in m"),
        ("nodes =", "materials.b = { E = 1, nu = 0 }\nnodes =", "'material' is needed"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"model.toml.*{re.escape(message)}"):
        load_frame(written(tmp_path, MODEL.replace(old, new)))


def test_a_mechanism_ends_with_status_2(tmp_path):
    run = cli("beam", written(tmp_path, MODEL.replace('"fixed"', '["pinned", "rx", "rz"]')))
    assert (run.returncode, run.stdout) == (2, "")
    assert re.fullmatch(
        r"Error: .*model.toml: the frame is a mechanism: .* in ry\..*\n", run.stderr
    )


def test_typed_constants_need_neither_dolfinx_nor_mpi_and_names_stay_text(tmp_path):
    name = r"=$\frac{$ & <b>"
    model = written(tmp_path, MODEL.replace("{ start", f"{{ name = '{name}', start"))
    script = (
        "import sys; sys.modules.update(dict.fromkeys(['dolfinx', 'mpi4py', 'petsc4py', 'gmsh']));"
        "from torsion_ufl.cli import main; main()"
    )
    run = python("-c", script, "beam", model, "--out", tmp_path / "out")
    assert run.returncode == 0, run.stderr
    assert re.search(re.escape(name) + r" +start +0 +1000 .* -1344.3\n", run.stdout)
    rows = list(csv.DictReader((tmp_path / "out/members.csv").read_text().splitlines()))
    assert {row["member"] for row in rows} == {"'" + name}
    assert [float(rows[-1][key]) for key in ("Y", "twist")] == pytest.approx([2, 1.6236471e-2])
    for picture in ("diagrams.png", "deformed.png", "diagrams.pdf"):
        assert (tmp_path / "out" / picture).stat().st_size > 5000


def test_the_papers_frame():
    report = json.loads(cli("beam", MURIN, "--json").stdout)
    assert report["displacements"]["B"]["uz"] == pytest.approx(7.446e-3, 3e-3)
    largest = report["members"]["crown-1"]["largest"]["Mw"]
    assert largest == pytest.approx({"value": -2471.9, "s": 0}, 3e-3)


def test_two_ranks_print_the_same_stresses_once(tmp_path):
    report = json.loads(cli("beam", CHANNEL, "--json", "--out", tmp_path, ranks=2).stdout)
    assert report["reactions"]["wall"]["Fz"] == pytest.approx(5 * 2500)
    (two,) = report["stresses"]
    one = load_frame(CHANNEL).solve().stresses("beam", 0).at(two["points"])
    for key, values in one._asdict().items():
        np.testing.assert_allclose(two[key], values, 1e-6, 1e-6)
    assert (tmp_path / "stresses_1.png").stat().st_size > 5000


def test_the_pictures_show_the_result(tmp_path):
    result = load_frame(written(tmp_path, MODEL)).solve()
    panel = next(a for a in result.plot_diagrams("1-2").axes if a.get_ylabel() == "bimoment")
    assert panel.lines[0].get_xydata()[0] == pytest.approx([0, -1344.2964])
    title = load_frame(MURIN).solve().plot_deformed(scale=50).axes[0].get_title()
    assert title.startswith("Displacement and twist × 50; largest displacement 0.007")
