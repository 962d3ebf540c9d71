"""Forms on a layout: their evaluation, linear solves and the bounds.

Only `mirror` and `functions` import DOLFINx, and they are imported when a user asks for a field.
"""

from ..support.runtime import start_petsc

start_petsc()
