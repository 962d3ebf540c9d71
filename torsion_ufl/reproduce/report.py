"""A paper's printed numbers beside computed ones."""

import math
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

AGREES, DIFFERS, NOT_REPRODUCED = "agrees", "differs", "not reproduced"


@dataclass(frozen=True)
class Comparison:
    """One printed number. `printed` keeps the paper's digits, with a decimal point."""

    table: str
    row: str
    column: str
    printed: str
    computed: float | None
    verdict: str

    @property
    def shown(self) -> str:
        """The computed value, with two digits more than were printed."""
        if self.computed is None:
            return "–"
        digits = len(Decimal(self.printed).as_tuple().digits) + 2
        return f"{self.computed:#.{digits}g}".rstrip(".")

    @property
    def in_words(self) -> str:
        """The verdict, the number's place in the paper, and both values."""
        place = f"{_table_name(self.table)}, {self.row}, {self.column}"
        ours = "" if self.computed is None else f", ours {self.shown}"
        return f"{self.verdict}: {place}: printed {self.printed}{ours}"

    def __str__(self) -> str:
        verdict = f" ({self.verdict})" * (self.verdict != AGREES)
        return f"{self.printed} / {self.shown}{verdict}"


def compare(
    table: str,
    row: str,
    column: str,
    printed: str,
    computed: float | None,
    *,
    relative: float | None = None,
    absolute: float | None = None,
) -> Comparison:
    """Judge a computed number. Without a tolerance, it is a unit of the last printed digit.

    Args:
        table: The number or name of the paper's table.
        row: The row's label.
        column: The column's label.
        printed: The paper's digits.
        computed: Our value, or None if we have none.
        relative: A tolerance, as a share of the printed value.
        absolute: A tolerance in the value's unit.

    Returns:
        Both numbers, and the verdict.
    """
    if computed is None:
        return Comparison(table, row, column, printed, None, NOT_REPRODUCED)
    if relative is not None:
        absolute = relative * abs(float(printed))
    elif absolute is None:
        absolute = 10.0 ** int(Decimal(printed).as_tuple().exponent)
    agrees = math.isclose(computed, float(printed), rel_tol=0, abs_tol=absolute)
    return Comparison(table, row, column, printed, float(computed), AGREES if agrees else DIFFERS)


class Table(NamedTuple):
    """One of a paper's tables. A row is a label, and a comparison or None for each column."""

    caption: str
    columns: list[str]
    rows: dict[str, list[Comparison | None]]
    summary: str

    def as_text(self) -> list[list[str]]:
        """The header, and then the rows."""
        body = [[label, *(str(cell or "") for cell in row)] for label, row in self.rows.items()]
        return [["printed / computed", *self.columns], *body]


@dataclass
class Report:
    """The reproduction of one paper.

    Attributes:
        title: The paper's authors and title.
        comparisons: All its printed numbers.
        captions: What each table holds, by its number.
        remarks: What is inferred, and what is not reproduced.
        caveat: The gist of the remarks, in one line.
        figures: The captions of the figures, by the stems of their files.
    """

    title: str
    comparisons: list[Comparison]
    captions: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    caveat: str = ""
    figures: dict[str, str] = field(default_factory=dict)

    @property
    def summary(self) -> str:
        """How many values have each verdict."""
        return _counted(self.comparisons)

    @property
    def exceptions(self) -> list[Comparison]:
        """The values that do not agree. Those that differ for no known reason come first."""
        others = (found for found in self.comparisons if found.verdict != AGREES)
        return sorted(others, key=lambda found: found.verdict != DIFFERS)

    @property
    def tables(self) -> list[Table]:
        """The comparisons, laid out as in the paper."""
        return [self._table(name) for name in dict.fromkeys(c.table for c in self.comparisons)]

    def _table(self, name: str) -> Table:
        found = {(c.row, c.column): c for c in self.comparisons if c.table == name}
        rows, columns = (list(dict.fromkeys(keys)) for keys in zip(*found, strict=True))
        caption = _table_name(name) + (f": {self.captions[name]}" if name in self.captions else "")
        cells = {row: [found.get((row, column)) for column in columns] for row in rows}
        return Table(caption, columns, cells, _counted([*found.values()]))


def _table_name(name: str) -> str:
    return f"Table {name}" if name.isdigit() else name


def _counted(comparisons: list[Comparison]) -> str:
    count = Counter(comparison.verdict for comparison in comparisons)
    others = "".join(f"; {verdict}: {n}" for verdict, n in count.items() if verdict != AGREES)
    return f"{count[AGREES]} of {len(comparisons)} printed values agree{others}."
