"""Meshes as sections: .msh files, which gmsh writes here, and DOLFINx meshes."""

import json
import random
from math import pi

import closed_forms
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import cli, python

import torsion_ufl as tu
from torsion_ufl.readers import msh
from torsion_ufl.support.runtime import gmsh_model, require_dolfinx

RECTANGLE = closed_forms.rectangle(2, 1)
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def rectangle(occ):
    occ.addRectangle(0, 0, 0, 2, 1)


def ring(occ):
    occ.cut([(2, occ.addDisk(0, 0, 0, 2, 2))], [(2, occ.addDisk(0, 0, 0, 1, 1))])


def saved(path, draw=rectangle, *, size=0.5, order=1, then=None, **options):
    settings = {"MeshSizeMin": size, "MeshSizeMax": size, "ElementOrder": order, **options}
    with gmsh_model({f"Mesh.{name}": value for name, value in settings.items()}) as gmsh:
        draw(gmsh.model.occ)
        gmsh.model.occ.synchronize()
        gmsh.model.mesh.generate(2)
        if then:
            then(gmsh.model)
        gmsh.write(str(path))
    return path


def typed(path, points, cells):
    """A file of version 2.2, with nodes counted from 1."""
    kind = {2: 1, 3: 2, 4: 3, 6: 9}
    nodes = [" ".join(map(str, (i, *p, 0)[:4])) for i, p in enumerate(points, 1)]
    rows = [" ".join(map(str, (i, kind[len(c)], 2, 1, 1, *c))) for i, c in enumerate(cells, 1)]
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(nodes), *nodes, "$EndNodes"]
    path.write_text("\n".join(map(str, [*lines, "$Elements", len(rows), *rows, "$EndElements\n"])))
    return path


def assert_bounds(section, J, **options):
    result = tu.solve(section, **options)
    assert result.converged
    assert result.J_bounds[0] <= J <= result.J_bounds[1]
    assert "for the mesh's domain" in result.notes["J_bounds"]
    return result


@pytest.fixture
def file(tmp_path):
    return tmp_path / "bar.msh"


@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize(("quadrilaterals", "order"), [(0, 1), (1, 2)])
def test_formats(file, version, binary, quadrilaterals, order):
    saved(file, order=order, MshFileVersion=version, Binary=binary, RecombineAll=quadrilaterals)
    section = tu.load(file)
    assert section.name == "bar"
    assert_bounds(section, RECTANGLE)


@pytest.mark.parametrize(
    ("order", "options"),
    [
        (2, {}),
        (5, {}),
        (3, {"RecombineAll": 1}),
        (3, {"SecondOrderIncomplete": 1}),
        (2, {"RecombineAll": 1, "SecondOrderIncomplete": 1}),
        (2, {"RecombineAll": 1, "RecombinationAlgorithm": 0}),  # leaves some triangles
    ],
)
def test_curved_cells_around_a_hole(file, order, options):
    result = tu.solve(tu.load(saved(file, ring, size=0.4, order=order, **options)), tol=1e-8)
    # An edge interpolates an arc of at most θ = 0.4 to about (θ/2)^(order + 2)/30.
    error = 0.2 ** (order + 2) / 10
    assert result.area == pytest.approx(3 * pi, rel=error)
    assert pytest.approx(closed_forms.ring(1, 2), rel=error) == result.J
    assert result.tau_max == pytest.approx(2 / closed_forms.ring(1, 2), rel=100 * error)


def test_straight_cells_stand_for_a_polygon(file):
    triangle = typed(file, [(0, 0), (1, 0), (0.5, 0.75**0.5)], [(1, 2, 3)])
    assert_bounds(tu.load(triangle), 3**0.5 / 80)
    assert tu.solve(tu.load(saved(file, ring)), tol=1e-3).tau_max is None


def test_several_parts_of_either_orientation(file):
    def two(occ):
        rectangle(occ)
        occ.addRectangle(3, 0, 0, 1, 1)

    saved(file, two, order=2, then=lambda model: model.mesh.reverse([(2, 2)]))
    result = assert_bounds(tu.load(file), RECTANGLE + closed_forms.rectangle(1, 1))
    assert sorted(part.area for part in result.parts) == pytest.approx([1, 2])
    assert result.shear_centre is None


