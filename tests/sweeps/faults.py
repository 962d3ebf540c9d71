"""`python faults.py FAULT N sweep STUDY --out FOLDER`: the command, with a fault that strikes once
N cases are stored."""

import errno
import os
import signal
import sys
import time
from pathlib import Path

from torsion_ufl.cli import main
from torsion_ufl.sweeps import Results, groups
from torsion_ufl.sweeps.case import Case

fault, stored = sys.argv.pop(1), int(sys.argv.pop(1))
out = Path(sys.argv[sys.argv.index("--out") + 1])


def before(owner, name, strike):
    original = getattr(owner, name)

    def faulty(*args):
        if len(list(out.glob("cases/*.json"))) >= stored:
            strike(*args)
        return original(*args)

    setattr(owner, name, faulty)


def kill(*args):
    os.kill(os.getpid(), signal.SIGKILL)


def kill_half_way(descriptor):
    os.ftruncate(descriptor, os.fstat(descriptor).st_size // 2)
    kill()


def fill_disk(descriptor):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def stall(*args):
    (out / f"{os.getpid()}.pid").touch()
    time.sleep(300)


def fail_on_one_rank(case, group, quantities):
    groups.PATIENCE = 0.5
    if group.rank == 1:
        raise MemoryError("rank 1 has no memory left")


FAULTS = {
    "kill-writing": (os, "fsync", kill_half_way),
    "kill-drawing": (Results, "_write_figure", kill),
    "full-disk": (os, "fsync", fill_disk),
    "stall": (Case, "solved", stall),
    "one-rank": (Case, "solved", fail_on_one_rank),
}
before(*FAULTS[fault])
main()
