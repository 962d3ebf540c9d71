"""The door to all figures: where they are drawn, how they look, and saving them.

Whatever the user has set in matplotlib's rcParams comes before the package's own choices.
"""

import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import InputError, positive
from ..support.parallel import Comm, on_root

type Length = float | str  # inches, or text with a unit such as "85mm"
type FigSize = Length | tuple[Length, Length]  # a width, or a width and a height
type Ax = Axes | Sequence[Axes]  # one for each panel

# Okabe & Ito's colours, which readers with any colour vision can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "osD^v<>"
MATERIAL, PATCH, INK = "#e3e7ec", "#f6c56f", "#22262b"
FORMATS = (".png", ".pdf", ".svg", ".eps", ".jpg")

_PER_INCH = {"mm": 25.4, "cm": 2.54, "in": 1.0, "pt": 72.27}  # TeX's point, as in \columnwidth
_NARROW = 4.5  # inches: between a journal's column (about 3.4) and its page (about 7)
_IN_TEX = {char: f"\\{char}" for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}


class _Figure(Figure):
    """Shows itself in Jupyter, whether or not pyplot has been imported."""

    keeps_size = False  # or else its margins are trimmed when it is saved

    def _repr_png_(self) -> bytes:
        return rendered(self, "png", dpi=mpl.rcParams["figure.dpi"])


def canvas(
    ax: Ax | None = None,
    figsize: FigSize | None = None,
    *,
    size: tuple[float, float] = (6.0, 4.2),
    panels: int = 1,
) -> tuple[Figure, list[Axes]]:
    """The figure and the axes that a plot draws on.

    Args:
        ax: The user's axes, one for each panel. Their figure is left as it is.
        figsize: The user's size: a width and a height, or a width alone. Each is in inches, or
            text such as "85mm". Without it, a figure.figsize set in rcParams counts.
        size: The plot's own choice, in inches, for all its panels side by side.
        panels: How many axes the plot needs. They are stacked where that suits the size better.

    Returns:
        The figure, and a list of `panels` axes.
    """
    if ax is not None:
        if figsize is not None:
            raise InputError("give ax or figsize, not both: axes have their figure's size")
        given = list(np.ravel(np.array(ax, dtype=object)))
        if len(given) != panels or not all(isinstance(axes, Axes) for axes in given):
            wanted = "one matplotlib Axes" if panels == 1 else f"{panels} Axes, one for each panel"
            raise InputError(f"ax must be {wanted}, not {ax!r:.60}")
        return given[0].figure.figure, given

    if figsize is None and is_set("figure.figsize"):
        figsize = tuple(mpl.rcParams["figure.figsize"])
    width, height, stacked = (*size, False) if figsize is None else _fitted(figsize, size, panels)
    picture = _Figure(figsize=(width, height), layout="constrained")
    picture.keeps_size = figsize is not None
    made = list(picture.subplots(*((panels, 1) if stacked else (1, panels)), squeeze=False).flat)
    for axes in made if not is_set("axes.prop_cycle") else ():
        axes.set_prop_cycle(color=COLOURS)
    return picture, made


def figure(width: float = 6.0, height: float = 4.2) -> Figure:
    """An empty figure, for a picture whose layout is fixed.

    Args:
        width: In inches.
        height: In inches.

    Returns:
        A figure that pyplot does not know of.
    """
    return _Figure(figsize=(width, height), layout="constrained")


def is_narrow(axes: Axes) -> bool:
    """Whether a plot has too little room for a legend beside it, or for a long title.

    Args:
        axes: Where it is drawn.

    Returns:
        True in a journal's column, and in one of several panels.
    """
    place = axes.get_subplotspec()
    share = len(place.colspan) / place.get_gridspec().ncols if place else axes.get_position().width
    return bool(share * axes.figure.bbox.width / axes.figure.dpi < _NARROW)


def is_set(key: Any) -> bool:
    """Whether the user has a wish of their own.

    Args:
        key: One of matplotlib's rcParams.

    Returns:
        True if its value is not matplotlib's default.
    """
    return bool(mpl.rcParams[key] != mpl.rcParamsDefault[key])


def colours() -> Sequence[Any]:
    """The colours for curves.

    Returns:
        Those of the user's cycle if there is one, which may be few, and else `COLOURS`.
    """
    if is_set("axes.prop_cycle"):
        return mpl.rcParams["axes.prop_cycle"].by_key().get("color", [INK])
    return COLOURS


