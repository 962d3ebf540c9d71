"""Meshes in rows and columns: strips, the paper's L-section, quadrilaterals and the slit disc."""

from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..geometry.curves import Arc, Line
from ..geometry.section import Section
from ..geometry.special import LSection, SlitDisc
from ..geometry.spine import frame
from ..geometry.strip import Stretch, Strip
from ..support.arrays import Floats, Ints, turn
from .blocks import Block, CurvedTriangles, Ruled, Wall
from .detail import balanced, stretch_nodes
from .layout import VERTICES, Layout
from .spacing import Fineness, graded

_INSIDE = np.linspace(0, 1, 9)
_THINNEST_ROW = 1e-3  # of the wall; a row runs all along the strip, so refinement does the rest


def divided(section: Section, m: int, n: int) -> Layout:
    """The paper's m×n division.

    Args:
        section: A strip, a convex quadrilateral or an `l_section`.
        m: The cells through the wall.
        n: The cells along it.

    Returns:
        A layout of quadrilaterals.
    """
    if isinstance(section, Strip):
        counts = _shares(section, n)
        return wall(section, _even(m), [_even(count) for count in counts])
    if isinstance(section, LSection) and len(section.regions[0].outer) == 7:
        return _l_section(section, m, n)
    loop, *others = section.loops()
    convex = all(corner.angle < 180 for corner in section.corners) and len(section.corners) == 4
    if convex and not others and len(loop) == 4 and all(isinstance(c, Line) for c in loop):
        i = int(loop[1].length + loop[3].length > loop[0].length + loop[2].length)
        block = Ruled(loop[i + 2].reversed(), loop[i])
        return grid(block, _even(m), _even(n), _numbers(m, n))
    raise InputError(
        "divisions need a strip, a convex quadrilateral, or an l-section with a fillet and "
        "straight legs; give a mesh size or a tolerance for other sections"
    )


def wall(strip: Strip, across: Floats, along: Sequence[Floats]) -> Layout:
    """A strip in rows and columns.

    Args:
        strip: The strip.
        across: The fractions across its wall at which to cut it.
        along: The same along each stretch.

    Returns:
        A layout of quadrilaterals.
    """
    first = np.cumsum([0, *(len(v) - 1 for v in along)])
    vertices = _numbers(len(across) - 1, first[-1])
    if strip.closed:
        vertices[-1] = vertices[0]
    return Layout.joined(
        [
            grid(Wall(stretch), across, v, vertices[start : start + len(v)])
            for stretch, v, start in zip(strip.stretches, along, first, strict=False)
        ]
    )


def fitted_wall(strip: Strip, fineness: Fineness, *, exact: bool) -> Layout:
    """A strip in cells that follow its detail, and grow away from that, its ends and its joints.

    Args:
        strip: The strip.
        fineness: What the mesh must resolve.
        exact: Whether the chart is intrinsic, so that a thin curved wall needs no shorter cells.

    Returns:
        A layout of quadrilaterals.
    """
    scales = np.array([_scales(stretch) for stretch in strip.stretches])

    # Beside a tight bend the solution is that of a sharp corner.
    tightest = scales.min(axis=1).take(range(-1, len(scales) + 1), mode="wrap")
    if not strip.closed:
        tightest[[0, -1]] = np.inf
    along = []
    for stretch, *beside in zip(strip.stretches, tightest, tightest[2:], strict=False):
        ends = fineness.pace.at_joint * np.minimum(stretch.thickness(np.array([0.0, 1.0])), beside)
        if len(strip.stretches) == 1 and strip.closed:
            ends[:] = strip.length
        along.append(_along(stretch, ends, fineness, exact))

    depths = scales.min(axis=0)
    if not all(stretch.uniform for stretch in strip.stretches):
        along = [
            stretch_nodes(*pair, fineness) for pair in zip(strip.stretches, along, strict=True)
        ]
        ripples = [_ripples(*pair, fineness) for pair in zip(strip.stretches, along, strict=True)]
        depths = np.minimum(depths, np.min(ripples, axis=0))
        along = balanced(along, np.array([c.length for c in strip.spine]), closed=strip.closed)
    first, last = np.minimum(depths, min(strip.thickest, strip.length))
    return wall(strip, graded(strip.thickest, first, last, fineness.longest), along)


def fan(disc: SlitDisc) -> Layout:
    """Mesh a slit disc.

    Args:
        disc: The disc.

    Returns:
        Eight sectors, of which the first and the last do not share the slit.
    """
    spoke, rim, _ = disc.regions[0].outer
    t, i = _even(8), np.arange(8)
    cells = np.column_stack([i, i + 1, np.full(8, 9)])
    corners = np.vstack([rim.at(t), spoke.start])[cells]
    block = CurvedTriangles(rim, corners, t[cells[:, :2]])
    return Layout.of(block, cells, np.tile(VERTICES["triangle"], (8, 1, 1)), i)


def _scales(stretch: Stretch) -> list[float]:
    """For each face, three times its least radius: the depth within which a bend is felt."""
    along = stretch.samples()
    with np.errstate(divide="ignore"):
        R = 1 / frame(stretch.spine, along * stretch.spine.length).curvature
    return [3 * np.abs(R + stretch.eta(face, along)).min() for face in (0, 1)]


