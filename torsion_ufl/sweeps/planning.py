"""From a study's points to its plan, and to the cases that must be solved for it."""

from collections.abc import Mapping

from .case import Call, Case
from .columns import check_names, column_named, columns
from .digest import digest
from .grid import Point, arguments_at
from .identity import fingerprint, key_of
from .quantities import Quantity
from .references import Entry, add_references
from .settings import Settings
from .stored import Plan, Row


def planned(
    settings: Settings, points: list[Point], quantities: Mapping[str, Quantity]
) -> tuple[Plan, dict[str, Case]]:
    """Find the solves behind a study's rows. Points that differ only in further axes share one.

    Args:
        settings: The study's keys.
        points: One for each row.
        quantities: By name, with J or GJ first.

    Returns:
        The plan, and the cases by their keys, reference solves among them.
    """
    sections = {id(p.section): p.section for p in points if p.section and not p.refusal}
    geometry = {key: fingerprint(section) for key, section in sections.items()}
    code = {name: digest(q.function) for name, q in quantities.items() if not q.attribute}

    rows, entries = [], []
    cases: dict[str, Case] = {}
    for point in points:
        rows.append(row := Row(labels=point.labels, refusal=point.refusal))
        if point.section:
            row.warnings = "; ".join(point.section.warnings)
            row.closed_cells = point.section.closed_cells
        if point.section and not point.refusal:
            case = Case(point.section, geometry[id(point.section)], point.options)
            row.case, case = case.key, cases.setdefault(case.key, case)
            for name, quantity in quantities.items():
                arguments = arguments_at(point, quantity.parameters)
                if arguments or name in code:
                    row.slots[name] = f"{name} {key_of({'code': code.get(name), 'of': arguments})}"
                case.calls[row.slot(name)] = Call(name, arguments)
            entries.append(Entry(point, row, case))
    cases |= add_references(settings.reference, entries, quantities)

    names = dict.fromkeys(str(point.labels["section"]) for point in points)
    plan = Plan(
        name=settings.name or (next(iter(names)) if len(names) == 1 else "study"),
        axes=list(points[0].labels),
        quantities=list(quantities),
        plots=[],
        rows=rows,
        unused_axes=_unused_axes(points, quantities),
    )
    check_names(plan)
    for number, plot in enumerate(settings.plot, 1):
        x, y = (column_named(columns(plan), f"plot[{number}].{k}", getattr(plot, k)) for k in "xy")
        plan.plots.append((x, y))
    return plan, cases


def _unused_axes(points: list[Point], quantities: Mapping[str, Quantity]) -> dict[str, list[str]]:
    further = [
        axis
        for axis in dict.fromkeys(axis for point in points for axis in point.further)
        if all(axis in point.further or point.labels[axis] is None for point in points)
    ]
    return {
        name: unused
        for name, quantity in quantities.items()
        if (unused := [axis for axis in further if axis not in quantity.parameters.names])
        and not quantity.parameters.takes_any
    }