def line_width(points: float) -> float:
    """A line's width that follows the user's lines.linewidth.

    Args:
        points: The width under matplotlib's defaults.

    Returns:
        The width to draw with.
    """
    return points * mpl.rcParams["lines.linewidth"] / mpl.rcParamsDefault["lines.linewidth"]


def plain(text: str) -> str:
    """Keeps a user's text from being read as mathematics, or as TeX.

    Args:
        text: A name or a label.

    Returns:
        What makes matplotlib show it as it is.
    """
    if mpl.rcParams["text.usetex"]:
        return "".join(_IN_TEX.get(char, char) for char in text)
    return text.replace("$", r"\$")


def rendered(
    picture: Figure, kind: str, *, dpi: float | None = None, trimmed: bool = True
) -> bytes:
    """A figure as a file's content. A size that the user asked for is kept.

    Args:
        picture: Ours or the user's.
        kind: The format, such as "png" or "pdf".
        dpi: By default that of the user's rcParams, or else 200.
        trimmed: Whether to cut off the empty margins of a figure whose size was our choice.

    Returns:
        The bytes of the file.
    """
    options: dict[str, Any] = {"metadata": {"CreationDate": None}} if kind == "pdf" else {}
    if dpi or not (is_set("savefig.dpi") or is_set("figure.dpi")):
        options["dpi"] = dpi or 200
    margins: Any = {}
    if isinstance(picture, _Figure):
        margins["savefig.bbox"] = "tight" if trimmed and not picture.keeps_size else "standard"
    with mpl.rc_context(margins):
        picture.savefig(data := io.BytesIO(), format=kind, **options)
    return data.getvalue()


def save(picture: Figure, stem: Path) -> None:
    """Write a figure as PNG and as PDF.

    Args:
        picture: The figure.
        stem: The path of both files, less the suffix.
    """
    for suffix in (".png", ".pdf"):
        _write(picture, stem.with_name(stem.name + suffix))


def save_on_root(picture: Figure, path: str | Path | None, comm: Comm | None) -> Figure:
    """Write rank 0's figure if there is a path. Collective in that case.

    Args:
        picture: The figure.
        path: The file, whose suffix gives the format, or None.
        comm: The ranks that call this, or None where there is no MPI.

    Returns:
        `picture`.
    """
    if path is not None and comm is None:
        _write(picture, picture_path(path))
    elif path is not None:
        on_root(comm, lambda: _write(picture, picture_path(path)))
    return picture


def picture_path(path: str | Path) -> Path:
    """Refuses a file's name that is not that of a picture.

    Args:
        path: The name to check.

    Returns:
        It as a `Path`.
    """
    if Path(path).suffix.lower() not in FORMATS:
        raise InputError(f"cannot draw to {path}: the name must end in {', '.join(FORMATS)}")
    return Path(path)


def _write(picture: Figure, path: Path) -> None:
    data = rendered(picture, path.suffix[1:].lower())
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)


def _fitted(figsize: Any, size: tuple[float, float], panels: int) -> tuple[float, float, bool]:
    """The width and height in inches, and whether the panels are to be stacked."""
    lengths = list(figsize) if isinstance(figsize, tuple | list | np.ndarray) else [figsize]
    if len(lengths) == 3 and lengths[2] in _PER_INCH:  # as matplotlib takes it
        lengths = [f"{length}{lengths[2]}" for length in lengths[:2]]
    if len(lengths) not in (1, 2):
        raise InputError(f"figsize must be a width, or a width and a height, not {figsize!r:.60}")
    width, *height = map(_inches, lengths)
    side_by_side = size[1] / size[0]
    if height:  # the arrangement whose proportions are nearer
        return width, height[0], height[0] / width > side_by_side * panels
    if width >= _NARROW:
        return width, width * max(side_by_side, 0.3), False
    # Labels do not shrink with the figure, so a narrow panel is at least 4:5 of its width high.
    return width, min(width * max(side_by_side * panels, 0.8), size[1], 8 / panels) * panels, True


def _inches(length: Any) -> float:
    if not isinstance(length, str):
        return positive("figsize", length)
    found = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*(mm|cm|in|pt)\s*", length)
    if not found:
        raise InputError(f"figsize is in inches, or like '85mm' (cm, in, pt), not {length!r:.60}")
    return positive("figsize", float(found[1])) / _PER_INCH[found[2]]
