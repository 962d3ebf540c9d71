"""The rows of a study's table: its records, with errors, orders, limits and gains."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from .axes import REFINEMENTS
from .columns import columns, reference_quantity
from .orders import ROUND_OFF, extrapolated, order_of_errors, order_of_values
from .stored import FAILED, MISSING, Label, Plan, Record, Row

type Line = dict[str, Any]  # a row of the table, by column; None where there is no value


def analysed(plan: Plan, records: Mapping[str, Record]) -> list[Line]:
    names = columns(plan)
    lines = [dict.fromkeys(names) | _line(plan, row, records) for row in plan.rows]
    for quantity in plan.quantities:
        for family in families(plan, lines, REFINEMENTS):
            for meshes in _refinements([line for line in family if line[quantity] is not None]):
                _add_orders(quantity, meshes)
        if f"{quantity}_gain" in names:
            for family in families(plan, lines, ["formulation"]):
                _add_gains(quantity, family)
    return [{name: line[name] for name in names} for line in lines]


def families(plan: Plan, lines: list[Line], along: Collection[str]) -> list[list[Line]]:
    """The lines in groups that differ only `along` some axes."""
    groups = defaultdict(list)
    for row, line in zip(plan.rows, lines, strict=True):
        key = [label for axis, label in row.labels.items() if axis not in along]
        # Structured, unstructured and adapted meshes never form one sequence.
        kinds = [row.labels.get(axis) is None for axis in REFINEMENTS]
        groups[*key, *kinds].append(line)
    return list(groups.values())


def is_resolved(line: Line, quantity: str) -> bool:
    """Whether the error is larger than that of the reference."""
    error = line[f"{quantity}_error"]
    return error is not None and error > line[f"{quantity}_reference_error"]


def shown(label: Label) -> Any:
    return "({:.12g}, {:.12g})".format(*label) if isinstance(label, tuple) else label


def _line(plan: Plan, row: Row, records: Mapping[str, Record]) -> Line:
    line = {axis: shown(label) for axis, label in row.labels.items()}
    if isinstance(pole := row.labels.get("pole"), tuple):
        line["pole_y"], line["pole_z"] = pole
    record = records.get(row.case or "")
    if record is None or not (record.status == FAILED or record.has(plan.quantities)):
        return line | {"status": FAILED if row.refusal else MISSING, "note": row.refusal or ""}
    notes = dict.fromkeys(filter(None, [record.note, *map(record.notes.get, plan.quantities)]))
    line |= record.values | {"status": record.status, "note": "; ".join(notes)}
    solved = records.get(row.reference or "")
    references = (solved.estimates if solved else {}) | row.known
    for quantity in plan.quantities:
        reference, uncertainty = references.get(reference_quantity(quantity), (0, 0))
        if reference and line.get(quantity) is not None:
            line[f"{quantity}_reference"] = reference
            line[f"{quantity}_reference_error"] = uncertainty / reference
            line[f"{quantity}_error"] = abs(line[quantity] / reference - 1)
    return line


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
        if reference := line[f"{quantity}_reference"]:
            errors = [value / reference - 1 for value in values[end - 2 : end]]
            noise = max(line[f"{quantity}_reference_error"], ROUND_OFF / 10)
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
