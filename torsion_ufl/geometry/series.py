"""Smooth functions on [0, 1] as Chebyshev series, good to round-off."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from ..errors import InputError
from ..support.arrays import EPS, Floats

MAX_TERMS = 1025
_PROBES = np.linspace(0, 1, 48) ** 1.1


def interpolate(function: Callable[[Floats], Floats], terms: int) -> Floats:
    """The series with `terms` terms that meets `function` at Chebyshev points, ends included."""
    n = max(terms - 1, 1)
    values = function((1 + np.cos(np.pi * np.arange(n + 1) / n)) / 2)
    series = np.fft.rfft(np.concatenate([values, values[-2:0:-1]]), axis=0).real / n
    series[[0, -1]] /= 2
    return series


def fit(name: str, function: Callable[[Floats], Floats], *, noise: float = 0.0) -> Floats:
    """The shortest series that holds a smooth `function`, whose values may be vectors.

    `noise` is the error in the function's own values, where that is more than round-off.
    """
    probed = function(_PROBES)
    terms = 17
    while terms <= MAX_TERMS:
        series = interpolate(function, terms)
        if not (np.isfinite(series).all() and np.isfinite(probed).all()):
            raise InputError(f"{name} has values that are not finite")
        sizes = np.abs(series).reshape(terms, -1).max(axis=1)
        floor = max(4 * EPS * np.abs(probed).max(), noise)
        if sizes[-terms // 4 :].max() <= floor:
            series = series[: np.flatnonzero(sizes > floor / 4).max(initial=0) + 1]
            if np.abs(evaluate(series, _PROBES) - probed).max() <= 1e3 * floor:
                return series
        terms = 2 * terms - 1
    raise InputError(
        f"{name} is not smooth: it has a kink, a jump or very fine detail. "
        "Split the curve at such places, and give it as several pieces."
    )


def evaluate(series: Floats, t: Floats, order: int = 0) -> Floats:
    """The series, or its derivative of an `order`, at `t`. Vector components come last."""
    if order:
        series = chebyshev.chebder(series, order, scl=2)
    values = chebyshev.chebval(2 * t - 1, series)
    return np.moveaxis(values, 0, -1) if series.ndim == 2 else values
