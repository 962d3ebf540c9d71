"""One smooth piece of a strip: a curve of the spine, and the wall along it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..support.arrays import EPS, Floats
from . import series
from .curves import Arc, Curve, Line, PiecewiseCurve
from .fitting.functions import piecewise_curve, series_curve
from .fitting.piecewise import Piecewise, tabulate
from .motion import Motion
from .spine import frame, frame_at_parameter


@dataclass(frozen=True, eq=False)
class Stretch:
    """One smooth piece of a strip. Places in it are fractions across the wall and along the spine.

    Args:
        spine: A smooth curve.
        wall: The faces (−h₁, h₂) over the fraction along it.
        start: The ζ at which the stretch starts, along the whole strip.
    """

    spine: Curve
    wall: Piecewise
    start: float = 0.0

    @cached_property
    def faces(self) -> Floats:
        """All coefficients of the wall; just the row (−h₁, h₂) if it is constant."""
        return self.wall.terms.reshape(-1, 2)

    @property
    def uniform(self) -> bool:
        """Whether the wall and the spine's curvature are the same all along."""
        return isinstance(self.spine, Line | Arc) and len(self.faces) == 1

    def eta(self, across: Floats | float, along: Floats) -> Floats:
        """The distance from the spine.

        Args:
            across: Fractions across the wall, from −h₁ to h₂.
            along: Fractions along the spine.

        Returns:
            η at those places.
        """
        if len(self.faces) == 1:
            return _between(self.faces[0], across) + np.zeros(np.shape(along))
        return _between(self.wall.shortened(along), across)

    def position(self, across: Floats | float, along: Floats) -> Floats:
        """The points of the wall.

        Args:
            across: Fractions across the wall, from −h₁ to h₂.
            along: Fractions along the spine.

        Returns:
            (y, z) at those places.
        """
        return frame(self.spine, along * self.spine.length).position(self.eta(across, along))

    def thickness(self, along: Floats) -> Floats:
        """The wall's thickness.

        Args:
            along: Fractions along the spine.

        Returns:
            h₁ + h₂ there.
        """
        if len(self.faces) == 1:
            return np.full(np.shape(along), self.faces[0, 1] - self.faces[0, 0])
        faces = self.wall.shortened(along)
        return faces[..., 1] - faces[..., 0]

    def samples(self) -> Floats:
        """Where to look at the stretch.

        Returns:
            Rising fractions along the spine, dense enough to see every bend of spine and wall.
        """
        return self._samples

    @cached_property
    def detail(self) -> Floats:
        """The fractions along the spine that show the detail of long series; see `Curve.detail`."""
        spine = self.spine.quick
        along = np.clip(spine.arc_length(self.spine.detail) / spine.length, 0, 1)
        return np.union1d(along, self.wall.samples) if len(self.faces) > 8 else along

    def face(self, across: float) -> Curve:
        """A line of the wall that runs along the spine.

        Args:
            across: The fraction across the wall: 0 is the left face and 1 the right.

        Returns:
            The curve, with the fraction along the spine as its parameter.
        """
        spine = self.spine
        if isinstance(spine, Line) and len(self.faces) <= 2:
            return Line(*self.position(across, np.array([0.0, 1.0])))
        if isinstance(spine, Arc) and len(self.faces) == 1:
            eta = float(self.eta(across, np.zeros(())))
            radius = spine.radius + np.sign(spine.sweep) * eta
            return Arc(spine.centre, radius, spine.angle, spine.sweep)
        return self._single_face(across) or self._piecewise_face(across)

    def moved(self, motion: Motion) -> "Stretch":
        """Map the stretch.

        Args:
            motion: A map that keeps angles.

        Returns:
            The image.
        """
        terms = -self.wall.terms[..., ::-1] if motion.mirrors else self.wall.terms
        wall = self.wall.with_terms(motion.scale * terms)
        return Stretch(self.spine.moved(motion), wall, motion.scale * self.start)

    def _single_face(self, across: float) -> Curve | None:
        """The face as one series, if one holds it."""
        spine = self.spine
        if isinstance(spine, PiecewiseCurve) or self.wall.panels > 1:
            return None

        def untabulated(along: Floats) -> Floats:
            # Stored sweeps know a strip by the last digits of its faces, which tables would change.
            on_spine = frame_at_parameter(spine, spine.parameter(along * spine.length))
            return on_spine.position(_between(self.wall(along), across))

        points = self.position(across, self._samples)
        terms = series.fit(untabulated, self._samples, points, 16 * EPS * spine.length)
        return None if terms is None else series_curve(terms)

    def _piecewise_face(self, across: float) -> Curve:
        spine, edges = self.spine, self.wall.shortened.edges
        if not isinstance(spine, Line | Arc):
            edges = np.union1d(edges, spine.by_length.edges)
        size = np.abs(self.position(across, edges)).max() + spine.length
        return piecewise_curve(tabulate(lambda t: self.position(across, t), edges, 8 * EPS * size))

    @cached_property
    def _samples(self) -> Floats:
        if self.uniform:
            return np.array([0.0, 1.0])
        along = np.union1d(np.linspace(0, 1, 129), self.detail)
        if isinstance(self.spine, Line | Arc):
            return along
        return np.union1d(along, self.spine.by_length.samples)


def _between(faces: Floats, across: Floats | float) -> Floats:
    return faces[..., 0] * (1 - across) + faces[..., 1] * across
