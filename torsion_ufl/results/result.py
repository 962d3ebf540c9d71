"""What `solve` returns: the constants of a section, each computed when first asked for."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import forms
from ..support.arrays import Floats, Point, norm, pair
from ..errors import InputError
from ..fem.peaks import Peak, averaged, peak
from ..fem.samples import Quadrature, sum_by_part
from ..fem.torsion import Torsion
from .fields import Fields
from ..geometry.moments import PrincipalAxes, SecondMoments
from ..geometry.motion import direction
from ..geometry.section import Section
from ..geometry.strip import Strip
from ..mesh.given import MeshSection
from .notes import undefined
from ..solving.options import poisson_ratio
from ..support.parallel import collective
from .stresses import Stresses
from .summary import rows, summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyvista import Plotter

# Error estimates take a second and larger solve, which a mere look at a result should not.
_MOST_DOFS_TO_ESTIMATE = 200_000
_ESTIMATED = (
    "tau_max",
    "torsion_modulus",
    "shear_centre",
    "warping_constant",
    "secondary_torsion_constant",
    "omega_extremes",
    "monosymmetry",
)


class Part(NamedTuple):
    area: float
    centroid: Point
    J: float


class Monosymmetry(NamedTuple):
    """Wagner's constants, with u and v along the principal axes 1 and 2 and r² = u² + v²."""

    beta_1: float  # ∫v r² dA / I1 − 2 v_s
    beta_2: float  # ∫u r² dA / I2 − 2 u_s
    beta_omega: float  # ∫ω r² dA / I_ω; zero if the section does not warp


