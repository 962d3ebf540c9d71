"""From the thin lines of a drawing to the section inside them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...errors import InputError, place
from ...geometry.chaining import Tolerances, chained, gap_notes, tolerances
from ...geometry.curves import Curve
from ...geometry.mending import merged, without_gaps
from ...geometry.outline import Outline, crossing
from ...geometry.paths import Path, trace
from ...support.arrays import Floats, norm
from .network import end_to_end, untangled
from .plates import stacked
from .strays import axes_of_bores, hatch_lines, judge, judge_overshoots, without_outliers
from .strokes import Remarks


def enclosed(paths: Sequence[Path], weld: float | None, remarks: Remarks) -> Outline | None:
    """The section that lines enclose. A loop inside another is a hole.

    Args:
        paths: The curves of each entity.
        weld: A width up to which the user wants gaps closed.
        remarks: Receives what was mended or left out.

    Returns:
        The section, or None if there is nothing but stray marks.
    """
    curves = [curve for path in paths for curve in path]
    if not curves:
        return None
    try:
        loops, notes = chained(curves, weld)
        outline = Outline(*loops)
    except InputError:
        within = tolerances(without_outliers(curves), weld)
        if all(curve.length <= within.same for curve in curves):
            raise
        loops = _loops(paths, within, remarks)
        return stacked(loops, within, weld, remarks) if loops else None
    remarks.notes += notes
    return outline


def _loops(paths: Sequence[Path], within: Tolerances, remarks: Remarks) -> list[Path]:
    """First the entities that are closed, then the loops of whole curves, then those of pieces."""
    loops: list[Path] = []
    loose: list[Curve] = []
    for path in (tuple(c for c in path if c.length > within.same) for path in paths):
        if path and _is_simple_loop(path, within.same):
            loops.append(path)
        else:
            loose += path
    taken = set()
    for loop, indices in end_to_end(loose, within) if loose else ():
        if _is_simple_loop(loop, within.widest):
            loops.append(loop)
            taken.update(indices)
    rest = [curve for i, curve in enumerate(loose) if i not in taken]
    for what, find in ("The axes of circles", axes_of_bores), ("Hatch lines", hatch_lines):
        if rest and loops and (found := find(rest, loops, within)):
            remarks.leave_out([tuple(found)])
            where = place(found[0].at(0.5))
            remarks.notes.append(f"{what} were left out ({len(found)}), as at {where}.")
            rest = [curve for curve in rest if curve not in found]
    if rest:
        loops = _with_pieces(loops, rest, within, remarks)
    gaps = [gap for loop in loops for gap in _joints(loop) if norm(gap[0] - gap[1]) > within.same]
    remarks.notes += gap_notes(gaps)
    return [merged(without_gaps(loop, within.noise / 16), within.noise / 4) for loop in loops]


def _with_pieces(
    loops: list[Path], rest: list[Curve], within: Tolerances, remarks: Remarks
) -> list[Path]:
    """At the finest tolerance that leaves no doubt, or else the finest that gives a section."""
    readings, refusals = [], []
    for tolerance in np.geomspace(within.same, within.widest, 4):
        try:
            readings.append(_reading(loops, rest, within, tolerance))
        except InputError as error:
            refusals.append(error)
            continue
        if readings[-1][0] and not readings[-1][1].warnings:
            readings = readings[-1:]
            break
    if not readings or (refusals and not any(found for found, _ in readings)):
        raise refusals[0]
    found, said = next((reading for reading in readings if reading[0]), readings[0])
    remarks.extend(said)
    return found


def _reading(
    loops: list[Path], rest: list[Curve], within: Tolerances, tolerance: float
) -> tuple[list[Path], Remarks]:
    network, remarks = untangled(rest, tolerance), Remarks()
    for a, b in (joint for loop in network.loops for joint in _joints(loop)):
        if norm(a - b) > 4 * tolerance:  # a row of short curves was taken for one point
            raise InputError(f"the curves at {place(a)} are too short to tell how they meet")
    if network.overdrawn:
        remarks.notes.append(f"Lines that lie on each other count once ({network.overdrawn}).")
    if network.joined_at is not None:
        remarks.notes.append(f"Outlines that touch were joined, as at {place(network.joined_at)}.")
    if judge_overshoots(network.trimmed, loops, within, remarks):
        return _reading([], [c for loop in loops for c in loop] + rest, within, tolerance)
    if network.dividing:
        remarks.leave_out([tuple(network.dividing)])
        remarks.warnings.append(
            f"A line at {place(network.dividing[0].at(0.5))} divides the outline, and the areas on "
            "both sides of it were taken as one. If only one is material, erase the lines around "
            "the other, or hatch the material."
        )
    if judge(network.unused, loops + network.loops, within, remarks) and loops:
        # A plate may be drawn as three lines against another, which is closed.
        try:
            return _reading([], [c for loop in loops for c in loop] + rest, within, tolerance)
        except InputError:
            pass
    return loops + network.loops, remarks


def _joints(loop: Path) -> list[tuple[Floats, Floats]]:
    return [(a.end, b.start) for a, b in pairwise(loop + loop[:1])]


def _is_simple_loop(path: Path, gap: float) -> bool:
    return all(norm(a - b) <= gap for a, b in _joints(path)) and crossing([trace(path)]) is None
