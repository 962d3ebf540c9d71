"""Running a study: what is missing is spread over the ranks, and stored as it ends."""

import importlib
import logging
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import SectionWarning, SetupError
from ..support.parallel import Comm, check_in_step, communicator, on_root, together
from ..support.runtime import require_dolfinx
from .case import Call, Case, versions
from .groups import check_groups
from .quantities import Quantity
from .results import Results
from .spread import spread
from .store import Store
from .stored import Plan, Record

log = logging.getLogger(__name__)

_MOST_WARNINGS = 5  # the table has them all

type _Missing = dict[str, dict[str, Call]]  # by a case's key, the calls that it still lacks


def run(
    plan: Plan,
    cases: dict[str, Case],
    quantities: Mapping[str, Quantity],
    *,
    out: Path | None,
    comm: Comm | None,
    ranks_per_case: int,
    progress: bool,
) -> Results:
    """Solve what is not stored yet. Collective.

    Args:
        plan: The study's. Rank 0's counts, so that the ranks agree on what the cases are.
        cases: By their keys.
        quantities: By their names. Each rank calls its own functions.
        out: As for `Study.run`.
        comm: As for `Study.run`.
        ranks_per_case: As for `Study.run`.
        progress: As for `Study.run`.

    Returns:
        All results, on every rank.
    """
    comm = communicator(comm)
    check_in_step(comm, "run")
    check_groups(comm, ranks_per_case)
    together(comm, _load_solver)
    store = Store(out) if out else None

    def solve(case: Case, group: Comm) -> dict[str, Any]:
        if store and group.rank == 0:
            store.mark_started(case.key)
        return case.solved(group, quantities)

    def record(case: Case, outcome: Any) -> Any:
        if isinstance(outcome, SetupError):  # the machine's fault, which every case would meet
            raise outcome
        made = case.record(outcome, records.get(case.key), ranks_per_case, comm.size)
        if store:
            store.add(case.key, made)
        return made

    with ExitStack() as lock:

        def prepare() -> tuple[Plan, dict[str, Record], _Missing]:
            if store:
                lock.enter_context(store.locked())
                store.begin(plan)
            return plan, *_kept_and_missing(cases, store)

        agreed, records, missing = on_root(comm, prepare)
        if not all(comm.allgather(missing.keys() <= cases.keys())):
            cases = on_root(comm, lambda: cases)  # only then: a material's function may not pickle
        jobs = [replace(cases[key], calls=calls) for key, calls in missing.items()]
        label = " ".join(agreed.name.split()) if progress else None
        new = spread(
            jobs, solve, comm, ranks_per_job=ranks_per_case, label=label, record=record, shared=out
        )
        results = Results(agreed, records | dict(zip(missing, new, strict=True)), comm)
        if out:
            results.write(out)
    doubts = (record.warnings for record in results._records.values() if record.warnings)
    for doubt in list(dict.fromkeys(doubts))[:_MOST_WARNINGS] if comm.rank == 0 else ():
        warnings.warn(doubt, SectionWarning, stacklevel=3)
    return results


def _load_solver() -> None:
    """On all ranks, also those that will get no case: they start PETSc together."""
    require_dolfinx()
    importlib.import_module("..solving.solve", __package__)


def _kept_and_missing(
    cases: dict[str, Case], store: Store | None
) -> tuple[dict[str, Record], _Missing]:
    kept = store.records(cases) if store else {}
    missing: _Missing = {}
    # A case that was under way at a kill may have caused it, for lack of memory. It goes last.
    suspects = store.started() if store else set()
    for key in sorted(cases, key=lambda key: (key in suspects, -cases[key].cost)):
        calls, stored = cases[key].calls, kept[key].values if key in kept else {}
        if lacking := {slot: call for slot, call in calls.items() if slot not in stored}:
            if key in kept and kept[key].versions != versions():  # one record never mixes them
                del kept[key]
            missing[key] = lacking if key in kept else calls
    if len(missing) < len(cases):
        log.info("%d of %d solves are stored already.", len(cases) - len(missing), len(cases))
    if others := sum(record.versions != versions() for record in kept.values()):
        log.warning("%d of them were made with other versions of the libraries.", others)
    return kept, missing
