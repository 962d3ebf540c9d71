"""What errors are measured against: the user's values, a closed form, or one more solve."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..errors import InputError, finite, one_of, positive
from ..theory import exact
from .axes import placed
from .case import Call, Case
from .grid import Point, arguments_at, solve_options
from .identity import torsion_quantity
from .parameters import parameters_of
from .quantities import BUILT_IN, SAME_LIMIT, Quantity
from .settings import Reference
from .stored import Row

_POSITIVE = ("J", "GJ", "tau_max", "secondary_torsion_constant")


class Entry(NamedTuple):
    """A point that can be solved, with its row and its case."""

    point: Point
    row: Row
    case: Case


def add_references(
    setting: Reference | bool, entries: list[Entry], quantities: Mapping[str, Quantity]
) -> dict[str, Case]:
    """Give each row the values that are known, and the key of the solve that gives the others.

    Args:
        setting: The study's `reference`.
        entries: Their rows are filled in.
        quantities: The study's, by name.

    Returns:
        The reference solves by their keys: at most one for each section.
    """
    if setting is False:
        return {}
    reference = setting if isinstance(setting, Reference) else Reference()
    wanted = list(dict.fromkeys(SAME_LIMIT.get(name, name) for name in quantities))
    given = _given(reference, wanted, entries)

    # A section that is solved once, and to a tolerance, has its bounds and needs nothing finer.
    weight: Counter[str] = Counter()
    for case in {entry.case for entry in entries}:
        weight[case.geometry] += 1 if case.options["tol"] and setting is True else 2
    sections = {case.geometry: case.section for _, _, case in entries}
    closed_forms = {
        geometry: exact.known(section) if torsion_quantity(section) == "J" else {}
        for geometry, section in sections.items()
    }

    solves: dict[str, Case] = {}
    for point, row, case in entries:
        values = {q: v for q, v in closed_forms[case.geometry].items() if q not in row.slots}
        values |= {name: _value(name, value, point) for name, value in given.items()}
        row.known = {q: (values[q], exact.ACCURACY * abs(values[q])) for q in wanted if q in values}
        if len(row.known) < len(wanted) and weight[case.geometry] > 1:
            if case.geometry not in solves:
                options = solve_options(case.section, tol=reference.tol)
                solves[case.geometry] = Case(case.section, case.geometry, options, True)
            row.reference = (solve := solves[case.geometry]).key
            for slot in (row.slot(name) for name in wanted if name not in row.known):
                solve.calls[slot] = case.calls.get(slot, Call(slot, {}))
    return {solve.key: solve for solve in solves.values()}


def _given(reference: Reference, wanted: list[str], entries: list[Entry]) -> dict[str, Any]:
    """The user's numbers and functions, by the quantities' own spelling."""
    known = list(dict.fromkeys([*wanted, *(name for name in BUILT_IN if name not in SAME_LIMIT)]))
    by_folded = {name.casefold(): name for name in reversed(known)}
    sections = len({entry.case.geometry for entry in entries})
    given = {}
    for key, value in (reference.model_extra or {}).items():
        with placed("reference"):
            spelled = key if key in known else by_folded.get(key.casefold(), key)
            given[name := one_of("a key", spelled, ["tol", *known])] = value
            if not callable(value) and sections > 1:
                raise InputError(f"values hold for one section, but the study has {sections}")
            if not callable(value) and len({entry.row.slot(name) for entry in entries}) > 1:
                raise InputError(f"{name} varies with its arguments: give a function of them")
    return given


def _value(name: str, given: Any, point: Point) -> float:
    with placed("reference"):
        if callable(given):
            parameters = parameters_of(given)
            arguments = arguments_at(point, parameters)
            if missing := [axis for axis in parameters.required if axis not in arguments]:
                raise InputError(f"the function for {name} needs a value for {', '.join(missing)}")
            given = given(**arguments)
        return positive(name, given) if name in _POSITIVE else finite(name, given)
