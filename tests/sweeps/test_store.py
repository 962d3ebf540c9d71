"""What is stored, and what is solved again after an edit."""

import json
import math
import runpy
import shutil
from pathlib import Path

import pandas as pd
import pytest
from closed_forms import annular_sector, rectangle

import torsion_ufl as tu
from torsion_ufl.sweeps import Results
from torsion_ufl.sweeps.identity import fingerprint

FORMAT_1 = Path(__file__).with_name("format_1")
RELEASED = Path(__file__).with_name("released")


def tube(divisions=("1x10", "2x20"), thickness=0.2, pole="own", **keys):
    grid = {"thickness": thickness, "degree": 1, "pole": pole, "divisions": divisions}
    return tu.Study("open-tube", grid, **keys)


def test_only_what_is_missing_is_solved(tmp_path, solves):
    first = tube().run(tmp_path)
    assert tube(name="another title").run(tmp_path).table.equals(first.table)
    assert len(solves) == 2
    tube(["2x20", (1, 10), "4 × 40"]).run(tmp_path)
    assert [options["divisions"] for options in solves[2:]] == [(4, 40)]


@pytest.mark.parametrize(
    "edit", [{"thickness": 0.2 + 1e-10}, {"pole": "centroid"}, {"quantities": ["tau_max"]}]
)
def test_an_edit_never_gets_the_old_results(edit, tmp_path, solves):
    tube().run(tmp_path)
    edited = tube(**edit).run(tmp_path)
    assert len(solves) == 4
    assert edited.table.equals(tube(**edit).run().table)
    assert Results.load(tmp_path).table.equals(edited.table)


def test_fewer_quantities_need_no_solve(tmp_path, solves):
    grid = {"formulation": "cartesian", "degree": 1, "divisions": "1x10"}
    more = tu.Study("open-tube", grid, quantities=["J_53"]).run(tmp_path).table
    assert math.isnan(more.J_53[0]) and "intrinsic formulation" in more.note[0]
    fewer = tu.Study("open-tube", grid).run(tmp_path).table
    assert (len(solves), fewer.note[0], fewer.J[0]) == (1, "", more.J[0])


def test_an_interrupted_edit_shows_nothing_old(tmp_path, solves, monkeypatch):
    def interrupt(*args, **options):
        raise KeyboardInterrupt

    tube().run(tmp_path)
    monkeypatch.setattr("torsion_ufl.solving.solve.solve", interrupt)
    with pytest.raises(KeyboardInterrupt):
        tube(quantities=["tau_max"]).run(tmp_path)
    assert not (tmp_path / "results.csv").exists()
    assert set(Results.load(tmp_path).table.status) == {"missing"}


def test_an_edit_of_the_section_s_file(tmp_path, solves):
    (tmp_path / "study.toml").write_text(
        'section = "bar.wkt"\n[grid]\ndegree = 2\ndivisions = "8x8"'
    )
    for width in (1, 2):
        (tmp_path / "bar.wkt").write_text(f"POLYGON ((0 0, {width} 0, {width} 1, 0 1, 0 0))")
        table = tu.Study.load(tmp_path / "study.toml").run(tmp_path / "out").table
        assert table.J[0] == pytest.approx(rectangle(width, 1), rel=1e-3)


def test_a_narrow_bump_is_another_geometry():
    def strip(place):
        return tu.Strip(
            tu.Line((0, 0), (1, 0)), lambda s: 0.1 + 0.01 * math.exp(-(((s - place) / 0.013) ** 2))
        )

    assert fingerprint(strip(0.90)) == fingerprint(strip(0.90)) != fingerprint(strip(0.91))


def test_a_failing_case_is_recorded_and_tried_again(tmp_path, solves, monkeypatch):
    from torsion_ufl.solving.solve import solve

    def failing(section, **options):
        if options["divisions"] == (2, 20):
            raise MemoryError("out of memory")
        return solve(section, **options)

    with monkeypatch.context() as patch:
        patch.setattr("torsion_ufl.solving.solve.solve", failing)
        tube().run(tmp_path)
    assert Results.load(tmp_path).failures == ["divisions 2x20: failed: MemoryError: out of memory"]
    assert tube().run(tmp_path).failures == []
    assert [options["divisions"] for options in solves] == [(1, 10), (2, 20)]


def test_a_case_that_was_under_way_at_a_kill_goes_last(tmp_path, solves):
    tube().run(tmp_path)
    for path in tmp_path.glob("cases/*.json"):
        if json.loads(path.read_text())["inputs"]["divisions"] == [2, 20]:
            path.with_suffix(".started").touch()
        path.write_text('{"format": 1, "inp')  # and damaged records count as missing
    tube().run(tmp_path)
    assert [options["divisions"][0] for options in solves] == [2, 1, 1, 2]


def test_a_record_says_how_it_was_made(tmp_path, solves):
    import dolfinx

    tube("1x10").run(tmp_path)
    (record,) = (json.loads(path.read_text()) for path in tmp_path.glob("cases/*.json"))
    assert (record["format"], record["ranks"], record["ranks_in_sweep"]) == (1, 1, 1)
    assert record["versions"]["dolfinx"] == dolfinx.__version__
    assert record["versions"]["torsion_ufl"] == tu.__version__
    assert "thickness=0.2" in record["inputs"]["section"]
    assert (record["inputs"]["divisions"], record["inputs"]["degree"]) == ([1, 10], 1)


def test_format_1_opens_and_resumes(tmp_path, solves):
    """Release 0.1 wrote this folder. It must never be written again."""
    table = Results.load(FORMAT_1).table
    assert list(table.J) == pytest.approx([0.0153, 0.0143], abs=1e-4)  # the paper's Table 4
    assert list(table.tau_max) == pytest.approx([15.89, 15.33], abs=0.01)  # and Table 3
    assert table.J_reference[0] == pytest.approx(annular_sector(0.9, 1.1, 300), rel=1e-12)

    shutil.copytree(FORMAT_1, tmp_path / "out")
    resumed = tu.Study.load(FORMAT_1 / "study.toml").run(tmp_path / "out")
    assert (solves, list(resumed.table.J)) == ([], list(table.J))


def test_all_kinds_of_released_case_open_and_resume(tmp_path, solves):
    written = pd.read_csv(RELEASED / "stored" / "results.csv").drop(columns="note")
    opened = Results.load(RELEASED / "stored").table
    shutil.copytree(RELEASED / "stored", tmp_path / "out")
    resumed = runpy.run_path(str(RELEASED / "study.py"))["study"]().run(tmp_path / "out").table
    assert solves == []
    for table in (opened, resumed):
        pd.testing.assert_frame_equal(table[written.columns], written, check_dtype=False)


def test_a_newer_format_is_refused_and_kept(tmp_path):
    (tmp_path / "sweep.json").write_text('{"format": 2}')
    for attempt in (Results.load, tube().run):
        with pytest.raises(tu.InputError, match="has format 2"):
            attempt(tmp_path)
    assert (tmp_path / "sweep.json").read_text() == '{"format": 2}'


def test_a_folder_that_cannot_be(tmp_path, solves):
    (tmp_path / "file").touch()
    with pytest.raises(tu.SetupError, match=r"cannot write .*Not a directory"):
        tube().run(tmp_path / "file" / "out")
    with pytest.raises(tu.InputError, match="holds no sweep"):
        Results.load(tmp_path)
    with pytest.raises(tu.InputError, match="1 rank cannot be split into groups of 2"):
        tube().run(ranks_per_case=2)
    assert solves == []
