"""Area, centroid and second moments of the exact outline, by the divergence theorem."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Point, cross, pair
from .curves import Arc, Curve, Line, SeriesCurve

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(28)
_SIXTEENTHS = np.linspace(0, 1, 17)


class SecondMoments(NamedTuple):
    """Iy = ∫z² dA, Iz = ∫y² dA and Iyz = ∫yz dA, about the centroid."""

    Iy: float
    Iz: float
    Iyz: float


class PrincipalAxes(NamedTuple):
    """I1 ≥ I2, and the angle in degrees from y to the axis of I1, above −90° and up to 90°."""

    I1: float
    I2: float
    angle: float


class Moments(NamedTuple):
    area: float
    centroid: Point
    second: SecondMoments

    @property
    def principal(self) -> PrincipalAxes:
        Iy, Iz, Iyz = self.second
        mean = (Iy + Iz) / 2
        # Round-off must not choose the axes of a symmetric section.
        cos, sin = (v if abs(v) > 1e-9 * mean else 0.0 for v in ((Iy - Iz) / 2, -Iyz))
        radius = float(np.hypot((Iy - Iz) / 2, Iyz))
        return PrincipalAxes(
            mean + radius, mean - radius, float(np.degrees(np.arctan2(sin, cos))) / 2
        )


def moments(boundary: Iterable[Curve]) -> Moments:
    """For f homogeneous of degree n, ∫f dA = ∮f x×dx / (n + 2).

    Args:
        boundary: Curves that form closed loops, with the material on their left.

    Returns:
        The moments of what they enclose.
    """
    curves = list(boundary)
    rules = [_rule(curve) for curve in curves if not isinstance(curve, Line | Arc)]
    rules.append(_on_arcs([curve for curve in curves if isinstance(curve, Arc)]))
    rules.append(_on_lines([curve for curve in curves if isinstance(curve, Line)]))
    x, dx = (np.concatenate(column) for column in zip(*rules, strict=True))
    x = x - curves[0].start
    swept = cross(x, dx)
    area = swept.sum() / 2
    centre = swept @ x / (3 * area)
    x = x - centre
    (Iz, Iyz), (_, Iy) = (cross(x, dx) * x.T) @ x / 4
    second = SecondMoments(float(Iy), float(Iz), float(Iyz))
    return Moments(float(area), pair(curves[0].start + centre), second)


def _on_lines(lines: list[Line]) -> tuple[Floats, Floats]:
    """Two Gauss points on each line, and their weights dx."""
    start = np.array([line.start for line in lines]).reshape(-1, 2)
    chord = np.array([line.end for line in lines]).reshape(-1, 2) - start
    points = [start + (0.5 + side / 12**0.5) * chord for side in (-1, 1)]
    return np.concatenate(points), np.concatenate([chord, chord]) / 2


def _on_arcs(arcs: list[Arc]) -> tuple[Floats, Floats]:
    """The same on circular arcs. The rule holds four waves to round-off, as on a whole circle."""
    rows = [(*arc.centre.tolist(), arc.radius, arc.angle, arc.sweep) for arc in arcs]
    y, z, radius, angle, sweep = np.array(rows).reshape(-1, 5).T[..., None]
    radial = radius * np.exp(1j * np.radians(angle + sweep * (_NODES + 1) / 2))
    points, steps = y + 1j * z + radial, radial * (0.5j * np.radians(sweep) * _WEIGHTS)
    return points.view(float).reshape(-1, 2), steps.view(float).reshape(-1, 2)


def _rule(curve: Curve) -> tuple[Floats, Floats]:
    """Gauss points on a curve, and their weights dx."""
    if isinstance(curve, SeriesCurve) and curve.weight is None and not len(curve.detail):
        edges = curve.edges
    else:
        # Sixteen samples span eight terms of a series, whose products the rule holds.
        cuts = curve.subdivide(90), _SIXTEENTHS, curve.edges, curve.detail[::16]
        edges, curve = np.unique(np.concatenate(cuts)), curve.quick
    half = np.diff(edges)[:, None] / 2
    t = (edges[:-1, None] + half * (_NODES + 1)).ravel()
    return curve.at(t), curve.at(t, 1) * (half * _WEIGHTS).reshape(-1, 1)
