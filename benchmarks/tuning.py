"""Find the peers' fastest settings for each error, with the answer known: it writes tuned.json.

Times here are CPU times and rough, so several settings are kept for `peers.py` to time closely.
A new search starts from them.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import json
import math
import random
import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import peer_solvers as peers
from outlines import ERRORS, SECTIONS

import torsion_ufl as tu

TUNED = Path(__file__).with_name("tuned.json")
BOTH, ONE, SECTIONPROPERTIES = "NGSolve, both bounds", "NGSolve, one side", "sectionproperties"
FOLDED = "NGSolve, both, given the half or quarter"
PEERS = {
    BOTH: peers.by_ngsolve,
    FOLDED: peers.by_ngsolve,
    ONE: peers.by_ngsolve,
    SECTIONPROPERTIES: peers.by_sectionproperties,
}
KEPT = 3  # settings for each error
PATIENCE = 3  # seconds, after which sectionproperties gets no finer mesh

# The values that each of NGSolve's settings may take.
CHOICES: dict[str, Any] = {
    "order": range(2, 17),
    "condense": (False, True),
    "curving": range(-3, 5),
    "quadrature": (0, 2, 4),
    "size": (0.35, 0.5, 0.7, 0.85, 1, 1.2, 1.4, 1.7, 2, 2.5, 3, 4, 5, 7, 10, 30),
    "curvature": (0.2, 0.35, 0.5, 0.7, 0.85, 1, 1.25, 1.5, 2, 3),
    "growth": (0.2, 0.3, 0.5, 0.7, 0.9),
    "smoothing": (0, 1, 3),
    "quadrilaterals": (False, True),
    "factor": (0.08, 0.125, 0.16, 0.2, 0.25, 0.3, 0.4),
    "re-entrant": range(17),
    "convex": range(6),
    "joint": range(5),
}
VERTICES = ("re-entrant", "convex", "joint")

type Settings = dict[str, Any]


class Trial(NamedTuple):
    seconds: float
    error: float
    settings: Settings


def error_of(values: list[float], J: float) -> float:
    """How far apart the true J and the values lie. Two bounds must so be close to each other."""
    spread = (max(*values, J) - min(*values, J)) / J
    return spread if all(map(math.isfinite, values)) else math.inf


def tried(peer: str, drawing: peers.Drawing, settings: Settings, J: float) -> Trial:
    start = time.process_time()
    try:
        error = error_of(PEERS[peer](drawing, **settings), J)
    except Exception:  # netgen cannot mesh or grade with these settings
        error = math.inf
    return Trial(time.process_time() - start, error, settings)


def best(trials: list[Trial], error: float) -> list[Trial]:
    """The fastest trials that meet the error, or else the one that comes nearest."""
    enough = sorted((t for t in trials if t.error <= error), key=lambda t: t.seconds)
    return enough[:KEPT] or [min(trials, key=lambda t: t.error)]


def grid() -> list[Settings]:
    """Plausible settings to start from."""
    usual = {"condense": True, "curving": 1, "quadrature": 0, "curvature": 1, "growth": 0.3}
    usual |= {"smoothing": 1, "quadrilaterals": False, "factor": 0.2}
    return [
        usual | {"order": p, "size": size, "re-entrant": p, "convex": p // 4, "joint": p // 6}
        for p in range(3, 13)
        for size in (1, 2, 5)
    ]


def ngsolve_trials(
    peer: str, drawing: peers.Drawing, known: dict[str, Any], budget: float
) -> list[Trial]:
    """A grid, or what is `known`; then random steps from the best, for `budget` s at each error."""
    present = {edge.vertex for loop in drawing.loops for edge in loop}
    choices = {name: c for name, c in CHOICES.items() if name in present or name not in VERTICES}
    choices["problems"] = ("warping", "prandtl") if peer == ONE else ("both",)
    trials: dict[str, Trial] = {}
    rng = random.Random(0)

    def attempt(settings: Settings) -> None:
        key = repr(settings)
        trial = tried(peer, drawing, settings, known["J"])
        trials[key] = min(trial, trials.get(key, trial), key=lambda t: t.seconds)

    for start in [s for other in (BOTH, FOLDED, ONE) for s in known.get(other, [])] or grid():
        for problems in choices["problems"]:
            attempt({name: (start | {"problems": problems}).get(name, 0) for name in choices})

    def stepped(settings: Settings) -> Settings:
        moved = dict(settings)
        for name in rng.sample(sorted(choices), rng.randint(1, 4)):
            place = choices[name].index(moved[name]) + rng.choice((-2, -1, -1, 1, 1, 2))
            moved[name] = choices[name][min(max(place, 0), len(choices[name]) - 1)]
        return moved

    for error in (*ERRORS, *reversed(ERRORS)):  # neighbours gain from each other's finds
        end = time.process_time() + budget / 2
        while time.process_time() < end:
            near = best(list(trials.values()), error * rng.choice((1, 1, 3)))
            attempt(stepped(rng.choice(near).settings))
    return list(trials.values())


def sectionproperties_trials(drawing: peers.Drawing, J: float) -> list[Trial]:
    """Series of ever finer meshes, with more or fewer chords to an arc."""
    peers.by_sectionproperties(drawing, 4, 1)  # numba compiles
    curved, trials = any(edge.apex for loop in drawing.loops for edge in loop), []
    for size, chords in ((1, 4), (1, 8), (2, 16)) if curved else ((1, 1),):
        for finer in (2 ** (step / 2) for step in range(16)):
            settings = {"chords": round(chords * finer), "size": round(size / finer**0.75, 4)}
            trials.append(tried(SECTIONPROPERTIES, drawing, settings, J))
            if trials[-1].seconds > PATIENCE:
                break
    return trials


def tuned(
    draw: Callable[[], tu.Section], peer: str, known: dict[str, Any], budget: float
) -> list[Settings]:
    drawing = peers.Drawing.of(draw(), folded=peer == FOLDED)
    if peer == SECTIONPROPERTIES:
        trials = sectionproperties_trials(drawing, known["J"])
        kept = [best(trials, error)[0] for error in ERRORS]
    else:
        trials = ngsolve_trials(peer, drawing, known, budget)
        kept = [trial for error in ERRORS for trial in best(trials, error)]
    fastest = (best(trials, error)[0] for error in ERRORS)
    found = ", ".join(f"{1e3 * t.seconds:.1f} ms at {t.error:.0e}" for t in fastest)
    print(f"  {peer}, {len(trials)} settings: {found}", flush=True)
    return list({repr(trial.settings): trial.settings for trial in kept}.values())


def write(record: dict[str, Any]) -> None:
    """With a line for each set of settings."""
    text = re.sub(r' ?(\{"(order|chords)")', r"\n  \1", json.dumps(record, ensure_ascii=False))
    TUNED.write_text(re.sub(r"(\]\}?,) ", r"\1\n", text) + "\n", "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", nargs="+", choices=SECTIONS, default=SECTIONS)
    parser.add_argument("--peers", nargs="+", choices=PEERS, default=PEERS)
    parser.add_argument("--budget", type=float, default=3, help="CPU seconds for each error")
    options = parser.parse_args()
    record = json.loads(TUNED.read_text("utf-8")) if TUNED.exists() else {}
    for name in options.sections:
        print(name)
        known = record.setdefault(name, {})
        known["J"] = sum(tu.solve(SECTIONS[name](), tol=1e-11).J_bounds) / 2
        for peer in options.peers:
            known[peer] = tuned(SECTIONS[name], peer, known, options.budget)
            write(record)


if __name__ == "__main__":
    main()
