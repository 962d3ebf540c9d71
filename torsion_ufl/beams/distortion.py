"""Kujawa's element: the flanges of an I-beam turn oppositely by ψ, and the web bends between them.

One flange and half the web store ½ GJ ψ'² + (D_w/h) ψ² per length. So ψ'' = k² ψ − m/GJ with
k² = 2 D_w / (h GJ), and each flange carries the moment M_d = GJ ψ'. The paper's equation (8)
has a further factor ½, which halves every stiffness; `paper=True` keeps it.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, positive, whole
from ..materials import Material
from ..support.arrays import Floats, Ints
from .checks import MAX_ELEMENTS, load_value, stations_within
from .hyperbolic import a_coth, shapes
from .linear import equilibrium
from .properties import isotropic
from .thin_walled import check_walls

_MODES = np.array([[0.5, 0.5], [-0.5, 0.5]])  # the even and the odd part of (ψ_i, ψ_k)


@dataclass(frozen=True)
class Distortion:
    """An I-section's resistance to distortion. Moments are those on one flange."""

    GJ: float  # the torsional rigidity of one flange
    Dw: float  # the web's rigidity as a plate
    h: float  # the distance between the flanges' mid-planes
    _: KW_ONLY
    paper: bool = False  # the stiffness as printed, which is half the physical one

    def __post_init__(self) -> None:
        for name in ("GJ", "Dw", "h"):
            positive(name, getattr(self, name))

    @classmethod
    def i_section(
        cls, *, h: float, b: float, tw: float, tf: float, material: Material, paper: bool = False
    ) -> Self:
        """The rigidities of thin walls.

        Args:
            h: The distance between the flanges' mid-planes.
            b: The flanges' width.
            tw: The web's thickness.
            tf: The flanges' thickness.
            material: An isotropic one, with a Poisson's ratio.
            paper: Whether to take the stiffness as printed, which is half the physical one.

        Returns:
            The section's resistance to distortion.
        """
        check_walls(h, b, tw, tf)
        if isotropic(material).nu is None:
            raise InputError("the web's bending needs the material's Poisson's ratio: give it nu")
        Dw = material.E * tw**3 / (12 * (1 - material.nu**2))
        return cls(material.G * b * tf**3 / 3, Dw, h, paper=paper)

    @property
    def decay(self) -> float:
        """k, the paper's κ_ψ: a disturbance fades as exp(−k x)."""
        return math.sqrt(2 * self.Dw / (self.h * self.GJ))

    @property
    def approximate_stiffness(self) -> float:
        """Equation (14): M_d/ψ at the end of a long member. Within 10 % for k·length > 1.5."""
        return self._rigidity * self.decay

    @property
    def _rigidity(self) -> float:
        return self.GJ / 2 if self.paper else self.GJ

    def stiffness(self, length: float) -> Floats:
        """Equation (12), whose diagonal is equation (13).

        Args:
            length: The element's.

        Returns:
            The 2×2 matrix on (ψ_i, ψ_k).
        """
        kl = self.decay * positive("length", length)
        coth, csch = 1 / math.tanh(kl), -2 * math.exp(-kl) / math.expm1(-2 * kl)
        return self.approximate_stiffness * np.array([[coth, -csch], [-csch, coth]])

    def shape_functions(self, length: float, x: ArrayLike) -> Floats:
        """Equation (6), corrected.

        Args:
            length: The element's.
            x: Distances from its start.

        Returns:
            An array (…, 2), whose product with (ψ_i, ψ_k) is ψ(x).
        """
        x, k = stations_within("x", x, positive("length", length)), self.decay
        s = np.stack([length - x, x], axis=-1)
        return np.exp(k * (s - length)) * np.expm1(-2 * k * s) / np.expm1(-2 * k * length)

    def solve(
        self,
        length: float,
        *,
        fixed: Iterable[float] = (),
        moments: Mapping[float, float] | None = None,
        distributed: float = 0,
        elements: int = 1,
    ) -> "DistortionResult":
        """Solve one member.

        Args:
            length: The member's.
            fixed: The places at which ψ = 0.
            moments: M_d by its place.
            distributed: A uniform moment per length.
            elements: Their number. Supports and loads get nodes of their own, so any is exact.

        Returns:
            The distortion along the member.
        """
        length, m = positive("length", length), load_value("distributed", distributed)
        supports = stations_within("fixed", list(fixed), length)
        places = stations_within("the place of a moment", list(moments or {}), length)
        grid = np.linspace(0, length, whole("elements", elements, 1, MAX_ELEMENTS) + 1)
        nodes = np.unique(np.concatenate([grid, supports, places]))
        nodes = nodes[np.diff(nodes, prepend=-np.inf) > 1e-12 * length]
        held, loaded = (np.searchsorted(nodes, x, side="right") - 1 for x in (supports, places))

        half = np.diff(nodes) / 2
        a, ends = self.decay * half, np.add.outer(range(len(half)), [0, 1])
        k = 2 * self._rigidity / half * np.array([a**2 / a_coth(a), a_coth(a)])
        loads = np.zeros(len(nodes))
        np.add.at(loads, ends, (m * half / a_coth(a))[:, None])
        np.add.at(loads, loaded, [load_value("a moment", M) for M in (moments or {}).values()])
        free = ~np.isin(np.arange(len(nodes)), held)
        B = np.broadcast_to(_MODES, (len(half), 2, 2))
        angles, reactions, forces = equilibrium(B, k.T[..., None] * np.eye(2), ends, loads, free)
        at_supports = dict(zip(supports.tolist(), reactions[held].tolist(), strict=True))
        return DistortionResult(at_supports, self, nodes, angles, forces, m)


@dataclass(frozen=True, eq=False)
class DistortionResult:
    """The distortion along a member."""

    reactions: dict[float, float]  # by the place of the support
    _section: Distortion
    _nodes: Floats
    _angles: Floats
    _forces: Floats
    _distributed: float

    def angle(self, x: ArrayLike) -> Floats:
        """The rotation of each flange.

        Args:
            x: Distances from the member's start.

        Returns:
            ψ there.
        """
        i, half, t = self._locate(x)
        f, (start, end) = shapes(self._section.decay * half, t), self._angles[[i, i + 1]]
        load = self._distributed * half**2 / self._section._rigidity
        return ((start + end) * f.even + (end - start) * f.odd) / 2 + load * f.constant

    def moment(self, x: ArrayLike) -> Floats:
        """The moment in each flange.

        Args:
            x: Distances from the member's start.

        Returns:
            M_d there; where it jumps, the value just beyond.
        """
        i, half, t = self._locate(x)
        a, even, odd = self._section.decay * half, self._forces[i, 0], self._forces[i, 1]
        f = shapes(a, t)
        return (even / 2 - self._distributed * half / a_coth(a)) * f.odd + odd / 2 * f.even

    def _locate(self, x: ArrayLike) -> tuple[Ints, Floats, Floats]:
        x = stations_within("x", x, self._nodes[-1])
        i = np.searchsorted(self._nodes[:-1], x, side="right") - 1
        half = (self._nodes[i + 1] - self._nodes[i]) / 2
        return i, half, (x - self._nodes[i]) / half - 1
