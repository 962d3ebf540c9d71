"""From 1e5 to 1e6 unknowns, and from one rank to two: `python benchmarks/scaling.py`.

Each solve, of degree 2 and with bounds, runs in a new process that has solved a small mesh first.
Ratios are taken within a round. The table has their median over the rounds, and their range.
Memory is the rise of the peak resident size during the solve.
"""

import json
import os
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

import torsion_ufl as tu

ROUNDS = 5
MPIEXEC = shutil.which("mpiexec", path=Path(sys.executable).parent) or "mpiexec"


def open_tube(dofs: float) -> tu.Result:
    m = round((dofs / 100) ** 0.5)
    return tu.solve(tu.shapes.open_tube(), degree=2, divisions=(m, 25 * m))


def square(dofs: float) -> tu.Result:
    m = round(dofs**0.5 / 2)
    return tu.solve(tu.shapes.rectangle(1, 1), degree=2, divisions=(m, m))


def ellipse(dofs: float) -> tu.Result:
    return tu.solve(tu.shapes.ellipse(1.5, 1), degree=2, mesh_size=(22.5 / dofs) ** 0.5)


CASES = {case.__name__: case for case in (open_tube, square, ellipse)}


def measure(case: str, dofs: float) -> None:
    def peak() -> float:
        unit = 2**20 if sys.platform == "darwin" else 2**10
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit

    comm = CASES[case](2000).comm
    comm.barrier()
    before, start = peak(), time.perf_counter()
    result = CASES[case](dofs)
    if comm.rank == 0:
        print(json.dumps([result.dofs, time.perf_counter() - start, peak() - before]))


def in_new_process(case: str, dofs: float, ranks: int) -> Any:
    command = [MPIEXEC, "-n", str(ranks), sys.executable, __file__, case, str(dofs)]
    return json.loads(subprocess.check_output(command, env=os.environ | {"OMP_NUM_THREADS": "1"}))


def one_round(case: str) -> list[float]:
    """The small solve runs before and after the large one, so that a drift in speed cancels."""
    runs = ((1e5, 1), (1e6, 1), (1e5, 1), (1e6, 2))
    before, (N, T, MB), after, (_, shared, _) = (in_new_process(case, *run) for run in runs)
    n, t, mb = np.mean([before, after], axis=0)
    tenfold = 10 * n / N
    return [n, N, T, T / t * tenfold, MB, MB / mb * tenfold, T / shared]


def main() -> None:
    print("| section | unknowns | seconds | growth | memory, MB | growth | gain of two ranks |")
    print("|---" * 7 + "|")
    for case in CASES:
        n, N, T, slower, MB, larger, gain = np.transpose([one_round(case) for _ in range(ROUNDS)])
        print(
            f"| {case.replace('_', ' ')} | {n[0]:,.0f} → {N[0]:,.0f} | {np.median(T):.1f} "
            f"| ×{np.median(slower):.1f} ({min(slower):.1f} to {max(slower):.1f}) "
            f"| {np.median(MB):.0f} | ×{np.median(larger):.1f} "
            f"| ×{np.median(gain):.2f} ({min(gain):.2f} to {max(gain):.2f}) |",
            flush=True,
        )


if __name__ == "__main__":
    if len(sys.argv) == 3:
        measure(sys.argv[1], float(sys.argv[2]))
    else:
        main()