class Result(Fields):
    """A solved section, in the input's own units and coordinates.

    A quantity that is undefined or unbounded is None, with the reason in `notes`. Under MPI all
    ranks hold the same values, and what is computed on first use must be asked for by all ranks.
    """

    def __init__(
        self,
        section: Section,
        torsion: Torsion,
        origin: Floats,
        tol: float | None = None,
        shortfall: str | None = None,
    ) -> None:
        super().__init__(section, torsion, origin)
        self.J: float = torsion.J
        """The torsion constant, from the warping function."""
        self.J_bounds: tuple[float, float] = torsion.bounds
        """The true J lies between these."""
        self.tol, self.converged = tol, shortfall is None
        self.formulation, self.degree = self._on.formulation, self._on.degree
        self.dofs: int = self._on.dofs
        self._shortfall = shortfall
        self._flexures: dict[float, tuple[Floats, Floats]] = {}

    def __repr__(self) -> str:
        return f"<Result for {self.section.name!r}: J = {self.J:.9g}, {self.dofs:,} unknowns>"

    @cached_property
    def notes(self) -> Mapping[str, str]:
        """For each quantity that is missing or needs a word of care, the reason."""
        notes = undefined(self.section)
        if self._torsion.on_mesh_domain or isinstance(self.section, MeshSection):
            notes["J_bounds"] = "the bounds are for the mesh's domain, not for a curved outline"
        if self._shortfall:
            gap = self._torsion.relative_gap
            notes["tol"] = f"the relative gap is {gap:.2g}, not {self.tol:g}: {self._shortfall}"
        return notes

    @property
    def area(self) -> float:
        return self.section.moments.area

    @property
    def centroid(self) -> Point:
        return self.section.moments.centroid

    @property
    def second_moments(self) -> SecondMoments:
        return self.section.moments.second

    @property
    def principal_axes(self) -> PrincipalAxes:
        return self.section.moments.principal

    @cached_property
    @collective
    def parts(self) -> tuple[Part, ...]:
        """The connected parts, whose J sum to the section's."""
        if self._connected:
            return (Part(self.area, self.centroid, self.J),)
        at = Quadrature(self._on)
        areas, J = at.by_part(np.ones_like(at.dA)), sum_by_part(self._on, self._torsion.energy)
        centroids = np.column_stack([at.by_part(at.x[..., i]) / areas for i in (0, 1)])
        return tuple(map(Part, areas.tolist(), map(pair, centroids + self._origin), J.tolist()))

    @cached_property
    @collective
    def J_39(self) -> float:
        """J by the paper's equation (39). It equals `J`, which loses fewer digits."""
        return self._on.integral(forms.torsion_constant_39, self._torsion.psi)

    @cached_property
    @collective
    def J_53(self) -> float:
        """J by the paper's equation (53), for an open strip in the intrinsic formulation."""
        strip = self.section
        if not isinstance(strip, Strip) or strip.closed or self.formulation != "intrinsic":
            raise InputError("equation (53) holds for one open strip in the intrinsic formulation")
        return self._on.integral(forms.torsion_constant_53, self._torsion.psi)

    @property
    def tau_max(self) -> float | None:
        """The largest shear stress per unit torque."""
        return None if "tau_max" in self.notes else self._tau_max.value

    @property
    def tau_max_at(self) -> Point | None:
        return None if "tau_max" in self.notes else pair(self._tau_max.point + self._origin)

    @property
    def torsion_modulus(self) -> float | None:
        """W_T = T / τ_max."""
        return None if self.tau_max is None else 1 / self.tau_max

    @cached_property
    @collective
    def shear_centre(self) -> Point | None:
        """Trefftz's shear centre, which is also the centre of twist."""
        if not self._connected:
            return None
        return pair(self._warping.shear_centre + self._origin) if self._warps else self.centroid

    @cached_property
    @collective
    def warping_constant(self) -> float | None:
        """I_ω = ∫ω² dA."""
        if not self._connected:
            return None
        return self._warping.constant if self._warps else 0.0

    @cached_property
    @collective
    def secondary_torsion_constant(self) -> float | None:
        """I_Ts, for the shear deformation under the secondary torque."""
        return self._warping.secondary_constant if self.warping_constant else None

    @cached_property
    @collective
    def omega_extremes(self) -> tuple[float, float] | None:
        """The least and the largest ω."""
        if not self._connected:
            return None
        omega = self._nodal(self._omega)
        return 0.0 - peak(self._on, -omega).value, peak(self._on, omega).value

    @cached_property
    @collective
    def monosymmetry(self) -> Monosymmetry | None:
        if not self._connected:
            return None
        beta_1, beta_2, moment = self._warping.wagner(direction(self.principal_axes.angle))
        return Monosymmetry(beta_1, beta_2, moment / self._warping.constant if self._warps else 0.0)

    def shear_coefficients(self, nu: float = 0) -> Floats | None:
        """The 2×2 matrix α in (y, z) for Poisson's ratio `nu`: a force V stores V·αV/(2GA)."""
        return self._flexure(nu)[0].copy() if self._connected else None

    def shear_areas(self, nu: float = 0) -> tuple[float, float] | None:
        """A/α for shear along y and along z."""
        return pair(self.area / np.diag(self._flexure(nu)[0])) if self._connected else None

    def elastic_shear_centre(self, nu: float) -> Point | None:
        """Where a force bends the bar with no mean twist; Trefftz's centre if `nu` is 0."""
        return pair(self._flexure(nu)[1] + self._origin) if self._connected else None

    def stresses(
        self, *, primary_torque: float = 0, secondary_torque: float = 0, bimoment: float = 0
    ) -> Stresses:
        return Stresses(self, primary_torque, secondary_torque, bimoment)

    @collective
    def error_estimates(self, nu: float = 0) -> dict[str, float]:
        """Estimates, not bounds, of the absolute errors of the constants other than J.

        Each is twice the change when the same mesh is solved with one degree more.
        """
        finer = self._one_degree_higher
        pairs = {name: (getattr(self, name), getattr(finer, name)) for name in _ESTIMATED}
        pairs["shear_areas"] = self.shear_areas(nu), finer.shear_areas(nu)
        pairs["elastic_shear_centre"] = (
            self.elastic_shear_centre(nu),
            finer.elastic_shear_centre(nu),
        )
        return {
            name: 2 * float(np.abs(np.subtract(ours, theirs)).max())
            for name, (ours, theirs) in pairs.items()
            if ours is not None
        }

    def to_dict(self, *, nu: float = 0) -> dict[str, Any]:
        """All constants, as `--json` prints them. Errors are estimated if there was a `tol`."""
        return summary(self, poisson_ratio(nu), estimates=self.tol is not None)

    def plot(self, path: str | Path | None = None) -> "Figure":
        """The mesh with its patches, ω and τ. It is saved too if a `path` is given. Collective."""
        from .figures import result_figure
        from ..views.style import save_on_root

        return save_on_root(result_figure(self), path, self.comm)

    def bar(
        self, *, length: float | None = None, twist: float = 30.0, path: str | Path | None = None
    ) -> "Plotter":
        """The bar in 3D, twisted by `twist` degrees, warped and coloured by τ. Collective."""
        from .bar import bar

        return bar(self, length=length, twist=twist, path=path)

    def export(self, path: str | Path) -> None:
        """Write the fields, on curved cells, to a file for ParaView. Collective."""
        from .export import export

        export(self, path)

    def _repr_html_(self) -> str:
        from ..views.notebook import page

        estimates = self.tol is not None and self.dofs <= _MOST_DOFS_TO_ESTIMATE
        values = summary(self, 0.0, estimates)
        title = "{section}: {formulation}, degree {degree}, {dofs:,} unknowns".format(**values)
        notes = ["± marks an estimate of the error, not a bound"] * estimates
        notes += dict.fromkeys(values["notes"].values())
        return page(title, self.plot(), rows(values), notes)

    @cached_property
    def _one_degree_higher(self) -> "Result":
        return Result(self.section, Torsion(self._on.at_degree(self.degree + 1)), self._origin)

    @cached_property
    @collective
    def _tau_max(self) -> Peak:
        # As in the paper, the magnitudes that the cells give at a node are averaged.
        return peak(self._on, averaged(self._on, norm(self._nodal(self._tau))))

    @collective
    def _flexure(self, nu: float) -> tuple[Floats, Floats]:
        if poisson_ratio(nu) not in self._flexures:
            self._flexures[nu] = self._warping.flexure(nu)
        return self._flexures[nu]
