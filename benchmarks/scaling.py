"""From 1e5 to 1e6 unknowns, and from one rank to two: `python benchmarks/scaling.py`.

Each solve, of degree 2 and with bounds, runs in a new process that has solved a small mesh first.
Time is the least of three; memory is the rise of the peak resident size during the solve.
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

import torsion_ufl as tu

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


def main() -> None:
    print("| section | unknowns | seconds | memory, MB | two ranks, s |\n" + "|---" * 5 + "|")
    for case in CASES:
        runs = ((1e5, 1), (1e6, 1), (1e6, 2))
        rounds = [[in_new_process(case, *run) for run in runs] for _ in range(3)]
        small, large, shared = (min(same, key=lambda r: r[1]) for same in zip(*rounds, strict=True))
        (n, t, mb), (N, T, MB) = small, large
        tenfold = 10 * n / N
        print(
            f"| {case.replace('_', ' ')} | {n:,} → {N:,} "
            f"| {t:.2f} → {T:.1f} (×{T / t * tenfold:.1f}) "
            f"| {mb:.0f} → {MB:.0f} (×{MB / mb * tenfold:.1f}) "
            f"| {shared[1]:.1f} ({T / shared[1]:.2f} times faster) |",
            flush=True,
        )


if __name__ == "__main__":
    if len(sys.argv) == 3:
        measure(sys.argv[1], float(sys.argv[2]))
    else:
        main()
