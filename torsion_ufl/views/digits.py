"""Numbers as text, with the digits that their errors leave."""

import math
from collections.abc import Sequence


def supported(value: float, error: float, *, may_vanish: bool = False, most: int = 10) -> str:
    """The digits of `value` that are within one unit of the last from any number within `error`.

    The first digit is always given, unless the value `may_vanish` and cannot be told from zero.
    There are no more than `most`.
    """
    if value == 0 or (may_vanish and abs(value) <= error):
        return "0"
    if 2 * error <= 10.0 ** (_exponent(value) - most):
        return f"{value:.{most}g}"
    last = min(math.ceil(math.log10(2 * error)), _exponent(value))
    if error + abs(round(value, 1 - last) - value) <= 10.0 ** (last - 1):
        last = max(last - 1, _exponent(value) - most + 1)  # the next digit happens to hold too
    rounded = round(value, -last)
    digits, e, exponent = f"{rounded:#.{_exponent(rounded) - last + 1}g}".partition("e")
    return digits.rstrip(".") + e + exponent


def error_beside(texts: Sequence[str], values: Sequence[float], error: float) -> str:
    """The `error` of `values`, with that of rounding them to `texts`, to one digit and upwards."""
    error += max(abs(float(text) - value) for text, value in zip(texts, values, strict=True))
    step = 10.0 ** _exponent(error)
    return f"{math.ceil(error / step) * step:.0e}"


def outwards(lower: float, upper: float) -> tuple[str, str]:
    """Bounds to two digits of their gap, rounded away from each other so that they still hold."""
    last = _exponent(upper - lower) - 1
    digits, step = _exponent(upper) - last + 1, 10.0**last
    ends = math.floor(lower / step) * step, math.ceil(upper / step) * step
    return f"{ends[0]:.{digits}g}", f"{ends[1]:.{digits}g}"


def _exponent(value: float) -> int:
    return int(f"{value:.14e}".partition("e")[2])
