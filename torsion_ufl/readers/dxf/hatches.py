"""Hatches: the area that each fills, and which to believe where hatches and curves differ."""

import contextlib
from collections.abc import Sequence

import numpy as np
import shapely

from ...errors import InputError, place
from ...geometry.booleans import combined, in_any
from ...geometry.curves import Arc
from ...geometry.outline import Outline
from ...geometry.paths import Path
from ...geometry.section import Region
from .entities import boundaries_of
from .linework import enclosed
from .placing import Placed
from .strokes import Remarks, choice, line_of, polygon_of

_OUTERMOST, _NO_ISLANDS = 1, 2  # hatch styles; the usual one, 0, alternates
_ALONG = 5e-3  # of a loop's size: a hatch may follow a circle in as few as 24 chords
_SYMBOL, _ARROWHEAD = 0.02, 0.15  # the largest of each, as fractions of the section's size


def filled_area(placed: Placed, remarks: Remarks) -> Outline | None:
    """The area that a hatch fills, by its style.

    Args:
        placed: A hatch.
        remarks: Receives what was mended or left out.

    Returns:
        The area, or None if it has no boundary.
    """
    boundaries = boundaries_of(placed)
    if len(boundaries) < len(placed.entity.paths):
        remarks.notes.append("The boxes that keep a hatch clear of its labels are not holes.")
    area = enclosed(boundaries, None, remarks)
    style = placed.entity.dxf.hatch_style if placed.kind == "HATCH" else 0
    if area is None or style not in (_OUTERMOST, _NO_ISLANDS):
        return area
    outsides = [shapely.Polygon(line_of(region.outer)) for region in area.regions]
    kept = [
        region if style == _OUTERMOST else Region(region.outer)
        for region, own in zip(area.regions, outsides, strict=True)
        if not shapely.contains_properly(outsides, own).any()
    ]
    loops = [loop for region in kept for loop in region.loops]
    if unused := [loop for loop in area.loops() if loop not in loops]:
        remarks.leave_out(unused)
        where = place(unused[0][0].start)
        remarks.notes.append(f"A hatch's style passes over its inner boundary at {where}.")
    return Outline._trusted(kept)


def joined(areas: Sequence[Outline], weld: float | None, remarks: Remarks) -> Outline:
    """All that is hatched.

    Args:
        areas: Those of the hatches.
        weld: A width up to which the user wants gaps closed.
        remarks: Receives a warning if one hatch lies on a larger one.

    Returns:
        Their union.
    """
    if len(areas) == 1:
        return areas[0]
    polygons = [polygon_of(area) for area in areas]
    for i, j in shapely.STRtree(polygons).query(polygons, "contains_properly").T[:1]:
        where = place((polygons[i] & polygons[j]).representative_point().coords[0])
        remarks.warnings.append(
            f"A hatch at {where} lies on another, and both were taken as material. "
            "If it stands for a hole, make it an island of the other."
        )
    union = combined("section", areas, in_any, weld)
    remarks.notes += union.notes
    return union


def reconciled(drawn: Outline, hatched: Outline, remarks: Remarks) -> Outline:
    """The section of a drawing that has both closed curves and hatches.

    Args:
        drawn: What the curves enclose.
        hatched: What the hatches fill.
        remarks: Receives how they differ.

    Returns:
        `drawn` itself if the hatches add nothing to it.
    """
    material = polygon_of(drawn)
    wall = 2 * hatched.moments.area / sum(c.length for loop in hatched.loops() for c in loop)

    def follows(loop: Path, rim: shapely.Geometry) -> bool:
        line = line_of(loop)
        points = shapely.points(line.segmentize(line.length / 100).coords)
        shapely.prepare(rim)
        return bool(shapely.dwithin(rim, points, min(_ALONG * _size(loop), wall / 3)).all())

    drawn_rim = material.boundary
    undrawn = [loop for loop in hatched.loops() if not follows(loop, drawn_rim)]
    parts = [r for r in hatched.regions if not (r.outer in undrawn and is_symbol(r, drawn.size))]
    if not parts:
        return drawn
    hatched = Outline._trusted(parts)
    undrawn = [loop for loop in hatched.loops() if loop in undrawn]
    filling = polygon_of(hatched)
    hatched_rim = filling.boundary
    shared = [loop for loop in drawn.loops() if follows(loop, hatched_rim)]
    others = [loop for loop in drawn.loops() if loop not in shared]
    if not undrawn and not others:
        return drawn
    holes = [loop for loop in others if filling.contains_properly(line_of(loop))]

    is_patch = (
        any(r.outer in undrawn for r in parts) and (filling - material).area < 0.02 * filling.area
    )
    # Bolts and reinforcing bars are drawn as filled circles in an outline that is not hatched.
    are_dots = all(isinstance(c, Arc) for r in parts for c in r.outer) and not hatched.closed_cells
    is_in_holes = are_dots and (filling & material).area < 0.02 * filling.area
    if is_patch or (is_in_holes and drawn.closed_cells) or not (shared or holes):
        remarks.leave_out(undrawn)
        remarks.warnings.append(
            f"The hatch at {place(filling.representative_point().coords[0])} does not fill the "
            f"outline, and was left out. If it shows the section, give {choice('hatches')}."
        )
        return drawn
    if holes:
        remarks.warnings.append(
            f"The closed curve at {place(holes[0][0].start)} was taken as a hole, though it is "
            f"hatched over. If it is none, give {choice('hatches')}."
        )
    if unhatched := [loop for loop in others if loop not in holes]:
        remarks.leave_out(unhatched)
        remarks.warnings.append(
            f"The closed curve at {place(unhatched[0][0].start)} bounds no hatch, and was left out "
            f"({len(unhatched)} in all). If it is part of the section, give {choice('curves')}."
        )
    if undrawn:
        where = place(undrawn[0][0].start)
        remarks.notes.append(f"A hatch gives the boundary at {where}, where no curve is drawn.")
    with contextlib.suppress(InputError):
        return Outline(*shared, *undrawn, *holes)
    return Outline(*hatched.loops(), *holes)


def _size(loop: Path) -> float:
    return float(np.ptp(line_of(loop).coords, axis=0).max())


def is_symbol(region: Region, size: float) -> bool:
    """Whether an area looks like a dot or an arrowhead.

    Args:
        region: The area.
        size: That of the section beside it.

    Returns:
        True if it is tiny, or a small triangle.
    """
    return _size(region.outer) < (_ARROWHEAD if len(region.outer) == 3 else _SYMBOL) * size
