"""Abaqus and CalculiX input files (.inp)."""

import io
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import meshio
import numpy as np

from ...errors import InputError
from ...geometry.section import Section
from ...mesh.given import MAX_CELLS
from ..assigning import Materials
from .converted import SOLID, reading, surface_cells
from .files import deck_lines
from .groups import Group, mesh_section

_INCLUDE = re.compile(r"\s*\*\s*INCLUDE\s*,.*?INPUT\s*=([^,]+)", re.IGNORECASE)
_SURFACE = re.compile(
    r"(?:CPS|CPEG?|WARP2D|DC2D|AC2D|M3D|SFM3D|R3D|DS|S|CAX|DCAX)([34689])(?!\d)\w*|STRI(3|6)5?"
)
_LINE_OR_POINT = re.compile(r"[TR]2D|T3D|RB|B[23]|DC1D|PIPE|MASS|ROTARYI|SPRING|DASHPOT|CONN")
_BY_NODES = {3: "CPS3", 4: "CPS4", 6: "CPE6", 8: "S8R", 9: "S9R5"}  # types that meshio knows
# These make or move nodes and elements, which only Abaqus itself can do.
_GENERATING = {"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM"}


class _Block(NamedTuple):
    """A keyword with its parameters and its rows of data."""

    keyword: str
    parameters: dict[str, str]
    rows: list[list[str]]


def read_inp(path: Path, *, materials: Materials | None = None) -> Section:
    """Read the plane, membrane or shell elements of an input file with one part.

    Args:
        path: The file.
        materials: By the name of an element set, or of a section's material.

    Returns:
        The mesh's domain, with the materials if there are any.
    """
    with reading(path):
        deck = _Deck()
        for block in _blocks(deck_lines(path, _INCLUDE)):
            deck.add(block)
        mesh = meshio.abaqus.read(io.StringIO(deck.plain()))
        ids = [np.array([int(row[0]) for row in rows]) for rows in deck.elements.values()]
        kinds, arrays = surface_cells(mesh, {"id": ids})
        groups = [Group((name,), np.isin(arrays["id"], own)) for name, own in deck.sets.items()]
        section = mesh_section(kinds, groups, materials)
    return section.named(path.stem, notes=(*section.notes, *deck.notes))


def _blocks(lines: Iterable[str]) -> Iterator[_Block]:
    block = _Block("", {}, [])
    for line in map(str.strip, lines):
        if line.startswith("**"):
            continue
        if line.startswith("*"):
            yield block
            keyword, *given = line[1:].split(",")
            pairs = (parameter.partition("=") for parameter in given)
            parameters = {key.strip().upper(): value.strip().strip('"') for key, _, value in pairs}
            block = _Block("".join(keyword.upper().split()), parameters, [])
        elif cells := [cell.strip() for cell in line.rstrip(", \t").split(",") if line.strip(", ")]:
            block.rows.append(cells)
    yield block


