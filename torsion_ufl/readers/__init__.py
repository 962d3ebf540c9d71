"""From what a user names to a section. A format's reader is imported only when it is needed."""

import importlib
import inspect
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any

import shapely

from .. import catalogue, shapes
from ..errors import InputError, suggestion
from ..geometry.section import Section

__all__ = ["load"]

SHAPES: Mapping[str, Callable[..., Section]] = {
    name.replace("_", "-"): getattr(shapes, name) for name in shapes.__all__
}
# For each suffix, the module and its function from a path to a section.
_READERS = {
    ".dxf": ("dxf", "read_dxf"),
    ".msh": ("msh", "read_msh"),
    ".toml": ("section_file", "read_section_file"),
    ".wkt": ("wkt", "read_wkt"),
}
_WKT = re.compile(
    r"\s*(SRID=\d+;\s*)?(MULTI|CURVE)?(POLYGON|SURFACE|LINESTRING|LINEARRING|POINT|"
    r"GEOMETRYCOLLECTION)\s*(Z?M?\s*\([\s(]*[-+.\dA-Z]|EMPTY)",
    re.IGNORECASE,
)


def load(source: Any, *, layer: str | None = None) -> Section:
    """The section that `source` names or holds.

    `source` is a catalogue name, the path of a .dxf, .wkt, .toml or .msh file, a WKT string,
    a shapely object or a DOLFINx mesh. `layer` picks one layer of a DXF drawing.
    """
    if isinstance(source, os.PathLike):
        return _read(Path(source), layer)
    if isinstance(source, str) and (_suffix(source) in _READERS or not _WKT.match(source)):
        return resolve(source, layer=layer)
    _no_layer(layer)
    if isinstance(source, Section):
        return source
    if isinstance(source, str):
        return _reader("wkt", "from_wkt")(source)
    if isinstance(source, shapely.Geometry):
        return _reader("wkt", "from_shapely")(source)
    if hasattr(source, "topology") and hasattr(source, "geometry"):
        return _reader("msh", "from_dolfinx")(source)
    raise InputError(
        "a section is loaded from a catalogue name, a path, a WKT string, a shapely object "
        f"or a DOLFINx mesh, not from {type(source).__name__!r}"
    )


def resolve(
    name: str,
    dimensions: Mapping[str, float] = MappingProxyType({}),
    *,
    base: Path | None = None,
    layer: str | None = None,
) -> Section:
    """A section as commands and input files name it.

    `name` is a shape with its `dimensions`, a catalogue name, or a path relative to `base`.
    """
    if (kind := _shape_name(name)) in SHAPES:
        _no_layer(layer)
        return _shape(kind, dimensions)
    path = (base or Path()) / os.path.expanduser(name)  # noqa: PTH111 (never raises)
    is_profile = catalogue.is_profile_name(name)
    if not (is_profile or _suffix(name) in _READERS or os.path.isfile(path)):  # noqa: PTH113
        raise InputError(
            f"{name[:100]!r} is not a shape, a catalogue profile or a file "
            f"({', '.join(_READERS)}).{suggestion(name, [*SHAPES, *catalogue.names()])} "
            f"The shapes are {', '.join(SHAPES)}."
        )
    if dimensions:
        raise InputError(
            f"{name!r} takes no dimensions, and got {', '.join(dimensions)}: only shapes do"
        )
    if is_profile:
        _no_layer(layer)
        return catalogue.section(name)
    return _read(path, layer)


def dimension_names(name: str) -> tuple[str, ...]:
    """The dimensions that a shape takes. A catalogue name or a path takes none."""
    draw = SHAPES.get(_shape_name(name))
    return tuple(inspect.signature(draw).parameters) if draw else ()


def _shape(kind: str, dimensions: Mapping[str, float]) -> Section:
    known = inspect.signature(SHAPES[kind]).parameters
    takes = f"It takes {', '.join(known)}."
    for key in dimensions:
        if key not in known:
            raise InputError(f"{kind} has no dimension {key!r}.{suggestion(key, known)} {takes}")
    if missing := [k for k, p in known.items() if p.default is p.empty and k not in dimensions]:
        raise InputError(f"{kind} needs a value for {', '.join(missing)}. {takes}")
    return SHAPES[kind](**dimensions)


def _read(path: Path, layer: str | None) -> Section:
    suffix = _suffix(path.name)
    if suffix not in _READERS:
        advice = " Save the drawing as DXF." if suffix == ".dwg" else ""
        raise InputError(f"{path}: a section file must end in {', '.join(_READERS)}.{advice}")
    if suffix == ".dxf":
        return _reader(*_READERS[suffix])(path, layer=layer)
    _no_layer(layer)
    return _reader(*_READERS[suffix])(path)


def _reader(module: str, function: str) -> Callable[..., Section]:
    return getattr(importlib.import_module(f".{module}", __name__), function)


def _shape_name(name: str) -> str:
    return name.strip().lower().replace("_", "-").replace(" ", "-")


def _suffix(name: str) -> str:
    return Path(name).suffix.lower()


def _no_layer(layer: str | None) -> None:
    if layer is not None:
        raise InputError(f"the layer {layer!r} cannot be chosen: only DXF drawings have layers")
