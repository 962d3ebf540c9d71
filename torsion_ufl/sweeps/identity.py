"""A case's key: a hash of what the solver is given, whatever the section is called."""

import hashlib
import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..geometry.curves import Curve, SeriesCurve
from ..geometry.section import Section
from ..geometry.strip import Strip
from ..mesh.given import MeshSection
from ..support.arrays import Floats


def fingerprint(section: Section) -> str:
    """The same for equal geometry, to 13 digits: the last ones may differ between processors."""
    exponent = round(math.log2(section.size) + 0.123) - 44
    digest = hashlib.sha256(f"{type(section).__name__} {exponent}".encode())
    for kind, lengths in _parts(section):
        rounded = np.rint(np.ldexp(lengths, -exponent)) + 0.0  # which turns −0 into 0
        digest.update(f"{kind} {rounded.shape}".encode() + rounded.astype("<f8").tobytes())
    return digest.hexdigest()[:24]


def key_of(inputs: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()[:24]


def _parts(section: Section) -> Iterator[tuple[str, Floats]]:
    if isinstance(section, MeshSection):
        yield from ((cells.element.cell_type, cells.nodes) for cells in section._kinds)
        return
    for number, loop in enumerate(section.loops()):
        for curve in loop:
            yield f"{number} {type(curve).__name__}", _points(curve)
    for stretch in section.stretches if isinstance(section, Strip) else ():
        yield "spine", _points(stretch.spine)


def _points(curve: Curve) -> Floats:
    """Enough to fix the curve, so that no bump can hide between them."""
    terms = len(curve.numerator) if isinstance(curve, SeriesCurve) else 0
    return curve.at(np.linspace(0, 1, max(9, 2 * terms)) ** 1.5)
