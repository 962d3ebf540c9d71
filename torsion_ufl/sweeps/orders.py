"""Observed orders and Richardson's extrapolation, for values on meshes of falling cell size h."""

import math
from collections.abc import Sequence

ROUND_OFF = 1e-12  # relative; smaller errors and differences say nothing about the mesh
AGREEMENT = 0.1  # between two successive orders, for a sequence to count as asymptotic


def order_of_errors(h: Sequence[float], errors: Sequence[float], noise: float) -> float | None:
    """Fit e = C·hᵖ through two errors.

    Args:
        h: The two cell sizes.
        errors: With their signs.
        noise: How far off the errors may be.

    Returns:
        p, unless the errors change sign or are near the noise.
    """
    if errors[0] * errors[1] <= 0 or min(map(abs, errors)) < 10 * noise:
        return None
    return math.log(errors[0] / errors[1]) / math.log(h[0] / h[1])


def order_of_values(h: Sequence[float], values: Sequence[float]) -> float | None:
    """Fit v = v₀ + C·hᵖ through three values.

    Args:
        h: The three cell sizes.
        values: One for each.

    Returns:
        p, if the values approach a limit from one side.
    """
    from scipy.optimize import brentq

    coarse, fine = values[0] - values[1], values[1] - values[2]
    if coarse * fine <= 0 or abs(fine) < 10 * ROUND_OFF * abs(values[2]):
        return None

    def mismatch(p: float) -> float:
        steps = math.expm1(p * math.log(h[0] / h[1])) / -math.expm1(p * math.log(h[2] / h[1]))
        return math.log(steps * fine / coarse)

    return brentq(mismatch, 0.1, 40, xtol=1e-13) if mismatch(0.1) < 0 < mismatch(40) else None


def extrapolated(h: Sequence[float], values: Sequence[float]) -> float | None:
    """Find the limit from the last three values.

    Args:
        h: The cell sizes.
        values: One for each.

    Returns:
        The limit, if the three values before the last have the same order.
    """
    if len(values) < 4:
        return None
    before, p = order_of_values(h[-4:-1], values[-4:-1]), order_of_values(h[-3:], values[-3:])
    if before is None or p is None or p < 0.5 or abs(p - before) > AGREEMENT * p:
        return None
    return values[-1] + (values[-1] - values[-2]) / ((h[-2] / h[-1]) ** p - 1)
