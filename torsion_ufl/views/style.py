"""The look of all figures, and saving them."""

import io
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ..errors import InputError
from ..support.parallel import Comm, on_root

# Okabe & Ito's colours, which readers with any colour vision can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "osD^v<>"
MATERIAL, PATCH, INK = "#e3e7ec", "#f6c56f", "#22262b"
FORMATS = (".png", ".pdf", ".svg", ".eps", ".jpg")


class _Figure(Figure):
    """Shows itself in Jupyter, whether or not pyplot has been imported."""

    def _repr_png_(self) -> bytes:
        self.savefig(png := io.BytesIO(), format="png", dpi=100, bbox_inches="tight")
        return png.getvalue()


def figure(width: float = 6.0, height: float = 4.2) -> Figure:
    """An empty figure of a size in inches."""
    return _Figure(figsize=(width, height), layout="constrained")


def plain(text: str) -> str:
    """A user's `text` such that matplotlib shows it as it is, and never as mathematics."""
    return text.replace("$", r"\$")


def save(picture: Figure, stem: Path) -> None:
    """Write `stem`.png and `stem`.pdf."""
    for suffix in (".png", ".pdf"):
        _write(picture, stem.with_name(stem.name + suffix))


def save_on_root(picture: Figure, path: str | Path | None, comm: Comm) -> Figure:
    """Write rank 0's `picture` if there is a `path`. Collective."""
    if path is not None:
        on_root(comm, lambda: _write(picture, picture_path(path)))
    return picture


def picture_path(path: str | Path) -> Path:
    if Path(path).suffix.lower() not in FORMATS:
        raise InputError(f"cannot draw to {path}: the name must end in {', '.join(FORMATS)}")
    return Path(path)


def _write(picture: Figure, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    options: dict[str, Any] = {"metadata": {"CreationDate": None}} if path.suffix == ".pdf" else {}
    picture.savefig(path, dpi=200, bbox_inches="tight", **options)
