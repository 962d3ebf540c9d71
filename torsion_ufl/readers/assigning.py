"""Materials for the layers of a drawing or the groups of a mesh."""

from collections.abc import Mapping, Sequence

from ..errors import InputError, suggestion
from ..materials import Material

# For each layer of a drawing or group of a mesh, by name or number; `None` leaves it out.
type Materials = Mapping[str, Material | None] | Mapping[int, Material | None]

_MOST_LISTED = 12


def assigned(
    materials: Materials, names: Sequence[Sequence[str]], kind: str
) -> dict[int, Material | None]:
    """Find the layers or groups that a user gives materials to.

    Args:
        materials: What the user gave.
        names: For each that the source has, its name and then others that it answers to.
        kind: What messages call them: "layer" or "group".

    Returns:
        The materials in the user's order, by the position in `names`.
    """
    if not isinstance(materials, Mapping) or not any(m is not None for m in materials.values()):
        raise InputError(f"`materials` must give a Material for each {kind}, by its name")
    found: dict[int, Material | None] = {}
    for key, material in materials.items():
        if not isinstance(material, Material | None):
            raise InputError(
                f"the {kind} {key!r} needs a Material or None, not a {type(material).__name__}"
            )
        if (index := _named(str(key).strip(), names, kind)) in found:
            raise InputError(f"the {kind} {names[index][0]!r} is given twice")
        found[index] = material
    return found


def listed(names: Sequence[Sequence[str]]) -> str:
    """Layers or groups as a message names them.

    Args:
        names: As for `assigned`.

    Returns:
        The first few, in quotes.
    """
    shown = ", ".join(repr(own[0][:60]) for own in names[:_MOST_LISTED])
    return shown + ", …" * (len(names) > _MOST_LISTED)


def _named(key: str, names: Sequence[Sequence[str]], kind: str) -> int:
    """A name before a number, and the exact spelling before another letter case."""
    for matches in (
        [i for i, own in enumerate(names) if key == own[0]],
        [i for i, own in enumerate(names) if key.casefold() in map(str.casefold, own)],
    ):
        if len(matches) == 1:
            return matches[0]
    if matches:
        raise InputError(f"{key!r} names several {kind}s: {listed([names[i] for i in matches])}")
    known = f"The {kind}s are {listed(names)}." if names else f"It has no {kind}s at all."
    hint = "" if key.isdecimal() else suggestion(key, (own[0] for own in names))
    raise InputError(f"there is no {kind} {key[:60]!r}.{hint} {known}")
