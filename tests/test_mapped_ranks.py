"""Mapped sections on three ranks; tests/core has them on one and two."""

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
"""


def test_the_rate_and_the_bounds_on_three_ranks():
    run = python(
        "-c", f"import sys; sys.path.append({str(Path(__file__).parent)!r})\n{SCRIPT}", ranks=3
    )
    assert run.returncode == 0, run.stderr
