"""Checks on names, sizes and stations that the parts of a model share."""

import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, finite, suggestion
from ..support.arrays import LARGEST, Floats

MAX_ELEMENTS = 100_000


@contextmanager
def within(place: str) -> Iterator[None]:
    """Say where an `InputError` in the block has its cause.

    Args:
        place: What is put before its message.
    """
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def load_value(name: str, value: float) -> float:
    """Check one component of a load.

    Args:
        name: What a message calls it.
        value: The user's number.

    Returns:
        A finite number.
    """
    if abs(finite(name, value)) > LARGEST:
        raise InputError(f"{name} must be at most {LARGEST:g} in size, not {value:g}")
    return float(value)


def known[T](kind: str, name: str, named: Mapping[str, T]) -> T:
    """Look a name up, and suggest the nearest if it is unknown.

    Args:
        kind: What a message calls the things, such as "node".
        name: The user's name.
        named: The things, by name.

    Returns:
        The thing of that name.
    """
    if not isinstance(name, str) or name not in named:
        raise InputError(f"there is no {kind} {name!r:.60}.{suggestion(str(name), named)}")
    return named[name]


def new_name(kind: str, name: str, named: Mapping[str, object]) -> None:
    """Refuse a name that is taken, or that cannot be printed.

    Args:
        kind: What a message calls the things, such as "node".
        name: The user's name.
        named: The things so far, by name.
    """
    if not (isinstance(name, str) and 0 < len(name) <= 100 and all(map(_is_printable, name))):
        raise InputError(f"a {kind}'s name must be 1 to 100 printable characters: {name!r:.60}")
    if name in named:
        raise InputError(f"there are two {kind}s named {name!r}")


def stations_within(name: str, value: ArrayLike, length: float) -> Floats:
    """Check distances along a member. Its length rounded up to six digits is its end.

    Args:
        name: What a message calls them.
        value: The user's distances.
        length: The member's.

    Returns:
        Distances from 0 to `length`.
    """
    try:
        s = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a distance along the member") from None
    outside = s[~((s >= -1e-12 * length) & (s <= length * (1 + 1e-5)))]
    if outside.size:
        raise InputError(f"{name} must be from 0 to the length {length:.9g}, not {outside[0]:.9g}")
    return np.clip(s, 0, length)


def _is_printable(character: str) -> bool:
    """No-break and thin spaces are, though Python does not count them."""
    return character.isprintable() or unicodedata.category(character) == "Zs"
