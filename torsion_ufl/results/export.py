"""A result's fields on VTK's Lagrange cells, for ParaView. See docs/exploring.md.

DOLFINx's own writers know only the mesh, whose cells in an intrinsic chart are not the exactly
curved ones that were solved on. So the fields are sampled here, at VTK's evenly spaced nodes.
"""

from pathlib import Path
from typing import Any

import basix
import numpy as np
from dolfinx import io, mesh

from ..support.arrays import Floats
from ..fem.samples import Samples, part_of_cells
from .fields import Fields
from ..support.parallel import check_in_step, on_root
from ..views.vtu import vtu_path, write_vtu

FORMAT = 1
_VTK_LAGRANGE = {"triangle": 69, "quadrilateral": 70}
_LEAST_INTRINSIC_ORDER = 4  # a cell that spans 30° then follows a round face to 1e-6 of its radius


def export(result: Fields, path: str | Path) -> None:
    """Write one .vtu file, with its cells in the same order on any number of ranks. Collective."""
    path, on = vtu_path(path), result._on
    check_in_step(result.comm, "export")
    order = max(on.degree, _LEAST_INTRINSIC_ORDER) if on.intrinsic_blocks.any() else on.degree
    at = Samples(on, _vtk_nodes(on.layout.cell_type, order))

    def whole(values: Any) -> Any:
        pieces = result.comm.gather((on.cells, values))
        if pieces is None:
            return None
        numbers, values = map(np.concatenate, zip(*pieces, strict=True))
        return values[np.argsort(numbers)]

    tau = result._tau(at)
    on_nodes = {"psi": whole(result._psi(at)), "tau": whole(_in_space(tau))}
    if result._connected:
        on_nodes["omega"] = whole(result._omega(at))
    if any(block.spine is not None for block in on.layout.blocks):
        on_nodes["tau_intrinsic"] = whole(at.along_spine(tau))
    on_cells = {"part": whole(part_of_cells(on)[0]), "intrinsic": whole(on.intrinsic.astype("u1"))}
    constants = {"torsion_ufl_format": [FORMAT], "J": [result._torsion.J], "pole": [result.pole]}
    nodes, kind = whole(_in_space(at.x + result._origin)), _VTK_LAGRANGE[on.layout.cell_type]
    on_root(result.comm, lambda: write_vtu(path, kind, nodes, on_nodes, on_cells, constants))


def _vtk_nodes(cell_type: str, order: int) -> Floats:
    """The nodes of the reference cell, in VTK's order."""
    evenly = basix.LagrangeVariant.equispaced
    nodes = basix.create_element(basix.ElementFamily.P, basix.CellType[cell_type], order, evenly)
    return nodes.points[np.argsort(io.utils.cell_perm_vtk(mesh.CellType[cell_type], nodes.dim))]


def _in_space(vectors: Floats) -> Floats:
    return np.pad(vectors, ((0, 0), (0, 0), (0, 1)))
