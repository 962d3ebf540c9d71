"""Starting MPI, and noticing a launcher that belongs to another MPI."""

import os
import sys
from typing import Any

from ..errors import SetupError

_ALONE = "TORSION_UFL_ALONE"
# What the launchers of Open MPI, MPICH and Slurm tell each process that they start.
_PREFIXES = ("OMPI_COMM_WORLD_", "PMI_", "PMIX_", "PRTE_", "SLURM_")
_RANKS = ("PMI_RANK", "PMIX_RANK", "OMPI_COMM_WORLD_RANK")
_SIZES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE")


def is_first() -> bool:
    """Whether this process is rank 0, as its launcher tells: for messages that cannot wait for MPI.

    Returns:
        True also where there is no launcher, or the user has asked to run alone.
    """
    return _asked_alone() or all(os.environ.get(name, "0") == "0" for name in _RANKS)


def has_other_ranks() -> bool:
    """Whether other ranks may wait for this one. Asking does not start MPI.

    Returns:
        True if MPI is running, with more than one rank.
    """
    mpi = sys.modules.get("mpi4py.MPI")
    return bool(mpi and mpi.Is_initialized() and not mpi.Is_finalized() and mpi.COMM_WORLD.size > 1)


def start_mpi() -> Any:
    """Start MPI, unless it runs already. Collective.

    Returns:
        The module `mpi4py.MPI`.

    Raises:
        SetupError: The launcher cannot start the MPI that this Python has.
    """
    # MPICH's waiting ranks then give way, which matters where there are more ranks than cores.
    os.environ.setdefault("MPIR_CVAR_CH4_PROGRESS_THROTTLE", "1")
    import mpi4py

    hidden = {name: os.environ.pop(name) for name in _launchers_variables() if _asked_alone()}
    try:
        if "mpi4py.MPI" not in sys.modules and any(name in os.environ for name in _RANKS):
            # Load the library without starting it: under the wrong launcher it would abort.
            mpi4py.rc(initialize=False, finalize=True)
        from mpi4py import MPI

        if not MPI.Is_initialized():
            _check_protocol(MPI.Get_library_version())
            MPI.Init_thread()
        if MPI.COMM_WORLD.size == 1:
            _check_started_alone()
    finally:
        os.environ.update(hidden)
    return MPI


def _asked_alone() -> bool:
    return os.environ.get(_ALONE, "") not in ("", "0")


def _launchers_variables() -> list[str]:
    return [name for name in os.environ if name.startswith(_PREFIXES)]


def _check_protocol(library: str) -> None:
    """Refuse the pairs of launcher and library that are known to abort. Others get their try."""
    speaks_pmi = "PMI_FD" in os.environ or "PMI_PORT" in os.environ
    speaks_pmix = "PMIX_RANK" in os.environ
    lacks_pmix = "MPICH configure:" in library and "pmix" not in library.lower()
    if speaks_pmix and not speaks_pmi and lacks_pmix:
        raise _foreign("This Python has MPICH, but the launcher speaks PMIx, as Open MPI's does")
    if speaks_pmi and not speaks_pmix and "MPI_LOCALNRANKS" in os.environ and "Open MPI" in library:
        raise _foreign("This Python has Open MPI, but the launcher is MPICH's")


def _check_started_alone() -> None:
    """Refuse to be one of several copies that would each do all the work."""
    name = next((name for name in _SIZES if name in os.environ), None)
    # Slurm tells an interactive shell the number of tasks too. Only a later task proves copies.
    if name is None and os.environ.get("SLURM_PROCID", "0") != "0":
        name = "SLURM_STEP_NUM_TASKS"
    if name and (count := os.environ.get(name, "")) not in ("", "1"):
        raise _foreign(
            f"The launcher started {count} processes ({name}), but MPI sees each one alone"
        )


def _foreign(finding: str) -> SetupError:
    return SetupError(
        f"{finding}: it belongs to another MPI. Use the mpiexec beside this Python, "
        f"or set {_ALONE}=1 if each process is meant to run by itself."
    )
