"""The file formats. A new one is a function from a path to a section, and a row in `READERS`.

The function gets those of the `Options` that it has keyword arguments for.
"""

import importlib
from pathlib import Path

from ..errors import InputError
from ..geometry.section import Section
from .options import Options

# For each suffix, the module in this folder and its function.
READERS = {
    ".dxf": ("dxf", "read_dxf"),
    ".wkt": ("wkt", "read_wkt"),
    ".csv": ("points", "read_points"),
    ".dat": ("points", "read_points"),
    ".txt": ("points", "read_points"),
    ".tsv": ("points", "read_points"),
    ".msh": ("msh", "read_msh"),
    ".xdmf": ("meshes.xdmf", "read_xdmf"),
    ".inp": ("meshes.abaqus", "read_inp"),
    ".bdf": ("meshes.nastran", "read_bdf"),
    ".nas": ("meshes.nastran", "read_bdf"),
    ".vtu": ("meshes.vtu", "read_vtu"),
}
SECTION_FILE = ".toml"  # which is not a row, because its parts are read through the table

_ADVICE = {
    ".dwg": "Save the drawing as DXF.",
    **dict.fromkeys((".xlsx", ".xls", ".ods"), "Save the points as CSV."),
    ".h5": "Name the .xdmf file beside it.",
    **dict.fromkeys((".vtk", ".pvtu", ".pvd"), "Save the grid as one .vtu file."),
}


def suffixes() -> tuple[str, ...]:
    """The endings of the files that can be read.

    Returns:
        Each in lower case, with its dot.
    """
    return (SECTION_FILE, *READERS)


def read_file(path: Path, options: Options) -> Section:
    """Read a file by the reader of its suffix.

    Args:
        path: A file in one of the formats of `READERS`.
        options: What the user asked for.

    Returns:
        Its section.
    """
    suffix = path.suffix.lower()
    if suffix not in READERS:
        message = f"{path}: a section's file must end in {', '.join(suffixes())}."
        raise InputError(f"{message} {_ADVICE.get(suffix, '')}".strip())
    module, function = READERS[suffix]
    if suffix == ".dxf" and options.materials is not None:
        module, function = "layered", "read_layers"
    return options.read(getattr(importlib.import_module(f".{module}", __package__), function), path)
