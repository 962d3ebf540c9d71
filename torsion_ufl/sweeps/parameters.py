"""The arguments of a user's function, which are axes of a grid."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..errors import InputError


class Parameters(NamedTuple):
    """What a function can be given by name."""

    names: tuple[str, ...] = ()
    required: tuple[str, ...] = ()
    defaults: Mapping[str, Any] = {}  # those that a table can show
    takes_any: bool = False


def parameters_of(function: Callable[..., Any], *, after_result: bool = False) -> Parameters:
    """Read a function's signature.

    Args:
        function: Any callable.
        after_result: Whether its first argument is a result, and no axis.

    Returns:
        Its arguments that have names.
    """
    try:
        found = list(inspect.signature(function).parameters.values())
    except ValueError:  # written in C, as operator.attrgetter is
        return Parameters()
    if after_result:
        if not found or found[0].kind in (found[0].KEYWORD_ONLY, found[0].VAR_KEYWORD):
            raise InputError("the function must take the result as its first argument")
        del found[0]
    by_name = [p for p in found if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    return Parameters(
        tuple(p.name for p in by_name),
        tuple(p.name for p in by_name if p.default is p.empty),
        {p.name: p.default for p in by_name if type(p.default) in (int, float, str)},
        any(p.kind is p.VAR_KEYWORD for p in found),
    )
