"""Accuracy per unknown, patched against Cartesian: `python benchmarks/patches.py`.

Each entry is the Cartesian error over the patched one at equal unknowns, so patches pay above 1.
It is the geometric mean over meshes of 1 to 8 cells through the wall.
"""

import timeit
from collections.abc import Callable
from functools import cache, partial

import numpy as np

import torsion_ufl as tu
from torsion_ufl import shapes

# A section, and the thickness of its wall.
SECTIONS = {
    "the paper's L": (shapes.l_section(), 0.5),
    "L with a tight fillet": (shapes.l_section(fillet=0.05), 0.5),
    "IPE 400": (tu.load("IPE 400"), 13.5),
    "L 100×65×8": (tu.load("L 100x65x8"), 8),
    "RHS 400×200×12": (shapes.hollow_rectangle(400, 200, 12, 18, 12), 12),
}
DEGREES = (1, 2, 3, 4)


@cache
def converged(section: tu.Section) -> tu.Result:
    return tu.solve(section, tol=1e-11, mesh_size=section.size / 30)


def errors(solve: Callable[..., tu.Result], meshes: list[dict], exact: tu.Result) -> np.ndarray:
    """The logarithms of the unknowns, and of the errors of J and τ_max, in three rows."""
    results = [solve(**mesh) for mesh in meshes]
    rows = [(r.dofs, r.J / exact.J - 1, r.tau_max / exact.tau_max - 1) for r in results]
    return np.log(np.abs(sorted(rows))).T


def row(name: str, section: tu.Section, meshes: list[dict], curved: str = "patched") -> None:
    exact, cells = converged(section), []
    for degree in DEGREES:
        (n, *plain), (m, *patched) = (
            errors(
                partial(tu.solve, section, degree=degree, formulation=formulation), meshes, exact
            )
            for formulation in ("cartesian", curved)
        )
        common = np.linspace(max(n[0], m[0]), min(n[-1], m[-1]), 20)
        gains = (
            np.exp(np.mean(np.interp(common, n, a) - np.interp(common, m, b)))
            for a, b in zip(plain, patched, strict=True)
        )
        cells.append("{:.2g} / {:.2g}".format(*gains))
    print(f"| {name} |", " | ".join(cells), "|", flush=True)


def at_the_default_tolerance(name: str, section: tu.Section) -> None:
    cells = []
    for formulation in ("cartesian", "patched"):
        solve = partial(tu.solve, section, formulation=formulation)
        result, seconds = solve(), min(timeit.repeat(solve, number=1, repeat=15))
        error = abs(result.tau_max / converged(section).tau_max - 1)
        cells.append(f"{result.dofs:,} / {1e3 * seconds:.0f} / {error:.0e}")
    print(f"| {name} |", " | ".join(cells), "|", flush=True)


def main() -> None:
    print("| gain in J / τ_max |", " | ".join(f"degree {k}" for k in DEGREES), "|")
    print("|---" * (1 + len(DEGREES)) + "|")
    for name, (section, wall) in SECTIONS.items():
        row(name, section, [{"mesh_size": wall / m} for m in (1, 1.5, 2, 3, 4, 6, 8)])
    steps = (2, 4, 6, 8)
    row(
        "the paper's L, in its own meshes",
        shapes.l_section(),
        [{"divisions": (m, 6 * m)} for m in steps],
    )
    tube = [{"divisions": (m, 10 * m)} for m in (1, *steps)]
    row("open tube, as one intrinsic strip", shapes.open_tube(), tube, "intrinsic")
    print("\n| unknowns / ms / error of τ_max | cartesian | patched |\n|---|---|---|")
    for name, (section, _) in SECTIONS.items():
        at_the_default_tolerance(name, section)


if __name__ == "__main__":
    main()
