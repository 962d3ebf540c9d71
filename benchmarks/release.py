"""This checkout beside an earlier commit, in one run.

Each has a warm process of its own, on one thread, and they take turns. A run that compiles forms is
repeated. The table has the median times, and how far the two values of J differ.
"""

import argparse
import io
import json
import os
import resource
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import outlines

import torsion_ufl as tu

CHECKOUT = Path(__file__).resolve().parent.parent
FIRST_RELEASE = "0ba8947"
COMMAND = '`torsion-ufl solve "IPE 400"`, with an empty cache'


def report(draw: Callable[[], tu.Section]) -> float:
    return tu.solve(draw()).to_dict()["J"]


def J(draw: Callable[[], tu.Section], **options: object) -> float:
    return tu.solve(draw(), **options).J


SQUARE = partial(tu.shapes.rectangle, 1, 1)
PARTS: dict[str, dict[str, Callable[[], float] | None]] = {
    "sections": {
        f"{name}, J to {tol:.0e}": partial(J, draw, tol=tol)
        for name, draw in outlines.SECTIONS.items()
        for tol in outlines.ERRORS
    },
    "reports": {
        "extrusion 20×80, report": partial(report, outlines.extrusion),
        "heat sink of 50 fins, report": partial(report, outlines.heat_sink),
        "shaft of 60 splines, report": partial(report, outlines.splined_shaft),
        "the same with no symmetry, report": partial(
            report, partial(outlines.splined_shaft, bore=(0.05, 0.02))
        ),
    },
    "spiral": {"spiral of 30 turns, J": partial(J, outlines.spiral)},
    "facets": {"tube of two 4,000-gons, J": partial(J, outlines.faceted_tube)},
    "holes": {
        "100 holes, J": partial(J, partial(outlines.perforated, 10, 10)),
        "1,000 holes, J": partial(J, partial(outlines.perforated, 40, 25)),
    },
    "large": {
        "square of 1e5 unknowns, J": partial(J, SQUARE, degree=2, divisions=(158, 158)),
        "square of 1e6 unknowns, J": partial(J, SQUARE, degree=2, divisions=(500, 500)),
    },
    "command": {COMMAND: None},  # which needs a new process each time
}


def serve() -> None:
    """Time each job that standard input names."""
    jobs = {name: job for part in PARTS.values() for name, job in part.items()}
    report(outlines.SECTIONS["sharp L"])  # the imports
    for line in sys.stdin:
        while True:
            compiling, start = _compilers_time(), time.perf_counter()
            value, seconds = jobs[json.loads(line)](), time.perf_counter() - start
            if _compilers_time() == compiling:
                break
        print(json.dumps([seconds, value]), flush=True)


def _compilers_time() -> float:
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime


class Contender:
    """The package in one folder, and the process that serves it."""

    def __init__(self, folder: Path, stack: ExitStack) -> None:
        threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        self.folder, self.env = folder, os.environ | threads | {"PYTHONPATH": str(folder)}
        subprocess.run([sys.executable, "-m", "compileall", "-q", "torsion_ufl"], cwd=folder)
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self.server = stack.enter_context(
            subprocess.Popen([sys.executable, __file__, "--serve"], env=self.env, **pipes)
        )
        self.run(next(iter(PARTS["sections"])))  # so that it has started before anything is timed

    def run(self, job: str) -> list[float]:
        """The seconds, and J."""
        if job == COMMAND:
            return self._first_command()
        print(json.dumps(job), file=self.server.stdin, flush=True)
        if not (answer := self.server.stdout.readline()):
            sys.exit(f"{job} failed in {self.folder}")
        return json.loads(answer)

    def _first_command(self) -> list[float]:
        command = [sys.executable, "-m", "torsion_ufl", "solve", "IPE 400", "--json"]
        with tempfile.TemporaryDirectory() as empty:
            env, start = self.env | {"XDG_CACHE_HOME": empty}, time.perf_counter()
            done = subprocess.run(command, env=env, cwd=empty, capture_output=True, check=True)
            return [time.perf_counter() - start, json.loads(done.stdout)["J"]]


def row(job: str, contenders: list[Contender], budget: float) -> str:
    end, rounds = time.perf_counter() + budget, []
    while not rounds or (len(rounds) < 21 and time.perf_counter() < end):
        rounds.append([contender.run(job) for contender in contenders])
    then, now = (statistics.median(turn[k][0] for turn in rounds) for k in (0, 1))
    (_, old), (_, new) = rounds[0]
    return (
        f"| {job} | {then:.3g} | {now:.3g} | ×{then / now:.2f} | {len(rounds)} "
        f"| {abs(new / old - 1):.0e} |"
    )


def extract(commit: str, folder: Path) -> Path:
    """Put the files of a `commit` into a `folder`."""
    archive = subprocess.check_output(["git", "archive", commit], cwd=CHECKOUT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default=FIRST_RELEASE)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--only", default="", help="only the rows whose names hold this text")
    parser.add_argument("--budget", type=float, default=10, help="seconds of rounds for each row")
    options = parser.parse_args()
    with ExitStack() as stack:
        earlier = extract(options.commit, Path(stack.enter_context(tempfile.TemporaryDirectory())))
        contenders = [Contender(folder, stack) for folder in (earlier, CHECKOUT)]
        print(f"| Job | {options.commit}, s | Now, s | Gain | Rounds | J differs by |")
        print("|---" * 6 + "|")
        for job in (job for part in options.parts for job in PARTS[part] if options.only in job):
            print(row(job, contenders, options.budget), flush=True)


if __name__ == "__main__":
    if sys.argv[1:] == ["--serve"]:
        serve()
    else:
        main()
