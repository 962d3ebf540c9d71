"""The solution and the equations of a whole symmetric section, from those of a half or a quarter.

Any function is a sum of parts that are each even or odd in each axis. A symmetric problem keeps
them apart, so each is solved on the folded layout, with its own conditions on the cuts.
"""

import functools
from collections.abc import Callable

import numpy as np

from ..mesh.folded import Folded
from ..support.arrays import Floats, Ints, norm
from . import linear
from .discretisation import Discretisation
from .kernels import Nodal
from .reference import Reference
from .torsion import Torsion

type _Odd = tuple[int, ...]  # the axes in which a part is odd

_ODD: tuple[_Odd, ...] = (), (0,), (1,), (0, 1)
# The sign of each such part in each copy of the cells. With one axis, the first two of each count.
_SIGNS = np.array([[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]])
_MIRRORED = slice(1, 3)  # the copies that are mirror images; the last is turned by 180°
_NOISE = 1e-12  # of a load; a smaller part of it is round-off


class Unfolded(Torsion):
    """On the whole of a `Folded` layout. Collective."""

    def __init__(self, folded: Torsion) -> None:
        part, layout = folded.space, folded.space.layout
        assert isinstance(layout, Folded)
        self.space = Discretisation(part.setting, layout.whole, part.degree, part.comm)
        self.GJ, self.bounds, self.round_off = folded.GJ, folded.bounds, folded.round_off
        self.on_mesh_domain = folded.on_mesh_domain
        self.energy, self.gap, self.margin = (
            part.gathered(shares)[self.space.cells % len(layout)] / layout.copies
            for shares in (folded.energy, folded.gap, folded.margin)
        )

        copies, even, odd = _Copies(part, self.space), _ODD[0], _ODD[layout.copies - 1]
        self.psi, self.phi = copies.joined({odd: folded.psi}), copies.joined({even: folded.phi})
        self.neumann = _ByParts(
            copies,
            lambda o: folded.neumann if o == odd else linear.neumann(folded.stiffness, odd=o),
        )
        self.prandtl = _ByParts(
            copies,
            lambda o: folded.prandtl if o == even else linear.prandtl(folded.stiffness, odd=o),
        )


class _Copies:
    """Passes values (cells, nodes) between a `part` and the `whole`. Collective."""

    def __init__(self, part: Discretisation, whole: Discretisation) -> None:
        self.part, self.whole, self.count = part, whole, part.layout.copies
        self.signs = _SIGNS[: self.count, : self.count]

    def split(self, load: Floats) -> dict[_Odd, Floats]:
        """The parts that a `load` has."""
        parts = np.tensordot(self.signs / self.count, self._flipped(self.whole.gathered(load)), 1)
        sizes = np.abs(parts).max(axis=(1, 2))
        absent = sizes < _NOISE * sizes.max()
        return {_ODD[k]: parts[k, self.part.cells] for k in np.flatnonzero(~absent)}

    def joined(self, parts: dict[_Odd, Nodal]) -> Nodal:
        signs = self.signs[[_ODD.index(odd) for odd in parts]].T
        values = np.tensordot(signs, [self.part.gathered(f.values) for f in parts.values()], 1)
        return Nodal(self._flipped(values).reshape(-1, values.shape[-1])[self.whole.cells])

    def _flipped(self, values: Floats) -> Floats:
        """As (copies, cells, nodes), with the nodes of mirror images exchanged in place."""
        values = values.reshape(self.count, len(self.part.layout), -1)
        values[_MIRRORED] = values[_MIRRORED].take(_flip(self.part.element), axis=2)
        return values


class _ByParts:
    """Equations of the whole. Those for each kind of part are set up when a load first has it."""

    def __init__(self, copies: _Copies, equations: Callable[[_Odd], linear.Equations]) -> None:
        self._copies, self._equations = copies, functools.cache(equations)

    def solve(self, load: Floats) -> Nodal:
        parts = self._copies.split(load)
        return self._copies.joined({o: self._equations(o).solve(b) for o, b in parts.items()})


@functools.cache
def _flip(element: Reference) -> Ints:
    """For each node of a triangle's mirror image, the node whose image it is."""
    nodes = element.nodes.coordinates
    return norm(nodes[:, None, ::-1] - nodes).argmin(axis=1)
