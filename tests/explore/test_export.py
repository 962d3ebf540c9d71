"""Exported fields, read back by VTK and evaluated between their nodes by VTK's own cells."""

import json
import resource
from math import pi

import closed_forms
import mapped_sections
import numpy as np
import pytest
import pyvista as pv
from hypothesis import given, settings
from hypothesis import strategies as st
from support import cli, python
from vtkmodules.vtkCommonCore import reference

import torsion_ufl as tu

INSIDE = [(0.13, 0.21), (0.61, 0.27), (0.08, 0.83)]


def exported(result, folder):
    result.export(folder / "fields.vtu")
    return pv.read(folder / "fields.vtu")


def between_nodes(grid, points=INSIDE):
    """The position and each field at reference `points` of every cell."""
    arrays = {"x": grid.points, **grid.point_data}
    found = {name: [] for name in arrays}
    for number in range(grid.n_cells):
        cell = grid.GetCell(number)
        nodes = [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]
        for point in points:
            weights = np.zeros(len(nodes))
            cell.EvaluateLocation(reference(0), (*point, 0), [0.0] * 3, weights)
            for name, values in arrays.items():
                found[name].append(weights @ np.asarray(values)[nodes])
    return {name: np.array(values) for name, values in found.items()}


def assert_ellipse(grid, a, b, centre=(0, 0), tol=1e-5):
    at, J = between_nodes(grid), closed_forms.ellipse(a, b)
    y, z = (at["x"][:, :2] - centre).T
    psi = (b**2 - a**2) / (a**2 + b**2) * y * z
    tau = 2 / (pi * a * b) * np.column_stack([-z / b**2, y / a**2, 0 * y])
    np.testing.assert_allclose(at["psi"], psi, atol=tol * a * b)
    np.testing.assert_allclose(at["omega"], -psi, atol=tol * a * b)
    np.testing.assert_allclose(at["tau"], tau, atol=10 * tol * np.abs(tau).max())
    assert grid.field_data["J"][0] == pytest.approx(J, rel=tol)
    assert grid.field_data["torsion_ufl_format"][0] == 1


@settings(max_examples=4)
@given(st.floats(0.4, 3), st.integers(-6, 6), st.sampled_from([0, 2, 1e4]))
def test_an_ellipse_of_any_size_and_place(tmp_path_factory, ratio, exponent, shift):
    b = 10.0**exponent
    result = tu.solve(tu.shapes.ellipse(ratio * b, b).translated(shift * b, 0), tol=1e-9)
    assert_ellipse(exported(result, tmp_path_factory.mktemp("vtu")), ratio * b, b, (shift * b, 0))


@pytest.mark.parametrize(("degree", "error"), [(1, 1e-6), (6, 1e-9)])
@pytest.mark.parametrize(("cell", "kind"), [("triangle", 69), ("quadrilateral", 70)])
def test_the_cells_of_a_tube_stay_round(tmp_path, cell, kind, degree, error):
    """Straight cells would be 3 % off."""
    options = {"cell": cell, "degree": degree}
    grid = exported(tu.solve(tu.shapes.tube(1.5, 1), divisions="1x12", **options), tmp_path)
    assert set(grid.celltypes) == {kind}
    assert grid.cell_data["intrinsic"].all()

    sides = [(t, 0) for t in (0.1, 0.9)] + [(0, t) for t in (0.1, 0.9)]
    sides += [(0.1, 0.9), (0.9, 0.1)] if cell == "triangle" else [(1, 0.3), (0.3, 1)]
    at = between_nodes(grid, sides + INSIDE)
    radius = np.linalg.norm(at["x"], axis=1)
    exact = radius.round(2)  # each point lies at a whole number of hundredths of the wall
    assert (exact.min(), exact.max()) == (1, 2)
    on_a_face = np.isin(exact, (1, 2))
    np.testing.assert_allclose(radius[on_a_face], exact[on_a_face], rtol=error)
    # Along a diagonal, the remainder of interpolation gains (k + 1) t θ^k beside r θ^(k+1).
    inner_error = error * (1 + (max(degree, 4) + 1) / (pi / 6) * (cell == "triangle"))
    np.testing.assert_allclose(radius, exact, rtol=inner_error)
    expected = np.column_stack([0 * radius, radius / closed_forms.ring(1, 2)])
    np.testing.assert_allclose(at["tau_intrinsic"], expected, atol=error)


def test_the_cells_of_a_mapped_section_follow_its_map(tmp_path):
    result = tu.solve(mapped_sections.hollow_ellipse()[0], degree=1, divisions="2x12")
    y, z, _ = exported(result, tmp_path).points.T
    radius = np.hypot(y / mapped_sections.A, z / mapped_sections.B)
    assert (radius.min(), radius.max()) == pytest.approx((mapped_sections.HOLE, 1))


