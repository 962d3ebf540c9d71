"""Checks on names, sizes and stations that the parts of a model share."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, finite, suggestion
from ..support.arrays import LARGEST, Floats

MAX_ELEMENTS = 100_000


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put `place` before the message of an `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def load_value(name: str, value: float) -> float:
    if abs(finite(name, value)) > LARGEST:
        raise InputError(f"{name} must be at most {LARGEST:g} in size, not {value:g}")
    return float(value)


def known[T](kind: str, name: str, named: Mapping[str, T]) -> T:
    if not isinstance(name, str) or name not in named:
        raise InputError(f"there is no {kind} {name!r:.60}.{suggestion(str(name), named)}")
    return named[name]


def new_name(kind: str, name: str, named: Mapping[str, object]) -> None:
    if not (isinstance(name, str) and 0 < len(name) <= 100 and name.isprintable()):
        raise InputError(f"a {kind}'s name must be 1 to 100 printable characters: {name!r:.60}")
    if name in named:
        raise InputError(f"there are two {kind}s named {name!r}")


def stations_within(name: str, value: ArrayLike, length: float) -> Floats:
    """`value` as distances from 0 to `length`. The length rounded up to six digits is the end."""
    try:
        s = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a distance along the member") from None
    outside = s[~((s >= -1e-12 * length) & (s <= length * (1 + 1e-5)))]
    if outside.size:
        raise InputError(f"{name} must be from 0 to the length {length:.9g}, not {outside[0]:.9g}")
    return np.clip(s, 0, length)
