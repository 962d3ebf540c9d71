"""Kujawa: distortional analysis of an I-section beam."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ..beams import Distortion, Material
from ..support.parallel import Comm, on_root
from ..views.style import COLOURS, figure, save
from .report import Report, compare

_LENGTH, _MOMENT = 1.2, 50.0


def run(out: Path, comm: Comm) -> Report:
    """Solve the cantilever, and draw its figure. Collective.

    Args:
        out: The folder for the figures.
        comm: The ranks that share the work.

    Returns:
        The printed numbers beside ours.
    """
    physical = Distortion.i_section(h=0.4, b=0.2, tw=0.005, tf=0.005, material=Material(70e9, 0.3))
    paper = replace(physical, paper=True)
    on_root(comm, lambda: _draw(out, paper, physical))

    column, exact = "M_d/ψ [Nm]", paper.stiffness(_LENGTH)[1, 1]
    approximate = paper.approximate_stiffness
    return Report(
        "Kujawa: distortional analysis of an I-section beam",
        [
            compare("1", "shell model", column, "442.1", None),
            compare("1", "theory (13)", column, "473.9", exact, relative=1e-3),
            compare("1", "approximation (14)", column, "474.1", approximate, relative=1e-3),
        ],
        {"1": "the stiffness at the tip of the cantilever, with paper=True, to 0.1 %"},
        [
            "The geometry (h = 400, b = 200, both walls 5 mm) is inferred from the printed "
            "numbers: the paper's figures were not available. 100 × 50 mm fits them as well.",
            "Not reproduced: the shell value 442.1. This toolkit has no shell elements.",
            "The paper's energy (8) has a factor ½ too many. The physical stiffness, which is "
            f"the default here, is twice the printed one: {physical.stiffness(_LENGTH)[1, 1]:.1f}.",
            "The printed values cannot both be exact: (13) is (14) times coth kl, so the larger.",
        ],
        "The geometry is inferred, and the physical stiffness is twice the printed one.",
        {"figure_3": "Figure 3: the distortion angle along the cantilever"},
    )


def _draw(out: Path, paper: Distortion, physical: Distortion) -> None:
    picture = figure()
    axes = picture.add_subplot(xlabel="$x$ [m]", ylabel=r"distortion angle $\psi$ [rad]")
    axes.set_title(f"A cantilever with $M_d$ = {_MOMENT:g} Nm (geometry inferred)")
    curves = (
        (paper, 100, "-", COLOURS[0], "paper's stiffness, 100 elements"),
        (paper, 10, "o", COLOURS[0], "paper's stiffness, 10 elements"),
        (physical, 100, "--", COLOURS[1], "physical stiffness"),
    )
    for section, elements, style, colour, label in curves:
        solved = section.solve(_LENGTH, fixed=[0], moments={_LENGTH: _MOMENT}, elements=elements)
        x = np.linspace(0, _LENGTH, elements + 1)
        axes.plot(x, solved.angle(x), style, color=colour, fillstyle="none", label=label)
    axes.legend()
    save(picture, out / "figure_3")
