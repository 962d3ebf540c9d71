"""What follows from the warping function: the shear centre, ω and its constants, and flexure."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from .. import forms
from ..geometry.composites.composite import Composite
from ..geometry.composites.network import VOID
from ..geometry.curves import Curve
from ..geometry.section import Section
from ..support.arrays import Floats, dot, perp
from .kernels import TEST, Nodal
from .torsion import Torsion

_PLANE = 1e-10  # far below the ω² of any wall that double precision can solve


class Warping:
    """In the mesh's coordinates, and weighted by E and G. Everything here is collective.

    The centroid and second moments are the mesh's, so that the loads balance exactly. All else
    needs a connected section.
    """

    def __init__(self, torsion: Torsion) -> None:
        self.torsion, self.space = torsion, torsion.space
        moments = self.space.integral(forms.first_moments)
        self.EA, self.centroid = float(moments[0]), moments[1:] / moments[0]
        self.EI: Floats = self.space.integral(forms.second_moments, self.centroid)
        self._potentials: dict[float, Nodal] = {}

    @cached_property
    def warps(self) -> bool:
        """False if ω is nothing but the error of the solve."""
        section = self.space.setting.section
        if all(isinstance(material.G, float) for material in self.space.setting.materials):
            return not never_warps(section)
        # Grading or a tensor may leave a circle plane, and by rare design another shape.
        gap = self.torsion.relative_gap
        gap = gap if _circles(section, section.loops()) else min(gap, _PLANE)
        # The error of ω squared is less than the gap, in the natural scale of ω: a radius squared.
        return bool(self.EI_omega > 0.01 * gap * np.trace(self.EI) ** 2 / self.EA)

    @cached_property
    def plane(self) -> Floats:
        """The coefficients of (1, y, z) in the linear part of ψ, which ω lacks."""
        moments = self.space.integral(forms.warping_moments, self.torsion.psi, self.centroid)
        slope = np.linalg.solve(self.EI, moments[1:])
        return np.array([moments[0] / self.EA - slope @ self.centroid, *slope])

    @property
    def shear_centre(self) -> Floats:
        """Trefftz's: the pole about which the warping has no linear part."""
        return self.space.setting.pole + perp(self.plane[1:])

    @cached_property
    def EI_omega(self) -> float:
        return float(self.space.integral(forms.warping_constant, self.torsion.psi, self.plane))

    @cached_property
    def secondary(self) -> Nodal:
        """The potential χ of the shear stress under a unit secondary torque."""
        load = self.space.assemble(forms.secondary_load, self.torsion.psi, self.plane, TEST)
        return self.torsion.neumann.solve(load / self.EI_omega)

    @cached_property
    def GI_Ts(self) -> float:
        return float(1 / self.space.integral(forms.secondary_energy, self.secondary))

    def wagner(self, axis: Floats) -> tuple[float, float, float]:
        """β₁, β₂ and ∫Eω r² dA, with the first principal axis along the unit vector `axis`."""
        fields = self.torsion.psi, self.plane, self.centroid
        moments = self.space.integral(forms.wagner_moments, *fields)
        centre = self.shear_centre - self.centroid
        beta_1, beta_2 = (
            float(moments[:2] @ e / (e @ self.EI @ e) - 2 * centre @ e) for e in (perp(axis), axis)
        )
        return beta_1, beta_2, float(moments[2])

    def flexure_potentials(self, poisson: float) -> Nodal:
        """χ (cells, nodes, 2) under unit forces along y and z."""
        if poisson not in self._potentials:
            loads = (
                self.space.assemble(forms.flexure_load, self.centroid, slope, poisson, TEST)
                for slope in np.linalg.inv(self.EI)
            )
            potentials = [self.torsion.neumann.solve(load).values for load in loads]
            self._potentials[poisson] = Nodal(np.dstack(potentials))
        return self._potentials[poisson]

    def flexure(self, poisson: float) -> tuple[Floats, Floats]:
        """The shear flexibility and the elastic shear centre, from unit forces along y and z."""
        chi, slopes = self.flexure_potentials(poisson), np.linalg.inv(self.EI)
        response = self.space.integral(forms.flexure_response, chi, self.centroid, slopes, poisson)
        # A force V through the point s has the moment s × V.
        return response[:, :2], self.centroid - perp(response[:, 2])


def never_warps(section: Section) -> bool:
    """Whether the outline and the interfaces of isotropic materials all circle one point."""
    if not isinstance(section, Composite):
        return _circles(section, section.loops())
    network, materials = section._network, section.materials
    interfaces = [
        edge.curve
        for edge in network.edges
        if edge.right != VOID
        and materials[network.part(edge.left)].G != materials[network.part(edge.right)].G
    ]
    isotropic = all(isinstance(material.G, float) for material in materials)
    return isotropic and _circles(section, [*section.loops(), interfaces])


def _circles(section: Section, paths: Iterable[Iterable[Curve]]) -> bool:
    """Whether all curves circle the centroid, which leaves ψ nothing to correct."""
    centre, t = np.array(section.moments.centroid), np.array([0.11, 0.37, 0.58, 0.93])
    tiny = 1e-9 * section.moments.area**0.5 + 1e-14 * np.abs(centre).max()  # round-off, generously
    return all(
        np.abs(dot(curve.at(t) - centre, curve.tangent(t))).max() <= tiny
        for path in paths
        for curve in path
    )
