"""Units of length. Forces are in whatever unit the user's E implies."""

from ..errors import one_of

_MILLIMETRES = {"µm": 1e-3, "mm": 1, "cm": 10, "dm": 100, "m": 1000, "in": 25.4, "ft": 304.8}


def length_unit(unit: str) -> str:
    """Check a unit of length.

    Args:
        unit: Its symbol, in any letter case.

    Returns:
        The symbol as `conversion` takes it.
    """
    return one_of(
        "the unit", unit.strip().lower() if isinstance(unit, str) else unit, [*_MILLIMETRES]
    )


def conversion(source: str, target: str) -> float:
    """The factor between two units.

    Args:
        source: The unit that a length is in.
        target: The unit that it is wanted in.

    Returns:
        How many of `target` make one of `source`.
    """
    return _MILLIMETRES[source] / _MILLIMETRES[target]
