"""From a study's points to its plan, and to the cases that must be solved for it."""

from collections import Counter

from ..errors import InputError, suggestion
from ..geometry.section import Section
from ..theory import exact
from .case import Case
from .columns import RESERVED, columns, reference_quantity
from .grid import Point, solve_options
from .identity import fingerprint
from .settings import Reference, Settings
from .stored import Estimate, Plan, Row


def planned(name: str, settings: Settings, points: list[Point]) -> tuple[Plan, list[Case]]:
    quantities = tuple(dict.fromkeys(["J", *settings.quantities]))
    sections = {id(p.section): p.section for p in points if p.section and not p.refusal}
    geometry = {key: fingerprint(section) for key, section in sections.items()}
    cases = [
        Case(p.section, geometry[id(p.section)], p.options, quantities)
        if p.section and not p.refusal
        else None
        for p in points
    ]
    references = _references(settings.reference, [case for case in cases if case])

    rows = []
    to_solve: dict[str, Case] = {}
    for point, case in zip(points, cases, strict=True):
        row = Row(labels=point.labels, refusal=point.refusal)
        if case:
            row.case = case.key
            row.known, reference = references[case.geometry]
            row.reference = reference.key if reference else None
            to_solve |= {c.key: c for c in (case, reference) if c}
        rows.append(row)

    axes = list(points[0].labels)
    if taken := RESERVED.intersection(axes):
        raise InputError(f"a dimension cannot be called {min(taken)!r}, which is a result's name")
    plan = Plan(name=name, axes=axes, quantities=list(quantities), plots=[], rows=rows)
    for number, plot in enumerate(settings.plot, 1):
        x, y = (column(plan, f"plot[{number}].{key}", getattr(plot, key)) for key in "xy")
        plan.plots.append((x, y))
    return plan, list(to_solve.values())


def column(plan: Plan, place: str, name: str) -> str:
    """`name` as the table spells it."""
    names = columns(plan)
    found = name if name in names else {n.casefold(): n for n in names}.get(str(name).casefold())
    if found is None:
        raise InputError(
            f"{place}: the table has no column {name!r:.60}.{suggestion(str(name), names)} "
            f"It has {', '.join(names)}."
        )
    return found


def _references(
    setting: Reference | bool, cases: list[Case]
) -> dict[str, tuple[dict[str, Estimate], Case | None]]:
    """For each geometry: the values that are known, and the solve that gives the others."""
    reference = setting if isinstance(setting, Reference) else Reference()
    sections: dict[str, Section] = {case.geometry: case.section for case in cases}
    if reference.given and len(sections) > 1:
        raise InputError(
            f"reference: values hold for one section, but the study has {len(sections)}"
        )
    if setting is False:
        return dict.fromkeys(sections, ({}, None))
    # A section that is solved once, and to a tolerance, has its bounds and needs nothing finer.
    weight: Counter[str] = Counter()
    for case in cases:
        weight[case.geometry] += 1 if case.options["tol"] and setting is True else 2

    wanted = tuple(dict.fromkeys(map(reference_quantity, cases[0].quantities)))
    references = {}
    for geometry, section in sections.items():
        values = exact.known(section) | reference.given
        known = {q: (values[q], exact.ACCURACY * values[q]) for q in wanted if q in values}
        solve = None
        if len(known) < len(wanted) and weight[geometry] > 1:
            options = solve_options(section, tol=reference.tol)
            solve = Case(section, geometry, options, wanted, is_reference=True)
        references[geometry] = known, solve
    return references
