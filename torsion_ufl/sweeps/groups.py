"""Ranks that share a job: they learn of each other's exceptions, and never wait for ever."""

import math
import time
import traceback
from collections.abc import Callable
from typing import Any

from ..errors import InputError, whole
from ..support.parallel import Comm, abort, sendable

PATIENCE = 20.0  # seconds that a rank with an error waits for the others of its job


def check_groups(comm: Comm, size: int) -> None:
    """Refuse groups that do not use up the ranks.

    Args:
        comm: All the ranks.
        size: The ranks in a group.
    """
    if comm.size % whole("the ranks per case", size, 1):
        raise InputError(
            f"{comm.size} rank{'s' * (comm.size > 1)} cannot be split into groups of {size}: "
            f"start a multiple of {size} with mpiexec -n"
        )


def attempt[R](work: Callable[[], R], side_channel: Comm) -> R | Exception:
    """Do collective work that may raise on some ranks only. Collective.

    Args:
        work: What each rank of a group does.
        side_channel: A duplicate of the group's communicator, which `work` does not use.

    Returns:
        The value of `work`, or on all ranks the exception that one of them had.
    """
    outcome: Any
    try:
        outcome = work()
    except Exception as error:
        outcome = error
    failed = isinstance(outcome, Exception)
    if side_channel.size == 1:
        return outcome
    if not failed:
        side_channel.Ibarrier().Wait()
    elif not wait(side_channel.Ibarrier(), until=time.monotonic() + PATIENCE):
        # The others are inside a collective call that this rank will never make.
        traceback.print_exception(outcome)
        abort(1)
    errors = side_channel.allgather(sendable(outcome) if failed else None)
    return outcome if failed else next((e for e in errors if e is not None), outcome)


def wait(request: Any, until: float = math.inf) -> bool:
    """Wait without holding a core, as MPI's own waiting would.

    Args:
        request: An MPI request.
        until: The `time.monotonic` at which to give up.

    Returns:
        Whether it completed in time.
    """
    while not request.Test():
        if time.monotonic() > until:
            return False
        time.sleep(0.002)
    return True
