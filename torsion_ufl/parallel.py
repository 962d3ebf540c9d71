"""Keeping ranks together: an error on one of them becomes an error on all."""

import functools
import pickle
import sys
from collections.abc import Callable
from typing import Any

from .errors import SolverError
from .runtime import world

type Comm = Any  # an mpi4py intracommunicator; named so that importing this does not start MPI


def communicator(comm: Comm | None = None) -> Comm:
    """`comm`, or the world. From here on an uncaught exception on one rank ends the job."""
    if world().size > 1:
        _abort_on_uncaught_exception()
    return world() if comm is None else comm


def on_root[T](comm: Comm, work: Callable[[], T]) -> T:
    """Do `work` on rank 0 and give every rank its value, or its exception. Collective."""
    if comm.size == 1:
        return work()
    value = together(comm, work if comm.rank == 0 else lambda: None)
    return comm.bcast(value)


def together[T](comm: Comm, work: Callable[[], T]) -> T:
    """Do local `work` on every rank; if it raises on any of them, raise on all. Collective."""
    if comm.size == 1:
        return work()
    try:
        value = work()
    except Exception as error:
        comm.allgather(_sendable(error))
        raise
    for failure in comm.allgather(None):
        if failure is not None:
            raise failure
    return value


def _sendable(error: Exception) -> Exception:
    try:
        return pickle.loads(pickle.dumps(error))
    except Exception:
        return SolverError(f"{type(error).__name__}: {error}")


@functools.cache
def _abort_on_uncaught_exception() -> None:
    report = sys.excepthook

    def report_and_abort(*exception: Any) -> None:
        report(*exception)
        sys.stderr.flush()
        world().Abort(1)

    sys.excepthook = report_and_abort
