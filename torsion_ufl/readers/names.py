"""What a name stands for: a shape, a catalogue profile or a file."""

import inspect
import os
from collections.abc import Callable, Mapping
from pathlib import Path

from .. import catalogue, shapes
from ..errors import InputError, suggestion
from ..geometry.section import Section
from .formats import read_file, suffixes
from .options import Options

SHAPES: Mapping[str, Callable[..., Section]] = {
    name.replace("_", "-"): getattr(shapes, name) for name in shapes.__all__
}


def shape_named(name: str) -> str | None:
    """Find a shape, however its name is spelled.

    Args:
        name: Such as "i-section", "I section" or "i_section".

    Returns:
        Its key in `SHAPES`, or `None` if the name is not that of a shape.
    """
    key = name.strip().lower().replace("_", "-").replace(" ", "-")
    return key if key in SHAPES else None


def dimension_names(name: str) -> tuple[str, ...]:
    """The dimensions that a shape takes.

    Args:
        name: A shape, a catalogue name or a path.

    Returns:
        The names in the shape's order; none for a catalogue name or a path.
    """
    shape = shape_named(name)
    return tuple(inspect.signature(SHAPES[shape]).parameters) if shape else ()


def located(name: str, base: Path | None) -> Path:
    """Where a file of this name would lie.

    Args:
        name: A path as a user writes it, perhaps with "~".
        base: The folder that a relative path starts from, if not the current one.

    Returns:
        The path, whether or not it exists.
    """
    return (base or Path()) / os.path.expanduser(name)  # noqa: PTH111 (never raises)


def section_named(
    name: str, dimensions: Mapping[str, float], base: Path | None, options: Options
) -> Section:
    """Draw a shape or a profile, or read a file other than a section file.

    Args:
        name: A shape, a catalogue name or a path.
        dimensions: Those of a shape.
        base: The folder that a relative path starts from.
        options: What the user asked for.

    Returns:
        The section.
    """
    if shape := shape_named(name):
        return options.applied(_drawn(shape, dimensions))
    path, is_profile = located(name, base), catalogue.is_profile_name(name)
    if not (is_profile or path.suffix.lower() in suffixes() or os.path.isfile(path)):  # noqa: PTH113
        raise InputError(_unknown(name))
    if dimensions:
        raise InputError(
            f"{name!r} takes no dimensions, and got {', '.join(dimensions)}: only shapes do"
        )
    return options.applied(catalogue.section(name)) if is_profile else read_file(path, options)


def _drawn(shape: str, dimensions: Mapping[str, float]) -> Section:
    known = inspect.signature(SHAPES[shape]).parameters
    takes = f"It takes {', '.join(known)}."
    for key in dimensions:
        if key not in known:
            raise InputError(f"{shape} has no dimension {key!r}.{suggestion(key, known)} {takes}")
    if missing := [k for k, p in known.items() if p.default is p.empty and k not in dimensions]:
        raise InputError(f"{shape} needs a value for {', '.join(missing)}. {takes}")
    return SHAPES[shape](**dimensions)


def _unknown(name: str) -> str:
    if advice := catalogue.hint(name):
        return f"the catalogue has no profile {name[:100]!r}. {advice}"
    return (
        f"{name[:100]!r} is not a shape, a catalogue profile or a file ({', '.join(suffixes())})."
        f"{suggestion(name, SHAPES)} The shapes are {', '.join(SHAPES)}, and the catalogue's "
        f"families are {', '.join(catalogue.FAMILIES)}."
    )
