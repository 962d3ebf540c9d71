"""A wall along a spine: the section of the paper's Figure 3, or an intrinsic patch."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from ..errors import InputError, finite, place
from ..support.arrays import EPS, SMALLEST, Floats, norm, turn
from ..views.sketch import Sketch
from . import series
from .curves import Arc, Curve, Line
from .motion import Motion
from .outline import TRACINGS, crossing, signed_area
from .paths import Path, PathLike, as_path, fitted, resolution, reverse, trace
from .section import Region, Section
from .spine import frame

type Wall = float | Callable[[float], float]

_KINK = 1e-7  # radians; more than round-off in a fitted curve, less than any drawn angle


@dataclass(frozen=True, eq=False)
class Stretch:
    """One smooth piece of a strip. `faces` is the series of (−h₁, h₂) in ζ/length."""

    spine: Curve
    faces: Floats
    start: float = 0.0  # ζ at which the stretch starts, along the whole strip

    def eta(self, across: Floats | float, along: Floats) -> Floats:
        """η at fractions `across` the wall, from −h₁ to h₂, and `along` the spine."""
        faces = series.evaluate(self.faces, along)
        return faces[..., 0] * (1 - across) + faces[..., 1] * across

    def position(self, across: Floats | float, along: Floats) -> Floats:
        return frame(self.spine, along * self.spine.length).position(self.eta(across, along))

    def thickness(self, along: Floats) -> Floats:
        return self.eta(1, along) - self.eta(0, along)

    def samples(self) -> Floats:
        """Fractions along the spine, dense enough to see every bend of spine and wall."""
        uniform = isinstance(self.spine, Line | Arc) and len(self.faces) == 1
        return np.linspace(0, 1, 2 if uniform else 513)

    def face(self, across: float) -> Curve:
        """The curve at a fraction `across` the wall, with the fraction along it as parameter."""
        spine = self.spine
        if isinstance(spine, Line) and len(self.faces) <= 2:
            return Line(*self.position(across, np.array([0.0, 1.0])))
        if isinstance(spine, Arc) and len(self.faces) == 1:
            eta = float(self.eta(across, np.zeros(())))
            radius = spine.radius + np.sign(spine.sweep) * eta
            return Arc(spine.centre, radius, spine.angle, spine.sweep)
        name = f"the face of the strip at {place(spine.start)}"
        return fitted(name, lambda t: self.position(across, t), 16 * EPS * spine.length)


class Strip(Section):
    """The wall −h₁(ζ) ≤ η ≤ h₂(ζ) along a spine: one curve, or a chain of tangent curves.

    Give either `thickness`, centred on the spine, or `h1` (to the left of the spine) and `h2`.
    Each is a number or a function of the arc length ζ, smooth along each curve of the spine.
    A spine that returns to its start makes a closed tube; with `closed=False` it is slit there.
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
    ) -> None:
        curves = tuple(curve for curve in as_path(spine) if curve.length > SMALLEST)
        if not curves:
            raise InputError("the spine is empty: it has no length")
        starts = np.cumsum([0, *(curve.length for curve in curves)])
        faces = _faces(thickness, h1, h2)
        self.stretches = tuple(
            _stretch(curve, start, faces) for curve, start in zip(curves, starts, strict=False)
        )
        tiny = 10 * resolution(trace(curves, 30))
        self._ends_meet = bool(norm(curves[-1].end - curves[0].start) <= tiny)
        if closed and not self._ends_meet:
            ends = f"{place(curves[-1].end)} and {place(curves[0].start)}"
            raise InputError(f"the spine of a closed strip is open between {ends}")
        self.closed = self._ends_meet if closed is None else bool(closed)

        for stretch in self.stretches:
            _check_wall(stretch)
        for before, after in pairwise(self.stretches + self.stretches[: self.closed]):
            _check_joint(before, after, tiny)
        self._check_overlap()

    @property
    def spine(self) -> Path:
        return tuple(stretch.spine for stretch in self.stretches)

    @property
    def length(self) -> float:
        return sum(curve.length for curve in self.spine)

    @property
    def thickest(self) -> float:
        return max(float(s.thickness(s.samples()).max()) for s in self.stretches)

    @cached_property
    def regions(self) -> tuple[Region, ...]:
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
        def faces(stretch: Stretch) -> Floats:
            return motion.scale * (-stretch.faces[:, ::-1] if motion.mirrors else stretch.faces)

        strip = object.__new__(type(self))
        strip.stretches = tuple(
            Stretch(s.spine.moved(motion), faces(s), motion.scale * s.start) for s in self.stretches
        )
        strip.closed, strip._ends_meet = self.closed, self._ends_meet
        return strip

    def _check_overlap(self) -> None:
        loops: Sequence[Path] = self.regions[0].loops
        if not self.closed:
            # The two ends may touch, as in a slit tube, so the far one is drawn back a little.
            right, left = np.split(np.array(loops[0]), 2)
            right[-2], left[0] = right[-2].part(0, 1 - 1e-7), left[0].part(1e-7, 1)
            right[-1] = Line(right[-2].end, left[0].start)
            loops = [(*right, *left)]
        for max_turn in TRACINGS:
            if (point := crossing([trace(loop, max_turn) for loop in loops])) is None:
                return
        raise InputError(f"the strip overlaps itself at {place(point)}")


