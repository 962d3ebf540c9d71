"""How nodes are spaced along a wall."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats


class Pace(NamedTuple):
    """Cell sizes, fitted so that a first mesh of common sections is seldom refined.

    End effects die out within a few wall thicknesses and leave a solution that is nearly a
    polynomial, so cells may grow quickly along a wall.
    """

    at_joint: float  # the size where two curves meet, over the wall's thickness
    across_bend: float  # the same, across the wall from a concave curve
    along_wall: float  # the growth for each unit of distance
    detail: float  # an edge shorter than this share of the wall is a detail
    hollow: float  # with an edge shorter than this share of the wall, nodes are needed inside


_PLAIN = Pace(1.0, math.inf, 1.5, 0.1, math.inf)  # for a given mesh size
_BRISK = Pace(0.7, math.inf, 1.5, 0.1, 0.12)  # for up to six digits
_GENTLE = Pace(0.59, 1.1, 1.5, 0.33, 0.21)  # for more
FROM_DETAIL = 0.9  # the growth away from a detail


@dataclass(frozen=True)
class Fineness:
    """What a first mesh must resolve."""

    degree: int
    geometry_error: float = 1e-2  # of a polynomial edge from its curve, relative to the wall
    longest: float = math.inf  # the longest edge

    @property
    def pace(self) -> Pace:
        if self.geometry_error >= 1e-2:
            return _PLAIN
        return _GENTLE if self.geometry_error < 3e-7 else _BRISK

    def max_turn(self, wall_over_radius: float = 0.5) -> float:
        """The degrees that a curve may turn along one edge, from the error of interpolation."""
        n = self.degree + 1
        radians = 4 * (self.geometry_error * wall_over_radius * math.factorial(n) / 2) ** (1 / n)
        return float(np.clip(math.degrees(radians), 1, 45))


def graded(
    length: float, first: float, last: float, longest: float, growth: float = _BRISK.along_wall
) -> Floats:
    """Fractions from 0 to 1 of a `length`, with steps that grow from sizes `first` and `last`."""
    first, last = min(first, longest), min(last, longest)
    middle = min(max((length + (last - first) / growth) / 2, 0), length)
    rising = _steps(first, middle, longest, growth)
    total = rising + _steps(last, length - middle, longest, growth)
    count = max(math.ceil(total - 0.25), math.ceil(length / longest - 1e-9), 1)
    distances = [
        _distance(first, n, longest, growth)
        if n <= rising
        else length - _distance(last, total - n, longest, growth)
        for n in (i * total / count for i in range(1, count))
    ]
    return np.array([0, *distances, length]) / length


def _steps(size: float, distance: float, longest: float, growth: float) -> float:
    """∫ds/h over a `distance`, where h grows from `size` to at most `longest`."""
    growing = min(distance, (longest - size) / growth)
    return math.log1p(growth * growing / size) / growth + (distance - growing) / longest


def _distance(size: float, steps: float, longest: float, growth: float) -> float:
    """The inverse of `_steps`."""
    growing = min(steps, math.log(longest / size) / growth)
    level = (steps - growing) * longest if steps > growing else 0
    return size * math.expm1(growth * growing) / growth + level