def _ripples(stretch: Stretch, nodes: Floats, fineness: Fineness) -> Floats:
    """For each face, the depth within which its shortest groove or ripple is felt."""
    length, widths = stretch.spine.length, np.diff(nodes)
    slopes = stretch.wall.shortened(nodes[:-1, None] + widths[:, None] * _INSIDE, 1) / length
    bent = np.ptp(slopes, axis=1) > 10 * fineness.geometry_error**0.5
    depths = np.where(bent, 3 * length * widths[:, None], np.inf).min(axis=0)
    return np.maximum(depths, _THINNEST_ROW * stretch.thickness(nodes).max())


def _along(stretch: Stretch, ends: Floats, fineness: Fineness, exact: bool) -> Floats:
    spine, max_turn, longest = stretch.spine, 45.0, fineness.longest
    if isinstance(spine, Line):
        return graded(spine.length, ends[0], ends[1], longest, fineness.pace.along_wall)
    along = stretch.samples()
    _, tangents, curvature = frame(spine, along * spine.length)
    if not exact:
        max_turn = fineness.max_turn(stretch.thickness(along).min() * np.abs(curvature).max())
    if isinstance(spine, Arc):
        longest = min(longest, spine.radius * np.radians(max_turn))
    v = graded(spine.length, ends[0], ends[1], longest, fineness.pace.along_wall)
    if isinstance(spine, Arc):
        return v
    turned = np.append(0, np.abs(turn(tangents[:-1], tangents[1:])).cumsum())
    for _ in range(40):
        if not (bent := np.diff(np.interp(v, along, turned)) > np.radians(max_turn)).any():
            break
        v = np.union1d(v, (v[:-1] + v[1:])[bent] / 2)
    return v


def _shares(strip: Strip, n: int) -> Ints:
    """`n` cells shared among the stretches: a half by length, a half by turning, and one at least.

    A cell must not straddle a joint, where the curvature jumps. So joints that were found within
    the user's functions may make the cells more than `n`.
    """
    least = max(strip._curves_given, 3 * strip.closed)
    if n < least:
        raise InputError(
            f"this strip needs at least {least} cells along it, not {n}: "
            "one for each curve of the spine, and three to close a tube"
        )
    n = max(n, len(strip.stretches))
    lengths = np.array([curve.length for curve in strip.spine])
    middles = (np.arange(32) + 0.5) / 32
    turning = np.array(
        [np.abs(frame(c, middles * c.length).curvature).mean() * c.length for c in strip.spine]
    )
    share = lengths / lengths.sum() + turning / max(turning.sum(), np.pi)
    # Rounded, so that a tie between equal stretches falls the same way wherever the strip lies.
    ideal = np.round(share / share.sum() * (n - len(share)), 6)
    counts = np.floor(ideal).astype(int)
    spare = n - len(share) - counts.sum()
    counts[np.argsort(np.round(counts - ideal, 6), kind="stable")[:spare]] += 1
    return counts + 1


def _l_section(section: LSection, m: int, n: int) -> Layout:
    """A third of the cells in each leg and around the corner, whose inner half is a patch."""
    if n % 6:
        raise InputError(f"the cells along an l-section must be a multiple of 6, not {n}")
    loop = section.regions[0].outer
    i = next(i for i, curve in enumerate(loop) if isinstance(curve, Arc))
    fillet, face2, _, back2, back1, _, face1 = loop[i:] + loop[:i]
    heel = back2.end
    foot1, foot2 = back1.at(back1.nearest(fillet.start)), back2.at(back2.nearest(fillet.end))

    u, vertices, sixth = _even(m), _numbers(m, n), n // 6
    leg, half, outer_rows = _even(2 * sixth), _even(sixth), m - max(m // 2, 1)
    parts = [
        grid(Ruled(Line(back1.end, foot1), face1), u, leg, vertices[: 2 * sixth + 1]),
        grid(Ruled(Line(foot2, back2.start), face2), u, leg, vertices[4 * sixth :]),
    ]
    for k, back in enumerate([Line(foot1, heel), Line(heel, foot2)]):
        arc, rows = fillet.part(k / 2, (k + 1) / 2), vertices[(2 + k) * sixth : (3 + k) * sixth + 1]
        parts.append(grid(Ruled(back, arc), u[: outer_rows + 1], half, rows[:, : outer_rows + 1]))
        parts.append(grid(Ruled(back, arc, fillet), u[outer_rows:], half, rows[:, outer_rows:]))
    return Layout.joined(parts)


def grid(block: Block, u: Floats, v: Floats, vertices: Ints) -> Layout:
    """Cut a block along lines of its parameters.

    Args:
        block: The block.
        u: The lines of its first parameter.
        v: Those of its second.
        vertices: Their numbers; vertices[j, i] lies at (u[i], v[j]).

    Returns:
        A layout of quadrilaterals.
    """

    def corners(a: np.ndarray) -> np.ndarray:
        stacked = np.stack([a[:-1, :-1], a[:-1, 1:], a[1:, :-1], a[1:, 1:]], axis=2)
        return stacked.reshape(-1, *stacked.shape[2:])

    return Layout.of(block, corners(vertices), corners(np.stack(np.meshgrid(u, v), axis=-1)))


def _numbers(m: int, n: int) -> Ints:
    return np.arange((m + 1) * (n + 1)).reshape(n + 1, m + 1)


def _even(cells: int) -> Floats:
    return np.linspace(0, 1, cells + 1)