def _faces(
    thickness: Wall | None, h1: Wall | None, h2: Wall | None
) -> Callable[[float], tuple[float, float]]:
    """The function ζ ↦ (−h₁, h₂)."""

    def value(name: str, wall: Wall, zeta: float) -> float:
        if callable(wall):
            return finite(f"{name} at ζ = {zeta:g}", np.asarray(wall(zeta)).item())
        return finite(name, wall)

    if thickness is not None and h1 is None and h2 is None:
        return lambda zeta: (-(half := value("thickness", thickness, zeta) / 2), half)
    if thickness is None and h1 is not None and h2 is not None:
        return lambda zeta: (-value("h1", h1, zeta), value("h2", h2, zeta))
    raise InputError("a strip needs either a thickness, or both h1 and h2")


def _stretch(spine: Curve, start: float, faces: Callable[[float], tuple[float, float]]) -> Stretch:
    def sampled(along: Floats) -> Floats:
        return np.array([faces(float(start + a * spine.length)) for a in along])

    return Stretch(spine, series.fit(f"the wall from {place(spine.start)}", sampled), float(start))


def _check_wall(stretch: Stretch) -> None:
    spine, along = stretch.spine, stretch.samples()
    if not isinstance(spine, Line | Arc):
        t = spine.subdivide(1.0)
        speed = norm(spine.at(t, 1))
        if speed.min() < 1e-6 * spine.length:
            raise InputError(
                f"the spine has a kink or stops at {place(spine.at(t[speed.argmin()]))}"
            )
        # Sharp bends are short, so they are looked for where the tangent turns.
        chords = np.cumsum([0, *norm(np.diff(spine.at(t), axis=0))])
        along = np.union1d(along, chords / chords[-1])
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


def _check_joint(before: Stretch, after: Stretch, tiny: float) -> None:
    end, start = before.spine.end, after.spine.start
    if norm(start - end) > tiny:
        raise InputError(f"the spine has a gap between {place(end)} and {place(start)}")
    kink = abs(turn(before.spine.end_tangents[1], after.spine.end_tangents[0]))
    if kink > _KINK:
        raise InputError(
            f"the spine has a kink of {np.degrees(kink):.3g}° at {place(start)}: "
            "round it with a tangent arc"
        )
    step = series.evaluate(after.faces, np.zeros(())) - series.evaluate(before.faces, np.ones(()))
    if np.abs(step).max() > tiny:
        raise InputError(f"the wall has a step at {place(start)}: h1 and h2 must be continuous")
