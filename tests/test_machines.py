"""Other people's machines: their launchers, their PETSc, their gmsh session, their memory."""

import os
import sys
from textwrap import dedent

import pytest
from support import cli, python

import torsion_ufl as tu
from torsion_ufl.support import runtime

SIZE = "from torsion_ufl.support.runtime import world; print(world().size)"
# What Open MPI's mpiexec tells the second of two processes.
OPEN_MPI = {"OMPI_COMM_WORLD_SIZE": "2", "PMIX_RANK": "1", "PRTE_LAUNCHED": "1"}


def test_a_launcher_that_would_make_mpi_abort_is_refused_first():
    runtime.world()
    if "pmix" in sys.modules["mpi4py.MPI"].Get_library_version().lower():
        pytest.skip("this MPI speaks PMIx")
    done = cli("solve", "open-tube", env=os.environ | OPEN_MPI)
    assert done.returncode == 2 and done.stderr.count("\n") == 1
    assert "belongs to another MPI" in done.stderr and "TORSION_UFL_ALONE=1" in done.stderr


@pytest.mark.parametrize(
    "variables",
    [
        {"SLURM_STEP_NUM_TASKS": "4"},
        {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "0", "SLURM_PTY_PORT": "1"},
        {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "2", "TORSION_UFL_ALONE": "1"},
        OPEN_MPI | {"TORSION_UFL_ALONE": "1"},
    ],
)
def test_an_interactive_shell_and_a_process_told_to_be_alone_run(variables):
    assert python("-c", SIZE, env=os.environ | variables).stdout == "1\n"


def test_copies_that_slurm_starts_without_mpi_are_refused():
    done = python("-c", SIZE, env=os.environ | {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "2"})
    assert done.returncode != 0 and "started 4 processes" in done.stderr


def test_other_releases_of_dolfinx_are_noticed():
    with pytest.raises(tu.SetupError, match=r"0\.10\.0 is too old"):
        runtime._check_version("0.10.0")
    with pytest.warns(UserWarning, match=r"tested with DOLFINx 0\.11"):
        runtime._check_version("0.12.0.dev0")


# Second differences on a grid of 90 × 90, solved for a right side made from a known solution.
GRID = """
import numpy as np
import pytest
import scipy.sparse as sparse
from torsion_ufl import SolverError
from torsion_ufl.fem import solvers
from petsc4py import PETSc

line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (90, 90))
grid = sparse.kronsum(line, line, "csr")
known = PETSc.Vec().createMPI(90 * 90)
known.array = np.sin(np.arange(*known.owner_range))

def distributed(whole):
    own = whole.tocsr()[slice(*known.owner_range)]
    return PETSc.Mat().createAIJ((known.sizes,) * 2, csr=(own.indptr, own.indices, own.data))

matrix = distributed(grid)

def solved(dofs=90 * 90):
    solver = solvers.Solver(matrix, dofs, lambda: 1)
    assert (solver.solve(matrix @ known) - known).norm() < 1e-8
    return solver

before = PETSc.Options().getAll()
assert solved(dofs=10**6).iterative and PETSc.Options().getAll() == before

solvers._PATIENCE = 2
assert not solved(dofs=10**6).iterative

if solvers._HAS_MUMPS:
    factorisations, direct = [], solvers._direct
    solvers._direct = lambda *given: factorisations.append(direct(*given)) or factorisations[-1]
    solvers._SPARE_WORKSPACE = (-90, *solvers._SPARE_WORKSPACE)
    solved()
    assert [ksp.pc.getFactorMatrix().getMumpsInfog(1) < 0 for ksp in factorisations] == [1, 0]

solvers._HAS_MUMPS, has_mumps = False, solvers._HAS_MUMPS
assert solved().ksp.pc.type in ("lu", "redundant")
solvers._HAS_MUMPS = has_mumps

unsymmetric = distributed(grid + sparse.eye(8100, k=1) - 0.3 * sparse.eye(8100))
solver = solvers.Solver(unsymmetric, 8100, lambda: 1, definite=False)
assert (unsymmetric @ (solver.solve(unsymmetric @ known) - known)).norm() < 1e-8
singular = distributed(grid - sparse.diags(grid @ np.ones(8100)))
with pytest.raises(SolverError):
    solvers.Solver(singular, 8100, lambda: 1, definite=False).solve(known * known)
"""


