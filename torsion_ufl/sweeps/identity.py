"""A case's key: a hash of what the solver is given, whatever the section is called."""

import hashlib
import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..geometry.composites.composite import Composite
from ..geometry.curves import Arc, Curve, EllipticArc, Line, PiecewiseCurve, SeriesCurve
from ..geometry.maps.mapped import Mapped
from ..geometry.maps.square_map import lattice
from ..geometry.outline import Outline
from ..geometry.section import Section
from ..geometry.special import LSection, SlitDisc
from ..geometry.strip import Strip
from ..mesh.given import MeshSection
from ..support.arrays import Floats
from .digest import digest

# These words are part of the stored format: they stay, whatever the classes come to be called.
_KINDS: dict[type, str] = {
    Arc: "Arc",
    Composite: "Composite",
    EllipticArc: "EllipticArc",
    Line: "Line",
    PiecewiseCurve: "PiecewiseCurve",
    SeriesCurve: "SeriesCurve",
    LSection: "LSection",
    Mapped: "Mapped",
    MeshSection: "MeshSection",
    Outline: "Outline",
    SlitDisc: "SlitDisc",
    Strip: "Strip",
}


def fingerprint(section: Section) -> str:
    """Identify a section by its geometry and its materials.

    Lengths count to 13 digits, since the last ones may differ between processors.

    Args:
        section: Any section.

    Returns:
        24 hexadecimal digits.
    """
    exponent = round(math.log2(section.size) + 0.123) - 44
    found = hashlib.sha256(f"{_kind(section)} {exponent}".encode())
    for kind, lengths in _parts(section):
        rounded = np.rint(np.ldexp(lengths, -exponent)) + 0.0  # which turns −0 into 0
        found.update(f"{kind} {rounded.shape}".encode() + rounded.astype("<f8").tobytes())
    if isinstance(section, Composite):
        found.update(digest(list(_materials(section))).encode())
    return found.hexdigest()[:24]


def key_of(inputs: dict[str, Any]) -> str:
    """Hash plain data.

    Args:
        inputs: What JSON can hold.

    Returns:
        24 hexadecimal digits.
    """
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()[:24]


def torsion_quantity(section: Section) -> str:
    """Name what leads a section's table.

    Args:
        section: Any section.

    Returns:
        "GJ" if it has materials, and else "J".
    """
    return "GJ" if isinstance(section, Composite) else "J"


def _kind(thing: Section | Curve) -> str:
    """A class of the user's goes by its name, and one of ours by its nearest base in `_KINDS`."""
    ours = type(thing).__module__.split(".")[0] == __name__.split(".")[0]
    known = (_KINDS[base] for base in type(thing).__mro__ if ours and base in _KINDS)
    return next(known, type(thing).__name__)


def _parts(section: Section) -> Iterator[tuple[str, Floats]]:
    if isinstance(section, Composite):
        yield from _parts(section.shape)
        yield from _interior(section)
        return
    if isinstance(section, MeshSection):
        yield from ((cells.element.cell_type, cells.nodes) for cells in section._kinds)
        return
    for number, loop in enumerate(section.loops()):
        for curve in loop:
            yield f"{number} {_kind(curve)}", _points(curve)
    for stretch in section.stretches if isinstance(section, Strip) else ():
        yield "spine", _points(stretch.spine)
    if isinstance(section, Mapped):  # two maps of one outline give different meshes
        square = section.map
        yield "map", square.position(lattice(square.samples(0), square.samples(1)))


def _interior(section: Composite) -> Iterator[tuple[str, Floats]]:
    """Where each part lies, and how the axes of its material do."""
    for part, filling in enumerate(section._fillings):
        for loop in section._network.part_loops[part]:
            yield from ((f"part {part}", _points(curve)) for curve in loop)
        if not filling.material.is_isotropic:
            yield "axes", filling.motion(section.size * np.array([[0, 0], [1, 0], [0, 1]]))
        if filling.strip and filling.follows_wall:
            yield from (("wall", _points(stretch.spine)) for stretch in filling.strip.stretches)


def _materials(section: Composite) -> Iterator[Any]:
    """With their names, by which a function of the user's may pick one from a result."""
    for material in (*section.materials, section.reference):
        yield material and (material.E, material.nu, material.G, material.axes, material.name)


def _points(curve: Curve) -> Floats:
    """Enough to fix the curve, so that no bump can hide between them."""
    if isinstance(curve, PiecewiseCurve):
        return curve.at(curve.detail)
    terms = len(curve.numerator) if isinstance(curve, SeriesCurve) else 0
    return curve.at(np.linspace(0, 1, max(9, 2 * terms)) ** 1.5)
