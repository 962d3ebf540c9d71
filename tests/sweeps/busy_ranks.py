"""`mpiexec -n 3 python busy_ranks.py`: ranks take jobs while rank 0 is deaf. It needs no DOLFINx.

Rank 0's first job holds Python's lock, as a factorisation does, until the rest are done.
"""

import ctypes
import shlex
import tempfile
import time
from pathlib import Path

from mpi4py import MPI

from torsion_ufl.sweeps.spread import spread

JOBS, comm = 60, MPI.COMM_WORLD


def work(job, group):
    if comm.rank == 0:
        (folder / "deaf").touch()
        done = f"[ $(ls {shlex.quote(str(folder))} | wc -l) -ge {JOBS} ]"
        wait = f"for i in $(seq 600); do {done} && break; sleep 0.05; done"
        ctypes.PyDLL(None).system(wait.encode())
    else:
        while not (folder / "deaf").exists():
            time.sleep(0.01)
        (folder / str(job)).touch(exist_ok=False)
    return job, comm.rank


def fail(job, group):
    time.sleep(0.01)
    return 1 / (job - 5)


with tempfile.TemporaryDirectory() as scratch:
    folder = Path(comm.bcast(scratch))
    jobs, ranks = zip(*spread(range(JOBS), work, comm), strict=True)
assert jobs == tuple(range(JOBS)) and ranks.count(0) == 1, ranks
try:
    spread(range(100_000), fail, comm)
except ZeroDivisionError:
    if comm.rank == 0:
        print(*MPI.get_vendor(), "jobs of each rank:", *map(ranks.count, range(comm.size)))
