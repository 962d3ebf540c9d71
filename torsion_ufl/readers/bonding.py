"""The options of `load`, for a section with materials."""

import copy
from collections.abc import Sequence
from itertools import groupby

from ..errors import InputError
from ..geometry.composites.composite import Composite
from ..geometry.repairs.doubts import warns_once
from ..geometry.repairs.smoothing import smoothed
from ..geometry.section import Section
from ..materials import Material

type Parts = Sequence[tuple[Section, Material | None]]  # a part of no material is a cut


@warns_once
def bonded(parts: Parts, weld: float | None, smooth: float | None) -> Composite:
    """Make a composite of parts that were read.

    Args:
        parts: The pairs (section, material), in order.
        weld: The widest gap to close.
        smooth: The angle below which each part's vertices are smoothed.

    Returns:
        The section, unless smoothing would part what was bonded.
    """
    section = _in_order(parts, weld)
    if not smooth:
        return section
    curved = _in_order([(smoothed(part, smooth), material) for part, material in parts], weld)
    if (len(curved.regions), curved.closed_cells) != (len(section.regions), section.closed_cells):
        raise InputError(
            "once smoothed, the parts no longer fit together: let the earlier part reach under "
            "the later one, so that only one of them draws their interface"
        )
    return curved


def _in_order(parts: Parts, weld: float | None) -> Composite:
    section: list[Composite] = []  # what there is so far
    for is_cut, run in groupby(parts, key=lambda pair: pair[1] is None):
        if is_cut:
            section = [section[0].without(*(cut for cut, _ in run), weld=weld)]
        else:
            pairs = [(part, material) for part, material in run if material is not None]
            section = [Composite([*section, *pairs], weld=weld)]
    return section[0]


def adjusted(section: Composite, weld: float | None, smooth: float | None) -> Composite:
    """Weld a composite that is already made.

    Args:
        section: Stays as it is.
        weld: The widest gap to close.
        smooth: Is refused, unless it is None or 0.

    Returns:
        The welded section; the same one if there is nothing to do.
    """
    if type(section) is not Composite and (smooth or weld):
        raise InputError("a mesh with materials is taken as it is: it is not welded or smoothed")
    if smooth:
        raise InputError("a section with materials cannot be smoothed: smooth its parts first")
    if weld is None or type(section) is not Composite:
        return section
    welded = Composite([section], reference=section._named_reference, weld=weld)
    return welded.named(section.name, unit=section.unit)


def referred(section: Section, reference: Material | str) -> Composite:
    """Name the reference material of a section.

    Args:
        section: Stays as it is.
        reference: A material, or the name of one of the section's.

    Returns:
        A copy with that reference.
    """
    if not isinstance(section, Composite):
        raise InputError("a `reference` material is for a section that has materials")
    section = copy.copy(section)
    section._refer_to(reference)
    return section
