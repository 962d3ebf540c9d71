"""A sweep's folder. Every file appears in one step, so a kill never leaves half of one."""

import errno
import fcntl
import json
import os
import re
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pydantic import BaseModel

from ..errors import InputError, SetupError
from ..support.toml import check_format
from . import tickets
from .stored import FORMAT, Plan, Record

TABLES = ("results.csv", "results.md", "results.tex")
_UNFINISHED = ".unfinished-"


class Store:
    """The files of one sweep.

    Args:
        folder: Where they are, or are to be.
    """

    def __init__(self, folder: Path) -> None:
        self.folder, self._cases = folder, folder / "cases"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Refuse a second sweep. The system drops the lock when this process ends in any way.

        Returns:
            A context, within which the sweep runs.
        """
        with writing(self.folder):
            self._cases.mkdir(parents=True, exist_ok=True)
            lock = (self.folder / ".lock").open("a")
        with lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                if error.errno in (errno.EAGAIN, errno.EACCES):
                    raise InputError(
                        f"another sweep is running in {self.folder}: wait for it to end, "
                        "or choose another folder"
                    ) from None
                # Some cluster file systems have no locks. Two sweeps then only repeat work.
            else:
                for folder in (self.folder, self._cases):
                    for leftover in folder.glob(f"{_UNFINISHED}*"):
                        with suppress(OSError):
                            leftover.unlink()
                for leftover in self.folder.glob(f"{tickets.PREFIX}*"):
                    shutil.rmtree(leftover, ignore_errors=True)
            yield

    def begin(self, plan: Plan) -> None:
        """Store the plan. Tables and figures of another one go, so that none is taken for new.

        Args:
            plan: That of the sweep which is about to run.
        """
        earlier = _read(Plan, self.folder / "sweep.json")
        if earlier and earlier != plan:
            with writing(self.folder):
                for name in (*TABLES, *self._figures()):
                    (self.folder / name).unlink(missing_ok=True)
        write(self.folder / "sweep.json", plan.model_dump_json().encode())

    def plan(self) -> Plan:
        """Read the plan.

        Returns:
            That of the last sweep to begin here.
        """
        if plan := _read(Plan, self.folder / "sweep.json"):
            return plan
        raise InputError(f"{self.folder} holds no sweep: its sweep.json is missing or damaged")

    def records(self, keys: Iterable[str]) -> dict[str, Record]:
        """Read records. One that is damaged counts as missing.

        Args:
            keys: Those of the cases.

        Returns:
            The records that there are, by their keys.
        """
        found = ((key, _read(Record, self._cases / f"{key}.json")) for key in keys)
        return {key: record for key, record in found if record}

    def add(self, key: str, record: Record) -> None:
        """Store a case that has ended.

        Args:
            key: The case's.
            record: What it gave.
        """
        write(self._cases / f"{key}.json", record.model_dump_json(indent=1).encode() + b"\n")
        (self._cases / f"{key}.started").unlink(missing_ok=True)

    def mark_started(self, key: str) -> None:
        """Leave a sign that stays if the sweep is killed during a case.

        Args:
            key: The case's.
        """
        with writing(self._cases):
            (self._cases / f"{key}.started").touch()

    def started(self) -> set[str]:
        """Find the cases that were under way at a kill.

        Returns:
            Their keys.
        """
        return {path.stem for path in self._cases.glob("*.started")}

    def _figures(self) -> list[str]:
        """Those that results.md shows, and so were written by a sweep."""
        try:
            text = (self.folder / "results.md").read_text(encoding="utf-8", errors="replace")
        except OSError:
            return []
        stems = re.findall(r"^!\[\]\((\w+)\.png\)$", text, re.MULTILINE)
        return [stem + suffix for stem in stems for suffix in (".png", ".pdf")]


def write(path: Path, data: bytes) -> None:
    """Write a file in one step.

    Args:
        path: In a folder that exists.
        data: The whole content.
    """
    scratch = path.with_name(_UNFINISHED + uuid.uuid4().hex)
    with writing(path):
        try:
            with scratch.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            scratch.replace(path)
        finally:
            with suppress(OSError):
                scratch.unlink()


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write into advice.

    Args:
        path: What is being written.

    Returns:
        A context for the code that writes.
    """
    try:
        yield
    except OSError as error:
        raise SetupError(
            f"cannot write {path}: {error.strerror or error}. The cases that are stored are kept: "
            "when the folder is writable and has room, run the sweep again."
        ) from None


def _read[T: BaseModel](model: type[T], path: Path) -> T | None:
    try:
        data = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    if isinstance(data, dict):
        check_format(data, FORMAT, str(path))
    try:
        return model.model_validate(data)
    except ValueError:
        return None
