"""One solve of a study, and the record that it leaves."""

import functools
import math
import platform
import time
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .. import __version__
from ..errors import InputError, TorsionError
from ..geometry.section import Section
from ..support.parallel import Comm
from .identity import key_of
from .stored import FAILED, NOT_CONVERGED, OK, Estimate, Record

if TYPE_CHECKING:
    from ..results.result import Result

QUANTITIES = ("J", "J_39", "J_53", "tau_max", "warping_constant", "secondary_torsion_constant")


@dataclass(frozen=True, eq=False)
class Case:
    section: Section
    geometry: str  # the section's fingerprint
    options: dict[str, Any]  # for `solve`, with defaults filled in
    quantities: tuple[str, ...]
    is_reference: bool = False

    @functools.cached_property
    def key(self) -> str:
        return key_of({"geometry": self.geometry, "reference": self.is_reference, **self.options})

    @property
    def cost(self) -> float:
        """A rough guess, only to start the long cases first."""
        options = self.options
        if options["tol"]:
            return 1e4 * math.log10(options["tol"]) ** 2
        if options["divisions"]:
            return math.prod(options["divisions"]) * options["degree"] ** 3
        across = self.section.moments.area**0.5 / options["mesh_size"]
        return 2 * min(across, 1e9) ** 2 * options["degree"] ** 3

    def solved(self, comm: Comm) -> dict[str, Any]:
        """The fields of a `Record` that come from solving. Collective."""
        from ..solving.solve import solve

        start = time.perf_counter()
        result = solve(self.section, comm=comm, **self.options)
        values: dict[str, Any] = {"degree": result.degree, "dofs": result.dofs}
        values["cells"] = result.cell_count
        values["cell_size"] = math.sqrt(result.area / values["cells"])
        if result.bounds_are_exact:  # else they bound the J of a polygon
            values["J_lower"], values["J_upper"] = result.J_bounds
        notes = {name: result.notes[name] for name in self.quantities if name in result.notes}
        for name in self.quantities:
            try:
                values[name] = getattr(result, name)
            except InputError as error:
                if name != "J_53":  # which only some rows of a study may have
                    raise
                values[name], notes[name] = None, str(error)
        return {
            "status": OK if result.converged else NOT_CONVERGED,
            "note": result.notes.get("tol", ""),
            "values": values,
            "notes": notes,
            "estimates": _estimates(result, self.quantities) if self.is_reference else {},
            "seconds": round(time.perf_counter() - start, 4),
        }

    def record(self, outcome: dict[str, Any] | Exception, ranks: int, in_sweep: int) -> Record:
        if isinstance(outcome, Exception):
            kind = "" if isinstance(outcome, TorsionError) else f"{type(outcome).__name__}: "
            outcome = {"status": FAILED, "note": f"{kind}{outcome}"}
        inputs = {"section": self.section.name, "geometry": self.geometry, **self.options}
        return Record(
            inputs=inputs, versions=versions(), ranks=ranks, ranks_in_sweep=in_sweep, **outcome
        )


@functools.cache
def versions() -> dict[str, str]:
    from importlib import import_module, metadata

    from mpi4py import MPI

    found = {"torsion_ufl": __version__, "python": platform.python_version()}
    for name in ("dolfinx", "basix", "ufl", "ffcx", "petsc4py", "mpi4py", "numpy", "scipy"):
        found[name] = import_module(name).__version__
    # Importing gmsh takes long, and needs libraries that a sweep of strips can do without.
    found["gmsh"] = next((d.version for d in metadata.distributions(name="gmsh")), "unknown")
    vendor, release = MPI.get_vendor()
    return found | {"mpi": f"{vendor} {'.'.join(map(str, release))}"}


def _estimates(result: "Result", quantities: tuple[str, ...]) -> dict[str, Estimate]:
    """J between its bounds; the others as in `Result.error_estimates`."""
    lower, upper = result.J_bounds
    estimates = {"J": ((lower + upper) / 2, (upper - lower) / 2)}
    for name in quantities:
        if name != "J" and (value := getattr(result, name)) is not None:
            estimates[name] = value, 2 * abs(getattr(result._one_degree_higher, name) - value)
    return estimates
