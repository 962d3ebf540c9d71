"""Finding the cells that hold given points."""

from collections.abc import Callable

import numpy as np
import shapely
from mpi4py import MPI

from ..errors import InputError, place
from ..mesh.layout import SIDES, VERTICES
from ..support.arrays import Floats, Ints, cross, dot, norm
from .discretisation import Discretisation
from .samples import Samples


class Locator:
    """Evaluates fields at points. `origin` is where the mesh's origin lies for the user."""

    def __init__(self, space: Discretisation, origin: Floats) -> None:
        self.space, self.origin = space, origin
        rim = space.element.along_sides(np.linspace(0, 1, 9)[:-1]).reshape(-1, 2)
        self.reference = np.vstack([rim, VERTICES[space.layout.cell_type].mean(axis=0)])
        self.x = Samples(space, self.reference).x
        # A point on the true boundary may lie outside a cell by as much as the cell misses it.
        # Beyond that, it may be rounded to about six digits of the section's size.
        miss = norm(space.layout.position(space.cells, self.reference) - self.x).max(axis=1)
        self.size = np.ptp(space.layout.points, axis=0).max()
        self.reach = 1.5 * miss + 1e-6 * self.size
        low, high = self.x.min(axis=1), self.x.max(axis=1)
        pad = (0.1 * norm(high - low) + self.reach)[:, None]
        self.tree = shapely.STRtree(shapely.box(*(low - pad).T, *(high + pad).T))

    def evaluate(self, points: Floats, field: Callable[[Samples], Floats]) -> Floats:
        """`field` at `points` (n, 2), which every rank gives alike and gets alike. Collective."""
        return self.in_mesh(points - self.origin, field)

    def in_mesh(
        self, local: Floats, field: Callable[[Samples], Floats], regions: Ints | None = None
    ) -> Floats:
        """The same in the mesh's coordinates. `regions` picks each point's side of an interface."""
        space, points = self.space, local + self.origin
        point, cell = self.tree.query(shapely.points(local))
        if regions is not None:
            suits = space.layout.region[space.cells[cell]] == regions[point]
            point, cell = point[suits], cell[suits]
        reference, distance = self._nearest(local[point], cell)

        # The nearest cell is taken; between cells, the first in the layout.
        distance[distance > self.reach[cell]] = np.inf
        nearest = self._least(len(points), point, distance)
        if np.isinf(nearest).any():
            raise InputError(f"the point {place(points[nearest.argmax()])} is outside the section")
        number = np.where(distance <= nearest[point] + 1e-13 * self.size, space.cells[cell], np.inf)
        mine = number == self._least(len(points), point, number)[point]

        found = field(Samples(space, reference[mine, None], cell[mine]))[:, 0]
        values = np.zeros((len(points), *found.shape[1:]))
        values[point[mine]] = found
        return space.sum(values)

    def _least(self, count: int, point: Ints, values: Floats) -> Floats:
        least = np.full(count, np.inf)
        np.minimum.at(least, point, values)
        self.space.comm.Allreduce(MPI.IN_PLACE, least, MPI.MIN)
        return least

    def _nearest(self, points: Floats, cells: Ints) -> tuple[Floats, Floats]:
        """The reference point of each cell that is nearest to its point, and the distance."""
        reference = self.reference[norm(self.x[cells] - points[:, None]).argmin(axis=1)]
        distance, active = np.empty(len(cells)), np.arange(len(cells))
        for _ in range(20):
            samples = Samples(self.space, reference[active, None], cells[active])
            wanted = points[active] - samples.x[:, 0]
            distance[active] = norm(wanted)
            step = self._step(reference[active], wanted, samples.tangents[:, :, 0])
            reference[active] += step
            if not len(active := active[norm(step) > 1e-11]):
                break
        return reference, distance

    def _step(self, reference: Floats, wanted: Floats, tangents: Floats) -> Floats:
        """Newton's step; if that leaves the cell, the one to the nearest point of its sides."""
        a, b = tangents
        newton = np.column_stack([cross(wanted, b), cross(a, wanted)]) / cross(a, b)[:, None]
        cell_type = self.space.layout.cell_type
        start, end = VERTICES[cell_type][SIDES[cell_type].T][:, None] - reference[:, None]
        inside = (cross(end - start, newton[:, None] - start) >= 0).all(axis=1)

        def physical(steps: Floats) -> Floats:
            return steps[..., :1] * a[:, None] + steps[..., 1:] * b[:, None]

        side, offset = physical(end - start), wanted[:, None] - physical(start)
        t = np.clip(dot(offset, side) / dot(side, side), 0, 1)[..., None]
        best = np.arange(len(t)), norm(offset - t * side).argmin(axis=1)
        return np.where(inside[:, None], newton, (start + t * (end - start))[best])
