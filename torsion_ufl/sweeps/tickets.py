"""Who gets which job: number i goes to the rank that creates the empty file named i.

Creating a file is atomic, and needs no other rank's attention. A counter behind MPI does: its owner
cannot answer from inside a factorisation, which holds Python's lock, and one-sided communication
fails or stalls on some networks.
"""

import logging
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import SetupError
from ..support.parallel import Comm

log = logging.getLogger(__name__)

PREFIX = ".torsion-ufl-jobs-"


class Tickets:
    """The numbers of the jobs, each of which one taker gets.

    Args:
        folder: One that all takers see. Without it they get the numbers in turn.
        taker: This one's number, from 0.
        takers: How many there are.
    """

    def __init__(self, folder: Path | None, taker: int, takers: int) -> None:
        self._folder, self._takers = folder, takers
        self._next = 0 if folder else taker

    def take(self) -> int:
        """Claim the next job.

        Returns:
            Its number, which is past the last job's if none is left.
        """
        if self._folder is None:
            self._next += self._takers
            return self._next - self._takers
        while not (self._folder / "stop").exists():
            number = self._taken(self._folder)
            self._next = number + 1
            try:
                (self._folder / str(number)).touch(exist_ok=False)
                return number
            except FileExistsError:
                continue
            except OSError as error:
                raise SetupError(f"cannot write in {self._folder}: {error.strerror}") from None
        return sys.maxsize

    def stop(self) -> None:
        """Let no further job start."""
        if self._folder:
            with suppress(OSError):
                (self._folder / "stop").touch()

    def finished(self) -> int:
        """Count the jobs that have ended: a taker asks for a number whenever it is free.

        Returns:
            The count; without a folder, an estimate from this taker's pace.
        """
        return max((self._taken(self._folder) if self._folder else self._next) - self._takers, 0)

    def _taken(self, folder: Path) -> int:
        """The files have no gaps, so a few look-ups find the last."""
        count, step = self._next, 1
        while step:
            if (folder / str(count + step - 1)).exists():
                count, step = count + step, 2 * step
            else:
                step //= 2
        return count


@contextmanager
def issued(comm: Comm, ranks_per_job: int, shared: Path | None) -> Iterator[Tickets]:
    """Tickets for the groups of ranks that share a job. Collective.

    Args:
        comm: All the ranks.
        ranks_per_job: The size of a group.
        shared: A folder for ranks on several machines; by default the current one.

    Returns:
        A context that no rank may leave while another still takes tickets.
    """
    takers, folder = comm.size // ranks_per_job, None
    if takers > 1:
        folder = _seen_by_all(comm, None) or _seen_by_all(comm, shared or Path())
        if folder is None and comm.rank == 0:
            log.warning("The ranks share no writable folder, so they get the jobs in turn.")
    try:
        yield Tickets(folder, comm.rank // ranks_per_job, takers)
    finally:
        if folder and comm.rank == 0:
            shutil.rmtree(folder, ignore_errors=True)


def _seen_by_all(comm: Comm, parent: Path | None) -> Path | None:
    """A new folder in `parent`, or among the temporary files, if every rank finds it."""
    folder = None
    if comm.rank == 0:
        with suppress(OSError):
            folder = Path(tempfile.mkdtemp(prefix=PREFIX, dir=parent)).absolute()
    folder = comm.bcast(folder)
    if folder is None or all(comm.allgather(folder.is_dir())):
        return folder
    if comm.rank == 0:
        folder.rmdir()
    return None
