"""One line of advice where memory runs out."""

ADVICE = (
    "out of memory: ask for a larger tol, a lower degree or a coarser mesh, "
    "or share the work among more nodes with mpiexec"
)
_PETSC_ERR_MEM = 55  # of petscerror.h


def ran_out(error: BaseException) -> bool:
    """Whether an allocation failed.

    Args:
        error: What Python, NumPy, DOLFINx or PETSc raised.

    Returns:
        True if it says that there was too little memory.
    """
    return isinstance(error, MemoryError) or getattr(error, "ierr", None) == _PETSC_ERR_MEM
