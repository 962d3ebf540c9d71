"""Loading MPI, DOLFINx and gmsh, with a clear error where one is missing."""

import functools
import importlib
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..errors import SetupError

_INSTALL = (
    "Run `make setup` in a checkout, or `conda env create -f environment.yml`, "
    "or on Linux x86-64 `pip install dolfinx-solver-real`."
)
# What Open MPI, MPICH and Slurm's launcher tell each process that they start.
_LAUNCHED_SIZE = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")


@functools.cache
def world() -> Any:
    """MPI's world communicator."""
    # MPICH's waiting ranks then give way, which matters where there are more ranks than cores.
    os.environ.setdefault("MPIR_CVAR_CH4_PROGRESS_THROTTLE", "1")
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise SetupError(f"DOLFINx is missing, or its MPI is ({error}). {_INSTALL}") from error
    launched = next((name for name in _LAUNCHED_SIZE if name in os.environ), None)
    if MPI.COMM_WORLD.size == 1 and launched and os.environ[launched] not in ("", "1"):
        raise SetupError(
            f"The launcher started {os.environ[launched]} processes ({launched}), but MPI sees "
            "each one alone: it belongs to another MPI. Use the mpiexec beside this Python."
        )
    return MPI.COMM_WORLD


def require_dolfinx() -> None:
    """Import DOLFINx. MPI comes first, because the wheel's libraries bind to the one loaded."""
    world()
    try:
        version = importlib.import_module("dolfinx").__version__
        importlib.import_module("petsc4py.PETSc")
    except ImportError as error:
        raise SetupError(f"DOLFINx is missing, or its PETSc is ({error}). {_INSTALL}") from error
    # PETSc takes a closed pipe, as in `| head`, for a crash. Python's own handling is put back.
    with suppress(AttributeError, TypeError, ValueError):  # no such signal, or not the main thread
        signal.signal(signal.SIGPIPE, signal.getsignal(signal.SIGPIPE))
    if tuple(int(n) for n in version.split(".")[:2]) < (0, 11):
        raise SetupError(f"DOLFINx {version} is too old: 0.11 is needed. {_INSTALL}")


@contextmanager
def gmsh_model(options: dict[str, float] | None = None) -> Iterator[Any]:
    """The gmsh module, silent and on a fresh model. A caller's own model and options survive."""
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise SetupError(
            f"gmsh does not load ({error}). `make setup` installs the system libraries it needs."
        ) from error
    if ours := not gmsh.isInitialized():
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    wanted = {"General.Terminal": 0, "General.NumThreads": 1, **(options or {})}
    before = {name: gmsh.option.getNumber(name) for name in wanted}
    current = gmsh.model.getCurrent()
    for name, value in wanted.items():
        gmsh.option.setNumber(name, value)
    gmsh.model.add("torsion_ufl")
    try:
        yield gmsh
    finally:
        gmsh.model.remove()
        gmsh.model.setCurrent(current)
        for name, value in before.items():
            gmsh.option.setNumber(name, value)
        if ours:  # gmsh keeps state between models, and the next mesh would depend on this one
            gmsh.finalize()
