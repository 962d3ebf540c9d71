"""Every scalar of a result, and the user's functions of it, as quantities of a study."""

import math

import closed_forms
import numpy as np
import pytest
from support import python

import torsion_ufl as tu
from torsion_ufl.sweeps import Results
from torsion_ufl.sweeps.quantities import BUILT_IN

SQUARE = {"b": 1, "h": 1, "degree": 1}
J = closed_forms.rectangle(1, 1)


def square(quantities, grid=(), divisions=("2x2", "4x4"), reference=False, **keys):
    grid = SQUARE | {"divisions": divisions} | dict(grid)
    return tu.Study("rectangle", grid, quantities=quantities, reference=reference, **keys)


def twist(result, torque, G=2):
    return -torque / (G * result.J)


def test_every_number_of_the_json_is_a_quantity():
    options = {"degree": 2, "divisions": "2x12"}
    section = tu.shapes.open_tube().rotated(20).translated(1, 2)
    result = tu.solve(section, **options)
    names = [name for name, quantity in BUILT_IN.items() if hasattr(result, quantity.attribute)]
    study = tu.Study(section, options | {"nu": 0.3}, quantities=names, reference=False)
    row, values = study.run().table.iloc[0], result.to_dict(nu=0.3)
    assert row.status == "ok"
    assert (row.Iyz, row.beta_2) == (
        values["second_moments"]["Iyz"],
        values["monosymmetry"]["beta_2"],
    )
    assert [row.shear_area_y, row.shear_area_z] == pytest.approx(values["shear_areas"])
    found = [row[name] for name in names]
    for key in values.keys() - {
        "nu",
        "degree",
        "dofs",
        "closed_cells",
        "parts",
        "tau_max_at_error",
        "error_estimates",
    }:
        numbers = values[key].values() if isinstance(values[key], dict) else np.ravel(values[key])
        for number in (n for n in numbers if isinstance(n, float)):
            assert pytest.approx(number, rel=1e-12) in found, key


def test_further_axes_share_a_solve_and_get_errors_and_orders(solves):
    study = square(
        ["second_moments", twist],
        {"torque": [3, 0, -1.5]},
        ["4x4", "8x8", "16x16", "32x32", "64x64"],
        reference={"tol": 1e-9},
    )
    results = study.run()
    table = results.table
    assert (len(table), len(solves), results.failures) == (15, 5 + 1, [])
    assert list(table.Iy) == pytest.approx([1 / 12] * 15)
    assert list(table.twist_reference) == pytest.approx(list(-table.torque / (2 * J)), rel=1e-8)
    loaded, unloaded = table[table.torque != 0], table[table.torque == 0]
    assert list(loaded.twist_error) == pytest.approx(list(1 - J / loaded.J), rel=1e-4)
    assert (unloaded.twist_error == 0).all() and unloaded.twist_order.isna().all()
    for row in loaded[loaded.divisions == "64x64"].itertuples():
        assert row.twist_order == pytest.approx(2, abs=0.05)
        assert row.twist_extrapolated == pytest.approx(-row.torque / (2 * J), rel=3e-5)

    # J does not depend on the torque, so its table and its figure have each mesh once.
    assert results.to_markdown().split("## ")[1].count("64x64") == 1
    for y, curves in (("J_error", 1), ("twist_error", 2)):
        lines = results.plot(y=y).axes[0].lines
        assert [len(line.get_xdata()) for line in lines if len(line.get_xdata())] == [5] * curves


def test_an_error_is_absolute_where_the_limit_is_zero():
    grid = {"degree": 1, "divisions": ["4x4", "8x8", "16x16"]}
    quantities = ["shear_centre", {"excess": lambda result: result.J - J}]
    results = square(quantities, grid, reference={"tol": 1e-7}).run()
    table = results.table
    assert (table.excess_reference == 0).all() and (table.shear_centre_y_error < 1e-3).all()
    assert list(table.excess_error) == pytest.approx(list(table.J - J))
    assert table.excess_order[2] == pytest.approx(2, abs=0.1)
    assert "reference 0, so errors are absolute" in results.to_latex(["excess_error"])
    assert results.plot(y="excess_error").axes[0].get_ylabel() == "absolute error in excess"


def test_a_reference_may_be_a_function_of_the_axes(solves):
    reference = {"twist": lambda torque, b, h: -torque / (2 * closed_forms.rectangle(b, h))}
    table = square(twist, {"b": [1, 2], "torque": [1, -2]}, "4x4", reference).run().table
    assert len(solves) == 2
    assert list(table.twist_error) == pytest.approx(list(1 - table.J_reference / table.J))


def test_what_a_function_is_given():
    quantities = {
        "dimension": lambda result, thickness, degree: thickness * degree,
        "any": lambda result, **axes: len(axes) + axes["point"][1],
        "word": lambda result, side, factor=7: np.array(factor * (side == "left")),
        "area": lambda result: None,
    }
    grid = {"degree": 2, "divisions": "1x10", "point": [(0, 0.5)], "side": ["left", "right"]}
    table = tu.Study("open-tube", grid, quantities=quantities, reference=False).run().table
    assert table[["dimension", "any", "word"]].values.tolist() == [[0.4, 2.5, 7], [0.4, 2.5, 0]]
    assert table.area.isna().all() and (table.status == "ok").all()


