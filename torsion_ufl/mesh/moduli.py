"""E and G in the cells of a layout, and a survey of graded materials before they are solved.

Quadrature sees a function at a few points inside each cell. The survey looks closer: for a place
where a modulus vanishes, has a pole or jumps, and for features that the cells would step over.
"""

import functools
import math

import numpy as np
from numpy.polynomial import chebyshev

from ..errors import InputError, place
from ..geometry.composites.composite import Composite
from ..support.arrays import Floats, Ints, Mask, norm
from .layers import Ply
from .layout import Layout, components
from .refine import halve

_SURVEY = 40_000  # points in all graded parts together; a lattice of 200 by 200
_FEW = 13  # points along a cell's side, about as many as the check of the quadrature has
_DEGREE, _MISFIT = 7, 1e-4  # a cell holds a modulus if such a polynomial fits its logarithm so well
_SPREAD = 4.0  # and if that logarithm varies by no more than this
_ROUNDS, _MOST_CELLS = 16, 5_000  # beyond these, refinement by the gap does the rest
_SUSPECTS, _SEARCH = 24, 100  # the cells that are searched closely, and the most steps in each
_AROUND = np.stack(np.meshgrid(*[np.linspace(-1, 1, 5)] * 2), axis=-1).reshape(-1, 2)


def moduli_in_cells(
    section: Composite,
    layout: Layout,
    cells: Ints,
    reference: Floats,
    x: Floats | None = None,
    stray: float = 1e-3,
) -> tuple[Floats, Floats]:
    """Sample the materials.

    Args:
        section: What the layout is a mesh of.
        layout: The mesh.
        cells: Some of its cells.
        reference: Points of the reference cell, shared (points, 2) or for each cell.
        x: Where they lie, if not where the layout puts them.
        stray: The share of a cell by which they may miss the domain of a function.

    Returns:
        E (cells, points), and G (cells, points, 2, 2) in (y, z).
    """
    x = layout.position(cells, reference) if x is None else x
    E, G, zeta = np.empty(x.shape[:2]), np.empty((*x.shape[:2], 2, 2)), None
    if isinstance(layout.blocks[0], Ply):
        stretches = [block.stretch for block in layout.blocks if isinstance(block, Ply)]
        spans = np.array([(s.start, s.spine.length) for s in stretches])[layout.block[cells]]
        zeta = spans[:, :1] + spans[:, 1:] * layout.parameters(cells, reference)[..., 1]
    region = layout.region[cells]
    for part in np.unique(region).tolist():
        rows, strip, own = np.flatnonzero(region == part), section._fillings[part].strip, None
        if zeta is not None and strip and section._layers:
            own = section._layers.along(part, zeta[rows]) * strip.length
        points = reference if reference.ndim == 2 else reference[rows]
        inside = functools.partial(layout.position, cells[rows], points + stray * (0.3 - points))
        E[rows], G[rows] = section._moduli(part, x[rows], own, inside)
    return E, G