def test_triangles_and_quadrilaterals_that_turn_either_way(file):
    points = [*SQUARE, (2, 0), (2, 1), (9, 9)]  # the last is in no cell
    section = tu.load(typed(file, points, [(1, 4, 3, 2), (2, 5, 6), (2, 3, 6), (1, 2)]))
    assert_bounds(section, RECTANGLE)
    assert_bounds(section.mirrored().rotated(20).translated(1e6, 0), RECTANGLE)


@settings(max_examples=5)
@given(st.randoms(use_true_random=True))
def test_numbering_and_orientation_do_not_matter(tmp_path_factory, draw):
    grid = [(i, j) for i in range(5) for j in range(3)]
    draw.shuffle(grid)
    inner = {(i, 1): draw.uniform(-0.1, 0.1) for i in (1, 2, 3)}
    points = [(i / 2 + inner.get((i, j), 0), j / 2 - inner.get((i, j), 0)) for i, j in grid]
    cells = []
    for i, j in (corner for corner in grid if corner[0] < 4 and corner[1] < 2):
        ring = [grid.index((i + y, j + z)) + 1 for y, z in SQUARE]
        a, b, c, d = np.roll(ring, draw.randrange(4))[:: draw.choice([1, -1])]
        cells += draw.choice([[(a, b, c, d)], [(a, b, c), (a, d, c)]])
    file = typed(tmp_path_factory.mktemp("msh") / "bar.msh", points, cells)
    assert_bounds(tu.load(file), RECTANGLE, tol=1e-5)


def test_a_surface_in_two_physical_groups_counts_once(file):
    def groups(model):
        model.addPhysicalGroup(2, [1], name="Träger")
        model.addPhysicalGroup(2, [1], name="all")

    assert tu.load(saved(file, then=groups, MshFileVersion=2.2)).moments.area == pytest.approx(2)


def test_a_mesh_in_the_yz_plane(file):
    section = tu.load(typed(file, [(5, 2 * y, z) for y, z in SQUARE], [(1, 2, 3, 4)]))
    np.testing.assert_allclose(section.bounds, [[0, 0], [2, 1]], atol=1e-15)


@pytest.mark.parametrize("cell", ["triangle", "quadrilateral"])
def test_a_large_mesh_size_keeps_the_mesh_as_it_is(file, cell):
    section = tu.load(typed(file, SQUARE, [(1, 2, 3, 4)]))
    result = assert_bounds(section, closed_forms.rectangle(1, 1), mesh_size=2, degree=3, cell=cell)
    assert result.dofs == 16


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: ("\n" + text.lower().replace("\n", " \n\n  ")).encode(),
        lambda text: text.rstrip().encode(),
    ],
)
def test_text_as_editors_save_it(file, resave):
    file.write_bytes(resave(saved(file).read_text()))
    assert tu.load(file).moments.area == pytest.approx(2)


@pytest.mark.parametrize(
    ("points", "cells", "message"),
    [
        (SQUARE, [(1, 2)], "no triangles or quadrilaterals"),
        (SQUARE, [(1, 2, 7)], "damaged"),
        (SQUARE, [(1, 2, 4, 3)], r"cell at \(0.5, 0.5\) is flat or folded"),
        ([*SQUARE, (2, 0)], [(1, 2, 5)], "flat or folded"),
        ([*SQUARE[:3], (0.5, 0.9), (1, 0.5), (0.5, 0.5)], [(1, 2, 3, 4, 5, 6)], "flat or folded"),
        # The middle node has crossed an edge, which inverts one cell.
        ([*SQUARE, (1.2, 0.5)], [(1, 2, 5), (2, 3, 5), (3, 4, 5), (4, 1, 5)], "overlap"),
        ([*SQUARE, (0, 0), (1, 1)], [(1, 2, 3), (5, 6, 4)], "without sharing nodes"),
        ([*SQUARE, (0.5, 0.5)], [(1, 2, 3), (1, 5, 4), (5, 3, 4)], "touches itself"),
        ([*SQUARE, (2, 1), (2, 2)], [(1, 2, 3), (3, 5, 6)], r"single point \(1, 1\)"),
        ([(0, 0, 0), (1, 0, 1), (0, 1, 0)], [(1, 2, 3)], "xy plane"),
        ([(0, 0), (1, 0), (0, "nan")], [(1, 2, 3)], "not finite"),
    ],
)
def test_bad_meshes(file, points, cells, message):
    with pytest.raises(tu.InputError, match=f"bar.msh: .*{message}"):
        tu.load(typed(file, points, cells))


