"""The mesh of a layered wall: the columns of the whole wall, and rows that follow its layers."""

from dataclasses import replace

import numpy as np

from ..geometry.composites.layers import Layers
from ..support.arrays import Floats
from .blocks import Wall
from .detail import stretch_nodes
from .layout import Layout, check_size
from .spacing import Fineness
from .structured import grid

# The last column at an end over a layer's thickness, and a column over the one before. With these,
# walls of 4 to 40 layers reach the default tolerance in one solve.
_LAST_COLUMN, _SHRINKING, _MOST_COLUMNS = 2, 0.25, 6


class Ply(Wall):
    """A stretch of one layer. Its ζ is that of the whole wall."""


def layered_layout(
    layers: Layers, whole: Layout, divisions: tuple[int, int] | None, fineness: Fineness
) -> Layout:
    """Mesh the layers of a wall.

    Args:
        layers: The wall.
        whole: Its mesh as a strip of one material.
        divisions: The cells through each layer and along the wall, if the user gave them.
        fineness: What the mesh must resolve.

    Returns:
        A layout of quadrilaterals.
    """
    along = [np.unique(whole.uv[whole.block == j, :, 1]) for j in range(len(whole.blocks))]
    rows = [np.unique(whole.uv[..., 0])] * len(layers.strips)
    if not divisions and len(layers.strips) > 1:
        rows = _rows(layers, rows[0], fineness)
        if not layers.wall.closed and fineness.longest == np.inf:
            along = _finer_at_ends(layers, along)
        for strip in layers.strips:
            along = [
                stretch_nodes(stretch, v, fineness) if len(stretch.faces) > 1 else v
                for stretch, v in zip(strip.stretches, along, strict=True)
            ]
    columns, lines = (np.cumsum([0, *(len(cuts) - 1 for cuts in each)]) for each in (along, rows))
    check_size(float(columns[-1]) * lines[-1] * fineness.degree**2)
    vertices = np.arange((columns[-1] + 1) * (lines[-1] + 1)).reshape(columns[-1] + 1, -1)
    if layers.wall.closed:
        vertices[-1] = vertices[0]
    parts = []
    for strip, part, u, i in zip(layers.strips, layers.parts, rows, lines, strict=False):
        for stretch, v, j in zip(strip.stretches, along, columns, strict=False):
            cells = grid(Ply(stretch), u, v, vertices[j : j + len(v), i : i + len(u)])
            parts.append(replace(cells, region=cells.region + part))
    return Layout.joined(parts)


def _finer_at_ends(layers: Layers, along: list[Floats]) -> list[Floats]:
    """With columns that shrink towards both ends, down to the thickness of a usual layer.

    Each interface ends in a weak singularity. A column serves them all, with far fewer cells than
    rings around each.
    """
    along = list(along)
    for j, end in ((0, 0.0), (-1, 1.0)):
        thickness = np.median([s.stretches[j].thickness(np.array(end)) for s in layers.strips])
        first = np.sort(np.abs(along[j] - end))[1]
        ratio = _LAST_COLUMN * thickness / (first * layers.wall.stretches[j].spine.length)
        count = int(np.clip(np.round(np.log(ratio) / np.log(_SHRINKING)), 0, _MOST_COLUMNS))
        along[j] = np.union1d(along[j], np.abs(end - first * _SHRINKING ** np.arange(1, count + 1)))
    return along


def _rows(layers: Layers, across: Floats, fineness: Fineness) -> list[Floats]:
    """For each layer, the cuts `across` the whole wall that lie well within it."""
    thicknesses = np.array([strip.thickest for strip in layers.strips])
    faces = np.append(0, thicknesses.cumsum()) / thicknesses.sum()
    rows = []
    for left, right, thickness in zip(faces, faces[1:], thicknesses, strict=False):
        u = (across - left) / (right - left)
        gaps = np.diff(u)
        inner = u[1:-1][(u[1:-1] > gaps[:-1] / 2) & (1 - u[1:-1] > gaps[1:] / 2)]
        cuts = np.concatenate([[0], inner, [1]])
        if np.diff(cuts).max() * thickness > fineness.longest * (1 + 1e-9):
            cuts = np.linspace(0, 1, int(np.ceil(thickness / fineness.longest - 1e-9)) + 1)
        rows.append(cuts)
    return rows
