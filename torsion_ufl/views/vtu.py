"""Writing VTK's XML format for unstructured grids, which needs no VTK."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError

type Arrays = Mapping[str, Any]

_TYPES = {"f": "Float", "i": "Int", "u": "UInt"}


def vtu_path(path: str | Path) -> Path:
    if Path(path).suffix.lower() != ".vtu":
        raise InputError(f"cannot export to {path}: the name must end in .vtu")
    return Path(path)


def write_vtu(
    path: Path, cell_type: int, nodes: Any, on_nodes: Arrays, on_cells: Arrays, constants: Arrays
) -> None:
    """Cells that share no points, from `nodes` (cells, nodes, 3). A failure leaves `path` be."""
    count, per_cell = nodes.shape[:2]
    appended: list[Any] = []

    def group(tag: str, arrays: Arrays, axes: int = 1) -> str:
        lines = []
        for name, values in arrays.items():
            rows = np.reshape(values, (np.prod(np.shape(values)[:axes], dtype=int), -1))
            offset = sum(8 + earlier.nbytes for earlier in appended)
            appended.append(np.ascontiguousarray(rows, rows.dtype.newbyteorder("<")))
            lines.append(
                f'<DataArray Name="{name}" type="{_TYPES[rows.dtype.kind]}{8 * rows.itemsize}" '
                f'NumberOfTuples="{len(rows)}" NumberOfComponents="{rows.shape[1]}" '
                f'format="appended" offset="{offset}"/>'
            )
        return "\n".join([f"<{tag}>", *lines, f"</{tag}>"])

    cells = {
        "connectivity": np.arange(count * per_cell),
        "offsets": per_cell * np.arange(1, count + 1),
        "types": np.full(count, cell_type, dtype=np.uint8),
    }
    head = f"""<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="2.2" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid>
{group("FieldData", constants)}
<Piece NumberOfPoints="{count * per_cell}" NumberOfCells="{count}">
{group("Points", {"Points": nodes}, axes=2)}
{group("Cells", cells)}
{group("PointData", on_nodes, axes=2)}
{group("CellData", on_cells)}
</Piece>
</UnstructuredGrid>
<AppendedData encoding="raw">
_"""
    chunks = [part for rows in appended for part in (rows.nbytes.to_bytes(8, "little"), rows.data)]
    _replace(path, [head.encode(), *chunks, b"\n</AppendedData>\n</VTKFile>\n"])


def _replace(path: Path, chunks: list[Any]) -> None:
    partial = path.with_name(f".{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb") as stream:
                stream.writelines(chunks)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot export to {path}: {error.strerror}") from None