def test_materials(tmp_path):
    """In a round bar τ = G r/GJ, if G is constant on circles."""
    core = tu.Material(3, G=lambda y, z: 1 + y * y + z * z)
    shell = tu.Material(10, G=5)
    parts = [(tu.shapes.circle(2), shell), (tu.shapes.circle(1), core)]
    result, GJ = tu.solve(tu.Composite(parts, reference=shell), tol=1e-7), pi * (75 / 2 + 5 / 6)
    grid = exported(result, tmp_path)
    assert set(grid.point_data) == {"psi", "omega", "tau", "E", "G"}
    assert (grid.field_data["GJ"][0], grid.field_data["J"][0]) == pytest.approx((GJ, GJ / 5))

    in_core = np.repeat(grid.cell_data["material"] == 1, grid.n_points // grid.n_cells)
    r = np.linalg.norm(grid.points, axis=1)
    G = np.where(in_core, 1 + r**2, 5)
    assert r[in_core].max() == pytest.approx(1) == r[~in_core].min()
    np.testing.assert_allclose(grid["E"], np.where(in_core, 3, 10))
    np.testing.assert_allclose(grid["G"], np.outer(G, [1, 0, 1]), atol=1e-6)
    np.testing.assert_allclose(np.linalg.norm(grid["tau"], axis=1) * GJ, G * r, atol=1e-3)


def test_parts_and_patches(tmp_path):
    apart = tu.union(tu.shapes.circle(1), tu.shapes.circle(1).translated(3, 0))
    grid = exported(tu.solve(apart, tol=1e-3), tmp_path)
    assert set(grid.point_data) == {"psi", "tau"}
    right = grid.cell_centers().points[:, 0] > 1.5
    assert {*zip(grid.cell_data["part"], right, strict=True)} in (
        {(0, False), (1, True)},
        {(0, True), (1, False)},
    )

    grid = exported(tu.solve(tu.shapes.l_section(), formulation="patched", tol=1e-3), tmp_path)
    in_patch = grid.cell_centers().points[grid.cell_data["intrinsic"] == 1]
    assert 0 < len(in_patch) < grid.n_cells
    assert np.linalg.norm(in_patch - (0.7, 0.7, 0), axis=1).max() < 0.7  # the fillet's centre


ON_RANKS = """
import sys
import torsion_ufl as tu

tu.solve(tu.shapes.ellipse(2, 1), tol=1e-9).export(sys.argv[1] + "/ellipse.vtu")
two_cells = tu.solve(tu.shapes.open_tube(angle=30), divisions="1x1", degree=3)
two_cells.export(sys.argv[1] + "/two_cells.vtu")
"""


def test_three_ranks_of_which_one_has_no_cells(tmp_path):
    done = python("-c", ON_RANKS, tmp_path, ranks=3)
    assert done.returncode == 0, done.stderr
    assert_ellipse(pv.read(tmp_path / "ellipse.vtu"), 2, 1)

    alone = exported(tu.solve(tu.shapes.open_tube(angle=30), divisions="1x1", degree=3), tmp_path)
    spread = pv.read(tmp_path / "two_cells.vtu")
    assert spread.n_cells == 2
    np.testing.assert_allclose(spread.points, alone.points, atol=1e-14)
    for name, values in alone.point_data.items():
        np.testing.assert_allclose(spread[name], values, atol=1e-9 * np.abs(values).max())


def test_the_command(tmp_path):
    file = tmp_path / "new folder" / "Träger <1>.VTU"
    done = cli("solve", "ellipse", "a=2", "b=1", "--tol", 1e-9, "--export", file, "--json")
    assert json.loads(done.stdout)["converged"]
    assert_ellipse(pv.read(file), 2, 1)

    done = cli("solve", "IPE 400", "--export", tmp_path / "fields.xdmf")
    assert (done.returncode, done.stdout) == (2, "")
    assert "must end in .vtu" in done.stderr


def test_a_failure_to_write_ends_all_ranks(tmp_path):
    (tmp_path / "taken").touch()
    done = cli("solve", "circle", "radius=1", "--export", tmp_path / "taken" / "a.vtu", ranks=2)
    assert done.returncode == 2
    assert done.stderr.count("cannot export to") == 1
    assert "Traceback" not in done.stderr


def test_a_full_disk_leaves_the_old_file(tmp_path):
    result, file = tu.solve(tu.shapes.ellipse(2, 1)), tmp_path / "fields.vtu"
    result.export(file)
    before, limits = file.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) // 2, limits[1]))
    try:
        with pytest.raises(tu.InputError, match=r"cannot export to .*fields\.vtu: File too large"):
            result.export(file)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [(path, path.read_bytes()) for path in tmp_path.iterdir()] == [(file, before)]
