"""A DXF drawing whose layers are materials. Each layer is read as a drawing of its own."""

from collections.abc import Sequence
from itertools import combinations, permutations
from pathlib import Path
from typing import Any

import shapely

from ..errors import InputError, place
from ..geometry.paths import trace
from ..geometry.repairs.doubts import warned
from ..geometry.section import Section
from ..materials import Material
from .assigning import Materials, assigned, listed
from .bonding import bonded
from .dxf import drawn_layers, read_dxf

# The share of an area that counts as none, since curves are traced as polygons here.
_LITTLE = 0.02


def read_layers(
    path: Path,
    *,
    materials: Materials,
    layer: str | None = None,
    boundary: str | None = None,
    weld: float | None = None,
    smooth: float | None = None,
) -> Section:
    """Read a drawing as a composite.

    Args:
        path: The drawing.
        materials: For every visible layer that has curves or hatches.
        layer: Is refused, since `materials` choose the layers.
        boundary: As for `read_dxf`.
        weld: The widest gap to close.
        smooth: The angle below which each layer's vertices are smoothed.

    Returns:
        The section.
    """
    parts = layer_parts(path, materials, layer, boundary, weld)
    try:
        return bonded(parts, weld, smooth).named(path.stem)
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise


def layer_parts(
    path: Path, materials: Materials, layer: str | None, boundary: str | None, weld: float | None
) -> list[tuple[Section, Material]]:
    """Read the parts of a composite, one from each layer.

    Args:
        path: The drawing.
        materials: For every visible layer that has curves or hatches.
        layer: Is refused, since `materials` choose the layers.
        boundary: As for `read_dxf`.
        weld: The widest gap to close within a layer.

    Returns:
        The pairs (section, material) in the user's order, but each after those that it lies in.
    """
    if layer is not None:
        raise InputError("give `layer` or `materials`, not both: the materials choose the layers")
    names = [(name,) for name in drawn_layers(path)]
    try:
        chosen = assigned(materials, names, "layer")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if bare := [own for i, own in enumerate(names) if i not in chosen]:
        raise InputError(
            f"{path}: there is no material for the layer{'s' * (len(bare) > 1)} {listed(bare)}. "
            "To leave a layer out, give it None, or false in a section file"
        )
    used = {names[i][0]: material for i, material in chosen.items() if material is not None}
    sections = {name: _read(path, name, boundary, weld) for name in used}
    areas = {name: _polygons(section) for name, section in sections.items()}
    hosts = dict.fromkeys(used, 0)
    for inner, outer in permutations(used, 2):
        embedded = _within(areas[inner], areas[outer])
        hosts[inner] += bool(embedded)
        if holes := _within(
            [shapely.Polygon(h) for p in embedded for h in p.interiors], areas[outer]
        ):
            sections[inner] = warned(sections[inner], _filled(holes[0], inner, outer))
    order = sorted(used, key=hosts.__getitem__)
    for earlier, later in combinations(order, 2):
        if _overlap(areas[earlier], areas[later]):
            note = f"The layer {later!r} displaces the layer {earlier!r} where they overlap."
            sections[later] = sections[later].named(later, notes=(*sections[later].notes, note))
    return [(sections[name], used[name]) for name in order]


def _read(path: Path, layer: str, boundary: str | None, weld: float | None) -> Section:
    try:
        return read_dxf(path, layer=layer, boundary=boundary, weld=weld).named(layer)
    except InputError as error:
        cause = str(error).removeprefix(f"{path}: ")
        error.args = (f"{path}: on the layer {layer!r}, which is read by itself, {cause}",)
        raise


def _polygons(section: Section) -> list[Any]:
    rings = [[trace(loop, 1.0) for loop in region.loops] for region in section.regions]
    return [shapely.Polygon(outer, holes).buffer(0) for outer, *holes in rings]


def _within(pieces: Sequence[Any], others: Sequence[Any]) -> list[Any]:
    whole = shapely.union_all(others)
    covered = [piece for piece in pieces if (piece - whole).area < _LITTLE * piece.area]
    return list(shapely.get_parts(covered))


def _overlap(first: Sequence[Any], second: Sequence[Any]) -> bool:
    a, b = shapely.union_all(first), shapely.union_all(second)
    return bool((a & b).area > _LITTLE * min(a.area, b.area))


def _filled(hole: Any, inner: str, outer: str) -> str:
    return (
        f"The hole at {place(hole.point_on_surface().coords[0])} in the layer {inner!r} is filled "
        f"by the layer {outer!r}, but may be meant to be empty. Draw on that layer where its "
        "material ends."
    )
