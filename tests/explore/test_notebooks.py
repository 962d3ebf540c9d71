"""Every notebook runs in a real kernel, and its numbers are checked from outside as well."""

import json
from pathlib import Path

import closed_forms
import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[2] / "notebooks"
TUBE = closed_forms.annular_sector(0.9, 1.1, 300)

# For each notebook, expressions in its variables with their true value and a relative tolerance.
CHECKS = {
    "1_first_section": {  # Kraus & Kindmann, Table 1
        "result.J": (50.41e4, 1e-4),
        "result.warping_constant": (482890e6, 2e-5),
    },
    "2_intrinsic_form": {"J": (1.59, 4e-3)},  # Aalto, Paavola & Salonen, Table 2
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
}


def test_every_notebook_is_checked():
    assert sorted(path.stem for path in FOLDER.glob("*.ipynb")) == list(CHECKS)


@pytest.mark.parametrize("name", CHECKS)
def test_notebook(name, tmp_path, monkeypatch):
    notebook = nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "store it without outputs"

    numbers = ", ".join(f"float({expression})" for expression in CHECKS[name])
    notebook.cells.append(nbformat.v4.new_code_cell(f"print([{numbers}])"))
    monkeypatch.setenv("PYVISTA_JUPYTER_BACKEND", "static")  # the interactive one needs a browser
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()

    *outputs, last = (output for cell in notebook.cells for output in cell.get("outputs", []))
    assert json.loads(last.text) == [pytest.approx(v, rel=rel) for v, rel in CHECKS[name].values()]
    assert not list(tmp_path.iterdir()), "a notebook leaves no files behind"
    assert not [output.text for output in outputs if "Warning" in output.get("text", "")]
