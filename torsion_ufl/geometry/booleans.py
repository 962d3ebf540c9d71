"""Union and difference of sections, with their curves kept exact.

All boundaries are cut where they meet. A piece stays if the result has material on just one side
of it, and the pieces that stay are followed round into loops.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import cast

import numpy as np

from ..errors import InputError, place, showing
from ..support.arrays import Mask, norm
from .contacts import inside
from .cutting import Piece, closed_chains, coinciding, cut
from .mending import merged, without_gaps
from .outline import Outline
from .paths import Path, resolution, trace
from .repairs.doubts import warns_once
from .repairs.gaps import necks, weld_advice
from .repairs.rim import Rim
from .repairs.welding import settled, weld_width, welded_loops
from .section import Section

type Rule = Callable[[Mask], Mask]  # from which operands have material, to whether the result has


@warns_once
def union(*sections: Section, weld: float | None = None) -> Outline:
    """The material of all `sections`. Those that overlap or share an edge become one part.

    A space that they enclose becomes a hole. Parts that nearly touch stay apart, with a
    `SectionWarning`, and contact in a single point is refused, unless they are welded.

    Args:
        sections: One or more, in the same unit.
        weld: The widest gap to close. With 0 all gaps are meant, and none is warned of.

    Returns:
        An outline made of pieces of the same exact curves.
    """
    _refuse_materials("union", sections)
    return _checked(combined("union", sections, in_any, weld), weld)


@warns_once
def difference(section: Section, *cuts: Section, weld: float | None = None) -> Outline:
    """The material of `section` that is in none of the `cuts`.

    Args:
        section: What to cut from.
        cuts: What to take away.
        weld: The widest gap to close in the result, as for `union`.

    Returns:
        An outline made of pieces of the same exact curves.
    """
    _refuse_materials("difference", (section,))
    return _checked(combined("difference", (section, *cuts), in_first_alone, weld), weld)


def in_any(within: Mask) -> Mask:
    """The rule of a union."""
    return np.logical_or.reduce(within)


def in_first_alone(within: Mask) -> Mask:
    """The rule of a difference."""
    return within[0] & ~within[1:].any(axis=0)


def combined(
    name: str, sections: Sequence[Section], rule: Rule, weld: float | None = None
) -> Outline:
    """Any combination of sections, with no search for near contact.

    Args:
        name: Of the result, and in messages.
        sections: The operands.
        rule: From a mask [operand, place] of material to the result's mask [place].
        weld: The widest gap to close.

    Returns:
        The outline, with the notes and warnings of all operands.
    """
    if not sections or not all(isinstance(section, Section) for section in sections):
        raise InputError(f"a {name} takes one or more sections, each as an argument of its own")
    units = sorted({section.unit for section in sections if section.unit})
    if len(units) > 1:
        raise InputError(f"the sections of a {name} are in different units: {', '.join(units)}")

    with showing(lambda: (trace(loop) for section in sections for loop in section.loops())):
        outline, welds = _outline(name, sections, rule, weld_width(weld) or 0)
    notes = tuple(dict.fromkeys(note for section in sections for note in section.notes))
    outline = outline.named(name, unit=units[0] if units else None, notes=notes + welds)
    outline.warnings = tuple(dict.fromkeys(text for s in sections for text in s.warnings))
    outline._left_out = tuple(line for section in sections for line in section._left_out)
    return outline


def sides(sections: Sequence[Section], noise: float) -> tuple[list[list[Piece]], Mask, Mask]:
    """Cut all boundaries where they meet, and find who has material beside each piece.

    Args:
        sections: The operands.
        noise: The distance below which two points are one.

    Returns:
        The groups of pieces that coincide, and the masks [operand, group] of the material to the
        left and to the right of each group's first piece.
    """
    curves = [[c for loop in s.loops() for c in without_gaps(loop, noise / 4)] for s in sections]
    groups = coinciding(cut(curves, noise), noise)
    middles = np.array([group[0].middle() for group in groups])
    left = np.array([inside(list(section.loops()), middles) for section in sections])
    right = left.copy()
    for i, group in enumerate(groups):
        if len({piece.operand for piece in group}) < len(group):
            raise InputError(
                f"the slit at {place(middles[i])} has no width, and would be closed: give it one"
            )
        for piece in group:
            forwards = piece.start == group[0].start
            left[piece.operand, i], right[piece.operand, i] = forwards, not forwards
    return groups, left, right


def _refuse_materials(name: str, sections: Sequence[Section]) -> None:
    if any(getattr(section, "materials", ()) for section in sections):
        raise InputError(
            f"a {name} would drop the materials: list the parts in a Composite, cut one with "
            "composite.without(cut), or use composite.shape"
        )


def _checked(outline: Outline, weld: float | None) -> Outline:
    """With the warnings of near contact. The outline is welded already."""
    return cast(Outline, settled(outline, 0 if weld == 0 else None))


def _outline(
    name: str, sections: Sequence[Section], rule: Rule, weld: float
) -> tuple[Outline, tuple[str, ...]]:
    noise = resolution(np.concatenate([section.bounds for section in sections]))

    def attempt(tolerance: float) -> tuple[Outline, tuple[str, ...]]:
        groups, left, right = sides(sections, tolerance)
        pieces = [
            group[0] if on_left else group[0].reversed()
            for group, on_left, on_right in zip(groups, rule(left), rule(right), strict=True)
            if on_left != on_right
        ]
        if not pieces:
            raise InputError(f"the {name} is empty: nothing is left of the section")
        loops = [without_gaps(merged(c, noise / 4), noise / 16) for c in closed_chains(pieces)]
        if not weld:
            _refuse_point_contact(pieces, loops)
            return Outline(*loops), ()
        loops, notes = welded_loops(loops, weld)
        return Outline(*loops), notes

    # Faces that are about `noise` apart are one in some places and two in others. A weld allows
    # a coarser look, at which they are one throughout.
    *finer, coarsest = [noise] + [noise * k for k in (30, 1000) if noise * k <= weld]
    for tolerance in finer:
        try:
            return attempt(tolerance)
        except InputError:
            continue
    return attempt(coarsest)


def _refuse_point_contact(pieces: list[Piece], loops: list[Path]) -> None:
    ways_out = Counter(piece.start for piece in pieces)
    if pinched := [piece for piece in pieces if ways_out[piece.start] > 1]:
        rim = Rim(loops)
        here, there = necks(rim, 1e-4 * rim.size)
        widest = float(norm(rim.points(here) - rim.points(there)).max(initial=0))
        advice = ": let it overlap there, leave a gap, or give `weld`"
        if widest > rim.noise:
            advice = f", and has a gap of up to {widest:.3g}. {weld_advice(widest)}"
        point = place(pinched[0].curve().start)
        raise InputError(f"the material meets in a single point at {point}{advice}")
