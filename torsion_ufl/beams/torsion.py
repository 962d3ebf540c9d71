"""Non-uniform torsion with the secondary torsion moment deformation, after Murin et al.

With the twist θ and the warping freedom ψ (the paper's ϑ'_M), the energy per length is

    ½ [GI_T θ'² + GI_Ts (θ' − ψ)² + EI_ω ψ'²].

Its three terms carry M_Tp = GI_T θ', M_Ts = GI_Ts (θ' − ψ) and M_ω = −EI_ω ψ'. Equilibrium is
M_Ts = M_ω' and M_T' = −m, where M_T = M_Tp + M_Ts and m is a uniform torque per length.
The freedoms (θ_i, ψ_i, θ_k, ψ_k) pair with the nodal forces (−M_T, M_ω, M_T, −M_ω).
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, finite, positive
from ..support.arrays import Floats
from .hyperbolic import a_coth, coth_excess, shapes


class Torsion:
    """The torsion of elements, one for each entry of the arrays. EIw = 0 is uniform torsion."""

    def __init__(self, length: ArrayLike, GIt: ArrayLike, EIw: ArrayLike, GIts: ArrayLike) -> None:
        self.length, self.GIt, self.EIw = (np.asarray(v, dtype=float) for v in (length, GIt, EIw))
        self.warps = self.EIw > 0
        GIts = np.where(self.warps, GIts, 0)
        self.per_EIw = self.warps / np.where(self.warps, self.EIw, 1)
        self.per_GI = 1 / (self.GIt + GIts)
        self.mu = self.GIt * self.per_GI  # 1 − κ, without the cancellation
        self.kappa = self.warps / (1 + self.GIt / np.where(self.warps, GIts, 1))
        self.a = self.length / 2 * np.sqrt(self.kappa * self.GIt * self.per_EIw)  # ½ ε_T √κ
        # The bimoment that a unit torque per length causes at clamped ends is −w.
        self.w = self.kappa * coth_excess(self.a) * self.length**2 / 4

    def modes(self) -> Floats:
        """Three deformations whose energies add: Δθ, Δθ − L (ψ_i + ψ_k)/2 and Δψ."""
        fixed = np.array([[-1, 0, 1, 0], [-1, 0, 1, 0], [0, -1, 0, 1]])
        per_length = np.array([[0, 0, 0, 0], [0, -0.5, 0, -0.5], [0, 0, 0, 0]])
        return fixed + self.length[..., None, None] * per_length

    def stiffnesses(self) -> Floats:
        """Those of the modes. The forces of the first two are the means of M_Tp and M_Ts."""
        L = self.length
        secondary = self.kappa / (L * (self.per_GI + self.w * self.per_EIw))
        return np.stack([self.GIt / L, secondary, self.EIw * a_coth(self.a) / L], axis=-1)

    def nodal_loads(self, m: Floats) -> Floats:
        """The equivalents of a uniform torque.

        Args:
            m: The torque per length.

        Returns:
            The forces on the four freedoms of each element.
        """
        return np.stack([self.length / 2, self.w, self.length / 2, -self.w], axis=-1) * m[..., None]

    def inside(self, t: Floats, ends: Floats, forces: Floats, m: Floats) -> dict[str, Floats]:
        """The state within the elements.

        These are the transfer relations, solved for values at both ends, so that nothing grows.

        Args:
            t: A place in each, from −1 at its start to 1 at its end.
            ends: The values of its freedoms.
            forces: Those of its modes.
            m: The torque per length.

        Returns:
            The twist, ψ, the torques and the bimoment, by their names in `Stations`.
        """
        h, a, kappa = self.length / 2, self.a, self.kappa
        f, coth = shapes(a, t), a_coth(a)
        twist, warping = (ends[..., :2].T * (1 - t) + ends[..., 2:].T * (1 + t)) / 2
        even, odd = -(forces[..., 2] + m * self.w), h * forces[..., 1]  # M_ω = even ± odd at ±1
        load = kappa * m * h**2
        source = (load - a**2 * even) / coth
        bubble = even * f.constant + odd * f.linear + load * f.parabolic

        MT = forces[..., 0] + forces[..., 1] - m * h * t
        twist += h**2 * (kappa * self.per_EIw * bubble + self.per_GI * m * (1 - t**2) / 2)
        warping += h * self.per_EIw * (odd * coth * f.constant - source * f.linear)
        return {
            "twist": twist,
            "warping": np.where(self.warps, warping, MT * self.per_GI),
            "MT": MT,
            "MTp": kappa * self.GIt * warping + self.mu * MT,
            "MTs": (odd * coth * f.even - source * f.odd) / h,
            "Mw": even * f.even + odd * f.odd + load * f.constant,
        }


def torsion_stiffness(length: float, GIt: float, EIw: float, GIts: float = math.inf) -> Floats:
    """The exact stiffness of an element in torsion.

    It holds for any ε_T = length √(GIt/EIw). One of GIt and EIw may be zero.

    Args:
        length: The element's.
        GIt: The primary torsional rigidity.
        EIw: The warping rigidity.
        GIts: The secondary torsional rigidity. Infinity gives Vlasov's theory.

    Returns:
        The 4×4 matrix on (θ_i, ψ_i, θ_k, ψ_k).
    """
    element = Torsion(positive("length", length), *_rigidities(GIt, EIw, GIts))
    modes, stiffnesses = element.modes(), element.stiffnesses()
    K = np.tensordot(stiffnesses, modes[:, :, None] * modes[:, None, :], 1)
    if (a := element.a) >= 1:  # the two modes' parts of k_7,14 nearly cancel in a long element
        far = element.kappa - 4 * a * np.exp(-2 * a) / (1 - np.exp(-4 * a))
        K[1, 3] = K[3, 1] = stiffnesses[2] * far / (element.mu + a**2 * coth_excess(a))
    return K


def torsion_transfer(
    x: float, GIt: float, EIw: float, GIts: float = math.inf, *, torque: float = 0
) -> Floats:
    """The transfer matrix: Murin's equation (1), corrected.

    Its entries grow like exp(ε_T √κ), and so do rounding errors in the state they are applied to.
    The values of `FrameResult.along` have no such limit.

    Args:
        x: The distance along the member.
        GIt: The primary torsional rigidity.
        EIw: The warping rigidity.
        GIts: The secondary torsional rigidity. Infinity gives Vlasov's theory.
        torque: A uniform torque per length.

    Returns:
        The 5×5 matrix that carries (θ, ψ, M_ω, M_T, 1) over x.
    """
    x, m = positive("x", x, or_zero=True), finite("torque", torque)
    GIt, EIw, GIts = _rigidities(GIt, positive("EIw", EIw), GIts)
    kappa = 1 / (1 + GIt / GIts)
    fx = x * math.sqrt(kappa * GIt / EIw)
    if fx > 500:
        raise InputError(f"the transfer matrix overflows at ε_T √κ = {fx:.3g}; the limit is 500")
    n = 2 * np.arange(1, 500)
    b0, b1, b2, b3, b4 = (  # b_j = x^j Σ (fx)^n / (n + j)!, over even n
        x**j / math.factorial(j) * (1 + np.cumprod(fx**2 / ((n + j) * (n + j - 1))).sum())
        for j in range(5)
    )
    k1, k2, k3, k4 = b1 / EIw, b2 / EIw, b3 / EIw - b1 / GIts, b4 / EIw - b2 / GIts
    return np.array(
        [
            [1, kappa * b1, -kappa * k2, -kappa * k3, m * kappa * k4],
            [0, b0, -k1, -kappa * k2, m * kappa * b3 / EIw],
            [0, -kappa * GIt * b1, b0, kappa * b1, -m * kappa * b2],
            [0, 0, 0, 1, -m * x],
            [0, 0, 0, 0, 1],
        ]
    )


def _rigidities(GIt: float, EIw: float, GIts: float) -> tuple[float, float, float]:
    GIt, EIw = positive("GIt", GIt, or_zero=True), positive("EIw", EIw, or_zero=True)
    if GIt == EIw == 0:
        raise InputError("GIt and EIw cannot both be zero")
    return GIt, EIw, math.inf if GIts == math.inf else positive("GIts", GIts)
