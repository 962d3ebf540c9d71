"""UFL expressions at chosen points of the cells, as arrays."""

import functools
import math
from functools import cached_property
from typing import Any

import numpy as np
import ufl

from ..charts import Chart, Expr
from ..errors import InputError
from ..support.arrays import Floats, Ints, cross
from .atlas import Atlas
from .batch import Batch, in_batches
from .kernels import Build, Nodal, kernel
from .reference import Points


class Samples:
    """At `points` of the reference cell, in local `cells` (default: all).

    Arrays have the shape (cells, points, …). The geometry is the one that the forms integrate over:
    isoparametric in the Cartesian chart, and exact in the others.
    """

    def __init__(self, atlas: Atlas, points: Points | Floats, cells: Ints | None = None) -> None:
        self.atlas = atlas
        self.points = points if isinstance(points, Points) else atlas.element.points(points)
        self.cells = np.arange(len(atlas.cells)) if cells is None else cells
        self.shape = len(self.cells), self.points.coordinates.shape[-2]
        self._batches = [
            (rows, Batch(atlas, kind, self.cells[rows], self.points.of_cells(rows)))
            for kind, of_kind in atlas.by_kind(self.cells)
            for rows in in_batches(of_kind)
        ]

    def evaluate(self, build: Build, *args: Any) -> Floats:
        """The values of the expression `build(chart, *args)`; see `kernels`."""
        kernels = {kind: kernel(build, self.atlas, kind, args) for kind in self.atlas.kinds}
        if any(k.is_form or any(k.program.factors) for k in kernels.values()):
            raise InputError("a field is an expression, with no `dA` and no test function")
        shape = kernels[self.atlas.kinds[0]].shape
        values = np.empty((math.prod(shape), *self.shape))
        for rows, batch in self._batches:
            for component, terms in zip(values, batch.run(kernels[batch.kind], args), strict=True):
                component[rows] = terms.get((), 0)
        return values.transpose(1, 2, 0).reshape(self.shape + shape)

    def vector(self, build: Build, *args: Any) -> Floats:
        """The same for a vector in the chart's frame, which is given in (y, z)."""
        return self.evaluate(_in_cartesian(build), *args)

    def value(self, function: Nodal) -> Floats:
        return self.points.interpolate(function.values[self.cells])

    @cached_property
    def x(self) -> Floats:
        """The positions."""
        return self.evaluate(position)

    @cached_property
    def tangents(self) -> Floats:
        """The derivatives (2, cells, points, 2) of `x` along the two reference coordinates."""
        nodes = self.atlas.element.nodes.coordinates
        coordinates = Nodal(np.broadcast_to(nodes, (len(self.atlas.cells), *nodes.shape)))
        return np.moveaxis(self.evaluate(_tangents, coordinates), -1, 0)

    @property
    def area_ratio(self) -> Floats:
        """Of the cell to the reference cell."""
        return cross(*self.tangents)


@functools.lru_cache(64)
def _in_cartesian(build: Build) -> Build:
    return lambda chart, *args: chart.cartesian(build(chart, *args))


def position(chart: Chart) -> Expr:
    return chart.x


def _tangents(chart: Chart, reference: Expr) -> Expr:
    return ufl.inv(ufl.as_tensor([chart.cartesian(chart.grad(X)) for X in reference]))