def test_only_new_or_edited_values_are_computed(tmp_path, solves):
    calls, factor = [], 1

    def scaled(result, load):
        calls.append(load)
        return factor * load

    study = square(scaled, {"load": [1, 2]}, "2x2")
    for _ in range(2):
        assert list(study.run(tmp_path).table.scaled) == [1, 2]
    assert list(square(scaled, {"load": [2, 3]}, "2x2").run(tmp_path).table.scaled) == [2, 3]
    assert (calls, len(solves)) == ([1, 2, 3], 2)
    factor = -5  # after the study was made, as in a notebook
    assert list(study.run(tmp_path).table.scaled) == [-5, -10]
    assert list(Results.load(tmp_path).table.scaled) == [-5, -10]


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (lambda: 1 / 0, "K: ZeroDivisionError: division by zero"),
        (lambda: math.nan, "K: the function must return one finite number, not nan"),
        (lambda: (1, 2), "K: the function must return one finite number, not (1, 2)"),
    ],
)
def test_a_function_that_fails_fails_its_row_alone(bad, message, tmp_path, solves):
    study = square({"K": lambda result, n: bad() if n == 2 else n}, {"n": [1, 2, 3]}, "2x2")
    results = study.run(tmp_path)
    assert results.failures == [f"n 2: failed: {message}"]
    assert list(results.table.K.fillna(-1)) == [1, -1, 3] and results.table.J.notna().all()
    assert study.run(tmp_path).failures == results.failures and len(solves) == 2


@pytest.mark.parametrize(
    ("quantities", "keys", "message"),
    [
        (twist, {}, "grid: the quantity twist needs a value for torque"),
        (twist, {"grid": {"torqe": 1}}, "unknown key 'torqe'. Did you mean 'torque'"),
        (twist, {"grid": {"torque": [1, 2]}, "reference": {"twist": 1}}, "give a function"),
        (twist, {"grid": {"torque": 1}, "reference": {"twst": 1}}, "Did you mean 'twist'"),
        ({"K": "result.J * 2"}, {}, "'K' must be a Python function"),
        ({"K": lambda: 1}, {}, "K: the function must take the result"),
        ({"J": lambda result: 1}, {}, "'J' is taken"),
        ({"J_error": lambda result: 1}, {}, "has a column 'J_error' already"),
        (["area", {"area": lambda result: 1}], {}, r"quantities\[2\]: two quantities"),
        ([lambda result: 1], {}, "must be a name"),
    ],
)
def test_slips_are_refused_before_any_solve(quantities, keys, message):
    with pytest.raises(tu.InputError, match=message):
        square(quantities, **keys)


def test_any_name_makes_files_in_the_folder(tmp_path):
    square({"../τ/T $_": lambda result: -result.J}).run(tmp_path / "out")
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert len(list(tmp_path.glob("out/*.png"))) == 2


SCRIPT = """
import os, signal, sys
from mpi4py import MPI
import torsion_ufl as tu
from torsion_ufl.sweeps import Results

out, ranks_per_case, rank = sys.argv[1], int(sys.argv[2]), MPI.COMM_WORLD.rank
Results._write_figure = lambda *args: None

def ratio(result, scale):
    if os.environ.get("KILL") and len(list(os.scandir(f"{out}/cases"))) > 4:
        os.kill(os.getpid(), signal.SIGKILL)
    other = tu.solve(result.section.scaled(scale), degree=1, divisions="2x2")
    return other.area / result.area

def uneven(result, scale):
    if scale == 3 and result.comm.rank == 1:
        raise KeyError("on one rank")
    return result.comm.rank if scale == 2 else 0

grid = {"b": range(1, 7), "h": 1, "scale": [1, 2, 3], "degree": 1, "divisions": "2x2"}
study = tu.Study("rectangle", grid, quantities=[ratio, uneven], reference=False)
study.run(out, ranks_per_case=ranks_per_case)
"""


def test_functions_on_two_ranks_killed_and_resumed_in_a_group(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("KILL", "1")
        patch.setenv("TMPDIR", str(tmp_path))
        assert python("-c", SCRIPT, tmp_path, 1, ranks=2, timeout=120).returncode != 0
    stored = {path: path.read_bytes() for path in tmp_path.glob("cases/*.json")}
    done = Results.load(tmp_path).table.status == "ok"
    assert 2 <= len(stored) == done.sum() / 3 < 6

    run = python("-c", SCRIPT, tmp_path, 2, ranks=2, timeout=120)
    assert run.returncode == 0, run.stderr
    assert all(path.read_bytes() == data for path, data in stored.items())
    table = Results.load(tmp_path).table
    assert list(table.ratio) == pytest.approx(list(table.scale**2))
    for scale, words in ((1, "^$"), (2, "got different values"), (3, "KeyError: 'on one rank'")):
        assert table[~done & (table.scale == scale)].note.str.contains(words).all()
