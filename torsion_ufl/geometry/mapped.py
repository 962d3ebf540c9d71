"""A section in coordinates of the user's own: the image of a rectangle under a smooth map."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..errors import InputError, finite, place
from ..support.arrays import LARGEST, SMALLEST, Floats, cross, dot, norm
from ..views.sketch import Sketch
from .motion import Motion
from .outline import TRACINGS, crossing, signed_area
from .paths import resolution, trace
from .section import Region, Section
from .square_map import NotSmoothError, SquareMap, fit, lattice

type Range = tuple[float, float]

_ENDS = np.array([0.0, 1.0])
_STEPS = np.array([0, -1, 1, -2, 2, -3, 3, -4, 4]) / 4  # of a search; in a tie it stays put
_NAMES = "uv"
_FLAT = 1e-9  # of the size: a series' derivative is not known much better than this
_NARROW = 0.02  # of the wall: the gap that 6.28 in place of 2π leaves in a ring with R = 6t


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

    map: (
        Coordinates  # of the fractions q along u and v; q₀ runs against u if that keeps orientation
    )
    closed_axis: int | None  # 0 or 1, if the section closes on itself in u or in v

    def __init__(
        self,
        function: Callable[[float, float], Any],
        u: Range = (0, 1),
        v: Range = (0, 1),
        *,
        closed: bool | None = None,
    ) -> None:
        given = _Given(function, np.array([_range("u", u), _range("v", v)]))
        try:
            square = fit(given.sample)
        except NotSmoothError as error:
            raise InputError(
                f"the map is not smooth near {given.where(error.q)}: it has a kink, a jump, an "
                "infinite slope, noise or very fine detail there"
            ) from None
        keeps_orientation = _check_regular(square, given)
        self.closed_axis, self.warnings = _closure(square, given, closed)
        _check_overlap(square, self.closed_axis)
        square = square if keeps_orientation else square.reversed()
        self.map = Coordinates(square.origin, square.terms, _natural_pole(square))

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
        section.closed_axis = self.closed_axis
        return section


@dataclass(frozen=True)
class _Given:
    """The user's function and rectangle, in whose terms errors are told."""

    function: Callable[[float, float], Any]
    ranges: Floats  # [[u₀, u₁], [v₀, v₁]]

    def sample(self, q: Floats) -> Floats:
        points = [self._value(u, v) for u, v in self._uv(q).reshape(-1, 2).tolist()]
        return np.array(points).reshape(q.shape)

    def where(self, q: Floats) -> str:
        """The place of q in both planes, each to six digits of the extent there."""
        spread = self.sample(lattice(*[np.linspace(0, 1, 4)] * 2))
        x = _rounded(self.sample(q), np.ptp(spread, axis=(0, 1)).max())
        uv = map(_rounded, self._uv(q), np.ptp(self.ranges, axis=1))
        return f"{place(x)}, where (u, v) = {place(uv)}"

    def side(self, axis: int, end: int) -> str:
        return f"{_NAMES[axis]} = {self.ranges[axis, end]:g}"

    def _uv(self, q: Floats) -> Floats:
        return (1 - q) * self.ranges[:, 0] + q * self.ranges[:, 1]

    def _value(self, u: float, v: float) -> tuple[float, float]:
        try:
            value = self.function(u, v)
            y, z = (value.real, value.imag) if isinstance(value, complex) else value
            if isinstance(y, complex) or isinstance(z, complex):
                raise ValueError("y and z must be real")
            if not (abs(y) <= LARGEST and abs(z) <= LARGEST):
                raise ValueError(f"it gives ({y}, {z})")
            return float(y), float(z)
        except (ArithmeticError, TypeError, ValueError) as error:
            raise InputError(
                f"the map gives no finite point (y, z) at (u, v) = {place((u, v))}: {error}"
            ) from error


def _rounded(value: Floats, extent: float) -> Floats:
    return np.round(value, 5 - math.floor(math.log10(max(extent, SMALLEST))))


def _range(name: str, ends: Any) -> Range:
    if not np.iterable(ends) or len(ends := tuple(ends)) != 2:
        raise InputError(f"{name} must be a range of two numbers, such as (0, 1), not {ends!r}")
    first, last = (finite(f"each end of {name}", end) for end in ends)
    if first == last:
        raise InputError(f"the range of {name} is empty: both ends are {first:g}")
    return first, last


