from torsion_ufl.support.runtime import require_dolfinx

require_dolfinx()  # before the tests import DOLFINx: its wheel needs MPI loaded first
