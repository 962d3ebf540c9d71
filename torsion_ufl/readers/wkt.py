"""Polygons from shapely objects and from well-known text (WKT)."""

import re
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

import numpy as np
import shapely

from ..errors import InputError, place, showing
from ..geometry.booleans import union
from ..geometry.outline import Outline
from ..geometry.paths import polyline
from ..geometry.repairs.welding import settled
from ..geometry.section import Section
from ..support.arrays import Floats
from ..support.text import read_text

MAX_POINTS = 100_000
MAX_NESTING = 32


def read_wkt(path: Path, *, weld: float | None = None) -> Section:
    """Read a .wkt file.

    Args:
        path: The file.
        weld: The widest gap to close.

    Returns:
        The section, with its warnings.
    """
    text = read_text(path)
    try:
        return from_wkt(text, weld=weld).named(path.stem)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def from_wkt(text: str, *, weld: float | None = None) -> Section:
    """Read well-known text.

    Args:
        text: A polygon, closed lines, or a collection of these.
        weld: The widest gap to close.

    Returns:
        The section, with its warnings.
    """
    text = re.sub(r"^\s*SRID=\d+;", "", text, flags=re.IGNORECASE).replace("\xa0", " ").strip()
    if not text:
        raise InputError("the outline is empty: there is no text")
    _check_count(text.count(","))
    depths = accumulate(1 if found[0] == "(" else -1 for found in re.finditer("[()]", text))
    if any(depth > MAX_NESTING for depth in depths):
        raise InputError(f"brackets are nested deeper than the limit of {MAX_NESTING}")
    try:
        with np.errstate(all="ignore"):
            geometry = shapely.from_wkt(text)
    except NotImplementedError:
        raise InputError("WKT with curves is not read: use a DXF or TOML file for arcs") from None
    except shapely.errors.GEOSException as error:
        cause = str(error).partition(": ")[2].strip()[:200]
        raise InputError(_open_ring(text) or f"not valid WKT ({cause})") from None
    return from_shapely(geometry, weld=weld)


def from_shapely(geometry: shapely.Geometry, *, weld: float | None = None) -> Section:
    """The section of a polygon or closed line, or the union of a collection of them.

    Args:
        geometry: A shapely object in the plane.
        weld: The widest gap to close.

    Returns:
        The section, with its warnings.
    """
    _check_count(int(shapely.get_num_coordinates(geometry)))
    points = shapely.get_coordinates(geometry, include_z=geometry.has_z)
    if (
        geometry.has_z
        and len(points)
        and np.ptp(points[:, 2]) > 1e-9 * np.ptp(points, axis=0).max()
    ):
        raise InputError("the points have three coordinates, and the third is not constant")
    members = list(_members(geometry))
    if not members:
        raise InputError("the outline is empty: it has no polygon")
    with showing(lambda: [line for member in members for line in _lines(member)]):
        return _joined(members, weld)


def _joined(members: list[shapely.Geometry], weld: float | None) -> Section:
    # Closed lines are loops of one outline, so that one inside another is a hole.
    lines = [
        polyline(_ring(member), closed=True)
        for member in members
        if not isinstance(member, shapely.Polygon)
    ]
    parts = [_polygon(member) for member in members if isinstance(member, shapely.Polygon)]
    if lines:
        parts.append(Outline(*lines))
    if len(parts) == 1:
        return settled(parts[0].named("polygon"), weld)
    return union(*parts, weld=weld).named("polygons")


def _lines(member: shapely.Geometry) -> list[Floats]:
    return [shapely.get_coordinates(line) for line in list(shapely.get_rings(member)) or [member]]


def _members(geometry: shapely.Geometry) -> Iterator[shapely.Geometry]:
    if hasattr(geometry, "geoms"):
        for member in geometry.geoms:
            yield from _members(member)
    elif not geometry.is_empty:
        yield geometry


def _polygon(polygon: shapely.Polygon) -> Outline:
    return Outline.polygon(_ring(polygon.exterior), [_ring(hole) for hole in polygon.interiors])


def _ring(line: shapely.Geometry) -> Floats:
    points = shapely.get_coordinates(line)
    if isinstance(line, shapely.Point):
        raise InputError(f"the point {place(points[0])} is not an outline")
    if not line.is_closed:
        raise InputError(f"the outline is open between {place(points[-1])} and {place(points[0])}")
    return points


def _open_ring(text: str) -> str | None:
    """Where a ring fails to return to its start; shapely says only that one does."""
    for ring in re.findall(r"\(([^()]*,[^()]*)\)", text):
        try:
            first, *_, last = ([float(c) for c in point.split()[:2]] for point in ring.split(","))
            if first != last:
                return f"the outline is open between {place(last)} and {place(first)}"
        except ValueError:
            return None
    return None


def _check_count(points: int) -> None:
    if points > MAX_POINTS:
        raise InputError(f"the outline has more than the limit of {MAX_POINTS:,} points")
