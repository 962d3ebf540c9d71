"""The errors that the package raises on purpose, and the checks that most inputs share."""

import difflib
import math
import numbers
from collections.abc import Iterable, Sequence
from typing import Any


class TorsionError(Exception):
    """A failure whose message tells the user all there is to know."""


class InputError(TorsionError, ValueError):
    """The input cannot be used. The message names the cause and, if there is one, the place."""


class SetupError(TorsionError, RuntimeError):
    """Something that the package needs is missing from the machine, or does not work."""


class SolverError(TorsionError, RuntimeError):
    """Meshing or a linear solve failed on input that looked valid."""


class SectionWarning(UserWarning):
    """The section may not be the one that the user meant. The message names the place."""


def finite(name: str, value: Any) -> float:
    """`value` as a float, if it is a finite number."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            if math.isfinite(value):
                return float(value)
        except OverflowError:
            pass
    raise InputError(f"{name} must be a finite number, not {_shown(value)}")


def positive(name: str, value: Any, *, or_zero: bool = False) -> float:
    """`value` as a float, if it is finite and positive."""
    number = finite(name, value)
    if number < 0 or (number == 0 and not or_zero):
        raise InputError(f"{name} must be {'zero or ' * or_zero}positive, not {number:g}")
    return number


def whole(name: str, value: Any, least: int, most: float = math.inf) -> int:
    """`value` as an int, if it is a whole number from `least` to `most`."""
    integral = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if integral and least <= int(value) <= most:
        return int(value)
    span = f"of at least {least}" if most == math.inf else f"from {least} to {most:,}"
    raise InputError(f"{name} must be a whole number {span}, not {_shown(value)}")


def one_of(name: str, value: Any, choices: Sequence[str]) -> str:
    """`value`, if it is among the `choices`."""
    if isinstance(value, str) and value in choices:
        return value
    raise InputError(
        f"{name} must be one of {', '.join(choices)}, not {_shown(value)}."
        + suggestion(str(value), choices)
    )


def suggestion(word: str, known: Iterable[str]) -> str:
    """' Did you mean …?' with the known name nearest to `word`, or '' if none is near."""
    by_folded = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word.casefold()[:100], by_folded, n=1, cutoff=0.5)
    return f" Did you mean {by_folded[near[0]]!r}?" if near else ""


def place(point: Any) -> str:
    """A point (y, z) as messages name it."""
    y, z = (float(c) for c in point)
    noise = 1e-12 * max(abs(y), abs(z))
    return "({:.9g}, {:.9g})".format(*(c if abs(c) > noise else 0 for c in (y, z)))


def _shown(value: Any) -> str:
    text = str(value) if isinstance(value, numbers.Real) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
