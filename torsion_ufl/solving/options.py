"""The options of `solve`, checked without solving, and without DOLFINx."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError, one_of, positive, whole
from ..geometry.maps.mapped import Mapped
from ..geometry.section import Section
from ..geometry.strip import Strip
from ..materials import poisson_ratio as poisson_ratio
from ..mesh.given import MeshSection
from ..mesh.layout import MAX_DOFS
from ..results.names import ESTIMATED, PEAKS, WEIGHTED
from ..support.arrays import Floats, as_point, norm

FORMULATIONS = ("cartesian", "intrinsic", "patched", "mapped")
CELLS = ("triangle", "quadrilateral")
_BOUNDED = ("J", "GJ")  # for which `tol` holds in any case
CONVERGEABLE = (*_BOUNDED, *ESTIMATED, *WEIGHTED, *PEAKS)
DEFAULT_TOL = 1e-6
MAX_DEGREE = 12


@dataclass(frozen=True)
class Options:
    tol: float | None  # None: the mesh is fixed
    formulation: Any  # a name, or a subclass of `CurvilinearChart`
    degree: int | None
    divisions: tuple[int, int] | None
    mesh_size: float | None
    cell: str
    pole: Floats | str
    patches: tuple[Strip, ...] | None
    max_dofs: int
    converge: tuple[str, ...] = ()  # the constants other than J that `tol` holds for


def checked(
    section: Section,
    *,
    tol: Any = None,
    formulation: Any = None,
    degree: Any = None,
    divisions: Any = None,
    mesh_size: Any = None,
    cell: Any = "triangle",
    pole: Any = "own",
    patches: Any = None,
    max_dofs: Any = 1_000_000,
    converge: Any = None,
) -> Options:
    """The arguments of `solve` with their defaults filled in, if they suit `section`."""
    if not isinstance(section, Section):
        raise InputError(
            f"solve needs a section, not a {type(section).__name__}: `load` makes one from a "
            "name, a file, a shapely object or a mesh"
        )
    section = getattr(section, "shape", section)  # a composite takes the options of its shape
    if divisions is not None and mesh_size is not None:
        raise InputError("give divisions or a mesh size, not both")
    names = _names_to_converge(converge)
    if tol is None and (names or (divisions is None and mesh_size is None)):
        tol = DEFAULT_TOL
    if tol is not None and not positive("tol", tol) < 1:
        raise InputError(f"tol is a relative gap, and must be less than 1, not {tol:g}")
    if patches is not None:
        patches = (patches,) if not np.iterable(patches) else tuple(patches)
        if not all(isinstance(patch, Strip) for patch in patches):
            raise InputError("each patch must be a Strip")
        if divisions is not None:
            raise InputError("patches need a mesh size or a tolerance, not divisions")
    if one_of("cell", cell, CELLS) == "quadrilateral":
        _check_quadrilaterals(section, tol, divisions, mesh_size, patches)
    in_rows = patches or divisions or cell == "quadrilateral"
    if formulation is None and is_steep(section) and not in_rows:
        formulation = "cartesian"
    return Options(
        None if tol is None else float(tol),
        _formulation(section, formulation, patches),
        None if degree is None else whole("degree", degree, 1, MAX_DEGREE),
        None if divisions is None else _divisions(divisions),
        None if mesh_size is None else positive("the mesh size", mesh_size),
        cell,
        _pole(section, pole),
        patches,
        whole("max_dofs", max_dofs, 1, MAX_DOFS),
        tuple(name for name in CONVERGEABLE if name in names and name not in _BOUNDED),
    )


def is_steep(section: Section) -> bool:
    """Whether it is a strip whose face turns across the wall, which shears rows and columns."""
    return isinstance(section, Strip) and section._steep


def _names_to_converge(converge: Any) -> list[str]:
    """From a name, names between commas, or a list of either."""
    if converge is None:
        return []
    given = converge if np.iterable(converge) and not isinstance(converge, str) else [converge]
    words = [
        word
        for item in given
        for word in (re.findall(r"[^\s,]+", item) or [item] if isinstance(item, str) else [item])
    ]
    return [one_of("a constant to converge", word, CONVERGEABLE) for word in words]


def _formulation(section: Section, formulation: Any, patches: Any) -> Any:
    natural = {
        "intrinsic": (Strip, "a strip along a spine"),
        "mapped": (Mapped, "a Mapped section"),
    }
    own = next((name for name, (kind, _) in natural.items() if isinstance(section, kind)), None)
    if formulation is None:
        return "patched" if patches else own or "cartesian"
    if isinstance(formulation, type) and hasattr(formulation, "covers"):
        return formulation
    if one_of("formulation", formulation, FORMULATIONS) in natural:
        kind, described = natural[formulation]
        if not isinstance(section, kind):
            raise InputError(
                f"the {formulation} formulation needs {described}, and {section.name} is not one: "
                f"use {own or 'patched'} or cartesian"
            )
        if patches:
            raise InputError(
                f"patches belong to the patched formulation, not the {formulation} one"
            )
    return formulation


def _divisions(divisions: Any) -> tuple[int, int]:
    if isinstance(divisions, str):
        found = re.fullmatch(r"\s*(\d{1,18})\s*[xX×]\s*(\d{1,18})\s*", divisions)
        counts = [int(count) for count in found.groups()] if found else []
    else:
        counts = list(divisions) if np.iterable(divisions) else []
    if len(counts) != 2:
        raise InputError(
            f"divisions are the cells through the wall and along it, as in 4x40, not {divisions!r}"
        )
    return whole("each of the divisions", counts[0], 1), whole(
        "each of the divisions", counts[1], 1
    )


def _pole(section: Section, pole: Any) -> Floats | str:
    if isinstance(pole, str):
        return one_of("pole, if not a point,", pole, ("own", "centroid"))
    point = as_point("the pole", pole)
    if norm(point - section.bounds[0]) > 1e4 * section.size:
        raise InputError("the pole must lie within 10,000 sizes of the section, or digits are lost")
    return point


def _check_quadrilaterals(
    section: Section, tol: Any, divisions: Any, mesh_size: Any, patches: Any
) -> None:
    if tol is not None:
        raise InputError(
            "quadrilaterals are not refined to a tolerance: give divisions, and no tol or converge"
        )
    if isinstance(section, MeshSection) and section.layout.cell_type == "quadrilateral":
        longest = section.layout.edge_lengths.max()
        if mesh_size is None or longest <= positive("the mesh size", mesh_size):
            return
    if divisions is None and (patches or not isinstance(section, Strip | Mapped)):
        raise InputError("quadrilaterals need a structured mesh: give divisions")
