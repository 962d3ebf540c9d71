"""From 1e5 to 1e6 unknowns, from one rank to two, and beside NGSolve.

Each solve, of degree 2 and with bounds, runs in a new process that has solved a small mesh first.
Ratios are taken within a round. The table has their median over the rounds, and their range.
Memory is the rise of the peak resident size during the solve. NGSolve halves a coarse mesh, and its
time is scaled to our number of unknowns; for two cores it gets two threads. An earlier commit of
this package may take its turns too.
"""

import argparse
import json
import math
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import numpy as np
from release import CHECKOUT, extract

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


def solve(case: str, dofs: float, solver: str, threads: int = 1) -> tuple[float, float, int]:
    """Both bounds, and the number of unknowns."""
    section, options = CASES[case]
    if solver == OURS:
        result = tu.solve(section, degree=2, **options(dofs))
        return *result.J_bounds, result.dofs
    import ngsolve
    from peer_large import large_by_ngsolve
    from peer_solvers import Drawing

    # An equilateral triangle of side h has the area 0.433 h², and two unknowns.
    halvings = max(round(math.log(dofs / 4000, 4)), 0)
    size = 2**halvings * (2 * section.moments.area / (0.433 * dofs)) ** 0.5
    ngsolve.SetNumThreads(threads)
    with ngsolve.TaskManager() if threads > 1 else nullcontext():
        return large_by_ngsolve(Drawing.of(section), size, halvings, solver)


def measure(case: str, dofs: float, solver: str, threads: int) -> None:
    def peak() -> float:
        unit = 2**20 if sys.platform == "darwin" else 2**10
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit

    from mpi4py import MPI

    solve(case, 2000, solver, threads)
    MPI.COMM_WORLD.barrier()
    before, start = peak(), time.perf_counter()
    lower, upper, count = solve(case, dofs, solver, threads)
    seconds = time.perf_counter() - start
    assert abs(upper / lower - 1) < 1e-5, (lower, upper)
    if MPI.COMM_WORLD.rank == 0:
        print(json.dumps([count, seconds, peak() - before]))


def in_new_process(case: str, dofs: float, solver: str, folder: Path, cores: int = 1) -> Any:
    """The unknowns, the seconds and the megabytes, with the package that is in `folder`."""
    ranks, threads = (cores, 1) if solver == OURS else (1, cores)
    command = [MPIEXEC, "-n", str(ranks), sys.executable, __file__, "--measure"]
    env = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(folder)}
    job = json.dumps([case, dofs, solver, threads])
    printed = subprocess.check_output([*command, job], env=os.environ | env)
    return json.loads(printed.splitlines()[-1])


def one_round(case: str, dofs: float, solver: str, folder: Path) -> list[float]:
    """The small solve runs before and after the large one, so that a drift in speed cancels."""
    sizes = dofs / 10, dofs, dofs / 10
    before, (N, T, MB), after = (in_new_process(case, n, solver, folder) for n in sizes)
    shared = in_new_process(case, dofs, solver, folder, cores=2)[1]
    n, t, mb = np.mean([before, after], axis=0)
    tenfold = 10 * n / N
    return [N, T, shared, T / t * tenfold, MB, MB / mb * tenfold]


def ratio(values: np.ndarray) -> str:
    return f"×{np.median(values):.2f} ({min(values):.2f} to {max(values):.2f})"


def rows(case: str, codes: dict[str, tuple[str, Path]], dofs: float, rounds: int) -> Iterator[str]:
    """One for each code. The first is this checkout."""
    found = np.array(
        [[one_round(case, dofs, *code) for code in codes.values()] for _ in range(rounds)]
    ).transpose(1, 2, 0)
    for name, (N, T, shared, growth, MB, larger) in zip(codes, found, strict=True):
        seconds = T * found[0, 0] / N
        cells = [case, name, f"{np.median(seconds):.1f}", ratio(seconds / found[0, 1])]
        cells += [ratio(growth), f"{np.median(shared * found[0, 0] / N):.1f}", ratio(T / shared)]
        cells += [f"{np.median(MB):,.0f}", f"×{np.median(larger):.1f}"]
        yield f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", nargs="+", choices=CASES, default=CASES)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--unknowns", type=float, default=1e6)
    parser.add_argument("--ngsolve", nargs="*", choices=NGSOLVE, default=NGSOLVE[:1])
    parser.add_argument("--beside", metavar="COMMIT")
    options = parser.parse_args()
    header = ["Section", "Code", "Seconds", "Over ours", "Growth", "On two cores", "Gain"]
    header += ["Memory, MB", "Growth"]
    print("|", " | ".join(header), "|\n" + "|---" * len(header) + "|")
    codes = {OURS: (OURS, CHECKOUT)}
    codes |= {f"NGSolve, {solver}": (solver, CHECKOUT) for solver in options.ngsolve}
    with tempfile.TemporaryDirectory() as earlier:
        if options.beside:
            codes[options.beside] = OURS, extract(options.beside, Path(earlier))
        for case in options.sections:
            print(*rows(case, codes, options.unknowns, options.rounds), sep="\n", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(*json.loads(sys.argv[2]))
    else:
        main()
