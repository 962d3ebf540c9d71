"""The spine of an intrinsic coordinate system, equations (1) to (5) of Aalto, Paavola & Salonen.

ζ is the arc length along the spine and η the distance from it, along e_η: e_ζ turned clockwise.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, dot, norm, perp
from .curves import Arc, Curve, Line

_gauss = functools.cache(np.polynomial.legendre.leggauss)


class Frame(NamedTuple):
    """The spine at given ζ: its point r_P, its tangent e_ζ and its curvature 1/R."""

    r_P: Floats
    e_zeta: Floats
    curvature: Floats

    @property
    def e_eta(self) -> Floats:
        """The normal: e_ζ turned clockwise."""
        return -perp(self.e_zeta)

    def position(self, eta: Floats) -> Floats:
        """Equation (1).

        Args:
            eta: Distances from the spine.

        Returns:
            r = r_P + η e_η.
        """
        return self.r_P + eta[..., None] * self.e_eta


def frame(spine: Curve, zeta: Floats) -> Frame:
    """The spine at given distances along it.

    Args:
        spine: A smooth curve.
        zeta: Arc lengths from its start, of any shape.

    Returns:
        The frames there.
    """
    if isinstance(spine, Line | Arc):
        return frame_at_parameter(spine, zeta / spine.length)
    columns = spine.by_length(np.asarray(zeta / spine.length))
    r_P, e_zeta = spine.start + spine.length * columns[..., :2], columns[..., 2:4]
    return Frame(r_P, e_zeta / norm(e_zeta)[..., None], columns[..., 4] / spine.length)


def frame_at_parameter(spine: Curve, t: Floats) -> Frame:
    """The spine at given values of its own parameter.

    Args:
        spine: A smooth curve.
        t: Parameters, of any shape.

    Returns:
        The frames there.
    """
    if isinstance(spine, Line):
        e_zeta = np.broadcast_to(spine.end_tangents[0], (*np.shape(t), 2)).copy()
        return Frame(spine.at(t), e_zeta, np.zeros(np.shape(t)))
    if isinstance(spine, Arc):
        sense, phi = math.copysign(1, spine.sweep), np.radians(spine.angle + spine.sweep * t)
        radial = np.empty((*np.shape(t), 2))
        radial[..., 0], radial[..., 1] = np.cos(phi), np.sin(phi)
        curvature = np.full(np.shape(t), sense / spine.radius)
        return Frame(spine.centre + spine.radius * radial, sense * perp(radial), curvature)
    return Frame(spine.at(t), spine.tangent(t), spine.curvature(t))


def natural_pole(spine: Curve) -> Floats:
    """The pole that suits a spine: the point from which r_Pζ is least along it.

    Args:
        spine: A smooth curve.

    Returns:
        An arc's centre, a line's middle, or a point near the centres of curvature of another curve.
    """
    if isinstance(spine, Arc):
        return spine.centre
    if isinstance(spine, Line):
        return (spine.start + spine.end) / 2
    nodes, weights = _gauss(48)
    r_P, e_zeta, _ = frame(spine, (nodes + 1) / 2 * spine.length)
    middle = weights @ r_P / 2
    # A weak pull towards the middle keeps the pole of a nearly straight spine close by.
    normal_matrix = (weights * e_zeta.T) @ e_zeta + 1e-3 * np.eye(2)
    return middle + np.linalg.solve(normal_matrix, (weights * dot(r_P - middle, e_zeta)) @ e_zeta)