@pytest.mark.parametrize("ranks", [1, 3])
def test_the_solver_gets_round_failures_and_leaves_no_option(ranks):
    done = python("-c", GRID, ranks=ranks, timeout=200)
    assert done.returncode == 0, done.stderr


def test_a_hexagon_is_factorised_on_three_ranks():
    """MUMPS may underestimate its workspace here. J is from tests/references/constants.py."""
    script = """
    import numpy as np
    import torsion_ufl as tu

    corners = np.exp(1j * np.pi / 3 * np.arange(6)).view(float).reshape(6, 2)
    result = tu.solve(tu.Outline.polygon(corners), degree=4, mesh_size=0.07)
    assert result._solution.torsion.neumann.solver.ksp.pc.type == "cholesky"
    assert 1.03545 < result.J_bounds[0] <= 1.0354589496 <= result.J_bounds[1] < 1.03546
    """
    done = python("-c", dedent(script), ranks=3, timeout=200)
    assert done.returncode == 0, done.stderr


def test_threads_solve_side_by_side_with_no_compiler_and_no_cache(tmp_path):
    script = """
    from concurrent.futures import ThreadPoolExecutor
    import torsion_ufl as tu

    def report(name):
        result = tu.solve(tu.load(name), tol=1e-3)
        return result.to_dict(), list(result.psi.x.array)

    with ThreadPoolExecutor(4) as threads:
        reports = list(threads.map(report, ["IPE 80", "L 100x65x8"] * 2))
    assert reports == [report("IPE 80"), report("L 100x65x8")] * 2
    """
    bare = os.environ | {"CC": "false", "XDG_CACHE_HOME": str(tmp_path)}
    done = python("-c", dedent(script), env=bare, timeout=200)
    assert done.returncode == 0, done.stderr
    assert not list(tmp_path.iterdir())


def test_the_users_gmsh_session_is_left_as_it_was(tmp_path):
    import gmsh

    def state():
        gmsh.model.mesh.clear()
        gmsh.model.mesh.generate(2)
        gmsh.write(str(tmp_path / "options.opt"))
        lines = (tmp_path / "options.opt").read_text().splitlines()
        options = [line for line in lines if "CpuTime" not in line]
        return (
            gmsh.model.list(),
            gmsh.model.getCurrent(),
            options,
            gmsh.model.mesh.getNodes()[0].size,
        )

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        gmsh.model.add("mine")
        gmsh.model.occ.addRectangle(5, 0, 0, 30, 20)
        gmsh.model.occ.synchronize()
        before = state()
        with runtime.gmsh_model({"Mesh.ElementOrder": 1}):
            gmsh.model.occ.addDisk(0, 0, 0, 1, 1)
            gmsh.model.occ.synchronize()
            gmsh.model.mesh.generate(2)
        assert state() == before
        assert tu.solve(tu.load("L 100x65x8"), tol=1e-3).converged and state() == before
    finally:
        gmsh.finalize()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_too_little_memory_gives_one_line_of_advice():
    script = """
    import resource, sys
    import torsion_ufl as tu
    from torsion_ufl.cli import main

    tu.solve(tu.shapes.open_tube(), degree=2, divisions="1x10")
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + 100 * 2**20,) * 2)
    try:
        tu.solve(tu.shapes.open_tube(), degree=2, divisions="200x2000")
    except MemoryError as error:
        print(error, error.__context__)
    sys.argv[1:] = "solve open-tube --degree 2 --divisions 200x2000".split()
    main()
    """
    done = python("-c", dedent(script))
    assert done.returncode == 1 and done.stderr.startswith("Error: out of memory: ask for")
    assert done.stderr.count("\n") == 1
