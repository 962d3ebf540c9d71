"""The same numbers on any number of ranks, and no rank left waiting."""

import json
import os
from textwrap import dedent

import numpy as np
import pytest
from pytest import approx
from support import cli, python

SOLVES = """
import json
import numpy as np
import torsion_ufl as tu
from torsion_ufl import shapes

def numbers(section, point, **options):
    r = tu.solve(section, **options)
    tau = r.at(point).tau
    cells = r.comm.allgather(r.mesh.topology.index_map(2).size_local)
    return cells, [r.dofs, r.J, r.J_bounds[1], r.tau_max, np.hypot(*tau), r.warping_constant]

results = [
    numbers(shapes.open_tube(), (-1.05, 0.1), degree=1, divisions="4x40", pole="centroid"),
    numbers(shapes.l_section(), (0.5, 0.4), degree=2, divisions="2x12", formulation="patched"),
    numbers(shapes.hollow_rectangle(4, 2, 0.3, 0.5), (0.9, 0.3), tol=1e-5, degree=3),
    numbers(shapes.open_tube(angle=90), (-1.05, 0.1), degree=2, divisions="1x1"),
]
if tu.solve(shapes.open_tube(), degree=1, divisions="1x5").comm.rank == 0:
    print(json.dumps(results))
"""


def run(script, **options):
    return python("-c", dedent(script), **options)


@pytest.fixture(scope="module")
def alone():
    return json.loads(run(SOLVES, check=True).stdout)


@pytest.mark.parametrize("ranks", [2, 3])
def test_the_numbers_are_those_of_one_rank(alone, ranks):
    shared = json.loads(run(SOLVES, ranks=ranks, check=True).stdout)
    for (cells, numbers), (whole, expected) in zip(shared, alone, strict=True):
        assert numbers == approx(expected, rel=1e-10, abs=0)
        assert len(cells) == ranks and sum(cells) == whole[0] and np.ptp(cells) <= 1
    assert (0 in shared[-1][0]) == (ranks == 3)  # the last mesh has only two cells


def test_asking_on_one_rank_alone_is_an_error_and_no_hang():
    script = """
    import torsion_ufl as tu
    result = tu.solve(tu.shapes.open_tube(), degree=1, divisions="1x10")
    if result.comm.rank == 0:
        print(result.tau_max)
    """
    done = run(script, ranks=2, timeout=200)
    assert done.returncode != 0 and "all ranks must ask for tau_max together" in done.stderr


def test_an_exception_on_one_rank_ends_all():
    script = """
    import torsion_ufl as tu
    result = tu.solve(tu.shapes.open_tube(), degree=1, divisions="1x10")
    if result.comm.rank == 1:
        raise RuntimeError("struck one rank")
    result.comm.barrier()
    """
    done = run(script, ranks=2, timeout=200)
    assert done.returncode != 0 and "struck one rank" in done.stderr


def test_another_mpis_launcher_is_noticed():
    done = cli("solve", "open-tube", env=os.environ | {"OMPI_COMM_WORLD_SIZE": "4"})
    assert done.returncode == 2 and "belongs to another MPI" in done.stderr and not done.stdout
