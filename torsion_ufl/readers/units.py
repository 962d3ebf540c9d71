"""The units of length that a file can state. They are reported, and never converted."""

from ..errors import one_of

# In the order of DXF's $INSUNITS, which counts from 1.
UNITS = (
    *("in", "ft", "mi", "mm", "cm", "m", "km", "µin", "mil", "yd", "Å", "nm", "µm"),
    *("dm", "dam", "hm", "Gm", "au", "ly", "pc", "ftUS", "inUS", "ydUS", "miUS"),
)


def unit_named(name: str) -> str:
    """Check the name of a unit.

    Args:
        name: In any letter case.

    Returns:
        Its spelling in `UNITS`.
    """
    by_folded = {unit.casefold(): unit for unit in UNITS} | {"um": "µm", "inch": "in"}
    return one_of("unit", by_folded.get(name.strip().casefold(), name), UNITS)
