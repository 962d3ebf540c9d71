"""A map as the user gives it, and the checks that it is smooth and one to one."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError, place
from ...support.arrays import LARGEST, SMALLEST, Floats, cross, norm
from ..outline import TRACINGS, crossing
from ..paths import resolution
from .square_map import NotSmoothError, SquareMap, fit, lattice

_ENDS = np.array([0.0, 1.0])
_STEPS = np.array([0, -1, 1, -2, 2, -3, 3, -4, 4]) / 4  # of a search; in a tie it stays put
_NAMES = "uv"
_FLAT = 1e-9  # of the size: a series' derivative is not known much better than this
_NARROW = 0.02  # of the wall: the gap that 6.28 in place of 2π leaves in a ring with R = 6t


@dataclass(frozen=True)
class GivenMap:
    """The user's function and rectangle, in whose terms errors are told."""

    function: Callable[[float, float], Any]
    ranges: Floats  # [[u₀, u₁], [v₀, v₁]]

    def series(self) -> SquareMap:
        """Sample the function.

        Returns:
            The series that holds it, if it is smooth.
        """
        try:
            return fit(self._sample)
        except NotSmoothError as error:
            raise InputError(
                f"the map is not smooth near {self.where(error.q)}: it has a kink, a jump, an "
                "infinite slope, noise or very fine detail there"
            ) from None

    def where(self, q: Floats) -> str:
        """A point, as messages name it.

        Args:
            q: The point in the unit square.

        Returns:
            Its (y, z) and its (u, v), each to six digits of the extent in that plane.
        """
        spread = self._sample(lattice(*[np.linspace(0, 1, 4)] * 2))
        x = _rounded(self._sample(q), float(np.ptp(spread, axis=(0, 1)).max()))
        uv = map(_rounded, self._uv(q), np.ptp(self.ranges, axis=1))
        return f"{place(x)}, where (u, v) = {place(uv)}"

    def side(self, axis: int, end: int) -> str:
        """A side of the rectangle, as messages name it.

        Args:
            axis: The coordinate that is constant on it.
            end: 0 or 1, for the first or the last of its range.

        Returns:
            A text such as "u = 2".
        """
        return f"{_NAMES[axis]} = {self.ranges[axis, end]:g}"

    def _sample(self, q: Floats) -> Floats:
        points = [self._value(u, v) for u, v in self._uv(q).reshape(-1, 2).tolist()]
        return np.array(points).reshape(q.shape)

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


def check_regular(square: SquareMap, given: GivenMap) -> bool:
    """Refuse a map whose Jacobian is singular anywhere.

    Args:
        square: The map's series.
        given: The map as the user gave it.

    Returns:
        Whether it keeps orientation.
    """
    samples = square.samples(0), square.samples(1)
    x, jacobian = square.on_lattice(*samples)
    flat = max(_FLAT * float(np.ptp(x, axis=(0, 1)).max()), SMALLEST)
    for axis, end in np.ndindex(2, 2):
        if np.ptp(x.swapaxes(0, axis)[-end], axis=0).max() <= flat:
            raise InputError(
                f"the side {given.side(axis, end)} collapses to a point at "
                f"{given.where(end * np.eye(2)[axis])}. A chart has no metric there: keep the "
                "range clear of it, or give the section by its outline"
            )

    # A zero between the samples is closed in on, from the sample that is nearest to one.
    stretch = _least_stretch(jacobian)
    worst, reach = lattice(*samples).reshape(-1, 2)[np.abs(stretch).argmin()], 0.05
    least, most = stretch.min(), stretch.max()
    while reach > 1e-11:
        near = (worst + reach * lattice(_STEPS, _STEPS).reshape(-1, 2)).clip(0, 1)
        stretch = _least_stretch(square.jacobian(near))
        least, most = stretch.min(initial=least), stretch.max(initial=most)
        worst, reach = near[np.abs(stretch).argmin()], reach / 4
    if least < -flat and most > flat:
        raise InputError(f"the map folds over at {given.where(worst)}")
    if least <= flat and most >= -flat:
        raise InputError(f"the map is singular at {given.where(worst)}: its Jacobian vanishes")
    return bool(least > 0)


def _least_stretch(jacobian: Floats) -> Floats:
    """About the Jacobian's least singular value, with the sign of its determinant."""
    size = np.maximum(np.linalg.norm(jacobian, axis=(-2, -1)), SMALLEST)
    return cross(jacobian[..., 0], jacobian[..., 1]) / size


def closure(
    square: SquareMap, given: GivenMap, closed: bool | None
) -> tuple[int | None, tuple[str, ...]]:
    """Find whether two opposite sides are one, and refuse sides that meet in any other way.

    Args:
        square: The map's series.
        given: The map as the user gave it.
        closed: What the user asks for, if anything.

    Returns:
        The axis in which the section closes, if any, and a warning if it only just fails to.
    """
    if closed is not None and not closed:
        return None, ()
    x, _ = square.on_lattice(square.samples(0), square.samples(1))
    tiny = 10 * resolution(x.reshape(-1, 2))
    gaps = [norm(x.swapaxes(0, axis)[0] - x.swapaxes(0, axis)[-1]).max() for axis in (0, 1)]
    if min(gaps) <= tiny:
        return int(np.argmin(gaps)), ()

    warnings = []
    for axis in (0, 1):
        first, last = (square.line(1 - axis, end) for end in _ENDS)
        points = x.swapaxes(0, axis)[0]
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


def check_overlap(square: SquareMap, closed_axis: int | None) -> None:
    """Refuse a map whose boundary crosses itself. One that passes, and never folds, is one to one.

    Args:
        square: The map's series.
        closed_axis: The axis in which it closes, if any.
    """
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
