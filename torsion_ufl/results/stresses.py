"""The stresses of non-uniform torsion on a solved section."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, finite, place
from ..fem.peaks import averaged, highest, peak
from ..fem.samples import Samples
from ..support.arrays import Floats, norm
from ..support.parallel import Comm, collective
from .constants import Constants

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..views.style import Ax, FigSize


class StressValues(NamedTuple):
    """The normal stress, and the two shear stresses in (y, z) components."""

    sigma: Floats
    tau_primary: Floats
    tau_secondary: Floats


class Stresses:
    """σ = M_ω ω/I_ω, τ_p = M_Tp γ/J and τ_s = M_Ts ∇χ/I_ω. Everything here is collective.

    The signs are those of M_ω = −E I_ω θ″ and M_Ts = M_ω′. Both torques turn y towards z.
    """

    def __init__(
        self, result: Constants, primary_torque: float, secondary_torque: float, bimoment: float
    ) -> None:
        self.result = result
        self.primary_torque = finite("the primary torque", primary_torque)
        self.secondary_torque = finite("the secondary torque", secondary_torque)
        self.bimoment = finite("the bimoment", bimoment)
        if (secondary_torque or bimoment) and not result.EI_omega:
            reason = result.notes.get("shear_centre", "it does not warp")
            raise InputError(
                f"{result.section.name} carries no bimoment or secondary torque: {reason}"
            )

    @property
    def comm(self) -> Comm:
        """The mpi4py communicator of the result."""
        return self.result.comm

    @collective
    def at(self, points: ArrayLike) -> StressValues:
        """The stresses at a point (y, z), or at an array of them."""
        values = self.result._at_points(points, self._sampled)
        return StressValues(values[..., 0], values[..., 1:3], values[..., 3:])

    @cached_property
    def sigma(self) -> Any:
        """The warping normal stress, as a DOLFINx function. It jumps where E does."""
        result = self.result
        function = (
            result._discontinuous if result._solution.setting.materials else result._continuous
        )
        return function(lambda samples: self._sampled(samples)[..., 0])

    @cached_property
    def tau_primary(self) -> Any:
        """Saint-Venant's shear stress, as a discontinuous DOLFINx function."""
        return self.result._discontinuous(lambda samples: self._sampled(samples)[..., 1:3])

    @cached_property
    def tau_secondary(self) -> Any:
        """The warping shear stress, as a discontinuous DOLFINx function."""
        return self.result._discontinuous(lambda samples: self._sampled(samples)[..., 3:])

    @collective
    def plot(
        self,
        path: str | Path | None = None,
        *,
        show: str | Sequence[str] | None = None,
        ax: "Ax | None" = None,
        figsize: "FigSize | None" = None,
    ) -> "Figure":
        """Draw σ and the magnitudes of the two shear stresses.

        Args:
            path: A file to save the figure to.
            show: Some of the panels "sigma", "tau_primary" and "tau_secondary".
            ax: Axes to draw on, one for each panel. Without `show`, a single one gets the first
                stress that is not zero.
            figsize: A width and a height, or a width alone; in inches, or like "85mm".

        Returns:
            The matplotlib figure.
        """
        from ..views.style import save_on_root
        from .figures import stress_figure

        resultants = self.bimoment, self.primary_torque, self.secondary_torque
        picture = stress_figure(self.result, self._sampled, resultants, show, ax, figsize)
        return save_on_root(picture, path, self.comm)

    def __repr__(self) -> str:
        return (
            f"<Stresses in {self.result.section.name!r}: M_Tp = {self.primary_torque:g}, "
            f"M_Ts = {self.secondary_torque:g}, M_ω = {self.bimoment:g}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        """Without the DOLFINx functions, which come back on demand."""
        return {name: value for name, value in vars(self).items() if name not in vars(Stresses)}

    def _repr_html_(self) -> str:
        from ..views.notebook import page

        result, nodal = self.result, self._sampled(self.result._solution.nodes)
        sigma, primary, secondary = nodal[..., 0], nodal[..., 1:3], nodal[..., 3:]
        unbounded = result.notes.get("tau_max")
        stresses = (
            ("sigma", "σ", "M_ω", self.bimoment, np.abs(sigma), None),
            ("tau_primary", "τ_p", "M_Tp", self.primary_torque, norm(primary), unbounded),
            ("tau_secondary", "τ_s", "M_Ts", self.secondary_torque, norm(secondary), unbounded),
        )
        table, show, notes = [], [], ["the peaks are those on this mesh, with no estimate of error"]
        for name, symbol, resultant, value, sizes, reason in stresses:
            if value:
                largest = "unbounded" if reason else self._largest(sizes)
                table.append((f"largest |{symbol}|", largest, f"for {resultant} = {value:.7g}"))
                show.append(name)
        if unbounded and (self.primary_torque or self.secondary_torque):
            notes.append(unbounded)
        title = f"Stresses in {result.section.name}"
        return page(title, self.plot(show=show or None), table, notes, result.warnings)

    def _largest(self, nodal: Floats) -> str:
        """The peak of a magnitude and its place. It is averaged at the nodes as `tau_max` is."""
        space, region = self.result._space, self.result._space.layout.region
        within = (region[space.cells] == number for number in np.unique(region))
        peaks = [peak(space, averaged(space, nodal, mask)) for mask in within]
        value, point = highest(peaks)
        digits = 3 - int(np.floor(np.log10(self.result.section.size)))
        return f"{value:.4g} at {place((point + self.result.origin).round(digits))}"

    def _sampled(self, samples: Samples) -> Floats:
        """σ, then τ_p and τ_s with two components each."""
        solution, values = self.result._solution, np.zeros((*samples.shape, 5))
        values[..., 1:3] = self.primary_torque * solution.tau(samples)
        if self.bimoment:
            values[..., 0] = self.bimoment * solution.sigma(samples)
        if self.secondary_torque:
            values[..., 3:] = self.secondary_torque * solution.tau_secondary(samples)
        return values
