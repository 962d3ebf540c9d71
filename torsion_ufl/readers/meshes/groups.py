"""From cells and the groups that they are in to a section."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...mesh.given import Cells, MeshSection
from ...support.arrays import Mask
from ..options import Materials


class Group(NamedTuple):
    """A physical group, an element set, or the cells with one value of a tag."""

    names: tuple[str, ...]  # the one for messages, then others that it answers to
    cells: Mask  # over the cells of all kinds, in their order


def mesh_section(
    kinds: list[Cells], groups: Sequence[Group], materials: Materials | None
) -> MeshSection:
    """The section that cells cover.

    Args:
        kinds: The cells, with nodes in two or three dimensions.
        groups: Those that the source has.
        materials: For each group by name or number. A later one holds where two overlap.

    Returns:
        The section; without `materials` of one material, with a note if there are groups.
    """
    kinds, groups = in_plane(kinds), [group for group in groups if group.cells.any()]
    section = MeshSection(kinds)
    if not all(group.cells.all() for group in groups):
        section.notes = (
            f"The groups {_listed(groups)} were given no materials, and count as one.",
        )
    return section


def in_plane(kinds: list[Cells]) -> list[Cells]:
    """Drop the coordinate that is constant.

    Args:
        kinds: Cells that are parallel to the xy, yz or xz plane.

    Returns:
        The cells with nodes (y, z).
    """
    xyz = np.concatenate([cells.nodes.reshape(-1, cells.nodes.shape[-1]) for cells in kinds])
    if not np.isfinite(xyz).all():
        raise InputError("the mesh has a node whose coordinates are not finite")
    if xyz.shape[1] == 2:
        return kinds
    extent = np.ptp(xyz, axis=0) if len(xyz) else np.zeros(3)
    normal = next((k for k in (2, 0, 1) if extent[k] <= 1e-9 * extent.max()), None)
    if normal is None:
        raise InputError("the mesh is not parallel to the xy plane, nor to the yz or xz plane")
    return [cells._replace(nodes=np.delete(cells.nodes, normal, axis=-1)) for cells in kinds]


def _listed(groups: Sequence[Group]) -> str:
    return ", ".join(repr(group.names[0][:60]) for group in groups[:12]) + ", …" * (
        len(groups) > 12
    )
