"""The columns of a study's table, which follow from its plan alone, and their symbols."""

from collections import Counter
from collections.abc import Sequence

from ..errors import InputError, suggestion
from .stored import Plan

SIZES = ("cells", "cell_size", "dofs")
# For LaTeX and matplotlib alike. Other quantities go by their names.
SYMBOLS = {
    "J": "J",
    "J_39": "J_{(39)}",
    "J_53": "J_{(53)}",
    "tau_max": r"\tau_{\max}",
    "torsion_modulus": "W_T",
    "warping_constant": r"I_\omega",
    "secondary_torsion_constant": "I_{Ts}",
    "shear_centre_y": "y_S",
    "shear_centre_z": "z_S",
    "omega_min": r"\omega_{\min}",
    "omega_max": r"\omega_{\max}",
    "beta_1": r"\beta_1",
    "beta_2": r"\beta_2",
    "beta_omega": r"\beta_\omega",
    "GJ": "GJ",
    "EA": "EA",
    "EI_omega": r"EI_\omega",
    "GI_Ts": "GI_{Ts}",
    **{f"{J}_{end}": rf"{J}_\mathrm{{{end}}}" for J in ("J", "GJ") for end in ("lower", "upper")},
}
_PARTS = ("reference", "reference_error", "error", "order", "extrapolated", "gain")
OF_THE_SECTION = ("warnings", "closed_cells")


def columns(plan: Plan) -> list[str]:
    """List the table's columns.

    Args:
        plan: The study's.

    Returns:
        Their names, in order.
    """
    names = [*plan.axes, *["pole_y", "pole_z"] * ("pole" in plan.axes), *SIZES]
    formulations = {row.labels["formulation"] for row in plan.rows}
    parts = _PARTS if "cartesian" in formulations and len(formulations) > 1 else _PARTS[:-1]
    for quantity in plan.quantities:
        bounds = [f"{quantity}_{end}" for end in ("lower", "upper") if quantity in ("J", "GJ")]
        names += [quantity, *(name for name in bounds if name not in plan.quantities)]
        names += [f"{quantity}_{part}" for part in parts]
    return [*names, "status", "note", *(name for name in OF_THE_SECTION if name not in names)]


def check_names(plan: Plan) -> None:
    """Refuse axes and quantities that would share a column.

    Args:
        plan: The study's.
    """
    name, count = Counter(columns(plan)).most_common(1)[0]
    if count > 1 and name in plan.axes:
        raise InputError(f"a dimension cannot be called {name!r}, which is a result's name")
    if count > 1:
        raise InputError(f"quantities: the table has a column {name!r} already")


def column_named(names: Sequence[str], place: str, name: str) -> str:
    """Find a column in any letter case.

    Args:
        names: The table's columns.
        place: Where the user named it, for the message.
        name: As the user spelled it.

    Returns:
        It as the table spells it.
    """
    found = name if name in names else {n.casefold(): n for n in names}.get(str(name).casefold())
    if found is None:
        raise InputError(
            f"{place}: the table has no column {name!r:.60}.{suggestion(str(name), names)} "
            f"It has {', '.join(names)}."
        )
    return found


def split(plan: Plan, column: str) -> tuple[str, str]:
    """Tell what a column says of which quantity.

    Args:
        plan: The study's.
        column: Any column.

    Returns:
        ("J", "error") for "J_error". Other columns have an empty second part.
    """
    for quantity in plan.quantities if column not in (*plan.quantities, *plan.axes) else ():
        if column.startswith(f"{quantity}_") and column[len(quantity) + 1 :] in _PARTS:
            return quantity, column[len(quantity) + 1 :]
    return column, ""
