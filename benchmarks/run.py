"""Run the benchmarks one after another, and keep what they print: `make bench`."""

import argparse
import platform
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

BENCHMARKS = ("peers", "release", "startup", "scaling", "patches", "composites", "sweeps", "beams")
PACKAGES = ("torsion-ufl", "fenics-ffcx", "gmsh", "sectionproperties", "numba", "ngsolve")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("results/benchmarks"))
    out = parser.parse_args().out
    out.mkdir(parents=True, exist_ok=True)
    with (out / "benchmarks.md").open("w", encoding="utf-8", buffering=1) as report:

        def say(line: str) -> None:
            for stream in (sys.stdout, report):
                print(line, file=stream, flush=True)

        say(f"Python {platform.python_version()} on {platform.machine()}")
        say(", ".join(f"{name} {version(name)}" for name in PACKAGES))
        for name in BENCHMARKS:
            say(f"\n## {name}\n")
            command = [sys.executable, Path(__file__).resolve().with_name(f"{name}.py")]
            with subprocess.Popen(command, cwd=out, stdout=subprocess.PIPE, text=True) as run:
                for line in run.stdout or ():
                    say(line.rstrip())
            if run.returncode:
                say(f"{name} ended with status {run.returncode}.")


if __name__ == "__main__":
    main()
