"""Kraus & Kindmann: the torsion constants and shear centres of rolled I-sections and angles."""

import csv
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import resources
from pathlib import Path

from .. import catalogue
from ..support.parallel import Comm, on_root
from ..sweeps.spread import spread
from ..views.style import save
from . import kraus_figures
from .kraus_profiles import HP_320, Values, angle_groups, percentages, quantities
from .report import AGREES, Comparison, Report, compare

_CAPTIONS = {
    "1": "I_T in cm⁴, I_ω in cm⁶ and ω at mid-plate in cm², to 0.05 %",
    "3": "the shear centre to 0.001 cm, AW = ML/FEM − 1 to 0.1 points, I_T in cm⁴ to 0.1 %",
    "Text": "the numbers of sections 3.1, 3.2 and 4.2, to their last digit",
}
_FIGURES = {
    "figure_2": "Figure 2: the warping ordinate of HEM 200, by middle lines and finite elements",
    "figure_4": "Figure 4: the warping ordinate of HEM 600, and the shear stress in HEM 300",
    "figure_8": "Figure 8: formulas (10) to (12) for I_T of angles, in % of finite elements",
    "trayer_march": "Added here. Trayer & March's I_T of I-sections, in % of finite elements",
}
_MISPRINTS = {("L 160x160x15", "y_M AW"): "3.3"}  # what the other numbers in the row give


def run(out: Path, comm: Comm) -> Report:
    """Solve all rolled profiles, and draw the figures. Collective.

    Args:
        out: The folder for the figures.
        comm: The ranks that share the work.

    Returns:
        The printed numbers beside ours.
    """
    values = all_values(comm)
    pictures = {"figure_2": kraus_figures.figure_2(comm), "figure_4": kraus_figures.figure_4(comm)}

    def draw() -> None:
        pictures["figure_8"] = kraus_figures.figure_8(values)
        pictures["trayer_march"] = kraus_figures.trayer_march(values)
        for name, picture in pictures.items():
            save(picture, out / name)

    on_root(comm, draw)
    return report(values)


def all_values(comm: Comm) -> Values:
    """Solve every profile, each on one rank. Collective.

    Args:
        comm: The ranks that share the work.

    Returns:
        The quantities of the paper's tables, by profile.
    """
    names = [*catalogue.names(), HP_320]
    return dict(zip(names, spread(names, quantities, comm, label="Rolled profiles"), strict=True))


def report(values: Values) -> Report:
    """Tables 1 and 3, and the numbers in the text.

    Args:
        values: What `all_values` returns.

    Returns:
        The printed numbers beside ours.
    """
    return Report(
        "Kraus & Kindmann: St. Venants torsion constant of hot rolled steel profiles",
        [*_table("1", values), *_table("3", values), *_text(values)],
        _CAPTIONS,
        [
            "The paper prints no radii and no dimensions of the I-sections: they are the "
            "catalogue's. Its figures were not available, so ours follow their captions.",
            "Not reproduced: Table 2, with Kindmann's formula of 2006 for I-sections. It is in "
            "none of our sources, and has not been guessed.",
            "Lost in our copy of the paper, and so only computed: "
            f"I_T of HEM 200, {values['HEM 200']['I_T']:.1f} cm⁴; "
            f"max ω of HEB 260, {values['HEB 260']['max ω']:.1f} cm²; "
            f"AW of L 200x200x24, {values['L 200x200x24']['y_M AW']:.1f} %.",
            "AW of L 160x160x15 reads 3.5, but the row's own FEM and ML give 3.3: "
            "a misprint, or a fault of the scan.",
            "Formula (11) is taken as printed. Section libraries give it other coefficients.",
        ],
        "Table 2 is not reproduced: our copy of the paper lacks it.",
        _FIGURES,
    )


def _table(number: str, values: Values) -> Iterator[Comparison]:
    text = (resources.files(__package__) / "data" / f"kraus_table_{number}.csv").read_text("utf-8")
    for row in csv.DictReader(line for line in text.splitlines() if not line.startswith("#")):
        name = row.pop("profile")
        for column, printed in row.items():
            if printed:
                meant = _MISPRINTS.get((name, column), printed)
                found = _compared(number, name, column, meant, values[name][column])
                if meant != printed and found.verdict == AGREES:
                    found = replace(found, verdict="misprint")
                yield replace(found, printed=printed)


def _compared(table: str, name: str, column: str, printed: str, value: float) -> Comparison:
    """Table 1 prints at least four digits, and the angles' I_T three; else a last unit counts."""
    cell = partial(compare, table, name, column, printed, value)
    if table == "1":
        return cell(relative=5e-4)
    return cell(relative=1e-3) if column == "I_T" else cell()


def _text(values: Values) -> Iterator[Comparison]:
    equal, unequal = angle_groups().values()
    i_sections = [name for name in catalogue.names() if not name.startswith("L")]
    trayer_march = percentages(values, i_sections, "Trayer & March")
    new_equal, new_unequal = (percentages(values, names, "(12)") for names in (equal, unequal))
    shortfall = 100 - min(percentages(values, equal + unequal, "(10)"))
    hp = values[HP_320]
    for row, printed, computed in (
        ("HEM 600: ω at the plate's edge [cm²]", "466", values["HEM 600"]["edge ω"]),
        ("Trayer & March: least [%]", "97.4", min(trayer_march)),
        ("Trayer & March: most [%]", "104.3", max(trayer_march)),
        (f"{HP_320}: I_T by finite elements [cm⁴]", "76.84", hp["I_T"]),
        (f"{HP_320}: I_T by Trayer & March [cm⁴]", "99.04", hp["Trayer & March"]),
        (f"{HP_320}: their ratio [%]", "129", 100 * hp["Trayer & March"] / hp["I_T"]),
        ("(10): largest shortfall [%]", "14", shortfall),
        ("(12), equal angles: least [%]", "99.9", min(new_equal)),
        ("(12), equal angles: most [%]", "100.4", max(new_equal)),
        ("(12), unequal angles: least [%]", "99.9", min(new_unequal)),
        ("(12), unequal angles: most [%]", "100.1", max(new_unequal)),
    ):
        yield compare("Text", row, "value", printed, computed)
