"""A material in its place: E and G at points of a part that may since have been moved."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import shapely

from ...materials import Material
from ...support.arrays import Floats, dot
from ..motion import Motion
from ..spine import Frame, frame
from ..strip import Strip
from .layers import joints

_STEPS = 20  # of Newton's method, which takes two or three
_NUDGES = (1e-10, 1e-7, 1e-4, 1e-2, 1)  # of the way in: first for round-off, then for curved cells


@dataclass(frozen=True, eq=False)
class Filling:
    """What fills a part.

    Args:
        material: As the user gave it.
        strip: The part as it was when it got the material, if it was a strip.
        motion: From that time to now. Functions and tensors move with their part.
    """

    material: Material
    strip: Strip | None = None
    motion: Motion = field(default_factory=Motion)

    def moved(self, motion: Motion) -> Self:
        both = Motion(motion.matrix @ self.motion.matrix, motion(self.motion.shift))
        return replace(self, motion=both)

    @property
    def follows_wall(self) -> bool:
        """Whether E and G depend on the coordinates along the strip."""
        return self.material.axes == "wall" and not self.material.is_uniform

    @cached_property
    def uniform(self) -> tuple[float, Floats] | None:
        """E, and G (2, 2) in (y, z), if they are the same everywhere."""
        if not self.material.is_uniform:
            return None
        E, G = self.material._at(np.zeros((1, 2)), np.zeros((1, 2)))
        return float(E[0]), G[0] if self.material.is_isotropic else _turned(G[0], self._turn)

    def moduli(
        self, x: Floats, zeta: Floats | None = None, inside: Callable[[], Floats] | None = None
    ) -> tuple[Floats, Floats]:
        """E (…) and G (…, 2, 2) in (y, z).

        Args:
            x: Points (…, 2) of the part.
            zeta: Their rough ζ, if known. It tells the faces of a slit apart.
            inside: Gives nearby points well within the part. A function may end at its boundary, as
                a power law does, and a point that strays past that is moved towards these.
        """
        shape = x.shape[:-1]
        if self.uniform:
            return np.full(shape, self.uniform[0]), np.broadcast_to(self.uniform[1], (*shape, 2, 2))
        x = self.as_given(x).reshape(-1, 2)
        if self.follows_wall:
            zeta = self._roughly(x) if zeta is None else zeta.ravel()
        E, G = self._at(x, zeta, strict=inside is None)
        if inside and np.isnan(E).any():
            way = self.as_given(inside()).reshape(-1, 2) - x
            for share in _NUDGES:
                if len(rows := np.flatnonzero(np.isnan(E))):
                    guess = None if zeta is None else zeta[rows]
                    E[rows], G[rows] = self._at(
                        x[rows] + share * way[rows], guess, strict=share == 1
                    )
        return E.reshape(shape), G.reshape(*shape, 2, 2)

    def zeta_near(self, x: Floats) -> Floats | None:
        """The rough ζ of points (n, 2) of the part, where the material needs one."""
        return self._roughly(self.as_given(x)) if self.follows_wall else None

    def _at(self, x: Floats, zeta: Floats | None, *, strict: bool) -> tuple[Floats, Floats]:
        if zeta is None or not self.follows_wall:
            E, G = self.material._at(x, x, strict=strict)
            return E, _turned(G, self._turn)
        q, spine = self._in_wall(x, zeta)
        E, G = self.material._at(q, x, strict=strict)
        axes = np.stack([spine.e_eta @ self._turn.T, spine.e_zeta @ self._turn.T], axis=-1)
        return E, _turned(G, axes)

    def as_given(self, x: Floats) -> Floats:
        """Where points lay when the part got its material."""
        return (x - self.motion.shift) @ self._turn / self.motion.scale

    @cached_property
    def _turn(self) -> Floats:
        return self.motion.matrix / self.motion.scale

    def _in_wall(self, x: Floats, zeta: Floats) -> tuple[Floats, Frame]:
        """The coordinates (η, ζ) of points, from a guess of ζ, and the spine there."""
        assert self.strip is not None
        length, step = self.strip.length, np.zeros(len(x))
        for _ in range(_STEPS):
            zeta = (zeta + step) % length if self.strip.closed else zeta + step
            spine = self._spine(zeta)
            eta, ahead = (dot(x - spine.r_P, e) for e in (spine.e_eta, spine.e_zeta))
            step = ahead / np.maximum(1 + eta * spine.curvature, 1e-12)
            step = np.clip(
                step, *(np.array([-0.5, 0.5])[:, None] / (np.abs(spine.curvature) + 1 / length))
            )
            if not self.strip.closed:
                step = np.clip(step, -zeta, length - zeta)
            if np.abs(step).max(initial=0) <= 1e-13 * (length + np.abs(x).max(initial=0)):
                break
        return np.column_stack([eta, zeta]), spine

    def _spine(self, zeta: Floats) -> Frame:
        assert self.strip is not None
        stretches = self.strip.stretches
        if len(stretches) == 1:
            return frame(stretches[0].spine, zeta)
        which = np.searchsorted(joints(self.strip)[1:-1], zeta)
        spine = Frame(np.empty((len(zeta), 2)), np.empty((len(zeta), 2)), np.empty(len(zeta)))
        for j in np.unique(which):
            here = frame(stretches[j].spine, zeta[which == j] - stretches[j].start)
            for column, values in zip(spine, here, strict=True):
                column[which == j] = values
        return spine

    def _roughly(self, x: Floats) -> Floats:
        """The ζ of the nearest of many short lines along the wall."""
        zeta, lines = self._landmarks
        return zeta[lines.nearest(shapely.points(x))]

    @cached_property
    def _landmarks(self) -> tuple[Floats, shapely.STRtree]:
        assert self.strip is not None
        zeta, lines = [], []
        for stretch in self.strip.stretches:
            spine = stretch.spine
            along = np.union1d(
                spine.arc_length(spine.subdivide(2)) / spine.length, np.linspace(0, 1, 9)
            )
            for across in (0.1, 0.5, 0.9):
                points = stretch.position(across, along)
                lines.append(np.stack([points[:-1], points[1:]], axis=1))
                zeta.append(stretch.start + spine.length * (along[:-1] + along[1:]) / 2)
        return np.concatenate(zeta), shapely.STRtree(shapely.linestrings(np.concatenate(lines)))


def _turned(G: Floats, Q: Floats) -> Floats:
    """QGQᵀ, written out: NumPy's product of many small matrices is several times slower."""
    a, b, c = G[..., 0, 0], G[..., 0, 1], G[..., 1, 1]
    turned = np.empty(np.broadcast_shapes(G.shape, Q.shape))
    for i, j in ((0, 0), (0, 1), (1, 1)):
        p, q, r, s = Q[..., i, 0], Q[..., i, 1], Q[..., j, 0], Q[..., j, 1]
        turned[..., i, j] = turned[..., j, i] = a * (p * r) + b * (p * s + q * r) + c * (q * s)
    return turned
