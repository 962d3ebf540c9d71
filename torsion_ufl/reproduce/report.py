"""Printed numbers beside computed ones, for the terminal and as CSV and Markdown files."""

import csv
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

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
    """Agreement is to a `relative` or `absolute` tolerance, or else to a unit of the last digit."""
    if computed is None:
        return Comparison(table, row, column, printed, None, NOT_REPRODUCED)
    if relative is not None:
        absolute = relative * abs(float(printed))
    elif absolute is None:
        absolute = 10.0 ** int(Decimal(printed).as_tuple().exponent)
    agrees = math.isclose(computed, float(printed), rel_tol=0, abs_tol=absolute)
    return Comparison(table, row, column, printed, float(computed), AGREES if agrees else DIFFERS)


@dataclass
class Report:
    """`captions` are by table; `remarks` say what is inferred, and what is not reproduced."""

    title: str
    comparisons: list[Comparison]
    captions: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        count = Counter(comparison.verdict for comparison in self.comparisons)
        others = "".join(f"; {verdict}: {n}" for verdict, n in count.items() if verdict != AGREES)
        return f"{count[AGREES]} of {len(self.comparisons)} printed values agree{others}."

    def write(self, folder: Path) -> None:
        """comparison.csv, and tables.md with the figures that lie in the folder."""
        with (folder / "comparison.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(["table", "row", "column", "printed", "computed", "verdict"])
            writer.writerows(vars(comparison).values() for comparison in self.comparisons)

        lines = [f"# {self.title}", "", self.summary, "", *(f"- {r}" for r in self.remarks), ""]
        for caption, header, rows in self._tables():
            cells = [[text.replace("|", r"\|") for text in row] for row in [header, *rows]]
            cells.insert(1, ["---"] * len(header))
            lines += [f"## {caption}", "", *(f"| {' | '.join(row)} |" for row in cells), ""]
        lines += [f"![{png.stem}]({png.name})\n" for png in sorted(folder.glob("*.png"))]
        (folder / "tables.md").write_text("\n".join(lines), encoding="utf-8")

    def show(self, console: Console) -> None:
        console.rule(Text(self.title, "bold"))
        for caption, header, rows in self._tables():
            table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
            for title in header:
                table.add_column(Text(title), overflow="fold")
            for row in rows:
                table.add_row(*(Text(text, "bold red" * (DIFFERS in text)) for text in row))
            console.print(Text(caption, "bold"), table)
        for line in (*self.remarks, self.summary):
            console.print(Text(line))

    def _tables(self) -> Iterator[tuple[str, list[str], list[list[str]]]]:
        for name in dict.fromkeys(comparison.table for comparison in self.comparisons):
            found = {(c.row, c.column): c for c in self.comparisons if c.table == name}
            rows, columns = (list(dict.fromkeys(keys)) for keys in zip(*found, strict=True))
            caption = f"Table {name}" if name.isdigit() else name
            caption += f": {self.captions[name]}" if name in self.captions else ""
            body = [[row, *(_cell(found.get((row, column))) for column in columns)] for row in rows]
            yield caption, ["printed / computed", *columns], body


def _cell(comparison: Comparison | None) -> str:
    if comparison is None:
        return ""
    verdict = f" ({comparison.verdict})" * (comparison.verdict != AGREES)
    return f"{comparison.printed} / {comparison.shown}{verdict}"
