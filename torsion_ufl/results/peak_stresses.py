"""The largest stresses: of the section, in each material, and across each interface."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..fem.interfaces import crossings
from ..fem.peaks import Peak, averaged, highest, peak, stretch_above
from ..fem.samples import Samples
from ..fem.solution import Solution
from ..geometry.composites.composite import Composite
from ..geometry.section import Section
from ..support.arrays import Floats, Point, norm, pair
from ..support.parallel import collective
from .notes import singular_points, undefined
from .weighted import Weighted

# End effects die out within a few wall thicknesses, so a peak that is this many long is a plateau.
_PLATEAU = 4
_COARSE = 1e-4  # a relative gap past which stresses are not known to 1 %, and show no plateau


class InMaterial(NamedTuple):
    """All parts of one material. The stress is per unit torque, and None where it is unbounded."""

    area: float
    energy_share: float  # of the strain energy: the part of GJ that goes with this material's G
    tau_max: float | None
    tau_max_at: Point | None


class Interface(NamedTuple):
    """A connected line along which two parts are bonded, and the shear on it per unit torque.

    τ_n is the stress across it, from the first part into the second. It equals the shear that the
    bond carries along the bar.
    """

    parts: tuple[int, int]  # indices into the section's `parts`
    materials: tuple[str, str]
    ends: tuple[Point, Point] | None  # with the first part on the left; None if it is closed
    length: float
    flow: float  # ∫τ_n ds, the net force per length of bar. Only a closed cell makes it non-zero
    gross_flow: float  # ∫|τ_n| ds
    tau_max: float | None  # of |τ_n|; None where it is unbounded
    tau_max_at: Point | None


class PeakStresses(Weighted):
    """The part of a `Result` that says how large the stresses get, per unit torque."""

    def __init__(self, section: Section, solution: Solution) -> None:
        super().__init__(section, solution)
        self._gap = solution.solved.relative_gap

    @property
    def tau_max(self) -> float | None:
        """The largest shear stress per unit torque. Collective."""
        return None if "tau_max" in self._undefined else self._tau_max.value

    @property
    def tau_max_at(self) -> Point | None:
        """Where it is; the middle of the stretch, if a whole wall has that stress. Collective."""
        if "tau_max" in self._undefined:
            return None
        point, stretch = self._tau_max.point, self._plateau
        if len(stretch) and (stretch[0] != stretch[-1]).any():
            s = np.cumsum([0, *norm(np.diff(stretch, axis=0))])
            point = stretch[np.searchsorted(s, s[-1] / 2)]
        return self._in_section(point)

    @property
    def torsion_modulus(self) -> float | None:
        """W_T = T / τ_max. Collective."""
        return None if self.tau_max is None else 1 / self.tau_max

    @cached_property
    @collective
    def by_material(self) -> Mapping[str, InMaterial]:
        """Each material's share and largest stress, by its name. Collective."""
        section, space = self.section, self._space
        if not isinstance(section, Composite):
            return {}
        names, region = (
            np.array(section.material_names, dtype=object),
            space.layout.region[space.cells],
        )
        energies = space.sum(np.bincount(region, self._solution.torsion.energy, len(names)))
        areas = np.array([moments.area for moments in section._part_moments])
        unbounded = {names[part] for vertex in singular_points(section) for part in vertex.parts}
        found = {}
        for name in dict.fromkeys(names):
            own = np.flatnonzero(names == name)
            top = None if name in unbounded else highest([self._peaks[part] for part in own])
            share = float(energies[own].sum() / self.GJ)
            found[name] = InMaterial(float(areas[own].sum()), share, *self._value_and_place(top))
        return found

    @cached_property
    @collective
    def interfaces(self) -> tuple[Interface, ...]:
        """The shear that each interface between two parts carries. Collective."""
        section, points = self.section, self._solution.layout.points
        if not isinstance(section, Composite):
            return ()
        names, singular, found = section.material_names, singular_points(section), []
        for crossing in crossings(self._solution.torsion):
            (first, second), on_it = crossing.parts, points[crossing.vertices] + self.origin
            bounded = not any(
                norm(on_it - vertex.point).min() <= 1e-8 * section.size
                for vertex in singular
                if first in vertex.parts and second in vertex.parts
            )
            ends = crossing.ends and tuple(self._in_section(points[end]) for end in crossing.ends)
            found.append(
                Interface(
                    crossing.parts,
                    (names[first], names[second]),
                    ends,  # type: ignore[arg-type]
                    crossing.length,
                    crossing.flow,
                    crossing.gross_flow,
                    *self._value_and_place(crossing.peak if bounded else None),
                )
            )
        return tuple(
            sorted(
                found,
                key=lambda one: (
                    one.parts,
                    np.round(np.divide(one.ends or 0, section.size), 6).ravel().tolist(),
                ),
            )
        )

    @cached_property
    def _undefined(self) -> dict[str, str]:
        return undefined(self.section)

    @cached_property
    @collective
    def _tau_max(self) -> Peak:
        return highest(self._peaks)

    @cached_property
    def _peaks(self) -> list[Peak]:
        """Of |τ|, in each part."""

        def magnitude(samples: Samples) -> Floats:
            return norm(self._solution.tau(samples))

        return [peak(self._space, nodal, magnitude) for nodal in self._stress_by_region()]

    def _stress_by_region(self) -> list[Floats]:
        """As in the paper, the magnitudes that the cells give at a node are averaged."""
        space, count = self._space, len(self._solution.setting.materials)
        tau, region = norm(self._solution.tau(self._solution.nodes)), space.layout.region
        return [averaged(space, tau, region[space.cells] == part) for part in range(count or 1)]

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

    def _value_and_place(self, top: Peak | None) -> tuple[float | None, Point | None]:
        return (None, None) if top is None else (top.value, self._in_section(top.point))

    def _in_section(self, point: Floats) -> Point:
        return pair(point + self._solution.origin)
