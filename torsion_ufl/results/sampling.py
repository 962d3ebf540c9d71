"""Cutting curved cells into the small flat triangles that pictures are made of."""

import numpy as np

from ..geometry.composites.composite import Composite
from ..geometry.section import Section
from ..mesh.layout import VERTICES
from ..support.arrays import Floats, Ints, Point
from .fields import Fields
from .notes import singular_points


def steps(result: Fields, triangles: float = 1e5) -> int:
    """Straight steps along a side: enough to look smooth, within a budget of `triangles`."""
    return int(np.clip((triangles / len(result._space.layout)) ** 0.5, 1, 16))


def lattice(cell_type: str, steps: int) -> tuple[Floats, Ints]:
    """Points of the reference cell, and small triangles between them."""
    i, j = np.indices((steps + 1, steps + 1)).reshape(2, -1)
    corner = np.flatnonzero((i < steps) & (j < steps))[:, None]
    triangles = (corner + np.array([0, steps + 1, 1, steps + 1, steps + 2, 1])).reshape(-1, 3)
    inside = i + j <= steps * VERTICES[cell_type].sum(axis=1).max()
    triangles = (np.cumsum(inside) - 1)[triangles[inside[triangles].all(axis=1)]]
    return np.column_stack([i, j])[inside] / steps, triangles


def unbounded_at(section: Section) -> list[Point]:
    """The corners and the junctions of materials at which the shear stress is unbounded."""
    if isinstance(section, Composite):
        return [vertex.point for vertex in singular_points(section)]
    return [corner.point for corner in section.corners if corner.angle > 180]


def colour_limit(result: Fields, values: Floats, areas: Floats) -> float:
    """The magnitude at which the colours of `values` end."""
    size = np.abs(values)
    top = size.max()
    if unbounded_at(result.section):
        # The peak at a sharp corner says only how fine the mesh is, and would hide the rest.
        typical = np.quantile(size, 0.999, weights=np.abs(areas), method="inverted_cdf")
        top = min(top, 1.3 * typical)
    return float(top) or 1.0
