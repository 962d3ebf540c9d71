"""FFCx beside the solver's own evaluator: `python benchmarks/compilation.py`.

Both get the five forms that J and its bounds need. Times are CPU seconds, the C compiler's too.
"""

import os
import tempfile
from collections.abc import Callable
from functools import partial
from typing import Any

from mpi4py import MPI  # noqa: F401 (before DOLFINx)

# isort: split
import ufl
from dolfinx import fem

import torsion_ufl as tu
from torsion_ufl import forms
from torsion_ufl.fem import kernels
from torsion_ufl.theory import exact

SECTIONS = {
    "cartesian": tu.shapes.open_tube(),
    "intrinsic": tu.shapes.open_tube(),
    "mapped": tu.Mapped(lambda u, v: (u + 0.3 * v * v, v + 0.2 * u * v)),
}


def seconds(work: Callable[[], Any]) -> float:
    before = sum(os.times()[:4])
    work()
    return sum(os.times()[:4]) - before


def compile_afresh(result: tu.Result) -> None:
    (chart,), psi, phi = result.charts, result.psi, fem.Function(result.V)
    u, w = ufl.TrialFunction(result.V), ufl.TestFunction(result.V)
    loads = forms.warping_load(chart, w), forms.prandtl_load(chart, w)
    energies = forms.torsion_constant(chart, psi), forms.gap(chart, psi, phi)
    with tempfile.TemporaryDirectory() as cache:
        fem.form(
            [forms.stiffness(chart, u, w), *loads, *energies], jit_options={"cache_dir": cache}
        )


def start_up() -> None:
    print("chart      degree  FFCx   evaluator")
    for name, section in SECTIONS.items():
        for degree in (2, 5, 8):
            solve = partial(tu.solve, section, formulation=name, degree=degree, divisions="1x10")
            compiling = seconds(partial(compile_afresh, solve()))
            kernels._remembered.cache_clear()
            print(f"{name:10} {degree:6} {compiling:5.2f} {seconds(solve) - seconds(solve):7.2f}")


def digits() -> None:
    """The error of J against its series, from one ψ of an open tube that is refined to the end."""
    print("wall/radius  FFCx      evaluator")
    for thickness in (1e-2, 1e-3, 1e-4):
        tube = tu.shapes.open_tube(1, thickness)
        result, J = tu.solve(tube, tol=1e-11), exact.known(tube)["J"]
        energy = fem.form(forms.torsion_constant(result.charts[0], result.psi))
        compiled = fem.assemble_scalar(energy).real
        print(f"{thickness:11.0e} {compiled / J - 1:8.0e} {result.J / J - 1:10.0e}")


if __name__ == "__main__":
    start_up()
    digits()
