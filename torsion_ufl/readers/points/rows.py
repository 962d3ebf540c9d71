"""The table of numbers in a text, whatever its separator, decimal mark, title and comments."""

import csv
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...support.arrays import Floats
from .habits import without_guides, without_units

MAX_POINTS = 100_000

_SEPARATORS = (";", "\t", "|", ",", " ")  # the first of those that do equally well is taken
_COMMENT = re.compile(r"(^|(?<=[\s,;]))(#(?![A-Z/0]+[!?A])|//|!).*|^\s*%.*")  # but #N/A is a cell
_NUMBER = re.compile(
    r"[-+]?(\d{1,3}([.,' ])\d{3}(\2\d{3})*(?!\2)[.,]\d+"  # grouped, with decimals
    r"|\d{1,3}([' ]\d{3})+|\d+[.,]?\d*(?<!,)|[.,]\d+)([ed][-+]?\d+)?",
    re.IGNORECASE | re.ASCII,
)
_COULD_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_DAMAGED_NUMBER = re.compile(r".*\d.*|.?|[-+]?(nan|inf\w*)|n/?a|null|none|#.*|\.+", re.IGNORECASE)
_ROW_WITHOUT_NUMBERS = re.compile(r"[-+.\d]|.*(nan|#)", re.IGNORECASE)
_AXIS_NAMES = re.compile(r"\b[xyz]\b.*\b[xyz]\b", re.IGNORECASE)  # a header, which ends the title
_SUMMARY = re.compile(r"(grand )?(totals?|sum(me)?|gesamt|mean|average|centroid):?", re.IGNORECASE)
_PLAIN = str.maketrans({"−": "-", "–": "-", "’": "'", **dict.fromkeys("\xa0\u202f\u2009", " ")})


