"""The exact curves of DXF entities. A drawing's x and y are the section's y and z."""

import contextlib
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from ezdxf.entities import ArcEdge, EllipseEdge, LineEdge, PolylinePath
from ezdxf.lldxf.const import DXFError
from ezdxf.math import OCS, Matrix44, Vec3

from ...errors import InputError, finite
from ...geometry.curves import Arc, Curve, EllipticArc, Line
from ...geometry.motion import Motion
from ...geometry.paths import Path, nurbs, spline
from ...support.arrays import Floats, cross, norm, perp
from .placing import Placed

CURVE_KINDS = frozenset({"LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE", "SPLINE"})
FILLED_KINDS = frozenset({"HATCH", "MPOLYGON"})

_TILT = 1e-4  # radians out of the plane; it shortens a curve by 5e-9
_SPLINE_FRAME = 16  # the flag of a polyline's vertex that steers the curve, and is not on it
_OFF_PLANE = (
    "it and the other curves are not all parallel to one of the planes xy, xz and yz: "
    "flatten the drawing"
)
_LABEL_BOX = 8  # the flag of a hatch's boundary that only keeps the hatch away from a text


class OffPlaneError(InputError):
    """An entity does not lie in the plane in which the section is looked for."""


def curves_of(placed: Placed) -> Path:
    """The curves of an entity.

    Args:
        placed: One of the `CURVE_KINDS`.

    Returns:
        Its curves in their order, in the coordinates of the drawing.
    """
    with _named(placed):
        return tuple(_curves(placed.entity, placed.matrix))


def boundaries_of(placed: Placed) -> list[Path]:
    """The boundaries of a hatch, but for the boxes around its labels.

    Args:
        placed: One of the `FILLED_KINDS`.

    Returns:
        The curves of each boundary, in any order, in the coordinates of the drawing.
    """
    with _named(placed):
        dxf = placed.entity.dxf
        plane = _plane(dxf.extrusion, Vec3(dxf.elevation).z, placed.matrix)
        paths = [path for path in placed.entity.paths if not path.path_type_flags & _LABEL_BOX]
        return [tuple(curve.moved(plane) for curve in _boundary(path)) for path in paths]


def widths_of(placed: Placed) -> tuple[Path, Floats, Motion] | None:
    """A polyline that has a width, in its own plane.

    Args:
        placed: Any entity.

    Returns:
        Its curves, the widths at the start and the end of each, and the map into the drawing;
        None if it is no such polyline.
    """
    entity, dxf = placed.entity, placed.entity.dxf
    if not getattr(entity, "has_width", False):
        return None
    with _named(placed):
        if placed.kind == "LWPOLYLINE":
            rows, closed, elevation = entity.get_points("xybse"), entity.closed, dxf.elevation
            usual = (dxf.const_width, dxf.const_width)
        elif entity.is_2d_polyline:
            vertices = [v.dxf for v in entity.vertices if not v.dxf.flags & _SPLINE_FRAME]
            rows = [(*v.location.vec2, v.bulge, v.start_width, v.end_width) for v in vertices]
            closed, elevation = entity.is_closed, Vec3(dxf.elevation).z
            usual = (dxf.default_start_width, dxf.default_end_width)
        else:
            return None
        table = np.array(rows, dtype=float).reshape(-1, 5)
        curves = tuple(_polyline(table[:, :3], closed, Motion()))
        own = table[: len(curves), 3:]
        widths = np.abs(np.where(own.any(axis=1)[:, None], own, usual))
        finite("a width", widths.sum())
        plane = _plane(dxf.extrusion, elevation, placed.matrix)
        return (curves, widths, plane) if widths.any() else None


@contextlib.contextmanager
def _named(placed: Placed) -> Iterator[None]:
    """Names the entity in any error."""
    try:
        with np.errstate(all="ignore"):  # the curves refuse what is not finite
            yield
    except (ValueError, ArithmeticError, DXFError) as error:
        which = f"the {placed.kind} with handle {placed.entity.dxf.handle}"
        kind = OffPlaneError if isinstance(error, OffPlaneError) else InputError
        raise kind(f"{which} on layer {placed.layer!r}: {error}") from None


def _curves(entity: Any, matrix: Matrix44) -> Iterator[Curve]:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        yield Line(*_flat([dxf.start, dxf.end], matrix))
    elif kind in ("ARC", "CIRCLE"):
        start, end = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0, 360)
        if dxf.radius and (sweep := _sweep(start, end)):
            centre = Vec3(dxf.center).vec2
            arc = Arc(tuple(centre), abs(dxf.radius), start, sweep)
            yield arc.moved(_plane(dxf.extrusion, Vec3(dxf.center).z, matrix))
    elif kind == "ELLIPSE":
        yield from _ellipse(entity, matrix)
    elif kind == "SPLINE":
        yield from _spline(entity, matrix)
    elif kind == "LWPOLYLINE":
        plane = _plane(dxf.extrusion, dxf.elevation, matrix)
        yield from _polyline(np.array(entity.get_points("xyb")), entity.closed, plane)
    else:
        yield from _heavy_polyline(entity, matrix)


def _ellipse(entity: Any, matrix: Matrix44) -> Iterator[Curve]:
    dxf = entity.dxf
    start, end = np.degrees([dxf.start_param, dxf.end_param])
    if sweep := _sweep(start, end):
        a, b = _axes([dxf.major_axis, entity.minor_axis], matrix)
        yield EllipticArc(_flat([dxf.center], matrix)[0], a, b, start, sweep)