def test_a_solid(file):
    saved(file, lambda occ: occ.addBox(0, 0, 0, 1, 1, 1), then=lambda model: model.mesh.generate(3))
    with pytest.raises(tu.InputError, match="solid"):
        tu.load(file)


@pytest.mark.parametrize("binary", [0, 1])
def test_a_file_with_a_piece_missing_is_refused(file, binary):
    data, draw = saved(file, Binary=binary).read_bytes(), random.Random(0)
    first, last = data.index(b"$Nodes"), data.index(b"$EndElements")
    for start in draw.sample(range(first, last - 100), 3):
        for damaged in (data[:start], data[:start] + data[start + 100 :]):
            file.write_bytes(damaged)
            with pytest.raises(tu.InputError):
                tu.load(file)


def test_a_file_on_which_gmsh_crashes(file):
    header = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n1 0 0 0\n"
    file.write_text(header + f"1 0 0 0 {2**62}\n$EndEntities\n$Elements\n0 0 0 0\n$EndElements\n")
    done = cli("solve", file)
    assert done.returncode == 2
    assert "the mesh is damaged" in done.stderr


def test_no_script_is_run(file):
    trace = file.with_name("ran")
    script = f'Printf("ran") > "{trace}";\n'
    mesh = saved(file).read_text()
    for text in (script, "// $MeshFormat\n" + script + mesh):
        file.write_text(text)
        with pytest.raises(tu.InputError, match="not a gmsh mesh"):
            tu.load(file)
    file.write_text(mesh + script)
    file.with_name("bar.msh.opt").write_text(script)
    assert tu.load(file).moments.area == pytest.approx(2)
    assert not trace.exists()


def test_missing_empty_and_oversized_files(file, monkeypatch):
    with pytest.raises(tu.InputError, match="no such file"):
        tu.load(file)
    file.touch()
    with pytest.raises(tu.InputError, match="not a gmsh mesh"):
        tu.load(file)
    monkeypatch.setattr(msh, "MAX_BYTES", 100)
    with pytest.raises(tu.InputError, match="limit of 100 bytes"):
        tu.load(saved(file))


def test_the_command_on_two_ranks(file):
    values = json.loads(cli("solve", saved(file), "--json", ranks=2).stdout)
    assert values["J_bounds"][0] <= RECTANGLE <= values["J_bounds"][1]
    assert "mesh's domain" in values["notes"]["J_bounds"]


OWN_MESHES = """
import json
from mpi4py import MPI
import numpy as np
from dolfinx import mesh
import torsion_ufl as tu

world, corners = MPI.COMM_WORLD, [(0, 0), (2, 1)]
meshes = [
    mesh.create_rectangle(world, corners, (6, 3)),
    mesh.create_rectangle(world, corners, (1, 1)),  # fewer cells than three ranks
    mesh.create_rectangle(world, corners, (4, 2), mesh.CellType.quadrilateral, dtype=np.float32),
    mesh.create_rectangle(MPI.COMM_SELF, corners, (2, 2)),
    tu.solve(tu.shapes.ellipse(2, 1), degree=8, mesh_size=0.5).mesh,
]
J = [tu.solve(tu.load(own), tol=1e-8).J for own in meshes]
if world.rank == 0:
    print(json.dumps(J))
"""


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_dolfinx_meshes(ranks):
    done = python("-c", OWN_MESHES, ranks=ranks, timeout=300)
    assert done.returncode == 0, done.stderr
    exact = [*[RECTANGLE] * 4, closed_forms.ellipse(2, 1)]
    np.testing.assert_allclose(json.loads(done.stdout), exact, rtol=1e-8)


def test_a_dolfinx_mesh_of_a_solid():
    require_dolfinx()
    from dolfinx.mesh import create_unit_cube
    from mpi4py import MPI

    with pytest.raises(tu.InputError, match="dimension 2, not 3"):
        tu.load(create_unit_cube(MPI.COMM_SELF, 1, 1, 1))
