"""Hyperbolic functions along an element, free of overflow and of cancellation.

The element spans −1 ≤ t ≤ 1, and a ≥ 0 is its half length in units of the decay length.
Below a = 1 the functions are summed as series, and above it written in decaying exponentials.
"""

from math import factorial
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats

_TERMS = range(1, 11)  # enough for double precision at a = 1


def coth_excess(a: Floats) -> Floats:
    """(a coth a − 1)/a², which is 1/3 at a = 0.

    Args:
        a: The half lengths.

    Returns:
        A value for each.
    """
    small, large = np.minimum(a, 1), np.maximum(a, 1)
    fraction = np.zeros_like(small)
    for n in reversed(_TERMS):  # Lambert's continued fraction
        fraction = 1 / (2 * n + 1 + small**2 * fraction)
    return np.where(a < 1, fraction, (1 / np.tanh(large) - 1 / large) / large)


def a_coth(a: Floats) -> Floats:
    """a coth a, which is 1 at a = 0.

    Args:
        a: The half lengths.

    Returns:
        A value for each.
    """
    return 1 + a**2 * coth_excess(a)


class Shapes(NamedTuple):
    """Solutions of a² f − f'' = g. Those with a right side g vanish at both ends."""

    even: Floats  # cosh at / cosh a
    odd: Floats  # sinh at / sinh a
    constant: Floats  # g = 1
    linear: Floats  # g = t
    parabolic: Floats  # g = (1 − t²)/2


def shapes(a: Floats, t: Floats) -> Shapes:
    """Evaluate the solutions along elements.

    Args:
        a: The half lengths.
        t: A place in each element.

    Returns:
        The five solutions there.
    """
    pairs = zip(_series(np.minimum(a, 1), t), _exponentials(np.maximum(a, 1), t), strict=True)
    return Shapes(*(np.where(a < 1, short, long) for short, long in pairs))


def _series(a: Floats, t: Floats) -> Shapes:
    n = np.array(_TERMS)
    even_factorial = np.array([float(factorial(2 * i)) for i in _TERMS])
    term, square = a[..., None] ** (2 * n - 2) / even_factorial, t[..., None] ** 2
    power = square**n
    higher = (1 - square * power) / ((2 * n + 1) * (2 * n + 2))
    constant = np.sum(term * (1 - power), axis=-1) / np.cosh(a)
    linear = t * np.sum(term * (1 - power) / (2 * n + 1), axis=-1) * a_coth(a) / np.cosh(a)
    parabolic = np.sum(term * ((1 - square) / 2 - higher), axis=-1) / np.cosh(a)
    return Shapes(1 - a**2 * constant, t - a**2 * linear, constant, linear, parabolic)


def _exponentials(a: Floats, t: Floats) -> Shapes:
    from_end, from_start, across = np.exp(a * (t - 1)), np.exp(-a * (t + 1)), np.exp(-2 * a)
    even, odd = (from_end + from_start) / (1 + across), (from_end - from_start) / (1 - across)
    constant = (1 - even) / a**2
    return Shapes(even, odd, constant, (t - odd) / a**2, ((1 - t**2) / 2 - constant) / a**2)
