"""Timoshenko bending in both planes at once, so that y and z need not be principal axes.

d = (v, w) is the deflection of the shear centre, and β = (φ_z, −φ_y) the slope that the section's
rotation stands for. With the 2×2 rigidity EI and the 2×2 shear compliance S,

    M = (M_z, −M_y) = EI β',    d' − β = S V,    M' = −V,    V' = −q.

The freedoms of an element are (d_i, β_i, d_k, β_k).
"""

from dataclasses import dataclass

import numpy as np

from ..support.arrays import Floats


@dataclass(frozen=True)
class Bending:
    """The bending of n elements."""

    length: Floats  # (n,)
    EI: Floats  # (n, 2, 2): E [[Iz, Iyz], [Iyz, Iy]]
    S: Floats  # (n, 2, 2): zero without shear deformation

    def modes(self) -> Floats:
        """Two pairs of deformations whose energies add: Δd − L (β_i + β_k)/2 and Δβ."""
        fixed = np.kron([[-1, 0, 1, 0], [0, -1, 0, 1]], np.eye(2))
        per_length = np.kron([[0, -0.5, 0, -0.5], [0, 0, 0, 0]], np.eye(2))
        return fixed + self.length[:, None, None] * per_length

    def stiffnesses(self) -> tuple[Floats, Floats]:
        """Those of the two pairs, whose forces are the means of V and M.

        In principal axes the first is 12 EI / (L³ (1 + 12ρ)), with ρ = EI / (L² G A_s).
        """
        L = self.length[:, None, None]
        return np.linalg.inv(L**3 / 12 * np.linalg.inv(self.EI) + L * self.S), self.EI / L

    def nodal_loads(self, q: Floats) -> Floats:
        """The equivalents of a uniform load.

        Args:
            q: The load per length, (n, 2).

        Returns:
            The forces on the eight freedoms, (n, 8).
        """
        L = self.length[:, None]
        return np.hstack([q * L / 2, q * L**2 / 12, q * L / 2, -q * L**2 / 12])

    def inside(
        self, t: Floats, ends: Floats, forces: Floats, q: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The state within the elements.

        Args:
            t: A place in each, from −1 at its start to 1 at its end.
            ends: The values of its freedoms.
            forces: Those of its modes.
            q: The load per length.

        Returns:
            d, V and M, each (n, 2).
        """
        t, h = t[:, None], self.length[:, None] / 2
        x, bubble = h * t, h**2 * (1 - t**2)
        V, M = forces[:, :2], forces[:, 2:]
        chord = (ends[:, 0:2] * (1 - t) + ends[:, 4:6] * (1 + t)) / 2
        bent = np.linalg.solve(self.EI, (V * x / 6 + q * bubble / 24 - M / 2)[..., None])
        sheared = self.S @ q[..., None] / 2
        d = chord + bubble * (bent + sheared)[..., 0]
        return d, V - q * x, M - V * x + q * (x**2 / 2 - h**2 / 6)
