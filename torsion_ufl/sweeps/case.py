"""One solve of a study, and the record that it leaves."""

import functools
import math
import platform
import time
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module, metadata
from typing import Any, NamedTuple

from ..errors import InputError, SectionWarning, SetupError, TorsionError
from ..geometry.section import Section
from ..results.names import ESTIMATED
from ..support.parallel import Comm, by_default
from ..support.version import VERSION
from .axes import formulation_name
from .digest import digest
from .groups import attempt
from .identity import key_of
from .quantities import BUILT_IN, Quantity
from .stored import FAILED, NOT_CONVERGED, OK, Label, Record


class Call(NamedTuple):
    """A quantity at some values of its axes. It holds no code, so it can be sent to any rank."""

    quantity: str
    arguments: dict[str, Label]


@dataclass(frozen=True, eq=False)
class Case:
    """A section, the options to solve it with, and what to compute from the result."""

    section: Section
    geometry: str  # the section's fingerprint
    options: dict[str, Any]  # for `solve`, with defaults filled in
    is_reference: bool = False
    calls: dict[str, Call] = field(default_factory=dict)  # by their slots

    @functools.cached_property
    def key(self) -> str:
        """The name of its record."""
        return key_of({"reference": self.is_reference, **self._inputs})

    @functools.cached_property
    def _inputs(self) -> dict[str, Any]:
        """As plain data, in which a hash stands for the code of the user's chart."""
        inputs = {"geometry": self.geometry, **self.options}
        if isinstance(chart := inputs["formulation"], type):
            inputs |= {"formulation": formulation_name(chart), "chart": digest(chart)}
        return inputs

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

    def solved(self, comm: Comm, quantities: Mapping[str, Quantity]) -> dict[str, Any]:
        """Solve, and make the calls. One that raises does not stop the others. Collective.

        Args:
            comm: The ranks that share this case.
            quantities: The study's, by name.

        Returns:
            The fields of a `Record` that come from solving.
        """
        from ..solving.solve import solve

        start = time.perf_counter()
        with _doubts() as doubts:
            result = solve(self.section, comm=comm, **self.options)
        doubts = [text for text in (*doubts, *result.warnings) if text not in self.section.warnings]
        fields: dict[str, Any] = {
            "status": OK if result.converged else NOT_CONVERGED,
            "note": result.notes.get("tol", ""),
            "warnings": "; ".join(dict.fromkeys(doubts)),
            "values": _sizes_and_bounds(result, ["J", "GJ"] if "GJ" in self.calls else ["J"]),
            "notes": {},
            "failures": {},
            "estimates": {},
        }
        side_channel = comm.Dup()
        try:
            for slot, (name, arguments) in self.calls.items():
                quantity = quantities.get(name) or BUILT_IN[name]
                try:
                    outcome = self._measured(result, name, quantity, arguments, side_channel)
                except SetupError:
                    raise
                except Exception as error:
                    outcome = {"failures": f"{name}: {_described(error)}"}
                for kind, value in outcome.items():
                    fields[kind][slot] = value
        finally:
            side_channel.Free()
        return fields | {"seconds": round(time.perf_counter() - start, 4)}

    def record(
        self, outcome: dict[str, Any] | Exception, earlier: Record | None, ranks: int, in_sweep: int
    ) -> Record:
        """Make what is stored.

        Args:
            outcome: What `solved` returned or raised.
            earlier: A record of this case whose other values are to be kept.
            ranks: How many solved it.
            in_sweep: How many the sweep has.

        Returns:
            The record.
        """
        if isinstance(outcome, Exception):
            outcome = {"status": FAILED, "note": _described(outcome)}
        elif earlier:
            kept = ("values", "notes", "estimates")
            outcome = outcome | {kind: getattr(earlier, kind) | outcome[kind] for kind in kept}
        inputs = {"section": self.section.name, **self._inputs}
        return Record(
            inputs=inputs, versions=versions(), ranks=ranks, ranks_in_sweep=in_sweep, **outcome
        )

    def _measured(
        self, result: Any, name: str, quantity: Quantity, arguments: dict[str, Label], channel: Comm
    ) -> dict[str, Any]:
        """What goes into the call's slot, for each field of a record. All ranks raise, or none."""

        def value_of(result: Any) -> float | None:
            with by_default(result.comm):  # for a function that solves something itself
                outcome = attempt(lambda: quantity.value(result, arguments), channel)
            if isinstance(outcome, Exception):
                raise outcome
            return _agreed(outcome, channel)

        try:
            value = value_of(result)
        except InputError as error:
            if name != "J_53":  # which only some rows of a study may have
                raise
            return {"values": None, "notes": str(error)}
        if quantity.attribute in ("J_bounds", "GJ_bounds") and not result.bounds_are_exact:
            value = None
        found: dict[str, Any] = {"values": value}
        if quantity.attribute in result.notes:
            found["notes"] = result.notes[quantity.attribute]
        if self.is_reference and value is not None:
            if name in ("J", "GJ"):  # which lie between their bounds
                lower, upper = getattr(result, f"{name}_bounds")
                found["estimates"] = (lower + upper) / 2, (upper - lower) / 2
            elif quantity.attribute in ESTIMATED:
                components = result._estimates_of(quantity.attribute, arguments.get("nu", 0))
                found["estimates"] = value, float(max(part.error for part in components))
            else:
                found["estimates"] = value, result._estimate(value_of)
        return found


