"""Closing gaps up to a given width.

The faces on both sides of a gap are taken out of the boundary, and the ends that this leaves are
joined across the gap's mouths. So the gap is filled, and the parts stay where they are.
"""

import copy
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ...errors import InputError, place, positive
from ...support.arrays import Floats, cross, dot, norm
from ..contacts import inside
from ..curves import Curve, Line
from ..mending import merged, slid, without_gaps
from ..outline import Outline
from ..paths import Path
from ..section import Section
from .doubts import warned
from .gaps import NEAR_CONTACT, described, least_of_each, near_contacts, necks
from .rim import Facing, Rim, Spots

# A step up to this fraction of the size, and up to the weld's width, is rounding: it is evened out.
_ROUNDING = 1e-5
_PARALLEL = -0.9  # the cosine between the faces of a gap: they may be 25° from parallel
_MOUTH = 4  # the widest mouth, in widths of the weld: a gap may end at a slant


class _Chain(NamedTuple):
    """What is left of a loop between two stretches that were taken out."""

    curves: list[Curve]
    neighbour: int | None  # the next chain, if so little was taken out that it is no way across


def settled(section: Section, weld: float | None = None) -> Section:
    """Weld a section if asked to, and warn of the near contacts that remain.

    Args:
        section: As it was read or put together. Its warnings of near contact are found anew.
        weld: The widest gap to close. With 0 all gaps are meant, and none is warned of.

    Returns:
        The section with its warnings; of the same class if nothing was welded.
    """
    width = weld_width(weld)
    section = copy.copy(welded(section, width) if width else section)
    doubts = described(near_contacts(section)) if width != 0 else []
    section.warnings = tuple(
        text for text in section.warnings if text in doubts or not text.startswith(NEAR_CONTACT)
    )
    return warned(section, *doubts)


def weld_width(weld: float | None) -> float | None:
    """Check the argument `weld`.

    Args:
        weld: What the user gave.

    Returns:
        The width, or None if there is none.
    """
    return None if weld is None else positive("weld", weld, or_zero=True)


def welded(section: Section, width: float) -> Section:
    """Close the gaps between the parts of a section, and within each.

    Args:
        section: Any section.
        width: The widest gap to close.

    Returns:
        An outline with a note of the weld, or `section` itself if it has no such gap.
    """
    loops = list(section.loops())
    closed, notes = welded_loops(loops, width)
    if closed == loops:
        return section
    outline = Outline(*closed).named(section.name, unit=section.unit, notes=section.notes + notes)
    outline.warnings, outline._left_out = section.warnings, section._left_out
    return outline


def welded_loops(loops: Sequence[Path], width: float) -> tuple[list[Path], tuple[str, ...]]:
    """Close the gaps of a boundary.

    Args:
        loops: With the material on their left. They may touch in points.
        width: The widest gap to close.

    Returns:
        The new loops, and a note if a gap was closed.
    """
    rim = Rim(loops)
    if width > rim.size / 20:
        raise InputError(
            f"weld={width:g} is too wide for a section of size {rim.size:.3g}: "
            "it is the widest gap to close, in the section's own unit"
        )
    reach = width * (1 + 1e-9) + rim.noise
    step = max(min(width, _ROUNDING * rim.size), rim.noise)
    loops, gaps = list(loops), []
    for find in (_seams, _spot_welds):
        stretches, found = find(rim, reach, step)
        if len(stretches):
            whole, chains = _without(rim, stretches, reach if find is _seams else 0)
            loops = whole + _reconnected(chains, reach, step if find is _seams else 0)
            gaps += found
        loops = [_evened(loop, step, rim.noise) for loop in loops]
        rim = Rim(loops)
    if not gaps:
        return loops, ()
    widest, point = max(gaps, key=lambda gap: gap[0])
    return loops, (f"Gaps were welded; the widest was {widest:.3g}, at {place(point)}.",)


