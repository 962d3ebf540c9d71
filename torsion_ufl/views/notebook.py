"""Sections and results in Jupyter: a picture and a table."""

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape

from matplotlib.figure import Figure

from ..support.arrays import Point
from .section import draw_section, panel_size
from .sketch import Sketch
from .style import COLOURS, figure


def section_page(
    sketch: Sketch,
    moments: tuple[float, Point, Sequence[float]],
    topology: tuple[int, int],
    notes: Iterable[str],
) -> str:
    """`moments` are the area, centroid and second moments; `topology` counts parts and holes."""
    (area, centroid, second), unit = moments, sketch.unit
    picture = figure(*panel_size(sketch))
    draw_section(axes := picture.add_subplot(), sketch)
    axes.plot(*centroid, "+", color=COLOURS[0], ms=8, mew=1.6, zorder=5)

    def row(label: str, values: Iterable[float], power: str, scale: float) -> tuple[str, ...]:
        text = ", ".join(f"{v if abs(v) > 1e-12 * scale else 0:.7g}" for v in values)
        return label, text, unit + power if unit else ""

    table = [
        row("area", [area], "²", 0),
        row("centroid (y, z)", centroid, "", sketch.size),
        row("second moments Iy, Iz, Iyz", second, "⁴", max(second)),
        ("parts, holes", "{}, {}".format(*topology), ""),
    ]
    return page(sketch.name, picture, table, notes)


def page(
    title: str,
    picture: Figure,
    table: Iterable[Sequence[str]],
    notes: Iterable[str],
    warnings: Iterable[str] = (),
) -> str:
    """HTML with warnings, a picture, a table and notes. All text is escaped."""
    picture.savefig(png := io.BytesIO(), format="png", dpi=90, bbox_inches="tight")
    source = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
    cell = '<td style="text-align: left">{}</td>'.format
    return "\n".join(
        [
            # The classes keep Jupyter from reading dollar signs as mathematics.
            '<div class="tex2jax_ignore mathjax_ignore">',
            f"<p><b>{escape(title)}</b></p>",
            *(f'<p style="color: #b3261e"><b>Warning:</b> {escape(w)}</p>' for w in warnings),
            f'<img src="{source}" alt="{escape(title)}" style="max-width: 100%">',
            '<table style="margin-left: 0">',
            *(f"<tr>{''.join(cell(escape(text)) for text in row)}</tr>" for row in table),
            "</table>",
            *(f"<p>Note: {escape(note.rstrip('.'))}.</p>" for note in notes),
            "</div>",
        ]
    )
