"""The values of a section's materials as axes of a grid, by keys such as "steel.E"."""

from collections.abc import Mapping
from typing import Any

from ..errors import InputError, suggestion
from ..geometry.composites.composite import Composite
from ..geometry.section import Section
from ..materials import Material

_COMPONENTS = ("G_yy", "G_yz", "G_zz")  # in wall axes, η stands for y and ζ for z
_MODULI = ("E", "nu", "G", *_COMPONENTS)


def material_in(key: Any) -> str | None:
    """Recognise a material's value.

    Args:
        key: Any axis.

    Returns:
        "steel" for "steel.E", and None for an axis of another kind.
    """
    material, _, modulus = str(key).rpartition(".")
    return material if material and modulus in _MODULI else None


def values_of(section: Section) -> dict[str, float]:
    """List the numbers that a section's materials were given.

    Args:
        section: Any section.

    Returns:
        Them by their keys. Functions, and values that follow from others, are left out.
    """
    values: dict[str, float] = {}
    for name, material in materials_of(section).items():
        given = dict(vars(material)["_given"])
        if isinstance(given["G"], tuple | list):
            given |= zip(_COMPONENTS, given["G"], strict=True)
        numbers = (key for key in _MODULI if isinstance(given.get(key), int | float))
        values |= {f"{name}.{key}": float(given[key]) for key in numbers}
    return values


def materials_of(section: Section) -> dict[str, Material]:
    """List a section's materials.

    Args:
        section: Any section.

    Returns:
        Them by name; none for a plain section.
    """
    if not isinstance(section, Composite):
        return {}
    return dict(zip(section.material_names, section.materials, strict=True))


def with_values(section: Section, values: Mapping[str, float]) -> Section:
    """Change a section's materials. What followed from an old value follows from the new one.

    Args:
        section: Any section. It stays as it is.
        values: By their keys.

    Returns:
        A section with the same geometry.
    """
    if not values:
        return section
    if not isinstance(section, Composite):
        raise InputError(f"{section.name} has no materials, and so no {next(iter(values))!r}")
    materials = materials_of(section)
    changes: dict[str, dict[str, Any]] = {}
    for key, value in values.items():
        name, _, modulus = key.rpartition(".")
        if name not in materials:
            hint = suggestion(name, materials) or f" It has {', '.join(materials)}."
            raise InputError(f"{section.name} has no material {name!r}.{hint}")
        changes.setdefault(name, {})[modulus] = value
    for name, changed in changes.items():
        try:
            materials[name] = _changed(materials[name], changed)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return section._with_materials([materials[name] for name in section.material_names])


def _changed(material: Material, values: Mapping[str, Any]) -> Material:
    material = material._changed(**{k: v for k, v in values.items() if k not in _COMPONENTS})
    if values.keys().isdisjoint(_COMPONENTS):
        return material
    if callable(material.G):
        raise InputError("G is one function, whose components cannot be set: give it as three")
    tensor = material.G if isinstance(material.G, tuple) else (material.G, 0, material.G)
    return material._changed(G=tuple(map(values.get, _COMPONENTS, tensor)))
