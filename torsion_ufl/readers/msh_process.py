"""A program: `python msh_process.py MESH OUT` saves the surface cells of a .msh file as arrays.

gmsh can crash on a damaged file, so it reads in a process of its own. Exit status 2 means that
the mesh is refused, with the reason on standard output.
"""

import sys
from pathlib import Path
from typing import Any, NoReturn

import numpy as np


def main(source: str, target: str) -> None:
    """Save the groups' names, numbers and cells, and then four arrays for each kind of cell.

    Args:
        source: The .msh file.
        target: The .npz file to write.
    """
    import gmsh

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        gmsh.merge(source)
    except Exception as error:  # gmsh raises nothing more specific
        _refuse(f"the mesh is damaged ({str(error).replace(source, 'it')})")
    mesh = gmsh.model.mesh
    if len(mesh.getElementTypes(3)):
        _refuse("this is a mesh of a solid; a section's mesh is plane")
    if not len(kinds := mesh.getElementTypes(2)):
        _refuse(
            "the mesh has no triangles or quadrilaterals. "
            "Once there are physical groups, gmsh saves a surface only if it is in one"
        )
    cells = [_cells(mesh, kind) for kind in kinds]
    tags = mesh.getNodes(returnParametricCoord=False)[0]
    groups = _groups(gmsh, source, [tags[vertices] for _, _, vertices, _ in cells])
    np.savez(target, *groups, *(array for kind in cells for array in kind))


def _cells(mesh: Any, kind: int) -> tuple[Any, Any, Any, Any]:
    """The order, the nodes of the unit cell, and each cell's node numbers and node positions."""
    name, _, order, count, _, corners = mesh.getElementProperties(kind)
    if corners not in (3, 4) or order < 1:
        _refuse(f"the cells must be triangles or quadrilaterals, not of the kind {name}")
    tags, xyz, _ = mesh.getNodes(returnParametricCoord=False)
    by_tag = np.argsort(tags)
    cells = by_tag[np.searchsorted(tags[by_tag], mesh.getElementsByType(kind)[1])]
    cells = cells.reshape(-1, count)
    # Version 2 of the format repeats a cell for each physical group that it is in.
    cells = cells[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
    nodes = xyz.reshape(-1, 3)[cells]

    complete = mesh.getElementType("Triangle" if corners == 3 else "Quadrangle", order)
    reference = mesh.getElementProperties(complete)[4].reshape(-1, 2)
    if len(reference) > count:  # a serendipity cell, whose inner nodes follow from the others
        inner = np.pad(reference[count:], ((0, 0), (0, 1))).ravel()
        table = mesh.getBasisFunctions(kind, inner, "Lagrange")[1].reshape(-1, count)
        nodes = np.hstack([nodes, nodes[:, :1] + table @ (nodes - nodes[:, :1])])
    return order, reference if corners == 3 else (reference + 1) / 2, cells[:, :corners], nodes


def _groups(gmsh: Any, source: str, corners: list[Any]) -> tuple[Any, Any, Any]:
    """The physical groups' names and numbers, and whether each holds the cells of these corners."""
    model = gmsh.model
    numbers = [number for _, number in model.getPhysicalGroups(2)]
    names = [_name(model, number) for number in numbers]
    surfaces = [model.getEntitiesForPhysicalGroup(2, number) for number in numbers]
    if len(numbers) > 1 and Path(source).read_bytes().split(maxsplit=2)[1].startswith(b"2"):
        # Version 2 puts each cell in its own group, but gmsh would put its whole surface there.
        gmsh.clear()
        gmsh.option.setNumber("Mesh.SwitchElementTags", 1)
        gmsh.merge(source)
        surfaces = [[number] for number in numbers]

    members = np.ones((len(numbers), sum(map(len, corners))), dtype=bool)
    if len(numbers) == 1 and len(surfaces[0]) == len(model.getEntities(2)):
        return names, numbers, members
    position = {frozenset(row): i for i, row in enumerate(r for c in corners for r in c.tolist())}
    members[:] = False
    for own, tags in zip(members, surfaces, strict=True):
        for kinds, _, nodes in (model.mesh.getElements(2, tag) for tag in tags):
            for kind, flat in zip(kinds, nodes, strict=True):
                _, _, _, count, _, vertices = model.mesh.getElementProperties(kind)
                rows = flat.reshape(-1, count)[:, :vertices].tolist()
                own[[position[frozenset(row)] for row in rows]] = True
    return names, numbers, members


def _name(model: Any, number: int) -> str:
    try:
        return model.getPhysicalName(2, number)
    except UnicodeDecodeError as error:  # a binary file from a program with a legacy code page
        return error.object.decode("latin-1")


def _refuse(reason: str) -> NoReturn:
    print(reason.encode("ascii", "replace").decode())
    sys.exit(2)


if __name__ == "__main__":
    main(*sys.argv[1:])
