"""`torsion-ufl solve`, as typed."""

import json
import os
import subprocess

import closed_forms as exact
import pytest
from pytest import approx
from support import cli, python, python_command

ANNULUS = "slotted-annulus radius=1 thickness=0.2 angle=300"
COARSE = "open-tube --degree 1 --divisions 1x10"


def solve(words, *more, **options):
    return cli("solve", *words.split(), *more, **options)


@pytest.mark.parametrize("ranks", [1, 2])
def test_json_is_one_object_and_nothing_else(ranks):
    words = f"{ANNULUS} --formulation intrinsic --degree 1 --divisions 4x40 --pole centroid --json"
    values = json.loads(solve(words, ranks=ranks, check=True).stdout)
    assert values["J"] == approx(0.01387, abs=5e-6) and values["tau_max"] == approx(15.34, abs=5e-3)
    assert values["J_bounds"][0] < exact.annular_sector(0.9, 1.1, 300) < values["J_bounds"][1]
    assert values["dofs"] == 5 * 41 and values["notes"] == {}
    others = {"area", "centroid", "shear_centre", "warping_constant", "secondary_torsion_constant"}
    assert others <= values.keys()


def test_the_table_shows_bounds_that_still_hold_and_labels_its_estimates(tmp_path):
    done = cli("solve", "IPE 400", "--plot", tmp_path / "stress.png", check=True)
    line = next(line for line in done.stdout.splitlines() if line.startswith("bounds on J"))
    lower, _, _, _, upper, unit = line.removeprefix("bounds on J").split()
    # by NGSolve (tests/references/constants.py)
    assert float(lower) <= 504092.086 <= float(upper) < float(lower) + 0.6 and unit == "mm⁴"
    assert "an estimate of the error, not a bound" in done.stdout
    assert (tmp_path / "stress.png").read_bytes().startswith(b"\x89PNG")


def test_what_is_unbounded_is_null_with_its_reason():
    values = json.loads(solve("angle a=2 b=2 t=1 --tol 1e-3 --json", check=True).stdout)
    assert values["tau_max"] is None and "(1, 1)" in values["notes"]["tau_max"]


def test_a_tolerance_out_of_reach_gives_status_1_and_the_best_result():
    done = solve("angle a=2 b=2 t=1 --tol 1e-9 --degree 2 --max-dofs 2000 --json")
    values = json.loads(done.stdout)
    assert done.returncode == 1 and "not reached" in done.stderr and not values["converged"]
    # by NGSolve (tests/references/constants.py)
    assert values["J_bounds"][0] < 0.856303210746 < values["J_bounds"][1]


@pytest.mark.parametrize(
    ("words", "cause", "ranks"),
    [
        ("open-tube thickness=-1", "thickness must be positive", 1),
        ("open-tube radius=nan", "radius must be a finite number", 1),
        ("open-tube thicknes=1", "thickness", 1),
        ("open-tube thickness=0,2", "must be a number such as", 1),
        ("IPE 400", "needs quotes", 1),
        ("missing.dxf", "missing.dxf", 2),
        ("open-tube --divisions 99999x99999", "past the limit", 2),
    ],
)
def test_bad_input_gives_status_2_and_one_short_message(words, cause, ranks):
    done = solve(words, ranks=ranks)
    assert done.returncode == 2 and not done.stdout
    assert cause in done.stderr and len(done.stderr.splitlines()) == 1


@pytest.mark.parametrize("module", ["dolfinx", "mpi4py"])
def test_a_missing_dolfinx_is_named_with_the_cure(module):
    hide = f"import sys; sys.modules[{module!r}] = None; "
    command = python("-c", hide + "from torsion_ufl.cli import main; main()", "solve", "open-tube")
    script = python("-c", hide + "import torsion_ufl as tu; tu.solve(tu.shapes.open_tube())")
    assert command.returncode == 2 and "Traceback" not in command.stderr
    for done in command, script:
        last = done.stderr.splitlines()[-1]
        assert "DOLFINx is missing" in last and "make setup" in last


def test_a_first_run_needs_no_compiler_and_writes_no_cache(tmp_path):
    env = os.environ | {"XDG_CACHE_HOME": str(tmp_path), "CC": "no-such-cc"}
    assert not solve(COARSE, env=env, check=True).stderr and not list(tmp_path.rglob("*.*"))


def test_a_closed_pipe_is_no_crash():
    command = python_command("-m", "torsion_ufl", "solve", *COARSE.split())
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        run.stdout.close()
        assert b"ERROR" not in run.stderr.read() and run.wait() == 1


def test_solving_loads_no_library_for_pictures_tables_or_drawings():
    script = (
        "import torsion_ufl as tu, sys; tu.solve(tu.load('IPE 400'), tol=1e-3); print(*sys.modules)"
    )
    loaded = set(python("-c", script, check=True).stdout.split())
    assert "gmsh" in loaded and not loaded & {
        "matplotlib",
        "pandas",
        "ezdxf",
        "pyvista",
        "pydantic",
    }
