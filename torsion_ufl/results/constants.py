"""The constants of a solved section, each computed when first asked for."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from ufl import Form

from .. import forms
from ..charts import Chart
from ..errors import InputError
from ..fem.peaks import Peak, averaged, peak, stretch_above
from ..fem.solution import Solution
from ..geometry.moments import Moments, PrincipalAxes, SecondMoments
from ..geometry.motion import direction
from ..geometry.section import Section
from ..geometry.strip import Strip
from ..materials import poisson_ratio
from ..mesh.given import MeshSection
from ..support.arrays import Floats, Point, norm, pair
from ..support.parallel import collective
from .fields import Fields
from .notes import reference_moduli, undefined

# End effects die out within a few wall thicknesses, so a peak that is this many long is a plateau.
_PLATEAU = 4
_COARSE = 1e-4  # a relative gap past which stresses are not known to 1 %, and show no plateau


class Part(NamedTuple):
    """A connected part of a section."""

    area: float
    centroid: Point
    J: float


class Monosymmetry(NamedTuple):
    """Wagner's constants, with u and v along the principal axes 1 and 2 and r² = u² + v²."""

    beta_1: float  # ∫v r² dA / I1 − 2 v_s
    beta_2: float  # ∫u r² dA / I2 − 2 u_s
    beta_omega: float  # ∫ω r² dA / I_ω; zero if the section does not warp


