"""What materials cost: `python benchmarks/composites.py`.

Each time is the least of several solves to the default tolerance, from the section's parts to GJ.
"""

import time
from collections.abc import Callable

import torsion_ufl as tu

STEEL, CONCRETE = tu.Material(E=210, nu=0.3), tu.Material(E=30, G=12.5)
PLIES = (
    tu.Material(E=40, G=(2, 0, 6), axes="wall"),
    tu.Material(E=10, G=(1, 0, 1.5), axes="wall"),
)
SPINES = {
    "flat": tu.Line((0, 0), (2, 0)),
    "open tube": tu.Arc((0, 0), 1, 30, 300),
    "closed box": tu.polyline([(0, 0), (4, 0), (4, 2), (0, 2)], 0.5, closed=True),
}
REPEATS = 9


def girder_parts() -> list[tu.Section]:
    """A slab on a welded I-beam."""
    right = [(1.5, -6.1), (1.5, -5.8), (0.06, -5.8), (0.06, -0.2), (1, -0.2), (1, 0)]
    slab = tu.shapes.rectangle(12, 1.5).translated(0, 0.75)
    return [slab, tu.Outline.polygon(right + [(-y, z) for y, z in reversed(right)])]


def wall(spine: str, layers: int) -> tu.Section:
    plies = [(0.2 / layers, PLIES[i % 2]) for i in range(layers)]
    return tu.Composite.laminate(SPINES[spine], plies)


def compare(name: str, limit: float, *builds: Callable[[], tu.Section]) -> None:
    """Print a row. The two sections take turns, so that a busy spell slows both."""
    times: list[list[tuple[float, float]]] = [[], []]
    dofs = [0, 0]
    for _ in range(REPEATS):
        for i, build in enumerate(builds):
            start = time.process_time()
            section = build()
            built = time.process_time()
            result = tu.solve(section)
            end = time.process_time()
            assert result.converged
            times[i].append((end - start, end - built))
            dofs[i] = result.dofs
    (a, a_solve), (b, b_solve) = (map(min, zip(*each, strict=True)) for each in times)
    print(
        f"| {name} | {1e3 * a:.1f} ms, {dofs[0]:,} | {1e3 * b:.1f} ms, {dofs[1]:,} "
        f"| {b / a:.2f} | {b_solve / a_solve:.2f} | {limit:g} |"
    )


def main() -> None:
    print("| Comparison | First: time, unknowns | Second | Ratio | Of `solve` alone | Limit |")
    print("|---|---|---|---|---|---|")
    slab, beam = girder_parts()
    compare(
        "Girder: one material, and two",
        2,
        lambda: tu.union(slab, beam),
        lambda: tu.Composite([(slab, CONCRETE), (beam, STEEL)]),
    )
    for spine in SPINES:
        name = f"Wall, {spine}: 4 layers, and 40"
        compare(name, 12, lambda s=spine: wall(s, 4), lambda s=spine: wall(s, 40))


if __name__ == "__main__":
    main()
