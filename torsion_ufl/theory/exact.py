"""Closed forms and series for the sections that have them. Stresses are per unit torque."""

import math

import numpy as np

from ..geometry.curves import Arc, EllipticArc, Line
from ..geometry.section import Section
from ..geometry.strip import Strip
from ..support.arrays import norm

ACCURACY = 1e-13  # relative, of everything that `known` returns

_N = np.arange(1.0, 10_001)
_ODD = _N[::2]


def known(section: Section) -> dict[str, float]:
    """The closed forms for a section, wherever it lies.

    Args:
        section: Any section.

    Returns:
        Those of J, tau_max and warping_constant that are known.
    """
    if isinstance(section, Strip) and len(section.stretches) == 1:
        spine, faces = section.stretches[0].spine, section.stretches[0].faces
        if isinstance(spine, Arc) and len(faces) == 1:
            inner, outer = np.sort(np.sign(spine.sweep) * faces[0]).tolist()
            a, t = spine.radius + inner, outer - inner
            return tube(a, t) if section.closed else annular_sector(a, t, abs(spine.sweep))
    loop, *others = section.loops()
    if others:
        return {}
    if len(loop) == 1 and isinstance(loop[0], EllipticArc) and not section.corners:
        moments = section.moments
        I1, I2 = moments.principal[:2]
        return ellipse(2 * math.sqrt(I1 / moments.area), 2 * math.sqrt(I2 / moments.area))
    lines = [curve for curve in loop if isinstance(curve, Line)]
    square = [abs(corner.angle - 90) < 1e-12 for corner in section.corners]
    if len(loop) == len(lines) == sum(square) == 4:
        return rectangle(loop[0].length, loop[1].length)
    if len(loop) == 3 and len(lines) == 2:
        i = next(i for i, curve in enumerate(loop) if curve not in lines)
        rim, apex = loop[i], loop[i - 1].start
        if isinstance(rim, Arc) and norm(apex - rim.centre) < 1e-14 * rim.radius:
            return sector(rim.radius, abs(rim.sweep))
    return {}


def ellipse(a: float, b: float) -> dict[str, float]:
    """A solid ellipse.

    Args:
        a: One semi-axis.
        b: The other.

    Returns:
        J, tau_max and, unless it is nearly a circle, warping_constant.
    """
    values = {
        "J": math.pi * (a * b) ** 3 / (a**2 + b**2),
        "tau_max": 2 / (math.pi * a * b * min(a, b)),
    }
    if not math.isclose(a, b, rel_tol=0.01):  # nearer to a circle, a² − b² has lost its digits
        values["warping_constant"] = (
            math.pi * (a * b) ** 3 / 24 * ((a**2 - b**2) / (a**2 + b**2)) ** 2
        )
    return values


def tube(a: float, t: float) -> dict[str, float]:
    """A closed circular tube.

    Args:
        a: The inner radius.
        t: The thickness.

    Returns:
        J and tau_max.
    """
    b = a + t
    J = math.pi / 2 * t * (a + b) * (a**2 + b**2)
    return {"J": J, "tau_max": b / J}


def rectangle(a: float, b: float) -> dict[str, float]:
    """A rectangle, by Saint-Venant's series.

    Args:
        a: One side.
        b: The other.

    Returns:
        J and tau_max.
    """
    a, b = max(a, b), min(a, b)
    x = _ODD * math.pi * a / (2 * b)
    J = a * b**3 / 3 * (1 - 192 * b / (math.pi**5 * a) * float(np.sum(np.tanh(x) / _ODD**5)))
    tau = b * (1 - 8 / math.pi**2 * float(np.sum(_sech(x) / _ODD**2)))
    return {"J": J, "tau_max": tau / J}


def sector(radius: float, degrees: float) -> dict[str, float]:
    """A sector of a circle.

    Args:
        radius: Its radius.
        degrees: The angle at its apex.

    Returns:
        J.
    """
    alpha = math.radians(degrees)
    terms = 8 * alpha / (_ODD * math.pi * (_ODD * math.pi / alpha + 2)) ** 2
    return {"J": radius**4 * _with_tail(terms)}


def annular_sector(a: float, t: float, degrees: float) -> dict[str, float]:
    """An open ring.

    With s = ln(r/a), Prandtl's equation is φ_ss + φ_θθ = −2r² on a rectangle. A sine series in s
    has only positive terms, so it keeps its digits in a thin wall, as the usual one in θ does not.

    Args:
        a: The inner radius.
        t: The thickness.
        degrees: The angle that it covers.

    Returns:
        J unless it is a sliver, and tau_max unless it is short.
    """
    b, alpha, width = a + t, math.radians(degrees), math.log1p(t / a)
    if alpha < width / 4:  # a sliver, for which these terms cancel instead
        return {}
    mu = _N * math.pi / width
    load = 4 / width * mu / (4 + mu**2) * np.where(_N % 2, a**2 + b**2, -t * (a + b))
    J = width / 2 * _with_tail((load / mu) ** 2 * (alpha - 2 * np.tanh(mu * alpha / 2) / mu))
    if alpha * a < 2 * t:  # so short that the largest stress may lie on an end
        return {"J": J}
    # Half way along the inner face: the slope in an endless ring, less what the two ends take.
    endless = a**2 * math.fsum((2 * width) ** n / math.factorial(n + 1) for n in range(1, 40))
    tau = (endless - float(np.sum(load / mu * _sech(mu * alpha / 2)))) / a
    return {"J": J, "tau_max": tau / J}


def _with_tail(terms: np.ndarray) -> float:
    """The sum of a series whose terms fall as 1/n⁴, with an integral for those that are left."""
    return float(terms.sum() + terms[-2:].mean() * len(terms) / 3)


def _sech(x: np.ndarray) -> np.ndarray:
    return 1 / np.cosh(x.clip(max=300))
