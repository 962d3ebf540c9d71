"""What every cross-section has: regions bounded by exact curves, a name and a unit."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ..errors import finite, positive
from ..support.arrays import Floats, Point, as_point, cross, pair, perp, turn
from ..views.sketch import Sketch
from .curves import PiecewiseCurve
from .moments import Moments, moments
from .motion import Motion, direction
from .paths import Path, trace


class Region(NamedTuple):
    """One connected part. The material lies to the left of every loop."""

    outer: Path
    holes: tuple[Path, ...] = ()

    @property
    def loops(self) -> tuple[Path, ...]:
        return (self.outer, *self.holes)


class Corner(NamedTuple):
    """A joint of the boundary, and the angle in degrees that the material fills there."""

    point: Point
    angle: float


class Section(ABC):
    """A cross-section in the (y, z) plane. Methods return new sections and leave this one be."""

    name: str = "section"
    unit: str | None = None  # the unit of length, where the source states one
    notes: tuple[str, ...] = ()  # what a reader mended or left out
    warnings: tuple[str, ...] = ()  # doubts whether this is the section that the user meant
    _left_out: tuple[Floats, ...] = ()  # lines (points, 2) of a drawing that a reader left out

    # A joint that turns by less than this is smooth: drawings round their tangents about that much,
    # and the stress at such a joint grows by only 1 % over nine decades of distance.
    smooth_degrees = 0.1

    @property
    @abstractmethod
    def regions(self) -> tuple[Region, ...]:
        """The connected parts."""

    @abstractmethod
    def _moved(self, motion: Motion) -> Self:
        """The image under a map that keeps angles, without name, unit or notes."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}>"

    def _repr_html_(self) -> str:
        from ..views.notebook import section_page

        topology = len(self.regions), self.closed_cells
        return section_page(self._sketch(), self.moments, topology, (*self.warnings, *self.notes))

    def _sketch(self) -> Sketch:
        rings = [trace(loop, 1.0) for loop in self.loops()]
        return Sketch(self.name, self.unit, rings, left_out=self._left_out)

    def named(
        self, name: str, *, unit: str | None = None, notes: tuple[str, ...] | None = None
    ) -> Self:
        """Rename the section.

        Args:
            name: What tables and pictures call it.
            unit: Its unit of length, if that is to change.
            notes: Its notes, if they are to change.

        Returns:
            The same section under that name.
        """
        section = copy.copy(self)
        section.name, section.unit = name, unit or self.unit
        section.notes = self.notes if notes is None else notes
        return section

    def translated(self, dy: float, dz: float) -> Self:
        """Shift the section.

        Args:
            dy: To the right.
            dz: Upwards.

        Returns:
            The shifted section.
        """
        return self._like_this(Motion(shift=as_point("the shift", (dy, dz))), self.unit)

    def rotated(self, degrees: float, about: ArrayLike = (0, 0)) -> Self:
        """Turn the section.

        Args:
            degrees: The angle, anticlockwise.
            about: The point (y, z) that stays.

        Returns:
            The turned section.
        """
        e, centre = direction(finite("the angle", degrees)), as_point("the centre", about)
        matrix = np.column_stack([e, perp(e)])
        return self._like_this(Motion(matrix, centre - matrix @ centre), self.unit)

    def mirrored(self) -> Self:
        """Mirrored in the z axis: y becomes −y."""
        return self._like_this(Motion(np.diag([-1.0, 1.0])), self.unit)

    def scaled(self, factor: float, *, unit: str | None = None) -> Self:
        """Scale the section about the origin.

        Args:
            factor: On all lengths.
            unit: The new unit of length; without it there is none.

        Returns:
            The scaled section.
        """
        return self._like_this(Motion(positive("the scale", factor) * np.eye(2)), unit)

    def _like_this(self, motion: Motion, unit: str | None) -> Self:
        section = self._moved(motion).named(self.name, unit=unit, notes=self.notes)
        section.warnings, section._left_out = self.warnings, tuple(map(motion, self._left_out))
        return section

    @cached_property
    def moments(self) -> Moments:
        """Area, centroid and second moments, exact to round-off."""
        return moments(curve for loop in self.loops() for curve in loop)

    @property
    def closed_cells(self) -> int:
        """The number of holes, around each of which shear can flow."""
        return sum(len(region.holes) for region in self.regions)

    def loops(self) -> Iterator[Path]:
        """The outer loop and then the holes of each part, with the material on their left."""
        return (loop for region in self.regions for loop in region.loops)

    @cached_property
    def bounds(self) -> Floats:
        """The lower left and upper right corners of a box around the section, to about 1e-4."""
        points = np.concatenate([trace(region.outer) for region in self.regions])
        return np.array([points.min(axis=0), points.max(axis=0)])

    @property
    def size(self) -> float:
        """The longer side of `bounds`."""
        return float(np.ptp(self.bounds, axis=0).max())

    @cached_property
    def corners(self) -> tuple[Corner, ...]:
        """The places where the boundary is not smooth."""
        return tuple(
            Corner(pair(curve.start), angle)
            for loop in self.loops()
            for curve, angle in zip(loop, interior_angles(loop).tolist(), strict=True)
            if abs(angle - 180) > self.smooth_degrees
        )


def interior_angles(loop: Path) -> Floats:
    """The angles that the material fills along a loop.

    Args:
        loop: Curves with the material on their left.

    Returns:
        The degrees at the start of each curve: 0 at a spike and 360 at a crack.
    """
    tangents = np.array([curve.end_tangents for curve in loop])
    angles = 180 - np.degrees(turn(tangents[np.arange(-1, len(loop) - 1), 1], tangents[:, 0]))
    if not len(cusps := np.flatnonzero(np.abs(angles - 180) > 180 - 0.1)):
        return angles
    # Where the boundary doubles back, the curvatures tell a spike of material from a crack.
    for i in np.flatnonzero(np.abs(angles - 180) > 180 - 1e-6):
        opening = -(loop[i - 1].curvature(1 - 1e-4) + loop[i].curvature(1e-4))
        angles[i] = 0 if opening * loop[i].length > 1e-6 else 360
    # A cusp has an infinite curvature, and its fitted tangents are good to about 0.03°.
    for i in cusps:
        before, after = loop[i - 1], loop[i]
        if isinstance(before, PiecewiseCurve) or isinstance(after, PiecewiseCurve):
            reach = np.array(1e-4 * min(before.length, after.length))
            back = before.at(before.parameter(before.length - reach)) - before.end
            ahead = after.at(after.parameter(reach)) - after.start
            angles[i] = 0 if cross(ahead, back) > 1e-9 * reach**2 else 360
    return angles
