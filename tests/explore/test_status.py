"""Long work says what it is doing, on a terminal and in Jupyter, and nowhere else."""

import io
import threading

import nbformat
import pytest
from nbclient import NotebookClient

import torsion_ufl as tu
from torsion_ufl.support import status

SECTION = tu.shapes.rectangle(2, 1)


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.written = threading.Event()

    def isatty(self):
        return True

    def write(self, text):
        self.written.set()
        return super().write(text)


@pytest.fixture
def attach(monkeypatch):
    """pytest sets standard error anew after its fixtures, so a test calls this."""

    def attached(stream, patience):
        monkeypatch.setenv("TERM", "xterm")
        monkeypatch.setattr("sys.stderr", stream)
        monkeypatch.setattr(status, "PATIENCE", patience)
        return stream

    return attached


def test_a_long_solve_names_its_mesh_and_leaves_a_clean_line(attach, monkeypatch):
    from torsion_ufl.solving import solve as module

    terminal, solved = attach(Terminal(), 0), module.Torsion

    def slow(space):
        while "unknowns" not in terminal.getvalue():
            assert terminal.written.wait(60)
            terminal.written.clear()
        return solved(space)

    monkeypatch.setattr(module, "Torsion", slow)
    tu.solve(SECTION, divisions="2x4")
    assert "Solving: mesh 1, degree 2, 45 unknowns (" in terminal.getvalue()
    assert terminal.getvalue().endswith("\r\x1b[K") and "\n" not in terminal.getvalue()


def test_quick_work_is_silent(attach):
    terminal = attach(Terminal(), 600)
    tu.solve(SECTION, tol=1e-2).to_dict()
    assert terminal.getvalue() == ""


def test_nothing_watches_in_a_pipe_or_under_another_progress_bar(attach):
    threads = threading.active_count()
    attach(io.StringIO(), 0)
    with status.doing("in a pipe"):
        assert threading.active_count() == threads
    attach(Terminal(), 0)
    with status.silenced(), status.doing("in a sweep"):
        assert threading.active_count() == threads


def test_jupyter_gets_one_output_that_is_emptied():
    code = """
import time
from torsion_ufl.support import status
status.PATIENCE = 0
with status.doing("Solving"), status.doing("mesh 1"):
    time.sleep(1)
"""
    notebook, shown = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)]), []

    class Client(NotebookClient):
        def process_message(self, msg, *args):
            shown.append(msg["content"].get("data", {}).get("text/plain", ""))
            return super().process_message(msg, *args)

    Client(notebook, timeout=120).execute()
    assert any(line.startswith("Solving: mesh 1 (") for line in shown)
    assert [output["data"] for output in notebook.cells[0].outputs] == [{"text/plain": ""}]
