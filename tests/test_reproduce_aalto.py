"""`torsion-ufl reproduce aalto`, run once on two ranks."""

import csv
import os
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from closed_forms import annular_sector
from matplotlib.image import imread
from references.linear_triangles import l_section_in_numpy
from support import cli


@pytest.fixture(scope="module")
def reproduced(tmp_path_factory):
    out = tmp_path_factory.mktemp("paper")
    no_display = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    run = cli("reproduce", "aalto", "--out", out, ranks=2, cwd=out, env=no_display)
    assert run.returncode == 0, run.stderr
    with (out / "aalto" / "comparison.csv").open(encoding="utf-8") as file:
        rows = {(r["table"], r["row"], r["column"]): r for r in csv.DictReader(file)}
    return run, out / "aalto", rows


# One test, so that the paper is reproduced once however the tests are spread over workers.
def test_the_paper(reproduced):
    run, folder, rows = reproduced
    check_the_tables(rows)
    check_against_other_methods({key: float(row["computed"]) for key, row in rows.items()})
    check_the_figures(folder)
    tables = (folder / "tables.md").read_text(encoding="utf-8")
    page = (folder.parent / "index.html").read_text(encoding="utf-8")
    assert tables.count("0.619 / 0.60962 (differs)") == 1
    assert run.stdout.count("printed 0.619, ours 0.60962") == 1
    assert len((run.stdout + run.stderr).splitlines()) < 10
    assert page.count("<figure>") == len(list(folder.glob("*.png")))
    for text in (run.stdout, tables, page):
        assert "81 of 82" in text
        assert "inferred" in text
    assert "81 of 82" in (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")


def check_the_tables(rows):
    def units_off(key):
        printed = Decimal(rows[key]["printed"])
        return abs(Decimal(rows[key]["computed"]) - printed).scaleb(-printed.as_tuple().exponent)

    rings = [key for key in rows if key[0] in "1234" and key[2] != "reference"]
    l_section = [key for key in rows if key[0] in "56" and key[2] != "reference"]
    references = [key for key in rows if key[2] == "reference"]
    assert (len(rings), len(l_section), len(references)) == (54, 20, 8)

    odd_one = [("1", "1x5", "standard")]
    assert [key for key in rings + references if units_off(key) > 1] == odd_one
    assert [key for key, row in rows.items() if row["verdict"] != "agrees"] == odd_one
    assert rows[odd_one[0]]["verdict"] == "differs"
    for key in l_section:
        assert float(rows[key]["computed"]) == pytest.approx(float(rows[key]["printed"]), rel=0.011)


def check_against_other_methods(computed):
    exact = "practically exact", "reference"
    assert computed["2", *exact] == pytest.approx(annular_sector(0.5, 1.5, 300), rel=1e-6)
    assert computed["4", *exact] == pytest.approx(annular_sector(0.9, 1.1, 300), rel=1e-6)
    assert computed["3", "thin wall", "reference"] == pytest.approx(45 / np.pi, rel=1e-12)
    assert computed["4", "thin wall", "reference"] == pytest.approx(np.pi / 225, rel=1e-12)
    for column, patch in (("patch", True), ("standard", False)):
        J, tau_max = l_section_in_numpy(4, patch)
        assert computed["6", "4x24", column] == pytest.approx(J, rel=1e-8)
        assert computed["5", "4x24", column] == pytest.approx(tau_max, rel=1e-8)


def check_the_figures(folder):
    stems = [f"figure_{number:02}" for number in range(4, 15)]
    for example in ("slotted_annulus", "open_tube", "l_section"):
        stems += [f"{example}_J_convergence", f"{example}_tau_max_convergence"]
    assert sorted(path.stem for path in folder.glob("*.png")) == sorted(stems)
    for stem in stems:
        assert (folder / f"{stem}.pdf").read_bytes().startswith(b"%PDF")
        image = imread(folder / f"{stem}.png")[..., :3]
        assert min(image.shape[:2]) > 700
        assert (image < 0.95).any(axis=2).mean() > 0.02, f"{stem} is nearly empty"
