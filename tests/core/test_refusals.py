"""Bad input names its cause, on every rank."""

import numpy as np
import pytest
from mpi4py import MPI
from petsc4py import PETSc

import torsion_ufl as tu
from torsion_ufl import Arc, Line, Strip, shapes

TUBE, SQUARE = shapes.open_tube(), shapes.rectangle(4, 4)
FLOATING = Strip(Arc((0, 0), 1, 0, 90), 0.4)


def spiral(t):
    return (1 + 0.02 * t) * np.cos(t), (1 + 0.02 * t) * np.sin(t)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Strip(Arc((0, 0), 1, 0, 90), 2), r"1 \+ η/R ≤ 0"),
        (lambda: Strip(Arc((0, 0), 1, 0, -90), h1=0.1, h2=1.5), r"1 \+ η/R ≤ 0"),
        (lambda: Strip(tu.EllipticArc((0, 0), (2, 0), (0, 1)), 1.1), r"1 \+ η/R ≤ 0\) at \(-?2, 0"),
        (lambda: Strip(tu.parametric(spiral, 0, 8), 0.2), "overlaps itself"),
        (lambda: Strip(tu.polyline([(0, 0), (1, 0), (1, 1)]), 0.1), r"kink of 90° at \(1, 0\)"),
        (lambda: Strip(tu.parametric(lambda t: (t, abs(t)), -1, 1), 0.1), "kink"),
        (lambda: Strip(tu.parametric(lambda t: (t**3, t**2), -1, 1), 0.1), "kink"),
        (lambda: Strip([Line((0, 0), (1, 0)), Line((2, 0), (3, 0))], 0.1), "gap"),
        (lambda: Strip(Line((0, 0), (1, 0)), 0.1, closed=True), "is open"),
        (lambda: Strip(Line((0, 0), (1, 0)), lambda zeta: 0.5 - zeta), "must be positive"),
        (lambda: Strip(Line((0, 0), (1, 0)), 0), "must be positive"),
        (lambda: Strip(Line((0, 0), (1, 0)), np.nan), "finite"),
        (lambda: Strip(Line((0, 0), (np.inf, 0)), 1), "finite"),
        (lambda: Strip(Line((0, 0), (1, 0)), h1=1), "both h1 and h2"),
        (lambda: Strip(Line((1, 1), (1, 1)), 1), "no length"),
        (lambda: shapes.slotted_annulus(radius=-1), "radius must be positive"),
        (lambda: shapes.l_section(leg=np.inf), "leg must be a finite"),
    ],
)
def test_bad_strips(make, cause):
    with pytest.raises(tu.InputError, match=cause):
        make()


@pytest.mark.parametrize(
    ("section", "options", "cause"),
    [
        ("IPE 400", {}, "`load` makes one"),
        (TUBE, {"tol": 0}, "tol must be positive"),
        (TUBE, {"tol": np.nan}, "finite"),
        (TUBE, {"tol": 2}, "less than 1"),
        (TUBE, {"degree": 13}, "from 1 to 12"),
        (TUBE, {"degree": 2.5}, "whole number"),
        (TUBE, {"divisions": "4"}, "as in 4x40"),
        (TUBE, {"divisions": (0, 4)}, "at least 1"),
        (TUBE, {"divisions": "1x4", "mesh_size": 1}, "not both"),
        (TUBE, {"divisions": "100000x100000"}, "limit of 10,000,000"),
        (SQUARE, {"mesh_size": 1e-9}, "limit of 10,000,000"),
        (TUBE, {"mesh_size": -1}, "positive"),
        (TUBE, {"formulation": "intrinsik"}, "Did you mean 'intrinsic'"),
        (TUBE, {"pole": (1e9, 0)}, "digits are lost"),
        (TUBE, {"cell": "quadrilateral"}, "not refined"),
        (TUBE, {"divisions": "1x1", "degree": 1, "formulation": "cartesian"}, "too long"),
        (SQUARE, {"formulation": "intrinsic"}, "needs a strip"),
        (shapes.circle(1), {"divisions": "2x2"}, "divisions need"),
        (SQUARE, {"patches": [FLOATING, FLOATING.rotated(45)]}, "patches 1 and 2 overlap"),
        (SQUARE, {"patches": [FLOATING.translated(1.5, 0)]}, "reaches out"),
        (SQUARE, {"patches": [FLOATING.translated(9, 0)]}, "outside the section"),
        (SQUARE, {"patches": [SQUARE]}, "must be a Strip"),
    ],
)
def test_bad_options(section, options, cause):
    with pytest.raises(tu.InputError, match=cause):
        tu.solve(section, **options)


def test_53_is_refused_where_it_does_not_hold():
    with pytest.raises(tu.InputError, match="one open strip"):
        _ = tu.solve(shapes.tube(1, 0.1), degree=1, divisions="1x8").J_53


def test_a_solver_that_fails_is_reported():
    options = {"torsion_ksp_type": "cg", "torsion_pc_type": "none", "torsion_ksp_max_it": 2}
    for name, value in options.items():
        PETSc.Options().setValue(name, value)
    try:
        with pytest.raises(tu.SolverError, match="DIVERGED_MAX_IT after 2 iterations"):
            tu.solve(TUBE, degree=1, divisions="4x40")
    finally:
        for name in options:
            PETSc.Options().delValue(name)
    assert MPI.COMM_WORLD.allreduce(1) == MPI.COMM_WORLD.size  # and no rank was left behind
