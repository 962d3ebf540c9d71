"""The rows of a study's table: its records, with errors, orders, limits and gains."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from .axes import REFINEMENTS
from .columns import columns
from .lines import Line, families, shown
from .orders import ROUND_OFF, extrapolated, order_of_errors, order_of_values
from .quantities import SAME_LIMIT
from .stored import FAILED, MISSING, Estimate, Plan, Record, Row

_OF_THE_SOLVE = (
    "degree",
    "cells",
    "cell_size",
    "dofs",
    "J_lower",
    "J_upper",
    "GJ_lower",
    "GJ_upper",
)


def analysed(plan: Plan, records: Mapping[str, Record]) -> list[Line]:
    """Make a study's table.

    Args:
        plan: The study's.
        records: Those that there are so far, by their keys.

    Returns:
        A line for each row of the plan.
    """
    names = columns(plan)
    lines = [_line(plan, names, row, records.get(row.case or "")) for row in plan.rows]
    for quantity in plan.quantities:
        for reference, sharing in _by_reference(quantity, plan, lines, records).items():
            _add_errors(quantity, reference, sharing)
        for family in families(plan, lines, REFINEMENTS):
            for meshes in _refinements([line for line in family if line[quantity] is not None]):
                _add_orders(quantity, meshes)
        if f"{quantity}_gain" in names:
            for family in families(plan, lines, ["formulation"]):
                _add_gains(quantity, family)
    return lines


def is_resolved(line: Line, quantity: str) -> bool:
    """Tell an error that means something from one that is lost in the reference's own.

    Args:
        line: A row of the table.
        quantity: One of the study's.

    Returns:
        Whether there is an error, and it is larger than that of the reference.
    """
    error = line[f"{quantity}_error"]
    return error is not None and error > (line[f"{quantity}_reference_error"] or 0)


def _line(plan: Plan, names: list[str], row: Row, record: Record | None) -> Line:
    line = Line(dict.fromkeys(names))
    warnings = "; ".join(filter(None, [row.warnings, record.warnings if record else ""]))
    of_the_section = {"warnings": warnings, "closed_cells": row.closed_cells}
    line |= {name: value for name, value in of_the_section.items() if name not in plan.quantities}
    line |= {axis: shown(label) for axis, label in row.labels.items()}
    line.degree_was_free = row.labels["degree"] is None
    if isinstance(pole := row.labels.get("pole"), tuple):
        line["pole_y"], line["pole_z"] = pole

    slots = {quantity: row.slot(quantity) for quantity in plan.quantities}
    if record and record.status == FAILED:
        line |= {"status": FAILED, "note": record.note}
    elif record and all(s in record.values or s in record.failures for s in slots.values()):
        line |= {name: record.values.get(name) for name in _OF_THE_SOLVE if name in line}
        line |= {quantity: record.values.get(slot) for quantity, slot in slots.items()}
        failures = [record.failures[slot] for slot in slots.values() if slot in record.failures]
        notes = [*failures, record.note, *(record.notes.get(slot, "") for slot in slots.values())]
        line["status"] = FAILED if failures else record.status
        line["note"] = "; ".join(dict.fromkeys(filter(None, notes)))
    else:
        line |= {"status": FAILED if row.refusal else MISSING, "note": row.refusal or ""}
    return line


def _by_reference(
    quantity: str, plan: Plan, lines: list[Line], records: Mapping[str, Record]
) -> dict[Estimate, list[Line]]:
    name, groups = SAME_LIMIT.get(quantity, quantity), defaultdict(list)
    for row, line in zip(plan.rows, lines, strict=True):
        solved = records.get(row.reference or "")
        reference = row.known.get(name, solved.estimates.get(row.slot(name)) if solved else None)
        if reference and line[quantity] is not None:
            groups[reference].append(line)
    return groups


def _add_errors(quantity: str, estimate: Estimate, lines: list[Line]) -> None:
    """Errors are relative, unless the reference cannot be told from zero, as by symmetry."""
    reference, uncertainty = estimate
    values = [reference, *(line[quantity] for line in lines)]
    # Where values scatter about zero, the uncertainty is noise too, and may be small by chance.
    doubt = uncertainty * (100 if min(values) <= 0 <= max(values) else 1)
    if abs(reference) <= max(doubt, ROUND_OFF * max(map(abs, values))):
        reference, uncertainty = 0.0, uncertainty + abs(reference)
    for line in lines:
        line[f"{quantity}_reference"] = reference
        line[f"{quantity}_reference_error"] = uncertainty / abs(reference or 1)
        line[f"{quantity}_error"] = abs(_signed_error(line[quantity], reference))


def _signed_error(value: float, reference: float) -> float:
    return value / reference - 1 if reference else value


def _refinements(family: list[Line]) -> Iterator[list[Line]]:
    """Runs of fixed meshes, each of which is finer than the one before in both directions."""
    fixed = [
        line
        for line in family
        if (line.get("divisions") or line.get("mesh_size")) and not line.get("tol")
    ]
    runs: list[list[Line]] = []
    for line in sorted(fixed, key=lambda line: line["cells"]):
        run = next((run for run in runs if _alike(run[-1], line)), None)
        if run is None:
            runs.append([line])
        elif run[-1]["cell_size"] > 1.05 * line["cell_size"]:
            run.append(line)
    yield from runs


def _alike(coarse: Line, fine: Line) -> bool:
    if not coarse.get("divisions"):
        return True
    (m, n), (M, N) = (map(int, line["divisions"].split("x")) for line in (coarse, fine))
    return abs(math.log(M / m) - math.log(N / n)) <= 0.1 * math.log(M * N / (m * n))


def _add_orders(quantity: str, meshes: list[Line]) -> None:
    h, values = ([line[name] for line in meshes] for name in ("cell_size", quantity))
    for end, line in enumerate(meshes[1:], 2):
        if (reference := line[f"{quantity}_reference"]) is not None:
            errors = [_signed_error(value, reference) for value in values[end - 2 : end]]
            scale = 1 if reference else max(map(abs, values))
            noise = max(line[f"{quantity}_reference_error"], scale * ROUND_OFF / 10)
            line[f"{quantity}_order"] = order_of_errors(h[end - 2 : end], errors, noise)
        elif end > 2:
            line[f"{quantity}_order"] = order_of_values(h[end - 3 : end], values[end - 3 : end])
        line[f"{quantity}_extrapolated"] = extrapolated(h[:end], values[:end])


def _add_gains(quantity: str, family: list[Line]) -> None:
    """The Cartesian error over that of each other formulation, on the same mesh."""
    error = f"{quantity}_error"
    resolved = {line["formulation"]: line for line in family if is_resolved(line, quantity)}
    if cartesian := resolved.pop("cartesian", None):
        for line in resolved.values():
            line[f"{quantity}_gain"] = cartesian[error] / line[error]
