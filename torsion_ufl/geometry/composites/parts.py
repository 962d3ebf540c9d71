"""The parts of a composite section as a user lists them: their checks and their names."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import InputError, place, suggestion
from ...materials import Material
from ..booleans import combined, in_first_alone, sides
from ..paths import resolution
from ..section import Section
from ..strip import Strip
from .filling import Filling
from .layers import with_stretches


def checked_parts(parts: Any) -> tuple[list[Section], tuple[Section, ...], tuple[Filling, ...]]:
    """The sections as they were given, and the section and the filling of each part."""
    how = "a composite takes a list of pairs (section, material)"
    if (
        isinstance(parts, Section | str | dict)
        or not np.iterable(parts)
        or not (parts := list(parts))
    ):
        raise InputError(how)
    sources: list[Section] = []
    sections: list[Section] = []
    fillings: list[Filling] = []
    for number, part in enumerate(parts, 1):
        given = list(part) if isinstance(part, tuple | list) else [part]
        section, material = (*given, None, None)[:2]
        if not isinstance(section, Section) or len(given) > 2:
            raise InputError(f"{how}, and part {number} is not such a pair")
        sources.append(section)
        where = f"part {number} ({section.name}, at {place(next(section.loops())[0].start)})"
        if own := getattr(section, "_fillings", ()):
            if material is not None:
                raise InputError(f"{where} has materials of its own: list it without one")
            sections += getattr(section, "_sections", ())
            fillings += own
            continue
        if not isinstance(material, Material):
            instead = "" if material is None else f", but a {type(material).__name__}"
            raise InputError(f"{where} has no material{instead}: {how}")
        strip = section if isinstance(section, Strip) else None
        if material.axes == "wall" and strip is None:
            raise InputError(
                f"{where} has no spine for the wall axes of its material to follow: "
                "draw it as a Strip, or give G in fixed axes"
            )
        sections.append(section)
        fillings.append(Filling(material, strip))
    return sources, tuple(sections), tuple(fillings)


def zones_of(section: Section, filling: Filling) -> list[Section]:
    """A part in pieces. Wall axes have a kink at each joint of a spine, which cells must follow."""
    if not isinstance(section, Strip) or not filling.follows_wall:
        return [section]
    if len(section.stretches) == 1 or (not section.closed and _ends_touch(section)):
        return [section]
    pieces = [with_stretches(section, [stretch]) for stretch in section.stretches]
    for piece in pieces:
        piece.closed = False
    return list(pieces)


def remainder(section: Section, cuts: Sequence[Section], weld: float | None) -> Section | None:
    """What `cuts` leave of a part: the very same section if they miss it, or None."""
    noise = resolution(np.concatenate([s.bounds for s in (section, *cuts)]))
    beside = np.hstack(sides((section, *cuts), noise)[1:])
    if not (left := in_first_alone(beside)).any():
        return None
    if (left == beside[0]).all():
        return section
    return combined("difference", (section, *cuts), in_first_alone, weld)


def _ends_touch(strip: Strip) -> bool:
    return bool(np.abs(strip.spine[-1].end - strip.spine[0].start).max() <= 1e-9 * strip.length)


def names_of(materials: Sequence[Material]) -> tuple[str, ...]:
    """A name for each material: the same for equal ones, and else different."""
    distinct: list[Material] = []
    names: list[str] = []
    for material in materials:
        if material not in distinct:
            distinct.append(material)
            name = material.name or f"material {len(distinct)}"
            names.append(f"{name} ({len(distinct)})" if name in names else name)
    return tuple(names[distinct.index(material)] for material in materials)


def checked_reference(given: Any, materials: Sequence[Material]) -> Material | None:
    """The material that the user named; else the only one, if it is isotropic."""
    if given is None:
        alike = all((m.E, m.G) == (materials[0].E, materials[0].G) for m in materials)
        return materials[0] if alike and materials[0].is_isotropic else None
    if isinstance(given, str):
        by_name = dict(zip(names_of(materials), materials, strict=True))
        if given not in by_name:
            raise InputError(
                f"the reference {given!r} is none of the materials {', '.join(map(repr, by_name))}."
                + suggestion(given, by_name)
            )
        given = by_name[given]
    if not isinstance(given, Material) or not given.is_isotropic:
        raise InputError(
            "the reference must be a Material whose E and G are each one number, or the name of one"
        )
    return given
