"""A member of a frame, and its division into elements."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..materials import Material
from ..support.arrays import Floats
from .axis import Axis
from .element import Theory
from .properties import BeamSection


@dataclass(frozen=True, eq=False)
class Member:
    start: str
    end: str
    section: BeamSection
    material: Material
    scale: float  # the section's unit of length, in the frame's
    axis: Axis
    load: Floats  # its rows of `Elements.load`

    @property
    def elements(self) -> int:
        return len(self.axis.axes)

    def element_fields(self, theory: Theory) -> dict[str, Any]:
        """Its rows of the fields of `Elements`."""
        points = self.axis.points
        constant = theory.rigidities(self.section, self.material, self.scale)
        return {
            "length": np.linalg.norm(points[1:] - points[:-1], axis=1),
            "axes": self.axis.axes,
            "load": self.load,
            **{key: np.array([value]).repeat(self.elements, 0) for key, value in constant.items()},
        }
