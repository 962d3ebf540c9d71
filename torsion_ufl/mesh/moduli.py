"""E and G in the cells of a layout, and a survey of graded materials before they are solved.

Quadrature sees a function at a few points inside each cell. The survey looks closer: for a place
where a modulus vanishes, has a pole or jumps, and for features that the cells would step over.
"""

import functools
import math

import numpy as np
from numpy.polynomial import chebyshev

from ..errors import InputError, place
from ..geometry.composite import Composite
from ..support.arrays import Floats, Ints
from .layers import Ply
from .layout import Layout
from .refine import as_triangles, halve

_SURVEY = 40_000  # points in all graded parts together; a lattice of 200 by 200
_DEGREE, _MISFIT = 7, 1e-3  # a cell holds a modulus if such a polynomial fits its logarithm so well
_SPREAD = 4.0  # and if that logarithm varies by no more than this
_ROUNDS = 5  # of halving; refinement does the rest, once quadrature sees the feature
_SUSPECTS = 24
_AROUND = np.stack(np.meshgrid(*[np.linspace(-1, 1, 5)] * 2), axis=-1).reshape(-1, 2)


def moduli_in_cells(
    section: Composite, layout: Layout, cells: Ints, reference: Floats, x: Floats | None = None
) -> tuple[Floats, Floats]:
    """Sample the materials.

    Args:
        section: What the layout is a mesh of.
        layout: The mesh.
        cells: Some of its cells.
        reference: Points of the reference cell, shared (points, 2) or for each cell.
        x: Where they lie, if not where the layout puts them.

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
        rows = np.flatnonzero(region == part)
        E[rows], G[rows] = section.moduli(part, x[rows], None if zeta is None else zeta[rows])
    return E, G


def surveyed(section: Composite, layout: Layout, *, refine: bool) -> Layout:
    """Refuse graded materials that are not positive, finite and continuous all over their parts.

    Args:
        section: What the layout is a mesh of.
        layout: Its first mesh.
        refine: Whether to halve the cells that are too large for the detail of a material.

    Returns:
        The layout, halved there.
    """
    graded = np.array([material.is_graded for material in section.materials])
    if not graded.any():
        return layout
    cells = np.flatnonzero(graded[layout.region])
    count = max(math.isqrt(_SURVEY // len(cells)) // 2 * 2 + 1, 3 if len(cells) > 5000 else 13)
    for round_ in range(_ROUNDS):
        probe = functools.partial(_logarithms, section, layout)
        lattice = np.stack(np.meshgrid(*[np.linspace(0, 1, count)] * 2, indexing="ij"), axis=-1)
        values = probe(cells, lattice.reshape(-1, 2)).reshape(len(cells), count, count, -1)
        if round_ == 0:
            _check_extremes(section, layout, cells, lattice, values)
            _check_jumps(section, layout, cells, lattice, values)
        if not refine or count <= _DEGREE or not (rough := cells[_is_rough(values)]).size:
            break
        triangles = as_triangles(layout)
        marked = np.isin(np.arange(len(layout)), rough).repeat(len(triangles) // len(layout))
        layout, count = halve(triangles, marked), max(count // 4 * 2 + 1, 13)
        cells = np.flatnonzero(graded[layout.region])
    return layout


def _logarithms(section: Composite, layout: Layout, cells: Ints, square: Floats) -> Floats:
    """Of E, of the two principal values of G, and of its shares along y and along a diagonal."""
    E, G = moduli_in_cells(section, layout, cells, _reference(layout, square))
    a, b, c = G[..., 0, 0], G[..., 0, 1], G[..., 1, 1]
    mean, determinant = (a + c) / 2, np.log(a) + np.log(c) + np.log1p(-(b / a) * (b / c))
    return np.stack([np.log(E), determinant / 2, np.log(mean), a / mean, b / mean], axis=-1)


def _reference(layout: Layout, square: Floats) -> Floats:
    """The unit square, with one side collapsed where cells are triangles."""
    s, t = square[..., 0], square[..., 1]
    return np.stack([s * (1 - t), t], axis=-1) if layout.cell_type == "triangle" else square


def _is_rough(values: Floats) -> Floats:
    basis = chebyshev.chebvander(np.linspace(-1, 1, values.shape[1]), _DEGREE)
    fit, values = basis @ np.linalg.pinv(basis), np.moveaxis(values, -1, 1)
    misfit = np.abs(fit @ values @ fit - values).max(axis=(1, 2, 3))
    return (misfit > _MISFIT) | (np.ptp(values, axis=(2, 3)).max(axis=1) > _SPREAD)


def _check_extremes(
    section: Composite, layout: Layout, cells: Ints, lattice: Floats, values: Floats
) -> None:
    """Follow E and det G to their extremes. A continuous logarithm settles there."""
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
    each = np.arange(len(rows))
    best = lattice.reshape(-1, 2)[(signs[:, None] * flat[rows, :, columns]).argmax(axis=1)]
    while step > 1e-9:
        points = np.clip(best[:, None] + step * _AROUND, 0, 1)
        found = signs[:, None] * _logarithms(section, layout, cells[rows], points)[each, :, columns]
        best, step = points[each, found.argmax(axis=1)], step / 2.5
    if (spread := np.ptp(found, axis=1)).max() > 0.05:
        i = spread.argmax()
        # Beside a jump the values lie on two levels, and that has a message of its own.
        if len(np.unique(found[i].round(4))) > 2:
            worst = flat[rows[i], :, columns[i]]
            grows = abs(signs[i] * found[i].max() - worst.min()) > abs(
                signs[i] * found[i].max() - worst.max()
            )
            fault = "grows without bound" if grows else "falls to zero"
            rule = (
                "E must be finite and positive"
                if columns[i] == 0
                else "G must be finite and positive definite"
            )
            raise _refusal(section, layout, cells[rows[i]], best[i], f"{rule}, and {fault}")


def _check_jumps(
    section: Composite, layout: Layout, cells: Ints, lattice: Floats, values: Floats
) -> None:
    """Halve the steps of the lattice that stand out most. Only a jump keeps its height."""
    starts, ends, owners = [], [], []
    for axis in (1, 2):
        change = np.diff(values, axis=axis)
        # Against the mean step of its line, so that a steep slope does not hide a small jump.
        change = np.abs(change - change.mean(axis=axis, keepdims=True)).max(axis=-1)
        worst = np.argsort(-change.reshape(len(cells), -1).max(axis=1))[:_SUSPECTS]
        i, j = np.unravel_index(
            change[worst].reshape(len(worst), -1).argmax(axis=1), change.shape[1:]
        )
        starts.append(lattice[i, j])
        ends.append(lattice[i + (axis == 1), j + (axis == 2)])
        owners.append(cells[worst])
    start, end, owner = map(np.concatenate, (starts, ends, owners))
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
    section: Composite, layout: Layout, cell: int, square: Floats, fault: str, advice: str = ""
) -> InputError:
    part = int(layout.region[cell])
    x = layout.position(np.array([cell]), _reference(layout, square[None]))[0, 0]
    digits = 6 - math.floor(math.log10(section.size / section._fillings[part].motion.scale))
    point = section._fillings[part].as_given(x).round(digits) + 0.0
    return InputError(f"in {section._described(part)}, {fault} at {place(point)}{advice}")
