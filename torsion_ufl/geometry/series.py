"""Smooth functions on [0, 1] as Chebyshev series, good to round-off."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from ..support.arrays import EPS, Floats

type Function = Callable[[Floats], Floats]

MAX_TERMS = 1025


def interpolate(function: Function, terms: int) -> Floats:
    """The series that meets a function at Chebyshev points, ends included.

    Args:
        function: Takes an array of parameters. Its values may be vectors.
        terms: The number of points.

    Returns:
        The coefficients, along the first axis.
    """
    n = max(terms - 1, 1)
    values = function((1 + np.cos(np.pi * np.arange(n + 1) / n)) / 2)
    series = np.fft.rfft(np.concatenate([values, values[-2:0:-1]]), axis=0).real / n
    series[[0, -1]] /= 2
    return series


def fit(function: Function, t: Floats, values: Floats, noise: float = 0.0) -> Floats | None:
    """The shortest single series that holds a function.

    Args:
        function: Takes an array of parameters, and returns a row of values for each.
        t: Parameters that show all of the function's detail.
        values: The function's values there.
        noise: The error in those values, where that is more than round-off.

    Returns:
        The coefficients, or None if `MAX_TERMS` of them do not hold it.
    """
    # Stored sweeps know a curve by its terms, and their number depends on these very points.
    floor = max(4 * EPS * np.abs(function(np.linspace(0, 1, 48) ** 1.1)).max(), noise)
    terms = 17
    while terms <= MAX_TERMS:
        series = interpolate(function, terms)
        sizes = np.abs(series).max(axis=1)
        if sizes[-terms // 4 :].max() <= floor:
            series = series[: np.flatnonzero(sizes > floor / 4).max(initial=0) + 1]
            if np.abs(evaluate(series, t) - values).max() <= 1e3 * floor:
                return series
        terms = 2 * terms - 1
    return None


def derivative(series: Floats, order: int = 1) -> Floats:
    """Differentiate a series.

    Args:
        series: Coefficients, along the first axis.
        order: How often.

    Returns:
        The coefficients of the derivative.
    """
    return chebyshev.chebder(series, order, scl=2) if order else series


def evaluate(series: Floats, t: Floats, order: int = 0) -> Floats:
    """Sum a series.

    Args:
        series: Coefficients, of shape (terms,) or (terms, components).
        t: Parameters, of any shape.
        order: Of the derivative to take.

    Returns:
        The values, with any components along the last axis.
    """
    values = chebyshev.chebval(2 * t - 1, derivative(series, order))
    return values.transpose(*range(1, values.ndim), 0) if series.ndim == 2 else values


def nodes(count: int) -> Floats:
    """Chebyshev points, which crowd towards the ends as the detail of a polynomial can.

    Args:
        count: The number of points.

    Returns:
        Rising parameters, from 0 to 1.
    """
    return (1 - np.cos(np.linspace(0, np.pi, count))) / 2
