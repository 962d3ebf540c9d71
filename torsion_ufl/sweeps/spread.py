"""Spreading jobs over MPI ranks. There is no master: a rank that is free takes the next job."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from ..support.parallel import Comm, on_root, together
from ..support.status import silenced
from .groups import attempt, check_groups, wait
from .progress import watched
from .tickets import issued


def spread[J, R](
    jobs: Sequence[J],
    work: Callable[[J, Comm], R],
    comm: Comm,
    *,
    ranks_per_job: int = 1,
    label: str | None = None,
    record: Callable[[J, R | Exception], R] | None = None,
    shared: Path | None = None,
) -> list[R]:
    """Do each job once, on whichever ranks are free. Collective.

    After an exception no further job starts, and it is raised on all ranks.

    Args:
        jobs: The same on all ranks. They start in this order: put the long ones first.
        work: Takes a job and its group's communicator. The value on the group's rank 0 is pickled.
        comm: All the ranks.
        ranks_per_job: The size of a group.
        label: The title of a display of progress, if there is to be one.
        record: Gets each job's value or exception on the group's rank 0, as soon as the job ends.
            What it returns is the job's value, and then only its own exceptions stop the rest.
        shared: A folder that ranks on several machines all see; by default the current one.

    Returns:
        The values in the jobs' order, on every rank.
    """
    check_groups(comm, ranks_per_job)
    values: dict[int, R] = {}

    def take_jobs() -> None:
        try:
            while (index := on_root(group, tickets.take)) < len(jobs):
                outcome = attempt(partial(work, jobs[index], group), side_channel)
                values[index] = on_root(group, partial(settle, jobs[index], outcome))
        except Exception:
            tickets.stop()
            raise
        finally:
            # An interrupt may have reached this rank alone, which must then not wait.
            if not isinstance(sys.exception(), KeyboardInterrupt | SystemExit):
                wait(comm.Ibarrier())

    def settle(job: J, outcome: R | Exception) -> R:
        if record:
            return record(job, outcome)
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    group = comm.Split(comm.rank // ranks_per_job)
    side_channel = group.Dup()
    try:
        with (
            silenced(),
            issued(comm, ranks_per_job, shared) as tickets,
            watched(label if comm.rank == 0 else None, len(jobs), tickets.finished),
        ):
            together(comm, take_jobs)
    finally:
        side_channel.Free()
        group.Free()
    for others in comm.allgather(values if comm.rank % ranks_per_job == 0 else {}):
        values |= others
    return [values[index] for index in range(len(jobs))]
