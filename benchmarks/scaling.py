"""From 1e5 to 1e6 unknowns, from one rank to two, and beside NGSolve.

Each solve, of degree 2 and with bounds, runs in a new process that has solved a small mesh first.
Ratios are taken within a round. The table has their median over the rounds, and their range.
Memory is the rise of the peak resident size during the solve. NGSolve, on one thread, halves a
coarse mesh, and its time is scaled to our number of unknowns.
"""

import argparse
import json
import math
import os
import resource
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import torsion_ufl as tu

MPIEXEC = shutil.which("mpiexec", path=Path(sys.executable).parent) or "mpiexec"
OURS = "torsion_ufl"
NGSOLVE = (
    "two-level",
    "multigrid",
    "sparsecholesky",
    "bddc",
    "h1amg",
)  # its solvers, the fastest first

# Each section, and the options that give it about n unknowns.
CASES: dict[str, tuple[tu.Section, Callable[[float], dict[str, Any]]]] = {
    "open tube": (
        tu.shapes.open_tube(),
        lambda n: {"divisions": (m := round(n**0.5 / 10), 25 * m)},
    ),
    "square": (tu.shapes.rectangle(1, 1), lambda n: {"divisions": (round(n**0.5 / 2),) * 2}),
    "ellipse": (tu.shapes.ellipse(1.5, 1), lambda n: {"mesh_size": (22.5 / n) ** 0.5}),
}


def solve(case: str, dofs: float, solver: str) -> tuple[float, float, int]:
    """Both bounds, and the number of unknowns."""
    section, options = CASES[case]
    if solver == OURS:
        result = tu.solve(section, degree=2, **options(dofs))
        return *result.J_bounds, result.dofs
    from peer_large import large_by_ngsolve
    from peer_solvers import Drawing

    # An equilateral triangle of side h has the area 0.433 h², and two unknowns.
    halvings = max(round(math.log(dofs / 4000, 4)), 0)
    size = 2**halvings * (2 * section.moments.area / (0.433 * dofs)) ** 0.5
    return large_by_ngsolve(Drawing.of(section), size, halvings, solver)


def measure(case: str, dofs: float, solver: str) -> None:
    def peak() -> float:
        unit = 2**20 if sys.platform == "darwin" else 2**10
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit

    from mpi4py import MPI

    solve(case, 2000, solver)
    MPI.COMM_WORLD.barrier()
    before, start = peak(), time.perf_counter()
    lower, upper, count = solve(case, dofs, solver)
    seconds = time.perf_counter() - start
    assert abs(upper / lower - 1) < 1e-5, (lower, upper)
    if MPI.COMM_WORLD.rank == 0:
        print(json.dumps([count, seconds, peak() - before]))


def in_new_process(case: str, dofs: float, solver: str = OURS, ranks: int = 1) -> Any:
    """The unknowns, the seconds and the megabytes."""
    command = [MPIEXEC, "-n", str(ranks), sys.executable, __file__, "--measure"]
    env = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    printed = subprocess.check_output([*command, json.dumps([case, dofs, solver])], env=env)
    return json.loads(printed.splitlines()[-1])


def one_round(case: str, dofs: float, solvers: list[str]) -> list[float]:
    """The small solve runs before and after the large one, so that a drift in speed cancels."""
    before, (N, T, MB), after = (in_new_process(case, n) for n in (dofs / 10, dofs, dofs / 10))
    shared = in_new_process(case, dofs, ranks=2)[1]
    n, t, mb = np.mean([before, after], axis=0)
    tenfold = 10 * n / N
    peers = [in_new_process(case, N, solver) for solver in solvers]
    theirs = [seconds * N / count for count, seconds, _ in peers]
    return [n, N, T, T / t * tenfold, MB, MB / mb * tenfold, T / shared, *theirs]


def ratio(values: np.ndarray) -> str:
    return f"×{np.median(values):.2f} ({min(values):.2f} to {max(values):.2f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", nargs="+", choices=CASES, default=CASES)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--unknowns", type=float, default=1e6)
    parser.add_argument("--ngsolve", nargs="*", choices=NGSOLVE, default=NGSOLVE[:1])
    options = parser.parse_args()
    header = ["Section", "Unknowns", "Seconds", "Growth", "Memory, MB", "Growth"]
    header += ["Gain of two ranks", *(f"NGSolve, {solver}, s" for solver in options.ngsolve)]
    print("|", " | ".join(header), "|\n" + "|---" * len(header) + "|")
    for case in options.sections:
        rounds = [one_round(case, options.unknowns, options.ngsolve) for _ in range(options.rounds)]
        n, N, T, slower, MB, larger, gain, *theirs = np.transpose(rounds)
        cells = [case, f"{n[0]:,.0f} → {N[0]:,.0f}", f"{np.median(T):.1f}", ratio(slower)]
        cells += [f"{np.median(MB):.0f}", f"×{np.median(larger):.1f}", ratio(gain)]
        cells += [f"{np.median(seconds):.1f}, {ratio(seconds / T)}" for seconds in theirs]
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(*json.loads(sys.argv[2]))
    else:
        main()
