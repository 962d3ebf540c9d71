"""Counts of the jobs taken and finished, which any rank can change without rank 0's attention."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..support.parallel import Comm

_TAKEN, _FINISHED = 0, 1


class Tally:
    """Two integers in an MPI window on rank 0. Making and closing one are collective.

    MPI allocates the window, so that ranks on rank 0's machine reach it as shared memory.
    """

    def __init__(self, comm: Comm) -> None:
        from mpi4py import MPI

        self._comm, self._counts, self._window = comm, [0, 0], None
        self._lock = threading.Lock()
        self._threads = comm.size == 1 or MPI.Query_thread() == MPI.THREAD_MULTIPLE
        self._show: Callable[[int], None] = lambda finished: None
        if comm.size > 1:
            self._window = MPI.Win.Allocate(16, disp_unit=8, comm=comm)
            self._window.Lock_all()
            np.frombuffer(self._window.tomemory(), np.int64)[:] = 0
            self._window.Sync()
            comm.Barrier()

    def take(self, count: int = 1) -> int:
        """The number of the first of `count` jobs that no other rank gets."""
        return self._add(_TAKEN, count)

    def finish(self) -> None:
        finished = self._add(_FINISHED, 1) + 1
        if not self._threads:
            self._show(finished)

    @contextmanager
    def watched(self, show: Callable[[int], None]) -> Iterator[None]:
        """Rank 0 calls `show` with the number of finished jobs, also while it works on its own.

        Its calls to MPI serve a second end: a request from another machine may lie unanswered
        for as long as the window's owner makes none.
        """
        stop = threading.Event()

        def watch() -> None:
            while not stop.wait(0.02):
                if self._window is not None:
                    self._comm.Iprobe()
                show(self._add(_FINISHED, 0))

        self._show, watcher = show, threading.Thread(target=watch, daemon=True)
        if self._comm.rank == 0 and self._threads:
            watcher.start()
        try:
            yield
        finally:
            stop.set()
            if watcher.is_alive():
                watcher.join()
        show(self._add(_FINISHED, 0))

    def close(self) -> None:
        # An interrupt may have reached this rank alone, which must then not wait for the others.
        interrupted = isinstance(sys.exception(), KeyboardInterrupt | SystemExit)
        if self._window is not None and not interrupted:
            self._window.Unlock_all()
            self._window.Free()

    def _add(self, which: int, amount: int) -> int:
        """Add to a count in one step, and return what it was before."""
        with self._lock:
            if self._window is None:
                self._counts[which] += amount
                return self._counts[which] - amount
            step, before = np.array([amount], np.int64), np.zeros(1, np.int64)
            self._window.Fetch_and_op(step, before, 0, which)
            self._window.Flush(0)
            return int(before[0])


def wait(request: Any, until: float = math.inf) -> bool:
    """Whether an MPI request completes in time. Unlike MPI's own waiting, this leaves the core."""
    while not request.Test():
        if time.monotonic() > until:
            return False
        time.sleep(0.002)
    return True
