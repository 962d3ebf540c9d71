"""A space frame, put together from nodes, members, supports and loads."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, one_of, whole
from ..support.arrays import Floats, Mask
from .assembly import solve_frame
from .axis import Axis, arc, arc_middle, straight, vector
from .checks import MAX_ELEMENTS, known, load_value, new_name, within
from .element import Theory
from .mechanism import FREEDOMS
from .member import Member
from .properties import BeamSection, Material
from .results import FrameResult
from .units import conversion, length_unit

if TYPE_CHECKING:
    from ..results.result import Result

_SUPPORTS = {"fixed": FREEDOMS, "pinned": FREEDOMS[:3], **{name: (name,) for name in FREEDOMS}}


class Frame:
    """Members with rigid joints, in global axes X, Y, Z, with lengths in `unit`.

    Forces may be in any unit; E is in that force per `unit`². A section in another unit is
    converted. The switches leave out the deformation by shear forces, the deformation by the
    secondary torsion moment (which gives Vlasov's theory), or warping altogether.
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

    def __repr__(self) -> str:
        return f"<Frame of {len(self._members)} members and {self._elements} elements>"

    def add_node(self, name: str, position: ArrayLike) -> None:
        """A joint at (X, Y, Z). The centroidal axes of its members pass through it."""
        new_name("node", name, self._nodes)
        self._nodes[name] = vector(f"the position of the node {name!r}", position)

    def add_member(
        self,
        name: str,
        start: str,
        end: str,
        section: BeamSection | Result,
        material: Material,
        *,
        elements: int = 1,
        up: ArrayLike | None = None,
        through: ArrayLike | None = None,
        centre: ArrayLike | None = None,
    ) -> None:
        """A straight member, or the chords of an arc `through` a point or about a `centre`.

        Local x runs from `start` to `end`, and the section's z points towards `up`, which is
        global Z by default. One element is exact for a straight member.
        """
        new_name("member", name, self._members)
        with within(f"the member {name!r}"):
            ends = known("node", start, self._nodes), known("node", end, self._nodes)
            elements = whole("elements", elements, 1, MAX_ELEMENTS)
            if self._elements + elements > MAX_ELEMENTS:
                raise InputError(f"a frame can have at most {MAX_ELEMENTS:,} elements")
            axis = _axis(*ends, elements, up, through, centre)
            constants = _constants(section, material)
        scale = conversion(constants.unit or self._unit, self._unit)
        unloaded = np.zeros((elements, 4))
        self._members[name] = Member(start, end, constants, material, scale, axis, unloaded)
        self._elements += elements

    def add_support(self, node: str, freedoms: str | Iterable[str] = "fixed") -> None:
        """Hold any of ux, uy, uz, rx, ry, rz and warping; "fixed" is all, "pinned" the first 3."""
        known("node", node, self._nodes)
        held: set[str] = set()
        for name in [freedoms] if isinstance(freedoms, str) else freedoms:
            held.update(_SUPPORTS[one_of("a support", str(name).lower(), [*_SUPPORTS])])
        self._supports[node] = self._supports.get(node, False) | np.isin(FREEDOMS, [*held])

    def release_warping(self, node: str, members: str | Iterable[str] | None = None) -> None:
        """Let all members that end at `node`, or those named, warp freely there.

        Without this, the members at a node and its support share one warping freedom.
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
        """A force and a moment in global axes, and a bimoment that does work on the warping ψ."""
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
        """A uniform force and torque per length of the member; of an arc, per length of chord.

        `axes` is "global" or "local". The transverse force acts `at` the "centroid" or the
        "shear_centre".
        """
        loaded = known("member", member, self._members)
        q, m = np.tile(vector("force", force), (loaded.elements, 1)), load_value("torque", torque)
        if one_of("axes", axes, ("global", "local")) == "global":
            q = np.einsum("nij,nj->ni", loaded.axis.axes, q)
        off_centre = one_of("at", at, ("centroid", "shear_centre")) == "centroid"
        y_S, z_S = off_centre * loaded.scale * np.array(loaded.section.shear_centre)
        loaded.load[:] += np.column_stack([q, m + z_S * q[:, 1] - y_S * q[:, 2]])

    def solve(self, **switches: bool) -> FrameResult:
        """The linear static solution. The constructor's switches can be set anew for it."""
        if not self._members:
            raise InputError("the frame has no members")
        theory = replace(self._theory, **switches)
        return solve_frame(
            self._unit,
            self._nodes,
            self._members,
            self._supports,
            self._releases,
            self._loads,
            theory,
        )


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


def _constants(section: BeamSection | Result, material: Material) -> BeamSection:
    if not isinstance(material, Material):
        raise InputError(f"its material must be a Material, not {type(material).__name__!r}")
    if isinstance(section, BeamSection):
        return section
    if not hasattr(section, "shear_coefficients"):
        raise InputError(
            f"its section must be a BeamSection or the result of a solve, not {section!r:.60}"
        )
    return BeamSection.from_result(section, material.nu)
