"""What the steps of reading a drawing hand on: strokes, and remarks on what was made of them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from ...geometry.outline import Outline
from ...geometry.paths import Path, resolution, trace
from ...geometry.section import Section
from ...support.arrays import Floats, norm
from .placing import Placed

_CHORD = 0.5  # degrees; polygons then stay within 1e-5 of a radius from their curves


@dataclass(eq=False)
class Stroke:
    """The curves of one entity, in the coordinates of the drawing."""

    placed: Placed
    curves: Path
    hatched: Outline | None = None  # the area that a hatch fills
    is_clipped: bool = False  # then the curves are no longer those of the entity

    @cached_property
    def lines(self) -> shapely.Geometry:
        """Chords along the curves, for tests of position."""
        paths = self.hatched.loops() if self.hatched else [self.curves]
        return shapely.MultiLineString([line_of(path) for path in paths])


@dataclass
class Remarks:
    """What a reading has to say for itself."""

    notes: list[str] = field(default_factory=list)  # it had one sensible reading
    warnings: list[str] = field(default_factory=list)  # there is another
    left_out: list[Floats] = field(default_factory=list)
    ignored: Counter[str] = field(default_factory=Counter)  # entities, by the reason
    overlaps: list[str] = field(default_factory=list)  # the places where outlines cross

    def leave_out(self, paths: Iterable[Path]) -> None:
        """Keep the curves of `paths` for pictures."""
        self.left_out += [trace((curve,), 5) for path in paths for curve in path]

    def extend(self, other: "Remarks") -> None:
        """Adopt the remarks of a reading that was only tried, `other`."""
        self.notes += other.notes
        self.warnings += other.warnings
        self.left_out += other.left_out
        self.ignored += other.ignored
        self.overlaps += other.overlaps


def line_of(path: Path) -> shapely.LineString:
    """Chords along curves, for tests of position.

    Args:
        path: Curves in their order.

    Returns:
        One line, which is exactly closed if the curves are so to round-off.
    """
    points = trace(path, _CHORD)
    if norm(points[-1] - points[0]) <= resolution(points):
        points = np.vstack([points[:-1], points[0]])
    return shapely.LineString(points)


def polygon_of(section: Section) -> shapely.Geometry:
    """A section within chords, for tests of position.

    Args:
        section: Any section.

    Returns:
        A valid polygon, or several.
    """
    parts = [[trace(loop, _CHORD) for loop in region.loops] for region in section.regions]
    return shapely.make_valid(shapely.MultiPolygon([(outer, holes) for outer, *holes in parts]))


def choice(boundary: str) -> str:
    """How messages name another reading.

    Args:
        boundary: A value of that argument.

    Returns:
        Its spelling in Python and on the command line.
    """
    return f'boundary="{boundary}" (--boundary {boundary})'