@functools.cache
def versions() -> dict[str, str]:
    """Find out what the numbers are made with.

    Returns:
        The versions of this package, of Python and of the libraries.
    """
    from mpi4py import MPI

    found = {"torsion_ufl": VERSION, "python": platform.python_version()}
    for name in ("dolfinx", "basix", "ufl", "ffcx", "petsc4py", "mpi4py", "numpy", "scipy"):
        found[name] = import_module(name).__version__
    # Importing gmsh takes long, and needs libraries that a sweep of strips can do without.
    found["gmsh"] = next((d.version for d in metadata.distributions(name="gmsh")), "unknown")
    vendor, release = MPI.get_vendor()
    return found | {"mpi": f"{vendor} {'.'.join(map(str, release))}"}


@contextmanager
def _doubts() -> Iterator[list[str]]:
    """Takes the SectionWarnings, which belong in the record. Other warnings go their way."""
    found: list[str] = []
    with warnings.catch_warnings(action="always", category=SectionWarning):
        show = warnings.showwarning

        def sort(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
            if issubclass(category, SectionWarning):
                found.append(str(message))
            else:
                show(message, category, *place, **more)

        warnings.showwarning = sort  # type: ignore[assignment]
        yield found


def _sizes_and_bounds(result: Any, bounded: list[str]) -> dict[str, Any]:
    values = {"degree": result.degree, "dofs": result.dofs, "cells": result.cell_count}
    values["cell_size"] = math.sqrt(result.area / result.cell_count)
    for name in bounded if result.bounds_are_exact else ():
        if bounds := getattr(result, f"{name}_bounds"):
            values[f"{name}_lower"], values[f"{name}_upper"] = bounds
    return values


def _agreed(value: float | None, comm: Comm) -> float | None:
    """A function that reads only its rank's part of a field gives a plausible wrong number."""
    ours, *others = comm.allgather(value)
    for other in others:
        if other is not None and (ours is None or not math.isclose(ours, other, rel_tol=1e-9)):
            raise InputError(
                f"the ranks of one case got different values, {ours} and {other}: each holds only "
                "a part of a field, so use result.integrate, or reduce over result.comm"
            )
    return ours


def _described(error: Exception) -> str:
    return str(error) if isinstance(error, TorsionError) else f"{type(error).__name__}: {error}"
