"""Running a kernel on cells of one kind of chart: each symbol gets its values at the points."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..charts import Chart
from ..errors import InputError
from ..mesh.layout import BATCH
from ..support.arrays import Floats, Ints, Mask
from .atlas import Atlas
from .kernels import Kernel, Nodal
from .program import Derivative, Factors, Input
from .reference import Points, reference

type _Function = Callable[[Derivative], Any]  # gives a derivative's values at the points

_SMALL_MESH = 256  # cells, for which a NumPy call costs more than its arithmetic
_DATA_DEGREE = 13  # of the interpolant that differentiates data; it is above that of any solution


class Batch:
    """Some `points` in `cells` of one `kind` of chart. The data at them is sampled once."""

    def __init__(self, atlas: Atlas, kind: type[Chart], cells: Ints, points: Points) -> None:
        self.atlas, self.kind, self.cells, self.points = atlas, kind, cells, points
        self._affine = bool(atlas.affine[cells].all())
        self._known: dict[Any, Any] = {}  # the chart's fields, kept where the mesh is small

    def run(self, kernel: Kernel, args: Sequence[Any]) -> list[dict[Factors, Any]]:
        """The terms of each component; their coefficients broadcast to (cells, points)."""
        known = self._known if len(self.atlas.cells) <= _SMALL_MESH else {}
        functions: dict[Any, _Function] = {}

        def read(wanted: Input) -> Any:
            terminal, component, derivative = wanted
            if (source := kernel.sources.get(terminal)) is None:
                return self._foreign(wanted, kernel.mirror)
            if (key := (source, component, derivative)) in known:
                return known[key]
            if (source, component) not in functions:
                functions[source, component] = self._function(source, component, args)
            values = functions[source, component](derivative)
            if isinstance(source, str):
                known[key] = values
            return values

        return kernel.program.run(read)

    def _function(self, source: str | int, component: Any, args: Sequence[Any]) -> _Function:
        """One component of a chart's field or of an argument."""
        if source == "x_nodal" and self._affine:
            corners = self.atlas.x[self.cells, :3, component[0]]
            return partial(_affine, corners, self.points.coordinates)
        if source in ("x_nodal", "q"):
            nodal = self.atlas.q if source == "q" else self.atlas.x
        elif isinstance(source, str):
            return partial(self._data, source, component)
        elif isinstance(arg := args[source], Nodal):
            nodal = arg.values
        else:
            return lambda _: np.asarray(arg, dtype=float)[component]
        return self.points.interpolant(nodal[..., *component][self.cells])

    def _data(self, name: str, component: Any, derivative: Derivative) -> Any:
        """A field of the chart other than its coordinates."""
        atlas = self.atlas
        if name == "pole":
            return atlas.setting.pole[component]
        if name == "own_pole":
            return atlas.block_poles[atlas.layout.block[atlas.cells[self.cells]], None, *component]
        if any(derivative):
            fine = reference(atlas.layout.cell_type, _DATA_DEGREE)
            points = atlas.element.points(fine.nodes.coordinates)
            values = Batch(atlas, self.kind, self.cells, points)._data(name, component, (0, 0))
            nodal = np.broadcast_to(values, (len(self.cells), fine.node_count))
            return fine.points(self.points.coordinates).interpolate(nodal, derivative)
        data = self._material_data if name in ("E", "fixed_G") else self._chart_data
        return data[name][:, :, *component]

    def _foreign(self, wanted: Input, mirror: Any) -> Any:
        """A DOLFINx constant or function in a user's form."""
        terminal, component, derivative = wanted
        if hasattr(terminal, "value"):
            return np.real(terminal.value)[component]
        if (
            not hasattr(terminal, "function_space")
            or terminal.function_space.mesh is not mirror.mesh
        ):
            raise InputError(f"{terminal} in the form does not belong to the mesh of this result")
        element, V = terminal.ufl_element(), terminal.function_space
        if element.is_mixed or int(np.prod(element.reference_value_shape)) != V.dofmap.bs:
            raise InputError(f"{terminal} in the form must be a Lagrange or a quadrature function")
        column = np.ravel_multi_index(component, element.reference_value_shape) if component else 0
        nodal = terminal.x.array.real.reshape(-1, V.dofmap.bs)[V.dofmap.list[self.cells], column]
        if not element.is_quadrature:
            points = Points(element.basix_element, self.points.coordinates)
            return points.interpolate(nodal, derivative)
        own = element.custom_quadrature()[0]
        if (
            any(derivative)
            or own.shape != self.points.coordinates.shape
            or not np.allclose(own, self.points.coordinates)
        ):
            degree = self.atlas.element.accurate_rule.degree
            raise InputError(
                f"the quadrature function {terminal} can only be integrated, with no derivative, "
                f"and its degree must be {degree}"
            )
        return nodal

    @cached_property
    def _chart_data(self) -> dict[str, Floats]:
        return self.atlas.chart_data(self.kind, self.cells, self.points)

    @cached_property
    def _material_data(self) -> dict[str, Floats]:
        return self.atlas.material_data(self.cells, self.points)


def in_batches(which: Mask | Ints) -> Iterator[Ints]:
    """The chosen numbers, in pieces that fit the processor's cache."""
    numbers: Any = np.flatnonzero(which) if which.dtype == bool else which
    return (numbers[first : first + BATCH] for first in range(0, len(numbers), BATCH))


def _affine(corners: Floats, reference: Floats, derivative: Derivative) -> Any:
    """From the first three vertices (cells, 3). Its derivatives are the same at all points."""
    origin = corners[:, :1]
    if not any(derivative):
        sides = corners[:, 1:] - origin
        along = (
            sides @ reference.T if reference.ndim == 2 else (reference @ sides[..., None])[..., 0]
        )
        return along + origin
    return corners[:, 1 + derivative[1], None] - origin if sum(derivative) == 1 else 0.0
