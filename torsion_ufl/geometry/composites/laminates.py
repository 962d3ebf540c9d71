"""The plies of a laminate, from their thicknesses."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ...errors import InputError, finite, positive
from ..fitting.functions import Wall
from ..fitting.piecewise import Piecewise
from ..paths import PathLike, as_path
from ..strip import Strip
from .layers import with_stretches


def plies(
    spine: PathLike, layers: Any, h1: Wall | None, closed: bool | None
) -> list[tuple[Strip, Any]]:
    """Stack layers along a spine; see `Composite.laminate`.

    Args:
        spine: One curve, or a chain of tangent curves.
        layers: Pairs (thickness, material), from left to right.
        h1: How far the wall reaches to the left of the spine, or None to centre it.
        closed: As for a `Strip`.

    Returns:
        Each layer as a strip, with its material.
    """
    listed = list(layers) if np.iterable(layers) else []
    if not listed or not all(isinstance(ply, tuple | list) and len(ply) == 2 for ply in listed):
        raise InputError("a laminate takes a list of pairs (thickness, material)")
    thicknesses = [
        t if callable(t) else positive(f"the thickness of layer {number}", t)
        for number, (t, _) in enumerate(listed, 1)
    ]
    path = as_path(spine)
    if any(map(callable, (h1, *thicknesses))):
        strips = []
        for i in range(len(listed)):
            left, right = _face(thicknesses, h1, i, -1), _face(thicknesses, h1, i + 1, 1)
            try:
                strips.append(Strip(path, h1=left, h2=right, closed=closed))
            except InputError as error:
                raise InputError(f"in layer {i + 1}, {error}") from None
    else:
        eta = np.cumsum([0, *thicknesses])
        eta -= eta[-1] / 2 if h1 is None else finite("h1", h1)
        wall = Strip(path, h1=-eta[0], h2=eta[-1], closed=closed)
        strips = [
            with_stretches(
                wall, [replace(s, wall=Piecewise.single(np.array([faces]))) for s in wall.stretches]
            )
            for faces in pairwise(eta)
        ]
    return [(strip, material) for strip, (_, material) in zip(strips, listed, strict=True)]


def _face(
    thicknesses: Sequence[Wall], h1: Wall | None, i: int, sign: int
) -> Callable[[float], float]:
    """The η of the face that has `i` layers to its left, times a `sign`."""

    def eta(zeta: float) -> float:
        each = [t(zeta) if callable(t) else t for t in thicknesses]
        left = sum(each) / 2 if h1 is None else h1(zeta) if callable(h1) else h1
        return sign * (sum(each[:i]) - left)

    return eta
