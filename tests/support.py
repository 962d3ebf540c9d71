"""Running the product as a user does: in a new process, alone or under mpiexec."""

import shutil
import subprocess
import sys
from pathlib import Path

MPIEXEC = shutil.which("mpiexec", path=Path(sys.executable).parent) or "mpiexec"


def python_command(*args, ranks=1):
    launcher = [MPIEXEC, "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, sys.executable, *map(str, args)]


def python(*args, ranks=1, timeout=600, **options):
    return subprocess.run(
        python_command(*args, ranks=ranks),
        capture_output=True,
        text=True,
        timeout=timeout,
        stdin=subprocess.DEVNULL,
        **options,
    )


def cli(*args, **options):
    return python("-m", "torsion_ufl", *args, **options)
