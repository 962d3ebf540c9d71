"""Sections and results in Jupyter: a picture and a table."""

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from ..geometry.section import Section
from ..summary import rows, summary
from .section import draw_section, panel_size
from .style import COLOURS, figure

if TYPE_CHECKING:
    from ..result import Result

# Error estimates take a second and larger solve, which a mere look at a result should not.
_MOST_DOFS_TO_ESTIMATE = 200_000


def section_html(section: Section) -> str:
    moments, unit = section.moments, section.unit
    picture = figure(*panel_size(section))
    draw_section(axes := picture.add_subplot(), section)
    axes.plot(*moments.centroid, "+", color=COLOURS[0], ms=8, mew=1.6, zorder=5)

    def row(label: str, values: Iterable[float], power: str, scale: float) -> tuple[str, ...]:
        text = ", ".join(f"{v if abs(v) > 1e-12 * scale else 0:.7g}" for v in values)
        return label, text, unit + power if unit else ""

    holes = sum(len(region.holes) for region in section.regions)
    table = [
        row("area", [moments.area], "²", 0),
        row("centroid (y, z)", moments.centroid, "", section.size),
        row("second moments Iy, Iz, Iyz", moments.second, "⁴", max(moments.second)),
        ("parts, holes", f"{len(section.regions)}, {holes}", ""),
    ]
    return _page(section.name, picture, table, section.notes)


def result_html(result: "Result") -> str:
    """Collective."""
    estimates = result.tol is not None and result.dofs <= _MOST_DOFS_TO_ESTIMATE
    values = summary(result, 0.0, estimates)
    title = "{section}: {formulation}, degree {degree}, {dofs:,} unknowns".format(**values)
    notes = ["± marks an estimate of the error, not a bound"] * estimates
    notes += dict.fromkeys(values["notes"].values())
    return _page(title, result.plot(), rows(values), notes)


def _page(title: str, picture: Figure, table: Iterable[Sequence[str]], notes: Iterable[str]) -> str:
    picture.savefig(png := io.BytesIO(), format="png", dpi=90, bbox_inches="tight")
    source = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
    cell = '<td style="text-align: left">{}</td>'.format
    return "\n".join(
        [
            # The classes keep Jupyter from reading dollar signs as mathematics.
            '<div class="tex2jax_ignore mathjax_ignore">',
            f"<p><b>{escape(title)}</b></p>",
            f'<img src="{source}" alt="{escape(title)}" style="max-width: 100%">',
            '<table style="margin-left: 0">',
            *(f"<tr>{''.join(cell(escape(text)) for text in row)}</tr>" for row in table),
            "</table>",
            *(f"<p>Note: {escape(note.rstrip('.'))}.</p>" for note in notes),
            "</div>",
        ]
    )
