"""A mesh's file, and the files that it includes or links to. All are data, within limits."""

import re
from collections.abc import Iterator
from pathlib import Path

from ...errors import InputError
from ...support.text import decode, read_bytes

MAX_BYTES = 500_000_000  # of a deck with all its includes, or of one array
MAX_INCLUDES = 1_000


def linked(mesh: Path, name: str, beside: Path | None = None) -> Path:
    """Find a file that a mesh names. A mesh can reach only its own folder and those below it.

    Args:
        mesh: The file that the user named.
        name: The path as the mesh writes it.
        beside: The included file that names it, whose folder is tried first.

    Returns:
        The real path of a regular file.
    """
    folders = [mesh.parent.resolve(), mesh.resolve().parent]
    for folder in [beside.parent, *folders] if beside else folders:
        target = (folder / name.replace("\\", "/")).resolve()
        if not any(target.is_relative_to(allowed) for allowed in folders):
            raise InputError(f"it names {name[:200]!r}, outside its folder: copy that file there")
        if target.is_file():
            return target
    raise InputError(f"it names {name[:200]!r}, and there is no such file beside it")


def deck_lines(mesh: Path, include: re.Pattern[str]) -> Iterator[str]:
    """Read a text file, with the files that it includes in their places.

    Args:
        mesh: The file that the user named.
        include: Matches a line that includes a file, with the path as its group.

    Returns:
        The lines that are not blank.
    """
    sizes: list[int] = []

    def lines_of(file: Path, within: tuple[Path, ...]) -> Iterator[str]:
        if file in within:
            raise InputError(f"{file.name} includes itself")
        data = read_bytes(file, MAX_BYTES)
        sizes.append(len(data))
        if sum(sizes) > MAX_BYTES or len(sizes) > MAX_INCLUDES or len(within) > 32:
            raise InputError(
                f"its includes pass the limit of {MAX_BYTES:,} bytes in {MAX_INCLUDES:,} files, "
                "nested 32 deep"
            )
        for line in decode(data).replace("\xa0", " ").split("\n"):
            if found := include.match(line):
                name = found[1].strip().strip("'\"")
                yield from lines_of(linked(mesh, name, file), (*within, file))
            elif line.strip():
                yield line

    return lines_of(mesh.resolve(), ())
