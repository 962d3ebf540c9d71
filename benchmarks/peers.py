"""From outline to J, beside sectionproperties and NGSolve: `python benchmarks/peers.py [PICTURE]`.

All three run warm, on one thread, in this process. Each peer gets the fastest of many settings that
meets an error, chosen with the answer known. torsion_ufl gets only `tol`, and returns bounds too.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import peer_solvers as peers
from matplotlib.figure import Figure

import torsion_ufl as tu
from torsion_ufl import shapes

SECTIONS: dict[str, Callable[[], tu.Section]] = {
    "IPE 400": lambda: shapes.i_section(400, 180, 8.6, 13.5, 21),
    "angle 100×65×8": lambda: shapes.angle(100, 65, 8, 10, 5),
    "RHS 400×200×12": lambda: shapes.hollow_rectangle(400, 200, 12, 18, 12),
    "open tube": shapes.open_tube,
    "sharp L": lambda: shapes.angle(2, 2, 1),
}
ERRORS = (1e-3, 1e-5, 1e-6, 1e-8)
PATIENCE = 15  # seconds, after which a series of settings is not made finer
ROUNDS = 21


class Run(NamedTuple):
    error: float
    seconds: float
    solve: Callable[[], float]


def seconds(solve: Callable[[], float], repeats: int) -> tuple[float, float]:
    """The least time, and J."""
    times = []
    while len(times) < repeats and sum(times) < 0.5:
        start, J = time.perf_counter(), solve()
        times.append(time.perf_counter() - start)
    return min(times), J


def scan(solve: Callable[..., float], series: Iterable[list[Any]], J: float) -> list[Run]:
    """The settings worth timing closely. A first timing is rough, so near misses are kept."""
    runs = []
    for settings in series:
        for call in (partial(solve, **options) for options in settings):
            least, value = seconds(call, 2)
            runs.append(Run(max(abs(value / J - 1), 1e-12), least, call))
            if least > PATIENCE or runs[-1].error < 1e-10:
                break
    return unbeaten(runs, by=1.5)


def unbeaten(runs: list[Run], by: float = 1) -> list[Run]:
    """The runs, fastest first, for which no other is as accurate and `by` times faster."""
    return [
        run
        for run in sorted(runs, key=lambda run: run.seconds)
        if not any(r.error <= run.error and r.seconds * by < run.seconds for r in runs)
    ]


def race(draw: Callable[[], tu.Section]) -> tuple[dict[str, list[Run]], dict[float, Run]]:
    """The peers' best runs, and ours by tolerance."""
    J, drawing = tu.solve(draw(), tol=1e-11).J, peers.Drawing.of(draw())
    peers.by_sectionproperties(drawing, 4, 1)  # numba compiles
    found = {
        "sectionproperties": scan(
            partial(peers.by_sectionproperties, drawing),
            peers.sectionproperties_settings(drawing),
            J,
        ),
        "NGSolve": scan(partial(peers.by_ngsolve, drawing), peers.ngsolve_settings(drawing), J),
    }
    tolerances = [float(f"1e-{digits}") for digits in range(2, 10)]
    calls = [lambda tol=tol: tu.solve(draw(), tol=tol).J for tol in tolerances]
    ours = [Run(max(abs(call() / J - 1), 1e-12), 0, call) for call in calls]

    # The quick runs take turns, so that all of them meet the machine's slow and fast spells.
    quick = [run for runs in (ours, *found.values()) for run in runs if run.seconds < 0.15]
    rounds = [[seconds(run.solve, 2)[0] for run in quick] for _ in range(ROUNDS)]
    median = dict(zip(quick, np.median(rounds, axis=0), strict=True))

    def timed(runs: list[Run]) -> list[Run]:
        return [run._replace(seconds=median.get(run, run.seconds)) for run in runs]

    fronts = {peer: unbeaten(timed(runs)) for peer, runs in found.items()}
    return fronts, dict(zip(tolerances, timed(ours), strict=True))


def cell(front: list[Run], error: float, ours: float) -> str:
    if not (enough := [run.seconds for run in front if run.error <= error]):
        return f"stops at {front[-1].error:.0e}, {1e3 * front[-1].seconds:,.0f}"
    return f"{1e3 * min(enough):,.1f} (×{min(enough) / ours:.2f})"


def main(picture: str) -> None:
    figure = Figure(figsize=(13, 3.3), layout="constrained")
    axes = figure.subplots(1, len(SECTIONS), sharex=True, sharey=True)
    print("| section | error | torsion_ufl, ms | sectionproperties, ms | NGSolve, ms |")
    print("|---" * 5 + "|")
    for ax, (name, draw) in zip(axes, SECTIONS.items(), strict=True):
        fronts, ours = race(draw)
        for error in ERRORS:
            own = ours[error].seconds
            cells = [name, f"{error:.0e}", f"{1e3 * own:.1f}"]
            cells += [cell(front, error, own) for front in fronts.values()]
            print("|", " | ".join(cells), "|", flush=True)
        times = [run.seconds for run in ours.values()]
        ax.loglog(times, list(ours), "o-", color="C3", ms=3, label="torsion_ufl: guaranteed")
        errors = [run.error for run in ours.values()]
        ax.loglog(times, errors, "o:", color="C3", ms=3, mfc="w", label="torsion_ufl: actual")
        for (peer, front), style in zip(fronts.items(), ("s-C2", "^-C0"), strict=True):
            ax.loglog(
                *zip(*((r.seconds, r.error) for r in front), strict=True), style, ms=3, label=peer
            )
        ax.set(title=name, xlabel="seconds", ylim=(1e-11, 3e-2))
        ax.grid(alpha=0.3)
    axes[0].set_ylabel("relative error of J")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    figure.savefig(picture, dpi=130)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "peers.png")
