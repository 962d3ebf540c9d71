"""What follows from the warping function: the shear centre, ω and its constants, and flexure."""

from functools import cached_property
from typing import Any

import numpy as np

from .. import forms
from ..support.arrays import Floats, cross, dot, perp
from .samples import Quadrature, Samples
from .torsion import Torsion


class Warping:
    """For a connected section, in the mesh's coordinates. Every method is collective.

    The centroid and second moments here are the mesh's, so that the loads balance exactly.
    """

    def __init__(self, torsion: Torsion) -> None:
        self.torsion, self.on = torsion, torsion.on
        self.at = at = Quadrature(self.on)
        self.area = at.integral(np.ones_like(at.dA))
        self.centroid = at.integral(np.moveaxis(at.x, -1, 0)) / self.area
        x = np.moveaxis(at.x - self.centroid, -1, 0)
        self.inertia = at.integral(x[:, None] * x)

        # Trefftz's centre is the pole about which the warping has no linear part.
        psi = at.warping(torsion.psi)
        mean = at.integral(psi) / self.area
        slope = np.linalg.solve(self.inertia, at.integral(x * (psi - mean)))
        self.shear_centre: Floats = self.on.pole + perp(slope)
        self.plane = np.array([mean - slope @ self.centroid, *slope])
        self.constant = float(at.integral(self.omega(at) ** 2))

    def omega(self, at: Samples) -> Floats:
        """ω = −ψ, about the shear centre and with zero mean."""
        return self.plane[0] + at.x @ self.plane[1:] - at.warping(self.torsion.psi)

    @cached_property
    def secondary(self) -> Any:
        """χ with −∇²χ = ω: the secondary shear stress is M_Ts ∇χ / I_ω."""
        plane = self.on.constant(self.plane)
        return self.torsion.neumann.solve(forms.secondary_load, self.torsion.psi, plane)

    @cached_property
    def secondary_constant(self) -> float:
        """I_Ts = I_ω² / ∫|∇χ|² dA."""
        flow = self.at.gradient(self.secondary) / self.constant
        return float(1 / self.at.integral(dot(flow, flow)))

    def wagner(self, axis: Floats) -> tuple[float, float, float]:
        """β₁, β₂ and ∫ω r² dA, with the first principal axis along the unit vector `axis`."""
        x, centre = self.at.x - self.centroid, self.shear_centre - self.centroid
        r2 = dot(x, x)
        beta_1, beta_2 = (
            float(self.at.integral(x @ e * r2) / (e @ self.inertia @ e) - 2 * centre @ e)
            for e in (perp(axis), axis)
        )
        return beta_1, beta_2, float(self.at.integral(self.omega(self.at) * r2))

    def flexure(self, nu: float) -> tuple[Floats, Floats]:
        """The shear coefficients α and the elastic shear centre, from unit forces along y and z."""
        at, constant, poisson = self.at, self.on.constant, nu / (2 + 2 * nu)
        x, stresses = at.x - self.centroid, []
        for slope in np.linalg.inv(self.inertia):
            data = constant(self.centroid), constant(slope), constant(poisson)
            chi = self.torsion.neumann.solve(forms.flexure_load, *data)
            d = poisson * ((x @ slope)[..., None] * x - dot(x, x)[..., None] / 2 * slope)
            stresses.append(at.gradient(chi) - d)
        tau = np.array(stresses)
        # A force V through the point s has the moment s × V.
        moment_y, moment_z = at.integral(cross(x, tau))
        alpha = self.area * at.integral(dot(tau[:, None], tau))
        return alpha, self.centroid + np.array([moment_z, -moment_y])
