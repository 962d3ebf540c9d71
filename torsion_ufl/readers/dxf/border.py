"""The border of a sheet, which looks just like a rectangular bar with holes."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely

from ...errors import place
from ...geometry.chaining import WIDEST_GAP
from ...geometry.contacts import components
from ...geometry.curves import Line
from ...geometry.section import Section
from ...support.arrays import Floats, Mask, Point
from .strokes import Stroke, line_of

_ISO = ((210, 148), (297, 210), (420, 297), (594, 420), (841, 594), (1189, 841))  # A5 to A0, mm
_MARGINS = ((0, 0), (10, 10), (20, 20), (30, 20), (20, 30), (25, 10), (10, 25))  # both sides' sum
_SCALES = [step * 10.0**power for step in (1, 2, 2.5, 5) for power in range(-3, 3)]
_ANSI = ((11, 8.5), (17, 11), (22, 17), (34, 22), (44, 34))  # A to E, inches
_SHEETS = np.array(
    [np.subtract(size, margin) * k for size, margin, k in product(_ISO, _MARGINS, _SCALES)]
    + [np.multiply(size, k) for size, k in product(_ANSI, (1, 25.4))]
)
_FRAME_LINES = 40  # a border's sides are among this many of the longest lines
_LAYER = re.compile("border|frame|title|rahmen|cadre", re.IGNORECASE)
# Shares of the rectangle's area that the box around the rest takes. Above the first it is a tube;
# the smaller the share, the less further evidence a warning needs. They are judgements.
_TUBE, _LOOSE, _SMALL, _TINY = 0.6, 0.25, 0.1, 0.05


class Border(NamedTuple):
    """A rectangle around everything else in a drawing."""

    strokes: list[Stroke]  # with its title block, and whatever else hangs on it
    content: list[Stroke]
    box: Floats  # the lower left and upper right corners
    has_title_block: bool

    def __str__(self) -> str:
        width, height = self.box[1] - self.box[0]
        return f"The rectangle of {width:.6g} × {height:.6g} at {place(self.box[0])}"

    @property
    def share(self) -> float:
        """The part of its area that the box around its content takes."""
        return _area(_box(self.content)) / _area(self.box)

    @property
    def is_roomy(self) -> bool:
        """Whether it leaves more room around its content than the wall of a tube takes."""
        return self.share < _TUBE

    @property
    def is_certain(self) -> bool:
        """Whether it has a title block, the size of a sheet, or a layer named as a border's."""
        is_named = any(map(_LAYER.search, self._own_layers))
        only_bores = all(stroke.placed.kind == "CIRCLE" for stroke in self.content)
        return self.is_roomy and (
            is_named or self.has_title_block or (self._is_sheet and not only_bores)
        )

    @property
    def _own_layers(self) -> set[str]:
        return {s.placed.layer for s in self.strokes} - {s.placed.layer for s in self.content}

    @property
    def _is_sheet(self) -> bool:
        sides = np.sort(self.box[1] - self.box[0])[::-1]
        return bool((np.abs(sides / _SHEETS - 1) < 5e-4).all(axis=1).any())

    def is_likely(self, section: Section, labels: Sequence[Point]) -> bool:
        """Whether the holes of a section look more like a section themselves.

        Args:
            section: The drawing as read with the rectangle for its outline.
            labels: Where the drawing has texts and dimensions.

        Returns:
            True if the user should be asked.
        """
        holes = [hole for region in section.regions for hole in region.holes]
        polygons = [shapely.Polygon(line_of(hole)) for hole in holes]
        # Bores with a keyway and the like fill most of their hull; rolled profiles do not.
        filling = min((hole.area / hole.convex_hull.area for hole in polygons), default=1)
        if not holes or not self.is_roomy:
            return filling < 0.4
        # A bar has its labels around it, and a sheet has them on it.
        on_it = len(labels) and ((self.box[0] < labels) & (labels < self.box[1])).all()
        short, long = np.sort(self.box[1] - self.box[0])
        is_like_paper = abs(long / short - 2**0.5) < 5e-3
        if self._is_sheet or ((on_it or is_like_paper) and self.share < _LOOSE):
            return True
        if len(section.regions) > 1 or filling < 0.8:
            return True
        if not any(isinstance(curve, Line) for hole in holes for curve in hole):
            return self.share < _TINY and len(holes) == 1 and bool(self._own_layers)
        off_centre = np.abs((_box(self.content) - self.box).mean(axis=0)).max()
        is_apart = self._own_layers or off_centre > WIDEST_GAP * section.size
        return self.share < (_SMALL if is_apart else _TINY)


