"""Smooth curves in place of facets, so that a faceted outline has a τ_max."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...errors import InputError, place
from ...support.arrays import Floats, norm, perp, turn
from .. import series
from ..curves import Arc, Curve, Line, SeriesCurve
from ..mending import merged, without_gaps
from ..outline import Outline
from ..paths import Path, resolution
from ..section import Section
from . import facets
from .doubts import warned


def smoothed(section: Section, degrees: float) -> Section:
    """Put smooth curves through the vertices of a section that turn by less than an angle.

    Straight sides stay straight and the curves run into them tangentially. Facets of a circle
    become that circle. What is already curved is left as it is.

    Args:
        section: Any section of one material.
        degrees: Vertices that turn by this much or more stay corners.

    Returns:
        An `Outline` with a note of what changed, or the same section if nothing did.
    """
    smoother = _Smoother(section, degrees)
    loops = [smoother.smoothed(loop) for loop in section.loops()]
    if not smoother.departure:
        return section
    try:
        outline = Outline(*loops)
    except InputError as error:
        raise InputError(f"once smoothed, {error}: give a smaller `smooth`") from None
    change = outline.moments.area / section.moments.area - 1
    notes = [
        f"Facets that turn by less than {degrees:g}° were smoothed: the curves lie up to "
        f"{smoother.departure:.2g} from them, and the area changed by {100 * change:+.2g} %."
    ]
    if smoother.kinks:
        notes.append(f"The corner at {place(smoother.kinks[0])} stays: its sides are straight.")
    outline = outline.named(section.name, unit=section.unit, notes=(*section.notes, *notes))
    outline.warnings, outline._left_out = section.warnings, section._left_out
    doubts = [
        f"The two sides that meet at {place(point)} were smoothed into one arc, on no more "
        "evidence than that vertex. If they are straight, give a smaller `smooth`."
        for point in smoother.lone_vertices[:1]
    ]
    return warned(outline, *doubts)


class _Smoother:
    """Smooths the loops of one section, and keeps what there is to say about it."""

    def __init__(self, section: Section, degrees: float) -> None:
        vertices = np.array([curve.start for loop in section.loops() for curve in loop])
        self.limit = np.radians(degrees) * (1 - 1e-9)
        self.least_kink = np.radians(section.smooth_degrees)
        self.tiny = resolution(section.bounds)
        self.noise = facets.scatter(vertices) if len(vertices) > 2 else self.tiny
        self.departure = 0.0  # of a curve from its chord, at most
        self.kinks: list[Floats] = []  # slight corners between straight sides
        self.lone_vertices: list[Floats] = []  # each the only one between two corners

    def smoothed(self, loop: Path) -> Path:
        tangents = np.array([curve.end_tangents for curve in loop])
        slight = np.abs(turn(np.roll(tangents[:, 1], 1, axis=0), tangents[:, 0])) < self.limit
        is_line = np.array([isinstance(curve, Line) for curve in loop])
        starts = np.flatnonzero(~(slight & is_line & np.roll(is_line, 1)))
        curves: list[Curve] = []
        if not len(starts):
            ring = np.array([line.start for line in loop])
            # The vertex furthest from the middle cannot lie within a straight side.
            ring = np.roll(ring, -norm(ring - ring.mean(axis=0)).argmax(), axis=0)
            curves += self._chain(np.vstack([ring, ring[:1]]), closed=True)
        twice = loop + loop
        for first, stop in pairwise([*starts, *(starts[:1] + len(loop))]):
            if stop == first + 1:
                curves.append(loop[first])
                continue
            chain = np.array([*(line.start for line in twice[first:stop]), twice[stop - 1].end])
            arriving = tangents[first - 1, 1] if slight[first] else None
            leaving = tangents[stop % len(loop), 0] if slight[stop % len(loop)] else None
            curves += self._chain(chain, closed=False, ends=(arriving, leaving))
        return without_gaps(merged(tuple(curves), self.tiny), self.tiny / 4)

    def _chain(
        self, chain: Floats, closed: bool, ends: tuple[Floats | None, Floats | None] = (None, None)
    ) -> Iterator[Curve]:
        """The straight sides of a chain of facets, and curves through the stretches between."""
        kept = facets.telling_vertices(chain, self.noise)
        chain, sides = chain[kept], np.diff(chain[kept], axis=0)
        straight = facets.straight_sides(chain, closed, np.diff(kept) > 1, self.noise)
        if not straight.any():
            if len(sides) == 2 and ends[0] is ends[1] is None:
                self.lone_vertices.append(chain[1])
            yield from self._curves(chain, closed, ends)
            return
        if closed:  # open it at a straight side, which then is at both ends
            order = np.roll(np.arange(len(sides)), -straight.argmax())
            chain, sides, straight = chain[[*order, order[0]]], sides[order], straight[order]
            ends = (sides[-1], sides[0])

        kinked = np.abs(turn(np.roll(sides, 1, axis=0), sides)) > self.least_kink
        kinked[0] &= closed
        self.kinks += list(chain[:-1][kinked & straight & np.roll(straight, 1)])
        beside = [ends[0], *sides, ends[1]]
        breaks = 1 + np.flatnonzero(straight[:-1] | straight[1:])
        for first, stop in pairwise([0, *breaks, len(sides)]):
            if straight[first]:
                yield Line(chain[first], chain[stop])
            else:
                yield from self._curves(
                    chain[first : stop + 1], False, (beside[first], beside[stop + 1])
                )

    def _curves(
        self, chain: Floats, closed: bool, ends: tuple[Floats | None, Floats | None]
    ) -> list[Curve]:
        angles = facets.headings(chain, closed, ends, self.noise)
        chords = np.diff(chain, axis=0)
        self.departure = max(self.departure, (norm(chords) * np.abs(angles).sum(axis=1)).max() / 8)
        return [_span(*points, *pair) for points, pair in zip(pairwise(chain), angles, strict=True)]


def _span(start: Floats, end: Floats, leaving: float, arriving: float) -> Curve:
    """The arc, or else the cubic, whose tangents make these angles with its chord."""
    sweep, chord = float(arriving - leaving), end - start
    # A flatter arc has its centre so far away that its points would lose digits.
    if abs(leaving + arriving) < 1e-7 and abs(sweep) > 1e-3:
        return Arc.between(start, end, np.degrees(sweep))
    # Handles of this length put the middle of a symmetric Bézier curve on the arc.
    reach = 1 / (3 * np.cos(sweep / 4) ** 2)
    first, last = (
        reach * (np.cos(a) * chord + np.sin(a) * perp(chord)) for a in (leaving, arriving)
    )

    def bezier(t: Floats) -> Floats:
        t = t[:, None]
        return 3 * t * (1 - t) * ((1 - t) * first + t * (chord - last)) + t**3 * chord

    return SeriesCurve(start, series.interpolate(bezier, 4))