def _spline(entity: Any, matrix: Matrix44) -> Iterator[Curve]:
    if not len(entity.control_points) and entity.closed:
        yield from spline(_flat(entity.fit_points, matrix), closed=True)
        return
    # A file may give points on the curve alone; ezdxf fits those as CAD programs do.
    given = len(entity.control_points) and len(entity.knots)
    source = entity if given else entity.construction_tool()
    knots, weights = (source.knots, source.weights) if given else (source.knots(), source.weights())
    degree = entity.dxf.degree if given else source.degree
    spans = nurbs(_flat(source.control_points, matrix), knots, degree, list(weights) or None)
    yield from (Line(span.start, span.end) if degree == 1 else span for span in spans)


def _heavy_polyline(entity: Any, matrix: Matrix44) -> Iterator[Curve]:
    if not (entity.is_2d_polyline or entity.is_3d_polyline):
        raise InputError("it is a surface mesh, not a curve")
    vertices = [v.dxf for v in entity.vertices if not v.dxf.flags & _SPLINE_FRAME]
    if not all(v.hasattr("location") for v in vertices):
        raise InputError("one of its vertices has no coordinates")
    if entity.is_2d_polyline:
        rows = np.array([(v.location.x, v.location.y, v.bulge) for v in vertices])
        plane = _plane(entity.dxf.extrusion, Vec3(entity.dxf.elevation).z, matrix)
    else:
        rows = np.pad(_flat([v.location for v in vertices], matrix), ((0, 0), (0, 1)))
        plane = Motion()
    yield from _polyline(rows, entity.is_closed, plane)


def _boundary(path: Any) -> Iterator[Curve]:
    """One boundary of a hatch, in the hatch's plane. ezdxf stores all its arcs anticlockwise."""
    if isinstance(path, PolylinePath):
        yield from _polyline(np.array(path.vertices), True, Motion())
        return
    for edge in path.edges:
        if isinstance(edge, LineEdge):
            yield Line(tuple(edge.start), tuple(edge.end))
        elif isinstance(edge, ArcEdge):
            sweep = _sweep(edge.start_angle, edge.end_angle) or 360
            yield Arc(tuple(edge.center), edge.radius, edge.start_angle, sweep)
        elif isinstance(edge, EllipseEdge):
            start, end = np.degrees([edge.start_param, edge.end_param])
            a = np.array(tuple(edge.major_axis))
            sweep = _sweep(start, end) or 360
            yield EllipticArc(tuple(edge.center), a, edge.ratio * perp(a), start, sweep)
        else:
            control = _flat(edge.control_points, Matrix44())
            yield from nurbs(control, edge.knot_values, edge.degree, edge.weights or None)


def _polyline(rows: Floats, closed: bool, plane: Motion) -> Iterator[Curve]:
    """From rows (x, y, bulge). The bulge is the tangent of a quarter of the next arc's sweep."""
    for row, following in pairwise([*rows, *rows[: int(closed)]]):
        start, end, bulge = row[:2], following[:2], finite("a bulge", row[2])
        if abs(bulge) < 1e-9 or not norm(end - start):
            yield Line(plane(start), plane(end))
        elif abs(bulge) < 1e-5:
            # The centre is too far off to compute with, and this parabola is the arc to round-off.
            apex = (start + end) / 2 - bulge * perp(end - start)
            yield from nurbs(plane(np.array([start, apex, end])), [0, 0, 0, 1, 1, 1], 2)
        else:
            yield Arc.between(start, end, float(np.degrees(4 * np.arctan(bulge)))).moved(plane)


def _sweep(start: float, end: float) -> float:
    """The degrees anticlockwise from `start` to `end`. A turn rounded to 6.2832 is still whole."""
    span = finite("an angle", end) - finite("an angle", start)
    return 360.0 if abs(abs(span) - 360) < 1e-3 else span % 360


def _plane(extrusion: Vec3, elevation: float, matrix: Matrix44) -> Motion:
    """The map from an entity's own plane to the drawing. It mirrors if `extrusion` points down."""
    ocs = OCS(extrusion)
    return Motion(_axes([ocs.ux, ocs.uy], matrix).T, _flat([ocs.uz * elevation], matrix)[0])


def _axes(vectors: list[Vec3], matrix: Matrix44) -> Floats:
    axes = np.array([v.xyz for v in matrix.transform_directions(vectors)])
    if (np.abs(axes[:, 2]) > _TILT * norm(axes)).any() or not cross(*axes):
        raise OffPlaneError(_OFF_PLANE)
    return axes[:, :2]


def _flat(points: Any, matrix: Matrix44) -> Floats:
    """Points of a block as points (y, z) of the section, if they lie at one height."""
    placed = np.array([p.xyz for p in matrix.transform_vertices(Vec3.list(points))]).reshape(-1, 3)
    if not np.isfinite(placed).all():
        raise InputError("its coordinates are not finite")
    extent = np.ptp(placed, axis=0) if len(placed) else np.zeros(3)
    if extent[2] > _TILT * norm(extent) + 1e-12 * np.abs(placed).max(initial=0):
        raise OffPlaneError(_OFF_PLANE)
    return placed[:, :2]
