"""What is read as it is drawn, but is often drawn to mean something else."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from ...errors import place
from ...geometry.chaining import WIDEST_GAP
from ...geometry.outline import Outline
from ...geometry.section import Region
from .hatches import is_symbol
from .strokes import Stroke, choice, polygon_of

# Entities that may hold material, in a form that cannot be read.
_OPAQUE = ("REGION", "MLINE", "3DSOLID", "BODY", "ACAD_PROXY_ENTITY")
_DASHED = re.compile("HIDDEN|DASHED|PHANTOM|VERDECKT|ISO02W|ISO03W", re.IGNORECASE)
_DOUBLE_LINE = 2e-4  # of its size: a closed wall that is thinner is more likely one line twice


def suspicions(section: Outline, strokes: Sequence[Stroke], ignored: Counter[str]) -> Iterator[str]:
    """Warnings that the choice of all curves as they are would silence.

    Args:
        section: What was read.
        strokes: What it was read from.
        ignored: The count of the other entities, by their kind.

    Yields:
        One message for each kind of doubt.
    """
    as_it_is = f"give {choice('curves')}"
    if opaque := [kind for kind in _OPAQUE if ignored[kind]]:
        yield (
            f"The drawing has a {opaque[0]}, which cannot be read and was left out. If it is part "
            f"of the section, explode it into curves; if not, {as_it_is}."
        )
    lines = [stroke for stroke in strokes if stroke.hatched is None]
    dashed = [stroke for stroke in lines if _DASHED.search(stroke.placed.linetype)]
    if 0 < len(dashed) < len(lines) and (used := _on_the_rim(dashed, section)):
        yield (
            f"The dashed curve at {place(used[0].curves[0].at(0.5))} was taken as a boundary. If "
            f"it shows a hidden edge, erase it or choose a `layer`; if not, {as_it_is}."
        )
    largest = max(Outline._trusted([region]).size for region in section.regions)
    for region in [region for region in section.regions if is_symbol(region, largest)][:1]:
        yield (
            f"The small outline at {place(region.outer[0].start)} was taken as a part of its own. "
            f"If it is an arrowhead or a dot, erase it or choose a `layer`; if not, {as_it_is}."
        )
    for region in [region for region in section.regions if _is_double_line(region)][:1]:
        yield (
            f"Two outlines at {place(region.outer[0].start)} nearly coincide, and were taken as "
            f"the faces of a wall. If they are one outline drawn twice, erase one; if not, "
            f"{as_it_is}."
        )


def _on_the_rim(strokes: list[Stroke], section: Outline) -> list[Stroke]:
    rim = polygon_of(section).boundary.buffer(WIDEST_GAP * section.size)
    return [stroke for stroke in strokes if rim.covers(stroke.lines)]


def _is_double_line(region: Region) -> bool:
    if not region.holes:
        return False
    ring = Outline._trusted([region])
    wall = 2 * ring.moments.area / sum(curve.length for loop in region.loops for curve in loop)
    return wall < _DOUBLE_LINE * ring.size
