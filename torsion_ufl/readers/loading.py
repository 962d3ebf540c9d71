"""`load` and `resolve`: any source in, a section out."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any

import shapely

from ..errors import InputError
from ..geometry.repairs.doubts import warns_once
from ..geometry.section import Section
from ..materials import Material
from .assigning import Materials
from .formats import SECTION_FILE, read_file, suffixes
from .names import located, section_named
from .options import Options

_WKT = re.compile(
    r"\s*(SRID=\d+;\s*)?(MULTI|CURVE)?(POLYGON|SURFACE|LINESTRING|LINEARRING|POINT|"
    r"GEOMETRYCOLLECTION)\s*(Z?M?\s*\([\s(]*[-+.\dA-Z]|EMPTY)",
    re.IGNORECASE,
)


def load(
    source: Any,
    *,
    layer: str | None = None,
    weld: float | None = None,
    smooth: float | None = None,
    boundary: str | None = None,
    materials: Materials | None = None,
    reference: Material | str | None = None,
) -> Section:
    """The section that a source names or holds. Collective only for a DOLFINx mesh.

    Args:
        source: A catalogue name, a WKT string, a shapely object, a DOLFINx mesh, a section, or the
            path of a section file (.toml), a drawing (.dxf, .wkt), a point list (.csv, .dat, .txt)
            or a mesh (.msh, .xdmf, .inp, .bdf, .vtu).
        layer: The one layer of a DXF drawing to read.
        weld: Gaps up to this width are closed.
        smooth: Vertices that turn by less than this many degrees lie on a smooth curve.
        boundary: What bounds the material in a DXF drawing: "curves", "walls", "hatches" or
            "inner".
        materials: A `Material` for each layer of a DXF drawing, or for groups of a mesh's cells,
            by name or number. None leaves one out.
        reference: For a section with materials, as for `Composite`.

    Returns:
        The section. Its `notes` say what was mended or left out, and its `warnings` why it may
        not be the one that was meant.
    """
    return _loaded(source, {}, None, Options(layer, boundary, weld, smooth, materials, reference))


def resolve(
    name: str,
    dimensions: Mapping[str, float] = MappingProxyType({}),
    *,
    base: Path | None = None,
    layer: str | None = None,
    weld: float | None = None,
    smooth: float | None = None,
    boundary: str | None = None,
) -> Section:
    """A section as commands and input files name it.

    Args:
        name: A shape, a catalogue name, a WKT string or a path.
        dimensions: Those of a shape, or new `material_values` of a section file.
        base: The folder that a relative path starts from, if not the current one.
        layer: As for `load`.
        weld: As for `load`.
        smooth: As for `load`.
        boundary: As for `load`.

    Returns:
        The section.
    """
    return _loaded(name, dimensions, base, Options(layer, boundary, weld, smooth))


def material_values(name: str, *, base: Path | None = None) -> dict[str, float]:
    """The values of a section file's materials, which `resolve` takes as its dimensions.

    Args:
        name: As for `resolve`.
        base: As for `resolve`.

    Returns:
        The file's values by keys such as "steel.E"; none if the name is not a section file's.
    """
    if not name.lower().endswith(SECTION_FILE):
        return {}
    from .section_file import values_in

    return values_in(located(name, base))


def is_wkt(text: str) -> bool:
    """Tell an outline in well-known text from the name of one.

    Args:
        text: What a user gave as a section.

    Returns:
        Whether it starts as WKT does, and does not end as a file's name.
    """
    return bool(_WKT.match(text)) and not text.lower().endswith(suffixes())


@warns_once
def _loaded(
    source: Any, dimensions: Mapping[str, float], base: Path | None, options: Options
) -> Section:
    if isinstance(source, os.PathLike):
        return _from_file(Path(source), dimensions, options)
    if isinstance(source, str) and not is_wkt(source):
        if source.lower().endswith(SECTION_FILE):
            return _from_file(located(source, base), dimensions, options)
        return section_named(source, dimensions, base, options)
    if dimensions:
        raise InputError(f"only shapes take dimensions, and WKT got {', '.join(dimensions)}")
    return _from_object(source, options)


def _from_file(path: Path, values: Mapping[str, float], options: Options) -> Section:
    if path.suffix.lower() != SECTION_FILE:
        return read_file(path, options)
    from .section_file import read_section_file

    return read_section_file(path, values, options)


def _from_object(source: Any, options: Options) -> Section:
    if isinstance(source, Section):
        return options.applied(source)
    if isinstance(source, str | shapely.Geometry):
        from .wkt import from_shapely, from_wkt

        return options.read(from_wkt if isinstance(source, str) else from_shapely, source)
    mesh = source[0] if isinstance(source, tuple) and source else source
    if hasattr(mesh, "topology") and hasattr(mesh, "geometry"):
        from .meshes.in_memory import from_dolfinx

        return options.read(from_dolfinx, source)
    raise InputError(
        "a section is loaded from a catalogue name, a path, a WKT string, a shapely object "
        f"or a DOLFINx mesh, not from {type(source).__name__!r}"
    )
