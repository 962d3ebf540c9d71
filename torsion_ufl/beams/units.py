"""Units of length. Forces are in whatever unit the user's E implies."""

from ..errors import one_of

_MILLIMETRES = {"µm": 1e-3, "mm": 1, "cm": 10, "dm": 100, "m": 1000, "in": 25.4, "ft": 304.8}


def length_unit(unit: str) -> str:
    return one_of(
        "the unit", unit.strip().lower() if isinstance(unit, str) else unit, [*_MILLIMETRES]
    )


def conversion(source: str, target: str) -> float:
    """How many of the `target` unit make one of the `source` unit."""
    return _MILLIMETRES[source] / _MILLIMETRES[target]
