"""Every notebook runs in a real kernel, and its numbers are checked from outside as well."""

import json
import runpy
from pathlib import Path

import closed_forms
import mapped_sections
import nbformat
import pytest
from nbclient import NotebookClient
from support import python

FOLDER = Path(__file__).parents[2] / "notebooks"
TUBE = closed_forms.annular_sector(0.9, 1.1, 300)

# For each notebook, expressions in its variables with their true value and a relative tolerance.
CHECKS = {
    "1_first_section": {  # Kraus & Kindmann, Table 1
        "result.J": (50.41e4, 1e-4),
        "result.warping_constant": (482890e6, 2e-5),
    },
    "2_intrinsic_form": {"J": (1.59, 4e-3), "J_again": (1.59, 4e-3)},  # Aalto et al., Table 2
    "3_the_paper": {  # their Tables 1, 4 and 5
        "annulus.loc['8x40', ('tau_max', 'intrinsic', 'computed')]": (0.833, 6e-4),
        "tube.loc['1x10', ('J', 'cartesian', 'computed')]": (0.0572, 9e-4),
        "angle.loc['16x96', ('tau_max', 'patched', 'computed')]": (7.71, 0.011),
    },
    "4_convergence_study": {
        "finest.J_reference.iloc[0]": (TUBE, 1e-11),
        "finest.J['intrinsic', 2]": (TUBE, 1e-5),
    },
    "5_your_own_section": {
        "keyed.tau_max * keyed.J": (35, 1e-4),  # Weber's 2a − b
        "square.J": (closed_forms.rectangle(1, 1), 1e-6),
    },
    "6_your_own_weak_form": {
        "J": (0.1019, 1e-3),  # Aalto, Paavola & Salonen, Table 6
        "stiffness": (8 * closed_forms.annular_sector(0.75, 1.25, 150), 1e-4),
    },
    "7_section_to_bimoment": {"It": (50.41e4, 1e-4), "Its": (166.611e6, 5e-3)},  # Murin et al.
    "8_your_own_coordinates": {
        "results.table.J_reference.iloc[0]": (mapped_sections.eccentric_J(1.5, 2), 1e-9),
        "results.table.K_order.iloc[2]": (2, 0.1),
        "results.table.K_order.iloc[5]": (4, 0.1),
    },
    "9_plastic_torsion": {  # closed forms; for the square, finite differences for the obstacle
        "T_circle": (2.0289452554, 1e-4),
        "T_tube": (1.7919925688, 1e-4),
        "torque[2]": (0.26485036, 1e-4),
        "torque[10]": (0.331435, 1e-4),
        "limit['rectangle']": (5 / 6, 1e-3),
        "limit['triangle']": (1 / 12, 1e-3),
        "limit['hollow square']": (0.784 / 3, 1e-3),
    },
    "10_composite_girder": {  # NGSolve's
        "girder.GJ": (188.7614392e11, 1e-6),
        "girder.EI_omega": (7152.9164e15, 1e-5),
    },
}
STORES_ITS_SWEEP = "8_your_own_coordinates"

# Put before a script, this kills a rank inside its own quantity once some cases are stored.
KILL = """
import os, pathlib, signal
import torsion_ufl as tu

def integrate(result, form, integrate=tu.Result.integrate):
    if len(list(pathlib.Path().glob("results/*/cases/*.json"))) >= 6:
        os.kill(os.getpid(), signal.SIGKILL)
    return integrate(result, form)

tu.Result.integrate = integrate
"""


def code_of(name):
    cells = nbformat.read(FOLDER / f"{name}.ipynb", as_version=4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "code")


def numbers_of(name):
    return "[" + ", ".join(f"float({expression})" for expression in CHECKS[name]) + "]"


def expected(name):
    return [pytest.approx(value, rel=rel) for value, rel in CHECKS[name].values()]


def on_two_ranks(name, folder, before=""):
    """Run a notebook's code as a script. Each rank writes its numbers to a file of its own."""
    after = (
        "from mpi4py import MPI\nfrom pathlib import Path\n"
        f"Path(f'{{MPI.COMM_WORLD.rank}}.json').write_text(str({numbers_of(name)}))"
    )
    (folder / "script.py").write_text("\n".join([before, code_of(name), after]))
    return python("script.py", ranks=2, cwd=folder)


def assert_both_ranks_are_right(name, folder, run):
    assert run.returncode == 0, run.stderr
    for rank in (0, 1):
        assert json.loads((folder / f"{rank}.json").read_text()) == expected(name)


def test_every_notebook_is_checked():
    assert {path.stem for path in FOLDER.glob("*.ipynb")} == set(CHECKS)


@pytest.mark.parametrize("name", CHECKS)
def test_notebook(name, tmp_path, monkeypatch):
    notebook = nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "store it without outputs"

    notebook.cells.append(nbformat.v4.new_code_cell(f"print({numbers_of(name)})"))
    monkeypatch.setenv("PYVISTA_JUPYTER_BACKEND", "static")  # the interactive one needs a browser
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()

    *outputs, last = (output for cell in notebook.cells for output in cell.get("outputs", []))
    assert json.loads(last.text) == expected(name)
    left_behind = [path.name for path in tmp_path.iterdir()]
    assert left_behind == (["results"] if name == STORES_ITS_SWEEP else [])
    assert not [output.text for output in outputs if "Warning" in output.get("text", "")]


def test_own_forms_on_two_ranks(tmp_path):
    name = "6_your_own_weak_form"
    assert_both_ranks_are_right(name, tmp_path, on_two_ranks(name, tmp_path))


def test_a_new_chart_takes_at_most_25_lines():
    assert len([line for line in code_of(STORES_ITS_SWEEP).splitlines() if line]) <= 25


def test_the_same_lines_are_killed_and_resumed_on_two_ranks(tmp_path):
    name, out = STORES_ITS_SWEEP, tmp_path / "results" / "eccentric"

    def stored():
        return {path: path.stat().st_mtime_ns for path in out.glob("cases/*.json")}

    assert on_two_ranks(name, tmp_path, before=KILL).returncode != 0
    before = stored()
    assert 6 <= len(before) < 13 and not (out / "K.pdf").exists()

    resumed = on_two_ranks(name, tmp_path)
    assert_both_ranks_are_right(name, tmp_path, resumed)
    assert before.items() < stored().items(), "what was stored is not solved again"
    assert (out / "K.pdf").exists() and r"\label{tab:K}" in resumed.stdout


def test_the_shipped_study_has_three_forms_of_one_section():
    study = runpy.run_path(str(FOLDER.parent / "studies" / "own_coordinates.py"))["study"]
    table = study(0.03, ("2x16",)).run(progress=False).table
    assert set(table.formulation) == {"mapped", "intrinsic", "cartesian"}
    J = mapped_sections.confocal_ellipses(0.77, 0.8)[1]
    assert table.J_reference.tolist() == pytest.approx([J] * 8, rel=1e-12)
    assert table.query("degree == 2").J.tolist() == pytest.approx([J] * 4, rel=2e-4)
