"""What follows from the warping function: the shear centre, ω and its constants, and flexure."""

from functools import cached_property

import numpy as np

from .. import forms
from ..geometry.section import Section
from ..support.arrays import Floats, dot, perp
from .kernels import TEST, Nodal
from .torsion import Torsion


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

    @cached_property
    def warps(self) -> bool:
        """False if ω is nothing but the error of the solve."""
        setting = self.space.setting
        if not is_circular(setting.section):
            return True
        # The error of ω squared is less than the gap, in the natural scale of ω: a radius squared.
        noise = self.torsion.relative_gap * np.trace(self.EI) ** 2 / self.EA
        return bool(setting.materials) and self.EI_omega > 0.01 * noise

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

    def flexure(self, poisson: float) -> tuple[Floats, Floats]:
        """The shear flexibility and the elastic shear centre, from unit forces along y and z."""
        space, slopes = self.space, np.linalg.inv(self.EI)
        loads = (
            space.assemble(forms.flexure_load, self.centroid, s, poisson, TEST) for s in slopes
        )
        chi = Nodal(np.dstack([self.torsion.neumann.solve(load).values for load in loads]))
        response = space.integral(forms.flexure_response, chi, self.centroid, slopes, poisson)
        # A force V through the point s has the moment s × V.
        return response[:, :2], self.centroid - perp(response[:, 2])


def is_circular(section: Section) -> bool:
    """Whether the whole boundary circles the centroid, which leaves ψ nothing to correct."""
    centre, t = np.array(section.moments.centroid), np.array([0.11, 0.37, 0.58, 0.93])
    tiny = 1e-9 * section.moments.area**0.5 + 1e-14 * np.abs(centre).max()  # round-off, generously
    return all(
        np.abs(dot(curve.at(t) - centre, curve.tangent(t))).max() <= tiny
        for loop in section.loops()
        for curve in loop
    )
