"""Blocks: exact maps from a parameter plane (u, v) into the section.

A cell is a straight triangle or rectangle in the parameter plane of its block. So cells are exactly
curved, and cutting them there puts every new node on the true boundary. Blocks keep orientation,
and neighbouring blocks run along their common edge at the same pace.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..geometry.curves import Curve, EllipticArc, Line
from ..geometry.motion import Motion
from ..geometry.spine import frame
from ..geometry.strip import Stretch
from ..support.arrays import Floats, Ints, dot, norm


class Block(ABC):
    """Methods take `uv` of shape (cells, points, 2), and the `parent` of each cell in the block."""

    @abstractmethod
    def position(self, parent: Ints, uv: Floats) -> Floats: ...

    @property
    def straight(self) -> bool:
        """Whether the map is affine, so that its cells have no error of geometry or quadrature."""
        return False

    @property
    def spine(self) -> Curve | None:
        """The spine of the intrinsic coordinates that cover this block, if any do."""
        return None

    @property
    def map(self) -> Any:
        """The smooth map from (u, v) with its Jacobian, if the block is that of a `Mapped`."""
        return None

    def curve_of(self, parent: Ints) -> Ints:
        """A number that tells the block's curves apart, if it follows several."""
        return np.zeros_like(parent)

    def coordinates(self, parent: Ints, uv: Floats) -> Floats:
        """The intrinsic coordinates (η, ζ)."""
        assert self.spine is not None
        x = self.position(parent, uv)
        zeta = self.spine.nearest(x) * self.spine.length
        at = frame(self.spine, zeta)
        return np.stack([dot(x - at.r_P, at.e_eta), zeta], axis=-1)


class Plane(Block):
    """Straight cells: (u, v) is (y, z)."""

    straight = True

    def position(self, parent: Ints, uv: Floats) -> Floats:
        return uv


@dataclass(eq=False)
class Wall(Block):
    """A stretch of a strip: u is the fraction across the wall and v the fraction along it."""

    stretch: Stretch

    @property
    def straight(self) -> bool:
        return isinstance(self.spine, Line) and len(self.stretch.faces) == 1

    @property
    def spine(self) -> Curve:
        return self.stretch.spine

    def position(self, parent: Ints, uv: Floats) -> Floats:
        return self.stretch.position(uv[..., 0], uv[..., 1])

    def coordinates(self, parent: Ints, uv: Floats) -> Floats:
        eta = self.stretch.eta(uv[..., 0], uv[..., 1])
        return np.stack([eta, uv[..., 1] * self.spine.length], axis=-1)


@dataclass(eq=False)
class Ruled(Block):
    """Straight lines from `left` (u = 0) to `right` (u = 1), in the patch along `arc`, if any."""

    left: Curve
    right: Curve
    arc: Curve | None = None

    @property
    def straight(self) -> bool:
        if not (isinstance(self.left, Line) and isinstance(self.right, Line)):
            return False
        skew = (self.right.end - self.right.start) - (self.left.end - self.left.start)
        return bool(norm(skew) < 1e-13 * self.left.length)

    @property
    def spine(self) -> Curve | None:
        return self.arc

    def position(self, parent: Ints, uv: Floats) -> Floats:
        u, v = uv[..., :1], uv[..., 1]
        return (1 - u) * self.left.at(v) + u * self.right.at(v)


class _Bulging(Block):
    """Triangles whose first side follows a curve. (u, v) are reference coordinates.

    The curve's bulge is blended inwards as in Szabó & Babuška, Finite Element Analysis, which keeps
    the map smooth and the other two sides straight.
    """

    corners: Floats  # (triangles, 3, 2)

    @abstractmethod
    def bulge(self, parent: Ints, s: Floats) -> Floats:
        """From the chord to the curve, at the fractions `s` (cells, points, 1) of the side."""

    def position(self, parent: Ints, uv: Floats) -> Floats:
        u, v, corners = uv[..., :1], uv[..., 1:], self.corners[parent]
        w, s = 1 - u - v, u + v / 2
        blend = np.minimum(np.abs(u * w) / np.maximum(s * (1 - s), 1e-300), 1)
        return np.concatenate([w, uv], axis=-1) @ corners + blend * self.bulge(parent, s)


@dataclass(eq=False)
class CurvedTriangles(_Bulging):
    """On one `curve`, each over the parameters `span`."""

    curve: Curve
    corners: Floats
    span: Floats  # (triangles, 2)

    def __post_init__(self) -> None:
        start, end = self.curve.at(self.span.T)
        self._chords, self._steps = np.array([start, end - start]), np.diff(self.span)

    def bulge(self, parent: Ints, s: Floats) -> Floats:
        start, chord = self._chords[:, parent, None]
        t = self.span[parent, :1] + s[..., 0] * self._steps[parent]
        return self.curve.at(t) - start - s * chord


class ArcTriangles(_Bulging):
    """On any number of `arcs` at once, which spares a call for each. `arc` says on which."""

    def __init__(
        self, arcs: Sequence[EllipticArc], arc: Ints, corners: Floats, span: Floats
    ) -> None:
        self.corners, self.arc = corners, arc
        angle, sweep = np.radians([(curve.angle, curve.sweep) for curve in arcs])[arc].T[..., None]
        self._start, self._step = angle + span[:, :1] * sweep, np.diff(span) * sweep
        self._axes = np.array([(curve.a, curve.b) for curve in arcs])[arc]

    def bulge(self, parent: Ints, s: Floats) -> Floats:
        start, step = self._start[parent, None], self._step[parent, None]
        on_circle = np.exp(1j * start) * (np.expm1(1j * step * s) - s * np.expm1(1j * step))
        return on_circle.view(float) @ self._axes[parent]

    def curve_of(self, parent: Ints) -> Ints:
        return self.arc[parent]


@dataclass(eq=False)
class Image(Block):
    """A `block` of arcs in a `mirror`. Exchanging u and v keeps the orientation."""

    block: Block
    mirror: Motion

    def position(self, parent: Ints, uv: Floats) -> Floats:
        return self.mirror(self.block.position(parent, uv[..., ::-1]))

    def curve_of(self, parent: Ints) -> Ints:
        return self.block.curve_of(parent)
