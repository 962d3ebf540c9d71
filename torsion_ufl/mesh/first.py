"""The first mesh of any section."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..errors import InputError
from ..geometry.composites.composite import Composite
from ..geometry.maps.mapped import Mapped
from ..geometry.section import Section
from ..geometry.special import SlitDisc
from ..geometry.strip import Strip
from .composite import composite_layout
from .given import MeshSection
from .layout import Layout, check_size
from .mapped import mapped_layout
from .patches import fillet_patches, patched
from .refine import as_triangles, halve_all
from .spacing import Fineness
from .structured import divided, fan, fitted_wall
from .unstructured import triangulated

# gmsh runs on one rank, so a finer mesh than this is made by halving one of at most this size.
_GMSH_CELLS = 20_000


def first_layout(
    section: Section,
    formulation: str,
    divisions: tuple[int, int] | None,
    patches: Sequence[Strip] | None,
    fineness: Fineness,
) -> Layout:
    """Quadrilaterals where the mesh has rows and columns, and else triangles."""
    if divisions:
        check_size(math.prod(count * fineness.degree + 1 for count in divisions))
    cells = 0.0
    if fineness.longest < math.inf:
        area, h = section.moments.area, max(fineness.longest, 1e-100)
        perimeter = sum(curve.length for loop in section.loops() for curve in loop)
        cells = max(2.3 * area / h / h, perimeter / h)
        check_size(cells * fineness.degree**2 / 2)

    if isinstance(section, Composite):
        return composite_layout(section, formulation, divisions, patches, fineness, first_layout)
    if isinstance(section, Mapped) and not patches:
        return mapped_layout(section, formulation, divisions, fineness)
    if divisions:
        return divided(section, *divisions)
    if isinstance(section, Strip) and not patches:
        return fitted_wall(section, fineness, exact=formulation != "cartesian")
    if isinstance(section, MeshSection | SlitDisc):
        if patches:
            raise InputError(f"patches cannot be placed in {section.name}, whose mesh is given")
        layout = section.layout if isinstance(section, MeshSection) else fan(section)
        while layout.edge_lengths.max() > fineness.longest:
            check_size(4 * layout.dofs(fineness.degree))
            layout = halve_all(as_triangles(layout))
        return layout

    halvings = math.ceil(math.log(max(cells / _GMSH_CELLS, 1), 4))
    fineness = replace(fineness, longest=fineness.longest * 2**halvings)
    if formulation == "patched" and patches is None:
        patches = fillet_patches(section)
    if patches:
        layout = patched(section, patches, fineness)
    else:
        layout = Layout.joined(triangulated(section.regions, fineness))
    for _ in range(halvings):
        layout = halve_all(layout)
    return layout
