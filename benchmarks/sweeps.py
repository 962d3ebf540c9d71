"""Sweeps on two ranks against one, and their memory: `python benchmarks/sweeps.py [speed|memory]`.

Time is that of the whole command, with start-up and figures, on a quiet machine with two cores:
the lesser of two runs. Memory is the peak resident size of a rank.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from torsion_ufl.sweeps import Results, Study

LEAST_SPEED_UP, MOST_GROWTH, RUNS = 1.7, 1.05, 2
MPIEXEC = shutil.which("mpiexec", path=Path(sys.executable).parent) or "mpiexec"
MIXED = """
quantities = ["J", "tau_max"]
plot = { x = "dofs", y = "J_error" }

[[grid]]
section = ["open-tube", "slotted-annulus"]
formulation = ["intrinsic", "cartesian"]
degree = [1, 2, 3, 4]
divisions = ["2x20", "4x40", "8x80", "16x160", "32x320"]

[[grid]]
section = "l-section"
formulation = ["patched", "cartesian"]
degree = [1, 2, 3, 4]
divisions = ["4x24", "8x48", "16x96", "32x192"]

[[grid]]
section = ["IPE 400", "HEB 200", "L 100x100x10"]
degree = [2, 3]
mesh_size = [4, 2, 1]
"""


def launch(ranks: int, *args: object) -> str:
    command = [MPIEXEC, "-n", str(ranks), sys.executable, *map(str, args)]
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run(command, env=one_thread, capture_output=True, text=True)
    if run.returncode:
        sys.exit(run.stderr)
    return run.stdout


def speed(scratch: Path) -> bool:
    (study := scratch / "mixed.toml").write_text(MIXED)

    def seconds(ranks: int) -> float:
        shutil.rmtree(out := scratch / str(ranks), ignore_errors=True)
        start = time.perf_counter()
        launch(ranks, "-m", "torsion_ufl", "sweep", study, "--out", out)
        return time.perf_counter() - start

    seconds(2)
    one, two = np.min([(seconds(1), seconds(2)) for _ in range(RUNS)], axis=0)
    table, other = (Results.load(scratch / ranks).table for ranks in "12")
    difference = (other.J / table.J - 1).abs().max()
    print("| cases | unknowns | 1 rank, s | 2 ranks, s | speed-up |\n" + "|---" * 5 + "|")
    sizes = f"{table.dofs.min():,} to {table.dofs.max():,}"
    print(f"| {len(table)} | {sizes} | {one:.1f} | {two:.1f} | ×{one / two:.2f} |")
    print(f"\nThe speed-up must be at least {LEAST_SPEED_UP}.")
    print(f"J differs between the two by at most {difference:.1g} (limit 1e-10).\n")
    return one / two >= LEAST_SPEED_UP and difference <= 1e-10


def memory(scratch: Path) -> bool:
    print(
        "| ranks | per case | after 100 cases, MB | after 1,000, MB | ratio |\n" + "|---" * 5 + "|"
    )
    worst = 0.0
    for ranks, per_case in ((1, 1), (2, 1), (2, 2)):
        out = scratch / f"{ranks}-{per_case}"
        early, late = map(float, launch(ranks, __file__, "--peaks", out, per_case).split())
        worst = max(worst, late / early)
        print(f"| {ranks} | {per_case} | {early:.1f} | {late:.1f} | ×{late / early:.3f} |")
    print(f"\nThe ratio must be at most {MOST_GROWTH}.\n")
    return worst <= MOST_GROWTH


def print_peaks(out: Path, ranks_per_case: int) -> None:
    """The cases are all of one size, so that an early peak cannot hide later growth."""
    from mpi4py import MPI

    from torsion_ufl.sweeps.case import Case

    peaks, solved, comm = [], Case.solved, MPI.COMM_WORLD

    def measured(case: Case, *arguments: object) -> object:
        outcome = solved(case, *arguments)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        peaks.append(peak / (2**20 if sys.platform == "darwin" else 2**10))
        return outcome

    Case.solved = measured
    grid = {
        "thickness": np.linspace(0.1, 1, 500),
        "formulation": ["intrinsic", "cartesian"],
        "divisions": "4x40",
    }
    study = Study("open-tube", grid, quantities=["tau_max"])
    assert not study.run(out, ranks_per_case=ranks_per_case).failures
    found = comm.gather((peaks[len(peaks) // 10], peaks[-1]))
    if comm.rank == 0:
        print(*max(found, key=lambda pair: pair[1] / pair[0]))


def main(names: list[str]) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        parts = [part for part in (speed, memory) if not names or part.__name__ in names]
        met = [part(Path(scratch)) for part in parts]
    return int(not all(met)) if parts else sys.exit(__doc__)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--peaks"]:
        print_peaks(Path(sys.argv[2]), int(sys.argv[3]))
    else:
        sys.exit(main(sys.argv[1:]))
