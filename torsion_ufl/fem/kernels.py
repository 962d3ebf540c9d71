"""The matrices of single cells, straight from a compiled form's kernel.

DOLFINx hands them out only inside a sparse matrix, which costs more to build than they do.
"""

from typing import Any

import cffi
import numpy as np
from dolfinx import fem

from ..support.arrays import Floats, Ints

_ffi = cffi.FFI()


def cell_matrices(form: Any, cells: Ints) -> Floats:
    """The matrices (cells, nodes, nodes) of a bilinear `form` of one integral over `cells`."""
    geometry = form.mesh.geometry
    nodes = form.function_spaces[0].element.space_dimension
    matrices, x = np.zeros((len(cells), nodes, nodes)), geometry.x[geometry.dofmaps[0][cells]]
    if len(cells) == 0:
        return matrices
    (coefficients,) = fem.pack_coefficients(form).values()
    constants = fem.pack_constants(form)
    kernel, none = form.ufcx_form.form_integrals[0].tabulate_tensor_float64, _ffi.NULL

    A, w, c, X = (_ffi.from_buffer("double[]", a) for a in (matrices, coefficients, constants, x))
    A_step, w_step, X_step = (a.size // len(cells) for a in (matrices, coefficients, x))
    for i in range(len(cells)):
        kernel(A + i * A_step, w + i * w_step, c, X + i * X_step, none, none, none)
    return matrices
