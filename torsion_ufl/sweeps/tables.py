"""A study's table as text: all of it as CSV, and for people one table for each quantity."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from .cell_text import DIGITS, cell_text, label_text, reference_text
from .columns import SIZES, columns, split
from .lines import Line, shown, varying, without_repeats
from .stored import OK, Plan


class Block(NamedTuple):
    """One table for people."""

    title: str  # its quantity, or nothing if the user chose the columns
    caption: str  # what all rows share
    columns: list[str]
    header: list[str]
    rows: list[list[str]]
    is_text: list[bool]  # for each column: whether it holds labels or words, and not results


def csv_text(lines: list[Line]) -> str:
    """Write the whole table.

    Args:
        lines: Its rows.

    Returns:
        CSV with all digits.
    """
    writer = csv.writer(text := io.StringIO())
    writer.writerow(map(_inert, lines[0]))
    writer.writerows([_inert(value) for value in line.values()] for line in lines)
    return text.getvalue()


def blocks(
    plan: Plan, lines: list[Line], chosen: Sequence[str] | None = None, digits: int = DIGITS
) -> Iterator[Block]:
    """Lay out tables for people.

    Args:
        plan: The study's.
        lines: Its rows.
        chosen: The columns of a single table, if the user has chosen them.
        digits: The significant ones of a quantity's value.

    Returns:
        By default a table for each quantity. The last has the columns that the user has added.
    """
    if chosen is not None:
        owners = [split(plan, name)[0] for name in chosen]
        results = [q for q in owners if q in plan.quantities or q not in columns(plan)]
        if results and all(axis not in chosen for axis in plan.unused_axes.get(results[0], ())):
            lines = without_repeats(plan, lines, results)
        yield _block(plan, lines, "", list(chosen), digits)
        return
    added = [name for name in lines[0] if name not in columns(plan)]
    for quantity in plan.quantities:
        more = added if quantity == plan.quantities[-1] else []
        own = without_repeats(plan, lines, [quantity, *more])
        derived = [f"{quantity}_{part}" for part in ("error", "order", "extrapolated", "gain")]
        derived[:0] = ["GJ_lower", "GJ_upper"] * (quantity == "GJ")
        derived = [name for name in derived if any(line.get(name) is not None for line in own)]
        names = [*varying(plan, own), "dofs", quantity, *derived, *more]
        yield _block(plan, own, quantity, list(dict.fromkeys(names)), digits)


def markdown(plan: Plan, lines: list[Line], chosen: Sequence[str] | None = None) -> str:
    """Write a page with the tables.

    Args:
        plan: The study's.
        lines: Its rows.
        chosen: As for `blocks`.

    Returns:
        Markdown, with warnings first and notes last.
    """
    text = [f"# {_markdown(plan.name)}", "", f"{summary(lines)}. Errors are relative."]
    for warning in warnings_of(plan, lines):
        text += ["", f"**Warning:** {_markdown(warning)}"]
    for block in blocks(plan, lines, chosen):
        rule = [":--" if is_text else "--:" for is_text in block.is_text]
        header, *rows = ([_markdown(cell) for cell in row] for row in [block.header, *block.rows])
        text += ["", f"## {_markdown(block.title)}"] if block.title else []
        text += ["", _markdown(block.caption), ""]
        text += [f"| {' | '.join(row)} |" for row in [header, rule, *rows]]
    if notes := list(notes_of(plan, lines)):
        text += ["", "## Notes", "", *(f"- {_markdown(note)}" for note in notes)]
    return "\n".join(text) + "\n"


def summary(lines: list[Line]) -> str:
    """Say how a study went.

    Args:
        lines: Its rows.

    Returns:
        Such as "12 cases, 1 failed".
    """
    counts = Counter(line["status"] or OK for line in lines)
    others = "".join(f", {count:,} {status}" for status, count in counts.items() if status != OK)
    return counted(len(lines)) + others


def counted(cases: int) -> str:
    """Put a count into words.

    Args:
        cases: How many.

    Returns:
        Such as "1 case" or "1,200 cases".
    """
    return f"{cases:,} case{'s' * (cases != 1)}"


def warnings_of(plan: Plan, lines: Sequence[Line] = ()) -> list[str]:
    """Collect the doubts whether the sections are those that the user meant.

    Args:
        plan: The study's, which knows those of the sections.
        lines: Its rows, which also know those that arose in solving.

    Returns:
        Each different one once, after its section's name.
    """
    found = [(line["section"], line["warnings"]) for line in lines]
    found = found or [(row.labels["section"], row.warnings) for row in plan.rows]
    return list(dict.fromkeys(f"{section}: {doubt}" for section, doubt in found if doubt))


def notes_of(plan: Plan, lines: list[Line]) -> Iterator[str]:
    """Collect the rows' notes.

    Args:
        plan: The study's.
        lines: Its rows.

    Returns:
        Each different note once, with the first case that has it.
    """
    counts = Counter(line["note"] for line in lines)
    for line in lines:
        if line["note"] and (count := counts.pop(line["note"], 0)):
            more = f" and {count - 1:,} more" * (count > 1)
            yield f"{case_name(plan, line)}{more}: {line['note']}"


def case_name(plan: Plan, line: Line) -> str:
    """Name a row in a message.

    Args:
        plan: The study's.
        line: The row.

    Returns:
        Its labels, less those that the first and the last row share with it.
    """
    ends = [{a: shown(label) for a, label in plan.rows[i].labels.items()} for i in (0, -1)]
    axes = [a for a in plan.axes if line[a] is not None and any(e[a] != line[a] for e in ends)]
    return ", ".join(f"{axis} {label_text(line[axis])}" for axis in axes) or str(line["section"])


def _block(plan: Plan, lines: list[Line], title: str, names: list[str], digits: int) -> Block:
    parts = [split(plan, name) for name in names]
    measured = list(dict.fromkeys(quantity for quantity, part in parts if part))
    alone = bool(title) or {q for q, _ in parts if q not in (*plan.axes, *SIZES)} == {*measured[:1]}

    differing = varying(plan, lines)
    caption = [
        ("" if axis in ("section", "formulation") else f"{axis} ") + label_text(label)
        for axis in plan.axes
        if axis not in differing and (label := lines[0].label(axis)) is not None
    ]
    for quantity in [title] if title else measured:
        if text := reference_text(lines, quantity):
            caption.append(text if alone else f"{quantity}: {text}")
    header = [
        name if not part else part.replace("_", " ") if alone else f"{quantity} {part}"
        for name, (quantity, part) in zip(names, parts, strict=True)
    ]
    is_text = [n in plan.axes or any(isinstance(x[n], str) for x in lines) for n in names]
    rows = [[cell_text(plan, line, name, digits) for name in names] for line in lines]
    return Block(title, ", ".join(caption), names, header, rows, is_text)


def _inert(value: Any) -> Any:
    """A spreadsheet would run text that begins like a formula."""
    risky = isinstance(value, str) and re.match(r"\s*[-+=@]|[\t\r]", value)
    return f"'{value}" if risky else value


def _markdown(text: str) -> str:
    text = re.sub(r"[\\`*\[\]|~$#&]|<(?! )|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)
    return " ".join(text.split())
