"""A passing line that says what long work is doing, on a terminal or in Jupyter."""

import functools
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from .runtime import world

PATIENCE = 2.0  # seconds of work that pass in silence
_PAUSE = 0.25  # seconds between looks at the work
_LAUNCHERS = ("mpiexec", "mpirun", "hydra", "prte", "orte")

# The steps under way, the innermost last. They are shown only if the list is `_watched`.
_steps: ContextVar[list[str] | None] = ContextVar("steps", default=None)


@contextmanager
def doing(step: str) -> Iterator[None]:
    """Name a step of the work. It is shown on rank 0 once the outermost has taken `PATIENCE`.

    Args:
        step: A few words, which follow those of the steps around it.
    """
    if (steps := _steps.get()) is None:
        with silenced() as steps, _watched(steps), doing(step):
            yield
        return
    steps.append(step)
    try:
        yield
    finally:
        steps.pop()


@contextmanager
def silenced() -> Iterator[list[str]]:
    """Show no steps within, for work that has a progress bar of its own."""
    steps: list[str] = []
    token = _steps.set(steps)
    try:
        yield steps
    finally:
        _steps.reset(token)


def on_terminal() -> bool:
    """Whether standard error reaches a terminal that can redraw a line, also through mpiexec."""
    try:
        return os.environ.get("TERM") != "dumb" and (
            sys.stderr.isatty() or _launched_from_terminal()
        )
    except (AttributeError, ValueError):  # there is no standard error, or it is closed
        return False


@contextmanager
def _watched(steps: list[str]) -> Iterator[None]:
    screen = _in_notebook if _has_kernel() else _on_terminal if on_terminal() else None
    if screen is None or world().rank:
        yield
        return
    start, over = time.monotonic(), threading.Event()

    def watch() -> None:
        if over.wait(PATIENCE):
            return
        with suppress(OSError, ValueError), screen() as show:  # the terminal may have gone
            shown = ""
            while not over.is_set():
                line = f"{': '.join(steps)} ({time.monotonic() - start:.0f} s)"
                if line != shown:
                    show(shown := line)
                over.wait(_PAUSE)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        over.set()
        watcher.join()


@contextmanager
def _on_terminal() -> Iterator[Callable[[str], None]]:
    from shutil import get_terminal_size

    def show(line: str) -> None:
        fitted = line[: get_terminal_size().columns - 1]
        print(f"\r\x1b[K{fitted}", end="", file=sys.stderr, flush=True)

    yield show
    show("")


@contextmanager
def _in_notebook() -> Iterator[Callable[[str], None]]:
    from IPython.display import display

    output = display({"text/plain": ""}, raw=True, display_id=True)
    yield lambda line: output.update({"text/plain": line}, raw=True)
    output.update({"text/plain": ""}, raw=True)


def _has_kernel() -> bool:
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


@functools.cache
def _launched_from_terminal() -> bool:
    """Whether standard error is a pipe to an mpiexec whose own is a terminal. Linux only."""
    try:
        process, target = Path("/proc", str(os.getppid())), Path("/proc/self/fd/2").readlink()
        if not target.name.startswith(("pipe:", "socket:")):
            return False
        while target.name.startswith(("pipe:", "socket:")):
            if not (process / "comm").read_text().startswith(_LAUNCHERS):
                return False
            target = (process / "fd/2").readlink()
            process = Path("/proc", (process / "stat").read_text().rpartition(")")[2].split()[1])
    except OSError:
        return False
    return str(target).startswith(("/dev/pts/", "/dev/tty"))