def _seams(rim: Rim, reach: float, step: float) -> tuple[Floats, list[tuple[float, Floats]]]:
    """The stretches (from, to) that have a face within reach all along, and some of the widths."""

    def across(spots: Spots) -> Facing:
        asked, opposite, offset = rim.facing(spots, reach, _PARALLEL)
        is_void = cross(offset, rim.direction[spots.span[asked]]) >= -rim.noise
        # Beyond the end of a face, the way to it is not square to it.
        is_square = np.abs(dot(offset, rim.direction[opposite.span])) <= step + norm(offset) / 5
        k = np.flatnonzero(is_void & is_square)
        k = k[least_of_each(asked[k], norm(offset[k]))]
        return Facing(asked[k], opposite.chosen(k), offset[k])

    # A seam begins and ends at a vertex of one of its faces.
    first, last = np.flatnonzero(rim.t0 == 0), np.flatnonzero(rim.t1 == 1)
    vertices = Spots(np.concatenate([first, last]), np.repeat([0.0, 1.0], len(first)))
    feet = np.sort(rim.position(across(vertices).opposite))
    around = rim.station(np.array([np.floor(feet), feet, np.floor(feet) + 1]))
    is_new = (np.diff(around, axis=0) > step).all(axis=0) & (np.diff(around[1], prepend=0) > step)
    stops = np.union1d(np.arange(len(rim.curves) + 1), feet[is_new])

    stretches, gaps = np.column_stack([stops[:-1], stops[1:]]), []
    for fraction in (0.02, 0.98, 0.14, 0.26, 0.38, 0.62, 0.74, 0.86, 0.5):
        spots = rim.spots(stretches @ [1 - fraction, fraction])
        asked, _, offset = across(spots)
        stretches = stretches[asked]
        gaps = list(zip(norm(offset), rim.points(spots)[asked] + offset / 2, strict=True))
    return stretches, gaps


def _spot_welds(rim: Rim, reach: float, step: float) -> tuple[Floats, list[tuple[float, Floats]]]:
    """The stretches around gaps that narrow to a point, as far as they are narrow, and widths."""
    here, there = necks(rim, reach)
    start, end = rim.points(here), rim.points(there)
    widths, middles = norm(end - start), (start + end) / 2
    if not len(widths):
        return np.empty((0, 2)), []
    loops = [tuple(rim.curves[i:j]) for i, j in pairwise(rim.first_curves)]
    is_gap = (widths <= rim.noise) | ~inside(loops, middles)
    here, there, widths = here.chosen(is_gap), there.chosen(is_gap), widths[is_gap]

    def walked(spots: Spots, way: Floats) -> Floats:
        """The positions at a distance along the boundary, going round the loop."""
        loop = rim.loop[spots.span]
        origin = rim.station(rim.first_curves[loop])
        station = origin + (rim.station(rim.position(spots)) + way - origin) % rim.perimeters[loop]
        return np.interp(station, rim.stations, rim.positions)

    def extent(sense: int) -> Floats:
        narrow = np.zeros(len(widths))
        wide = np.minimum(*(rim.perimeters[rim.loop[s.span]] for s in (here, there))) / 4
        wide = np.minimum(wide, rim.apart(here, there) / 2)
        for _ in range(40):
            way = (narrow + wide) / 2
            a, b = (rim.points(rim.spots(walked(s, k * sense * way))) for s, k in faces)
            is_narrow = norm(b - a) < np.maximum(reach, 2 * widths)
            narrow, wide = np.where(is_narrow, way, narrow), np.where(is_narrow, wide, way)
        return sense * wide

    faces = (here, 1), (there, -1)
    back, ahead = extent(-1), extent(1)
    stretches = [(walked(here, back), walked(here, ahead))]
    stretches += [(walked(there, -ahead), walked(there, -back))]
    return np.hstack(stretches).T, list(zip(widths, middles[is_gap], strict=True))