def surveyed(section: Composite, layout: Layout, error: float | None) -> Layout:
    """Refuse graded materials that are not positive, finite and continuous all over their parts.

    Args:
        section: What the layout is a mesh of.
        layout: Its first mesh.
        error: The share of GJ that a feature of a material must have for cells to be cut at it.
            With None the cells stay as they are.

    Returns:
        The layout, cut there.
    """
    graded = np.array([material.is_graded for material in section.materials])
    if not len(cells := np.flatnonzero(graded[layout.region])):
        return layout
    count = max(math.isqrt(_SURVEY // len(cells)) // 2 * 2 + 1, 3 if len(cells) > 5000 else _FEW)
    values = _on_lattice(section, layout, cells, count)
    _check_extremes(section, layout, cells, values)
    _check_jumps(section, layout, cells, values)
    if error is None or count < _FEW:
        return layout

    share = 1.0
    for _ in range(_ROUNDS):
        rough = np.zeros((2, len(layout)), dtype=bool)
        rough[:, cells] = [_is_rough(values, axis, error / share) for axis in (1, 2)]
        if not rough.any():
            break
        if layout.cell_type == "quadrilateral":
            layout, new = _halved_rows(layout, rough)
        elif count > _FEW:  # else the quadrature sees as much as the survey, and refinement follows
            layout = halve(layout, rough.any(axis=0))
            new = np.ones(len(layout), dtype=bool)
        else:
            break
        cells, share = np.flatnonzero(graded[layout.region] & new), share / 2
        count = max(count // 4 * 2 + 1, _FEW)
        if len(layout) > _MOST_CELLS:
            break
        values = _on_lattice(section, layout, cells, count)
    return layout


def _halved_rows(layout: Layout, rough: Mask) -> tuple[Layout, Mask]:
    """Halve each row and column of quadrilaterals that has a cell `rough` across it.

    Rows follow a grading through a wall with far fewer cells than triangles would. The cells that
    come of rough ones are returned too.
    """
    for axis, (sides, order) in enumerate([([0, 3], [0, 1, 2, 3]), ([1, 2], [0, 2, 1, 3])]):
        crossed = layout.edges.of_cell[:, sides]
        row = components(len(layout.edges.vertices), crossed)[crossed[:, 0]]
        cut = np.isin(row, row[rough[axis]])
        corners, uv = layout.cells[:, order], layout.uv[:, order]
        vertices = np.hstack([corners, layout.vertex_count + crossed])
        uv = np.hstack([uv, (uv[:, ::2] + uv[:, 1::2]) / 2])
        origin = np.concatenate([np.flatnonzero(~cut), *[np.flatnonzero(cut)] * 2])
        children = np.array([[0, 1, 2, 3], [0, 4, 2, 5], [4, 1, 5, 3]])[:, order]
        slots = origin[:, None], children.repeat([(~cut).sum(), cut.sum(), cut.sum()], axis=0)
        layout = Layout.joined([layout.subdivided(origin, vertices[slots], uv[slots])])
        rough = rough[:, origin]
    return layout, rough.any(axis=0)


def _lattice(count: int) -> Floats:
    return np.stack(np.meshgrid(*[np.linspace(0, 1, count)] * 2, indexing="ij"), axis=-1)


def _on_lattice(section: Composite, layout: Layout, cells: Ints, count: int) -> Floats:
    values = _logarithms(section, layout, cells, _reference(layout, _lattice(count)).reshape(-1, 2))
    return values.reshape(len(cells), count, count, -1)


def _logarithms(section: Composite, layout: Layout, cells: Ints, points: Floats) -> Floats:
    """Of E, of the two principal values of G, and of its shares along y and along a diagonal."""
    E, G = moduli_in_cells(section, layout, cells, points, stray=1e-8)
    a, b, c = G[..., 0, 0], G[..., 0, 1], G[..., 1, 1]
    mean, determinant = (a + c) / 2, np.log(a) + np.log(c) + np.log1p(-(b / a) * (b / c))
    return np.stack([np.log(E), determinant / 2, np.log(mean), a / mean, b / mean], axis=-1)


def _reference(layout: Layout, square: Floats) -> Floats:
    """The unit square, with one side collapsed where cells are triangles."""
    s, t = square[..., 0], square[..., 1]
    return np.stack([s * (1 - t), t], axis=-1) if layout.cell_type == "triangle" else square


def _is_rough(values: Floats, axis: int, error: float) -> Mask:
    """Whether each cell is too long for its moduli, along one `axis` of their lattice."""
    basis = chebyshev.chebvander(np.linspace(-1, 1, values.shape[axis]), _DEGREE)
    lines = np.moveaxis(values, axis, -1)[:, 1:-1]
    misfit = np.abs(lines @ (basis @ np.linalg.pinv(basis)) - lines).reshape(len(lines), -1)
    matters = (misfit.max(axis=1) > _MISFIT) & (misfit.mean(axis=1) > error / 20)
    return matters | (np.ptp(lines, axis=-1).max(axis=(1, 2)) > _SPREAD)


def _check_extremes(section: Composite, layout: Layout, cells: Ints, values: Floats) -> None:
    """Follow E and det G to their extremes. A continuous logarithm settles there."""
    lattice = _lattice(values.shape[1])
    flat, step = values.reshape(len(cells), -1, values.shape[-1]), 1 / (len(lattice) - 1)
    searches = [
        (row, column, sign)
        for column in (0, 1)
        for sign in (-1, 1)
        for row in np.argsort(-np.ptp(flat[..., column], axis=1))[:_SUSPECTS]
        if np.ptp(flat[row, :, column]) > 0.1
    ]
    if not searches:
        return
    rows, columns, signs = np.array(searches).T
    start = lattice.reshape(-1, 2)[(signs[:, None] * flat[rows, :, columns]).argmax(axis=1)]
    best, each = _reference(layout, start), np.arange(len(rows))
    steps, top = np.full(len(rows), step), np.full(len(rows), -np.inf)
    midway = top
    for _ in range(_SEARCH):
        points = _around(layout, cells[rows], best, steps)
        found = signs[:, None] * _logarithms(section, layout, cells[rows], points)[each, :, columns]
        k = found.argmax(axis=1)
        travels = (found[each, k] > top + 1e-9) & (np.abs(_AROUND[k % len(_AROUND)]).max(1) == 1)
        best, top = points[each, k], found[each, k]
        midway = np.where(steps > 1e-8, top, midway)
        if steps.max() <= 1e-11:
            break
        steps = np.where(travels, steps, np.maximum(steps / 2.5, 1e-11))
    # Where a search has hit the very point, up to round-off, its neighbours show the fault. Beside
    # a jump they lie on two levels, and that has a message of its own.
    levels = np.array([len(np.unique(row.round(3))) for row in found])
    unsettled = (top - midway > 0.5) | ((np.ptp(found, axis=1) > 3) & (levels > 2))
    if unsettled.any():
        i = unsettled.argmax()
        rule = ("E must be finite and positive", "G must be finite and positive definite")
        fault = "grows without bound" if signs[i] > 0 else "falls to zero"
        raise _refusal(section, layout, cells[rows[i]], best[i], f"{rule[columns[i]]}, and {fault}")


def _around(layout: Layout, cells: Ints, centres: Floats, steps: Floats) -> Floats:
    """Points near one in each cell: a square in the reference cell, and a square in the section.

    In a thin cell, either alone may find no way along a narrow valley.
    """
    x = layout.position(cells, centres[:, None] + 1e-6 * np.array([[0, 0], [1, 0], [0, 1]]))
    tangents = x[:, 1:] - x[:, :1]
    back = np.linalg.pinv(tangents) * norm(tangents).max(axis=1)[:, None, None]
    offsets = np.hstack([np.broadcast_to(_AROUND, (len(cells), *_AROUND.shape)), _AROUND @ back])
    points = np.clip(centres[:, None] + steps[:, None, None] * offsets, 0, 1)
    if layout.cell_type == "triangle":
        points /= np.maximum(points.sum(axis=-1, keepdims=True), 1)
    return points


def _check_jumps(section: Composite, layout: Layout, cells: Ints, values: Floats) -> None:
    """Halve the steps of the lattice that stand out most. Only a jump keeps its height."""
    lattice = _lattice(values.shape[1])
    starts, ends, owners = [], [], []
    for axis in (1, 2):
        change = np.diff(values, axis=axis)
        # Against the mean step of its line, so that a steep slope does not hide a small jump.
        change = np.abs(change - change.mean(axis=axis, keepdims=True)).max(axis=-1)
        # Along a cell's side, the root of a power law would make steps of round-off.
        np.moveaxis(change, 3 - axis, 0)[[0, -1]] = 0
        worst = np.argsort(-change.reshape(len(cells), -1).max(axis=1))[:_SUSPECTS]
        i, j = np.unravel_index(
            change[worst].reshape(len(worst), -1).argmax(axis=1), change.shape[1:]
        )
        starts.append(lattice[i, j])
        ends.append(lattice[i + (axis == 1), j + (axis == 2)])
        owners.append(cells[worst])
    start, end = (_reference(layout, np.concatenate(square)) for square in (starts, ends))
    owner = np.concatenate(owners)
    each, changes = np.arange(len(owner)), []
    for _ in range(12):
        points = start[:, None] + np.linspace(0, 1, 9)[:, None] * (end - start)[:, None]
        steps = np.abs(np.diff(_logarithms(section, layout, owner, points), axis=1)).max(axis=-1)
        k = steps.argmax(axis=1)
        start, end = points[each, k], points[each, k + 1]
        changes.append(steps[each, k])
        if changes[-1].max() < 1e-6:
            return
    if (jumps := (changes[-1] > 1e-6) & (changes[-1] > 0.9 * changes[-4])).any():
        i = jumps.argmax()
        advice = ": draw each side as a part with a material of its own"
        raise _refusal(section, layout, owner[i], start[i], "E or G jumps", advice)


def _refusal(
    section: Composite, layout: Layout, cell: int, reference: Floats, fault: str, advice: str = ""
) -> InputError:
    part = int(layout.region[cell])
    x = layout.position(np.array([cell]), reference[None])[0, 0]
    digits = 6 - math.floor(math.log10(section.size / section._fillings[part].motion.scale))
    point = section._fillings[part].as_given(x).round(digits) + 0.0
    return InputError(f"in {section._described(part)}, {fault} at {place(point)}{advice}")
