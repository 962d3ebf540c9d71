"""A layout on DOLFINx and PETSc: the distributed mesh, compiled forms and linear solves."""

from ..support.runtime import require_dolfinx

require_dolfinx()