def _without(rim: Rim, stretches: Floats, reach: float) -> tuple[list[Path], list[_Chain]]:
    """The loops that the stretches leave whole, and what remains of the others."""
    whole: list[Path] = []
    chains: list[_Chain] = []
    for number, (first, last) in enumerate(pairwise(rim.first_curves)):
        own = stretches[(stretches[:, 0] >= first) & (stretches[:, 0] < last)] - first
        curves, count = rim.curves[first:last], last - first
        if not len(own):
            whole.append(tuple(curves))
            continue
        own[own[:, 1] < own[:, 0], 1] += count  # these pass the loop's start
        own = own[np.argsort(own[:, 0])]
        starts = np.maximum(np.maximum.accumulate(own[:, 1]), own[:, 1].max() - count)
        ends = np.append(own[1:, 0], own[0, 0] + count)
        kept = [(a, b, _part(curves, a, b)) for a, b in zip(starts, ends, strict=True) if a < b]
        # What is hardly longer than the gap is wide is its dead end, or the outside of its corner.
        kept = [row for row in kept if sum(curve.length for curve in row[2]) > 2.5 * reach]
        for i, (_, end, part) in enumerate(kept):
            following = (i + 1) % len(kept)
            stations = rim.station(first + np.array([end, kept[following][0]]) % count)
            removed = np.diff(stations)[0] % rim.perimeters[number]
            is_across = reach and removed > 2 * _MOUTH * reach
            chains.append(_Chain(part, None if is_across else len(chains) - i + following))
    return whole, chains


def _part(curves: Sequence[Curve], start: float, end: float) -> list[Curve]:
    """The curves of a loop between two positions, which may go on past its end."""
    parts = []
    for i in range(int(start), int(np.ceil(end))):
        curve, t0, t1 = curves[i % len(curves)], max(start - i, 0), min(end - i, 1)
        if t1 - t0 > 1e-12:
            parts.append(curve if t1 - t0 == 1 else curve.part(t0, t1))
    return parts


def _reconnected(chains: list[_Chain], reach: float, step: float) -> list[Path]:
    """Loops in which each chain goes on with the one that starts nearest to its end."""
    ends = shapely.points(np.reshape([chain.curves[-1].end for chain in chains], (-1, 2)))
    starts = shapely.points(np.reshape([chain.curves[0].start for chain in chains], (-1, 2)))
    options = sorted(
        (chains[i].neighbour == j, ends[i].distance(starts[j]), i, j)
        for i, j in shapely.STRtree(starts).query(ends, "dwithin", _MOUTH * reach).T
    )
    following: dict[int, int] = {}
    taken = set()
    for *_, i, j in options:
        if i not in following and j not in taken:
            following[i] = j
            taken.add(j)
    if lost := [chain for i, chain in enumerate(chains) if i not in following]:
        raise InputError(
            f"the gap at {place(lost[0].curves[-1].end)} is about as wide as the weld, "
            "and cannot be closed cleanly: give a wider or a narrower one"
        )
    loops = []
    while following:
        i, curves = next(iter(following)), []
        while i in following:
            curves += chains[i].curves
            i = following.pop(i)
        loops.append(_with_mouths(curves, step))
    return loops


def _with_mouths(curves: list[Curve], step: float) -> Path:
    """The loop with its curves lengthened across each mouth, or else with a line across it."""
    lines: dict[int, list[Curve]] = {}
    for i in range(len(curves)):
        before, after = curves[i - 1], curves[i]
        if norm(after.start - before.end) <= step:
            continue
        a, b = slid(before, after) if step and len(curves) > 1 else (before, after)
        if norm(b.start - a.end) <= step:
            curves[i - 1], curves[i] = a, b
        else:
            lines[i] = [Line(before.end, after.start)]
    return tuple(part for i, curve in enumerate(curves) for part in (*lines.get(i, ()), curve))


def _evened(loop: Path, step: float, noise: float) -> Path:
    """The loop without the lone steps that rounding leaves, and closed."""
    is_long = np.array([curve.length > step for curve in loop])
    lone = ~is_long & np.roll(is_long, 1) & np.roll(is_long, -1)
    kept = tuple(curve for curve, drop in zip(loop, lone, strict=True) if not drop)
    gaps = [norm(b.start - a.end) for a, b in pairwise(kept + kept[:1])]
    return merged(without_gaps(kept, noise / 16), noise / 4) if max(gaps) > noise else loop
