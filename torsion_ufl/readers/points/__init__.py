"""Point lists: `rows` finds the numbers, `columns` the coordinates, and `loops` the outline."""

from pathlib import Path

from ...errors import InputError, showing
from ...geometry.outline import Outline
from ...geometry.repairs.doubts import warned
from ...geometry.repairs.welding import settled
from ...geometry.section import Section
from ...support.text import read_text
from .columns import coordinates
from .loops import outline_through
from .rows import Remarks, table_of


def read_points(path: Path, *, weld: float | None = None) -> Section:
    """Read the corners of an outline from a .csv, .dat or .txt file, one point a line.

    Args:
        path: The file.
        weld: Gaps up to this width are closed.

    Returns:
        The polygon, with a warning wherever the file has a second reading.
    """
    text, remarks = read_text(path), Remarks()
    try:
        table = table_of(text, remarks)
        points, breaks, unit = coordinates(table, remarks)
        with showing(lambda: [points]):
            outline: Outline = outline_through(points, breaks, table.lines, remarks)
    except InputError as error:
        raise InputError(". ".join([f"{path}: {error}", *remarks.warnings])) from None
    section = outline.named(path.stem, unit=unit, notes=tuple(remarks.notes))
    return settled(warned(section, *remarks.warnings), weld)
