"""From cells and the groups that they are in to a section."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError, place
from ...geometry.section import Section
from ...materials import Material
from ...mesh.given import Cells, MeshSection
from ...support.arrays import Ints, Mask
from ..assigning import Materials, assigned, listed


class Group(NamedTuple):
    """A physical group, an element set, or the cells with one value of a tag."""

    names: tuple[str, ...]  # the one for messages, then others that it answers to
    cells: Mask  # over the cells of all kinds, in their order


def mesh_section(
    kinds: list[Cells], groups: Sequence[Group], materials: Materials | None
) -> Section:
    """The section that cells cover.

    Args:
        kinds: The cells, with nodes in two or three dimensions.
        groups: Those that the source has.
        materials: For groups by name or number. Where two overlap, the one that lies in the other
            holds, and else the later one.

    Returns:
        The section; without `materials` of one material, with a note if there are groups.
    """
    kinds, groups = in_plane(kinds), [group for group in groups if group.cells.any()]
    if materials is not None:
        return _with_materials(kinds, groups, materials)
    section = MeshSection(kinds)
    if not all(group.cells.all() for group in groups):
        names = listed([group.names for group in groups])
        section.notes = (f"The groups {names} were given no materials, and count as one.",)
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


def _with_materials(kinds: list[Cells], groups: Sequence[Group], materials: Materials) -> Section:
    """One part for each material, so that groups of the same have no interface."""
    from ...mesh.given_parts import MeshComposite

    chosen = assigned(materials, [group.names for group in groups], "group")
    holding, notes = _holding(groups, chosen)
    if (bare := holding < 0).any():
        middles = np.concatenate([cells.nodes.mean(axis=1) for cells in kinds])
        among = [group.names for group in groups if group.cells[bare.argmax()]]
        where = f"the group{'s' * (len(among) > 1)} {listed(among)}" if among else "no group"
        raise InputError(
            f"the cell at {place(middles[bare.argmax()])} has no material: it is in {where}"
        )
    distinct = [material for material in dict.fromkeys(chosen.values()) if material is not None]
    part = np.full(len(holding), -1)  # for cells that are left out
    for i, material in chosen.items():
        part[holding == i] = -1 if material is None else distinct.index(material)
    by_kind = np.split(part >= 0, np.cumsum([len(cells.nodes) for cells in kinds])[:-1])
    kept = [
        Cells(cells.element, cells.vertices[own], cells.nodes[own])
        for cells, own in zip(kinds, by_kind, strict=True)
        if own.any()
    ]
    return MeshComposite(MeshSection(kept).named("mesh", notes=notes), part[part >= 0], distinct)


def _holding(
    groups: Sequence[Group], chosen: Mapping[int, Material | None]
) -> tuple[Ints, tuple[str, ...]]:
    """For each cell the chosen group that gives it its material, or −1; and notes on overlaps."""
    holding, notes = np.full(len(groups[0].cells), -1), []
    for i in sorted(chosen, key=lambda i: sum(_lies_in(groups[i], groups[j]) for j in chosen)):
        for j in np.unique(holding[groups[i].cells]).tolist():
            if j >= 0 and chosen[j] != chosen[i]:
                later, earlier = (repr(groups[k].names[0]) for k in (i, j))
                if _lies_in(groups[j], groups[i]):
                    raise InputError(
                        f"the groups {earlier} and {later} have the same cells, and two materials"
                    )
                notes.append(f"The group {later} displaces the group {earlier} where they overlap.")
        holding[groups[i].cells] = i
    return holding, tuple(notes)


def _lies_in(group: Group, other: Group) -> bool:
    return bool(other.cells[group.cells].all())
