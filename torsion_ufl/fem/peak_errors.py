"""The error of a field's largest value, from the error of the field wherever it may be largest."""

import functools
from collections.abc import Sequence

import numpy as np

from ..mesh.composite import regions_beyond
from ..support.arrays import Floats, Mask, cross, norm
from .accuracy import Accuracy, Estimate
from .discretisation import Discretisation
from .peaks import Peak, along_sides, stretch_above
from .reference import Reference
from .solution import Solution

# Both are fitted, so that no estimate falls short in benchmarks/estimates.py.
_OF_STRESS = 1.5
_OF_WARPING = 3.0
_NO_SHEAR = 0.1  # of |τ| beside it: the least scale of the stress across an interface
_VISIBLE = 1e-3  # of a peak: a drop that the samples along a side are sure to resolve


class StressErrors:
    """Of the largest stresses. Everything here is collective.

    The stresses from ψ and from φ err in different ways, and differ by about the sum of both. They
    agree at some nodes by chance, so each node also takes on a part of the others' difference.

    Args:
        solution: The solved section.
        nodal: |τ| at the nodes, averaged within each part.
    """

    def __init__(self, solution: Solution, nodal: Floats) -> None:
        self.solution, self.space, self.nodal = solution, solution.space, nodal
        ours, self._of_phi = solution.tau(solution.nodes), solution.tau_of_phi(solution.nodes)
        averaging = np.abs(nodal - norm(self._of_phi))
        self._difference = np.maximum(norm(ours - self._of_phi), averaging)

    def of_peak(self, top: float, parts: Sequence[int] | None = None) -> Estimate:
        """Of the `top` of |τ| in the section, or in some of its `parts`."""
        # Between nodes a field does not rise above twice its largest nodal value.
        close = 2 * (self.nodal + _OF_STRESS * self._difference).max(axis=1) >= top
        if parts is not None:
            close &= np.isin(self.space.layout.region[self.space.cells], parts)
        excess = _excess(self.space, self.nodal, self._errors(close), top) * close
        return _with_peak(self.space, self._through_GJ(top), excess)

    def of_interface(self, top: float, parts: tuple[int, int]) -> Estimate:
        """Of the `top` of |τ·n| between two `parts`, as the side that knows it better has it."""
        space, layout, found = self.space, self.space.layout, []
        region, beyond = layout.region[space.cells, None], regions_beyond(layout)[space.cells]
        steps = np.diff(space.element.along_sides(np.array([0.0, 1.0])), axis=1)[:, 0]
        for here, there in (parts, parts[::-1]):
            cells, sides = np.nonzero(faces := (region == here) & (beyond == there))
            tangents = np.einsum(
                "cr,rcni->cni", steps[sides], self.solution.nodes.tangents[:, cells]
            )
            across, rows = (
                cross(self._of_phi[cells], tangents) / norm(tangents),
                np.arange(len(cells)),
            )
            values = np.abs(along_sides(space, across, rows, sides))
            doubts = along_sides(space, self._errors(faces.any(axis=1)), cells, sides)
            level = min(top, max(space.comm.allgather(values.max(initial=0))))
            excess = np.zeros(len(space.cells))
            np.maximum.at(excess, cells, _above(values, doubts, level))
            scale = max(
                top, _NO_SHEAR * max(space.comm.allgather(self.nodal[cells].max(initial=0)))
            )
            found.append(_with_peak(space, self._through_GJ(scale), excess))
        return min(found, key=lambda estimate: estimate.error)

    def _errors(self, cells: Mask) -> Floats:
        """At the nodes of some `cells`, and zero in the others."""
        torsion, errors = self.solution.torsion, np.zeros_like(self.nodal)
        spread = errors[cells]
        for of_node, reach in zip(
            self._difference[cells].T, _reach(self.space.element), strict=True
        ):
            np.maximum(spread, of_node[:, None] * reach, out=spread)
        # Both follow an edge that misses its curve, and a slope errs about k times more.
        miss = self.space.degree * torsion.margin / np.maximum(torsion.energy, 1e-300)
        errors[cells] = _OF_STRESS * spread + (miss * self.nodal.max(axis=1))[cells, None]
        return errors

    def _through_GJ(self, stress: float) -> Estimate:
        """τ is a strain over GJ. Where that has no lower bound, thin walls give a rough one."""
        torsion = self.solution.torsion
        gap = min(torsion.relative_gap, 4 * self.space.layout.slenderness**2)
        return Estimate(gap, 1.0, (torsion.gap + 2 * torsion.margin) / torsion.GJ).times(stress)


def omega_error(accuracy: Accuracy, nodal: Floats, top: float, scale: float) -> Estimate:
    """Of the `top` of ω or of −ω, whose values are `nodal`. Collective.

    Beside its error at the place, ω errs as a whole as I_ω does, and tilts with the shear centre.
    """
    space, whole, centre = accuracy.space, accuracy.EI_omega, accuracy.shear_centre
    lever = float(norm(space.layout.points - accuracy.warping.centroid).max())
    parts = whole.times(scale / whole.scale / 2), centre.times(lever)
    estimate = Estimate(parts[0].error + parts[1].error, scale, parts[0].shares + parts[1].shares)
    errors = np.broadcast_to(_OF_WARPING * accuracy.psi_errors[:, None], nodal.shape)
    return _with_peak(space, estimate, _excess(space, nodal, errors, top))


def place_error(space: Discretisation, nodal: Floats, top: Peak, error: float) -> Floats:
    """How far in y and in z the `top` of a field with that `error` may be. Collective."""
    drop = max(error, _VISIBLE * top.value)
    stretch = stretch_above(space, nodal, top.value - drop, top.point)
    reach = np.ptp(np.vstack([stretch, top.point]), axis=0) / 2
    if len(stretch) < 2:  # a peak off the outline, or one that is narrower than the samples
        reach = np.full(2, space.layout.wall_thickness * (drop / top.value) ** 0.5)
    return reach * (error / drop) ** 0.5


def _excess(space: Discretisation, nodal: Floats, errors: Floats, top: float) -> Floats:
    """By how much a field with these `errors` may exceed its `top`, in each cell."""
    layout = space.layout
    excess = (nodal + errors - top).max(axis=1)
    cells, sides = np.nonzero((layout.edges.on_boundary | layout.on_interface)[space.cells])
    values, doubts = (along_sides(space, field, cells, sides) for field in (nodal, errors))
    np.maximum.at(excess, cells, _above(values, doubts, top))
    return np.maximum(excess, 0)


def _above(values: Floats, doubts: Floats, top: float) -> Floats:
    """The same for each row of samples along a side."""
    # Between samples a field rises by at most the first, and a parabola misses it by the second.
    rise, miss = (np.abs(np.diff(values, n)).max(axis=1)[:, None] / 2 ** (n + 1) for n in (2, 3))
    return (doubts + miss + np.minimum(values + rise - top, 0)).max(axis=1)


def _with_peak(space: Discretisation, estimate: Estimate, excess: Floats) -> Estimate:
    most = max(space.comm.allgather(float(excess.max(initial=0))))
    return estimate._replace(error=estimate.error + most, at_peak=excess)


@functools.cache
def _reach(element: Reference) -> Floats:
    """For each pair of nodes, the inverse square of the number of nodes from one to the other."""
    nodes = element.nodes.coordinates
    return 1 / np.maximum(element.degree * norm(nodes[:, None] - nodes), 1) ** 2
