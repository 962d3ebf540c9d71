"""What a solved frame gives: values at its nodes, along its members and on their sections."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from numpy.typing import ArrayLike

from ..errors import InputError, finite
from ..support.arrays import Floats
from .checks import known
from .stations import SolvedMember, Stations, for_drawing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..views.style import Ax, FigSize
    from .stresses import MemberStresses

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


@dataclass(frozen=True, eq=False, repr=False)
class FrameResult:
    """The solution of a frame, in the frame's units."""

    unit: str
    displacements: dict[str, Displacement]  # by node
    reactions: dict[str, Reaction]  # by supported node
    notes: tuple[str, ...]  # doubts about the model
    _members: dict[str, SolvedMember]
    _nodes: dict[str, Floats]
    warnings: tuple[str, ...] = ()  # doubts whether a section is the one that was meant

    def __repr__(self) -> str:
        return f"<FrameResult of {len(self._members)} members, in {self.unit}>"

    @property
    def lengths(self) -> dict[str, float]:
        """By member. An arc is measured along the arc, and so are the stations on it."""
        return {name: solved.member.axis.length for name, solved in self._members.items()}

    def along(self, member: str, s: ArrayLike | None = None) -> Stations:
        """Exact values along a member.

        Between two chords of an arc the local axes turn, and the later chord gives the value.

        Args:
            member: Its name.
            s: Distances from its start. By default both ends of every element, and at least 21.

        Returns:
            The motion and the resultants, each in the shape of `s`.
        """
        solved = known("member", member, self._members)
        return solved.sampled(_INTERVALS) if s is None else solved.at(s)

    def stresses(self, member: str, s: float) -> MemberStresses:
        """The warping normal stress and both torsional shear stresses on a section. Collective.

        Args:
            member: The name of a member whose section was solved, not typed.
            s: The distance from its start.

        Returns:
            What `Result.stresses` gives for M_Tp, M_Ts and M_ω there. Points are in the section's
            own coordinates and unit; stresses are force per the frame's unit squared.
            `by_material()` gives the largest in each material.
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

    def plot_diagrams(
        self,
        members: str | Sequence[str] | None = None,
        *,
        ax: Ax | None = None,
        figsize: FigSize | None = None,
    ) -> Figure:
        """Draw the twist and the forces along members. What is only round-off is drawn as zero.

        Args:
            members: Their names, in the order in which they are laid end to end. All by default.
            ax: Six axes to draw on: for the twist, the normal force, the torques, the shear
                forces, the bimoment and the bending moments.
            figsize: A width and a height, or a width alone; in inches, or like "85mm".

        Returns:
            The matplotlib figure.
        """
        from .diagrams import diagrams

        names = [members] if isinstance(members, str) else members or self._members
        along = for_drawing(self._members)
        return diagrams({n: known("member", n, along) for n in names}, self.unit, ax, figsize)

    def plot_deformed(
        self, scale: float | None = None, *, ax: Ax | None = None, figsize: FigSize | None = None
    ) -> Figure:
        """Draw the frame before and after, coloured by its bimoment.

        Args:
            scale: By how much the motion is magnified. By default, enough to be seen.
            ax: Axes to draw on, made with `projection="3d"`.
            figsize: A width and a height, or a width alone; in inches, or like "85mm".

        Returns:
            The matplotlib figure.
        """
        from .deformed import canvas_3d, draw_deformed

        scale = None if scale is None else finite("scale", scale)
        picture, axes = canvas_3d(ax, figsize)
        draw_deformed(axes, self._members, self._nodes, [*self.reactions], self.unit, scale)
        return picture

    def _repr_html_(self) -> str:
        from ..views.notebook import page

        count = len(self._members)
        title = f"A frame of {count} member{'s' * (count > 1)}, in {self.unit}"
        largest = _largest_values(self._members)
        return page(title, self.plot_deformed(), largest, self.notes, self.warnings)


def _largest_values(members: dict[str, SolvedMember]) -> Iterator[tuple[str, str, str]]:
    """A row for each quantity: its largest value in the frame, and the place."""
    along = for_drawing(members)
    for key in ("twist", *Stations._fields[Stations._fields.index("N") :]):
        name = max(along, key=lambda name: abs(getattr(along[name], key)).max())
        values = getattr(along[name], key)
        peak = abs(values).argmax()
        place = f"in {name}, at s = {along[name].s[peak]:.4g}" if values[peak] else ""
        yield f"largest {key}", f"{values[peak]:.4g}", place
