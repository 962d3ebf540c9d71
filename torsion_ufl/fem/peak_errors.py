"""The error of a field's largest value, from the error of the field wherever it may be largest."""

import functools

import numpy as np

from ..support.arrays import Floats, Mask, norm
from .accuracy import Accuracy, Estimate
from .discretisation import Discretisation
from .peaks import Peak, along_sides, stretch_above
from .reference import Reference
from .solution import Solution

# Both are about twice the least that leaves no estimate short in benchmarks/estimates.py.
_OF_STRESS = 1.5
_OF_WARPING = 3.0
_VISIBLE = 1e-3  # of a peak: a drop that the samples along a side are sure to resolve


def stress_error(
    solution: Solution, accuracy: Accuracy, nodal: Floats, top: float, within: Mask | None = None
) -> Estimate:
    """Of the `top` of |τ|, whose averaged values are `nodal`, in the cells `within`. Collective.

    The stresses from ψ and from φ err in different ways, and differ by about the sum of both. They
    agree at some nodes by chance, so each node also takes on a part of the others' difference.
    """
    space, torsion = solution.space, solution.torsion
    ours, balanced = solution.tau(solution.nodes), solution.tau_of_phi(solution.nodes)
    difference = np.maximum(norm(ours - balanced), np.abs(nodal - norm(balanced)))
    # Both follow an edge that misses its curve, whose slope errs by about the degree times more.
    of_edges = top * space.degree * torsion.margin / np.maximum(torsion.energy, 1e-300)
    of_edges *= (nodal.max(axis=1) / top) ** 2

    # Between nodes a field does not rise above twice its largest nodal value.
    close = 2 * (nodal + _OF_STRESS * difference).max(axis=1) >= top
    errors = np.zeros_like(nodal)
    for of_node, reach in zip(difference[close].T, _reach(space.element), strict=True):
        errors[close] = np.maximum(errors[close], of_node[:, None] * reach)
    errors = _OF_STRESS * errors + of_edges[:, None]

    # τ is a strain over GJ. Where that has no lower bound, thin-walled theory gives a rough one.
    gap = min(torsion.relative_gap, 4 * space.layout.slenderness**2)
    shares = top * (torsion.gap + torsion.margin) / torsion.GJ
    estimate = accuracy.estimate(top, shares)._replace(error=top * gap)
    return _with_peak(space, estimate, _excess(space, nodal, errors, top), within)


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
    # Between samples a field rises by at most the first, and a parabola misses it by the second.
    rise, miss = (np.abs(np.diff(values, n)).max(axis=1)[:, None] / 2 ** (n + 1) for n in (2, 3))
    above = doubts + miss + np.minimum(values + rise - top, 0)
    np.maximum.at(excess, cells, above.max(axis=1))
    return np.maximum(excess, 0)


def _with_peak(
    space: Discretisation, estimate: Estimate, excess: Floats, within: Mask | None = None
) -> Estimate:
    excess = excess if within is None else excess * within
    most = max(space.comm.allgather(float(excess.max(initial=0))))
    return estimate._replace(error=estimate.error + most, at_peak=excess)


@functools.cache
def _reach(element: Reference) -> Floats:
    """For each pair of nodes, the inverse square of the number of nodes from one to the other."""
    nodes = element.nodes.coordinates
    return 1 / np.maximum(element.degree * norm(nodes[:, None] - nodes), 1) ** 2
