"""Keeping ranks together: an error on one of them becomes an error on all."""

import atexit
import functools
import pickle
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, cast

from ..errors import InputError, SolverError
from . import memory
from .runtime import LOCK, start_petsc, world

type Comm = Any  # an mpi4py intracommunicator; named so that importing this does not start MPI

_DEFAULT: ContextVar[Comm | None] = ContextVar("comm", default=None)


def communicator(comm: Comm | None = None) -> Comm:
    """`comm`, or the default. From here on an uncaught exception on one rank ends the job.

    Collective on the world the first time.

    Args:
        comm: The caller's communicator, if any.

    Returns:
        The communicator to work on.
    """
    if world().size > 1:
        start_petsc()  # PETSc's start is collective, so one rank must not get to it alone
        _abort_on_uncaught_exception()
    return next(c for c in (comm, _DEFAULT.get(), world()) if c is not None)


@contextmanager
def by_default(comm: Comm) -> Iterator[None]:
    """Within it, work that names no communicator is done on `comm`, not on the world.

    Args:
        comm: The ranks that run the block, as those of one case of a sweep.
    """
    token = _DEFAULT.set(comm)
    try:
        yield
    finally:
        _DEFAULT.reset(token)


def on_root[T](comm: Comm, work: Callable[[], T]) -> T:
    """Do `work` on rank 0 and give every rank its value, or its exception. Collective.

    Args:
        comm: The ranks that share the value.
        work: Serial work, whose value can be pickled.

    Returns:
        The value of `work`.
    """
    if comm.size == 1:
        return work()
    value = together(comm, work if comm.rank == 0 else lambda: None)
    return comm.bcast(value)


def together[T](comm: Comm, work: Callable[[], T]) -> T:
    """Do local `work` on every rank; if it raises on any of them, raise on all. Collective.

    Args:
        comm: The ranks that fail together.
        work: Work that waits for no other rank.

    Returns:
        This rank's value of `work`.
    """
    if comm.size == 1:
        return work()
    try:
        value = work()
    except Exception as error:
        comm.allgather(sendable(error))
        raise
    for failure in comm.allgather(None):
        if failure is not None:
            raise failure
    return value


def check_in_step(comm: Comm, purpose: str) -> None:
    """Raise if the ranks of the world have come here for different purposes, or some have left.

    That turns the usual slip, `if rank == 0: print(result.tau_max)`, from a hang into an error.
    Collective.

    Args:
        comm: The ranks that should be here. Only the world is checked.
        purpose: What this rank has come for, as the message names it.
    """
    if comm.size > 1 and comm == world():
        purposes = _meeting_place().allgather(purpose)
        if others := [rank for rank, other in enumerate(purposes) if other != purpose]:
            raise InputError(
                f"all ranks must ask for {purpose} together, but rank {others[0]} went on to "
                f"{purposes[others[0]]}: compute it on every rank, and then print it on one"
            )


def abort(status: int) -> None:
    """End all ranks from this one, once its last words are out.

    Args:
        status: The job's exit status.
    """
    sys.stderr.flush()
    time.sleep(0.5)  # mpiexec drops what it has not yet forwarded when it kills the job
    world().Abort(status)


def exclusive[F: Callable[..., Any]](function: F) -> F:
    """Marks a way into gmsh, PETSc or DOLFINx, which threads take one at a time.

    Args:
        function: A public function or method.

    Returns:
        The same, holding the lock. Where memory runs out, it raises a `MemoryError` with advice.
    """

    @functools.wraps(function)
    def locked(*args: Any, **kwargs: Any) -> Any:
        try:
            with LOCK:
                return function(*args, **kwargs)
        except Exception as error:
            if not memory.ran_out(error):
                raise
        # Out here the first traceback is gone, and with it the arrays that its frames held.
        raise MemoryError(memory.ADVICE)

    return cast(F, locked)


def collective[F: Callable[..., Any]](method: F) -> F:
    """Marks a method that all ranks of `self.comm` must call together.

    Args:
        method: A method of an object that has a `comm`.

    Returns:
        The same, which is `exclusive`, and raises if some ranks do not come.
    """

    @functools.wraps(method)
    def checked(self: Any, *args: Any, **kwargs: Any) -> Any:
        check_in_step(self.comm, method.__name__.strip("_"))
        return method(self, *args, **kwargs)

    return cast(F, exclusive(checked))


@functools.cache
def _meeting_place() -> Comm:
    place = world().Dup()

    @atexit.register
    def leave() -> None:
        from mpi4py import MPI

        while not MPI.Is_finalized() and set(place.allgather("exit")) != {"exit"}:
            pass

    return place


def sendable(error: Exception) -> Exception:
    """Make an exception fit to be sent to another rank.

    Args:
        error: Any exception.

    Returns:
        A copy, or a stand-in with its words if it cannot be pickled.
    """
    try:
        return pickle.loads(pickle.dumps(error))
    except Exception:
        return SolverError(f"{type(error).__name__}: {error}")


@functools.cache
def _abort_on_uncaught_exception() -> None:
    report = sys.excepthook

    def report_and_abort(*exception: Any) -> None:
        report(*exception)
        abort(1)

    sys.excepthook = report_and_abort
