"""What `torsion-ufl beam` reports: one object of plain values, and the same as text or CSV."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from .checks import within
from .model import Model, numbered
from .model_file import StressTable
from .properties import BeamSection, has_materials
from .results import Displacement, FrameResult, Reaction, Stations
from .weighted import WeightedSection

_CONSTANTS = [f.name for f in fields(BeamSection) if f.name != "result"]
_TORSION, _BENDING = ("twist", "MT", "MTp", "MTs", "Mw"), ("N", "Vy", "Vz", "My", "Mz")
# Columns of one dimension: what is mere rounding beside the largest of them is shown as 0.
_ALIKE = [
    ("ux", "uy", "uz"),
    ("rx", "ry", "rz"),
    ("Fx", "Fy", "Fz", "N", "Vy", "Vz"),
    ("Mx", "My", "Mz", "MT", "MTp", "MTs"),
]
_CAUTIONS = ("EA", "GJ", "tau_max")  # the notes of a composite that bear on a member
_SEARCHED = 400  # intervals along a member, in the search for its largest values


def summary(model: Model, result: FrameResult) -> dict[str, Any]:
    """The object that --json prints. Collective if the model asks for stresses."""
    stresses = []
    for place, table in numbered("stresses", model.file.stresses):
        with within(f"{model.path}: {place}"):
            stresses.append(_stresses(result, table))
    notes = [*model.notes, *result.notes]
    for name, solved in model.solved.items():
        remarks = [*solved.section.notes, *([] if solved.converged else [solved.notes["tol"]])]
        if has_materials(solved):
            remarks += [solved.notes[key] for key in _CAUTIONS if key in solved.notes]
        notes += [f"section {name!r}: {remark}" for remark in remarks]
    return {
        "warnings": list(result.warnings),
        "unit": result.unit,
        "theory": dict(model.file.theory),
        "sections": {name: _constants(s, result.unit) for (name, _), s in model.sections.items()},
        "displacements": {name: u._asdict() for name, u in result.displacements.items()},
        "reactions": {name: force._asdict() for name, force in result.reactions.items()},
        "members": {name: _member(result, name, L) for name, L in result.lengths.items()},
        "stresses": stresses,
        "notes": notes,
    }


def _constants(section: BeamSection, unit: str) -> dict[str, Any]:
    if isinstance(section, WeightedSection):
        values = section.rigidities() | {"moduli_unit": section.moduli_unit or unit}
    else:
        values = {name: getattr(section, name) for name in _CONSTANTS}
        values["unit"] = section.unit or unit
    return {name: None if value == math.inf else value for name, value in values.items()}


def _member(result: FrameResult, name: str, length: float) -> dict[str, Any]:
    dense, largest = result._members[name].sampled(_SEARCHED, graded=True), {}
    for key in (*_TORSION, *_BENDING):
        values = getattr(dense, key)
        i = np.argmax(abs(values) >= abs(values).max() * (1 - 1e-12))  # the first among equals
        largest[key] = {"value": float(values[i]), "s": float(dense.s[i])}
    return {"length": length, "largest": largest, "stations": _lists(result.along(name))}


def _stresses(result: FrameResult, table: StressTable) -> dict[str, Any]:
    stresses, here = result.stresses(table.member, table.s), result.along(table.member, table.s)
    resultants = {key: float(getattr(here, key)) for key in ("MTp", "MTs", "Mw")}
    values = _lists(stresses.at(table.points)) if table.points else {}
    if largest := stresses.by_material():
        values["by_material"] = {name: own._asdict() for name, own in largest.items()}
    return table.model_dump() | resultants | values


def _lists(values: Any) -> dict[str, Any]:
    return {key: array.tolist() for key, array in values._asdict().items()}


def as_text(report: Mapping[str, Any]) -> str:
    """Tables for a terminal."""
    unit, members = report["unit"], report["members"]
    off = [name for name, on in report["theory"].items() if not on]
    blocks = [
        *(f"Warning: {warning}" for warning in report["warnings"]),
        f"Lengths in {unit}, angles in radians; E is taken as force per {unit}²."
        + (f" Switched off: {', '.join(off)}." if off else ""),
        _table("Displacements", ("node", *Displacement._fields), _rows(report["displacements"])),
        _table("Reactions", ("node", *Reaction._fields), _rows(report["reactions"])),
        _table("Torsion", ("member", "", *_TORSION), _member_rows(members, _TORSION)),
        _table(
            "Stretching and bending", ("member", "", *_BENDING), _member_rows(members, _BENDING)
        ),
    ]
    for at in (at for at in report["stresses"] if at["points"]):
        keys = ("points", "sigma", "tau_primary", "tau_secondary")
        blocks.append(
            _table(
                f"Stresses in {at['member']} at s = {at['s']:g}, in force per {unit}²",
                ("y", "z", "σ_ω", "τ_p,y", "τ_p,z", "τ_s,y", "τ_s,z"),
                np.column_stack([at[key] for key in keys]).tolist(),
            )
        )
    for at in (at for at in report["stresses"] if "by_material" in at):
        rows = [
            [name, own["sigma"], *own["sigma_at"], own["tau"], *(own["tau_at"] or [None] * 2)]
            for name, own in at["by_material"].items()
        ]
        title = f"Largest stresses in {at['member']} at s = {at['s']:g}, in force per {unit}²"
        blocks.append(_table(title, ("material", "|σ_ω|", "y_σ", "z_σ", "|τ|", "y_τ", "z_τ"), rows))
    return "\n\n".join([*blocks, *(f"Note: {note}" for note in report["notes"])])


def _rows(by_node: Mapping[str, Mapping[str, Any]]) -> Iterator[list[Any]]:
    return ([name, *values.values()] for name, values in by_node.items())


def _member_rows(members: Mapping[str, Any], keys: Sequence[str]) -> Iterator[list[Any]]:
    for name, member in members.items():
        yield [name, "start", *(member["stations"][key][0] for key in keys)]
        yield ["", "end", *(member["stations"][key][-1] for key in keys)]
        yield ["", "largest", *(member["largest"][key]["value"] for key in keys)]


def _table(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Columns as wide as they need, so that no digit is cut off on a narrow terminal."""
    columns, cells_of = [], dict(zip(header, zip(*rows, strict=True), strict=True))
    for name, cells in cells_of.items():
        if isinstance(cells[0], str):
            texts, align = [name, *cells], str.ljust
        else:
            alike = next((group for group in _ALIKE if name in group), [name])
            noise = 1e-11 * max(abs(x or 0) for key in alike for x in cells_of.get(key, ()))
            shown = ("-" if x is None else f"{x if abs(x) > noise else 0:.6g}" for x in cells)
            texts, align = [name, *shown], str.rjust
        width = max(map(len, texts))
        columns.append([align(text, width) for text in texts])
    return "\n".join([title, *("  " + "  ".join(line) for line in zip(*columns, strict=True))])


def as_csv(report: Mapping[str, Any]) -> str:
    """One row for each station of each member."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["member", "s", "X", "Y", "Z", "ux", "uy", "uz", *Stations._fields[3:]])
    for name, member in report["members"].items():
        label = f"'{name}" if name.lstrip().startswith(tuple("=+-@")) else name  # not a formula
        rows = np.column_stack([*member["stations"].values()]).tolist()
        writer.writerows([label, *row] for row in rows)
    return text.getvalue()
