"""Curves from the tables along a boundary or across a wall, for one result or several."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from pandas import DataFrame

from ..errors import InputError, one_of
from ..support.parallel import communicator
from .style import (
    INK,
    Ax,
    FigSize,
    canvas,
    colours,
    is_narrow,
    line_width,
    plain,
    save_on_root,
)

_THEORY = "_thin_walled"  # ends the name of the column that has the theory for another
_DASHES: tuple[Any, ...] = ("-", (0, (4, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (2, 2)))
# A column's symbol, and the power of length in its unit.
_LABELS = {
    "tau": (r"$|\tau|\,/\,T$", -3),
    **{f"tau_{c}": (rf"$\tau_{c}\,/\,T$", -3) for c in "tyz"},
    **{f"tau_{c}": (rf"$\tau_\{c}\,/\,T$", -3) for c in ("eta", "zeta")},
    **{name: (rf"$\{name}$", 2) for name in ("omega", "psi")},
    **{name: (rf"$\{name}$", 1) for name in ("eta", "zeta")},
    **{name: (f"${name}$", 1) for name in "syz"},
    **{name: (f"${name}$", 0) for name in "uv"},
}


def plot_along(
    tables: DataFrame | Mapping[Any, DataFrame],
    path: str | Path | None = None,
    *,
    x: str | None = None,
    y: str = "tau",
    theory: bool = True,
    ax: Ax | None = None,
    figsize: FigSize | None = None,
) -> Figure:
    """Draw a column of `result.along_boundary()` or `result.across_wall()`, or of several.

    Args:
        tables: One table, or several by their labels. Rows may have been taken out, and columns
            added.
        path: A file to save the figure to. Under MPI that is collective, and rank 0 writes.
        x: The column on the horizontal axis: by default "eta" across a strip, and else "s".
            Against "zeta", each face of a strip is a curve of its own.
        y: The column to draw.
        theory: Whether to add thin-walled theory, where a table has it.
        ax: The axes to draw on.
        figsize: A width and a height, or a width alone; in inches, or like "85mm".

    Returns:
        The matplotlib figure.
    """
    named = {"": tables} if isinstance(tables, DataFrame) else tables
    given = list(named.values()) if isinstance(named, Mapping) else []
    if not given or not all(isinstance(table, DataFrame) for table in given):
        raise InputError(
            "plot_along takes the table of result.along_boundary() or result.across_wall(), or a "
            "dict of such tables by their labels"
        )
    x = x or ("eta" if all("eta" in table and "loop" not in table for table in given) else "s")
    for table in given:
        numeric = [str(name) for name in table.select_dtypes("number")]
        if not np.isfinite(table[[one_of("x", x, numeric), one_of("y", y, numeric)]]).any().all():
            raise InputError(f"a table has no values of {y} against {x}")
    units = {table.attrs.get("unit") for table in given}

    picture, (axes,) = canvas(ax, figsize, size=(6, 3.8))
    curves = [curve for label, table in named.items() for curve in _by_face(str(label), table, x)]
    theories = _distinct([rows for _, rows in curves if theory], x, y + _THEORY)
    drawn = len(axes.get_legend_handles_labels()[1])  # by earlier calls on the same axes
    for number, (label, rows) in enumerate(curves, drawn):
        # Each curve has gaps where those before it show, should they coincide.
        look = {"color": colours()[number % len(colours())], "ls": _DASHES[number % len(_DASHES)]}
        label = plain(label) or ("solved" if theories else "")
        label = " " * label.startswith("_") + label  # which matplotlib would leave out
        axes.plot(*_broken(rows, x, y), label=label, lw=line_width(1.5), **look)
    for rows in theories:
        axes.plot(*_broken(rows, x, y + _THEORY), ":", color=INK, lw=line_width(1.1))
        if "thin-walled" not in axes.get_legend_handles_labels()[1]:
            axes.lines[-1].set_label("thin-walled")
    _mark_breaks(axes, given[0], x, y)

    unit = units.pop() if len(units) == 1 else None
    axes.set(xlabel=_label(x, unit), ylabel=_label(y, unit))
    if ax is None:
        axes.locator_params(steps=[1, 2, 5, 10])  # steps of 2.5 make labels that touch in a column
    _legend(axes)
    return save_on_root(picture, path, None if path is None else communicator())


def _by_face(label: str, table: DataFrame, x: str) -> Iterator[tuple[str, DataFrame]]:
    faces = [face for face in ("left", "right") if face in set(table.get("face", ()))]
    if x != "zeta" or not faces:
        yield label, table
        return
    for face in faces:
        words = [label, f"{face} face" * (len(faces) > 1)]
        yield ", ".join(filter(None, words)), table[table.face == face]


def _broken(table: DataFrame, x: str, y: str) -> Any:
    """The two columns, with gaps between loops, where rows were taken out, and at infinities."""
    points = table[[x, y]].to_numpy(dtype=float, copy=True)
    points[np.isinf(points)] = np.nan
    steps = (
        np.abs(np.diff(table.index)) if table.index.dtype.kind == "i" else np.ones(len(table) - 1)
    )
    gaps = steps > 2 * np.median(steps) if len(steps) else steps > 0
    if "loop" in table:
        gaps |= np.diff(table.loop) != 0
    return np.insert(points, np.flatnonzero(gaps) + 1, np.nan, axis=0).T


def _distinct(tables: list[DataFrame], x: str, y: str) -> list[DataFrame]:
    """The tables that have the column `y`, but one only of those in which it is the same curve."""
    kept: list[DataFrame] = []
    outlines: list[Any] = []
    for table in (table for table in tables if y in table):
        points = table[[x, y]].dropna().to_numpy()
        if len(points):
            ends = sorted(points[[0, -1]].tolist())  # the two faces of a wall run opposite ways
            outline = np.array([*ends, points.min(axis=0), points.max(axis=0)])
            close = 1e-3 * np.abs(outline).max(axis=0)
            if not any((np.abs(outline - other) <= close).all() for other in outlines):
                kept.append(table)
                outlines.append(outline)
    return kept


def _mark_breaks(axes: Axes, table: DataFrame, x: str, y: str) -> None:
    """Thin lines where a loop or a layer starts, and arrows where the stress is unbounded."""
    column = "loop" if "loop" in table else "material"
    if column in table and x in (("s",) if column == "loop" else ("s", "eta")):
        names = table[column].to_numpy()
        for place in table[x].to_numpy()[1:][names[1:] != names[:-1]]:
            axes.axvline(place, color="0.8", lw=line_width(0.6), zorder=0)
    if len(places := table[x][np.isinf(table[y])]):
        known = "unbounded" in axes.get_legend_handles_labels()[1]
        look: Any = {"transform": axes.get_xaxis_transform(), "clip_on": False, "color": INK}
        axes.plot(places, np.ones(len(places)), "^", label="unbounded" * (not known), **look)


def _legend(axes: Axes) -> None:
    """Above the axes, where it hides no curve."""
    labels = axes.get_legend_handles_labels()[1]
    if labels:
        letters = 44 if is_narrow(axes) else 80  # that fit in a row; a handle takes about 8
        columns = min(max(letters // (max(map(len, labels)) + 8), 1), len(labels))
        low, high = 10.0 ** np.array(mpl.rcParams["axes.formatter.limits"])
        has_factor = not 10 * low < np.abs(axes.get_ylim()).max() < high  # above the y axis
        pad = 1.5 if has_factor else 0.4
        place: Any = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderaxespad": pad}
        axes.legend(ncols=columns, frameon=False, columnspacing=1, fontsize="small", **place)


def _label(column: str, unit: str | None) -> str:
    symbol, power = _LABELS.get(column.removesuffix(_THEORY), (plain(column), 0))
    if not (unit and power):
        return symbol
    return f"{symbol} ({plain(unit)}{f'$^{{{power}}}$' * (power != 1)})"
