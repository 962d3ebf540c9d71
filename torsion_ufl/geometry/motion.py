"""Affine maps of the plane."""

from dataclasses import dataclass, field

import numpy as np

from ..support.arrays import Floats, cross


@dataclass(frozen=True, eq=False)
class Motion:
    """The map x ↦ matrix·x + shift."""

    matrix: Floats = field(default_factory=lambda: np.eye(2))
    shift: Floats = field(default_factory=lambda: np.zeros(2))

    def __call__(self, points: Floats) -> Floats:
        return self.vector(points) + self.shift

    def vector(self, vectors: Floats) -> Floats:
        return vectors @ self.matrix.T

    @property
    def mirrors(self) -> bool:
        return bool(cross(*self.matrix) < 0)

    @property
    def scale(self) -> float:
        """The factor on lengths, for a map that keeps angles."""
        return float(np.sqrt(abs(cross(*self.matrix))))

    @property
    def keeps_angles(self) -> bool:
        gram = self.matrix.T @ self.matrix / self.scale**2
        return bool(np.abs(gram - np.eye(2)).max() < 1e-13)


def direction(degrees: float) -> Floats:
    """The unit vector at an angle from the y axis; exact at multiples of 90°."""
    quarters, rest = divmod(degrees, 90)
    unit = np.exp(1j * np.radians(rest)) * (1, 1j, -1, -1j)[int(quarters) % 4]
    return np.array([unit.real, unit.imag])
