"""Stresses on the section of a member, which may be drawn in another unit than its frame."""

from typing import NamedTuple, cast

import numpy as np

from ..fem.peaks import Peak, averaged, highest, peak
from ..fem.samples import Samples
from ..geometry.composites.composite import Composite
from ..results.result import Result
from ..results.stresses import Stresses
from ..support.arrays import Floats, Point, norm, pair
from ..support.parallel import collective


class LargestStresses(NamedTuple):
    """The largest magnitudes in one material, and their places (y, z)."""

    sigma: float
    sigma_at: Point
    tau: float | None  # of τ_p + τ_s; None if it is unbounded
    tau_at: Point | None


class MemberStresses(Stresses):
    """Resultants and stresses are in the frame's units, and points in the section's."""

    def __init__(self, result: Result, scale: float, MTp: float, MTs: float, Mw: float) -> None:
        super().__init__(result, MTp, MTs, Mw)
        self._scale = scale  # the section's unit of length, in the frame's

    @collective
    def by_material(self) -> dict[str, LargestStresses]:
        """Find the largest stresses in each material. Collective.

        Returns:
            Them by the material's name; nothing for a section without materials.
        """
        if not self.result.by_material:
            return {}
        nodal = self._sampled(self.result._solution.nodes)
        sigma, tau = np.abs(nodal[..., 0]), norm(nodal[..., 1:3] + nodal[..., 3:])
        found = {}
        for name, own in self.result.by_material.items():
            bounded = own.tau_max is not None or not (self.primary_torque or self.secondary_torque)
            shear = self._largest_in(name, tau) if bounded else (None, None)
            found[name] = LargestStresses(*self._largest_in(name, sigma), *shear)
        return found

    def _largest_in(self, material: str, nodal: Floats) -> tuple[float, Point]:
        space, names = self.result._space, cast(Composite, self.result.section).material_names
        region = space.layout.region[space.cells]
        peaks: list[Peak] = [
            peak(space, averaged(space, nodal, region == part))
            for part, name in enumerate(names)
            if name == material
        ]
        value, point = highest(peaks)
        return value, pair(point + self.result.origin)

    def _sampled(self, at: Samples) -> Floats:
        values = super()._sampled(at) / self._scale**3
        values[..., 0] /= self._scale  # a bimoment has one length more than a torque
        return values
