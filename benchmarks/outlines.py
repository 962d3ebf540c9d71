"""The sections that the benchmarks solve. They use nothing that the first release lacks."""

import math
from collections.abc import Callable

import numpy as np

import torsion_ufl as tu
from torsion_ufl import shapes

# The rows of the comparison with other codes.
SECTIONS: dict[str, Callable[[], tu.Section]] = {
    "IPE 400": lambda: shapes.i_section(400, 180, 8.6, 13.5, 21),
    "angle 100×65×8": lambda: shapes.angle(100, 65, 8, 10, 5),
    "RHS 400×200×12": lambda: shapes.hollow_rectangle(400, 200, 12, 18, 12),
    "open tube": shapes.open_tube,
    "sharp L": lambda: shapes.angle(2, 2, 1),
}
ERRORS = (1e-3, 1e-5, 1e-6, 1e-8, 1e-10)


def extrusion(cells: int = 4) -> tu.Section:
    """An aluminium profile of 20 mm cells, each with a bore and a T-slot in its outer faces."""
    half = [(-5.6, 10), (-3, 8.3), (-5.5, 8.3), (-5.5, 6.6), (-2.8, 3.9), (-0.3, 3.9)]
    slot = np.array([*half, (0, 3.6), *((-y, z) for y, z in reversed(half))]) @ (1, 1j)
    centres = 20 * np.arange(cells)
    top = np.concatenate([[-10 + 10j], *(centre + slot for centre in centres)])
    right = centres[-1] - 1j * np.append(-10 + 10j, slot)
    outline = np.concatenate([top, right, centres[-1] - top, centres[-1] - right])
    bores = [tu.Arc((centre, 0), 2.1) for centre in centres]
    return tu.Outline(tu.polyline(_pairs(outline), closed=True), *bores)


def heat_sink(fins: int = 50) -> tu.Section:
    """A plate with tapered fins."""
    fin = np.array([1 + 4j, 1.4 + 24j, 2.6 + 24j, 3 + 4j])
    top = np.concatenate([4 * k + fin for k in range(fins)])
    return tu.Outline.polygon(_pairs(np.array([0, 4j, *top, 4 * fins + 4j, 4 * fins])))


def splined_shaft(teeth: int = 60, bore: tuple[float, float] = (0, 0)) -> tu.Section:
    """A hollow shaft with straight flanks."""
    tooth = np.array([0.94, 1, 1, 0.94]) * np.exp(2j * np.pi / teeth * np.array([0, 2, 5, 7]) / 10)
    outline = np.concatenate([tooth * np.exp(2j * np.pi * k / teeth) for k in range(teeth)])
    return tu.Outline(tu.polyline(_pairs(outline), closed=True), tu.Arc(bore, 0.5))


def spiral(turns: int = 30) -> tu.Section:
    """A rolled sheet, half as thick as its pitch."""

    def spine(angle: float) -> tuple[float, float]:
        radius = 2 + angle / math.tau
        return radius * math.cos(angle), radius * math.sin(angle)

    return tu.Strip(tu.parametric(spine, 0, math.tau * turns), 0.5)


def faceted_tube(sides: int = 4000) -> tu.Section:
    """A tube between two regular polygons, as a program without arcs exports it."""
    polygon = np.exp(2j * np.pi * np.arange(sides) / sides)
    return tu.Outline.polygon(_pairs(polygon), [_pairs(0.8 * polygon)])


def perforated(columns: int, rows: int) -> tu.Section:
    """A plate with a grid of round holes."""
    plate = tu.polyline([(0, 0), (columns, 0), (columns, rows), (0, rows)], closed=True)
    holes = [tu.Arc((i + 0.5, j + 0.5), 0.25) for i in range(columns) for j in range(rows)]
    return tu.Outline(plate, *holes)


def _pairs(points: np.ndarray) -> np.ndarray:
    return np.column_stack([points.real, points.imag])
