"""A space frame, put together from nodes, members, supports and loads."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, SectionWarning, one_of, whole
from ..materials import Material
from ..support.arrays import Floats, Mask
from .assembly import solve_frame
from .axis import Axis, arc, arc_middle, straight, vector
from .checks import MAX_ELEMENTS, known, load_value, new_name, within
from .element import Theory
from .mechanism import FREEDOMS
from .member import Member
from .properties import BeamSection
from .results import FrameResult
from .units import conversion, length_unit
from .weighted import WeightedSection, member_properties

if TYPE_CHECKING:
    from ..results.result import Result

_SUPPORTS = {"fixed": FREEDOMS, "pinned": FREEDOMS[:3], **{name: (name,) for name in FREEDOMS}}


class Frame:
    """Members with rigid joints, in global axes X, Y, Z.

    Args:
        unit: That of lengths, to which sections are converted. Forces may be in any unit, and E
            is that force per `unit`².
        shear_deformation: Whether shear forces deform the members.
        secondary_deformation: Whether the secondary torque does. Without it the theory is Vlasov's.
        warping: Whether warping is restrained at all.
    """

    def __init__(
        self,
        unit: str,
        *,
        shear_deformation: bool = True,
        secondary_deformation: bool = True,
        warping: bool = True,
    ) -> None:
        self._unit = length_unit(unit)
        self._theory = Theory(
            shear_deformation=shear_deformation,
            secondary_deformation=secondary_deformation,
            warping=warping,
        )
        self._nodes: dict[str, Floats] = {}
        self._members: dict[str, Member] = {}
        self._releases: set[tuple[str, str | None]] = set()  # node, and member or None for all
        self._supports: dict[str, Mask] = {}
        self._loads: dict[str, Floats] = {}
        self._elements = 0
        self._warnings: dict[str, None] = {}

    def __repr__(self) -> str:
        return f"<Frame of {len(self._members)} members and {self._elements} elements>"

    def add_node(self, name: str, position: ArrayLike) -> None:
        """Add a joint. The centroidal axes of its members, weighted by E, pass through it.

        Args:
            name: The node's.
            position: Its (X, Y, Z).
        """
        new_name("node", name, self._nodes)
        self._nodes[name] = vector(f"the position of the node {name!r}", position)

    def add_member(
        self,
        name: str,
        start: str,
        end: str,
        section: BeamSection | Result,
        material: Material | None = None,
        *,
        elements: int = 1,
        up: ArrayLike | None = None,
        through: ArrayLike | None = None,
        centre: ArrayLike | None = None,
        unit: str | None = None,
        moduli_unit: str | None = None,
    ) -> None:
        """Add a straight member, or the chords of an arc. Collective for a solved section.

        Args:
            name: The member's.
            start: The node from which local x runs.
            end: The node to which it runs.
            section: Typed constants, or the result of a solve.
            material: That of the whole member. A section with materials of its own takes none.
            elements: Their number. One is exact for a straight member.
            up: Where the section's z points; global Z by default.
            through: A point of an arc.
            centre: The centre of an arc, in place of `through`.
            unit: That of a solved section that states none.
            moduli_unit: For a section with materials, the length in the unit of its moduli:
                "mm" for N/mm². By default they are force per the frame's unit squared.
        """
        new_name("member", name, self._members)
        with within(f"the member {name!r}"):
            ends = known("node", start, self._nodes), known("node", end, self._nodes)
            elements = whole("elements", elements, 1, MAX_ELEMENTS)
            if self._elements + elements > MAX_ELEMENTS:
                raise InputError(f"a frame can have at most {MAX_ELEMENTS:,} elements")
            axis = _axis(*ends, elements, up, through, centre)
            constants, material = member_properties(
                section, material, self._unit, unit, moduli_unit
            )
        scale = conversion(constants.unit or self._unit, self._unit)
        unloaded = np.zeros((elements, 4))
        self._members[name] = Member(start, end, constants, material, scale, axis, unloaded)
        self._elements += elements
        self._warn_of(constants)

    def _warn_of(self, section: BeamSection) -> None:
        """Keep the doubts about a section. Its own were emitted when it was made."""
        if section.result is None:
            return
        about = f"The section {section.result.section.name!r}: "
        self._warnings |= dict.fromkeys(about + text for text in section.result.warnings)
        doubt = section.doubt(self._unit) if isinstance(section, WeightedSection) else None
        if doubt and about + doubt not in self._warnings:
            self._warnings[about + doubt] = None
            warnings.warn(about + doubt, SectionWarning, stacklevel=3)

    def add_support(self, node: str, freedoms: str | Iterable[str] = "fixed") -> None:
        """Hold a node.

        Args:
            node: Its name.
            freedoms: Any of ux, uy, uz, rx, ry, rz and warping; "fixed" is all, and "pinned" the
                first three.
        """
        known("node", node, self._nodes)
        held: set[str] = set()
        for name in [freedoms] if isinstance(freedoms, str) else freedoms:
            held.update(_SUPPORTS[one_of("a support", str(name).lower(), [*_SUPPORTS])])
        self._supports[node] = self._supports.get(node, False) | np.isin(FREEDOMS, [*held])

    def release_warping(self, node: str, members: str | Iterable[str] | None = None) -> None:
        """Let members warp freely at a node, where they and a support else share one warping.

        Args:
            node: Its name.
            members: Those to release; by default all that end there.
        """
        known("node", node, self._nodes)
        if members is None:
            self._releases.add((node, None))
        for name in [members] if isinstance(members, str) else members or ():
            member = known("member", name, self._members)
            if node not in (member.start, member.end):
                raise InputError(f"the member {name!r} does not end at the node {node!r}")
            self._releases.add((node, name))

    def add_load(
        self,
        node: str,
        *,
        force: ArrayLike = (0, 0, 0),
        moment: ArrayLike = (0, 0, 0),
        bimoment: float = 0,
    ) -> None:
        """Load a node.

        Args:
            node: Its name.
            force: In global axes.
            moment: In global axes.
            bimoment: It does work on the warping ψ.
        """
        known("node", node, self._nodes)
        load = [
            *vector("force", force),
            *vector("moment", moment),
            load_value("bimoment", bimoment),
        ]
        self._loads[node] = self._loads.get(node, 0) + np.array(load)

    def add_line_load(
        self,
        member: str,
        *,
        force: ArrayLike = (0, 0, 0),
        torque: float = 0,
        axes: str = "global",
        at: str = "centroid",
    ) -> None:
        """Load a member uniformly.

        Args:
            member: Its name.
            force: Per length of the member; on an arc, per length of chord.
            torque: Per length, about the member's axis.
            axes: Those of the force, "global" or "local".
            at: Where the transverse force acts, at the "centroid" or the "shear_centre".
        """
        loaded = known("member", member, self._members)
        q, m = np.tile(vector("force", force), (loaded.elements, 1)), load_value("torque", torque)
        if one_of("axes", axes, ("global", "local")) == "global":
            q = np.einsum("nij,nj->ni", loaded.axis.axes, q)
        off_centre = one_of("at", at, ("centroid", "shear_centre")) == "centroid"
        y_S, z_S = off_centre * loaded.scale * np.array(loaded.section.shear_centre)
        loaded.load[:] += np.column_stack([q, m + z_S * q[:, 1] - y_S * q[:, 2]])

    def solve(self, **switches: bool) -> FrameResult:
        """Find the linear static solution.

        Args:
            switches: Those of the constructor, set anew for this solution.

        Returns:
            The displacements, reactions and values along the members.
        """
        if not self._members:
            raise InputError("the frame has no members")
        theory = replace(self._theory, **switches)
        result = solve_frame(
            self._unit,
            self._nodes,
            self._members,
            self._supports,
            self._releases,
            self._loads,
            theory,
        )
        return replace(result, warnings=tuple(self._warnings))


def _axis(
    start: Floats,
    end: Floats,
    elements: int,
    up: ArrayLike | None,
    through: ArrayLike | None,
    centre: ArrayLike | None,
) -> Axis:
    up = None if up is None else vector("up", up)
    if centre is not None:
        if through is not None:
            raise InputError("an arc takes either `centre` or `through`, not both")
        through = arc_middle(start, vector("centre", centre), end)
    if through is None:
        return straight(start, end, elements, up)
    if elements < 2:
        raise InputError("an arc needs `elements`, its number of chords, of at least 2")
    return arc(start, vector("through", through), end, elements, up)
