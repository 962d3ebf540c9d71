"""The errors that the package raises on purpose, and the checks that most inputs share."""

import contextlib
import difflib
import math
import numbers
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

_NUMBER = r"(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)"


class TorsionError(Exception):
    """A failure whose message tells the user all there is to know."""


class InputError(TorsionError, ValueError):
    """The input cannot be used. The message names the cause and, if there is one, the place."""

    lines: Sequence[Any] = ()  # what was refused, as arrays of points (y, z) to draw


class SetupError(TorsionError, RuntimeError):
    """Something that the package needs is missing from the machine, or does not work."""


class SolverError(TorsionError, RuntimeError):
    """Meshing or a linear solve failed on input that looked valid."""


class SectionWarning(UserWarning):
    """The section may not be the one that the user meant. The message names the place."""


@contextlib.contextmanager
def showing(lines: Callable[[], Iterable[Any]]) -> Iterator[None]:
    """Let a refusal within the block be drawn.

    Args:
        lines: Gives what is being built, as arrays of points. Called only on an `InputError`.
    """
    try:
        yield
    except InputError as error:
        error.lines = list(lines())
        raise


def finite(name: str, value: Any) -> float:
    """`value` as a float, if it is a finite number.

    Args:
        name: What the message calls the value.
        value: What the user gave.

    Returns:
        The number.
    """
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            if math.isfinite(value):
                return float(value)
        except OverflowError:
            pass
    raise InputError(f"{name} must be a finite number, not {_shown(value)}")


def positive(name: str, value: Any, *, or_zero: bool = False) -> float:
    """`value` as a float, if it is finite and positive.

    Args:
        name: What the message calls the value.
        value: What the user gave.
        or_zero: Whether zero will do.

    Returns:
        The number.
    """
    number = finite(name, value)
    if number < 0 or (number == 0 and not or_zero):
        raise InputError(f"{name} must be {'zero or ' * or_zero}positive, not {number:g}")
    return number


def whole(name: str, value: Any, least: int, most: float = math.inf) -> int:
    """`value` as an int, if it is a whole number from `least` to `most`.

    Args:
        name: What the message calls the value.
        value: What the user gave.
        least: The smallest that is allowed.
        most: The largest that is allowed.

    Returns:
        The number.
    """
    integral = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if integral and least <= int(value) <= most:
        return int(value)
    span = f"of at least {least}" if most == math.inf else f"from {least} to {most:,}"
    raise InputError(f"{name} must be a whole number {span}, not {_shown(value)}")


def one_of(name: str, value: Any, choices: Sequence[str]) -> str:
    """`value`, if it is among the `choices`.

    Args:
        name: What the message calls the value.
        value: What the user gave.
        choices: The words that are allowed.

    Returns:
        The word.
    """
    if isinstance(value, str) and value in choices:
        return value
    raise InputError(
        f"{name} must be one of {', '.join(choices)}, not {_shown(value)}."
        + suggestion(str(value), choices)
    )


def suggestion(word: str, known: Iterable[str]) -> str:
    """A hint at the known name that is nearest to a misspelt one.

    Args:
        word: What the user gave.
        known: The right names.

    Returns:
        " Did you mean …?", or "" if no name is near.
    """
    by_folded = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word.casefold()[:100], by_folded, n=1, cutoff=0.5)
    return f" Did you mean {by_folded[near[0]]!r}?" if near else ""


def place(point: Any) -> str:
    """A point (y, z) as messages name it.

    Args:
        point: Two numbers.

    Returns:
        Text such as "(40, 2.5)".
    """
    y, z = (float(c) for c in point)
    noise = 1e-12 * max(abs(y), abs(z))
    return "({:.9g}, {:.9g})".format(*(c if abs(c) > noise else 0 for c in (y, z)))


def places(message: str) -> list[tuple[float, float]]:
    """The points that a message names.

    Args:
        message: An error or a warning, with points as `place` writes them.

    Returns:
        The points (y, z), in their order.
    """
    return [(float(y), float(z)) for y, z in re.findall(rf"\({_NUMBER}, {_NUMBER}\)", message)]


def _shown(value: Any) -> str:
    text = str(value) if isinstance(value, numbers.Real) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
