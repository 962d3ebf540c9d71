"""Sweeps on two ranks that are killed or cannot write, and are then resumed on one."""

import ctypes
import json
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import cli, python, python_command

import torsion_ufl as tu
from torsion_ufl.sweeps import Results
from torsion_ufl.sweeps.tickets import Tickets

FAULTS = Path(__file__).with_name("faults.py")
CASES = 8
STUDY = """
section = "open-tube"
[grid]
thickness = [0.2, 0.4]
degree = 1
divisions = ["1x10", "2x20", "4x40", "8x80"]
"""


@pytest.fixture
def study(tmp_path):
    (tmp_path / "tube.toml").write_text(STUDY)
    return tmp_path / "tube.toml"


@pytest.fixture
def out(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))  # for the tickets that a killed sweep leaves
    return tmp_path / "out"


def stored(out):
    return {path.name: path.read_bytes() for path in out.glob("cases/*.json")}


def assert_as_a_clean_run(study, out):
    clean = tu.Study.load(study).run(progress=False).table
    found = pd.read_csv(out / "results.csv")
    assert list(found.status) == ["ok"] * CASES
    for text in ("note", "warnings"):
        assert found.pop(text).isna().all() and (clean.pop(text) == "").all()
    pd.testing.assert_frame_equal(found, clean, check_dtype=False, rtol=1e-8, atol=1e-14)
    assert list(found.J) == pytest.approx(list(clean.J), rel=1e-12, abs=0)


def assert_resumes(study, out, solves):
    """Only what is missing is solved, and what was stored stays as it is."""
    before = stored(out)
    tu.Study.load(study).run(out)
    assert len(solves) == CASES - len(before)
    assert before.items() <= stored(out).items()
    assert {path.suffix for path in (out / "cases").iterdir()} == {".json"}
    assert_as_a_clean_run(study, out)


@pytest.mark.parametrize(("fault", "after"), [("kill-writing", 5), ("kill-drawing", CASES)])
def test_a_kill_while_writing(fault, after, study, out, solves):
    killed = python(FAULTS, fault, after, "sweep", study, "--out", out, ranks=2)
    assert killed.returncode != 0
    assert len(stored(out)) >= after
    assert {json.loads(record)["ranks_in_sweep"] for record in stored(out).values()} == {2}
    assert_resumes(study, out, solves)


def test_a_second_sweep_is_refused_until_the_first_is_killed(study, out, solves):
    command = python_command(FAULTS, "stall", 2, "sweep", study, "--out", out, ranks=2)
    with subprocess.Popen(command, stdin=subprocess.DEVNULL) as first:
        try:
            while len(list(out.glob("*.pid"))) < 2:  # so both ranks have taken cases
                assert first.poll() is None
                time.sleep(0.05)
            with pytest.raises(tu.InputError, match="another sweep is running"):
                tu.Study.load(study).run(out)
            so_far = Results.load(out).table.status
            assert (so_far == "ok").sum() == len(stored(out)) >= 2
            assert (so_far == "missing").sum() == CASES - len(stored(out))
            os.kill(int(next(out.glob("*.pid")).stem), signal.SIGKILL)
            assert first.wait(60) != 0
        finally:
            first.terminate()
    assert_resumes(study, out, solves)


def test_a_full_disk(study, out, solves):
    run = python(FAULTS, "full-disk", 3, "sweep", study, "--out", out, ranks=2)
    assert run.returncode == 2
    assert run.stderr.count("No space left on device") == 1
    assert "Traceback" not in run.stderr
    assert 3 <= len(stored(out)) < CASES
    assert_resumes(study, out, solves)


def obey_permissions():
    """Root may write anywhere, until it gives up CAP_DAC_OVERRIDE (1) by PR_CAPBSET_DROP (24)."""
    if os.geteuid() == 0:
        ctypes.CDLL(None).prctl(24, 1, 0, 0, 0)


def test_an_unwritable_folder(study, out, solves):
    tu.Study("open-tube", {"degree": 1, "divisions": ["1x10", "2x20"]}).run(out)
    before, _ = stored(out), solves.clear()
    (out / "cases").chmod(0o555)
    try:
        probe = ["touch", out / "cases" / "probe"]
        if subprocess.run(probe, preexec_fn=obey_permissions, capture_output=True).returncode == 0:
            pytest.skip("this user can write to any folder")
        run = cli("sweep", study, "--out", out, preexec_fn=obey_permissions)
    finally:
        (out / "cases").chmod(0o755)
    assert run.returncode == 2
    assert run.stderr.splitlines()[-1].startswith(f"Error: cannot write {out}")
    assert "Permission denied" in run.stderr
    assert stored(out) == before
    assert_resumes(study, out, solves)


def test_two_ranks_for_each_case(study, out):
    """A case that fails on both ranks of its group does not put them out of step."""
    study.write_text(STUDY.replace("[grid]", "[[grid]]") + "[[grid]]\nmesh_size = 1e-9\n")
    run = cli("sweep", study, "--out", out, "--ranks-per-case", 2, ranks=2)
    assert run.returncode == 1
    assert run.stdout.count("9 cases, 1 failed") == 1
    assert "mesh_size 1e-09: failed: the mesh would have about" in run.stderr
    assert {json.loads(record)["ranks"] for record in stored(out).values()} == {2}
    alone = tu.Study.load(study).run().table.J
    assert list(Results.load(out).table.J) == pytest.approx(list(alone), rel=1e-10, nan_ok=True)


def test_an_error_on_one_rank_of_a_group_ends_the_job(study, out):
    arguments = "sweep", study, "--out", out, "--ranks-per-case", 2
    run = python(FAULTS, "one-rank", 1, *arguments, ranks=2, timeout=120)
    assert run.returncode != 0
    assert "rank 1 has no memory left" in run.stderr
    assert len(stored(out)) == 1


def test_ranks_take_jobs_while_rank_0_is_deaf():
    run = python(Path(__file__).with_name("busy_ranks.py"), ranks=3, timeout=120)
    assert run.returncode == 0 and "jobs of each rank: 1 " in run.stdout, run.stderr


@given(st.lists(st.integers(0, 3), max_size=30), st.booleans())
def test_each_job_is_taken_once(turns, shared):
    with tempfile.TemporaryDirectory() as folder:
        takers = [Tickets(Path(folder) if shared else None, taker, 4) for taker in range(4)]
        taken = [takers[taker].take() for taker in [*range(4), *turns]]
        assert not shared or takers[0].finished() == len(turns)
        for tickets in takers:
            taken += [tickets.take() for _ in range(10)]
    assert sorted(number for number in taken if number < 40) == list(range(40))
