"""Studies and their results in Jupyter: a picture and a table."""

import base64
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from ..views.section import draw_section
from ..views.style import figure
from . import tables
from .case import Case
from .cell_text import label_text
from .lines import Line, shown
from .stored import Plan

_MOST_ROWS, _MOST_VALUES, _MOST_SECTIONS = 60, 12, 4


def study_html(plan: Plan, cases: list[Case]) -> str:
    """Show a study before it runs.

    Args:
        plan: The study's.
        cases: For their sections.

    Returns:
        HTML with some of the sections, and the values of each axis.
    """
    sections = list({case.geometry: case.section for case in cases}.values())
    count = min(len(sections), _MOST_SECTIONS)
    picture = figure(2.6 * count, 2.6)
    for i, axes in enumerate(picture.subplots(1, count, squeeze=False)[0]):
        draw_section(axes, sections[i * (len(sections) - 1) // max(count - 1, 1)]._sketch())
    rows = []
    for axis in plan.axes:
        labels = dict.fromkeys(row.labels[axis] for row in plan.rows)
        texts = [label_text(shown(label)) for label in labels if label is not None]
        if len(texts) > _MOST_VALUES:
            texts[_MOST_VALUES - 2 : -1] = ["…"]
        rows.append([axis, ", ".join(texts) or "chosen by the solver"])
    rows.append(["quantities", ", ".join(plan.quantities)])
    title = f"{plan.name}: {tables.counted(len(plan.rows))}"
    return _page(title, tables.warnings_of(plan), picture, [_table(["axis", "values"], rows)])


def results_html(plan: Plan, lines: list[Line], picture: Any) -> str:
    """Show a study's results.

    Args:
        plan: The study's.
        lines: Its rows.
        picture: Its first figure.

    Returns:
        HTML with the warnings, the figure, the tables and the notes.
    """
    parts = []
    for block in tables.blocks(plan, lines):
        rows = block.rows
        if len(rows) > _MOST_ROWS:
            rows = [*rows[: _MOST_ROWS - 10], ["…"] * len(block.header), *rows[-10:]]
        parts += [f"<p>{escape(block.caption)}</p>", _table(block.header, rows)]
    parts += [f"<p>{escape(note)}</p>" for note in list(tables.notes_of(plan, lines))[:10]]
    title = f"{plan.name}: {tables.summary(lines)}"
    return _page(title, tables.warnings_of(plan, lines), picture, parts)


def _page(title: str, warnings: list[str], picture: Any, parts: list[str]) -> str:
    png = base64.b64encode(picture._repr_png_()).decode()
    image = f'<img src="data:image/png;base64,{png}" alt="{escape(title)}">'
    # The classes keep Jupyter from reading dollar signs as mathematics.
    start = f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b></p>'
    doubts = [f"<p><b>Warning:</b> {escape(text)}</p>" for text in warnings[:10]]
    return "\n".join([start, *doubts, image, *parts, "</div>"])


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "\n".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', header)}</thead><tbody>\n{body}\n</tbody></table>"
