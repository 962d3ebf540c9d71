"""A solved section's fields, as functions of where they are sampled."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import ufl
from mpi4py import MPI

from .. import forms
from ..charts import Chart, Expr
from ..mesh.folded import Folded
from ..mesh.layout import Layout
from ..support.arrays import Floats
from ..support.parallel import Comm
from .atlas import Atlas
from .discretisation import Discretisation
from .locate import Locator
from .samples import Samples
from .torsion import Torsion
from .unfolding import Unfolded
from .warping import Warping

type Field = Callable[[Samples], Floats]


class Solution:
    """The methods are `Field`s, with vectors in (y, z). Their first use is collective.

    A pickle holds the mesh's layout alone. It is solved again, on one rank, when a field is needed.
    """

    def __init__(self, solved: Torsion) -> None:
        space, self.solved = solved.space, solved
        self.setting, self.degree, self.comm = space.setting, space.degree, space.comm
        if self.comm.size > 1:
            _ = self.space.mirror  # now, so that one rank alone may look at the mesh

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("setting", "layout", "degree")}

    @property
    def origin(self) -> Floats:
        """Where the mesh's (0, 0) lies in the user's coordinates."""
        return np.array(self.setting.origin)

    @cached_property
    def comm(self) -> Comm:
        return MPI.COMM_SELF

    @cached_property
    def solved(self) -> Torsion:
        """It has the section's GJ and bounds, but its layout may be `Folded`."""
        return Torsion(Discretisation(self.setting, self.layout, self.degree, self.comm))

    @cached_property
    def layout(self) -> Layout:
        """Of the whole section."""
        layout = self.solved.space.layout
        return layout.whole if isinstance(layout, Folded) else layout

    @cached_property
    def torsion(self) -> Torsion:
        """On the whole section."""
        if isinstance(self.solved.space.layout, Folded):
            self.solved = Unfolded(self.solved)
        return self.solved

    @property
    def space(self) -> Discretisation:
        return self.torsion.space

    @cached_property
    def warping(self) -> Warping:
        return Warping(self.torsion)

    @cached_property
    def locator(self) -> Locator:
        return Locator(self.space, self.origin)

    @property
    def nodes(self) -> Samples:
        return Samples(self.space, self.space.element.nodes)

    def psi(self, samples: Samples) -> Floats:
        """The warping about the pole, with zero mean in each part."""
        return samples.evaluate(_warping, self.torsion.psi) - self._psi_means[samples.cells, None]

    def omega(self, samples: Samples) -> Floats:
        if not self.warping.warps:
            return np.zeros(samples.shape)
        return samples.evaluate(forms.omega, self.torsion.psi, self.warping.plane)

    def tau(self, samples: Samples) -> Floats:
        """The shear stress per unit torque."""
        return samples.vector(forms.shear_stress, self.torsion.psi, 1, self.torsion.GJ)

    def tau_intrinsic(self, samples: Samples) -> Floats:
        """`tau` as (τ_η, τ_ζ) in the cells that have a spine, whatever their chart."""
        axes = Samples(self._along_spines, samples.points, samples.cells).evaluate(_axes)
        return (self.tau(samples)[..., None, :] @ axes)[..., 0, :]

    def tau_of_phi(self, samples: Samples) -> Floats:
        """The same as `tau` from Prandtl's function, which is in exact equilibrium."""
        return samples.vector(forms.prandtl_stress, self.torsion.phi) / self.torsion.GJ

    def sigma(self, samples: Samples) -> Floats:
        """The normal stress per unit bimoment."""
        stress = samples.evaluate(forms.warping_stress, self.torsion.psi, self.warping.plane)
        return stress / self.warping.EI_omega

    def tau_secondary(self, samples: Samples) -> Floats:
        """The shear stress per unit secondary torque."""
        return samples.vector(forms.secondary_stress, self.warping.secondary)

    @cached_property
    def _psi_means(self) -> Floats:
        space = self.space
        area, total = space.sum_by_part(space.assemble(_area_and_warping, self.torsion.psi)).T
        return (total / area)[space.part]

    @cached_property
    def _along_spines(self) -> Atlas:
        space, setting = self.space, replace(self.setting, formulation="intrinsic")
        return Atlas(setting, space.layout, space.element, space.cells, space.x)


def _warping(chart: Chart, psi: Expr) -> Expr:
    return chart.warping(psi)


def _area_and_warping(chart: Chart, psi: Expr) -> list[ufl.Form]:
    return [1 * chart.dA, chart.warping(psi) * chart.dA]


def _axes(chart: Chart) -> Expr:
    return chart.axes
