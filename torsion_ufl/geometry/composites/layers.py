"""Strips that lie side by side along one spine, as the layers of one wall."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from ...support.arrays import EPS, Floats, dot, norm
from ..curves import Line
from ..fitting.piecewise import Piecewise, tabulate
from ..motion import Motion
from ..paths import resolution
from ..spine import frame
from ..stretch import Stretch
from ..strip import Strip
from .network import VOID, Edge, Network

type _Face = tuple[Sequence[Stretch], int, float]  # the stretches, their side, and a shift in η


@dataclass(frozen=True, eq=False)
class Layers:
    """A wall and its layers, from left to right. All have the same stretches of one spine.

    Args:
        wall: The whole.
        strips: Each layer.
        parts: The number of the part that fills each layer.
        stations: For each part, the ζ of its own spine at the joints and the ends of the wall's.
    """

    wall: Strip
    strips: tuple[Strip, ...]
    parts: tuple[int, ...]
    stations: tuple[Floats, ...]

    def moved(self, motion: Motion) -> Self:
        order = slice(None, None, -1 if motion.mirrors else 1)
        strips = tuple(strip._moved(motion) for strip in self.strips)
        return replace(
            self, wall=self.wall._moved(motion), strips=strips[order], parts=self.parts[order]
        )

    def along(self, part: int, zeta: Floats) -> Floats:
        """The fraction along a part's own spine, from the ζ along the wall's."""
        return np.interp(zeta, joints(self.wall), self.stations[part] / self.stations[part][-1])

    def network(self) -> Network:
        """With a zone for each layer."""
        count, rows = len(self.strips), len(self.wall.stretches) + (not self.wall.closed)
        zones = [VOID, *range(count), VOID]
        edges, faces = [], []
        for i in range(count + 1):
            strip, side = self.strips[min(i, count - 1)], int(i == count)
            faces.append([stretch.face(side) for stretch in strip.stretches])
            for j, face in enumerate(faces[-1]):
                edge = Edge(face, i * rows + j, i * rows + (j + 1) % rows, zones[i], zones[i + 1])
                edges.append(edge if i else edge.reversed())
        for i, (left, right) in enumerate(() if self.wall.closed else pairwise(faces)):
            near, far = Line(left[0].start, right[0].start), Line(right[-1].end, left[-1].end)
            edges.append(Edge(near, i * rows, (i + 1) * rows, i))
            edges.append(Edge(far, (i + 2) * rows - 1, (i + 1) * rows - 1, i))
        return Network(tuple(edges), self.parts)


def layered(strips: Sequence[Strip]) -> Layers | None:
    """See strips as layers, if they are.

    Args:
        strips: The parts. A later one displaces an earlier one.

    Returns:
        The layers; None unless the spines are the same or parallel, and the faces never cross or
        leave a gap.
    """
    base = strips[0]
    if len(strips) == 1:
        return Layers(base, (base,), (0,), (joints(base),))
    tiny = resolution(np.array([p for c in base.spine for p in (c.start, c.at(0.5), c.end)]))
    if any(strip.closed != base.closed for strip in strips):
        return None
    if all(abs(strip.length - base.length) <= tiny for strip in strips):
        cuts = np.unique(np.concatenate([joints(strip) for strip in strips]))
        strips = [
            _cut_at(strip, cuts[np.diff(cuts, prepend=-np.inf) > tiny], tiny) for strip in strips
        ]
        base = strips[0]
    shifts = [_shift(base, strip, tiny) for strip in strips]
    faces = [
        (strip.stretches, side, shift)
        for strip, shift in zip(strips, shifts, strict=True)
        for side in (0, 1)
        if shift is not None
    ]
    if len(faces) < 2 * len(strips):
        return None

    along = [
        np.unique(np.concatenate([stretch.samples() for stretch in row]))
        for row in zip(*(strip.stretches for strip in strips), strict=True)
    ]
    eta = np.array(
        [
            np.concatenate([s.eta(side, v) for s, v in zip(stretches, along, strict=True)]) + shift
            for stretches, side, shift in faces
        ]
    )
    order = np.argsort(eta.mean(axis=1), kind="stable")
    steps = np.diff(eta[order], axis=0)
    apart = steps.min(axis=1) > tiny
    if not (apart | (np.abs(steps).max(axis=1) <= tiny)).all():
        return None
    level = np.append(0, np.cumsum(apart))[np.argsort(order)]
    owner = np.full(level.max(), VOID)
    for part, (left, right) in enumerate(level.reshape(-1, 2)):
        owner[left:right] = part
    if not len(owner) or (owner == VOID).any():
        return None

    changes = np.flatnonzero(np.diff(owner, prepend=VOID, append=VOID))
    borders = [faces[int(np.argmax(level == change))] for change in changes]
    wall = _between(base, borders[0], borders[-1])
    wall._check_overlap()
    layers = tuple(_between(base, left, right) for left, right in pairwise(borders))
    return Layers(wall, layers, tuple(owner[changes[:-1]].tolist()), tuple(map(joints, strips)))


def joints(strip: Strip) -> Floats:
    """The ζ at which the stretches of a strip begin, and that at which the last one ends."""
    return np.array([*(stretch.start for stretch in strip.stretches), strip.length])


def with_stretches(strip: Strip, stretches: Sequence[Stretch]) -> Strip:
    """Another wall along the spine of a `strip`, from `stretches` that are known to be sound."""
    other = object.__new__(Strip)
    other.stretches, other.closed = tuple(stretches), strip.closed
    other._curves_given = strip._curves_given
    return other


def _cut_at(strip: Strip, cuts: Floats, tiny: float) -> Strip:
    """The same strip with a joint at each ζ of `cuts`."""
    stretches = []
    for stretch in strip.stretches:
        spine, inner = stretch.spine, cuts - stretch.start
        inner = inner[(inner > tiny) & (inner < spine.length - tiny)]
        if not len(inner):
            stretches.append(stretch)
            continue
        t, along = [0, *spine.parameter(inner), 1], [0, *(inner / spine.length), 1]
        for (t0, t1), (first, last) in zip(pairwise(t), pairwise(along), strict=True):
            wall = stretch.wall.part(first, last) if len(stretch.faces) > 1 else stretch.wall
            start = stretch.start + first * spine.length
            stretches.append(Stretch(spine.quick.part(t0, t1), wall, start))
    return with_stretches(strip, stretches)


def _shift(base: Strip, strip: Strip, tiny: float) -> float | None:
    """The η of the spine of `strip`, if it runs parallel to that of `base` and at its pace."""
    if len(strip.stretches) != len(base.stretches):
        return None
    if all(ours is theirs for ours, theirs in zip(base.spine, strip.spine, strict=True)):
        return 0.0
    shift = float(
        dot(strip.spine[0].start - base.spine[0].start, frame(base.spine[0], np.zeros(())).e_eta)
    )
    for ours, theirs in zip(base.stretches, strip.stretches, strict=True):
        along = np.union1d(np.linspace(0, 1, 8), np.union1d(ours.samples(), theirs.samples()))
        here, there = (frame(s.spine, along * s.spine.length) for s in (ours, theirs))
        if norm(here.position(np.array(shift)) - there.r_P).max() > tiny:
            return None
    return shift


def _between(base: Strip, left: _Face, right: _Face) -> Strip:
    """The wall between two faces, along the spine of `base`."""

    def wall(j: int) -> Piecewise:
        walls = [(stretches[j].wall, side, shift) for stretches, side, shift in (left, right)]

        def both(t: Floats) -> Floats:
            return np.stack([wall(t)[..., side] + shift for wall, side, shift in walls], axis=-1)

        if all(len(stretches[j].faces) == 1 for stretches, _, _ in (left, right)):
            return Piecewise.single(both(np.zeros(1)))
        if all(wall.spans.tolist() == [[0, 1]] for wall, _, _ in walls):
            terms = np.zeros((max(len(wall.terms) for wall, _, _ in walls), 2))
            for column, (wall, side, shift) in zip(terms.T, walls, strict=True):
                column[: len(wall.terms)] = wall.terms[:, 0, side]
                column[0] += shift
            return Piecewise.single(terms)
        edges = np.union1d(*(wall.shortened.edges for wall, _, _ in walls))
        return tabulate(both, edges, 8 * EPS * np.abs(both(edges)).max())

    return with_stretches(base, [replace(s, wall=wall(j)) for j, s in enumerate(base.stretches)])
