"""Values along a solved member."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..support.arrays import Floats, Ints
from .checks import stations_within
from .element import Elements
from .member import Member

# The power of length by which each resultant exceeds a force.
_LEVERS = {"N": 0, "Vy": 0, "Vz": 0, "My": 1, "Mz": 1, "MT": 1, "MTp": 1, "MTs": 1, "Mw": 2}
# The shares of a frame's largest resultant, and of its largest motion, that count as round-off.
# The first is what linear.py solves to. A slender member's softness magnifies it in the second.
_FORCE_NOISE, _MOTION_NOISE = 1e-9, 1e-7


class Stations(NamedTuple):
    """Values along a member. Forces act on the face whose outward normal is the local x."""

    s: Floats  # the distance from the start
    position: Floats  # (…, 3), global
    displacement: Floats  # (…, 3), global, of the centroid
    twist: Floats
    warping: Floats  # ψ
    N: Floats
    Vy: Floats
    Vz: Floats
    My: Floats  # ∫σ z dA
    Mz: Floats  # −∫σ y dA
    MT: Floats  # the torque about the shear centre, MTp + MTs
    MTp: Floats
    MTs: Floats
    Mw: Floats  # the bimoment ∫σ ω dA


@dataclass(frozen=True, eq=False)
class SolvedMember:
    """A member, and the row at which its elements begin in the arrays of the whole frame."""

    member: Member
    first: int
    elements: Elements
    ends: Floats
    forces: Floats

    def at(self, s: ArrayLike) -> Stations:
        """The values at given places.

        Args:
            s: Distances from the member's start.

        Returns:
            The stations, in the shape of `s`.
        """
        length, count = self.member.axis.length, self.member.elements
        s = stations_within("s", s, length)
        steps = s / length * count
        i = np.minimum((steps + 1e-12 * count).astype(int), count - 1)
        return self._stations(i, np.clip(2 * (steps - i) - 1, -1, 1))

    def sampled(self, intervals: int, *, graded: bool = False) -> Stations:
        """The values at both ends of every element, and at points between.

        Args:
            intervals: The least number of intervals along the member.
            graded: Whether the points lie closer near each element's ends.

        Returns:
            The stations, in order.
        """
        count = self.member.elements
        t = np.linspace(-1, 1, 1 + -(-intervals // count))
        t = np.sin(np.pi / 2 * t) if graded else t
        return self._stations(np.arange(count).repeat(len(t)), np.tile(t, count))

    def _stations(self, i: Ints, t: Floats) -> Stations:
        shape, i, t = np.shape(i), np.ravel(i), np.ravel(t)
        rows, axis, share = self.first + i, self.member.axis, (1 + t) / 2
        values = self.elements[rows].inside(t, self.ends[rows], self.forces[rows])
        values["s"] = (i + share) / self.member.elements * axis.length
        values["position"] = axis.points[i] + share[:, None] * (axis.points[i + 1] - axis.points[i])
        return Stations(**{key: v.reshape(shape + v.shape[1:])[()] for key, v in values.items()})


def for_drawing(members: Mapping[str, SolvedMember]) -> dict[str, Stations]:
    """Dense values along a frame, with zero for a motion or resultant that is only round-off.

    Args:
        members: All members of the frame, since round-off comes from its largest values.

    Returns:
        The stations, by member.
    """
    intervals = int(np.clip(20_000 // len(members), 4, 200))
    along = {name: solved.sampled(intervals, graded=True) for name, solved in members.items()}
    whole = Stations(*map(np.concatenate, zip(*along.values(), strict=True)))
    size = np.ptp(whole.position, axis=0).max()
    force = max(abs(getattr(whole, key)).max() / size**power for key, power in _LEVERS.items())
    noise = {key: _FORCE_NOISE * force * size**power for key, power in _LEVERS.items()}
    motion = max(abs(whole.twist).max(), abs(whole.displacement).max() / size)
    noise |= {"twist": _MOTION_NOISE * motion, "displacement": _MOTION_NOISE * motion * size}

    def cleaned(stations: Stations) -> Stations:
        idle = [key for key in noise if abs(getattr(stations, key)).max() <= noise[key]]
        return stations._replace(**{key: np.zeros_like(getattr(stations, key)) for key in idle})

    return {name: cleaned(stations) for name, stations in along.items()}


def with_gaps(parts: Sequence[Floats]) -> Floats:
    """Join the values of several members, to be drawn as one broken line.

    Args:
        parts: An array for each member.

    Returns:
        One array, with a NaN after each part to lift the pen.
    """
    return np.concatenate([row for part in parts for row in (part, part[:1] * np.nan)])
