"""A wall along a spine: the section of the paper's Figure 3, or an intrinsic patch."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from ..errors import InputError, place
from ..support.arrays import SMALLEST, norm, turn
from ..views.sketch import Sketch
from .curves import Curve, Line
from .fitting.functions import Wall, WallFunction, checked_breaks
from .fitting.pacing import smooth_pieces
from .fitting.resolving import Resolved
from .motion import Motion
from .outline import TRACINGS, crossing, signed_area
from .paths import Path, PathLike, as_path, resolution, reverse, trace
from .section import Region, Section
from .spine import frame
from .stretch import Stretch

__all__ = ["Stretch", "Strip"]

_KINK = 1e-7  # radians; more than round-off in a fitted curve, less than any drawn angle
# The slope of a face. Cells in rows and columns are sheared by as much: at 10 they need 4 times the
# unknowns of free triangles, at 30 up to 20 times, and at a vertical tangent their stress is wrong.
_STEEP = 15.0


class Strip(Section):
    """The wall −h₁(ζ) ≤ η ≤ h₂(ζ) along a spine.

    A wall is a number or a continuous function of the arc length ζ. A function may have kinks, and
    any feature of it that is wider than 1/5000 of the spine's length is seen.

    Args:
        spine: One curve, or a chain of tangent curves.
        thickness: The wall, centred on the spine.
        h1: Instead of `thickness`, the wall to the left of the spine.
        h2: With `h1`, the wall to its right.
        closed: A spine that returns to its start makes a closed tube; False slits it there.
        breaks: Values of ζ at, or within, narrower features of the wall.
    """

    name = "strip"

    def __init__(
        self,
        spine: PathLike,
        thickness: Wall | None = None,
        *,
        h1: Wall | None = None,
        h2: Wall | None = None,
        closed: bool | None = None,
        breaks: Iterable[float] = (),
    ) -> None:
        drawn = as_path(spine)
        least = max(1e-12 * sum(curve.length for curve in drawn), SMALLEST)
        given = [curve for curve in drawn if curve.length > least]
        if not given:
            raise InputError("the spine is empty: it has no length")
        curves = tuple(piece for curve in given for piece in smooth_pieces(curve))
        for before, after in pairwise(curves):
            _check_kink(before, after)
        *starts, total = np.cumsum([0, *(curve.length for curve in curves)]).tolist()
        wall, named = WallFunction(thickness, h1, h2), checked_breaks(breaks, 0, total)
        self.stretches = tuple(
            stretch
            for curve, start in zip(curves, starts, strict=True)
            for stretch in _stretches(
                curve, start, wall.resolved(start, curve.length, total, named)
            )
        )
        self._curves_given = len(given)
        tiny = 10 * resolution(trace(curves, 30))
        ends_meet = bool(norm(curves[-1].end - curves[0].start) <= tiny)
        if closed and not ends_meet:
            ends = f"{place(curves[-1].end)} and {place(curves[0].start)}"
            raise InputError(f"the spine of a closed strip is open between {ends}")
        self.closed = ends_meet if closed is None else bool(closed)

        if self.closed:
            _check_kink(curves[-1], curves[0])
        for stretch in self.stretches:
            _check_wall(stretch)
        for neighbours in pairwise(self.stretches + self.stretches[: self.closed]):
            _check_joint(*neighbours, tiny)
        if len(self.stretches) > 1 or not self.stretches[0].uniform:
            self._check_overlap()

    @property
    def spine(self) -> Path:
        """The spine, in smooth pieces."""
        return tuple(stretch.spine for stretch in self.stretches)

    @property
    def length(self) -> float:
        """The length of the spine."""
        return sum(curve.length for curve in self.spine)

    @cached_property
    def thickest(self) -> float:
        """The largest thickness of the wall."""
        return max(float(s.thickness(s.samples()).max()) for s in self.stretches)

    @cached_property
    def _steep(self) -> bool:
        """Whether a face rises so steeply that the strip is better meshed as an outline.

        The ends of a slit tube touch, which those of an outline may not.
        """
        slopes = (
            np.abs(s.wall.shortened(s.samples(), 1)).max() / s.spine.length
            for s in self.stretches
            if len(s.faces) > 1
        )
        if max(slopes, default=0) <= _STEEP:
            return False
        gap = norm(self.spine[-1].end - self.spine[0].start)
        return self.closed or bool(gap > 1e-6 * self.length)

    @cached_property
    def regions(self) -> tuple[Region, ...]:
        """The one part, between the two faces."""
        right = tuple(stretch.face(1) for stretch in self.stretches)
        left = reverse(tuple(stretch.face(0) for stretch in self.stretches))
        if not self.closed:
            far, near = Line(right[-1].end, left[0].start), Line(left[-1].end, right[0].start)
            return (Region((*right, far, *left, near)),)
        outer, hole = (right, left) if signed_area(trace(right, 10)) > 0 else (left, right)
        return (Region(outer, (hole,)),)

    def _sketch(self) -> Sketch:
        return super()._sketch()._replace(guides=(trace(self.spine, 1.0),))

    def _moved(self, motion: Motion) -> Self:
        strip = object.__new__(type(self))
        strip.stretches = tuple(stretch.moved(motion) for stretch in self.stretches)
        strip.closed, strip._curves_given = self.closed, self._curves_given
        return strip

    def _check_overlap(self) -> None:
        loops: Sequence[Path] = self.regions[0].loops
        if not self.closed:
            # The two ends may touch, as in a slit tube, so the far one is drawn back a little.
            right, left = np.split(np.array(loops[0]), 2)
            right[-2], left[0] = right[-2].quick.part(0, 1 - 1e-7), left[0].quick.part(1e-7, 1)
            right[-1] = Line(right[-2].end, left[0].start)
            loops = [(*right, *left)]
        for max_turn in TRACINGS:
            if (point := crossing([trace(loop, max_turn) for loop in loops])) is None:
                return
        raise InputError(f"the strip overlaps itself at {place(point)}")


def _stretches(curve: Curve, start: float, wall: Resolved) -> Iterator[Stretch]:
    """A curve of the spine, taken apart where the wall along it is not smooth."""
    if len(wall.cuts) == 2:
        yield Stretch(curve, wall.function, start)
        return
    t = np.concatenate([[0], curve.parameter(wall.cuts[1:-1] * curve.length), [1]]).tolist()
    for (t0, t1), (first, last) in zip(pairwise(t), pairwise(wall.cuts.tolist()), strict=True):
        faces = wall.function.part(first, last).trimmed()
        yield Stretch(curve.quick.part(t0, t1), faces, start + first * curve.length)


def _check_wall(stretch: Stretch) -> None:
    spine, along = stretch.spine, stretch.samples()
    r_P, _, curvature = frame(spine, along * spine.length)
    thickness = stretch.thickness(along)
    if thickness.min() < SMALLEST:
        raise InputError(
            f"the wall's thickness must be positive, not {thickness.min():g} "
            f"(at {place(r_P[thickness.argmin()])})"
        )
    scale_factor = np.minimum(*(1 + stretch.eta(across, along) * curvature for across in (0, 1)))
    if scale_factor.min() <= 1e-12:
        i = scale_factor.argmin()
        raise InputError(
            f"the centre of curvature lies inside the wall (1 + η/R ≤ 0) at {place(r_P[i])}, "
            f"where R = {1 / curvature[i]:g} and the wall is {thickness[i]:g} thick"
        )


def _check_kink(before: Curve, after: Curve) -> None:
    kink = abs(turn(before.end_tangents[1], after.end_tangents[0]))
    touching = norm(after.start - before.end) < 1e-6 * (before.length + after.length)
    if kink > _KINK and touching:
        raise InputError(
            f"the spine has a kink of {np.degrees(kink):.3g}° at {place(after.start)}: "
            "round it with a tangent arc"
        )


def _check_joint(before: Stretch, after: Stretch, tiny: float) -> None:
    end, start = before.spine.end, after.spine.start
    if norm(start - end) > tiny:
        raise InputError(f"the spine has a gap between {place(end)} and {place(start)}")
    if np.abs(after.wall(np.zeros(())) - before.wall(np.ones(()))).max() > tiny:
        raise InputError(f"the wall has a step at {place(start)}: h1 and h2 must be continuous")
