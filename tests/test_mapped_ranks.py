"""Mapped sections and own problems on three ranks; tests/core has them on one and two."""

from pathlib import Path

from support import python

SCRIPT = """
import mapped_sections
import numpy as np
import torsion_ufl as tu

for tube in mapped_sections.ALL:
    section, J = tube()
    result = tu.solve(section, tol=1e-9)
    lower, upper = result.J_bounds
    assert result.comm.size == 3 and lower <= J <= upper <= lower * (1 + 1e-9), tube
    coarse, fine = (tu.solve(section, degree=2, divisions=(m, 12 * m)).J - J for m in (4, 6))
    assert abs(np.log(coarse / fine) / np.log(1.5) - 4) < 0.25, tube

# One rank has none of these two cells. The rectangle is 1 thick and 2 long.
result = tu.solve(tu.Strip(tu.Line((0, 0), (2, 0)), 1), degree=2, divisions="1x1")
u = result.solve_form(lambda c, u, w: u * w * c.dA, lambda c, w: c.x[0] ** 2 * w * c.dA)
assert np.isclose(result.integrate(lambda chart: u * chart.dA), 8 / 3)
boundary, cut = result.along_boundary(), result.across_wall(0.5)
assert np.isclose(boundary.s.iloc[-1], 6) and np.allclose(cut.y, 0.5)
assert np.allclose(boundary.omega, result.at(boundary[["y", "z"]].to_numpy()).omega)
assert len(result.plot(show="mesh").axes[0].collections[0].get_paths()) == 2
"""


def test_the_rate_and_the_bounds_on_three_ranks():
    run = python(
        "-c", f"import sys; sys.path.append({str(Path(__file__).parent)!r})\n{SCRIPT}", ranks=3
    )
    assert run.returncode == 0, run.stderr
