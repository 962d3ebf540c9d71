"""The constants of a solved section, each computed when first asked for."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from ufl import Form

from .. import forms
from ..charts import Chart
from ..errors import InputError
from ..fem.peaks import peak
from ..fem.solution import Solution
from ..geometry.composites.composite import Composite
from ..geometry.moments import PrincipalAxes, SecondMoments
from ..geometry.motion import direction
from ..geometry.section import Section
from ..geometry.strip import Strip
from ..mesh.given import MeshSection
from ..support.arrays import Floats, Point, pair
from ..support.parallel import collective
from .notes import cautions, reference_moduli
from .peak_stresses import PeakStresses


class Part(NamedTuple):
    """A connected part of a section."""

    area: float
    centroid: Point
    J: float


class WeightedPart(NamedTuple):
    """The same with materials. Its centroid is weighted by E."""

    area: float
    centroid: Point
    J: float | None
    GJ: float


class Monosymmetry(NamedTuple):
    """Wagner's constants, with u and v along the principal axes 1 and 2 and r² = u² + v²."""

    beta_1: float  # ∫v r² dA / I1 − 2 v_s
    beta_2: float  # ∫u r² dA / I2 − 2 u_s
    beta_omega: float  # ∫ω r² dA / I_ω; zero if the section does not warp


