"""The [materials] of a section file, and their values as the axes of a study."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from ..errors import InputError, suggestion
from ..materials import Material
from ..support.toml import Table

_COMPONENTS = ("G_yy", "G_yz", "G_zz")
_VALUES = ("E", "nu", "G", *_COMPONENTS)


class MaterialTable(Table):
    """The arguments of a `Material`, as numbers."""

    E: float
    nu: float | None = None
    G: float | Annotated[list[float], Field(min_length=3, max_length=3)] | None = None
    axes: str = "fixed"


def stated_values(tables: Mapping[str, MaterialTable]) -> dict[str, float]:
    """The numbers that a file gives.

    Args:
        tables: Its materials, by name.

    Returns:
        Each by a key such as "steel.E", or "ply.G_yz" for a component of a tensor.
    """
    values: dict[str, float] = {}
    for name, table in tables.items():
        shear = dict(zip(_COMPONENTS, table.G)) if isinstance(table.G, list) else {"G": table.G}  # noqa: B905
        own = {"E": table.E, "nu": table.nu, **shear}
        values |= {f"{name}.{key}": value for key, value in own.items() if value is not None}
    return values


def materials_of(
    tables: Mapping[str, MaterialTable], values: Mapping[str, float]
) -> dict[str, Material]:
    """Make a file's materials.

    Args:
        tables: As the file gives them, by name.
        values: New values, by keys as in `stated_values`. The file need not state them.

    Returns:
        The materials, by name.
    """
    changes: dict[str, dict[str, float]] = {name: {} for name in tables}
    for key, value in values.items():
        name, _, modulus = key.rpartition(".")
        if name not in tables or modulus not in _VALUES:
            known = [f"{name}.{modulus}" for name in tables for modulus in _VALUES]
            takes = f"It has {', '.join(stated_values(tables))}." if tables else ""
            raise InputError(
                f"a section file takes no dimensions but its materials' values, and has no "
                f"{key[:60]!r}.{suggestion(key, known)} {takes}".strip()
            )
        changes[name][modulus] = value
    materials = {}
    for name, table in tables.items():
        try:
            materials[name] = _material(name, dict(table), changes[name])
        except InputError as error:
            raise InputError(f"materials.{name}: {error}") from None
    return materials


def material_named(name: str, materials: Mapping[str, Material]) -> Material:
    """Look a material up.

    Args:
        name: As a part gives it.
        materials: The file's.

    Returns:
        The one of that name.
    """
    if name not in materials:
        raise InputError(f"[materials] has no {name[:60]!r}.{suggestion(name, materials)}")
    return materials[name]


def _material(name: str, given: dict[str, Any], changes: Mapping[str, float]) -> Material:
    given |= {key: value for key, value in changes.items() if key not in _COMPONENTS}
    if changes.keys() & set(_COMPONENTS):
        G = given["G"] or Material(**given).G
        tensor = G if isinstance(G, list) else [G, 0, G]
        given["G"] = [changes.get(*pair) for pair in zip(_COMPONENTS, tensor, strict=True)]
    return Material(**given, name=name)
