"""Spreading jobs over MPI ranks. There is no master: a rank that is free takes the next job."""

import sys
import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from typing import Any

from ..errors import InputError, whole
from ..support.parallel import Comm, abort, on_root, sendable, together
from .progress import shown
from .tally import Tally, wait

PATIENCE = 20.0  # seconds that a rank with an error waits for the others of its job


def spread[J, R](
    jobs: Sequence[J],
    work: Callable[[J, Comm], R],
    comm: Comm,
    *,
    ranks_per_job: int = 1,
    label: str | None = None,
    record: Callable[[J, R | Exception], R] | None = None,
) -> list[R]:
    """`work(job, group)` for each job, in the jobs' order and on every rank. Collective.

    All ranks give the same `jobs`, which start in that order: put the long ones first. `group` is
    a communicator of `ranks_per_job` ranks, and its rank 0 gives the value, which is pickled.
    Progress is shown on standard error if there is a `label`.

    After an exception no further job starts, and it is raised on all ranks. But with `record`,
    each job's value or exception goes to that function, on the group's rank 0, as soon as the
    job ends; what it returns is the job's value, and only its own exceptions stop the rest.
    """
    check_groups(comm, ranks_per_job)
    values: dict[int, R] = {}

    def take_jobs() -> None:
        try:
            while (index := group.bcast(tally.take() if group.rank == 0 else None)) < len(jobs):
                outcome = _attempt(partial(work, jobs[index], group), referee)
                values[index] = on_root(group, partial(settle, jobs[index], outcome))
                if group.rank == 0:
                    tally.finish()
        except Exception:
            tally.take(len(jobs))
            raise
        finally:
            if not isinstance(sys.exception(), KeyboardInterrupt | SystemExit):
                wait(comm.Ibarrier())

    def settle(job: J, outcome: R | Exception) -> R:
        if record:
            return record(job, outcome)
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    group = comm.Split(comm.rank // ranks_per_job)
    referee = group.Dup()
    try:
        with (
            closing(Tally(comm)) as tally,
            shown(label if comm.rank == 0 else None, len(jobs)) as show,
            tally.watched(show),
        ):
            together(comm, take_jobs)
    finally:
        referee.Free()
        group.Free()
    for others in comm.allgather(values if comm.rank % ranks_per_job == 0 else {}):
        values |= others
    return [values[index] for index in range(len(jobs))]


def check_groups(comm: Comm, size: int) -> None:
    if comm.size % whole("the ranks per case", size, 1):
        raise InputError(
            f"{comm.size} rank{'s' * (comm.size > 1)} cannot be split into groups of {size}: "
            f"start a multiple of {size} with mpiexec -n"
        )


def _attempt[R](work: Callable[[], R], referee: Comm) -> R | Exception:
    """The value of `work`, or on all ranks of `referee` the exception that one of them had."""
    outcome: Any
    try:
        outcome = work()
    except Exception as error:
        outcome = error
    failed = isinstance(outcome, Exception)
    if referee.size == 1:
        return outcome
    if not failed:
        referee.Ibarrier().Wait()
    elif not wait(referee.Ibarrier(), until=time.monotonic() + PATIENCE):
        # The others are inside a collective call that this rank will never make.
        traceback.print_exception(outcome)
        abort(1)
    errors = referee.allgather(sendable(outcome) if failed else None)
    return outcome if failed else next((e for e in errors if e is not None), outcome)
