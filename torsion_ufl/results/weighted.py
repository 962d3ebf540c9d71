"""The constants that are weighted by the materials. Where a section names none, E = G = 1."""

from functools import cached_property

import numpy as np

from ..fem.solution import Solution
from ..geometry.composites.composite import Composite
from ..geometry.moments import Moments, SecondMoments
from ..geometry.section import Section
from ..materials import poisson_ratio
from ..support.arrays import Floats, Point, pair
from ..support.parallel import collective
from .fields import Fields


class Weighted(Fields):
    """The part of a `Result` that is stiffnesses, and the centres that they define."""

    def __init__(self, section: Section, solution: Solution) -> None:
        super().__init__(section, solution)
        self.GJ: float = solution.solved.GJ
        """The torsional stiffness, from the warping function."""
        self.GJ_bounds: tuple[float, float] = solution.solved.bounds
        """The true GJ lies between these."""
        self._flexures: dict[float, tuple[Floats, Floats]] = {}
        if any(callable(material.E) for material in solution.setting.materials):
            _ = self._moments  # now, so that one rank alone may ask for them

    @property
    def EA(self) -> float:
        """∫E dA. Like the next two, it is of the exact parts unless an E is graded."""
        return self._moments.area

    @property
    def centroid(self) -> Point:
        """The point (y, z) about which E has no first moment."""
        return self._moments.centroid

    @property
    def EI(self) -> SecondMoments:
        """∫Ez² dA, ∫Ey² dA and ∫Eyz dA about the `centroid`, as Iy, Iz and Iyz."""
        return self._moments.second

    @cached_property
    @collective
    def shear_centre(self) -> Point | None:
        """Trefftz's shear centre, which is also the centre of twist. Collective."""
        if not self._connected:
            return None
        warping = self._solution.warping
        if not warping.warps and not self._solution.setting.materials:
            return self.centroid
        return pair(warping.shear_centre + self._solution.origin)

    @cached_property
    @collective
    def EI_omega(self) -> float | None:
        """The warping stiffness ∫Eω² dA. Collective."""
        if not self._connected:
            return None
        return self._solution.warping.EI_omega if self._solution.warping.warps else 0.0

    @cached_property
    @collective
    def GI_Ts(self) -> float | None:
        """The stiffness in shear under the secondary torque. Collective."""
        return self._solution.warping.GI_Ts if self.EI_omega else None

    @property
    def GA(self) -> tuple[float, float] | None:
        """The stiffnesses in shear under a force along y and one along z, for ν = 0. Collective."""
        flexibility = self.shear_flexibility()
        return None if flexibility is None else pair(1 / np.diag(flexibility))

    def shear_flexibility(self, nu: float = 0) -> Floats | None:
        """The matrix f in (y, z), with which a force V stores V·fV/2 per length. Collective.

        Args:
            nu: Poisson's ratio: zero, or that of all materials.

        Returns:
            A 2×2 array; None for disjoint parts, or for any other `nu`.
        """
        flexure = self._flexure(nu)
        return None if flexure is None else flexure[0].copy()

    def elastic_shear_centre(self, nu: float) -> Point | None:
        """Where a force bends the bar with no mean twist. Collective.

        Args:
            nu: Poisson's ratio: zero, or that of all materials. With 0 this is Trefftz's centre.

        Returns:
            The point (y, z); None for disjoint parts, or for any other `nu`.
        """
        flexure = self._flexure(nu)
        return None if flexure is None else pair(flexure[1] + self._solution.origin)

    def _admits(self, nu: float) -> bool:
        """Whether flexure is a problem in one potential: only if all parts contract alike."""
        ratios = [material.nu for material in self._solution.setting.materials]
        return not nu or all(own is not None and abs(own - nu) < 1e-9 for own in ratios)

    @collective
    def _flexure(self, nu: float) -> tuple[Floats, Floats] | None:
        """The flexibility in shear and the elastic shear centre, where they are defined."""
        nu, materials = poisson_ratio(nu), self._solution.setting.materials
        if not (self._connected and self._admits(nu)):
            return None
        if nu not in self._flexures:
            poisson = nu if materials else nu / (2 + 2 * nu)
            self._flexures[nu] = self._solution.warping.flexure(poisson)
        return self._flexures[nu]

    @cached_property
    def _moments(self) -> Moments:
        section = self.section
        if not isinstance(section, Composite):
            return section.moments
        if section._weighted_moments:
            return section._weighted_moments
        warping = self._solution.warping
        (Iz, Iyz), (_, Iy) = warping.EI.tolist()
        centroid = pair(warping.centroid + self._solution.origin)
        return Moments(warping.EA, centroid, SecondMoments(Iy, Iz, Iyz))
