"""A whole command against the imports that it cannot avoid: `python benchmarks/startup.py`."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

COMMANDS = {
    "import mpi4py.MPI, dolfinx, gmsh": [sys.executable, "-c", "import mpi4py.MPI, dolfinx, gmsh"],
    'torsion-ufl solve "IPE 400"': [
        Path(sys.executable).with_name("torsion-ufl"),
        "solve",
        "IPE 400",
    ],
}


def seconds(command: list) -> float:
    start = time.perf_counter()
    subprocess.run(
        command, check=True, capture_output=True, env=os.environ | {"OMP_NUM_THREADS": "1"}
    )
    return time.perf_counter() - start


def main() -> None:
    rounds = [[seconds(command) for command in COMMANDS.values()] for _ in range(16)]
    medians = [statistics.median(times) for times in zip(*rounds[1:], strict=True)]
    print("| command | median of 15, s | ratio |\n|---|---|---|")
    for name, median in zip(COMMANDS, medians, strict=True):
        print(f"| `{name}` | {median:.2f} | {median / medians[0]:.2f} |")


if __name__ == "__main__":
    main()
