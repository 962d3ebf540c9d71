"""A result's fields on VTK's Lagrange cells, for ParaView. See docs/exploring.md.

DOLFINx's own writers know only the mesh, whose cells in an intrinsic chart are not the exactly
curved ones that were solved on. So the fields are sampled here, at VTK's evenly spaced nodes.
"""

from pathlib import Path
from typing import Any

import basix
import numpy as np
from dolfinx import io, mesh

from ..charts import CartesianChart
from ..fem.functions import moduli
from ..fem.samples import Samples
from ..support.arrays import Floats
from ..support.parallel import check_in_step, on_root
from ..views.vtu import vtu_path, write_vtu
from .constants import Constants

FORMAT = 1
_VTK_LAGRANGE = {"triangle": 69, "quadrilateral": 70}
_LEAST_EXACT_ORDER = 4  # a cell that spans 30° then follows a round face to 1e-6 of its radius


def export(result: Constants, path: str | Path) -> None:
    """Write one .vtu file, with its cells in the same order on any number of ranks. Collective."""
    path, space = vtu_path(path), result._space
    check_in_step(result.comm, "export")
    solution = result._solution
    curvilinear = np.array([kind is not CartesianChart for kind in space.kinds])
    order = max(space.degree, _LEAST_EXACT_ORDER) if curvilinear.any() else space.degree
    samples = Samples(space, _vtk_nodes(space.layout.cell_type, order))

    def whole(values: Any) -> Any:
        pieces = result.comm.gather((space.cells, values))
        if pieces is None:
            return None
        numbers, values = map(np.concatenate, zip(*pieces, strict=True))
        return values[np.argsort(numbers)]

    on_nodes = {"psi": solution.psi(samples), "tau": _in_space(solution.tau(samples))}
    if result._connected:
        on_nodes["omega"] = solution.omega(samples)
    if any(block.spine is not None for block in space.layout.blocks):
        on_nodes["tau_intrinsic"] = solution.tau_intrinsic(samples)
    on_cells = {"part": space.part, "intrinsic": curvilinear[space.kind].astype("u1")}
    if space.setting.materials:
        on_cells["material"] = space.layout.region[space.cells]
        E, G = moduli(samples).values()
        on_nodes |= {"E": E, "G": G[..., [0, 0, 1], [0, 1, 1]]}
    on_nodes, on_cells = ({k: whole(v) for k, v in named.items()} for named in (on_nodes, on_cells))
    GJ = result.GJ if space.setting.materials else None
    known = {"torsion_ufl_format": FORMAT, "J": result.J, "GJ": GJ, "pole": result.pole}
    constants = {name: [value] for name, value in known.items() if value is not None}
    nodes, kind = (
        whole(_in_space(samples.x + result._solution.origin)),
        _VTK_LAGRANGE[space.layout.cell_type],
    )
    on_root(result.comm, lambda: write_vtu(path, kind, nodes, on_nodes, on_cells, constants))


def _vtk_nodes(cell_type: str, order: int) -> Floats:
    """The nodes of the reference cell, in VTK's order."""
    evenly = basix.LagrangeVariant.equispaced
    nodes = basix.create_element(basix.ElementFamily.P, basix.CellType[cell_type], order, evenly)
    return nodes.points[np.argsort(io.utils.cell_perm_vtk(mesh.CellType[cell_type], nodes.dim))]


def _in_space(vectors: Floats) -> Floats:
    return np.pad(vectors, ((0, 0), (0, 0), (0, 1)))
