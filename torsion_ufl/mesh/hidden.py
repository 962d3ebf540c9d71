"""The sides of cells along which a curve has more detail than a quadrature rule can see."""

from typing import NamedTuple

import numpy as np

from ..geometry import series
from ..geometry.curves import Arc, Line
from ..support.arrays import Floats, Ints, Mask
from .blocks import Block, CurvedTriangles, Wall
from .layout import SIDES, Layout

_ALWAYS = series.nodes(33)  # fractions of a side that show a polynomial's miss of any degree


class Hidden(NamedTuple):
    """Some sides, and samples that show all of their curves. Those of a side rise from 0 to 1."""

    cells: Ints  # (sides,): positions among the cells that were asked about
    sides: Ints  # (sides,)
    row: Ints  # (samples,): which side
    fractions: Floats  # (samples,): how far along it
    crowding: Floats  # (samples,): how many times thinner than elsewhere on the side a wall is


def hidden_detail(layout: Layout, cells: Ints, which: Mask, seen: int) -> Hidden | None:
    """Find the sides that need a closer look.

    Args:
        layout: The mesh.
        cells: Some of its cells.
        which: For each side of each of those, whether it lies on a curve that matters.
        seen: The number of points at which a side is looked at anyway.

    Returns:
        The sides with more samples of detail than that, or None if there are none.
    """
    detailed = [_has_detail(block) for block in layout.blocks]
    if not any(detailed):
        return None
    rows, sides = np.nonzero(which & np.array(detailed)[layout.block[cells], None])
    found = []
    for number, group in layout.by_block(cells[rows]):
        block, own = layout.blocks[number], cells[rows[group]]
        uv = layout.uv[own[:, None], SIDES[layout.cell_type][sides[group]]]
        for ends, detail in _parameters(block, layout.parent[own], uv):
            low, high = np.searchsorted(detail, np.sort(ends).T)
            for k in np.flatnonzero(high - low > seen):
                start, width = ends[k, 0], ends[k, 1] - ends[k, 0]
                t = np.union1d((detail[low[k] : high[k]] - start) / width, _ALWAYS)
                found.append((group[k], t, _crowding(block, start + t * width)))
    if not found:
        return None
    chosen, fractions, crowding = map(list, zip(*found, strict=True))
    row = np.repeat(range(len(found)), [len(t) for t in fractions])
    return Hidden(rows[chosen], sides[chosen], row, *map(np.concatenate, (fractions, crowding)))


def _has_detail(block: Block) -> bool:
    if isinstance(block, CurvedTriangles):
        return len(block.curve.detail) > 0
    if isinstance(block, Wall):
        return not isinstance(block.spine, Line | Arc) or len(block.stretch.detail) > 0
    return block.map is not None


def _parameters(block: Block, parent: Ints, uv: Floats) -> list[tuple[Floats, Floats]]:
    """Each parameter that the block has detail along: its values at `uv`, and that detail."""
    if isinstance(block, CurvedTriangles):
        start, end = block.span[parent].T[..., None]
        return [(start + uv[..., 0] * (end - start), block.curve.detail)]
    if isinstance(block, Wall):
        return [(uv[..., 1], block.stretch.samples())]
    return [(uv[..., axis], block.map.samples(axis)) for axis in (0, 1)]


def _crowding(block: Block, along: Floats) -> Floats:
    """A shear flow through a neck costs as 1/thickness, which no first-order change shows."""
    if not isinstance(block, Wall):
        return np.ones(len(along))
    usual = np.median(block.stretch.thickness(np.linspace(along[0], along[-1], 9)))
    return np.maximum(usual / block.stretch.thickness(along), 1)
