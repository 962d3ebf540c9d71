"""Outlines that bring their own coarse mesh."""

from .curves import Arc, Line
from .outline import Outline
from .paths import polyline
from .section import Region


class LSection(Outline):
    """An equal L with sharp outer corners and a fillet, which `divisions` can mesh in blocks.

    The heel is at the origin. Turned or mirrored, the loop still has the fillet as its one arc.
    """

    def __init__(self, leg: float, thickness: float, fillet: float) -> None:
        a, t = leg, thickness
        corners = [(0, 0), (a, 0), (a, t), (t, t), (t, a), (0, a)]
        super().__init__(polyline(corners, [0, 0, 0, fillet, 0, 0], closed=True))


class SlitDisc(Outline):
    """A disc about the origin, cut from its centre along the y axis by a slit of no width."""

    def __init__(self, radius: float) -> None:
        rim = Arc((0, 0), radius)
        self._regions = (Region((Line((0, 0), (radius, 0)), rim, Line((radius, 0), (0, 0)))),)
