"""A section as pictures see it. This needs no matplotlib."""

from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats


class Sketch(NamedTuple):
    """Polygons (points, 2) that follow the section's curves closely enough to draw."""

    name: str
    unit: str | None
    rings: list[Floats]  # closed, with the material on their left
    guides: tuple[Floats, ...] = ()  # lines to draw dash-dotted, such as a spine
    fills: tuple[tuple[str, list[Floats]], ...] = ()  # each material's name and rings
    left_out: tuple[Floats, ...] = ()  # lines of a drawing that are not part of the section

    @property
    def bounds(self) -> Floats:
        """The lower left and upper right corners of a box around the section."""
        points = np.concatenate(self.rings)
        return np.array([points.min(axis=0), points.max(axis=0)])

    @property
    def size(self) -> float:
        """The longer side of that box."""
        return float(np.ptp(self.bounds, axis=0).max())
