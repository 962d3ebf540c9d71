"""What a solved frame gives: values at its nodes, along its members and on their sections."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, finite
from ..support.arrays import Floats, Ints
from .checks import known, stations_within
from .element import Elements
from .member import Member

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..results.stresses import Stresses

_INTERVALS = 20  # the least number along a member, where no stations are asked for


class Displacement(NamedTuple):
    """Of a node, in global axes. `warping` is ψ, or None if no member shares it."""

    ux: float
    uy: float
    uz: float
    rx: float
    ry: float
    rz: float
    warping: float | None


class Reaction(NamedTuple):
    """What a support exerts on the frame, in global axes."""

    Fx: float
    Fy: float
    Fz: float
    Mx: float
    My: float
    Mz: float
    bimoment: float


class Stations(NamedTuple):
    """Values along a member. Forces act on the face whose outward normal is the local x."""

    s: Floats  # the distance from the start
    position: Floats  # (…, 3), global
    displacement: Floats  # (…, 3), global, of the centroid
    twist: Floats
    warping: Floats  # ψ
    N: Floats
    Vy: Floats
    Vz: Floats
    My: Floats  # ∫σ z dA
    Mz: Floats  # −∫σ y dA
    MT: Floats  # the torque about the shear centre, MTp + MTs
    MTp: Floats
    MTs: Floats
    Mw: Floats  # the bimoment ∫σ ω dA


@dataclass(frozen=True, eq=False)
class SolvedMember:
    """A member, and the row at which its elements begin in the arrays of the whole frame."""

    member: Member
    first: int
    elements: Elements
    ends: Floats
    forces: Floats

    def at(self, s: ArrayLike) -> Stations:
        length, count = self.member.axis.length, self.member.elements
        s = stations_within("s", s, length)
        steps = s / length * count
        i = np.minimum((steps + 1e-12 * count).astype(int), count - 1)
        return self._stations(i, np.clip(2 * (steps - i) - 1, -1, 1))

    def sampled(self, intervals: int, *, graded: bool = False) -> Stations:
        """Both ends of every element and points between; if `graded`, closer near the ends."""
        count = self.member.elements
        t = np.linspace(-1, 1, 1 + -(-intervals // count))
        t = np.sin(np.pi / 2 * t) if graded else t
        return self._stations(np.arange(count).repeat(len(t)), np.tile(t, count))

    def _stations(self, i: Ints, t: Floats) -> Stations:
        shape, i, t = np.shape(i), np.ravel(i), np.ravel(t)
        rows, axis, share = self.first + i, self.member.axis, (1 + t) / 2
        values = self.elements[rows].inside(t, self.ends[rows], self.forces[rows])
        values["s"] = (i + share) / self.member.elements * axis.length
        values["position"] = axis.points[i] + share[:, None] * (axis.points[i + 1] - axis.points[i])
        return Stations(**{key: v.reshape(shape + v.shape[1:])[()] for key, v in values.items()})


@dataclass(frozen=True, eq=False, repr=False)
class FrameResult:
    """The solution of a frame, in the frame's units."""

    unit: str
    displacements: dict[str, Displacement]  # by node
    reactions: dict[str, Reaction]  # by supported node
    notes: tuple[str, ...]  # doubts about the model
    _members: dict[str, SolvedMember]
    _nodes: dict[str, Floats]

    def __repr__(self) -> str:
        return f"<FrameResult of {len(self._members)} members, in {self.unit}>"

    @property
    def lengths(self) -> dict[str, float]:
        """By member. An arc is measured along the arc, and so are the stations on it."""
        return {name: solved.member.axis.length for name, solved in self._members.items()}

    def along(self, member: str, s: ArrayLike | None = None) -> Stations:
        """Exact values at the distances `s` from the start of a member.

        Between two chords of an arc the local axes turn, and the later chord gives the value.
        Without `s`, the stations are both ends of every element, and at least 21 in all.
        """
        solved = known("member", member, self._members)
        return solved.sampled(_INTERVALS) if s is None else solved.at(s)

    def stresses(self, member: str, s: float) -> Stresses:
        """The warping normal stress and both torsional shear stresses on a solved section.

        This is `Result.stresses` for M_Tp, M_Ts and M_ω at `s`, and collective like it. Points
        are in the section's own coordinates and unit; stresses are in the unit of E.
        """
        solved = known("member", member, self._members)
        result, scale = solved.member.section.result, solved.member.scale
        if result is None:
            raise InputError(
                f"the member {member!r} has typed constants; stresses need a solved section"
            )
        from .stresses import MemberStresses

        here = solved.at(finite("s", s))
        return MemberStresses(result, scale, float(here.MTp), float(here.MTs), float(here.Mw))

    def plot_diagrams(self, members: str | Sequence[str] | None = None) -> Figure:
        """The twist and the forces along the members, laid end to end. All by default."""
        from .plots import diagrams

        names = [members] if isinstance(members, str) else members or self._members
        return diagrams({name: known("member", name, self._members) for name in names}, self.unit)

    def plot_deformed(self, scale: float | None = None) -> Figure:
        """The frame before and after, coloured by bimoment. `scale` magnifies the motion."""
        from .plots import deformed

        scale = None if scale is None else finite("scale", scale)
        return deformed(self._members, self._nodes, [*self.reactions], self.unit, scale)