@dataclass
class Remarks:
    """What a reader has to say: routine `notes`, and `warnings` of a second reading."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Table(NamedTuple):
    """The rows of numbers in a file."""

    columns: list[Floats | list[str]]
    header: list[str]  # one name for each column, or none
    lines: list[int]  # of the rows, counted from 1
    breaks: set[int]  # the rows that follow a blank line, a comment or a heading
    unit: str | None  # that the numbers carry


class _Line(NamedTuple):
    number: int
    text: str
    cells: list[str]
    numeric: tuple[int, ...]  # the columns that hold numbers


def table_of(text: str, remarks: Remarks) -> Table:
    """Find the rows of numbers. A line that may be a damaged row is refused, never skipped.

    Args:
        text: The contents of a point list.
        remarks: Gets what was skipped, and any doubt.

    Returns:
        The table.
    """
    raw = text.translate(_PLAIN).rstrip().split("\n")
    if len(raw) > 3 * MAX_POINTS or max(map(len, raw)) > 5_000:
        raise InputError(f"a point list has one point a line, and at most {MAX_POINTS:,} points")
    bare = [_COMMENT.sub("", line) for line in raw]
    bare, unit = without_units(without_guides(bare, remarks.notes))
    separator = _separator(bare)
    lines = [_split(number, line, separator) for number, line in enumerate(bare, 1)]
    shapes = Counter(line.numeric for line in lines if len(line.numeric) > 1)
    if not shapes:
        raise InputError("there are no points: each line must hold the two coordinates of one")
    shape = shapes.most_common(1)[0][0]
    rows = [line for line in lines if line.numeric == shape]
    if len(rows) > MAX_POINTS:
        raise InputError(f"the file has more than the limit of {MAX_POINTS:,} points")

    if rows[0].cells == ["0", "1"] and all("." in cell for row in rows[1:] for cell in row.cells):
        remarks.warnings.append(
            f"Line {rows[0].number} was read as the point (0, 1), but may be the header that "
            "pandas gives to unnamed columns. If so, delete it."
        )

    width = max(len(row.cells) for row in rows)
    cells = np.array([row.cells + [""] * (width - len(row.cells)) for row in rows], dtype=object)
    values = _values(cells[:, shape], rows, separator, remarks)
    skipped = [line for line in lines if line.numeric != shape and any(line.cells)]
    _check_skipped(skipped, rows, np.abs(values[1:]).max(initial=0), separator, remarks)
    columns = [values[:, shape.index(k)] if k in shape else list(cells[:, k]) for k in range(width)]
    breaks = {i for i in range(1, len(rows)) if rows[i].number > rows[i - 1].number + 1}
    header = _header(raw[: rows[0].number - 1], separator, width)
    return Table(columns, header, [row.number for row in rows], breaks, unit)


def _separator(lines: list[str]) -> str:
    """The one under which most lines are rows of numbers, with no digits left over."""
    sample = [line for line in lines if line.strip()][-200:]

    def rows(separator: str) -> int:
        split = (_split(0, line, separator) for line in sample)
        return sum(
            len(line.numeric) > 1
            and not any(re.fullmatch(r"[-+\d.,]+([\s;|]+[-+\d.,]+)+", cell) for cell in _text(line))
            for line in split
        )

    return max(_SEPARATORS, key=rows)


def _text(line: _Line) -> list[str]:
    return [cell for k, cell in enumerate(line.cells) if k not in line.numeric]


def _split(number: int, text: str, separator: str) -> _Line:
    row = text.strip(" ")
    if row.startswith(("(", "[", "{")) and row.rstrip(",").endswith((")", "]", "}")):
        row = row.strip("()[]{},")
    if separator == " ":
        row = " ".join(row.split())
    try:
        cells = next(csv.reader([row], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = [row]
    cells = [cell.strip().strip("'") for cell in cells]
    if separator == "\t":  # several tabs may only line the columns up
        cells = [cell for cell in cells if cell]
    while cells and not cells[-1]:
        cells.pop()
    numeric = tuple(k for k, cell in enumerate(cells) if _NUMBER.fullmatch(cell))
    return _Line(number, text.strip(), cells, numeric)


def _check_skipped(
    skipped: list[_Line], rows: list[_Line], largest: float, separator: str, remarks: Remarks
) -> None:
    """Titles and headings pass, also with numbers in them, and so does a count of the points."""
    in_title = True
    for line in skipped:
        as_wide = len(line.cells) == len(rows[0].cells)
        all_numbers = all(_DAMAGED_NUMBER.fullmatch(cell) for cell in line.cells)
        in_title &= line.number < rows[0].number
        if line.cells == [str(len(rows))] and line.number < rows[0].number:
            damaged = False
        elif not line.numeric:
            damaged = not in_title and all_numbers and bool(_ROW_WITHOUT_NUMBERS.match(line.text))
        elif in_title and separator == " ":  # "NACA 64 210" is told from a point by its size
            digits = (re.sub(r"\D.*", "", line.cells[k].lstrip("+-")) for k in line.numeric)
            small = [float(whole or 0) <= 2 * largest for whole in digits]
            damaged = (all_numbers or len(small) > 1) and (all(small) or not _text(line))
        else:
            damaged = all_numbers or as_wide or not in_title
        if damaged:
            raise InputError(
                f"line {line.number}, {line.text[:60]!r}, is not a row like "
                f"{rows[-1].text[:60]!r}: mend it, or start it with # if it is no point"
            )
        in_title &= not (_AXIS_NAMES.search(line.text) and as_wide)
    if any(map(_SUMMARY.fullmatch, _text(rows[-1]))):
        raise InputError(f"line {rows[-1].number}, {rows[-1].text[:60]!r}, is no point: delete it")
    if numbers := [str(line.number) for line in skipped if re.search(r"\d", line.text)]:
        listed = ", ".join(numbers[:5]) + ", …" * (len(numbers) > 5)
        remarks.notes.append(f"Lines that were taken for text, not points: {listed}.")


def _values(cells: np.ndarray, rows: list[_Line], separator: str, remarks: Remarks) -> Floats:
    """The numbers, with one decimal mark for the whole file."""
    texts = [(row.number, text) for row, line in zip(rows, cells, strict=True) for text in line]
    marked = [(number, text) for number, text in texts if "." in text or "," in text]
    certain = {
        re.findall("[.,]", text)[-1]: (number, text)
        for number, text in marked
        if not _COULD_BE_THOUSANDS.fullmatch(text)
    }
    marks = set(certain) or {re.findall("[.,]", text)[-1] for _, text in marked}
    if len(marks) > 1:
        number, text = certain.get(",") or next(item for item in marked if "," in item[1])
        raise InputError(
            f"line {number} has {text!r}, and others have decimal points: use one decimal mark, "
            "and no thousands separators"
        )
    decimal = marks.pop() if marks else "."
    grouping = ",."[decimal == ","]
    if marked and not certain and (decimal == "," or separator == ";"):
        number, text = marked[0]
        remarks.warnings.append(
            f"{text!r} on line {number} was read as {text.replace(',', '.')}, but may mean "
            f"{text.replace(decimal, '')}. Leave out thousands separators, or add a decimal place."
        )
    elif grouped := [item for item in marked if grouping in item[1] and decimal not in item[1]]:
        number, text = grouped[0]
        remarks.warnings.append(
            f"{text!r} on line {number} was read as {text.replace(grouping, '')}, since other "
            f"numbers have {decimal!r} as their decimal mark. Leave out thousands separators."
        )
    plain = str.maketrans({decimal: ".", "d": "e", "D": "e", **dict.fromkeys(f"{grouping}' ")})
    return np.array([float(text.translate(plain)) for _, text in texts]).reshape(cells.shape)


def _header(above: list[str], separator: str, width: int) -> list[str]:
    """The nearest line above the rows with a name for each column, be it in a comment."""
    for text in reversed(above):
        text = re.sub(r"\s+(?=[(\[])", "", re.sub(r"^\s*(#+|%|//|!)\s*", "", text))
        for between in (separator, *_SEPARATORS):
            line = _split(0, text, between)
            if len(line.cells) == width and not line.numeric:
                units = all(re.fullmatch(r"[(\[].*[)\]]|mm|cm|m|in|", cell) for cell in line.cells)
                if not units:
                    return line.cells
    return []
