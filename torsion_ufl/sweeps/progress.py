"""Progress: a bar in Jupyter or on a terminal, and plain lines in a log."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from html import escape

from ..support.status import on_terminal


@contextmanager
def watched(label: str | None, total: int, finished: Callable[[], int]) -> Iterator[None]:
    """Show progress from a thread, so that it moves while this process works on a long job.

    Args:
        label: The title, or None to show nothing.
        total: The number of jobs.
        finished: Tells how many have ended. It must not call MPI.

    Returns:
        A context, within which the jobs are done.
    """
    if label is None or total == 0:
        yield
        return
    stop = threading.Event()

    def watch() -> None:
        while not stop.wait(0.2):
            show(min(finished(), total))

    with _display(label, total) as show:
        (watcher := threading.Thread(target=watch, daemon=True)).start()
        try:
            yield
        finally:
            stop.set()
            watcher.join()
        show(total)


def _display(label: str, total: int) -> AbstractContextManager[Callable[[int], None]]:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel"):
        return nullcontext(_notebook_bar(label, total))
    if on_terminal():
        return _bar(label, total)
    return nullcontext(_lines(label, total))


def _notebook_bar(label: str, total: int) -> Callable[[int], None]:
    """Plain HTML, which needs no widgets and stays in a saved notebook."""
    from IPython.display import DisplayHandle

    handle, last_count = DisplayHandle(), 0
    title = f'<span class="tex2jax_ignore mathjax_ignore">{escape(label)}</span>'

    def forms(finished: int) -> dict[str, str]:
        bar = f'<progress value="{finished}" max="{total}"></progress>'
        count = f"{finished} of {total} done"
        return {"text/html": f"{title} {bar} {count}", "text/plain": f"{label}: {count}"}

    def show(finished: int) -> None:
        nonlocal last_count
        if finished > last_count:
            handle.update(forms(last_count := finished), raw=True)

    handle.display(forms(0), raw=True)
    return show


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
