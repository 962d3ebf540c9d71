"""From outline to J, beside NGSolve and sectionproperties.

All three run warm, on one thread, in this process. Each peer gets the fastest of its tuned settings
that meets an error. torsion_ufl gets only `tol`, and always gives both bounds.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import json
import statistics
import time
from collections.abc import Callable
from functools import partial

from matplotlib.figure import Figure
from outlines import ERRORS, SECTIONS
from peer_solvers import Drawing
from tuning import FOLDED, PEERS, SECTIONPROPERTIES, TUNED, error_of

import torsion_ufl as tu

OURS, WHOLE = "torsion_ufl", "torsion_ufl, without symmetry"
QUICK = 0.3  # seconds; longer solves are timed only once, when warm


class Run:
    """One code with one set of settings: its error, and the times of its rounds."""

    def __init__(self, solve: Callable[[], list[float]], J: float) -> None:
        self.solve, self.error = solve, error_of(solve(), J)
        self.rounds = [self._timed()]

    def again(self) -> None:
        if self.seconds < QUICK:  # the first of the two timings warms the processor's caches
            self.rounds.append(min(self._timed(), self._timed()))

    @property
    def seconds(self) -> float:
        return statistics.median(self.rounds)

    def _timed(self) -> float:
        start = time.perf_counter()
        self.solve()
        return time.perf_counter() - start


def race(name: str, peers: list[str], rounds: int) -> dict[str, list[Run]]:
    """Our run for each error, and each peer's runs."""
    draw, tuned = SECTIONS[name], json.loads(TUNED.read_text("utf-8"))[name]
    J = tuned["J"]

    def bounds(tol: float, pole: object) -> list[float]:
        return list(tu.solve(draw(), tol=tol, pole=pole).J_bounds)

    # With a pole that is given, the whole section is meshed. A strip always is.
    poles = {OURS: "own", WHOLE: "own" if isinstance(draw(), tu.Strip) else (0, 0)}
    runs = {code: [Run(partial(bounds, tol, poles[code]), J) for tol in ERRORS] for code in poles}
    for peer in peers:
        drawing = Drawing.of(draw(), folded=peer == FOLDED)
        runs[peer] = [Run(partial(PEERS[peer], drawing, **settings), J) for settings in tuned[peer]]
    # They take turns, so that all of them meet the machine's slow and fast spells.
    for _ in range(rounds):
        for run in (run for of_code in runs.values() for run in of_code):
            run.again()
    return runs


def fastest(runs: list[Run], error: float) -> Run | None:
    return min((run for run in runs if run.error <= error), key=lambda r: r.seconds, default=None)


def cell(runs: list[Run], error: float, ours: Run) -> str:
    if run := fastest(runs, error):
        return f"{1e3 * run.seconds:,.1f} (×{run.seconds / ours.seconds:.2f})"
    nearest = min(runs, key=lambda run: run.error)
    return f"stops at {nearest.error:.0e}, {1e3 * nearest.seconds:,.0f}"


def draw(races: dict[str, dict[str, list[Run]]], path: str) -> None:
    figure = Figure(figsize=(max(2.6 * len(races), 8), 3.3), layout="constrained")
    axes = figure.subplots(1, len(races), sharex=True, sharey=True, squeeze=False)[0]
    for ax, (name, runs) in zip(axes, races.items(), strict=True):
        for code, style in zip(
            (OURS, *PEERS), ("o-C3", "^-C0", "v--C1", "^:C0", "s-C2"), strict=True
        ):
            chosen = (
                runs[code] if code == OURS else [fastest(runs.get(code, []), e) for e in ERRORS]
            )
            if points := [(r.seconds, e) for r, e in zip(chosen, ERRORS, strict=True) if r]:
                ax.loglog(*zip(*points, strict=True), style, ms=4, label=code)
        ax.set(title=name, xlabel="seconds")
        ax.grid(alpha=0.3)
    axes[0].set_ylabel("relative error of J that is met")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    figure.savefig(path, dpi=130)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", nargs="?", default="peers.png")
    parser.add_argument("--sections", nargs="+", choices=SECTIONS, default=SECTIONS)
    parser.add_argument("--rounds", type=int, default=30)
    parser.add_argument("--without-sectionproperties", action="store_true")
    options = parser.parse_args()
    peers = [p for p in PEERS if p != SECTIONPROPERTIES or not options.without_sectionproperties]

    print("| Section | Error |", *(f"{code}, ms |" for code in (OURS, WHOLE, *peers)))
    print("|---" * (4 + len(peers)) + "|")
    races = {}
    for name in options.sections:
        races[name] = runs = race(name, peers, options.rounds)
        for error, ours, whole in zip(ERRORS, runs[OURS], runs[WHOLE], strict=True):
            missed = f", but only to {ours.error:.1e}" * (ours.error > error)
            cells = [name, f"{error:.0e}", f"{1e3 * ours.seconds:.1f}{missed}"]
            cells += [cell(of, error, ours) for of in ([whole], *(runs[peer] for peer in peers))]
            print("|", " | ".join(cells), "|", flush=True)
    draw(races, options.picture)


if __name__ == "__main__":
    main()
