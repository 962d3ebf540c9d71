"""Near contact: where a boundary comes so close to itself that it was likely meant to touch."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import place
from ...support.arrays import Floats, Ints, norm, pair
from ..contacts import inside
from ..section import Section
from .rim import Facing, Rim, Spots

NEAR_CONTACT = "Near contact:"  # how the warnings of this module begin

# A hairline, as fractions of the section's size and of its mean wall thickness. Dimensions that
# are rounded to four digits miss by less; the clearances in extruders' drawings start at 8e-4.
_OF_SIZE, _OF_WALL = 3e-4, 0.05
_FILM = 1 / 30  # of a hairline: material as thin as this is left over from a cut
# Points that are closer than this along the boundary, as a fraction of the size, are one place.
_NEIGHBOURHOOD = 0.02
_PARALLEL = 1e-5  # 1 − cos of the angle, 0.26°, up to which a wedge counts as a crack


class Contact(NamedTuple):
    """A place where two faces nearly touch."""

    point: tuple[float, float]
    width: float
    is_gap: bool  # else the faces have a film of material between them


def hairline(section: Section) -> float:
    """The widest gap that is more likely a slip than a slit.

    Args:
        section: Any section.

    Returns:
        The width.
    """
    perimeter = sum(curve.length for loop in section.loops() for curve in loop)
    return min(_OF_SIZE * section.size, _OF_WALL * 2 * section.moments.area / perimeter)


def near_contacts(section: Section, limit: float | None = None) -> list[Contact]:
    """Where the parts of a section nearly touch, or one part nearly closes on itself.

    A notch or a cusp that narrows to its tip is no near contact, nor is a slit of no width.

    Args:
        section: Any section.
        limit: The widest gap to report; by default a `hairline`.

    Returns:
        One contact for each place, the narrowest first.
    """
    loops = list(section.loops())
    rim = Rim(loops)
    limit = hairline(section) if limit is None else limit
    here, there = necks(rim, limit)
    start, end = rim.points(here), rim.points(there)
    widths, middles = norm(end - start), (start + end) / 2
    left = np.flatnonzero(widths > rim.noise)
    if not len(left):
        return []
    is_gap = ~inside(loops, middles)
    left = left[is_gap[left] | (widths[left] <= _FILM * limit)]
    left = left[np.argsort(widths[left], kind="stable")]

    faces = np.sort([rim.curve[here.span], rim.curve[there.span]], axis=0).T
    contacts = []
    while len(left):
        i = left[0]
        contacts.append(Contact(pair(middles[i]), float(widths[i]), bool(is_gap[i])))
        elsewhere = norm(middles[left] - middles[i]) > _NEIGHBOURHOOD * rim.size
        left = left[elsewhere & (faces[left] != faces[i]).any(axis=1)]
    return contacts


def necks(rim: Rim, limit: float) -> tuple[Spots, Spots]:
    """Pairs of points, far apart along the boundary, each of which is the nearest to the other.

    Args:
        rim: The boundary.
        limit: The largest distance between the two.

    Returns:
        The one point of each pair, and the other.
    """
    far = max(_NEIGHBOURHOOD * rim.size, 4 * limit)
    spots = rim.extremes(limit)
    ahead = _nearest(rim, spots, limit, far / 2)
    here, there = spots.chosen(ahead.asked), ahead.opposite
    back = _nearest(rim, there, limit, far / 2)
    least = np.full(len(ahead.asked), np.inf)
    least[back.asked] = norm(back.offset)
    mutual = norm(ahead.offset) <= least * (1 + _PARALLEL) + rim.noise
    found = mutual & (rim.apart(here, there) >= far)
    return here.chosen(found), there.chosen(found)


def described(contacts: Sequence[Contact]) -> list[str]:
    """The warnings that near contacts call for.

    Args:
        contacts: As `near_contacts` gives them.

    Returns:
        One message for all gaps and one for all films, if there are any.
    """
    messages = []
    if gaps := [contact for contact in contacts if contact.is_gap]:
        messages.append(
            f"{NEAR_CONTACT} a gap of {_listed(gaps)} was kept open, which may make the section "
            f"far softer than was meant. {weld_advice(gaps[-1].width)}, or weld=0 if it is meant."
        )
    if films := [contact for contact in contacts if not contact.is_gap]:
        messages.append(
            f"{NEAR_CONTACT} the material has a thickness of only {_listed(films)}. "
            "If a cut was meant to go through, lengthen it; if not, give weld=0."
        )
    return messages


def weld_advice(width: float) -> str:
    """How to close a gap.

    Args:
        width: That of the gap.

    Returns:
        A sentence without its full stop, which names a round width with room to spare.
    """
    enough = 10.0 ** math.ceil(math.log10(1.5 * width))
    return f"Give weld={enough:g} (--weld {enough:g}) to close it"


def least_of_each(labels: Ints, values: Floats) -> Ints:
    """The index of the least value for each label.

    Args:
        labels: Whole numbers.
        values: One for each of them.

    Returns:
        One index for each distinct label, in the labels' order.
    """
    order = np.argsort(values, kind="stable")
    return order[np.unique(labels[order], return_index=True)[1]]


def _nearest(rim: Rim, spots: Spots, limit: float, far: float) -> Facing:
    """For each spot, the nearest point that faces it and is `far` away along the boundary."""
    asked, opposite, offset = rim.facing(spots, limit, cosine=-1e-3)
    k = np.flatnonzero(rim.apart(spots.chosen(asked), opposite) >= far)
    k = k[least_of_each(asked[k], norm(offset[k]))]
    return Facing(asked[k], opposite.chosen(k), offset[k])


def _listed(contacts: Sequence[Contact]) -> str:
    first, *others = (f"{c.width:.3g} at {place(c.point)}" for c in contacts[:3])
    others += [f"more at {len(contacts) - 3} other places"] * (len(contacts) > 3)
    return first + (f" (also {', '.join(others)})" if others else "")
