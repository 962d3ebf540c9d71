"""Progress on standard error: a bar on a terminal, plain lines in a log."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

_LAUNCHERS = ("mpiexec", "mpirun", "hydra", "prte", "orte")


@contextmanager
def shown(label: str | None, total: int) -> Iterator[Callable[[int], None]]:
    """A function to call, as often as one likes, with the number of jobs that are finished."""
    if label is None or total == 0:
        yield lambda finished: None
    elif os.environ.get("TERM") != "dumb" and (sys.stderr.isatty() or _launched_from_terminal()):
        with _bar(label, total) as show:
            yield show
    else:
        yield _lines(label, total)


@contextmanager
def _bar(label: str, total: int) -> Iterator[Callable[[int], None]]:
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(28),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
    )
    console = Console(stderr=True, force_terminal=True, force_jupyter=False)
    with progress.Progress(*columns, console=console, redirect_stdout=False) as bar:
        console.show_cursor(True)  # or a kill would leave the terminal without one
        task = bar.add_task(label[:30], total=total)
        yield lambda finished: bar.update(task, completed=finished)


def _lines(label: str, total: int) -> Callable[[int], None]:
    start = last_time = time.monotonic()
    last_count = 0

    def show(finished: int) -> None:
        nonlocal last_time, last_count
        now = time.monotonic()
        # Lines come more rarely as time goes on, so that a long run leaves a short log.
        due = now - last_time >= min(max(2, (now - start) / 10), 300)
        if finished > last_count and (due or finished == total):
            line = f"{label}: {finished} of {total} done, {now - start:.0f} s"
            print(line, file=sys.stderr, flush=True)
            last_time, last_count = now, finished

    return show


def _launched_from_terminal() -> bool:
    """Whether standard error is a pipe to an mpiexec whose own is a terminal. Linux only."""
    try:
        process, target = Path("/proc", str(os.getppid())), Path("/proc/self/fd/2").readlink()
        while target.name.startswith(("pipe:", "socket:")):
            if not (process / "comm").read_text().startswith(_LAUNCHERS):
                return False
            target = (process / "fd/2").readlink()
            process = Path("/proc", (process / "stat").read_text().rpartition(")")[2].split()[1])
    except OSError:
        return False
    return str(target).startswith(("/dev/pts/", "/dev/tty"))
