"""A study's table as text: all of it as CSV, and for people one table for each quantity."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from .analysis import Line, is_resolved, shown
from .columns import columns, split, varying
from .stored import OK, Plan

NO_VALUE = "–"


class Block(NamedTuple):
    """The table of one quantity. Its first `labels` columns hold the user's text."""

    quantity: str
    caption: str  # what all rows share
    header: list[str]
    rows: list[list[str]]
    labels: int


def csv_text(plan: Plan, lines: list[Line]) -> str:
    writer = csv.writer(text := io.StringIO())
    writer.writerow(columns(plan))
    writer.writerows([_inert(value) for value in line.values()] for line in lines)
    return text.getvalue()


def blocks(plan: Plan, lines: list[Line]) -> Iterator[Block]:
    labels = varying(plan)
    shared = [axis for axis in plan.axes if axis not in labels and lines[0][axis] is not None]
    for quantity in plan.quantities:
        derived = (f"{quantity}_{part}" for part in ("error", "order", "extrapolated", "gain"))
        numbers = ["dofs", quantity]
        numbers += [name for name in derived if any(x.get(name) is not None for x in lines)]
        caption = [_named(axis, plan.rows[0].labels[axis], lines[0]) for axis in shared]
        caption.append(_reference(lines, quantity))
        rows = [
            [*(label_text(line[axis]) for axis in labels), *(_number(line, n) for n in numbers)]
            for line in lines
        ]
        header = [*labels, *(split(name)[1] or name for name in numbers)]
        yield Block(quantity, ", ".join(filter(None, caption)), header, rows, len(labels))


def markdown(plan: Plan, lines: list[Line]) -> str:
    text = [f"# {_markdown(plan.name)}", "", f"{summary(lines)}. Errors are relative."]
    for block in blocks(plan, lines):
        rule = [":--"] * block.labels + ["--:"] * (len(block.header) - block.labels)
        header, *rows = ([_markdown(cell) for cell in row] for row in [block.header, *block.rows])
        text += ["", f"## {_markdown(block.quantity)}", "", _markdown(block.caption), ""]
        text += [f"| {' | '.join(row)} |" for row in [header, rule, *rows]]
    if notes := list(notes_of(plan, lines)):
        text += ["", "## Notes", "", *(f"- {_markdown(note)}" for note in notes)]
    return "\n".join(text) + "\n"


def summary(lines: list[Line]) -> str:
    counts = Counter(line["status"] for line in lines)
    others = "".join(f", {count:,} {status}" for status, count in counts.items() if status != OK)
    return counted(len(lines)) + others


def counted(cases: int) -> str:
    return f"{cases:,} case{'s' * (cases != 1)}"


def notes_of(plan: Plan, lines: list[Line]) -> Iterator[str]:
    """Each different note once, with the first case that has it."""
    counts = Counter(line["note"] for line in lines)
    for line in lines:
        if line["note"] and (count := counts.pop(line["note"], 0)):
            more = f" and {count - 1:,} more" * (count > 1)
            yield f"{case_name(plan, line)}{more}: {line['note']}"


def case_name(plan: Plan, line: Line) -> str:
    """The labels of a case, less those that the first and the last case share with it."""
    ends = [{a: shown(label) for a, label in plan.rows[i].labels.items()} for i in (0, -1)]
    axes = [a for a in plan.axes if line[a] is not None and any(e[a] != line[a] for e in ends)]
    return ", ".join(f"{axis} {label_text(line[axis])}" for axis in axes) or str(line["section"])


def label_text(label: Any) -> str:
    if label is None:
        return NO_VALUE
    return f"{label:.10g}" if isinstance(label, float) else " ".join(str(label).split())


def _named(axis: str, label: Any, line: Line) -> str:
    """Nothing for a degree that was left to the solver, since it may differ from row to row."""
    name = "" if axis in ("section", "formulation") else f"{axis} "
    return "" if label is None else name + label_text(line[axis])


def _reference(lines: list[Line], quantity: str) -> str:
    """The reference value, if all rows share it, with no more digits than it has."""
    found = {(x[f"{quantity}_reference"], x[f"{quantity}_reference_error"]) for x in lines}
    if len(found := found - {(None, None)}) != 1:
        return ""
    value, error = found.pop()
    return f"reference {value:.{max(math.ceil(-math.log10(max(error, 1e-12))), 1)}g}"


def _number(line: Line, column: str) -> str:
    (quantity, part), value = split(column), line[column]
    if value is None:
        return line["status"] if column == "dofs" else NO_VALUE
    if part == "error":
        if is_resolved(line, quantity):
            return f"{value:.2e}"
        floor = max(line[f"{quantity}_reference_error"], 1e-16)
        return f"< {10.0 ** math.ceil(math.log10(2 * floor)):.0e}"
    if column == "dofs":
        return str(value)
    if part == "gain":
        return f"{value:.0f}" if 100 <= value < 1e6 else f"{value:#.3g}"
    return f"{value:.2f}" if part == "order" else f"{value:#.9g}".rstrip(".")


def _inert(value: Any) -> Any:
    """A spreadsheet would run text that begins like a formula."""
    risky = isinstance(value, str) and re.match(r"\s*[-+=@]|[\t\r]", value)
    return f"'{value}" if risky else value


def _markdown(text: str) -> str:
    text = re.sub(r"[\\`*\[\]|~$#&]|<(?! )|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)
    return " ".join(text.split())
