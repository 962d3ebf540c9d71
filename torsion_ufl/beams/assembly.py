"""From a frame's members to its equations, and from their solution to a result."""

from collections.abc import Container, Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from ..errors import InputError
from ..support.arrays import Floats, Ints, Mask
from .element import Elements, Theory
from .linear import equilibrium
from .mechanism import refuse_mechanisms
from .member import Member
from .results import Displacement, FrameResult, Reaction
from .stations import SolvedMember


def solve_frame(
    unit: str,
    nodes: Mapping[str, Floats],
    members: Mapping[str, Member],
    supports: Mapping[str, Mask],
    releases: Container[tuple[str, str | None]],
    nodal_loads: Mapping[str, Floats],
    theory: Theory,
) -> FrameResult:
    """Assemble and solve a frame.

    Args:
        unit: That of lengths.
        nodes: The position of each node.
        members: The members, by name.
        supports: Which of its seven freedoms are fixed, by node.
        releases: The (node, member) at which warping is free. None stands for every member.
        nodal_loads: The seven components of the load, by node.
        theory: Which effects count.

    Returns:
        The displacements, reactions and values along the members.
    """
    number = {name: i for i, name in enumerate(nodes)}
    points, named = np.array([*nodes.values()]), np.s_[: 7 * len(nodes)]
    joined = np.array([(number[m.start], number[m.end]) for m in members.values()])
    fixed = np.array([supports.get(name, np.zeros(7, bool)) for name in nodes])
    refuse_mechanisms([*nodes], points, joined, fixed)

    freedoms = _freedoms(number, members, releases)
    with _in_range():
        elements = _elements(members, theory)
        # ψ exists only where an element that warps is attached to it.
        exists = np.zeros(max(freedoms.max() + 1, fixed.size), bool)
        exists[freedoms[:, np.r_[0:6, 7:13]]] = exists[freedoms[elements.EIw > 0]] = True
        loads = np.bincount(freedoms.ravel(), elements.nodal_loads().ravel(), len(exists))
        for name, load in nodal_loads.items():
            if load[6] and not exists[7 * number[name] + 6]:
                raise InputError(
                    f"nothing takes the bimoment at the node {name!r}: warping is released or "
                    "switched off there, or the sections do not warp"
                )
            loads[named].reshape(-1, 7)[number[name]] += load
        free = exists.copy()
        free[named] &= ~fixed.ravel()
        u, reactions, forces = equilibrium(
            elements.modes(), elements.stiffnesses(), freedoms, loads, free
        )

    displacements = np.where(exists, u, np.array(None))[named].reshape(-1, 7).tolist()
    reactions, ends = reactions[named].reshape(-1, 7), u[freedoms]
    stops = np.cumsum([member.elements for member in members.values()]).tolist()
    return FrameResult(
        unit,
        {name: Displacement(*row) for name, row in zip(nodes, displacements, strict=True)},
        {name: Reaction(*reactions[number[name]].tolist()) for name in supports},
        tuple(_doubts(unit, float(np.ptp(points, axis=0).max()), members, ends)),
        {
            name: SolvedMember(member, stop - member.elements, elements, ends, forces)
            for (name, member), stop in zip(members.items(), stops, strict=True)
        },
        dict(nodes),
    )


def _freedoms(
    number: Mapping[str, int],
    members: Mapping[str, Member],
    releases: Container[tuple[str, str | None]],
) -> Ints:
    """The 14 unknowns of each element. Named nodes come first, seven unknowns each."""
    count, blocks = 7 * len(number), []
    for name, member in members.items():
        inner = range(count, count + 7 * (member.elements - 1), 7)
        nodes = np.add.outer([7 * number[member.start], *inner, 7 * number[member.end]], range(7))
        count = inner.stop
        for row, node in ((0, member.start), (-1, member.end)):
            if (node, name) in releases or (node, None) in releases:
                nodes[row, 6], count = count, count + 1
        blocks.append(np.hstack([nodes[:-1], nodes[1:]]))
    return np.concatenate(blocks)


def _elements(members: Mapping[str, Member], theory: Theory) -> Elements:
    parts = [member.element_fields(theory) for member in members.values()]
    return Elements(**{key: np.concatenate([part[key] for part in parts]) for key in parts[0]})


@contextmanager
def _in_range() -> Iterator[None]:
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise"):
            yield
    except (FloatingPointError, np.linalg.LinAlgError):
        raise InputError(
            "the moduli, section constants, lengths and loads are too large or too small "
            "to compute with. Check their units"
        ) from None


def _doubts(unit: str, size: float, members: Mapping[str, Member], ends: Floats) -> Iterator[str]:
    """The marks that numbers typed in the wrong unit leave."""
    motion = abs(ends.reshape(-1, 7)).max(axis=0)
    if motion[:3].max() > size or motion[3:6].max() > 1:
        yield (
            "the frame moves by more than its size or turns by more than a radian, which is "
            f"beyond linear theory. Check that E is a force per {unit}²."
        )
    for name, member in members.items():
        radius = member.scale * ((member.section.Iy + member.section.Iz) / member.section.A) ** 0.5
        if radius > size:
            yield (
                f"the section of the member {name!r} has a radius of gyration of {radius:.3g} "
                f"{unit}, but the whole frame measures {size:.3g} {unit}. Check their units."
            )
            return
