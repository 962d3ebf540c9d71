"""Rolled profiles against Kraus & Kindmann's tables, and against NGSolve (tests/references)."""

import csv
from math import sqrt
from pathlib import Path

import pytest

import torsion_ufl as tu
from torsion_ufl import approximations, catalogue
from torsion_ufl.reproduce import kraus
from torsion_ufl.reproduce.kraus_profiles import dimensions, percentages
from torsion_ufl.support.parallel import communicator

pytestmark = pytest.mark.xdist_group("kraus")


@pytest.fixture(scope="module")
def values():
    return kraus.all_values(communicator())


def test_all_630_finite_element_values(values):
    printed = [
        c
        for c in kraus.report(values).comparisons
        if c.table in ("1", "3") and not c.column.endswith(("ML", "AW"))
    ]
    assert len(printed) == 630
    for c in printed:
        relative = 5e-4 if c.table == "1" else 1e-3
        length = c.table == "3" and c.column != "I_T"
        tolerance = 1e-3 if length else relative * float(c.printed)
        assert abs(c.computed - float(c.printed)) <= tolerance, c


@pytest.mark.parametrize("file", ["i_sections.csv", "angles.csv"])
def test_the_values_of_ngsolve(values, file):
    lines = (Path(__file__).parent / "data" / file).read_text(encoding="utf-8").splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    assert len(rows) == 90
    for row in rows:
        name = row.pop("profile")
        for column, check in row.items():
            # An equal angle's z_M is zero by symmetry, and is held to 2e-5 of its y_M.
            tolerance = 2e-5 * (float(check) or float(row["y_M FEM"]))
            assert abs(values[name][column] - float(check)) <= tolerance, (name, column)


def test_the_report_and_its_figures(values, tmp_path, monkeypatch):
    monkeypatch.setattr(kraus, "all_values", lambda comm: values)
    report = kraus.run(tmp_path, communicator())
    others = [(c.row, c.printed, c.verdict) for c in report.comparisons if c.verdict != "agrees"]
    assert others == [("L 160x160x15", "3.5", "misprint")]
    assert {"76.84", "99.04", "466"} <= {c.printed for c in report.comparisons if c.table == "Text"}
    assert any("Kindmann's formula of 2006" in remark for remark in report.remarks)
    drawn = {png.stem for png in tmp_path.glob("*.png")}
    assert drawn == {"figure_2", "figure_4", "figure_8", "trayer_march"}


def test_a_wrong_value_is_reported(values):
    spoilt = values | {"IPE 400": values["IPE 400"] | {"I_T": 50.45}}
    wrong = [(c.row, c.column) for c in kraus.report(spoilt).comparisons if c.verdict == "differs"]
    assert wrong == [("IPE 400", "I_T")]


def test_what_the_paper_says_of_the_formulas(values):
    angles = catalogue.names("L")
    assert max(percentages(values, angles, "(10)")) < 100 < min(percentages(values, angles, "(11)"))
    for name in set(catalogue.names()) - set(angles):
        thin = approximations.i_section_middle_line(**dimensions(name))
        assert thin.warping_constant > values[name]["I_ω"]


def test_the_middle_line_model_is_the_limit_of_thin_walls():
    size = {"h": 200, "b": 100, "tw": 0.2, "tf": 0.3}
    thin, result = (
        approximations.i_section_middle_line(**size),
        tu.solve(tu.shapes.i_section(**size)),
    )
    # The errors are of the order of tf/b.
    assert (result.J, result.warping_constant, result.omega_extremes[1]) == pytest.approx(
        thin[:3], rel=3e-3
    )


def test_the_middle_line_model_gives_the_steel_tables_warping_constant():
    thin = approximations.i_section_middle_line(**catalogue.dimensions("IPE 400"))
    flange = 13.5 * 180**3 / 12
    assert thin.warping_constant == pytest.approx(flange * 386.5**2 / 2)


@pytest.mark.parametrize(("as_printed", "k", "alpha"), [(True, 0.315, 0.216), (False, 0.63, 0.222)])
def test_formula_11(as_printed, k, alpha):
    # The circle touches both outer faces, and the fillet whose centre is at (3, 3).
    diameter = 2 * (3 * sqrt(2) - 2) / (1 + sqrt(2))
    plates = (10 - k) / 3 + (5 - 0.315) / 3
    J = approximations.angle_petersen(a=10, b=6, t=1, r1=2, as_printed=as_printed)
    assert pytest.approx(plates + alpha * diameter**4) == J


def test_formulas_refuse_what_is_no_section():
    with pytest.raises(tu.InputError, match="tf must be positive"):
        approximations.trayer_march(h=400, b=180, tw=8.6, tf=0, r=21)
