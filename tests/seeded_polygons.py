"""Too long for the suite: `mpiexec -n 3 python tests/seeded_polygons.py [COUNT]`.

Each polygon must converge, with bounds that overlap those of a solve on one rank. Every fourth is
regular and solved finely, which makes systems that MUMPS factorises.
"""

import sys

import numpy as np
from random_sections import star

import torsion_ufl as tu
from torsion_ufl.support.parallel import communicator

comm, count = communicator(), int(sys.argv[1]) if len(sys.argv) > 1 else 200
alone, shared = comm.Split(comm.rank), []
for seed in range(count):
    rng = np.random.default_rng(seed)
    if seed % 4:
        points, options = star(rng, rng.integers(4, 13)), {}
    else:
        angles = np.linspace(0, 2 * np.pi, rng.integers(3, 13), endpoint=False)
        points = np.column_stack([np.cos(angles), np.sin(angles)])
        options = {"tol": 1e-6, "degree": 4, "mesh_size": rng.uniform(0.06, 0.1)}
    section = tu.Outline.polygon(points)
    result = tu.solve(section, **options)
    assert result.converged, seed
    shared.append((seed, section, result.J_bounds))

for seed, section, (lower, upper) in shared[comm.rank :: comm.size]:
    own = tu.solve(section, comm=alone).J_bounds
    assert own[0] <= upper and lower <= own[1], seed
comm.barrier()
if comm.rank == 0:
    print(f"{count} polygons solved on {comm.size} ranks")
