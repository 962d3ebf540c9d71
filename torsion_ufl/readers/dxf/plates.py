"""Closed loops that touch or overlap, as the plates of a welded section do."""

import contextlib

import numpy as np
import shapely

from ...errors import InputError, place
from ...geometry.booleans import combined
from ...geometry.chaining import Tolerances
from ...geometry.outline import Outline
from ...geometry.paths import Path
from ...support.arrays import Ints, Mask, Point
from .strokes import Remarks, polygon_of


def stacked(loops: list[Path], within: Tolerances, weld: float | None, remarks: Remarks) -> Outline:
    """The section of loops that may touch: those side by side are joined, one in another is cut.

    Args:
        loops: Each closed, and clear of itself.
        within: The drawing's tolerances.
        weld: A width up to which the user wants gaps closed.
        remarks: Receives what was joined, and where that is in doubt.

    Returns:
        The section.
    """
    with contextlib.suppress(InputError):
        return Outline(*loops)
    plates = sorted((Outline(loop) for loop in loops), key=lambda plate: -plate.moments.area)
    polygons = np.array([polygon_of(plate) for plate in plates])
    slack = within.widest / 10  # more than chords stray from their curves
    tree = shapely.STRtree(polygons)
    covers = {(i, j) for i, j in tree.query(shapely.buffer(polygons, slack), "covers").T.tolist()}
    repeats = {j for i, j in covers if i < j and (j, i) in covers}
    if repeats:
        remarks.notes.append(f"Outlines drawn more than once count once ({len(repeats)} left out).")

    depth = np.zeros(len(plates), dtype=int)
    pairs = [
        (i, j)
        for i, j in sorted(tree.query(polygons, "dwithin", slack).T.tolist())
        if i < j and not {i, j} & repeats
    ]
    for i, j in pairs:
        if (i, j) in covers:
            depth[j] = max(depth[j], depth[i] + 1)
    _remark_on_contacts(polygons, pairs, covers, depth, within, remarks)

    kept = [i for i in range(len(plates)) if i not in repeats]

    def innermost_is_material(has: Mask) -> Mask:
        return np.where(has, depth[kept, None], -1).max(axis=0) % 2 == 0

    outline = combined("section", [plates[i] for i in kept], innermost_is_material, weld)
    remarks.notes += outline.notes
    return outline


def _remark_on_contacts(
    polygons: np.ndarray,
    pairs: list[tuple[int, int]],
    covers: set[tuple[int, int]],
    depth: Ints,
    within: Tolerances,
    remarks: Remarks,
) -> None:
    joints: list[Point] = []
    overlaps: list[Point] = []
    notches: list[Point] = []
    for i, j in pairs:
        a, b = polygons[i], polygons[j]
        if not shapely.dwithin(a.boundary, b.boundary, within.widest / 10):
            continue
        contact = shapely.shortest_line(a.boundary, b.boundary).coords[0]
        if (i, j) in covers:
            (notches if depth[j] % 2 else joints).append(contact)
        elif (common := (a & b).buffer(-within.widest)).is_empty:
            joints.append(contact)
        else:
            overlaps.append(common.representative_point().coords[0])
    if joints:
        remarks.notes.append(f"Outlines that touch were joined, as at {place(joints[0])}.")
    advice = "put the outlines on layers of their own, and add or cut them in a section file."
    if overlaps:
        remarks.overlaps += map(place, overlaps)
        remarks.warnings.append(
            f"Outlines overlap at {place(overlaps[0])}, and were joined. "
            f"If one is to be cut from the other, or is no part of the section, {advice}"
        )
    if notches:
        remarks.warnings.append(
            f"An outline inside another touches it at {place(notches[0])}, and was cut out of it. "
            f"If it is material too, erase it, or {advice}"
        )
