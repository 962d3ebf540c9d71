"""The files of a reproduction: a folder for each paper, and one page that shows them all."""

import base64
import csv
import json
import re
from collections.abc import Container, Mapping
from dataclasses import asdict
from importlib import resources
from pathlib import Path
from typing import NamedTuple

import jinja2
from markupsafe import Markup, escape

from . import PAPERS
from .report import AGREES, Comparison, Report

_FORMAT = 1  # of report.json


class _Paper(NamedTuple):
    """What the page shows of a paper's folder."""

    report: Report
    versions: dict[str, str]
    pictures: dict[str, str]  # PNG in base 64, by the stem of its file


def write_paper(report: Report, folder: Path, versions: Mapping[str, str]) -> None:
    """Write comparison.csv, tables.md and report.json.

    Args:
        report: The paper's report.
        folder: The paper's folder, in which its figures lie.
        versions: Those of the programs that computed it, by name.
    """
    with (folder / "comparison.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["table", "row", "column", "printed", "computed", "verdict"])
        writer.writerows(vars(comparison).values() for comparison in report.comparisons)
    (folder / "tables.md").write_text(_markdown(report), encoding="utf-8")
    stored = {"format": _FORMAT, "versions": dict(versions), "report": asdict(report)}
    (folder / "report.json").write_text(json.dumps(stored, ensure_ascii=False), encoding="utf-8")


def write_page(out: Path, fresh: Container[str]) -> Path:
    """Write index.html, which holds its pictures and needs no other file.

    Args:
        out: The folder of the papers' folders. The page shows every paper that it finds there.
        fresh: The papers of this run. The others are marked as coming from an earlier one.

    Returns:
        The page's path.
    """
    papers = {name: paper for name in PAPERS if (paper := _read_paper(out / name))}
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters["subscripts"] = _with_subscripts
    template = (resources.files(__package__) / "data" / "index.html").read_text("utf-8")
    text = environment.from_string(template).render(papers=papers, fresh=fresh, AGREES=AGREES)
    (page := out / "index.html").write_text(text, encoding="utf-8")
    return page


def _markdown(report: Report) -> str:
    lines = [f"# {report.title}", "", report.summary, "", *(f"- {r}" for r in report.remarks), ""]
    for table in report.tables:
        cells = [[text.replace("|", r"\|") for text in row] for row in table.as_text()]
        cells.insert(1, ["---"] * len(cells[0]))
        lines += [f"## {table.caption}", "", *(f"| {' | '.join(row)} |" for row in cells), ""]
    lines += [f"![{caption}]({stem}.png)\n" for stem, caption in report.figures.items()]
    return "\n".join(lines)


def _read_paper(folder: Path) -> _Paper | None:
    """None if the folder holds no whole report."""
    try:
        stored = json.loads((folder / "report.json").read_text("utf-8"))
        if stored["format"] != _FORMAT:
            return None
        comparisons = [Comparison(**fields) for fields in stored["report"].pop("comparisons")]
        report = Report(comparisons=comparisons, **stored["report"])
        pictures = {
            stem: base64.b64encode((folder / f"{stem}.png").read_bytes()).decode()
            for stem in report.figures
        }
        return _Paper(report, stored["versions"], pictures)
    except (OSError, ValueError, LookupError, TypeError):
        return None


def _with_subscripts(text: str) -> Markup:
    """`text` as HTML, with the T of I_T lowered."""
    return Markup(re.sub(r"(?<=\b\w)_([A-Za-zω]+)", r"<sub>\1</sub>", escape(text)))