class Constants(Fields):
    """The part of a `Result` that is numbers.

    With materials, J, I_ω, I_Ts and the shear areas are those of the reference material's E and G.
    They are None where there is no such material.
    """

    def __init__(
        self, section: Section, solution: Solution, tol: float | None, shortfall: str | None
    ) -> None:
        super().__init__(section, solution)
        torsion = solution.torsion
        self._E, self._G = reference_moduli(section)
        self._GJ, self._GJ_bounds, self._gap = torsion.GJ, torsion.bounds, torsion.relative_gap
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
        self.cell_count: int = len(solution.layout)
        """The number of cells, on all ranks."""
        self._shortfall = shortfall
        self._flexures: dict[float, tuple[Floats, Floats]] = {}

    @cached_property
    def notes(self) -> Mapping[str, str]:
        """For each quantity that is missing or needs a word of care, the reason."""
        notes = undefined(self.section)
        if not self.bounds_are_exact or isinstance(self.section, MeshSection):
            notes["J_bounds"] = "the bounds are for the mesh's domain, not for a curved outline"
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
        """Of the exact outline, like the next three. No material weights them."""
        return self.section.moments.area

    @property
    def centroid(self) -> Point:
        """The centroid (y, z) of the area."""
        return self.section.moments.centroid

    @property
    def second_moments(self) -> SecondMoments:
        """Iy, Iz and Iyz about the centroid."""
        return self.section.moments.second

    @property
    def principal_axes(self) -> PrincipalAxes:
        """I1, I2, and the angle in degrees from y to the axis of I1."""
        return self.section.moments.principal

    @cached_property
    @collective
    def parts(self) -> tuple[Part, ...]:
        """The connected parts, whose J sum to the section's. Collective."""
        if self._connected:
            return (Part(self.area, self.centroid, self.J),)
        space, origin = self._space, self._solution.origin
        moments = space.sum_by_part(space.assemble(_area_moments))
        energies = space.sum_by_part(self._solution.torsion.energy).tolist()
        return tuple(
            Part(float(row[0]), pair(row[1:] / row[0] + origin), self._per(self._G, GJ))
            for row, GJ in zip(moments, energies, strict=True)
        )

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
        strip = self.section
        if not isinstance(strip, Strip) or strip.closed or self.formulation != "intrinsic":
            raise InputError("equation (53) holds for one open strip in the intrinsic formulation")
        GJ = self._space.integral(forms.torsion_constant_53, self._solution.torsion.psi)
        return self._per(self._G, float(GJ))

    @property
    def tau_max(self) -> float | None:
        """The largest shear stress per unit torque. Collective."""
        return None if "tau_max" in self.notes else self._tau_max.value

    @property
    def tau_max_at(self) -> Point | None:
        """Where it is; the middle of the stretch, if a whole wall has that stress. Collective."""
        if "tau_max" in self.notes:
            return None
        point, stretch = self._tau_max.point, self._plateau
        if len(stretch) and (stretch[0] != stretch[-1]).any():
            s = np.cumsum([0, *norm(np.diff(stretch, axis=0))])
            point = stretch[np.searchsorted(s, s[-1] / 2)]
        return pair(point + self._solution.origin)

    @property
    def torsion_modulus(self) -> float | None:
        """W_T = T / τ_max. Collective."""
        return None if self.tau_max is None else 1 / self.tau_max

    @cached_property
    @collective
    def shear_centre(self) -> Point | None:
        """Trefftz's shear centre, which is also the centre of twist. Collective."""
        if not self._connected:
            return None
        warping = self._solution.warping
        return (
            pair(warping.shear_centre + self._solution.origin) if warping.warps else self.centroid
        )

    @property
    def warping_constant(self) -> float | None:
        """I_ω = ∫ω² dA. Collective."""
        return self._per(self._E, self._EI_omega)

    @property
    def secondary_torsion_constant(self) -> float | None:
        """I_Ts, for the shear deformation under the secondary torque. Collective."""
        return self._per(self._G, self._GI_Ts)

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
        warping, axes = self._solution.warping, self.principal_axes
        if self._solution.setting.materials:
            (Iz, Iyz), (_, Iy) = warping.EI
            axes = Moments(warping.EA, pair(warping.centroid), SecondMoments(Iy, Iz, Iyz)).principal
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

    def elastic_shear_centre(self, nu: float) -> Point | None:
        """Where a force bends the bar with no mean twist. Collective.

        Args:
            nu: Poisson's ratio. With 0 this is Trefftz's centre.

        Returns:
            The point (y, z), or None for disjoint parts.
        """
        flexure = self._flexure(nu)
        return None if flexure is None else pair(flexure[1] + self._solution.origin)

    @cached_property
    @collective
    def _EI_omega(self) -> float | None:
        if not self._connected:
            return None
        return self._solution.warping.EI_omega if self._solution.warping.warps else 0.0

    @cached_property
    @collective
    def _GI_Ts(self) -> float | None:
        return self._solution.warping.GI_Ts if self._EI_omega else None

    @cached_property
    @collective
    def _tau_max(self) -> Peak:
        return max(self._peaks, key=lambda found: found.value)

    @cached_property
    def _peaks(self) -> list[Peak]:
        """Of |τ|, in each material."""
        return [peak(self._space, nodal) for nodal in self._stress_by_region()]

    def _stress_by_region(self) -> list[Floats]:
        """As in the paper, the magnitudes that the cells give at a node are averaged."""
        space, count = self._space, len(self._solution.setting.materials)
        tau, region = (
            norm(self._solution.tau(self._solution.nodes)),
            space.layout.region[space.cells],
        )
        return [averaged(space, tau, region == number) for number in range(count or 1)]

    @cached_property
    @collective
    def _plateau(self) -> Floats:
        """The points of the boundary whose stress cannot be told from τ_max, if they are many."""
        top, layout = self._tau_max, self._solution.layout
        if self._gap > _COARSE:
            return np.empty((0, 2))
        level = top.value * (1 - self._gap**0.5)  # a stress is about as accurate as that root
        points = stretch_above(self._space, np.sum(self._stress_by_region(), 0), level, top.point)
        long = norm(np.diff(points, axis=0)).sum() > _PLATEAU * layout.wall_thickness
        return points if long else points[:0]

    @collective
    def _flexure(self, nu: float) -> tuple[Floats, Floats] | None:
        """The flexibility in shear and the elastic shear centre, where they are defined."""
        nu, materials = poisson_ratio(nu), self._solution.setting.materials
        if not self._connected or (nu and any(material.nu != nu for material in materials)):
            return None
        if nu not in self._flexures:
            self._flexures[nu] = self._solution.warping.flexure(
                nu if materials else nu / (2 + 2 * nu)
            )
        return self._flexures[nu]

    @staticmethod
    def _per(modulus: float | None, value: Any) -> Any:
        """A weighted `value` or a pair of them, over a reference `modulus`, if both exist."""
        if modulus is None or value is None:
            return None
        return pair(np.divide(value, modulus)) if isinstance(value, tuple) else value / modulus


def _area_moments(chart: Chart) -> list[Form]:
    return [f * chart.dA for f in (1, *chart.x)]
