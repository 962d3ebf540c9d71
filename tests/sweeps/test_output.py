"""Tables, figures and progress. What a user wrote stays text."""

import base64
import csv
import io
import re
import shutil
import subprocess
from html import escape
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import cycler, rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from shapely import LineString, Polygon

import torsion_ufl as tu
from torsion_ufl.sweeps import Results, progress
from torsion_ufl.sweeps.latex import escaped

NAME = r"50% of t_w & <b>$x^{2$</b> #1 ~ \input{a} τ ≤ é Ж"
LABELS = ["a_b", "5% & more", "=1+1", "[x]|y", r"$\frac$", "<script>"]


def labelled(label, thickness=0.2):
    return tu.shapes.open_tube(thickness=thickness)


@pytest.fixture(scope="module")
def study():
    grid = {"label": LABELS, "degree": 1, "divisions": ["1x10", "2x20"]}
    return tu.Study(labelled, grid, name=NAME)


@pytest.fixture(scope="module")
def convergence():
    grid = {
        "formulation": ["intrinsic", "cartesian"],
        "degree": [1, 2],
        "divisions": ["1x10", "2x20", "4x40", "8x80"],
    }
    return tu.Study("open-tube", grid).run()


def test_the_files(study, tmp_path):
    results = study.run(tmp_path)
    with (tmp_path / "results.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["J"]) for row in rows] == list(results.table.J)
    assert [row["label"] for row in rows[::2]] == [x.replace("=", "'=") for x in LABELS]

    markdown = (tmp_path / "results.md").read_text(encoding="utf-8")
    table = [line for line in markdown.splitlines() if line.startswith("|")]
    assert len(table) == 2 + len(rows)
    assert len({len(re.findall(r"(?<!\\)\|", line)) for line in table}) == 1
    assert not re.search(r"(?<!\\)(<\w|\$)", markdown)
    assert (tmp_path / "J_error_vs_cell_size.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "J_error_vs_cell_size.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles(study, convergence, tmp_path):
    long = tu.Study(labelled, {"label": [*LABELS, *range(50)], "degree": 1, "divisions": "1x10"})
    characters = "\n\n".join(escaped(chr(code)) for code in [*range(0x400), *range(0x2000, 0x2270)])
    parts = [results.to_latex() for results in (convergence, study.run(), long.run())]
    assert r"5\% \& more" in parts[1] and r"a\_b" in parts[1] and "{longtable}" in parts[2]
    narrow = [r"\twocolumn", convergence.to_latex(fit=True), long.run().to_latex(fit=True)]
    start = r"\documentclass{article}\usepackage{booktabs,graphicx,longtable}\begin{document}"
    document = "\n".join([start, *parts, characters, *narrow, r"\end{document}"])
    (tmp_path / "paper.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL)
    assert run.returncode == 0, run.stdout[-2000:]
    assert b"Overfull" not in run.stdout
    assert (tmp_path / "paper.pdf").read_bytes().startswith(b"%PDF")


@given(st.text(st.sampled_from("\\{}$&%#_^~ ab\n")))
def test_no_text_is_left_for_latex_to_obey(text):
    harmless = r"\\[&%$#_{}]|\\text(backslash|asciitilde|asciicircum)\{\}"
    assert set(re.sub(harmless, "", escaped(text))) <= set("ab ")


def test_a_reference_is_shown_with_the_digits_that_it_has():
    grid = {"degree": 1, "divisions": ["2x12", "4x24"]}
    text = tu.Study("l-section", grid, reference={"tol": 1e-4}).run().to_markdown()
    assert re.search(r"reference 0\.1019\d{0,2}\n", text)


def test_slope_marks_give_the_slopes_of_the_curves(convergence):
    (axes,) = convergence.plot().axes
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    curves = [np.log(line.get_xydata()) for line in axes.lines if len(line.get_xdata())]
    slopes = {f"{(b - a)[1] / (b - a)[0]:.1f}" for a, b, *_ in curves}
    marks = {text.get_text() for text in axes.texts}
    assert len(curves) == 4 and len(marks) >= 3 and marks <= slopes
    assert "2.0" in marks  # linear Cartesian elements


def test_a_plot_of_sections_leaves_none_out():
    grids = [{"section": ["open-tube", "slotted-annulus"]}, {"section": "l-section"}]
    study = tu.Study(None, [{"degree": 1, "divisions": "2x12"} | g for g in grids], reference=False)
    results = study.run()
    drawn = [J for line in results.plot().axes[0].lines for J in line.get_ydata()]
    assert sorted(drawn) == sorted(results.table.J)


def test_a_plot_of_an_unknown_column_or_to_an_unknown_format(convergence, tmp_path):
    with pytest.raises(tu.InputError, match="Did you mean 'J_error'"):
        convergence.plot(y="J_eror")
    with pytest.raises(tu.InputError, match="must end in"):
        convergence.plot(tmp_path / "a.docx")


def test_a_picture_and_a_table_in_jupyter(study):
    for html in (study._repr_html_(), study.run()._repr_html_()):
        png = base64.b64decode(re.search('src="data:image/png;base64,(.*?)"', html)[1])
        assert png.startswith(b"\x89PNG")
        assert "<table>" in html and escape(NAME) in html
        assert escape("<script>") in html and "<script>" not in html


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_is_a_bar_or_plain_lines(terminal, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr("sys.stderr", stream)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("torsion_ufl.support.status._launched_from_terminal", lambda: False)
    with progress.watched("[tube]", 3, lambda: 0):
        pass
    text = stream.getvalue()
    assert "[tube]" in text and ("3/3" if terminal else "3 of 3 done") in text
    assert ("\x1b[" in text) == terminal


def drawn(axes):
    return [line for line in axes.lines if len(line.get_xdata())]


def test_the_user_s_columns_and_rows_are_plotted_and_tabulated(convergence):
    results = Results(convergence._plan, convergence._records)
    results.table["cost & gain"] = results.table.dofs * results.table.J_error
    results.table = results.table.query("degree == 2")
    curves = drawn(results.plot(x="dofs", y="cost & gain").axes[0])
    assert [y for line in curves for y in line.get_ydata()] == list(results.table["cost & gain"])
    assert results.to_markdown().count("8x80") == 2 and "cost" in results.to_markdown()

    text = results.to_latex(["divisions", "cost & gain"], caption="5% off", label="tab:cost")
    assert r"divisions & cost \& gain \\" in text and r"\caption{5\% off}\label{tab:cost}" in text
    assert f"8x80 & ${results.table['cost & gain'].iloc[-1]:.6g}$" in text
    assert r"$N$ \\" in results.to_latex({"dofs": "$N$"}, escape=False)
    with pytest.raises(tu.InputError, match="Did you mean 'J_error'"):
        results.to_latex(["J_eror"])
    with pytest.raises(tu.InputError, match="a label has"):
        results.to_latex(label=r"}\input{a")


def test_a_plot_follows_the_user_s_axes_and_rc_params(convergence):
    theirs = Figure()
    left, right = theirs.subplots(1, 2)
    wishes = {"axes.prop_cycle": cycler(color=["red", "green"]), "lines.linewidth": 0.4}
    with rc_context(wishes):
        assert convergence.plot(ax=right) is theirs
    assert not left.lines and {line.get_markeredgecolor() for line in drawn(right)} == {
        "red",
        "green",
    }
    assert min(line.get_linewidth() for line in drawn(right)) == 0.4


@pytest.mark.parametrize(("x", "y"), [("cell_size", "J_error"), ("dofs", "J")])
def test_a_short_sweep_is_legible_in_a_column(x, y):
    grid = {"formulation": ["intrinsic", "cartesian"], "degree": 3}
    results = tu.Study("open-tube", grid | {"divisions": ["4x40", "4x42", "4x44"]}).run()
    picture = results.plot(x=x, y=y, figsize="85mm")
    FigureCanvasAgg(picture).draw()
    (axes,) = picture.axes
    assert picture.get_figwidth() == pytest.approx(85 / 25.4)
    for axis in (axes.xaxis, axes.yaxis):
        labels = [tick.label1 for tick in axis._update_ticks() if tick.label1.get_text()]
        boxes = [label.get_window_extent() for label in labels]
        assert len({label.get_text() for label in labels}) == len(labels) >= 2
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    for part in (axes.get_tightbbox(), axes.get_legend().get_window_extent()):
        assert all(picture.bbox.padded(1).contains(*corner) for corner in part.corners())


def test_a_curve_shows_beneath_one_that_coincides_with_it():
    grid = {"b": 1, "h": 2, "pole": ["own", (1, 1)], "degree": 1, "divisions": ["2x2", "4x4"]}
    below, above = drawn(tu.Study("rectangle", grid).run().plot().axes[0])
    assert below.get_ydata() == pytest.approx(above.get_ydata())
    assert below.get_markersize() >= 2 * above.get_markersize()
    assert below.get_linewidth() >= 2 * above.get_linewidth()


def test_progress_in_jupyter_is_one_bar_that_is_updated(monkeypatch):
    shown = []
    monkeypatch.setattr("IPython.get_ipython", lambda: SimpleNamespace(kernel=None))
    for way in ("display", "update"):
        keep = lambda self, forms, raw, way=way: shown.append((way, forms["text/html"]))  # noqa: E731
        monkeypatch.setattr(f"IPython.display.DisplayHandle.{way}", keep)
    with progress.watched("<tube>", 3, lambda: 0):
        pass
    assert [way for way, _ in shown] == ["display", "update"]
    assert '<progress value="3" max="3">' in shown[1][1] and "&lt;tube&gt;" in shown[1][1]


def test_no_slope_mark_lies_on_a_curve():
    grid = {"thickness": [0.1, 0.15, 0.2], "degree": [1, 2], "divisions": ["2x20", "4x40"]}
    (axes,) = tu.Study("open-tube", grid).run().plot().axes
    curves = [LineString(np.log(line.get_xydata())) for line in drawn(axes)]
    marks = [Polygon(np.log(patch.get_xy())) for patch in axes.patches]
    assert marks and not any(mark.intersects(curve) for mark in marks for curve in curves)