def border_of(strokes: Sequence[Stroke], labels: Sequence[Point]) -> Border | None:
    """Find the rectangle that lies around all else but trim marks and stray lines.

    Args:
        strokes: All of a drawing, with its hatches.
        labels: Where it has texts and dimensions.

    Returns:
        It and its content, whether or not it is a sheet's border. A double line is one border.
    """
    if len(strokes) < 2 or (box := _largest_frame(strokes)) is None:
        return None
    slack = WIDEST_GAP * float(np.ptp(box, axis=0).max())
    lines = np.array([stroke.lines for stroke in strokes])
    is_line = np.array([stroke.hatched is None for stroke in strokes])
    rectangle = shapely.box(*box.ravel()).boundary
    on_it = shapely.dwithin(lines, rectangle, slack)
    beyond = ~shapely.covers(rectangle.envelope.buffer(slack), lines)
    outside = shapely.GeometryCollection(list(lines[beyond]))
    is_marks = shapely.polygonize([outside]).is_empty and outside.length < rectangle.length
    if not (on_it.any() and is_marks and is_line[on_it | beyond].all()):
        return None
    points = shapely.points(shapely.get_coordinates(rectangle.segmentize(rectangle.length / 100)))
    if not shapely.dwithin(shapely.geometrycollections(lines[on_it]), points, slack).all():
        return None

    part = components(len(lines), shapely.STRtree(lines).query(lines, "dwithin", slack))
    in_title = _in_title_block(strokes, box, labels)
    hangs_on = np.isin(part, part[on_it | beyond | in_title])
    outer = [stroke for stroke, on in zip(strokes, hangs_on, strict=True) if on]
    content = [stroke for stroke, on in zip(strokes, hangs_on, strict=True) if not on]
    if not content:
        return None
    border = Border(outer, content, box, bool(in_title.any()))
    if not border.is_roomy and (inner := border_of(content, labels)):
        return Border(outer + inner.strokes, inner.content, box, inner.has_title_block)
    return border


def _largest_frame(strokes: Sequence[Stroke]) -> Floats | None:
    """The box around the largest area that long horizontal and vertical lines enclose."""
    ends = [(c.start, c.end) for stroke in strokes for c in stroke.curves if isinstance(c, Line)]
    sides = np.reshape(ends, (-1, 2, 2))
    short, long = np.sort(np.ptp(sides, axis=1)).T
    order = np.argsort(-long)
    longest = order[(short < WIDEST_GAP * long)[order]][:_FRAME_LINES]
    if not len(longest):
        return None
    slack = WIDEST_GAP * np.median(long[longest[:4]])
    bands = shapely.union_all(
        shapely.buffer(shapely.linestrings(sides[longest]), slack, quad_segs=1)
    )
    frames = [part for part in shapely.get_parts(bands) if part.interiors]
    if not frames:
        return None
    cells = max(
        (shapely.MultiLineString(list(f.interiors)).envelope for f in frames), key=shapely.area
    )
    corners = sides[longest].reshape(-1, 2)  # the exact lines are `slack` further out
    rough = np.reshape(cells.bounds, (2, 2)) + slack * np.array([[-1], [1]])
    nearest = np.abs(corners - rough[:, None]).argmin(axis=1)
    return np.take_along_axis(corners, nearest, axis=0)


def _in_title_block(strokes: Sequence[Stroke], box: Floats, labels: Sequence[Point]) -> Mask:
    """Which strokes lie in a frame around a text, in the lower right corner of the `box`."""
    lines = np.array([stroke.lines for stroke in strokes])
    within = np.zeros(len(lines), dtype=bool)
    if not labels:
        return within
    corner, size = shapely.Point(box[1, 0], box[0, 1]), float(np.ptp(box, axis=0).max())
    straight = [all(isinstance(curve, Line) for curve in stroke.curves) for stroke in strokes]
    noded = shapely.union_all(lines[straight], grid_size=1e-6 * size)
    texts = shapely.MultiPoint(labels)
    fields = [
        face
        for face in shapely.polygonize([noded]).geoms
        if face.area > 0.999 * face.envelope.area and face.envelope.area < _LOOSE * _area(box)
    ]
    for block in shapely.get_parts(shapely.union_all(fields)):
        is_low = block.bounds[3] < box[0, 1] + 0.3 * (box[1, 1] - box[0, 1])
        if is_low and block.dwithin(corner, 0.05 * size) and block.intersects(texts):
            within |= shapely.covers(block.envelope.buffer(WIDEST_GAP * size), lines)
    return within


def _box(strokes: Sequence[Stroke]) -> Floats:
    return shapely.total_bounds([stroke.lines for stroke in strokes]).reshape(2, 2)


def _area(box: Floats) -> float:
    return float(np.prod(box[1] - box[0]))
