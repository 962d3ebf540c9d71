"""Warnings that a section may not be the one that the user meant."""

import copy
import functools
import os
import warnings
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from ...errors import SectionWarning
from ..section import Section

_PACKAGE = f"{Path(__file__).parent.parent}{os.sep}"
_held_back = ContextVar("held_back", default=False)


def warned[S: Section](section: S, *messages: str) -> S:
    """Add warnings to a section, and emit the new ones as `SectionWarning` at the user's line.

    Args:
        section: Stays as it is.
        messages: Whole sentences that name the doubt, its place and the remedy.

    Returns:
        A copy of the section with the warnings.
    """
    new = [message for message in dict.fromkeys(messages) if message not in section.warnings]
    section = copy.copy(section)
    section.warnings = (*section.warnings, *new)
    _emit(new)
    return section


def warns_once[**P, S: Section](build: Callable[P, S]) -> Callable[P, S]:
    """Decorate a function that builds a section in steps, so that only the outcome warns.

    Args:
        build: Returns a section.

    Returns:
        The function, which emits the warnings of that section that no argument had.
    """

    @functools.wraps(build)
    def building(*args: Any, **kwargs: Any) -> S:
        outside = _held_back.set(True)
        try:
            section = build(*args, **kwargs)
        finally:
            _held_back.reset(outside)
        known = {message for arg in args if isinstance(arg, Section) for message in arg.warnings}
        _emit(message for message in section.warnings if message not in known)
        return section

    return building


def _emit(messages: Iterable[str]) -> None:
    for message in () if _held_back.get() else messages:
        warnings.warn(message, SectionWarning, stacklevel=2, skip_file_prefixes=(_PACKAGE,))
