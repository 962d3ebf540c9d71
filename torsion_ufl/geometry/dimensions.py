"""Checking the dimensions of a shape."""

import functools
import inspect
from collections.abc import Callable

from ..errors import InputError, positive
from ..support.arrays import LARGEST, SMALLEST
from .section import Section

_MAY_BE_ZERO = frozenset({"r", "r1", "r2", "r_outer", "r_inner", "fillet", "lip"})


def shape[**P, S: Section](draw: Callable[P, S]) -> Callable[P, S]:
    """Check a shape's dimensions, and name the section and its errors as the command line would.

    Args:
        draw: A function of dimensions.

    Returns:
        The function with those checks.
    """
    signature, kind = inspect.signature(draw), draw.__name__.replace("_", "-")

    @functools.wraps(draw)
    def checked(*args: P.args, **kwargs: P.kwargs) -> S:
        given = signature.bind(*args, **kwargs)
        given.apply_defaults()
        try:
            sizes = {
                key: _dimension(key, value)
                for key, value in given.arguments.items()
                if value is not None or signature.parameters[key].default is not None
            }
            given.arguments.update(sizes)
            section = draw(*given.args, **given.kwargs)
        except InputError as error:
            raise InputError(f"{kind}: {error}") from None
        return section.named(" ".join([kind, *(f"{k}={v:.10g}" for k, v in sizes.items())]))

    return checked


def _dimension(name: str, value: float) -> float:
    size = positive(name, value, or_zero=name in _MAY_BE_ZERO)
    if name == "angle" and size > 360:
        raise InputError(f"angle must be at most 360°, not {size:g}°")
    if size and not 100 * SMALLEST <= size <= LARGEST / 100:
        span = f"{100 * SMALLEST:g} and {LARGEST / 100:g}"
        raise InputError(f"{name} must lie between {span}, not {size:g}")
    return size


def less(name: str, value: float, bound_name: str, bound: float) -> None:
    """Refuse a `value` that is not below a `bound`. The message calls them by their names."""
    if value >= bound * (1 - 1e-12):
        raise InputError(f"{name} = {value:g} must be less than {bound_name} ({bound:g})")


def fits(what: str, formula: str, needed: float, room_name: str, room: float) -> None:
    """Refuse `what` if its `formula` gives more than the `room` for it."""
    if needed > room * (1 + 1e-12):
        raise InputError(
            f"{what} do not fit: {formula} = {needed:g} is more than {room_name} ({room:g})"
        )
