"""Murin, Aminbaghai, Kutis & Mang: a 3D beam element with non-uniform torsion."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from .. import catalogue, shapes
from ..beams import BeamSection, FrameResult, thin_walled_box, thin_walled_i
from ..beams.model import Model
from ..solving.solve import solve
from ..support.parallel import Comm, on_root
from ..support.resources import study_path
from ..views.style import COLOURS, figure, save
from .report import AGREES, NOT_REPRODUCED, Comparison, Report, compare

_ARC = ("left", "crown-1", "crown-2", "right")
_MISPRINT = "misprint"
_FRAME_TOLERANCE, _SECTION_TOLERANCE = 3e-3, 5e-3

# What the paper takes from a boundary element solution, for the column W-beam*.
_BEM = {
    "RHS": {"Iw": "2.056e-7", "Its": "26.701e-6"},
    "IPE": {"Iw": "4.835e-7", "Its": "166.611e-6"},
}
# Section, constant, printed value, and what it means if the computed value is another.
_TABLE_2 = (
    ("RHS", "A", "1.382e-3", _MISPRINT),
    ("RHS", "omega_R", "6.332e-3", None),
    ("RHS", "Iw", "1.848e-7", None),
    ("RHS", "Iy", "2.803e-4", None),
    ("RHS", "It", "2.293e-7", _MISPRINT),
    ("RHS", "Its", "2.671e-5", None),
    ("IPE", "A", "8.184e-3", None),
    ("IPE", "omega_R", "1.933e-2", _MISPRINT),
    ("IPE", "Iw", "4.990e-7", _MISPRINT),
    ("IPE", "Iy", "2.314e-4", None),
    ("IPE", "It", "5.181e-7", NOT_REPRODUCED),
    ("IPE", "Its", "3.209e-3", NOT_REPRODUCED),
)
_TABLE_3_ROWS = ("M_ω at position 1 [Nm²]", "u_z [mm]", "M_ω at position 2 [Nm²]")
_TABLE_3 = {
    "W-beam": ("2471.9", "7.446", "1853.2"),
    "W-beam*": ("2477.6", "7.509", "1816.8"),
    "BEM": ("2481.9", "7.513", "1821.9"),
}
_FIGURES = {
    "figure_5": "Figure 5: the deformed frame, coloured by its bimoment",
    "figure_6": "Figure 6: the bimoment along the arc, with the printed peaks",
    "diagrams": "Added here. The twist and all forces along the arc",
}
# Each constant's printed name, and its power of length.
_SYMBOLS = {
    "A": ("A [m²]", 2),
    "omega_R": ("ω_R [m²]", 2),
    "Iw": ("I_ω [m⁶]", 6),
    "Iy": ("I_z [m⁴]", 4),
    "It": ("I_T [m⁴]", 4),
    "Its": ("I_Ts [m⁴]", 4),
}


def run(out: Path, comm: Comm) -> Report:
    """Solve the two sections and the frame, and draw the figures. Collective.

    Args:
        out: The folder for the figures.
        comm: The ranks that share the work.

    Returns:
        The printed numbers beside ours.
    """
    path = study_path("murin_frame.toml")
    model = Model(path)
    printed = {name: section for (name, _), section in model.sections.items()}
    starred = {
        name: replace(printed[name], Iw=float(bem["Iw"]), Its=float(bem["Its"]))
        for name, bem in _BEM.items()
    }
    solved = _solved_sections(model.file.materials["steel"].nu or 0.0, comm)
    frames = {
        "W-beam": model.frame.solve(),
        "W-beam*": Model(path, instead=starred).frame.solve(),
        "BEM": Model(path, instead=solved).frame.solve(),
    }
    rigid_in_shear = model.frame.solve(shear_deformation=False)
    vlasov = model.frame.solve(secondary_deformation=False)
    on_root(comm, lambda: _draw(out, frames))

    return Report(
        "Murin et al.: a 3D beam element with non-uniform torsion",
        [*_table_2(solved), *_bem_constants(solved), *_table_3(frames, rigid_in_shear)],
        {
            "2": "A, ω_R and I_ω by Table 1, corrected; the others from our section solves",
            "BEM constants": "beside our section solves, to 0.5 %",
            "3": "the frame, to 0.3 %; under BEM we use the constants of our section solves",
        },
        [
            "The frame's geometry, supports and shear areas, and the tube's corner radii, are "
            "inferred from the printed numbers: the paper's figures were not available.",
            "Not reproduced: the place of the second bimoment peak. Ours lies at "
            f"s = {_second_peak(frames['W-beam'])[0]:.2f} m, one node beyond the printed 6.29 m. "
            "Position 2 is compared with our peak.",
            "Not reproduced: Table 2's I_T and I_Ts of the IPE, which the W-beam column uses as "
            "printed, and the shell model, which is outside this toolkit.",
            "Misprints in Table 2: the exponents of the tube's A and I_T; the IPE's ω_R, which "
            "takes b = 200 mm for 180; the IPE's I_ω, for which Table 1 gives 4.900e-7.",
            "The paper reports that κ = 1 gives random numbers. Here it gives "
            f"u_z = {_deflection(vlasov):.3f} mm and M_ω = {_first_peak(vlasov):.1f} Nm².",
        ],
        "The frame's geometry and supports are inferred. Table 3 is held to 0.3 %.",
        _FIGURES,
    )


def _solved_sections(nu: float, comm: Comm) -> dict[str, BeamSection]:
    sections = {
        "RHS": shapes.hollow_rectangle(h=400, b=200, t=12, r_outer=18, r_inner=12),
        "IPE": catalogue.section("IPE 400"),
    }
    return {
        name: BeamSection.from_result(solve(section, comm=comm), nu, unit="mm")
        for name, section in sections.items()
    }


def _table_2(solved: Mapping[str, BeamSection]) -> Iterator[Comparison]:
    thin = {
        "RHS": thin_walled_box(h=388, b=188, tw=12, tf=12),
        "IPE": thin_walled_i(h=386.5, b=180, tw=8.6, tf=13.5),
    }
    for name, key, printed, otherwise in _TABLE_2:
        if key in ("A", "omega_R", "Iw"):
            row = _constant("2", name, key, printed, thin[name], None)
        else:
            row = _constant("2", name, key, printed, solved[name], _SECTION_TOLERANCE)
        yield _explained(row, otherwise)


def _bem_constants(solved: Mapping[str, BeamSection]) -> Iterator[Comparison]:
    for name, constants in _BEM.items():
        for key, printed in constants.items():
            yield _constant("BEM constants", name, key, printed, solved[name], _SECTION_TOLERANCE)


def _constant(
    table: str, name: str, key: str, printed: str, in_mm: BeamSection, tolerance: float | None
) -> Comparison:
    symbol, power = _SYMBOLS[key]
    value = getattr(in_mm, key) / 1e3**power
    return compare(table, symbol, name, printed, value, relative=tolerance)


def _table_3(frames: Mapping[str, FrameResult], no_shear: FrameResult) -> Iterator[Comparison]:
    for column, result in frames.items():
        computed = _first_peak(result), _deflection(result), _second_peak(result)[1]
        for row, printed, value in zip(_TABLE_3_ROWS, _TABLE_3[column], computed, strict=True):
            yield compare("3", row, column, printed, value, relative=_FRAME_TOLERANCE)
    yield compare("3", "u_z [mm]", "shell FE", "7.582", None)
    row, value = "u_z without shear [mm]", _deflection(no_shear)
    yield compare("3", row, "W-beam", "7.291", value, relative=_FRAME_TOLERANCE)
    first, second = frames["W-beam"].lengths["left"], _second_peak(frames["W-beam"])[0]
    yield compare("3", "s of position 1 [m]", "W-beam", "5.24", first)
    yield _explained(compare("3", "s of position 2 [m]", "W-beam", "6.29", second), NOT_REPRODUCED)


def _explained(row: Comparison, verdict: str | None) -> Comparison:
    return replace(row, verdict=verdict) if verdict and row.verdict != AGREES else row


def _deflection(result: FrameResult) -> float:
    return 1e3 * result.displacements["B"].uz


def _first_peak(result: FrameResult) -> float:
    """The size of the bimoment under the load, on the side of the IPE."""
    return -float(result.along("crown-1", 0).Mw)


def _second_peak(result: FrameResult) -> tuple[float, float]:
    """The arc length and the size of the next peak, which has the other sign."""
    crown = result.along("crown-1")
    i = np.argmax(crown.Mw)
    return result.lengths["left"] + float(crown.s[i]), float(crown.Mw[i])


def _draw(out: Path, frames: Mapping[str, FrameResult]) -> None:
    save(frames["W-beam"].plot_deformed(), out / "figure_5")
    save(frames["W-beam"].plot_diagrams(_ARC), out / "diagrams")

    picture = figure(7.5, 4.2)
    axes = picture.add_subplot(xlabel="arc length $s$ [m]", ylabel=r"$M_\omega$ [Nm²]")
    axes.set_title("The bimoment along the arc (geometry inferred)")
    labels = ("W-beam", "W-beam*", "our section solves")
    for i, (label, result) in enumerate(zip(labels, frames.values(), strict=True)):
        lengths = [result.lengths[name] for name in _ARC]
        parts = [result.along(name, np.linspace(0, result.lengths[name], 201)) for name in _ARC]
        s = np.concatenate([sum(lengths[:j]) + part.s for j, part in enumerate(parts)])
        Mw = np.concatenate([part.Mw for part in parts])
        axes.plot(s, Mw, ("-", "--", ":")[i], color=COLOURS[i], label=label)
    first, _, second = map(float, _TABLE_3["W-beam"])
    axes.plot([5.24, 6.29], [-first, second], "ko", fillstyle="none", label="printed W-beam")
    axes.legend()
    save(picture, out / "figure_6")
