"""Polylines that have a width: the walls of a thin section, or only a thick pen?"""

import contextlib
from collections.abc import Sequence

import numpy as np
import shapely

from ...errors import InputError, place
from ...geometry.chaining import tolerances
from ...geometry.curves import Arc, Curve, Line
from ...geometry.mending import merged, without_gaps
from ...geometry.outline import Outline
from ...geometry.paths import Path, parametric, resolution, reverse, trace
from ...support.arrays import Floats, cross, norm, perp
from .entities import widths_of
from .strokes import Remarks, Stroke, choice, line_of

# A closed polyline's width over its size. Pens of 0.25 to 0.7 mm around sections of 70 mm and more
# stay below the first; a wall below the second could still be a pen.
_PEN, _SURELY_A_WALL = 0.01, 0.02


def walls_and_lines(
    strokes: Sequence[Stroke], *, is_hatched: bool, all_walls: bool, remarks: Remarks
) -> tuple[list[Outline], list[Stroke]]:
    """Tell the polylines whose width is a wall from the strokes that are thin lines.

    Args:
        strokes: All but the hatches.
        is_hatched: Whether the drawing has hatches, which then show the material.
        all_walls: Whether the user has said that every width is a wall.
        remarks: Receives which reading was taken.

    Returns:
        The walls, and the other strokes.
    """
    wide = [(s, shape) for s in strokes if not s.is_clipped and (shape := widths_of(s.placed))]
    wide = [(s, shape) for s, shape in wide if s.lines.length and not _is_arrow(shape[1])]
    if not wide:
        return [], list(strokes)
    shapes = dict(wide)
    thin = [stroke for stroke in strokes if stroke not in shapes]
    where = place(wide[0][0].curves[0].start)
    widest = max(float(widths.max()) * plane.scale for _, (_, widths, plane) in wide)
    size, _, same, _ = tolerances([curve for stroke, _ in wide for curve in stroke.curves])
    lines = [line_of(stroke.curves) for stroke, _ in wide]
    is_closed = bool(shapely.is_closed(shapely.line_merge(shapely.MultiLineString(lines))))
    is_closed |= any(shapely.is_closed(lines))

    has_thin_sides = not all(widths.any(axis=1).all() for _, (_, widths, _) in wide)
    is_pen = is_hatched or _is_outline(lines, thin, same)
    is_pen |= is_closed and (has_thin_sides or widest < _PEN * size)
    if is_pen and not all_walls:
        message = f"The polyline at {where} has a width of {widest:.3g}, which was taken as a pen's"
        if is_hatched:
            remarks.notes.append(f"{message}.")
        else:
            remarks.warnings.append(f"{message}. If it is a wall, give {choice('walls')}.")
        return [], list(strokes)

    walls = [
        Outline(*(tuple(c.moved(plane) for c in loop) for loop in _wall(curves, widths).loops()))
        for _, (curves, widths, plane) in wide
    ]
    message = f"The polyline at {where} was taken as a wall of its width, {widest:.3g}."
    if is_closed and widest < _SURELY_A_WALL * size and not all_walls:
        remarks.warnings.append(f"{message} If it outlines a solid, give {choice('curves')}.")
    else:
        remarks.notes.append(message)
    return walls, thin


def _is_arrow(widths: Floats) -> bool:
    """Whether there is a head that tapers to a point, on a line of no width."""
    return set(np.count_nonzero(widths, axis=1)) == {0, 1}


def _is_outline(wide: list[shapely.LineString], thin: list[Stroke], same: float) -> bool:
    """Whether a wide line goes on as a thin one, or has a hole, or is one."""
    others = [line_of(stroke.curves) for stroke in thin]
    ends = [shapely.MultiLineString(lines).boundary for lines in (wide, others)]
    if shapely.dwithin(*ends, same):
        return True
    closed = [shapely.Polygon(line) for line in wide if line.is_ring and len(line.coords) > 3]
    if not closed:
        return False
    on_grid = shapely.set_precision(shapely.MultiLineString(others), 10 * same)
    areas = [*closed, *shapely.polygonize([on_grid]).geoms]
    nested = shapely.STRtree(areas).query(areas, "contains_properly")
    return bool((nested < len(closed)).any())