class Constants(PeakStresses):
    """The part of a `Result` that is numbers.

    With materials, J, the second moments, I_ω, I_Ts and the shear areas are the weighted constants
    over the reference material's E or G. They are None where there is no such material.
    """

    def __init__(
        self, section: Section, solution: Solution, tol: float | None, shortfall: str | None
    ) -> None:
        super().__init__(section, solution)
        torsion = solution.solved
        self._E, self._G = reference_moduli(section)
        self.J: float = self._per(self._G, torsion.GJ)
        """The torsion constant, from the warping function."""
        self.J_bounds: tuple[float, float] = self._per(self._G, torsion.bounds)
        """The true J lies between these."""
        self.bounds_are_exact: bool = not torsion.on_mesh_domain
        """False where straight cells stand for a curved outline, whose J is not the one bounded."""
        self.tol: float | None = tol
        """The tolerance that was asked for, or None on a fixed mesh."""
        self.converged: bool = shortfall is None
        """Whether the tolerance was reached."""
        self.formulation: str = solution.setting.formulation_name
        """The name of the formulation."""
        self.degree: int = solution.degree
        """The Lagrange degree."""
        self.dofs: int = torsion.space.dofs
        """The number of unknowns of ψ."""
        self.cell_count: int = len(torsion.space.layout) * torsion.space.layout.copies
        """The number of cells, on all ranks."""
        self._shortfall = shortfall

    @cached_property
    def notes(self) -> Mapping[str, str]:
        """For each quantity that is missing or needs a word of care, the reason."""
        notes, section = dict(self._undefined), self.section
        if isinstance(section, Composite):
            notes |= cautions(section)
        if not self.bounds_are_exact or isinstance(self._shape, MeshSection):
            bounds = "GJ_bounds" if isinstance(section, Composite) else "J_bounds"
            notes[bounds] = "the bounds are for the mesh's domain, not for a curved outline"
        if self._shortfall:
            notes["tol"] = self._shortfall
        return notes

    @property
    def warnings(self) -> tuple[str, ...]:
        """Doubts whether the section is the one that was meant."""
        return self.section.warnings

    @property
    def closed_cells(self) -> int:
        """The number of holes, around each of which shear can flow."""
        return self.section.closed_cells

    @property
    def area(self) -> float:
        """Of the exact outline. No material weights it."""
        return self.section.moments.area

    @property
    def second_moments(self) -> SecondMoments:
        """Iy, Iz and Iyz about the centroid."""
        return self._per(self._E, self.EI)

    @property
    def principal_axes(self) -> PrincipalAxes:
        """I1, I2, and the angle in degrees from y to the axis of I1."""
        moments = self.second_moments
        return moments and self._moments._replace(second=moments).principal

    @cached_property
    @collective
    def parts(self) -> tuple[Part | WeightedPart, ...]:
        """The connected parts, whose J sum to the section's. Collective."""
        if self._connected:
            found = [(self.area, self.centroid, self.GJ)]
        else:
            moments = self._space.sum_by_part(self._space.assemble(_area_and_moments))
            energies = self._space.sum_by_part(self._solution.torsion.energy).tolist()
            found = [
                (float(row[0]), self._in_section(row[2:] / row[1]), GJ)
                for row, GJ in zip(moments, energies, strict=True)
            ]
        if isinstance(self.section, Composite):
            return tuple(WeightedPart(A, c, self._per(self._G, GJ), GJ) for A, c, GJ in found)
        return tuple(Part(*values) for values in found)

    @cached_property
    @collective
    def J_39(self) -> float:
        """J by the paper's equation (39). It equals `J`, which loses fewer digits. Collective."""
        GJ = self._space.integral(forms.torsion_constant_39, self._solution.torsion.psi)
        return self._per(self._G, float(GJ))

    @cached_property
    @collective
    def J_53(self) -> float:
        """J by the paper's (53), for an open strip in the intrinsic formulation. Collective."""
        strip = self._shape
        if not isinstance(strip, Strip) or strip.closed or self.formulation != "intrinsic":
            raise InputError("equation (53) holds for one open strip in the intrinsic formulation")
        GJ = self._space.integral(forms.torsion_constant_53, self._solution.torsion.psi)
        return self._per(self._G, float(GJ))

    @property
    def warping_constant(self) -> float | None:
        """I_ω = ∫ω² dA. Collective."""
        return self._per(self._E, self.EI_omega)

    @property
    def secondary_torsion_constant(self) -> float | None:
        """I_Ts, for the shear deformation under the secondary torque. Collective."""
        return self._per(self._G, self.GI_Ts)

    @cached_property
    @collective
    def omega_extremes(self) -> tuple[float, float] | None:
        """The least and the largest ω. Collective."""
        if not self._connected:
            return None
        omega = self._solution.omega(self._solution.nodes)
        return 0.0 - peak(self._space, -omega).value, peak(self._space, omega).value

    @cached_property
    @collective
    def monosymmetry(self) -> Monosymmetry | None:
        """Wagner's constants. Materials weight them, and their axes, by E. Collective."""
        if not self._connected:
            return None
        warping, axes = self._solution.warping, self._moments.principal
        beta_1, beta_2, moment = warping.wagner(direction(axes.angle))
        return Monosymmetry(beta_1, beta_2, moment / warping.EI_omega if warping.warps else 0.0)

    def shear_coefficients(self, nu: float = 0) -> Floats | None:
        """The matrix α in (y, z), with which a force V stores V·αV/(2GA). Collective.

        Args:
            nu: Poisson's ratio.

        Returns:
            A 2×2 array, or None for disjoint parts.
        """
        flexure = self._flexure(nu)
        return None if flexure is None or self._G is None else self._G * self.area * flexure[0]

    def shear_areas(self, nu: float = 0) -> tuple[float, float] | None:
        """The areas A/α that carry shear. Collective.

        Args:
            nu: Poisson's ratio.

        Returns:
            The area for a force along y and for one along z, or None for disjoint parts.
        """
        alpha = self.shear_coefficients(nu)
        return None if alpha is None else pair(self.area / np.diag(alpha))

    @property
    def _shape(self) -> Section:
        return self.section.shape if isinstance(self.section, Composite) else self.section

    @staticmethod
    def _per(modulus: float | None, value: Any) -> Any:
        """A weighted `value` or a tuple of them, over a reference `modulus`, if both exist."""
        if modulus is None or value is None:
            return None
        if not isinstance(value, tuple):
            return value / modulus
        return getattr(value, "_make", tuple)(float(item / modulus) for item in value)


def _area_and_moments(chart: Chart) -> list[Form]:
    return [1 * chart.dA, *forms.first_moments(chart)]
