"""Compiling a form once, safely, and binding it to any mesh.

FFCx locks a form by creating a file, which blocks later runs if the compiler is killed. So a form
is compiled in a folder of its own, which gets its final name in one step when it is complete.
"""

import dataclasses
import functools
import hashlib
import logging
import shutil
import sysconfig
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import basix
import dolfinx
import ffcx
import ufl
from dolfinx import fem
from mpi4py import MPI

from ..charts import Chart
from ..errors import SetupError
from ..support.arrays import Ints
from ..support.parallel import on_root, together

log = logging.getLogger(__name__)

# FFCx's defaults round basis values that are within 1e-6 of 0 or 1, which would spoil nine digits.
FORM_OPTIONS = {"table_rtol": 1e-14, "table_atol": 1e-14}

_compiled: dict[tuple[Any, ...], tuple[Any, list[Any]]] = {}
_announced = False


def bind(
    build: Callable[..., ufl.Form], chart: Chart, batches: list[Ints], mesh: Any, *args: Any
) -> list[Any]:
    """The DOLFINx form of `build(chart, *args)` on each batch of local cells. Collective.

    `args` are functions and constants; a function space stands for an argument of the form, the
    last one for the test function. UFL's work is done once for each kind of input.
    """
    data = [getattr(chart, f.name) for f in dataclasses.fields(chart)[3:]]
    inputs = [*data, *args]
    kinds = (type(chart), chart.quadrature_degree, chart.domain.ufl_coordinate_element())
    key = (build, *kinds, *map(_kind, inputs))
    # In a sweep the ranks of a communicator may have compiled different things before.
    if not mesh.comm.allreduce(key in _compiled, MPI.LAND):
        domain = ufl.Mesh(chart.domain.ufl_coordinate_element())
        numbers = iter(reversed(range(sum(isinstance(a, fem.FunctionSpace) for a in args))))
        symbols = [_symbol(domain, value, numbers) for value in inputs]
        abstract = type(chart)(domain, None, chart.quadrature_degree, *symbols[: len(data)])
        _compiled[key] = _compile(build(abstract, *symbols[len(data) :]), mesh.comm), symbols
    form, symbols = _compiled[key]
    values = dict(zip(symbols, inputs, strict=True))
    spaces = [a for a in reversed(args) if isinstance(a, fem.FunctionSpace)]
    subdomains = ({fem.IntegralType.cell: [(chart.tag, cells)]} for cells in batches)
    return [fem.create_form(form, spaces, mesh, cells, values, values) for cells in subdomains]


def cache_folder() -> Path:
    """Beside DOLFINx's own compiled forms, so that its settings and XDG_CACHE_HOME apply."""
    return Path(dolfinx.jit.get_options()["cache_dir"]) / "torsion_ufl"


@functools.cache
def _compiler_flags() -> list[str]:
    """Vector instructions make high degrees several times faster, where the processor has them."""
    try:
        with Path("/proc/cpuinfo").open() as lines:
            features = next((line.split() for line in lines if line.startswith("flags")), [])
    except OSError:
        features = []
    return ["-O3", "-g0", *(["-mavx2", "-mfma"] if {"avx2", "fma"} <= {*features} else [])]


def _kind(value: Any) -> Any:
    return value.ufl_shape if isinstance(value, fem.Constant) else value.ufl_element()


def _symbol(domain: ufl.Mesh, value: Any, numbers: Any) -> Any:
    if isinstance(value, fem.Constant):
        return ufl.Constant(domain, value.ufl_shape)
    space = ufl.FunctionSpace(domain, value.ufl_element())
    if isinstance(value, fem.FunctionSpace):
        return ufl.Argument(space, next(numbers))
    return ufl.Coefficient(space)


def _compile(form: ufl.Form, comm: Any) -> Any:
    toolchain = [ffcx.__version__, basix.__version__, ufl.__version__, _compiler_flags()]
    toolchain += [sysconfig.get_config_var(name) for name in ("SOABI", "CFLAGS")]
    name = hashlib.sha1(repr([form.signature(), FORM_OPTIONS, toolchain]).encode()).hexdigest()

    def load(folder: Path) -> Any:
        options = {"cache_dir": folder, "cffi_extra_compile_args": _compiler_flags()}
        return fem.compile_form(MPI.COMM_SELF, form, dict(FORM_OPTIONS), options)

    def store() -> Path:
        return _stored(cache_folder() / name, load)

    on_root(comm, store)  # first alone, so that ranks that share a disk compile once
    return together(comm, lambda: load(store()))


def _stored(folder: Path, compile_into: Callable[[Path], Any]) -> Path:
    """`folder`, filled by `compile_into` unless it is complete already."""
    global _announced
    if any(folder.glob("*.c.cached")):
        return folder
    if not _announced:
        log.info("Compiling forms for this degree and cell. This is done once.")
        _announced = True
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix="unfinished-", dir=folder.parent))
    except OSError as error:
        raise SetupError(
            f"cannot store compiled forms ({error}): set XDG_CACHE_HOME to a writable folder"
        ) from error
    try:
        compile_into(scratch)
        if folder.exists() and not any(folder.glob("*.c.cached")):
            shutil.rmtree(folder, ignore_errors=True)  # half emptied by a clean-up of old files
        scratch.rename(folder)
    except Exception as error:
        if not any(folder.glob("*.c.cached")):  # else another process was first
            raise SetupError(
                f"a form could not be compiled into {folder.parent} ({error}). That needs a C "
                "compiler, Python's headers and free disk space; `make setup` checks for them."
            ) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    return folder
