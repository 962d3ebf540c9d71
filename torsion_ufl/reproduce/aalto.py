"""Aalto, Paavola & Salonen: linear triangles in intrinsic and in Cartesian coordinates."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import partial
from importlib import resources
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ..errors import SolverError
from ..support.parallel import Comm
from ..sweeps import Results
from ..sweeps.spread import spread
from ..views.style import save
from .aalto_examples import EXAMPLES, Example
from .aalto_figures import GROUPS, Figures
from .report import Comparison, Report, compare

_CAPTIONS = {
    "1": "τ_max R³/T of the slotted annulus, to the last digit",
    "2": "J/R⁴ of the slotted annulus, to the last digit",
    "3": "τ_max R³/T of the open tube, to the last digit",
    "4": "J/R⁴ of the open tube, to the last digit",
    "5": "τ_max a³/T of the L-section, to 1.1 %",
    "6": "J/a⁴ of the L-section, to 1.1 %",
}
_L_TOLERANCE = 0.011  # the paper's mesh around the corner is not known
_REMARKS = [
    "Our copy of the paper has no figures. Ours follow its captions, and what only its figures "
    "showed is inferred from its numbers: the annulus has thickness R and covers 300°; the L has "
    "legs 1.5a, thickness a/2 and a fillet a/5.",
    "Also inferred: all diagonals run the same way; the origin of r_P is the centroid in Tables "
    "1-4 and the fillet's centre in Tables 5-6; τ_max is the largest nodal mean of |τ|.",
    "The L's mesh and patch are not quite the paper's, so Tables 5-6 are held to 1.1 %.",
    "Table 1, standard, 1x5 is printed as 0.619. It may be a misprint for 0.610.",
    '"Practically exact" is the finest division in biquadratic quadrilaterals, and "thin wall" '
    "is equation (59). The convergence plots measure errors against the series solution, and "
    "for the L against a solve whose bounds on J are within 1e-8.",
]
_CAVEAT = "Meshes and some dimensions are inferred. Tables 5-6 are held to 1.1 %, 1-4 to a digit."
_FIGURES = {
    "figure_04": "Figure 4: the slotted annulus, with its spine and intrinsic coordinates",
    "figure_05": "Figure 5: its intrinsic triangles, drawn curved as they are integrated",
    "figure_06": "Figure 6: its standard, straight-sided triangles on the same nodes",
    "figure_07": "Figure 7: the shear stress in the annulus, in intrinsic coordinates",
    "figure_08": "Figure 8: the same in the standard formulation, on the same colour scale",
    "figure_09": "Figure 9: the open tube",
    "figure_10": "Figure 10: the shear stress in the tube, in intrinsic coordinates",
    "figure_11": "Figure 11: the same in the standard formulation, on the same colour scale",
    "figure_12": "Figure 12: the L-section, with an intrinsic patch along its fillet",
    "figure_13": "Figure 13: the stress τ_xy in the L-section, with the patch",
    "figure_14": "Figure 14: the same in the standard formulation, on the same colour scale",
} | {
    f"{name}_{quantity}_convergence": f"Added here. {example.name}: the error of {symbol}"
    for name, example in EXAMPLES.items()
    for quantity, symbol in (("J", "J"), ("tau_max", "τ_max"))
}


def run(out: Path, comm: Comm) -> Report:
    """Solve the three examples on every division, and draw the figures. Collective.

    Args:
        out: The folder for the figures.
        comm: The ranks that share the work.

    Returns:
        The printed numbers beside ours.
    """
    results = {name: _solved(example, comm) for name, example in EXAMPLES.items()}

    def draw(figures: Figures, group: Comm) -> None:
        for name, picture in figures(group).items():
            save(picture, out / name)

    convergence = [partial(_convergence, name, found) for name, found in results.items()]
    jobs: list[Figures] = [*GROUPS, *convergence]
    spread(jobs, draw, comm)
    return report(results)


def report(results: Mapping[str, Results]) -> Report:
    """Tables 1 to 6.

    Args:
        results: The study of each example, by its key in `EXAMPLES`.

    Returns:
        The printed numbers beside ours.
    """
    text = (resources.files(__package__) / "data" / "aalto.toml").read_text("utf-8")
    comparisons = [
        comparison
        for number, table in tomllib.loads(text).items()
        for comparison in _compared(number, table, results[table["example"]])
    ]
    title = "Aalto, Paavola & Salonen: Saint-Venant's torsion in intrinsic coordinates"
    return Report(title, comparisons, _CAPTIONS, _REMARKS, _CAVEAT, _FIGURES)


def _solved(example: Example, comm: Comm) -> Results:
    """With no folder, so that a reproduction never shows stored numbers."""
    results = example.study.run(comm=comm, progress=False)
    if results.failures:
        raise SolverError(f"{example.name}: {results.failures[0]}")
    return results


def _compared(number: str, table: dict[str, Any], results: Results) -> Iterator[Comparison]:
    example, quantity = EXAMPLES[table["example"]], table["quantity"]
    computed = results.table.set_index(["formulation", "degree", "divisions"])
    relative = _L_TOLERANCE if example.formulation == "patched" else None
    for divisions, row in table["rows"].items():
        for column, printed in zip(table["columns"], row, strict=True):
            formulation = "cartesian" if column == "standard" else example.formulation
            name = "J_53" if "(53)" in column else quantity
            value = computed.at[(formulation, 1, divisions), name]
            yield compare(number, divisions, column, printed, value, relative=relative)

    value = computed.at[("cartesian", 2, example.divisions[-1]), quantity]
    yield compare(number, "practically exact", "reference", table["practically_exact"], value)
    if printed := table.get("thin_wall"):
        yield compare(number, "thin wall", "reference", printed, _thin_wall(example)[quantity])


def _thin_wall(example: Example) -> dict[str, float]:
    """Equation (59)."""
    (spine,), t = example.section.spine, example.dimensions["thickness"]
    J = spine.length * t**3 / 3
    return {"J_39": J, "tau_max": t / J}


def _convergence(name: str, results: Results, comm: Comm) -> dict[str, Figure]:
    return {
        f"{name}_{quantity}_convergence": results.plot(x="cell_size", y=f"{quantity}_error")
        for quantity in ("J", "tau_max")
    }
