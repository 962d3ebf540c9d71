"""The text of a table's cells, with the digits that each kind of number deserves."""

import decimal
import math
from typing import Any

from .analysis import is_resolved
from .columns import split
from .lines import Line
from .stored import FAILED, Plan

DIGITS = 9
NO_VALUE = "–"
SELF_EXPLAINING = ("section", "formulation", "cell", "divisions")  # their values need no name
_OUTWARDS = {
    **dict.fromkeys(("J_lower", "GJ_lower"), decimal.ROUND_FLOOR),
    **dict.fromkeys(("J_upper", "GJ_upper"), decimal.ROUND_CEILING),
}


def label_text(label: Any) -> str:
    """Write a value of an axis.

    Args:
        label: A number, text or None.

    Returns:
        It on one line.
    """
    if label is None:
        return NO_VALUE
    return f"{label:.10g}" if isinstance(label, float) else " ".join(str(label).split())


def cell_text(plan: Plan, line: Line, column: str, digits: int) -> str:
    """Write one cell.

    Args:
        plan: The study's.
        line: The row.
        column: Any column, also one that the user has added.
        digits: The significant ones of a quantity's value. Bounds are rounded outwards.

    Returns:
        Plain text.
    """
    (quantity, part), value = split(plan, column), line[column]
    if value is None and column == "dofs":
        return line["status"] or NO_VALUE
    if value is None and column in plan.quantities and line["status"] == FAILED and line["dofs"]:
        return FAILED if f"{column}: " in (line["note"] or "") else NO_VALUE
    if column in plan.axes or not isinstance(value, float):
        return label_text(value)
    if part == "error" and not is_resolved(line, quantity):
        floor = max(line[f"{quantity}_reference_error"] or 0, 1e-16)
        return f"< {10.0 ** math.ceil(math.log10(2 * floor)):.0e}"
    if part in ("error", "reference_error"):
        return f"{value:.2e}"
    if part == "order":
        return f"{value:.2f}"
    if part == "gain":
        return f"{value:.0f}" if 100 <= value < 1e6 else f"{value:#.3g}"
    if column in _OUTWARDS:
        value = float(decimal.Context(digits, _OUTWARDS[column]).create_decimal_from_float(value))
    elif quantity not in plan.quantities:
        return f"{value:.6g}"
    return f"{value:#.{digits}g}".rstrip(".")


def reference_text(lines: list[Line], quantity: str) -> str:
    """Say what a quantity's errors are measured against.

    Args:
        lines: The rows of a table.
        quantity: One of the study's.

    Returns:
        The reference if all rows share it, with no more digits than it has; and a word on errors
        that are absolute.
    """
    found = {(x[f"{quantity}_reference"], x[f"{quantity}_reference_error"]) for x in lines}
    found = {pair for pair in found if None not in pair}
    values = {value for value, _ in found}
    if values == {0}:
        return "reference 0, so errors are absolute"
    if len(found) != 1:
        return "errors are absolute where the reference is 0" * (0 in values)
    value, error = found.pop()
    return f"reference {value:.{max(math.ceil(-math.log10(max(error, 1e-12))), 1)}g}"