class _Deck:
    """The nodes, elements and sets of a file, gathered from all its blocks."""

    def __init__(self) -> None:
        self.nodes: dict[int, list[str]] = {}
        self.elements: dict[int, list[list[str]]] = defaultdict(list)  # by their number of nodes
        self.sets: dict[str, list[int]] = {}
        self.notes: list[str] = []
        self._instances = 0
        self._in_assembly = False  # whose own nodes are reference points, numbered from 1 again

    def add(self, block: _Block) -> None:
        keyword, parameters, rows = block
        if keyword in _GENERATING and rows:
            raise InputError(f"*{keyword} is not carried out: write out all nodes and elements")
        if keyword in ("NODE", "ELEMENT") and "INPUT" in parameters:
            raise InputError(f"*{keyword} takes its data from a file: use *INCLUDE for that")
        if keyword in ("ASSEMBLY", "ENDASSEMBLY", "INSTANCE", "ENDINSTANCE"):
            self._in_assembly = keyword in ("ASSEMBLY", "ENDINSTANCE")
        if keyword == "INSTANCE":
            self._add_instance(rows)
        elif keyword == "NODE" and not self._in_assembly:
            self._add_nodes(block)
        elif keyword == "ELEMENT":
            self._add_elements(block)
        elif keyword == "ELSET":
            self._add_set(block)
        elif keyword.endswith("SECTION") and {"MATERIAL", "ELSET"} <= set(parameters):
            members = list(self._set(parameters["ELSET"]))
            self._set(parameters["MATERIAL"]).extend(members)

    def plain(self) -> str:
        """The mesh alone, in one block of nodes and one of each kind of element."""
        if not self.elements:
            raise InputError("there is no *ELEMENT with triangles or quadrilaterals")
        lines = ["*NODE", *(",".join([str(n), *xyz]) for n, xyz in self.nodes.items())]
        for count, rows in self.elements.items():
            if missing := {int(n) for row in rows for n in row[1:]} - set(self.nodes):
                raise InputError(f"an element has the node {min(missing)}, which is not defined")
            lines += [f"*ELEMENT, TYPE={_BY_NODES[count]}", *map(",".join, rows)]
        return "\n".join(lines) + "\n"

    def _add_instance(self, placement: list[list[str]]) -> None:
        self._instances += 1
        if self._instances > 1:
            raise InputError("the assembly has several instances: merge them into one part")
        if placement:
            self.notes.append("The coordinates are those of the part, not of its instance.")

    def _add_nodes(self, block: _Block) -> None:
        if block.parameters.get("SYSTEM", "R").upper() != "R":
            raise InputError("the nodes are not in rectangular coordinates")
        for number, *xyz in block.rows:
            if int(number) in self.nodes:
                raise InputError(f"node {number} is defined twice: the file must hold one part")
            if len(xyz) not in (1, 2, 3, 6):  # a shell's node may carry its normal
                raise InputError(f"node {number} has {len(xyz)} coordinates")
            self.nodes[int(number)] = [
                c.upper().replace("D", "E") or "0" for c in [*xyz, "", ""][:3]
            ]

    def _add_elements(self, block: _Block) -> None:
        kind = block.parameters.get("TYPE", "").upper()
        if not (surface := _SURFACE.fullmatch(kind)):
            if _LINE_OR_POINT.match(kind):
                return
            raise InputError(SOLID if "C3D" in kind else f"elements of type {kind!r} are not read")
        count, row = int(surface[1] or surface[2]), []
        for cells in block.rows:  # an element may go on in the next line
            row += cells
            if len(row) > count + 1 or (len(row) <= count and cells is block.rows[-1]):
                raise InputError(f"element {row[0]} does not have the {count} nodes of a {kind}")
            if len(row) == count + 1:
                self.elements[count].append(row)
                if "ELSET" in block.parameters:
                    self._set(block.parameters["ELSET"]).append(int(row[0]))
                row = []

    def _add_set(self, block: _Block) -> None:
        members = self._set(block.parameters["ELSET"])
        for row in block.rows:
            if "GENERATE" in block.parameters:
                first, last, step = map(int, [*row, "1"][:3])
                self._extend(members, range(first, last + 1, step))
                continue
            for cell in (cell.rpartition(".")[2] for cell in row if cell):
                self._extend(
                    members, [int(cell)] if cell.isdecimal() else self._set(cell.strip('"'))
                )

    def _extend(self, members: list[int], more: range | list[int]) -> None:
        if len(members) + len(more) > 2 * MAX_CELLS:
            raise InputError(f"an element set is larger than the limit of {MAX_CELLS:,} cells")
        members += list(more)

    def _set(self, name: str) -> list[int]:
        """Names match in any letter case."""
        known = next((key for key in self.sets if key.casefold() == name.casefold()), name)
        return self.sets.setdefault(known, [])