def _wall(curves: Path, widths: Floats) -> Outline:
    """The area of a polyline, with mitred corners and square ends."""
    points = trace(curves, 30)
    noise = resolution(points)
    drawn = [i for i, curve in enumerate(curves) if curve.length > noise]
    curves, widths = tuple(curves[i] for i in drawn), widths[drawn]
    closed = bool(norm(points[-1] - points[0]) <= noise)
    with contextlib.suppress(InputError):
        left, right = (_face(curves, side * widths / 2, closed, noise) for side in (1, -1))
        loops = [left, right] if closed else [left + reverse(right)]
        return Outline(*(_closed(loop, noise) for loop in loops if loop))

    if np.ptp(widths) == 0 and all(isinstance(curve, Line) for curve in curves):
        # Sides that are shorter than the width drop out of one face.
        line = (
            shapely.LinearRing(points) if closed and len(curves) > 2 else shapely.LineString(points)
        )
        area = line.buffer(widths[0, 0] / 2, cap_style="flat", join_style="mitre")
        return Outline.polygon(area.exterior.coords, [hole.coords for hole in area.interiors])
    raise InputError(
        f"the wide polyline at {place(points[0])} overlaps itself, or has a side of no width: "
        f"draw its outline, or give {choice('curves')} if the width is only a pen's"
    )


def _face(curves: Path, offsets: Floats, closed: bool, noise: float) -> Path:
    """The curves at `offsets` to the left, lengthened or trimmed until they meet."""
    shifted = [_shifted(c, a, b, noise) for c, (a, b) in zip(curves, offsets, strict=True)]
    face = [curve for curve in shifted if curve]
    tangents = [c.end_tangents for c, kept in zip(curves, shifted, strict=True) if kept]
    for i in range(not closed, len(face)):
        is_corner = norm(tangents[i][0] - tangents[i - 1][1]) > 1e-9
        if is_corner and norm(face[i].start - face[i - 1].end) > noise:
            face[i - 1], face[i] = _mitred(face[i - 1], face[i], np.abs(offsets).max(), noise)
    return tuple(face)


def _shifted(curve: Curve, first: float, last: float, noise: float) -> Curve | None:
    """None for the inner face of a bend whose radius is half the width."""

    def position(t: float) -> Floats:
        return curve.at(t) + (first + t * (last - first)) * perp(curve.tangent(t))

    if isinstance(curve, Line):
        return Line(position(0), position(1))
    if isinstance(curve, Arc) and first == last:
        radius = curve.radius - np.sign(curve.sweep) * first
        return Arc(curve.centre, radius, curve.angle, curve.sweep) if radius > noise else None
    return parametric(position)


def _mitred(a: Curve, b: Curve, offset: float, noise: float) -> tuple[Curve, Curve]:
    """Both up to where they cross, by Newton's method; unchanged at a step in the width."""
    s, t = 1.0, 0.0
    for _ in range(20):
        gap, u, v = b.at(t) - a.at(s), a.at(s, 1), b.at(t, 1)
        if norm(gap) <= noise / 16:
            if s <= 0 or t >= 1:
                raise InputError("a side is shorter than its mitres")
            return a.part(0, s), b.part(t, 1)
        if abs(cross(u, v)) * 20 * offset < norm(gap) * norm(u) * norm(v):
            break  # they would cross far away, if at all
        s, t = s + float(cross(gap, v) / cross(u, v)), t + float(cross(gap, u) / cross(u, v))
    return a, b


def _closed(curves: Path, noise: float) -> Path:
    """With a line across each end, and each step in the width."""
    loop: list[Curve] = []
    for curve, following in zip(curves, curves[1:] + curves[:1], strict=True):
        is_open = norm(following.start - curve.end) > noise
        loop += [curve, Line(curve.end, following.start)] if is_open else [curve]
    return merged(without_gaps(tuple(loop), noise / 16), noise / 4)
