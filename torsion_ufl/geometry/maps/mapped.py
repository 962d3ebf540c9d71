"""A section in coordinates of the user's own: the image of a rectangle under a smooth map."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...errors import InputError, SectionWarning, finite
from ...support.arrays import Floats, dot, norm
from ...views.sketch import Sketch
from ..motion import Motion
from ..outline import signed_area
from ..paths import trace
from ..section import Region, Section
from .map_checks import GivenMap, check_overlap, check_regular, closure
from .square_map import SquareMap

type Range = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Coordinates(SquareMap):
    """A map that keeps orientation, and the pole about which its warping is simplest."""

    pole: Floats


class Mapped(Section):
    """The image of a rectangle under a smooth map (u, v) ↦ (y, z), orthogonal or not.

    The function is sampled once, into a series that holds it and its derivatives to round-off.

    Args:
        function: Takes two floats, and returns (y, z) or the complex number y + iz.
        u: The range of u. With `divisions="mxn"`, m cells lie along it.
        v: The range of v, along which n cells lie.
        closed: Two opposite sides that coincide are joined into a tube. With `closed=False` they
            stay the faces of a slit, and `closed=True` insists that they do coincide.
    """

    name = "mapped section"

    map: Coordinates  # of the fractions q along u and v; q₀ may run against u, to keep orientation
    closed_axis: int | None  # 0 or 1, if the section closes on itself in u or in v
    _ranges: tuple[Range, Range]  # u and v, from q = 0 to q = 1

    def __init__(
        self,
        function: Callable[[float, float], Any],
        u: Range = (0, 1),
        v: Range = (0, 1),
        *,
        closed: bool | None = None,
    ) -> None:
        u, v = _range("u", u), _range("v", v)
        given = GivenMap(function, np.array([u, v]))
        square = given.series()
        keeps_orientation = check_regular(square, given)
        self.closed_axis, self.warnings = closure(square, given, closed)
        check_overlap(square, self.closed_axis)
        for doubt in self.warnings:
            warnings.warn(doubt, SectionWarning, stacklevel=2)
        square = square if keeps_orientation else square.reversed()
        self.map = Coordinates(square.origin, square.terms, _natural_pole(square))
        self._ranges = u if keeps_orientation else u[::-1], v

    @property
    def closed(self) -> bool:
        """Whether the section closes on itself, as a tube."""
        return self.closed_axis is not None

    @cached_property
    def regions(self) -> tuple[Region, ...]:
        """The one part, bounded by the images of the rectangle's sides."""
        line = self.map.line
        sides = line(0, 0), line(1, 1), line(0, 1).reversed(), line(1, 0).reversed()
        if self.closed_axis is None:
            return (Region(sides),)
        loops = [(side,) for side in sides[self.closed_axis :: 2]]
        hole, outer = sorted(loops, key=lambda loop: signed_area(trace(loop, 10)))
        return (Region(outer, (hole,)),)

    def _sketch(self) -> Sketch:
        middle_lines = tuple(trace((self.map.line(axis, 0.5),), 1.0) for axis in (0, 1))
        return super()._sketch()._replace(guides=middle_lines)

    def _moved(self, motion: Motion) -> Self:
        square = (self.map.reversed() if motion.mirrors else self.map).moved(motion)
        section = object.__new__(type(self))
        section.map = Coordinates(square.origin, square.terms, motion(self.map.pole))
        u, v = self._ranges
        section.closed_axis = self.closed_axis
        section._ranges = u[::-1] if motion.mirrors else u, v
        return section


def _range(name: str, ends: Any) -> Range:
    if not np.iterable(ends) or len(ends := tuple(ends)) != 2:
        raise InputError(f"{name} must be a range of two numbers, such as (0, 1), not {ends!r}")
    first, last = (finite(f"each end of {name}", end) for end in ends)
    if first == last:
        raise InputError(f"the range of {name} is empty: both ends are {first:g}")
    return first, last


def _natural_pole(square: SquareMap) -> Floats:
    """The point nearest to all normals of the longer middle line: for an arc, its centre."""
    line = max((square.line(axis, 0.5) for axis in (0, 1)), key=lambda curve: curve.length)
    nodes, weights = np.polynomial.legendre.leggauss(64)
    t = (nodes + 1) / 2
    weights = weights * norm(line.at(t, 1))
    x, tangents = line.at(t), line.tangent(t)
    middle = weights @ x / weights.sum()
    rows = np.sqrt(weights)[:, None] * tangents
    # A line that turns by less than about 6° counts as straight, which keeps its pole close by.
    return middle + np.linalg.lstsq(rows, dot(rows, x - middle), rcond=0.03)[0]
