"""The 90 rolled I-sections and 90 angles of Kraus & Kindmann, by name. Dimensions are in mm.

The paper prints no dimensions of the I-sections and no radii, and the standards were not consulted.

- IPE, HEA, HEB, HEM: the values on which the Python packages structuralcodes 0.7.2,
  blue-prints 0.8.0 and eurocodepy 2027.0.12 agree.
- Angles (EN 10056-1): root radii r1 from steelsnakes 0.0.1a11, structuralcodes and blue-prints,
  and for 135x65 from public section tables. The toe radius r2 is r1/2.
"""

import csv
import functools
import math
import re
from importlib import resources

from .. import shapes
from ..errors import InputError
from ..geometry.outline import Outline
from .families import shape_to_use

__all__ = ["dimensions", "names", "section"]

FAMILIES = ("IPE", "HEA", "HEB", "HEM", "L")
_OLD_NAMES = {"IPBL": "HEA", "IPB": "HEB", "IPBV": "HEM"}  # DIN 1025
_SPELLING = re.compile(r"([A-Z]+)(\d+(?:\.\d+)?(?:X\d+(?:\.\d+)?)*)([A-Z]?)")


def names(family: str | None = None) -> tuple[str, ...]:
    """The names of the profiles.

    Args:
        family: IPE, HEA, HEB, HEM or L; all of them if left out.

    Returns:
        The names, in the paper's order.
    """
    if family is not None and family.upper() not in FAMILIES:
        raise InputError(f"the catalogue's families are {', '.join(FAMILIES)}, not {family!r}")
    return tuple(name for name in _table() if family is None or _parsed(name)[0] == family.upper())


def dimensions(name: str) -> dict[str, float]:
    """A profile's dimensions.

    Args:
        name: As for `section`.

    Returns:
        The dimensions in mm, as `shapes.i_section` or `shapes.angle` takes them.
    """
    return dict(_table()[_listed(name)])


def section(name: str) -> Outline:
    """Draw a profile.

    Args:
        name: Such as "IPE 400", "ipe400", "HE 200 B" or "L100x65x8".

    Returns:
        Its outline, in mm.
    """
    name = _listed(name)
    draw = shapes.angle if name.startswith("L") else shapes.i_section
    return draw(**_table()[name]).named(name, unit="mm")


def is_profile_name(name: str) -> bool:
    """Tell a profile's name from other names.

    Args:
        name: Any text.

    Returns:
        Whether it is spelled like a profile of one of the families, listed or not.
    """
    return _parsed(name)[0] in FAMILIES


def hint(name: str) -> str | None:
    """What to use in place of a profile that is not listed.

    Args:
        name: Any text.

    Returns:
        The nearest profile of the same family, whose letters may be out of order, or the shape
        that draws a family that is not in the catalogue. `None` if the family is not known.
    """
    letters, sizes = _parsed(name)
    family = next((known for known in FAMILIES if sorted(known) == sorted(letters)), None)
    if family is None:
        return shape_to_use(str(name))

    def distance(other: str) -> float:
        pairs = zip(sorted(sizes)[::-1], _parsed(other)[1], strict=False)
        return sum(abs(math.log(max(size, 1e-9) / theirs)) for size, theirs in pairs)

    return f"Did you mean {min(names(family), key=distance)!r}?"


@functools.cache
def _table() -> dict[str, dict[str, float]]:
    return {
        row.pop("name"): {key: float(value) for key, value in row.items()}
        for file in ("i_sections.csv", "angles.csv")
        for row in csv.DictReader(
            (resources.files(__name__) / file).read_text(encoding="utf-8").splitlines()
        )
    }


def _parsed(name: str) -> tuple[str, tuple[float, ...]]:
    """The family and the sizes in a name, however it is spelled; ("", ()) if it has none."""
    text = re.sub(r"(?<=\d)(\s*[×*/]\s*|[\s_-]+)(?=\d)", "X", str(name)[:100].upper())
    found = _SPELLING.fullmatch(re.sub(r"[\s_-]", "", text).replace(",", "."))
    if not found:
        return "", ()
    family, sizes = found[1] + found[3], tuple(float(size) for size in found[2].split("X"))
    if family == "L" and len(sizes) == 2:
        sizes = (sizes[0], *sizes)
    return _OLD_NAMES.get(family, family), sizes


def _listed(name: str) -> str:
    """The catalogue's own spelling of a name."""
    family, sizes = _parsed(name)
    listed = f"{family} {'x'.join(f'{size:.15g}' for size in sizes)}"
    if listed in _table():
        return listed
    advice = hint(name) or f"Its families are {', '.join(FAMILIES)}."
    raise InputError(f"the catalogue has no profile {str(name)[:100]!r}. {advice}")
