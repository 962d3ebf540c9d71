"""Nastran bulk data (.bdf, .nas), in small, large or free fields."""

import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import meshio

from ...errors import InputError
from ...geometry.section import Section
from ..assigning import Materials
from .converted import SOLID, numbered_groups, reading, surface_cells
from .files import deck_lines
from .groups import mesh_section

_INCLUDE = re.compile(r"\s*INCLUDE\s+(.+)", re.IGNORECASE)
_BEGIN = re.compile(r"\s*BEGIN\s+BULK", re.IGNORECASE)
_REAL = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[ED]([-+]?\d+)|([-+]\d+))?")  # 1.5-3 is 0.0015

# The number of nodes of each surface element, and the card under which meshio reads that many.
_NODES = {
    **dict.fromkeys(("CTRIA3", "CTRIAR", "CPLSTN3", "CPLSTS3"), 3),
    **dict.fromkeys(("CQUAD4", "CQUADR", "CSHEAR", "CPLSTN4", "CPLSTS4"), 4),
    **dict.fromkeys(("CTRIA6", "CPLSTN6", "CPLSTS6"), 6),
    **dict.fromkeys(("CQUAD8", "CPLSTN8", "CPLSTS8"), 8),
    **dict.fromkeys(("CQUAD9", "CQUAD"), 9),
}
_BY_NODES = {3: "CTRIA3", 4: "CQUAD4", 6: "CTRIA6", 8: "CQUAD8", 9: "CQUAD9"}
_FEWER = {6: (3,), 8: (4,), 9: (4, 8)}  # the nodes on the sides may be left out, if all are


def read_bdf(path: Path, *, materials: Materials | None = None) -> Section:
    """Read the plane or shell elements of a deck.

    Args:
        path: The file.
        materials: By the elements' property number.

    Returns:
        The mesh's domain, with the materials if there are any.
    """
    with reading(path):
        mesh = meshio.nastran.read(io.StringIO(_plain(_cards(deck_lines(path, _INCLUDE)))))
        kinds, arrays = surface_cells(mesh, {"property": mesh.cell_data["nastran:ref"]})
        return mesh_section(kinds, numbered_groups(arrays), materials).named(path.stem)


def _cards(deck: Iterable[str]) -> Iterator[list[str]]:
    """The fields of each card of the bulk data, with its continuation lines joined to it."""
    lines = [line.partition("$")[0].upper().expandtabs(8).rstrip() for line in deck]
    first = next((i + 1 for i, line in enumerate(lines) if _BEGIN.match(line)), 0)
    card: list[str] = []
    for line in filter(None, lines[first:]):
        name = (line.partition(",")[0] if "," in line else line[:8]).strip()
        if line.strip().startswith("ENDDATA"):
            break
        count = 4 if "*" in name else 8
        if "," in line:
            fields = line.split(",")[1:]
            if len(fields) == count + 1 and not fields[-1].strip().isdecimal():
                fields.pop()  # the mark of a continuation
        else:
            fields = [line[i : i + 64 // count] for i in range(8, 72, 64 // count)]
        fields = [field.strip() for field in fields] + [""] * (count - len(fields))
        if name[:1] in ("", "+", "*"):
            if not card or re.match(r"\s+(GRID|CTRIA|CQUAD)", line):
                raise InputError(f"the line {line[:60]!r} does not start with the name of a card")
            card += fields
            continue
        if line[0] == " " and "," not in line and name.rstrip("*") in (*_NODES, "GRID"):
            raise InputError(f"the card {line[:60]!r} is indented, which shifts its fixed fields")
        if card:
            yield card
        card = [name.rstrip("* "), *fields]
    if card:
        yield card
    if first and not any(line.strip().startswith("ENDDATA") for line in lines):
        raise InputError("the mesh is damaged (it ends before ENDDATA)")


def _plain(cards: Iterable[list[str]]) -> str:
    """The nodes and surface elements alone, in free fields."""
    nodes: dict[int, str] = {}
    elements, used = [], set()
    for name, *fields in cards:
        if name in ("GRID", "GRDSET") and int(fields[1] or 0):
            raise InputError(
                f"{name} {fields[0]} is in the coordinate system {fields[1]}: "
                "write the nodes in the basic system"
            )
        if name == "GRID":
            xyz = ",".join(repr(_real(field)) for field in [*fields, ""][2:5])
            if nodes.setdefault(int(fields[0]), xyz) != xyz:
                raise InputError(f"GRID {fields[0]} is defined twice")
        elif name in _NODES:
            own = [int(field or 0) for field in fields[2 : 2 + _NODES[name]]]
            while own and not own[-1]:
                own.pop()
            if 0 in own or len(own) not in (_NODES[name], *_FEWER.get(_NODES[name], ())):
                raise InputError(f"{name} {fields[0]} lacks some of its nodes")
            used.update(own)
            # A line holds six nodes after the element's number and property.
            head, tail = (",".join(map(str, part)) for part in (own[:6], own[6:]))
            elements.append(f"{_BY_NODES[len(own)]},{fields[0]},{fields[1] or fields[0]},{head}")
            elements += [f"+,{tail}    "] * bool(tail)
        elif name.startswith(("CTETRA", "CHEXA", "CPENTA", "CPYRA")):
            raise InputError(SOLID)
        elif name.startswith(("CTRI", "CTRAX", "CQUAD", "=", "GRID ", "BEGIN")):
            raise InputError(f"the card {name!r} is not read")
    if not elements:
        raise InputError("the mesh has no triangles or quadrilaterals, such as CTRIA3 or CQUAD4")
    if missing := used - set(nodes):
        raise InputError(f"an element has the node {min(missing)}, which is not defined")
    grids = [f"GRID,{number},,{xyz}" for number, xyz in nodes.items()]
    return "\n".join(["BEGIN BULK", *grids, *elements, "ENDDATA\n"])


def _real(field: str) -> float:
    if not (found := _REAL.fullmatch(field or "0")):
        raise InputError(f"the coordinate {field[:30]!r} is not a number")
    return float(f"{found[1]}e{found[2] or found[3] or 0}")
