"""Meshes of a mapped section, in rows and columns along its coordinate lines."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..errors import InputError
from ..geometry.maps.mapped import Coordinates, Mapped
from ..support.arrays import Floats, Ints, as_complex, cross, norm, turn
from .blocks import Block
from .layout import Layout, check_size
from .spacing import Fineness, graded
from .structured import grid

# Across one cell the coordinate lines turn by at most this many radians, as a strip's spine does,
# and the logarithms of the scale factors change by twice as much: a factor of about 5.
_MAX_CHANGE = math.pi / 4


@dataclass(eq=False)
class MappedBlock(Block):
    """The whole of a mapped section: (u, v) are the fractions q along its two ranges."""

    _map: Coordinates

    @property
    def map(self) -> Coordinates:
        """The section's own coordinates, which a mapped chart takes its metric from."""
        return self._map

    def position(self, parent: Ints, uv: Floats) -> Floats:
        """The positions (y, z) of the points `uv`; all cells have one parent."""
        return self.map.position(uv)


def mapped_layout(
    section: Mapped,
    formulation: str,
    divisions: tuple[int, int] | None,
    fineness: Fineness,
) -> Layout:
    """A mapped section in quadrilaterals.

    Args:
        section: The section.
        formulation: "cartesian" needs shorter cells in a thin curved wall than an exact metric.
        divisions: The numbers of equal steps in u and in v, or None for a mesh that suits the map.
        fineness: What that mesh must resolve.

    Returns:
        The cells, all in one block.
    """
    if divisions is None:
        u, v = (_cuts(section, axis, fineness, formulation != "cartesian") for axis in (0, 1))
        check_size(len(u) * len(v) * fineness.degree**2)
    else:
        u, v = (np.linspace(0, 1, count + 1) for count in divisions)
    vertices = np.arange(len(u) * len(v)).reshape(len(v), len(u))
    if (axis := section.closed_axis) is not None:
        rows = vertices if axis else vertices.T
        if len(rows) <= 3:
            raise InputError(
                f"this section closes in {'uv'[axis]}, and needs at least 3 cells along it, not "
                f"{len(rows) - 1}: divisions are the cells in u by the cells in v"
            )
        rows[-1] = rows[0]
    return Layout.joined([grid(MappedBlock(section.map), u, v, vertices)])


def _cuts(section: Mapped, axis: int, fineness: Fineness, exact: bool) -> Floats:
    """Values of one coordinate: cells grow away from the ends, and follow the map's changes."""
    t, along, across = _tangents(section.map, axis)
    speed = norm(along).max(axis=1)
    distance = _running_sum(np.diff(t) * (speed[:-1] + speed[1:]) / 2)
    length = distance[-1]
    widths = np.asarray(np.trapezoid(norm(across), section.map.samples(1 - axis)))
    ends = fineness.pace.at_joint * widths[[0, -1]]
    first, last = (length, length) if axis == section.closed_axis else np.minimum(ends, length)
    check_size(length / fineness.longest)
    steps = graded(length, first, last, fineness.longest, fineness.pace.along_wall)
    cuts = np.interp(steps * length, distance, t)

    needed = _changes(along, across) / _MAX_CHANGE
    if not exact:
        turning = np.abs(turn(along[:-1], along[1:])).max(axis=1)
        wall_over_radius = min(widths.min() * max(turning.sum(), 1e-9) / length, 0.5)
        needed = np.maximum(needed, np.degrees(turning) / fineness.max_turn(wall_over_radius))
    # The term in t keeps the count rising where the map is affine, so that it can be inverted.
    count = _running_sum(needed) + 1e-6 * t
    finer = [
        np.linspace(a, b, max(math.ceil(b - a - 1e-3), 1) + 1)[1:]
        for a, b in pairwise(np.interp(cuts, t, count))
    ]
    return np.interp(np.concatenate([[0], *finer]), count, t)


def _tangents(coordinates: Coordinates, axis: int) -> tuple[Floats, Floats, Floats]:
    """Values t of one coordinate, and ∂x/∂q along it and across it, of shape (t, other, 2)."""
    t, other = coordinates.samples(axis), coordinates.samples(1 - axis)
    while True:
        _, jacobian = coordinates.on_lattice(*((other, t) if axis else (t, other)))
        jacobian = jacobian.swapaxes(0, axis)
        along, across = jacobian[..., axis], jacobian[..., 1 - axis]
        coarse = (_changes(along, across) > _MAX_CHANGE / 4) & (np.diff(t) > 1e-12)
        if not coarse.any():
            return t, along, across
        t = np.union1d(t, (t[:-1] + t[1:])[coarse] / 2)


def _changes(along: Floats, across: Floats) -> Floats:
    """For each step in t, the most that either tangent or the area between them changes."""
    measures = (as_complex(along), as_complex(across), cross(along, across))
    logarithms = np.array([np.log(m[1:] / m[:-1]) for m in measures])
    return np.maximum(np.abs(logarithms.imag), np.abs(logarithms.real) / 2).max(axis=(0, 2))


def _running_sum(steps: Floats) -> Floats:
    return np.append(0.0, np.cumsum(steps))