def _check_regular(square: SquareMap, given: _Given) -> bool:
    """Refuse a map whose Jacobian is singular anywhere, and tell whether it keeps orientation."""
    samples = square.samples(0), square.samples(1)
    x, jacobian = square.on_lattice(*samples)
    flat = max(_FLAT * np.ptp(x, axis=(0, 1)).max(), SMALLEST)
    for axis, end in np.ndindex(2, 2):
        if np.ptp(x.take(-end, axis), axis=0).max() <= flat:
            raise InputError(
                f"the side {given.side(axis, end)} collapses to a point at "
                f"{given.where(end * np.eye(2)[axis])}. A chart has no metric there: keep the "
                "range clear of it, or give the section by its outline"
            )

    # A zero between the samples is closed in on, from the sample that is nearest to one.
    stretch = _least_stretch(jacobian)
    worst, reach = lattice(*samples).reshape(-1, 2)[np.abs(stretch).argmin()], 0.05
    extremes = [stretch.min(), stretch.max()]
    while reach > 1e-11:
        near = (worst + reach * lattice(_STEPS, _STEPS).reshape(-1, 2)).clip(0, 1)
        stretch = _least_stretch(square.jacobian(near))
        extremes += [stretch.min(), stretch.max()]
        worst, reach = near[np.abs(stretch).argmin()], reach / 4
    if min(extremes) < -flat and max(extremes) > flat:
        raise InputError(f"the map folds over at {given.where(worst)}")
    if min(extremes) <= flat and max(extremes) >= -flat:
        raise InputError(f"the map is singular at {given.where(worst)}: its Jacobian vanishes")
    return bool(extremes[0] > 0)


def _least_stretch(jacobian: Floats) -> Floats:
    """About the Jacobian's least singular value, with the sign of its determinant."""
    size = np.maximum(np.linalg.norm(jacobian, axis=(-2, -1)), SMALLEST)
    return cross(jacobian[..., 0], jacobian[..., 1]) / size


def _closure(
    square: SquareMap, given: _Given, closed: bool | None
) -> tuple[int | None, tuple[str, ...]]:
    """The axis in which the section closes, if any, and a warning if it only just fails to."""
    if closed is not None and not closed:
        return None, ()
    x, _ = square.on_lattice(square.samples(0), square.samples(1))
    tiny = 10 * resolution(x.reshape(-1, 2))
    gaps = [norm(x.take(0, axis) - x.take(-1, axis)).max() for axis in (0, 1)]
    if min(gaps) <= tiny:
        return int(np.argmin(gaps)), ()

    warnings = []
    for axis in (0, 1):
        first, last = (square.line(1 - axis, end) for end in _ENDS)
        points = x.take(0, axis)
        apart = norm(last.at(last.nearest(points)) - points)
        sides = f"the sides {given.side(axis, 0)} and {given.side(axis, 1)}"
        if apart.min() <= tiny:
            raise InputError(
                f"the map overlaps or touches itself at {place(points[apart.argmin()])}: {sides} "
                f"meet, but not at equal {_NAMES[1 - axis]}. If a slit is meant, give closed=False"
            )
        if apart.max() < _NARROW * min(first.length, square.line(axis, 0.5).length):
            warnings.append(
                f"{sides} are only {apart.max():.3g} apart at {place(points[0])}, so the section "
                "is open there. Give closed=False if that is meant"
            )
    if closed:
        raise InputError(f"the map does not close: opposite sides are {min(gaps):.3g} apart")
    return None, tuple(warnings)


def _check_overlap(square: SquareMap, closed_axis: int | None) -> None:
    """A map that nowhere folds is one to one if its boundary does not cross itself."""
    for max_turn in TRACINGS:
        u, v = (
            np.union1d(*(square.line(axis, end).subdivide(max_turn) for end in _ENDS))
            for axis in (0, 1)
        )
        if closed_axis is None:
            u, v = u * (1 - 1e-7), v * (1 - 1e-7)  # drawn back, since the faces of a slit touch
        bottom, top = square.position(lattice(u, v[[0, -1]])).swapaxes(0, 1)
        left, right = square.position(lattice(u[[0, -1]], v))
        rings = [np.vstack([bottom, right[1:], top[-2::-1], left[-2::-1]])]
        if closed_axis is not None:
            rings = [left, right] if closed_axis else [bottom, top]
        if (point := crossing(rings)) is None:
            return
    raise InputError(f"the map overlaps itself at {place(point)}")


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
