"""Blocks of which the drawing shows only a part."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import shapely

from ...errors import place
from ...geometry.booleans import combined, in_first_alone
from ...geometry.outline import Outline
from ...support.arrays import Mask
from .placing import Clip
from .strokes import Remarks, Stroke, polygon_of

type Reader = Callable[[list[Stroke]], Outline | None]

_SLACK = 1e-7  # of the clip's perimeter: a curve that is drawn along it is shown


def clipped(strokes: Sequence[Stroke], read: Reader, remarks: Remarks) -> list[Stroke]:
    """What the clips of blocks leave to be seen.

    Args:
        strokes: All of a drawing.
        read: Gives the area that strokes enclose, for those that a clip cuts through.
        remarks: Receives what was clipped.

    Returns:
        The strokes, with new outlines for the areas that were cut.
    """
    strokes = list(strokes)
    while depth := max((len(stroke.placed.clips) for stroke in strokes), default=0):
        groups: dict[tuple[Clip, ...], list[Stroke]] = defaultdict(list)
        for stroke in strokes:
            groups[stroke.placed.clips if len(stroke.placed.clips) == depth else ()].append(stroke)
        strokes = groups.pop((), [])
        for (clip, *outer), group in groups.items():
            for stroke in _shown(group, clip, read, remarks):
                strokes.append(replace(stroke, placed=stroke.placed._replace(clips=tuple(outer))))
    return strokes


def _shown(strokes: list[Stroke], clip: Clip, read: Reader, remarks: Remarks) -> list[Stroke]:
    window = Outline.polygon(clip.corners)
    polygon = polygon_of(window)
    seen = polygon
    if clip.inverted:
        everything = shapely.geometrycollections([polygon, *(s.lines for s in strokes)])
        seen = everything.envelope.buffer(polygon.length) - polygon
    slack = _SLACK * polygon.length
    wider, narrower = seen.buffer(slack), seen.buffer(-slack)
    whole = [stroke for stroke in strokes if wider.covers(stroke.lines)]
    hidden = [stroke for stroke in strokes if not wider.covers(stroke.lines)]
    if not hidden:
        return strokes
    remarks.leave_out(stroke.curves for stroke in hidden)
    is_cut = any(narrower.intersects(stroke.lines) for stroke in hidden)
    if not is_cut and whole:
        remarks.notes.append(f"What the clip of the block {clip.block!r} hides was left out.")
        return whole

    def in_both(within: Mask) -> Mask:
        return within[0] & within[1]

    def visible(area: Outline | None) -> list[Outline]:
        if area is None or not polygon_of(area).intersects(narrower):
            return []
        rule = in_first_alone if clip.inverted else in_both
        return [combined("clipped block", (area, window), rule)]

    lines = [stroke for stroke in strokes if stroke.hatched is None]
    shown = [
        Stroke(lines[0].placed, loop, is_clipped=True)
        for area in visible(read(lines) if lines else None)
        for loop in area.loops()
    ]
    for stroke in strokes:
        for area in visible(stroke.hatched):
            shown.append(Stroke(stroke.placed, sum(area.loops(), ()), area, is_clipped=True))
    remarks.warnings.append(
        f"The clip of the block {clip.block!r}, from {place(clip.corners[0])}, cuts through its "
        "curves, and only what it shows was taken. If the whole block is meant, remove the clip."
    )
    return shown
