"""Results do not depend on where a section lies, on its unit, or on how it was drawn."""

import numpy as np
import pytest
import random_sections
from hypothesis import example, given, settings
from hypothesis import strategies as st
from mpi4py import MPI
from pytest import approx

import torsion_ufl as tu
from torsion_ufl import shapes

WAVE = tu.Strip(tu.parametric(lambda t: (t, np.sin(t)), 0, 4), h1=lambda s: 0.1 + s / 40, h2=0.1)
# Coarse meshes, on which any dependence on the pole would be large.
CASES = {
    "arc": (shapes.open_tube(), {"divisions": "2x10"}),
    "standard": (shapes.open_tube(), {"divisions": "2x10", "formulation": "cartesian"}),
    "chain": (shapes.lipped_channel(100, 50, 15, 4, 6), {"divisions": "2x30"}),
    "wave": (WAVE, {"divisions": "2x12"}),
    "patch": (shapes.l_section(), {"divisions": "2x12", "formulation": "patched"}),
}
seeds, angles = st.integers(0, 10**6), st.floats(0, 360)
scales = st.floats(-6, 6).map(lambda power: 10**power)


def overlap(*intervals):
    lower, upper = zip(*intervals, strict=True)
    return max(lower) <= min(upper)


def turned(vector, degrees):
    z = complex(*vector) * np.exp(1j * np.radians(degrees))
    return np.array([z.real, z.imag])


@pytest.mark.parametrize("name", CASES)
@settings(max_examples=6)
@given(angles, scales, st.floats(-1e3, 1e3), st.booleans())
def test_a_coarse_solution_moves_with_its_section(name, angle, scale, shift, mirror):
    section, options = CASES[name]
    # Mirroring would flip the diagonals of triangles, which is another mesh.
    options = options | {"degree": 1, "cell": "quadrilateral" if mirror else "triangle"}
    here = tu.solve(section, **options)
    moved = (section.mirrored() if mirror else section).rotated(angle).translated(shift, -shift / 3)
    there = tu.solve(moved.scaled(scale), **options)

    flip = np.array([-1, 1]) if mirror else 1
    point = here.section.regions[0].outer[0].at(0.37)
    point = point + 0.02 * turned(here.section.regions[0].outer[0].tangent(0.37), 90)
    image = scale * (turned(flip * point, angle) + np.array([shift, -shift / 3]))
    assert there.J / scale**4 == approx(here.J, rel=1e-9)
    assert there.tau_max * scale**3 == approx(here.tau_max, rel=1e-9)
    tau = turned(flip * here.at(point).tau, angle) * (-1 if mirror else 1)
    assert there.at(image).tau * scale**3 == approx(tau, abs=1e-8 * here.tau_max)


@settings(max_examples=20)
@given(seeds, angles, scales, st.sampled_from([0, 1e6]), st.booleans())
def test_a_random_outline_in_any_unit_place_and_direction(seed, angle, scale, shift, backwards):
    section, tol = random_sections.outline(seed), 1e-6
    loops = [[c.reversed() for c in loop[::-1]] if backwards else loop for loop in section.loops()]
    moved = tu.Outline(*loops).rotated(angle).translated(shift, shift).scaled(scale)
    here, there = tu.solve(section, tol=tol), tu.solve(moved, tol=tol)

    assert here.converged and there.converged
    assert there.J / scale**4 == approx(here.J, rel=tol)
    assert there.area / scale**2 == approx(here.area, rel=1e-8)
    assert there.warping_constant / scale**6 == approx(here.warping_constant, abs=tol * here.J)
    centre = np.divide(there.shear_centre, scale) - shift
    assert centre == approx(turned(here.shear_centre, angle), abs=10 * tol)
    assert there.notes.keys() == here.notes.keys()


@settings(max_examples=10)
@given(seeds)
def test_repeated_points_and_points_along_a_side_change_nothing(seed):
    rng = np.random.default_rng(seed)
    corners = random_sections.star(rng, 7)
    middles = corners + rng.uniform(0.01, 0.99, (7, 1)) * (np.roll(corners, -1, axis=0) - corners)
    cluttered = np.repeat(np.stack([corners, middles], 1).reshape(-1, 2), rng.integers(1, 4, 14), 0)
    plain, other = (tu.solve(tu.Outline.polygon(points)) for points in (corners, cluttered[::-1]))
    assert other.converged and overlap(plain.J_bounds, other.J_bounds)


@settings(max_examples=15)
@given(seeds)
def test_the_bounds_of_all_tolerances_and_formulations_overlap(seed):
    section = random_sections.outline(seed)
    asked = (1e-3, "patched"), (1e-4, "cartesian"), (1e-6, "patched"), (1e-8, "cartesian")
    results = [tu.solve(section, tol=tol, formulation=formulation) for tol, formulation in asked]
    assert all(result.converged for result in results)
    assert overlap(*(result.J_bounds for result in results))


@settings(max_examples=10)
@given(seeds)
@example(52)  # a thin, closed spline, whose lower bound is sharper than its quadrature
def test_so_do_those_of_a_random_strip(seed):
    strip = random_sections.strip(seed)
    results = [tu.solve(strip, formulation=f) for f in ("intrinsic", "patched", "cartesian")]
    results += [tu.solve(strip, tol=tol) for tol in (1e-3, 1e-9)]
    results.append(tu.solve(tu.Outline(*strip.loops()), tol=1e-4))
    assert all(result.converged for result in results)
    assert overlap(*(result.J_bounds for result in results))


def test_the_default_communicator_and_a_single_rank_agree():
    section = random_sections.outline(3)
    together, alone = tu.solve(section), tu.solve(section, comm=MPI.COMM_SELF)
    assert together.mesh.comm.size == MPI.COMM_WORLD.size and alone.mesh.comm.size == 1
    assert together.J_bounds == approx(alone.J_bounds, rel=1e-10)


def test_a_mesh_does_not_depend_on_what_was_meshed_before():
    def solved(name, mesh_size):
        result = tu.solve(tu.load(name), degree=1, mesh_size=mesh_size)
        return result.dofs, result.J

    first, _, again = solved("IPE 400", 1), solved("HEB 200", 2), solved("IPE 400", 1)
    assert again == approx(first, rel=1e-12)
