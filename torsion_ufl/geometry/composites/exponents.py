"""The exponents λ with which the warping goes as ρ^λ at a vertex where wedges of material meet.

The map x ↦ G^(−1/2) x makes a wedge isotropic, with the modulus g = √det G and another angle β. It
stretches the wedge's second side m times as much as its first. In each wedge the warping is then
ρ^λ u(β) with u″ + λ²u = 0, and from one to the next u and the flux g u′ are continuous.
"""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ...support.arrays import Floats

COUNT = 3  # of the exponents that are found; the first two may both be 1
_SLIVER = 1e-7  # radians; a narrower wedge passes u and the flux on unchanged


class Wedge(NamedTuple):
    """A wedge after it was made isotropic."""

    g: float
    beta: float
    log_m: float

    @classmethod
    def of(cls, G: Floats, start: float, angle: float) -> "Wedge":
        """Of the tensor `G`, from the direction `start` anticlockwise by an `angle`, in radians."""
        (a, b), (_, c) = G.tolist()
        if a == c and b == 0:
            return cls(a, angle, 0.0)
        g = math.sqrt(a) * math.sqrt(c) * math.sqrt(1 - (b / a) * (b / c))

        def product(s: float, t: float) -> float:
            """e(s)·Se(t), times g."""
            y, z = math.cos(s) * math.cos(t), math.sin(s) * math.sin(t)
            return (c * y - b * math.sin(s + t) + a * z) / g

        end = start + angle
        beta = math.atan2(math.sin(angle), product(start, end))
        beta += 2 * math.pi * round((angle - beta) / (2 * math.pi))  # it is within π of the angle
        return cls(g, beta, math.log(product(end, end) / product(start, start)) / 2)


def exponents(wedges: Sequence[Wedge], *, closed: bool) -> tuple[complex, ...]:
    """The exponents with the least positive real parts, in rising order of those.

    Args:
        wedges: Anticlockwise around the vertex.
        closed: Whether they surround it. Else the first and the last have a free side.

    Returns:
        `COUNT` exponents. Complex ones come in conjugate pairs, and only around an inner vertex.
    """
    wide = [wedge for wedge in wedges if wedge.beta > _SLIVER] or [Wedge(1, _SLIVER, 0)]
    stiffest = max(wedge.g for wedge in wide)
    # Rounded, so that the many equal junctions of a laminate are solved once.
    key = tuple((float(f"{g / stiffest:.13g}"), round(beta, 13)) for g, beta, _ in wide)
    if closed:
        return _around(key, round(sum(wedge.log_m for wedge in wedges), 12))
    return _between_free_sides(key)


@functools.lru_cache(1024)
def _between_free_sides(wedges: tuple[tuple[float, float], ...]) -> tuple[complex, ...]:
    """A Sturm–Liouville problem: the phase of u rises with λ, and is kπ at the k-th exponent."""
    total = sum(beta for _, beta in wedges)
    if len({g for g, _ in wedges}) == 1:
        return tuple(k * math.pi / total for k in range(1, COUNT + 1))

    def phase(exponent: float) -> float:
        angle, before = 0.0, wedges[0][0]
        for g, beta in wedges:
            turns = math.pi * round(angle / math.pi)
            angle = turns + math.atan(before / g * math.tan(angle - turns)) + exponent * beta
            before = g
        return angle

    found = []
    for k in range(1, COUNT + 1):
        low, high = 0.0, (k + len(wedges) / 2) * math.pi / total
        while high - low > 1e-13 * high:
            middle = (low + high) / 2
            low, high = (middle, high) if phase(middle) < k * math.pi else (low, middle)
        found.append(high)
    return tuple(found)


@functools.lru_cache(1024)
def _around(wedges: tuple[tuple[float, float], ...], log_m: float) -> tuple[complex, ...]:
    """Roots may be double or complex here, so they are found as eigenvalues, by Galerkin's method.

    Once round, ρ has grown by the factor Πm. With κ = Σ log m / Σβ, v = exp(λκβ) u is periodic,
    and ∫g (v′ − λκv)(w′ + λκw) dβ = λ² ∫g v w dβ for all periodic w.
    """
    total = sum(beta for _, beta in wedges)
    if log_m == 0 and all(abs(beta - math.pi) < 1e-9 for _, beta in wedges) and len(wedges) == 2:
        return 1.0, 1.0, 2.0
    # The third mode has about two waves, which these degrees hold to 1e-10 in the eigenvalue.
    degrees = [6 + math.ceil((14 + len(wedges)) * beta / total) for _, beta in wedges]
    size, kappa = sum(degrees), log_m / total
    stiffness, skew, mass = matrices = np.zeros((3, size, size))
    for (g, beta), degree, end in zip(wedges, degrees, np.cumsum(degrees), strict=True):
        nodes = np.arange(end - degree, end + 1) % size
        scales = g * np.array([2 / beta, kappa, beta / 2 * (1 + kappa**2)])
        for matrix, scale, element in zip(matrices, scales, _element(degree), strict=True):
            np.add.at(matrix, np.ix_(nodes, nodes), scale * element)
    # In a basis whose mass matrix is the identity, contrasts of stiffness cost no digits.
    basis = np.linalg.inv(np.linalg.cholesky(mass))
    stiffness, skew = basis @ stiffness @ basis.T, basis @ skew @ basis.T
    values, vectors = np.linalg.eigh(stiffness)
    # The least mode is the constant, whose λ = 0 is no exponent.
    root = (vectors * np.sqrt(np.abs(values)))[:, 1:]
    # λ²v = λ·skew v + stiffness v, as a linear problem in v and its slope over λ.
    roots = np.linalg.eigvals(np.block([[skew, root], [root.T, np.zeros((size - 1, size - 1))]]))
    roots = roots[np.argsort(np.abs(roots))[1:]]
    resolved = roots[roots.real > 0][: COUNT + 2].tolist()
    plain = [complex(root) if abs(root.imag) > 1e-7 else root.real for root in resolved]
    return tuple(sorted(plain, key=lambda root: (round(root.real, 9), -root.imag))[:COUNT])


@functools.cache
def _element(degree: int) -> Floats:
    """∫v′w′, ∫(v′w − vw′) and ∫vw on [−1, 1], for two hats with bubbles between them."""
    x, weights = legendre.leggauss(degree + 1)
    P = legendre.legvander(x, degree).T
    bubbles = (P[2:] - P[:-2]) / (2 * np.arange(1, degree) + 1)[:, None]
    v = np.vstack([(1 - x) / 2, bubbles, (1 + x) / 2])
    slope = np.vstack([-P[0] / 2, P[1:-1], P[0] / 2])
    mixed = (v * weights) @ slope.T
    return np.array([(slope * weights) @ slope.T, mixed - mixed.T, (v * weights) @ v.T])
