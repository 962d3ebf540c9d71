"""The solution itself: its mesh and charts, and ψ, τ and ω as functions and at points."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..support.arrays import Floats, Point, as_points, pair
from ..charts import Chart
from ..fem.locate import Locator
from ..fem.samples import Quadrature, Samples, part_of_cells
from ..fem.torsion import Torsion
from ..fem.warping import Warping
from ..geometry.section import Section
from .notes import warps
from ..support.parallel import collective

type Field = Callable[[Samples], Floats]


class Values(NamedTuple):
    """The fields of the same names at points; `omega` is None for disjoint parts."""

    psi: Floats
    tau: Floats
    tau_intrinsic: Floats
    omega: Floats | None


class Fields:
    """The part of a `Result` that lives on the mesh. Stresses are per unit torque."""

    def __init__(self, section: Section, torsion: Torsion, origin: Floats) -> None:
        self._torsion, self._on, self._origin = torsion, torsion.on, origin
        self.section = section
        self.comm = self._on.comm
        self.mesh = self._on.mesh
        """The DOLFINx mesh, isoparametric, with (y, z) as its coordinates."""
        self.V = self._on.V
        """The DOLFINx function space of ψ."""
        self.origin: Point = pair(origin)
        """Where the mesh's (0, 0) lies: at (0, 0), unless the section is over 8 sizes away."""
        self.pole: Point = pair(self._on.pole + origin)
        """The point that `psi` twists about: the centroid, unless `solve` was given another."""

    @property
    def charts(self) -> tuple[Chart, ...]:
        """The Cartesian chart, the intrinsic one or both, to write forms with."""
        return self._on.charts

    @cached_property
    @collective
    def psi(self) -> Any:
        """The warping function about `pole`, with zero mean in each part, as a DOLFINx function."""
        return self._scalar_field(self._psi)

    @cached_property
    @collective
    def tau(self) -> Any:
        """(τ_y, τ_z) as a discontinuous DOLFINx function."""
        return self._vector_field(self._tau)

    @cached_property
    @collective
    def tau_intrinsic(self) -> Any:
        """(τ_η, τ_ζ) in a strip or patch. Outside them the chart is the identity: (τ_y, τ_z)."""
        return self._vector_field(lambda at: at.along_spine(self._tau(at)))

    @cached_property
    @collective
    def omega(self) -> Any | None:
        """ω = −ψ about the shear centre, with zero mean, as a DOLFINx function."""
        return self._scalar_field(self._omega) if self._connected else None

    @collective
    def at(self, points: ArrayLike) -> Values:
        """The fields at a point (y, z) or an array of them, which all ranks give alike."""

        def all_of(at: Samples) -> Floats:
            tau = self._tau(at)
            omega = self._omega(at) if self._connected else np.zeros_like(at.det)
            return np.dstack([self._psi(at), tau, at.along_spine(tau), omega])

        v = self._evaluate(points, all_of)
        return Values(v[..., 0], v[..., 1:3], v[..., 3:5], v[..., 5] if self._connected else None)

    def _psi(self, at: Samples) -> Floats:
        return at.warping(self._torsion.psi) - self._psi_means[at.cells, None]

    def _tau(self, at: Samples) -> Floats:
        return at.strain(self._torsion.psi) / self._torsion.J

    def _omega(self, at: Samples) -> Floats:
        return self._warping.omega(at) if self._warps else np.zeros_like(at.det)

    def _evaluate(self, points: ArrayLike, field: Field) -> Floats:
        points = as_points("points", points)
        values = self._locator.evaluate(points.reshape(-1, 2), field)
        return values.reshape(*points.shape[:-1], *values.shape[1:])

    def _nodal(self, field: Field) -> Floats:
        return field(Samples(self._on, self._on.element.nodes))

    def _scalar_field(self, field: Field) -> Any:
        return self._on.function(self._nodal(field))

    def _vector_field(self, field: Field) -> Any:
        return self._on.field(self._on.element.broken_vector, self._nodal(field))

    @property
    def _connected(self) -> bool:
        return len(self.section.regions) == 1

    @cached_property
    def _warps(self) -> bool:
        return warps(self.section)

    @cached_property
    def _warping(self) -> Warping:
        return Warping(self._torsion)

    @cached_property
    def _locator(self) -> Locator:
        return Locator(self._on, self._origin)

    @cached_property
    def _psi_means(self) -> Floats:
        at = Quadrature(self._on)
        means = at.by_part(at.warping(self._torsion.psi)) / at.by_part(np.ones_like(at.dA))
        return means[part_of_cells(self._on)[0]]
