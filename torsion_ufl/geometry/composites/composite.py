"""A section of bonded parts, each with its material."""

import copy
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InputError, place, showing, whole
from ...materials import Material
from ...support.arrays import Floats, as_points, pair, perp
from ...views.sketch import Sketch
from ..booleans import combined, in_first_alone
from ..fitting.functions import Wall
from ..moments import Moments, SecondMoments, moments
from ..motion import Motion
from ..paths import PathLike, trace
from ..repairs.doubts import warned
from ..repairs.welding import settled, weld_width, welded
from ..section import Region, Section
from ..strip import Strip
from .bonding import bonded
from .filling import Filling
from .junctions import Junction, junctions
from .laminates import plies
from .layers import Layers, layered
from .network import VOID, Network
from .parts import checked_parts, checked_reference, names_of, remainder, zones_of


class Composite(Section):
    """Parts that are bonded wherever they touch. A later part displaces an earlier one.

    Strips that lie side by side along one spine are the layers of one wall, and stay intrinsic.

    Args:
        parts: Pairs (section, material). A `Composite` stands for its own pairs.
        reference: The material, or its name, whose E and G turn GJ into J, EI_ω into I_ω and so on.
        weld: The widest gap to close. With 0 all gaps are meant, and none is warned of.
    """

    name = "composite"

    shape: Section
    """The whole, without materials: a strip if the parts are its layers, or the only part."""
    reference: Material | None
    """The material that plain constants refer to: the one named, or the only one if isotropic."""

    _fillings: tuple[Filling, ...]
    _named_reference: Any
    _layers: Layers | None = None
    _bonded: Network | None = None  # where neither the layers nor the only part give the network

    def __init__(
        self,
        parts: Iterable["tuple[Section, Material] | Composite"],
        *,
        reference: Material | str | None = None,
        weld: float | None = None,
    ) -> None:
        sources, self._sections, self._fillings = checked_parts(parts)
        units = sorted({section.unit for section in sources if section.unit})
        if len(units) > 1:
            raise InputError(f"the parts of a composite are in different units: {', '.join(units)}")
        self.unit = units[0] if units else None
        self.notes = tuple(dict.fromkeys(note for section in sources for note in section.notes))
        self.warnings = tuple(dict.fromkeys(text for s in sources for text in s.warnings))
        self._left_out = tuple(line for section in sources for line in section._left_out)
        self._refer_to(reference)
        with showing(lambda: (trace(loop) for part in self._sections for loop in part.loops())):
            self._join(weld_width(weld))

    @classmethod
    def laminate(
        cls,
        spine: PathLike,
        layers: Sequence[tuple[Wall, Material]],
        *,
        h1: Wall | None = None,
        closed: bool | None = None,
        reference: Material | str | None = None,
    ) -> Self:
        """Layers along one spine.

        Args:
            spine: One curve, or a chain of tangent curves.
            layers: Pairs (thickness, material) in the order of η: from the left of the spine, which
                is the inside of an anticlockwise tube. A thickness may be a function of ζ.
            h1: How far the wall reaches to the left of the spine; by default it is centred.
            closed: As for a `Strip`.
            reference: As for a `Composite`.

        Returns:
            The section.
        """
        return cls(plies(spine, layers, h1, closed), reference=reference).named("laminate")

    def without(self, *cuts: Section, weld: float | None = None) -> "Composite":
        """Take sections away from all parts, as `difference` does from one.

        Args:
            cuts: What to take away.
            weld: The widest gap to close in the result.

        Returns:
            The rest, with its materials.
        """
        combined(
            "difference", (self.shape.named(self.name, unit=self.unit), *cuts), in_first_alone, weld
        )
        kept = [
            (rest, filling)
            for part, filling in zip(self._sections, self._fillings, strict=True)
            if (rest := remainder(part, cuts, weld))
        ]
        rest = object.__new__(Composite)
        for name in ("name", "unit", "notes", "warnings", "_named_reference", "_left_out"):
            setattr(rest, name, getattr(self, name))
        rest._sections, rest._fillings = zip(*kept, strict=True)
        rest._join(weld_width(weld), warn_of_lost=False)
        return rest

    @property
    def parts(self) -> tuple[tuple[Section, Material], ...]:
        """The pairs (section, material), each section whole. Results number parts in this order."""
        return tuple(zip(self._sections, self.materials, strict=True))

    @property
    def materials(self) -> tuple[Material, ...]:  # type: ignore[override]
        """The material of each part, as it was given: it does not show a later turn."""
        return tuple(filling.material for filling in self._fillings)

    @property
    def material_names(self) -> tuple[str, ...]:
        """What each part's material is called. Parts of equal materials share a name."""
        return names_of(self.materials)

    @property
    def regions(self) -> tuple[Region, ...]:
        return self.shape.regions

    @cached_property
    def junctions(self) -> tuple[Junction, ...]:
        """Where interfaces end, meet or turn; and the outline's corners where G may be a tensor."""
        plain = [isinstance(material.G, float) for material in self.materials]
        sharp = (vertex for vertex in self._vertices if not vertex.is_smooth)
        return tuple(v for v in sharp if len(v.parts) > 1 or not plain[v.parts[0]])

    def moduli(self, part: int, points: ArrayLike) -> tuple[Floats, Floats]:
        """E and G at points of a part.

        Args:
            part: Its index into `parts`.
            points: A point (y, z), or an array of them.

        Returns:
            E, and G as matrices in (y, z), with the leading shape of `points`.
        """
        part = whole("the part", part, 0, len(self._fillings) - 1)
        return self._moduli(part, as_points("points", points))

    def _moduli(self, part: int, x: Floats, *hints: Any) -> tuple[Floats, Floats]:
        """The `hints` are the further arguments of `Filling.moduli`."""
        try:
            return self._fillings[part].moduli(x, *hints)
        except InputError as error:
            raise InputError(f"in {self._described(part)}, {error}") from error.__cause__

    @cached_property
    def _network(self) -> Network:
        if self._layers:
            return self._layers.network()
        return self._bonded or Network.of_loops(self.loops())

    @cached_property
    def _vertices(self) -> tuple[Junction, ...]:
        def shear(part: int, points: Floats, inside: Floats) -> Floats:
            return self._moduli(
                part, points, self._fillings[part].zeta_near(inside), lambda: inside
            )[1]

        return tuple(junctions(self._network, shear))

    def _is_tensor(self, part: int) -> bool:
        """Whether a part's G is anisotropic. A function is asked at one point."""
        if not callable(G := self.materials[part].G):
            return isinstance(G, tuple)
        curve = self._network.part_loops[part][0][0]
        x = curve.at([0.382])
        inside = x + 1e-6 * curve.length * perp(curve.tangent([0.382]))
        least, most = np.linalg.eigvalsh(self._moduli(part, x, None, lambda: inside)[1][0])
        return bool(most > least * (1 + 1e-9))

    @cached_property
    def _part_moments(self) -> list[Moments]:
        return [moments(c for loop in loops for c in loop) for loops in self._network.part_loops]

    @cached_property
    def _weighted_moments(self) -> Moments | None:
        """EA, the centroid and EI of the exact parts, unless an E is graded."""
        if any(callable(material.E) for material in self.materials):
            return None
        E = np.array([material.E for material in self.materials])
        areas, centroids, seconds = map(np.array, zip(*self._part_moments, strict=True))
        centroid = (E * areas) @ centroids / (E @ areas)
        y, z = (centroids - centroid).T
        second = E @ (seconds + areas[:, None] * np.column_stack([z * z, y * y, y * z]))
        return Moments(float(E @ areas), pair(centroid), SecondMoments(*second.tolist()))

    def _described(self, part: int) -> str:
        return f"part {part + 1} ({self.material_names[part]})"

    def _sketch(self) -> Sketch:
        fills: dict[str, list[Floats]] = {name: [] for name in self.material_names}
        for name, loops in zip(self.material_names, self._network.part_loops, strict=True):
            fills[name] += [trace(loop, 1.0) for loop in loops]
        plain = self.shape.named(self.name, unit=self.unit)._sketch()
        return plain._replace(unit=self.unit, fills=tuple(fills.items()), left_out=self._left_out)

    def _moved(self, motion: Motion) -> Self:
        moved = object.__new__(type(self))
        moved.reference, moved._named_reference = self.reference, self._named_reference
        moved.smooth_degrees = self.smooth_degrees
        moved._fillings = tuple(filling.moved(motion) for filling in self._fillings)
        moved._sections = tuple(part._like_this(motion, None) for part in self._sections)
        moved._layers = self._layers and self._layers.moved(motion)
        moved._bonded = self._bonded and self._bonded.moved(motion)
        moved.shape = moved._layers.wall if moved._layers else self.shape._moved(motion)
        return moved

    def _with_materials(self, materials: Sequence[Material]) -> Self:
        """The same parts with other materials. The reference follows, if it was one of the old."""
        other = copy.copy(self)
        for name in ("junctions", "_vertices", "_weighted_moments"):
            vars(other).pop(name, None)
        checked_parts(
            (filling.strip or part, material)
            for part, filling, material in zip(
                self._sections, self._fillings, materials, strict=True
            )
        )
        other._fillings = tuple(
            replace(f, material=m) for f, m in zip(self._fillings, materials, strict=True)
        )
        followed = dict(zip(self.materials, materials, strict=True)).get(
            self._named_reference, self._named_reference
        )
        other._refer_to(followed)
        return other

    def _refer_to(self, reference: Material | str | None) -> None:
        self.reference = checked_reference(reference, self.materials)
        self._named_reference = None if reference is None else self.reference

    def _join(self, weld: float | None, *, warn_of_lost: bool = True) -> None:
        sections = [
            welded(part, weld) if weld and weld <= part.size / 20 else part
            for part in self._sections
        ]
        self.notes = tuple(dict.fromkeys([*self.notes, *(n for s in sections for n in s.notes)]))
        strips = [part for part in sections if isinstance(part, Strip)]
        if len(strips) == len(sections) and (layers := layered(strips)):
            self._layers, self.shape = layers, layers.wall
            seen = set(layers.parts)
        elif len(sections) == 1:
            self.shape, seen = sections[0], {0}
        else:
            zones = [
                (zone, part)
                for part, section in enumerate(sections)
                for zone in zones_of(section, self._fillings[part])
            ]
            self._bonded, self.shape, notes = bonded(zones, weld or 0)
            self.notes += notes
            self.shape.name, self.shape.warnings = self.name, self.warnings
            self.warnings = settled(self.shape, 0 if weld == 0 else None).warnings
            seen = {self._bonded.part(edge.left) for edge in self._bonded.directed.values()}
        if len(seen) < len(sections):
            doubts = [
                f"Nothing is left of {self._described(i)} at {place(next(part.loops())[0].start)}: "
                "later parts displace it. If it is embedded in them, list it after them."
                for i, part in enumerate(sections)
                if i not in seen and warn_of_lost
            ]
            self.warnings = warned(self, *doubts).warnings
            self._keep(sorted(seen))
        self._refer_to(self._named_reference)

    def _keep(self, kept: list[int]) -> None:
        """Drop all parts but those with these numbers."""
        self._sections = tuple(self._sections[i] for i in kept)
        self._fillings = tuple(self._fillings[i] for i in kept)
        if layers := self._layers:
            stations = tuple(layers.stations[i] for i in kept)
            self._layers = replace(
                layers, parts=tuple(map(kept.index, layers.parts)), stations=stations
            )
        if network := self._bonded:
            parts = (kept.index(i) if i in kept else VOID for i in network.part_of_zone)
            self._bonded = replace(network, part_of_zone=tuple(parts))
