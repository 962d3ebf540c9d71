"""Running a study: what is missing is spread over the ranks, and stored as it ends."""

import importlib
import logging
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ..errors import SetupError
from ..support.parallel import Comm, check_in_step, communicator, on_root, together
from ..support.runtime import require_dolfinx
from .case import Case, versions
from .groups import check_groups
from .results import Results
from .spread import spread
from .store import Store
from .stored import Plan, Record

log = logging.getLogger(__name__)


def run(
    plan: Plan,
    cases: list[Case],
    out: Path | None,
    comm: Comm | None,
    ranks_per_case: int,
    progress: bool,
) -> Results:
    comm = communicator(comm)
    check_in_step(comm, "run")
    check_groups(comm, ranks_per_case)
    together(comm, _load_solver)
    store = Store(out) if out else None

    def solve(case: Case, group: Comm) -> dict[str, Any]:
        if store and group.rank == 0:
            store.mark_started(case.key)
        return case.solved(group)

    def record(case: Case, outcome: Any) -> Any:
        if isinstance(outcome, SetupError):  # the machine's fault, which every case would meet
            raise outcome
        made = case.record(outcome, ranks_per_case, comm.size)
        if store:
            store.add(case.key, made)
        return made

    with ExitStack() as lock:

        def prepare() -> tuple[Plan, dict[str, Record], list[Case]]:
            if store:
                lock.enter_context(store.locked())
                store.begin(plan)
            return plan, *_done_and_missing(cases, store)

        # Rank 0's study counts, so that the ranks agree on what the cases are.
        agreed, records, missing = on_root(comm, prepare)
        label = " ".join(agreed.name.split()) if progress else None
        new = spread(missing, solve, comm, ranks_per_job=ranks_per_case, label=label, record=record)
        records |= {case.key: made for case, made in zip(missing, new, strict=True)}
        results = Results(agreed, records, comm)
        if out:
            results.write(out)
    return results


def _load_solver() -> None:
    """On all ranks, also those that will get no case: they start PETSc together."""
    require_dolfinx()
    importlib.import_module("..solving.solve", __package__)


def _done_and_missing(
    cases: list[Case], store: Store | None
) -> tuple[dict[str, Record], list[Case]]:
    stored = store.records(case.key for case in cases) if store else {}
    done = {
        c.key: stored[c.key] for c in cases if c.key in stored and stored[c.key].has(c.quantities)
    }
    if done:
        log.info("%d of %d solves are stored already.", len(done), len(cases))
    if others := sum(record.versions != versions() for record in done.values()):
        log.warning("%d of them were made with other versions of the libraries.", others)
    # A case that was under way at a kill may have caused it, for lack of memory. It goes last.
    suspects = store.started() if store else set()
    missing = [case for case in cases if case.key not in done]
    return done, sorted(missing, key=lambda case: (case.key in suspects, -case.cost))
