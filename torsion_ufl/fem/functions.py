"""Fields and charts as DOLFINx objects, for users to go on with."""

from typing import Any

import basix.ufl
import numpy as np
import ufl
from dolfinx import default_scalar_type, fem, mesh

from ..charts import Chart, CurvilinearChart, Expr
from ..support.arrays import Floats, Ints
from .atlas import data_fields
from .discretisation import Discretisation
from .samples import Samples


def continuous(space: Discretisation, values: Floats) -> Any:
    """The function in `space.V` with the nodal `values` (cells, nodes). Collective."""
    function = _filled(space.V, values)
    function.x.scatter_forward()
    return function


def discontinuous(space: Discretisation, values: Floats) -> Any:
    """The discontinuous function with the nodal `values` (cells, nodes, …). Collective."""
    element = space.element.lagrange(shape=values.shape[2:], discontinuous=True)
    return _filled(fem.functionspace(space.mesh, element), values)


def compilable_charts(space: Discretisation) -> tuple[Chart, ...]:
    """The charts with their cells as tags and their data as functions, for DOLFINx. Collective."""
    everywhere = np.arange(len(space.cells), dtype=np.int32)
    tags = mesh.meshtags(space.mesh, 2, everywhere, space.kind.astype(np.int32))
    rule, cell_type = space.element.accurate_rule, space.layout.cell_type

    def at_points(values: Floats, cells: Ints = everywhere) -> Any:
        element = basix.ufl.quadrature_element(cell_type, values.shape[2:], degree=rule.degree)
        return _filled(fem.functionspace(space.mesh, element), values, cells)

    common = {
        "x_nodal": ufl.SpatialCoordinate(space.mesh),
        "pole": fem.Constant(space.mesh, space.setting.pole.astype(default_scalar_type)),
    }
    if space.setting.materials:
        common |= {k: at_points(v) for k, v in moduli(Samples(space, rule)).items()}
    charts = []
    for tag, (kind, cells) in enumerate(space.by_kind(everywhere)):
        fields = dict(common)
        if issubclass(kind, CurvilinearChart):
            poles = space.block_poles[space.layout.block[space.cells], None]
            constant = fem.functionspace(space.mesh, ("DG", 0, (2,)))
            fields |= {
                "q": discontinuous(space, space.q),
                "own_pole": _filled(constant, poles),
            }
        if data_fields(kind):
            fields |= {
                k: at_points(v, cells) for k, v in space.chart_data(kind, cells, rule).items()
            }
        dx = ufl.Measure("dx", space.mesh, tag, {"quadrature_degree": rule.degree}, tags)
        charts.append(kind(dx=dx, **fields))
    return tuple(charts)


def moduli(samples: Samples) -> dict[str, Floats]:
    """E, and G as a matrix in (y, z), by the names that a chart has for them."""
    return {"E": samples.evaluate(_E), "fixed_G": samples.evaluate(_fixed_G)}


def _E(chart: Chart) -> Expr:
    return chart.E


def _fixed_G(chart: Chart) -> Expr:
    return chart.fixed_G


def _filled(V: Any, values: Floats, cells: Ints | slice = slice(None)) -> Any:
    function = fem.Function(V)
    function.x.array.reshape(-1, *values.shape[2:])[V.dofmap.list[cells]] = values
    return function
