"""A result goes through a pickle, so that caches and process pools work."""

import pickle

import closed_forms
import numpy as np
import pytest
from pytest import approx
from support import python

import torsion_ufl as tu

FAR = 1e4


@pytest.mark.parametrize(
    ("section", "options"),
    [
        (tu.shapes.open_tube(), {"divisions": "1x12", "pole": "centroid"}),
        (tu.shapes.l_section().translated(FAR, 0), {"formulation": "patched", "tol": 1e-3}),
        (tu.Mapped(lambda u, v: (u + v * v / 4, v)), {"divisions": "2x2", "cell": "quadrilateral"}),
    ],
    ids=["strip", "far and patched", "mapped"],
)
def test_all_comes_back(section, options):
    result = tu.solve(section, **options)
    stresses = result.stresses(bimoment=2)
    used = result.to_dict(), result.psi, result.charts, stresses.sigma, result.along_boundary()
    copy, stresses_copy = pickle.loads(pickle.dumps((result, stresses)))

    assert copy.to_dict() == used[0]
    assert "torsion" not in vars(copy._solution), "the constants need no new solve"
    assert copy.psi.x.array == approx(used[1].x.array, abs=1e-10)
    assert stresses_copy.sigma.x.array == approx(used[3].x.array, rel=1e-8, abs=1e-8)
    assert np.allclose(copy.along_boundary().tau, used[4].tau)
    J = copy.integrate(lambda chart: tu.forms.torsion_constant(chart, copy.psi))
    assert approx(1, rel=1e-9) == J / result.J


POOL = """
from concurrent.futures import ProcessPoolExecutor
import torsion_ufl as tu

if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        for result in pool.map(tu.solve, [tu.shapes.ellipse(a, 1) for a in (2, 3)]):
            print(result.J, result.at((0, 1)).tau[0])
"""


def test_a_process_pool(tmp_path):
    (tmp_path / "pool.py").write_text(POOL)
    done = python(tmp_path / "pool.py", timeout=200)
    assert done.returncode == 0, done.stderr
    expected = [value for a in (2, 3) for value in (closed_forms.ellipse(a, 1), -2 / (np.pi * a))]
    assert [*map(float, done.stdout.split())] == approx(expected, rel=1e-3)
