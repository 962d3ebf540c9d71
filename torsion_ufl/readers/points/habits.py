"""What particular programs add to their point lists. Lines are blanked, and keep their numbers."""

import re

from ...errors import InputError

_UNIT = re.compile(r"(?<=[\d.]) ?(mm|cm|m|in|ft)\b", re.IGNORECASE)
_NUMBERS = re.compile(r"[-+\d\s.,;|eE]+")
_GUIDE = re.compile(r"\W*((?:camber|chord|mean)[ -]?line)\W*", re.IGNORECASE)
_SURFACE = re.compile(r"\W*a[ie]ro?foil surface\W*", re.IGNORECASE)
_HEADING = re.compile(r"[^\W\d]{4}")  # a word that is longer than an axis or a unit


def without_units(lines: list[str]) -> tuple[list[str], str | None]:
    """Take the unit off numbers that carry one, as in "40.5mm", if most rows are like that.

    Args:
        lines: Those of the file, without comments.

    Returns:
        The lines, and their unit if they had one.
    """
    plain = [_UNIT.sub("", line) for line in lines]
    rows = [i for i, line in enumerate(plain) if line.strip() and _NUMBERS.fullmatch(line)]
    marked = {i for i in rows if plain[i] != lines[i]}
    if 2 * len(marked) <= len(rows):
        return lines, None
    units = sorted({unit.lower() for i in marked for unit in _UNIT.findall(lines[i])})
    if len(units) > 1:
        raise InputError(f"the numbers are in different units: {', '.join(units)}")
    return [plain[i] if i in marked else line for i, line in enumerate(lines)], units[0]


def without_guides(lines: list[str], notes: list[str]) -> list[str]:
    """Keep an airfoil's surface from a file that also has its settings, camber line and chord.

    Args:
        lines: Those of the file, without comments.
        notes: Gets what was left out.

    Returns:
        The lines, with those above the heading "Airfoil surface" and those under others blanked.
    """
    first = next((i for i, line in enumerate(lines) if _SURFACE.fullmatch(line)), None)
    if first is None or any(_NUMBERS.fullmatch(line.strip(", ;")) for line in lines[:first]):
        return lines
    kept, is_guide = [""] * first, False
    for number, line in enumerate(lines[first:], first + 1):
        if guide := _GUIDE.fullmatch(line):
            notes.append(f"The {guide[1].lower()} from line {number} was left out.")
        if _HEADING.search(line):
            is_guide = bool(guide)
        kept.append("" if is_guide else line)
    return kept
