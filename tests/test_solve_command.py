"""`torsion-ufl solve`, as typed."""

import json
import os
import re
import subprocess
from math import cos, pi, sin

import closed_forms as exact
import pytest
from click.testing import CliRunner
from pytest import approx
from sections.sheets import Sheet, corners, plate
from support import cli, python, python_command

from torsion_ufl import InputError
from torsion_ufl.cli.solve import command
from torsion_ufl.views import style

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
    assert "ufl" in loaded and not loaded & {
        "matplotlib",
        "pandas",
        "ezdxf",
        "pyvista",
        "pydantic",
        "dolfinx",
        "gmsh",
    }


# A box of 20 × 10 with walls of 1, whose lid misses the right web by 1e-4.
LEAKY_BOX = (
    "MULTIPOLYGON(((0 0, 20 0, 20 8.9999, 19 8.9999, 19 1, 1 1, 1 9, 0 9, 0 0)),"
    "((0 9, 20 9, 20 10, 0 10, 0 9)))"
)


def in_process(*words):
    return CliRunner().invoke(command, [*map(str, words), "--tol", "1e-2"], catch_exceptions=False)


def test_a_warning_comes_first_or_on_standard_error_and_weld_ends_it():
    report, data = in_process(LEAKY_BOX), in_process(LEAKY_BOX, "--json")
    assert report.stdout.startswith("Warning: Near contact: a gap of 0.0001") and not report.stderr
    (warning,) = json.loads(data.stdout)["warnings"]
    assert data.stderr.strip() == f"Warning: {warning}" and "--weld 0.001" in warning

    welded = in_process(LEAKY_BOX, "--json", "--weld", 0.001)
    values = json.loads(welded.stdout)
    assert (welded.stderr, values["warnings"], values["closed_cells"]) == ("", [], 1)
    assert values["J"] == approx(4 * (19 * 9) ** 2 / 56, rel=0.05)  # Bredt


@pytest.fixture
def pictures(monkeypatch):
    """The figures that the command saves."""
    saved = []
    monkeypatch.setattr(style, "save_on_root", lambda picture, *_: saved.append(picture) or picture)
    return saved


def marked(axes):
    (marks,) = (line for line in axes.lines if line.get_marker() == "D")
    return marks.get_xydata().tolist()


def test_the_plot_shows_what_was_left_out_and_where_the_warning_is(tmp_path, pictures):
    sheet = Sheet(tmp_path)
    plate(sheet.model, 0, 0, 30, 16)
    sheet.model.add_line((30, 8), (70, 8))
    sheet.doc.saveas(sheet.path)
    in_process(sheet.path, "--plot", tmp_path / "a.png")
    mesh, warping, *_ = pictures[-1].axes
    assert marked(mesh) == [[50, 8]] and mesh.get_xlim()[1] > 70 > warping.get_xlim()[1]
    assert mesh.collections[-1].get_segments()[0].tolist() == [[30, 8], [70, 8]]


def test_a_refusal_is_drawn_with_a_close_view_of_its_place(tmp_path, pictures):
    sheet = Sheet(tmp_path)
    sheet.model.add_lwpolyline([*corners(0, 0, 30, 16), (0, 0.1)])
    sheet.doc.saveas(sheet.path)
    with pytest.raises(InputError, match=r"open at .* See .*a\.png"):
        in_process(sheet.path, "--plot", tmp_path / "a.png")
    whole, close = pictures[0].axes
    assert marked(whole) == [[0, 0], [0, 0.1]] and 0.1 < close.get_ylim()[1] < 0.5


def test_smooth_gives_a_faceted_circle_its_largest_stress():
    ring = ", ".join(f"{cos(k % 36 * pi / 18)} {sin(k % 36 * pi / 18)}" for k in range(37))
    values = json.loads(in_process(f"POLYGON(({ring}))", "--smooth", 20, "--json").stdout)
    assert (values["area"], values["tau_max"]) == approx((pi, 2 / pi), rel=1e-3)


def test_converge_takes_names_repeated_or_with_commas():
    words = ["ellipse", "a=2", "b=1", "--degree", 2, "--json", "--converge", "warping_constant"]
    values = json.loads(in_process(*words, "--converge", "tau_max,shear_areas").stdout)
    assert values["error_estimates"]["tau_max"] < 1e-2 * values["tau_max"]
    assert (values["tau_max"], values["warping_constant"]) == approx((1 / pi, 0.12 * pi), rel=1e-2)
    with pytest.raises(InputError, match="Did you mean 'tau_max'"):
        in_process(*words, "--converge", "shear_areas,taumax")


def test_the_report_of_a_drawings_layers_has_GJ_and_no_plain_J(tmp_path):
    sheet = Sheet(tmp_path)
    sheet.model.add_circle((0, 0), 1, {"layer": "tube"})
    sheet.model.add_circle((0, 0), 0.5, {"layer": "core"})
    sheet.doc.saveas(sheet.path)
    (file := tmp_path / "bar.toml").write_text(
        "format = 2\n[materials]\nhard = { E = 12, G = 5 }\nsoft = { E = 2.4, G = 1 }\n"
        '[[parts]]\nsection = "drawing.dxf"\nmaterials = { tube = "hard", core = "soft" }\n'
    )
    report = in_process(file).stdout
    lower, upper = re.search(r"(\S+) ≤ GJ ≤ (\S+)", report).groups()
    assert float(lower) <= pi / 2 * (5 - 4 * 0.5**4) <= float(upper)  # Σ G I_p
    assert "torsion constant J" not in report and "Warning" not in report
