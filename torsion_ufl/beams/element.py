"""Murin's 14×14 element: stretching, Timoshenko bending and non-uniform torsion.

A node lies on the centroidal axis and has the freedoms (u, v, w, φ_x, φ_y, φ_z, ψ). The three
actions uncouple once v and w are those of the shear centre. Together they have eight modes of
deformation B with stiffnesses k, and the element's matrix is Bᵀ k B.
"""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from ..errors import positive
from ..materials import Material
from ..support.arrays import Floats
from .bending import Bending
from .properties import BeamSection, isotropic
from .torsion import Torsion

# The freedoms of each action among the 14 of `Elements.to_actions`, and its modes among the 8.
_AXIAL, _BENDING, _TORSION = [0, 7], [1, 2, 3, 4, 8, 9, 10, 11], [5, 6, 12, 13]
_STRETCH, _BEND, _TWIST = 0, slice(1, 5), slice(5, 8)


@dataclass(frozen=True, kw_only=True)
class Theory:
    """Which effects are taken into account."""

    shear_deformation: bool = True
    secondary_deformation: bool = True
    warping: bool = True

    def rigidities(self, section: BeamSection, material: Material, f: float = 1) -> dict[str, Any]:
        """The section's fields of `Elements`, with its lengths multiplied by `f`."""
        s, E, G = section, material.E, material.G
        shear_areas = f**2 * np.array([[s.Ay, s.Ayz], [s.Ayz, s.Az]])
        return {
            "EA": E * s.A * f**2,
            "EI": E * f**4 * np.array([[s.Iz, s.Iyz], [s.Iyz, s.Iy]]),
            "S": 1 / (G * shear_areas) if self.shear_deformation else np.zeros((2, 2)),
            "GIt": G * s.It * f**4,
            "EIw": E * s.Iw * f**6 if self.warping else 0.0,
            "GIts": G * s.Its * f**4 if self.secondary_deformation else np.inf,
            "shear_centre": f * np.array(s.shear_centre),
        }


@dataclass(frozen=True)
class Elements:
    """Straight elements, along the first axis of every array."""

    length: Floats
    axes: Floats  # rows: the local x, y and z in global components
    load: Floats  # per length: local (q_x, q_y, q_z), and the torque about the shear centre
    EA: Floats
    EI: Floats
    S: Floats
    GIt: Floats
    EIw: Floats
    GIts: Floats
    shear_centre: Floats

    def __getitem__(self, index: Any) -> Self:
        return type(self)(*(getattr(self, f.name)[index] for f in fields(self)))

    @property
    def bending(self) -> Bending:
        return Bending(self.length, self.EI, self.S)

    @property
    def torsion(self) -> Torsion:
        return Torsion(self.length, self.GIt, self.EIw, self.GIts)

    def to_actions(self) -> Floats:
        """From global freedoms to (u, v_S, w_S, φ_z, −φ_y, θ, ψ) at either end: (n, 7, 7)."""
        (x, y, z), (y_S, z_S) = self.axes.swapaxes(0, 1), self.shear_centre.T[..., None]
        T = np.zeros((len(self.length), 7, 7))
        T[:, :3, :3] = self.axes
        T[:, 1:6, 3:6] = np.stack([-z_S * x, y_S * x, z, -y, x], axis=1)
        T[:, 6, 6] = 1
        return T

    def modes(self) -> Floats:
        """B, on the global freedoms: (n, 8, 14)."""
        B = np.zeros((len(self.length), 8, 14))
        B[:, _STRETCH, _AXIAL] = -1, 1
        B[:, _BEND, _BENDING] = self.bending.modes()
        B[:, _TWIST, _TORSION] = self.torsion.modes()
        return _at_both_ends(B, self.to_actions())

    def stiffnesses(self) -> Floats:
        """k: (n, 8, 8)."""
        k = np.zeros((len(self.length), 8, 8))
        k[:, _STRETCH, _STRETCH] = self.EA / self.length
        k[:, 1:3, 1:3], k[:, 3:5, 3:5] = self.bending.stiffnesses()
        k[:, _TWIST, _TWIST] = self.torsion.stiffnesses()[..., None] * np.eye(3)
        return k

    def nodal_loads(self) -> Floats:
        """The equivalents of the uniform loads, on the global freedoms: (n, 14)."""
        f = np.zeros((len(self.length), 14))
        f[:, _AXIAL] = (self.load[:, 0] * self.length / 2)[:, None]
        f[:, _BENDING] = self.bending.nodal_loads(self.load[:, 1:3])
        f[:, _TORSION] = self.torsion.nodal_loads(self.load[:, 3])
        return _at_both_ends(f, self.to_actions())

    def inside(self, t: Floats, ends: Floats, forces: Floats) -> dict[str, Floats]:
        """The state at one −1 ≤ t ≤ 1 each, from the 14 global freedoms and the 8 modal forces."""
        ends, h = _at_both_ends(ends, self.to_actions().swapaxes(1, 2)), self.length / 2
        qx, q, m = self.load[:, 0], self.load[:, 1:3], self.load[:, 3]
        d, V, M = self.bending.inside(t, ends[:, _BENDING], forces[:, _BEND], q)
        torsion = self.torsion.inside(t, ends[:, _TORSION], forces[:, _TWIST], m)
        u = (ends[:, 0] * (1 - t) + ends[:, 7] * (1 + t) + qx * h**2 * (1 - t**2) / self.EA) / 2
        y_S, z_S = self.shear_centre.T
        local = [u, d[:, 0] + z_S * torsion["twist"], d[:, 1] - y_S * torsion["twist"]]
        return {
            "displacement": np.einsum("nij,in->nj", self.axes, local),
            "N": forces[:, _STRETCH] - qx * h * t,
            "Vy": V[:, 0],
            "Vz": V[:, 1],
            "My": -M[:, 1],
            "Mz": M[:, 0],
            **torsion,
        }


def _at_both_ends(rows: Floats, matrices: Floats) -> Floats:
    """Each element's rows of 14, with both halves multiplied by its 7×7 matrix."""
    return (rows.reshape(len(rows), -1, 7) @ matrices).reshape(rows.shape)


def element_stiffness(
    length: float,
    section: BeamSection,
    material: Material,
    *,
    shear_deformation: bool = True,
    secondary_deformation: bool = True,
) -> Floats:
    """The stiffness of one element. No unit is converted.

    Args:
        length: In the section's unit.
        section: Its constants.
        material: An isotropic one, in force per the section's unit squared.
        shear_deformation: Whether shear forces deform the element.
        secondary_deformation: Whether the secondary torque does.

    Returns:
        The 14×14 matrix in local axes, on (u, v, w, φ_x, φ_y, φ_z, ψ) at the start and the end.
    """
    theory = Theory(
        shear_deformation=shear_deformation, secondary_deformation=secondary_deformation
    )
    one = {"length": positive("length", length), "axes": np.eye(3), "load": np.zeros(4)}
    one |= theory.rigidities(section, isotropic(material))
    element = Elements(**{name: np.array([value]) for name, value in one.items()})
    B, k = element.modes()[0], element.stiffnesses()[0]
    K = B.T @ k @ B
    return (K + K.T) / 2
