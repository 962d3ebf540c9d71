"""Judging the lines that are part of no loop: a mark, or what is left of an outline?"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from ...errors import place
from ...geometry.chaining import Tolerances, left_open
from ...geometry.contacts import clusters, components
from ...geometry.curves import Arc, Curve, Line
from ...geometry.paths import Path
from ...support.arrays import Floats, Mask, norm
from .strokes import Remarks, line_of

# Judgements of what a slip of the hand looks like, as fractions of the drawing's size.
_SPECK, _WHISKER = 0.01, 0.1
_CORNER = 0.1  # lines that meet within this fraction of their lengths from an end form a corner
_NEARLY_CLOSED = 0.2  # a gap, over the length of the curves; the symbol of a thread has 0.3
_PATTERN = 6  # the fewest parallel lines that make a hatch


def judge(strays: Sequence[Curve], loops: list[Path], within: Tolerances, remarks: Remarks) -> bool:
    """Leave lines out with a note or a warning, or refuse them as an open outline.

    Args:
        strays: The curves that are in no loop.
        loops: Those of the drawing.
        within: The drawing's tolerances.
        remarks: Receives what there is to say.

    Returns:
        Whether some of them run from a loop to a loop round a corner, and so enclose an area.
    """
    rims = shapely.MultiLineString([line_of(loop) for loop in loops])
    shapely.prepare(rims)

    def on_a_loop(points: Floats, tolerance: float) -> Mask:
        return shapely.dwithin(rims, shapely.points(points), tolerance)

    samples = np.linspace(0, 1, 9)
    off = [
        curve
        for curve in strays
        if curve.length < within.widest
        or not on_a_loop(curve.at(samples), within.widest / 10).all()
    ]
    if repeats := len(strays) - len(off):
        remarks.notes.append(f"Curves drawn more than once count once ({repeats} left out).")
    remarks.leave_out([tuple(off)])

    marks: list[Floats] = []
    doubts: list[Floats] = []
    encloses = False
    centres = [curve.centre for loop in loops for curve in loop if isinstance(curve, Arc)]
    for figure in figures(off, within):
        ends, length = _free_ends(figure, within), sum(curve.length for curve in figure)
        attached = int(on_a_loop(ends, within.widest).sum())
        if is_mark(figure, within):
            is_axis = any(norm(ends.mean(axis=0) - centre) <= within.widest for centre in centres)
            is_whisker = attached == 1 and length <= _WHISKER * within.size
            harmless = not attached or is_axis or is_whisker or length <= within.widest
        elif not (harmless := length <= _SPECK * within.size):
            encloses |= attached >= 2
            if attached < 2 and _is_an_outline(figure, ends, rims):
                raise left_open(ends)
        (marks if harmless else doubts).append(figure[0].at(0.5))
    if marks:
        remarks.notes.append(f"Stray lines were left out ({len(marks)}), as at {place(marks[0])}.")
    if doubts:
        remarks.warnings.append(
            f"Open lines at {', '.join(map(place, doubts[:3]))} were left out ({len(doubts)} in "
            "all). If one is a wall, a slit or the rim of a hole, draw it as a closed outline; "
            "if not, erase it or choose a `layer`."
        )
    return encloses


def judge_overshoots(
    ends: Sequence[Curve], loops: list[Path], within: Tolerances, remarks: Remarks
) -> bool:
    """Leave out what goes on past a corner, with a note if it is short and else a warning.

    Args:
        ends: The parts of curves that were trimmed.
        loops: Those that other curves form.
        within: The drawing's tolerances.
        remarks: Receives what there is to say.

    Returns:
        Whether one ends on such a loop, so that it divides that loop and is no overshoot.
    """
    if not ends:
        return False
    remarks.leave_out([tuple(ends)])
    longest = max(ends, key=lambda curve: curve.length)
    where = place(longest.at(0.5))
    if longest.length <= _WHISKER * within.size:
        remarks.notes.append(f"Lines that go past a corner were trimmed, as at {where}.")
    else:
        remarks.warnings.append(
            f"Lines that go far past a corner were trimmed, as at {where}, and what they enclose "
            "was taken as an outline. If they are only guides, erase them or choose a `layer`."
        )
    tips = shapely.MultiPoint([tip for curve in ends for tip in (curve.start, curve.end)])
    return any(shapely.dwithin(line_of(loop), tips, within.widest / 10) for loop in loops)


def axes_of_bores(curves: Sequence[Curve], loops: list[Path], within: Tolerances) -> list[Curve]:
    """The lines through the centres of circles. Those of a group would enclose a rectangle.

    Args:
        curves: Those that are in no loop yet.
        loops: Those of the drawing, with its circles.
        within: The drawing's tolerances.

    Returns:
        The lines that go on to both sides of such a centre, and whose ends meet no other's.
    """
    arcs = [curve for loop in loops for curve in loop if isinstance(curve, Arc)]
    centres = shapely.MultiPoint([arc.centre for arc in arcs if abs(arc.sweep) > 359])
    ends = shapely.points([(curve.start, curve.end) for curve in curves]).ravel()
    met = np.bincount(shapely.STRtree(ends).query(ends, "dwithin", within.widest)[0])
    return [
        curve
        for curve, is_free in zip(curves, (met.reshape(-1, 2) == 1).all(axis=1), strict=True)
        if is_free and isinstance(curve, Line)
        if shapely.dwithin(line_of((curve.part(0.02, 0.98),)), centres, within.widest)
    ]


def hatch_lines(curves: Sequence[Curve], loops: list[Path], within: Tolerances) -> list[Curve]:
    """What is left of a hatch that was exploded, or saved as R12.

    Args:
        curves: Those that are in no loop yet.
        loops: Those of the drawing.
        within: The drawing's tolerances.

    Returns:
        The lines that cross the material from rim to rim, and are parallel to many that do.
    """
    lines = [curve for curve in curves if isinstance(curve, Line)]
    if len(lines) < _PATTERN:
        return []
    rims = shapely.MultiLineString([line_of(loop) for loop in loops])
    shapely.prepare(rims)
    points = np.array([(line.start, line.at(0.5), line.end) for line in lines])
    on_rim = shapely.dwithin(rims, shapely.points(points), within.widest)
    around = [shapely.contains_xy(shapely.Polygon(rim), *points[:, 1].T) for rim in rims.geoms]
    across = np.flatnonzero(on_rim[:, 0] & on_rim[:, 2] & (np.sum(around, axis=0) % 2 == 1))
    if len(across) < _PATTERN:
        return []
    twice = 2 * np.arctan2(*(points[across, 2] - points[across, 0]).T)
    family = clusters(np.column_stack([np.cos(twice), np.sin(twice)]), 1e-2)
    return [lines[i] for i in across[np.bincount(family)[family] >= _PATTERN]]


def without_outliers(curves: Sequence[Curve]) -> list[Curve]:
    """The curves that give a drawing its size, which a line lost far away must not.

    Args:
        curves: All of a drawing.

    Returns:
        All but those that reach out further from the middle than ten times the others' length.
    """
    ends = np.array([(curve.start, curve.end) for curve in curves])
    reach = norm(ends - np.median(ends.reshape(-1, 2), axis=0)).max(axis=1)
    order = np.argsort(reach)
    before = np.cumsum([curves[i].length for i in order])[:-1]
    far = np.flatnonzero(reach[order[1:]] > 10 * before) + 1
    count = min(far[far >= len(curves) / 2], default=len(curves))
    return [curves[i] for i in order[:count]]


def figures(curves: Sequence[Curve], within: Tolerances) -> list[list[Curve]]:
    """Group curves that meet at or near their ends. Those that merely cross stay apart.

    Args:
        curves: Any curves.
        within: The drawing's tolerances.

    Returns:
        The groups.
    """
    if not curves:
        return []
    tips = [line_of((c.part(t, t + _CORNER),)) for c in curves for t in (0, 1 - _CORNER)]
    links = shapely.STRtree(tips).query(tips, "dwithin", within.widest) // 2
    groups = defaultdict(list)
    for curve, label in zip(curves, components(len(curves), links), strict=True):
        groups[label].append(curve)
    return list(groups.values())


def is_mark(figure: list[Curve], within: Tolerances) -> bool:
    """Whether a figure is one straight line or a star of them, and so no piece of an outline.

    Args:
        figure: One of the `figures`.
        within: The drawing's tolerances.

    Returns:
        True for axes, centre marks and whiskers.
    """
    if not all(isinstance(curve, Line) for curve in figure):
        return False
    lines = [line_of((curve,)) for curve in figure]
    hull = shapely.MultiLineString(lines).convex_hull
    if hull.area <= within.same * hull.length:
        return True
    common = shapely.intersection_all(shapely.buffer(lines, within.widest))
    return len(_free_ends(figure, within)) > 2 and not common.is_empty


def _free_ends(figure: list[Curve], within: Tolerances) -> Floats:
    """The ends that meet no other; if there are not two such, two that do."""
    ends = np.array([(curve.start, curve.end) for curve in figure]).reshape(-1, 2)
    points = shapely.points(ends)
    i, j = shapely.STRtree(points).query(points, "dwithin", within.widest)
    free = np.setdiff1d(range(len(ends)), i[i // 2 != j // 2])
    return ends[free] if len(free) > 1 else ends[[0, -1]]


def _is_an_outline(figure: list[Curve], ends: Floats, rims: shapely.Geometry) -> bool:
    """Whether an open figure is nearly closed, or lies around all that is."""
    length = sum(curve.length for curve in figure)
    if len(ends) == 2 and norm(ends[1] - ends[0]) < _NEARLY_CLOSED * length:
        return True
    hull = shapely.MultiLineString([line_of((curve,)) for curve in figure]).convex_hull
    return rims.is_empty or hull.covers(rims)
