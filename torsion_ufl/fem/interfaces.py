"""The shear that crosses the interfaces between parts.

On an interface τ·n is the slope of Prandtl's φ along it, which is the same from both sides.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..geometry import series
from ..mesh.composite import regions_beyond
from ..mesh.layout import SIDES, components
from ..support.arrays import Floats, Ints, norm
from .peaks import STEPS, Peak, highest, summits
from .torsion import Torsion

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


class Crossing(NamedTuple):
    """Per unit torque, across one connected interface, from the first of its `parts`."""

    parts: tuple[int, int]
    vertices: Ints  # all that lie on it
    ends: tuple[int, int] | None  # with the first part on the left, unless it is closed
    length: float
    flow: float
    gross_flow: float
    peak: Peak


def crossings(torsion: Torsion) -> Iterator[Crossing]:
    """Each connected interface between two parts. Collective."""
    space, layout = torsion.space, torsion.space.layout
    beyond = regions_beyond(layout)
    cells, sides = np.nonzero(beyond > layout.region[:, None])
    if not len(cells):
        return
    mine = np.full(len(layout), -1)
    mine[space.cells] = np.arange(len(space.cells))

    def phi_at(t: Floats) -> Floats:
        values = np.zeros((len(cells), len(t)))
        for side, table in enumerate(space.element.points(space.element.along_sides(t)).table()):
            rows = (sides == side) & (mine[cells] >= 0)
            values[rows] = torsion.phi.values[mine[cells[rows]]] @ table.T
        return np.transpose(space.sum(values)) / torsion.GJ

    def x_at(t: Floats) -> Floats:
        x = layout.side_position(cells, sides, t)
        return (x - x[:, :1]).swapaxes(0, 1).reshape(len(t), -1)

    phi, x = (
        series.interpolate(phi_at, space.degree + 1),
        series.interpolate(x_at, space.degree + 6),
    )

    def speed(t: Floats) -> Floats:
        return norm(series.evaluate(x, t, 1).reshape(len(t), -1, 2)).T

    t = np.linspace(0, 1, STEPS + 1)
    values = series.evaluate(phi, t).T
    tops, fractions = summits(np.abs(series.evaluate(phi, t, 1).T) / speed(t))
    points = layout.side_position(cells, sides, fractions[:, None])[:, 0]
    lengths, gross = speed((_NODES + 1) / 2) @ _WEIGHTS / 2, _variation(values)

    ends = layout.cells[cells[:, None], SIDES[layout.cell_type][sides]]
    pairs = np.column_stack([layout.region[cells], beyond[cells, sides]])
    # A vertex counts once for each pair of parts, so that only sides of one pair are linked.
    keys = (pairs @ [pairs.max() + 1, 1])[:, None] * layout.vertex_count + ends
    links = np.unique(keys, return_inverse=True)[1].reshape(-1, 2)
    label = components(int(links.max()) + 1, links)[links[:, 0]]
    for rows in (np.flatnonzero(label == number) for number in np.unique(label)):
        first, last = np.setdiff1d(*ends[rows].T), np.setdiff1d(*ends[rows].T[::-1])
        yield Crossing(
            parts=tuple(pairs[rows[0]].tolist()),
            vertices=np.unique(ends[rows]),
            ends=(int(first[0]), int(last[0])) if len(first) and len(last) else None,
            length=float(lengths[rows].sum()),
            flow=float((values[rows, -1] - values[rows, 0]).sum()),
            gross_flow=float(gross[rows].sum()),
            peak=highest([*map(Peak, tops[rows].tolist(), points[rows])]),
        )


def _variation(values: Floats) -> Floats:
    """How far each row of samples goes up and down. A parabola finds each turn between them."""
    steps = np.diff(values)
    before, after = steps[:, :-1], steps[:, 1:]
    turns = before * after < 0
    overshoot = (before + after) ** 2 / np.where(turns, 8 * np.abs(after - before), np.inf)
    return np.abs(steps).sum(axis=1) + 2 * overshoot.sum(axis=1)
