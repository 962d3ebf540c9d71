"""How a frame's cost grows from 1,000 to 10,000 elements: `python benchmarks/beams.py`.

Time is the least CPU time of five runs: of building and solving the model, and of solving alone.
Memory is the rise of the peak resident size in a fresh process, so SuperLU's factors count.
"""

import itertools
import json
import os
import resource
import subprocess
import sys
import time

from torsion_ufl.beams import BeamSection, Frame, Material

STEEL = Material(2.1e11, 0.3)
IPE = BeamSection(A=8.4e-3, Iy=2.3e-4, Iz=1.3e-5, It=5e-7, Iw=4.8e-7, Its=1.7e-4, Az=3.3e-3)
SIZES, LIMIT = (1_000, 10_000), 13


def arc(elements: int) -> Frame:
    """One clamped semicircle, in ever shorter chords."""
    frame = Frame("m")
    for name, x in (("A", -5), ("B", 5)):
        frame.add_node(name, (x, 0, 0))
        frame.add_support(name)
    frame.add_member("arc", "A", "B", IPE, STEEL, through=(0, 5, 0), elements=elements)
    frame.add_line_load("arc", force=(0, 0, -1e3))
    return frame


def hall(elements: int) -> Frame:
    """A space frame of two storeys and two bays, ever longer. Each member is one element."""
    return lattice(round(elements / 16) + 1, 3, 3)


def deck(elements: int) -> Frame:
    """A square grillage on columns, which grows in two directions."""
    side = round((elements / 3) ** 0.5)
    return lattice(side, side, 2)


def lattice(*counts: int) -> Frame:
    frame = Frame("m")
    for point in itertools.product(*map(range, counts)):
        frame.add_node(str(point), [4 * c for c in point])
        if point[2] == 0:
            frame.add_support(str(point))
            continue
        for axis in (axis for axis in range(3) if point[axis] > 0):
            before = str(tuple(c - (i == axis) for i, c in enumerate(point)))
            frame.add_member(f"{point}{axis}", before, str(point), IPE, STEEL)
            frame.add_line_load(f"{point}{axis}", force=(10, 20, -1e3), torque=50)
    return frame


MODELS = {model.__name__: model for model in (arc, hall, deck)}


def run(model: str, elements: int) -> tuple[int, float, float]:
    """The number of elements that the model really has, the whole time and the solve's."""
    start = time.process_time()
    frame = MODELS[model](elements)
    built = time.process_time()
    members = len(frame.solve().lengths)
    end = time.process_time()
    return elements if model == "arc" else members, end - start, end - built


def measure(model: str, elements: int) -> list[float]:
    """What `run` gives, and the megabytes."""

    def peak() -> int:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss

    run(model, 10)
    before = peak()
    runs = [run(model, elements)]
    megabytes = (peak() - before) / (2**20 if sys.platform == "darwin" else 2**10)
    runs += [run(model, elements) for _ in range(4)]
    return [*map(min, zip(*runs, strict=True)), megabytes]


def in_new_process(model: str, elements: int) -> list[float]:
    command, one_thread = [sys.executable, __file__, model, str(elements)], {"OMP_NUM_THREADS": "1"}
    return json.loads(subprocess.check_output(command, env=os.environ | one_thread))


def main() -> int:
    print("| model | elements | build and solve, s | solve, s | memory, MB |\n" + "|---" * 5 + "|")
    worst = 0.0
    for model in MODELS:
        (n, *small), (N, *large) = (in_new_process(model, size) for size in SIZES)
        ratios = [b / a * 10 * n / N for a, b in zip(small, large, strict=True)]
        worst = max(worst, ratios[0], ratios[2])
        cells = map("{:.3g} → {:.3g} (×{:.1f})".format, small, large, ratios)
        print("|", " | ".join([model, f"{n:,} → {N:,}", *cells]), "|")
    print(
        f"\nPer tenfold elements, whole time and memory grow at most ×{worst:.1f} (limit {LIMIT})."
    )
    return int(worst > LIMIT)


if __name__ == "__main__":
    if len(sys.argv) == 3:
        print(json.dumps(measure(sys.argv[1], int(sys.argv[2]))))
    else:
        sys.exit(main())
