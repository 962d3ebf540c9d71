"""A report as text: a short verdict, or every table."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from .report import DIFFERS, Report

_MOST_EXCEPTIONS = 8  # so that the verdicts on all papers fit a screen, whatever they are


def verdict(report: Report) -> str:
    """How well a paper is reproduced.

    Args:
        report: The paper's report.

    Returns:
        A few lines: the count of values that agree, those that do not, and the caveat.
    """
    listed, unlisted = report.exceptions[:_MOST_EXCEPTIONS], report.exceptions[_MOST_EXCEPTIONS:]
    lines = [report.summary]
    lines += [f"- {found.in_words}" for found in listed]
    lines += [f"- and {len(unlisted)} more"] * bool(unlisted)
    return "\n  ".join([report.title, *lines, report.caveat])


def print_tables(report: Report) -> None:
    """Print all tables and remarks.

    Args:
        report: The paper's report.
    """
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = 160
    console.rule(Text(report.title, "bold"))
    for table in report.tables:
        header, *rows = table.as_text()
        grid = Table(box=box.SIMPLE_HEAD, pad_edge=False)
        for title in header:
            grid.add_column(Text(title), overflow="fold")
        for row in rows:
            grid.add_row(*(Text(text, "bold red" * (DIFFERS in text)) for text in row))
        console.print(Text(table.caption, "bold"), grid)
    for line in (*report.remarks, report.summary):
        console.print(Text(line))
