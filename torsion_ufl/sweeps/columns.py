"""The columns of a study's table, which follow from its plan alone, and their titles."""

from .stored import Plan

SIZES = ("cells", "cell_size", "dofs")
SYMBOLS = {
    "J": "J",
    "J_39": "J_{(39)}",
    "J_53": "J_{(53)}",
    "tau_max": r"\tau_{\max}",
    "warping_constant": r"I_\omega",
    "secondary_torsion_constant": "I_{Ts}",
}
_PARTS = ("reference", "reference_error", "error", "order", "extrapolated", "gain")
RESERVED = {
    *(*SIZES, "pole_y", "pole_z", "J_lower", "J_upper", "status", "note", *SYMBOLS),
    *(f"{quantity}_{part}" for quantity in SYMBOLS for part in _PARTS),
}


def columns(plan: Plan) -> list[str]:
    names = [*plan.axes, *["pole_y", "pole_z"] * ("pole" in plan.axes), *SIZES]
    formulations = {row.labels["formulation"] for row in plan.rows}
    parts = _PARTS if "cartesian" in formulations and len(formulations) > 1 else _PARTS[:-1]
    for quantity in plan.quantities:
        names += [quantity, *["J_lower", "J_upper"] * (quantity == "J")]
        names += [f"{quantity}_{part}" for part in parts]
    return [*names, "status", "note"]


def varying(plan: Plan) -> list[str]:
    """The axes that tell the rows apart."""
    return [axis for axis in plan.axes if len({row.labels[axis] for row in plan.rows}) > 1]


def split(column: str) -> tuple[str, str]:
    """("J", "error") for "J_error". Other columns have no second part."""
    for quantity in SYMBOLS:
        if column.startswith(f"{quantity}_") and column[len(quantity) + 1 :] in _PARTS:
            return quantity, column[len(quantity) + 1 :]
    return column, ""


def reference_quantity(quantity: str) -> str:
    """(39) and (53) are two ways to J."""
    return "J" if quantity in ("J_39", "J_53") else quantity
