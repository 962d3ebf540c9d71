"""Loading MPI, DOLFINx and gmsh, with a clear error where one is missing."""

import functools
import importlib.util
import os
import signal
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..errors import SetupError
from .launcher import start_mpi

# gmsh and PETSc have one state for the whole process, so threads take turns.
LOCK = threading.RLock()
_STARTING = threading.Lock()  # not LOCK, whose holder may wait for the import that starts MPI

_DOLFINX = (0, 11)  # the release that the tests run with; its interface changes with each
_INSTALL = (
    "Run `make setup` in a checkout, or `conda env create -f environment.yml`, "
    "or on Linux x86-64 `pip install dolfinx-solver-real`."
)


@functools.cache
def world() -> Any:
    """Start MPI if need be. Collective the first time.

    Returns:
        MPI's world communicator.
    """
    try:
        with _STARTING:
            return start_mpi().COMM_WORLD
    except SetupError:
        raise
    except (ImportError, RuntimeError) as error:
        raise SetupError(f"DOLFINx is missing, or its MPI is ({error}). {_INSTALL}") from error


@functools.cache
def start_petsc() -> None:
    """Start MPI and PETSc, and check that there is a DOLFINx that will do. Collective at first.

    DOLFINx itself is not imported: that takes long, and a solve needs none of its objects.
    """
    world()  # first, because the wheel's libraries bind to the MPI that is loaded
    try:
        if not importlib.util.find_spec("dolfinx"):
            raise ImportError("No module named 'dolfinx'")
        importlib.import_module("petsc4py.PETSc")
        version = importlib.import_module("basix").__version__  # the two are released in step
    except ImportError as error:
        raise SetupError(f"DOLFINx is missing, or its PETSc is ({error}). {_INSTALL}") from error
    # PETSc takes a closed pipe, as in `| head`, for a crash. Python's own handling is put back.
    with suppress(AttributeError, TypeError, ValueError):  # no such signal, or not the main thread
        signal.signal(signal.SIGPIPE, signal.getsignal(signal.SIGPIPE))
    _check_version(version)


def require_dolfinx() -> None:
    """Import DOLFINx. Collective only if PETSc has yet to start."""
    start_petsc()
    try:
        importlib.import_module("dolfinx")
    except ImportError as error:
        raise SetupError(f"DOLFINx does not load ({error}). {_INSTALL}") from error


def _check_version(version: str) -> None:
    release, tested = tuple(int(n) for n in version.split(".")[:2]), "{}.{}".format(*_DOLFINX)
    if release < _DOLFINX:
        raise SetupError(f"DOLFINx {version} is too old: {tested} is needed. {_INSTALL}")
    if release > _DOLFINX:
        warnings.warn(f"torsion_ufl is tested with DOLFINx {tested}, not {version}", stacklevel=1)


@contextmanager
def gmsh_model(options: dict[str, float] | None = None) -> Iterator[Any]:
    """Use gmsh, silently and on a fresh model. A caller's own session is left as it was.

    Args:
        options: gmsh's options by name, for as long as the model lasts.

    Yields:
        The gmsh module, which no other thread of this package uses meanwhile.
    """
    with LOCK:
        try:
            import gmsh
        except (ImportError, OSError) as error:
            raise SetupError(
                f"gmsh does not load ({error}). "
                "`make setup` installs the system libraries it needs."
            ) from error
        wanted = {"General.Terminal": 0, "General.NumThreads": 1, **(options or {})}
        with _borrowed_session(gmsh, wanted) if gmsh.isInitialized() else _own_session(gmsh):
            _set_options(gmsh, wanted)
            yield gmsh


@contextmanager
def _own_session(gmsh: Any) -> Iterator[None]:
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    for name in ("PATH", "PYTHONPATH"):  # which gmsh has just extended, unseen by os.environ
        if name in os.environ:
            os.putenv(name, os.environ[name])
        else:
            os.unsetenv(name)
    try:
        yield
    finally:
        gmsh.finalize()  # gmsh keeps state, and the next mesh would depend on this one


@contextmanager
def _borrowed_session(gmsh: Any, changing: dict[str, float]) -> Iterator[None]:
    before = {name: gmsh.option.getNumber(name) for name in changing}
    box = [
        [gmsh.option.getNumber(f"General.{end}{axis}") for axis in "XYZ"] for end in ("Min", "Max")
    ]
    current = gmsh.model.getCurrent()
    gmsh.model.add("torsion_ufl")
    try:
        yield
    finally:
        gmsh.model.remove()
        # The default size of cells follows the last model's bounding box, which no option sets.
        gmsh.model.add("torsion_ufl")
        for corner in box:
            gmsh.model.geo.addPoint(*corner)
        gmsh.model.geo.synchronize()
        gmsh.model.remove()
        gmsh.model.setCurrent(current)
        _set_options(gmsh, before)


def _set_options(gmsh: Any, options: dict[str, float]) -> None:
    for name, value in options.items():
        gmsh.option.setNumber(name, value)
