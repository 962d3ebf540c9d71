"""The summary of a result as the rows of a table for people."""

from typing import Any

import numpy as np

from .digits import error_beside, outwards, supported

# Key, label, and the power of length in its unit.
QUANTITIES = (
    ("area", "area", 2),
    ("closed_cells", "closed cells", 0),
    ("centroid", "centroid (y, z)", 1),
    ("second_moments", "second moments Iy, Iz, Iyz", 4),
    ("principal_axes", "principal moments I1, I2", 4),
    ("J", "torsion constant J", 4),
    ("J_bounds", "bounds on J", 4),
    ("tau_max", "τ_max per unit torque", -3),
    ("tau_max_at", "place of τ_max", 1),
    ("torsion_modulus", "torsion modulus", 3),
    ("shear_centre", "shear centre (Trefftz)", 1),
    ("elastic_shear_centre", "shear centre (ν = {nu:g})", 1),
    ("warping_constant", "warping constant I_ω", 6),
    ("omega_extremes", "least and largest ω", 2),
    ("secondary_torsion_constant", "secondary torsion constant I_Ts", 4),
    ("shear_areas", "shear areas Ay, Az (ν = {nu:g})", 2),
    ("monosymmetry", "monosymmetry β1, β2", 1),
)
# With materials, each of these stands before the quantity named last. The unit of E and G is the
# user's own.
_WEIGHTED = (
    ("EA", "axial stiffness EA", 2, "centroid"),
    ("EI", "bending stiffnesses EIy, EIz, EIyz", 4, "second_moments"),
    ("GJ", "torsional stiffness GJ", 4, "J"),
    ("GJ_bounds", "bounds on GJ", 4, "J"),
    ("EI_omega", "warping stiffness EI_ω", 6, "warping_constant"),
    ("GI_Ts", "secondary stiffness GI_Ts", 4, "secondary_torsion_constant"),
    ("GA", "shear stiffnesses GAy, GAz (ν = 0)", 2, "shear_areas"),
)
_NEED_A_REFERENCE = {before for *_, before in _WEIGHTED[1:]} | {"J_bounds", "principal_axes"}
_MOST_INTERFACES = 6
_VAGUE, _UNRESOLVED = 0.25, "not resolved"  # of the root of the area: no digit of a place is known
_SUPERSCRIPTS = str.maketrans("-123456", "⁻¹²³⁴⁵⁶")
_ROUND_OFF = 1e-12  # of the outline's own constants, which are integrated exactly

type Row = tuple[str, str, str, str]


def rows(values: dict[str, Any]) -> list[Row]:
    """Label, value, unit and estimated error for each quantity of a `summary`."""
    table, weighted = [], bool(values["by_material"])
    for key, label, power in QUANTITIES:
        for stiffness in (entry for entry in _WEIGHTED if weighted and entry[-1] == key):
            table.append(_row(values, *stiffness[:-1], modulus=f"[{stiffness[0][0]}] "))
        if values["J"] is None and key in _NEED_A_REFERENCE:
            continue
        by_E = weighted and key == "centroid"
        table.append(_row(values, key, label + ", weighted by E" * by_E, power))
        if key == "principal_axes":
            table.append(("angle from y to axis 1", _angle(values), "°", ""))
    if len(values["parts"]) > 1:
        table += [(f"part {n}", _part(values, p), "", "") for n, p in enumerate(values["parts"], 1)]
    return table + _of_materials(values) + _of_interfaces(values)


def remarks(values: dict[str, Any]) -> list[str]:
    """What stands under the `rows`: how to read them, and the notes."""
    legend = (
        "± marks an estimate of the error, not a bound. Uncertain digits are left out; "
        "converge gives more"
    )
    return [legend] * bool(values["error_estimates"]) + [*dict.fromkeys(values["notes"].values())]


def _row(values: dict[str, Any], key: str, label: str, power: int, modulus: str = "") -> Row:
    if values[key] is None:
        return label.format(**values), "unbounded" if key == "tau_max" else "undefined", "", ""
    text, error = _texts(values, key, power)
    unit = _unit(values, power) * (text != _UNRESOLVED)
    return label.format(**values), text, unit and modulus + unit, error


def _texts(values: dict[str, Any], key: str, power: int) -> tuple[str, str]:
    """A quantity's value, and its error if that is an estimate."""
    value, estimates = values[key], values["error_estimates"] or {}
    numbers = list(value.values()) if isinstance(value, dict) else np.ravel(value).tolist()
    numbers = numbers[:2] if key in ("principal_axes", "monosymmetry") else numbers
    if key.endswith("_bounds"):
        return f" ≤ {key.removesuffix('_bounds')} ≤ ".join(outwards(*numbers)), ""
    if f"{key}_bounds" in values:
        return supported(value, _bounded_error(values, key)), ""

    # What is zero by symmetry is shown as zero, and not as its error.
    size = values["area"] ** (power / 2) * (key not in ("EI", "GA"))
    noise = _ROUND_OFF * max(size, *map(abs, numbers)) * (len(numbers) > 1)
    if estimates.get(key):
        error = max(estimates[key], noise)
        texts = [supported(n, error, may_vanish=len(numbers) > 1) for n in numbers]
        return ", ".join(texts), f"± {error_beside(texts, numbers, error)}"
    if key == "tau_max_at":
        return _place(values, noise), ""
    return ", ".join(f"{n if abs(n) > noise else 0:.7g}" for n in numbers), ""


def _bounded_error(values: dict[str, Any], key: str) -> float:
    return max(abs(bound - values[key]) for bound in values[f"{key}_bounds"])


def _coordinate(value: float, error: float) -> str:
    return supported(value, error, may_vanish=True, most=7)


def _place(values: dict[str, Any], noise: float) -> str:
    point, errors = values["tau_max_at"], np.maximum(values["tau_max_at_error"], noise)
    if "tau_max_at" in values["notes"]:  # on a stretch, any point of which will do
        return ", ".join(f"{c if abs(c) > noise else 0:.4g}" for c in point)
    if errors.max() > _VAGUE * values["area"] ** 0.5:
        return _UNRESOLVED
    return ", ".join(map(_coordinate, point, errors))


def _unit(values: dict[str, Any], power: int) -> str:
    unit = (values["unit"] or "") * (power != 0)
    return unit + str(power).translate(_SUPERSCRIPTS) if unit and power != 1 else unit


def _angle(values: dict[str, Any]) -> str:
    I1, I2, angle = values["principal_axes"].values()
    error = (values["error_estimates"] or {}).get("principal_axes", 0)
    return _coordinate(angle, np.degrees(error / max(I1 - I2, error)) if error else 0)


def _part(values: dict[str, Any], part: dict[str, Any]) -> str:
    """Its J errs by no more than the sum's. Its area is the mesh's, which is no worse than that."""
    name = "GJ" if "GJ" in part else "J"
    error = _bounded_error(values, name)
    share = error / values[name]
    area = supported(part["area"], share * values["area"], most=7)
    centroid = ", ".join(_coordinate(c, share * values["area"] ** 0.5) for c in part["centroid"])
    return f"area {area}, centroid ({centroid}), {name} {supported(part[name], error)}"


def _field_error(values: dict[str, Any]) -> float:
    """The relative error of the stresses in the mean square: the root of the gap."""
    return (_bounded_error(values, "GJ") / values["GJ"]) ** 0.5


def _of_materials(values: dict[str, Any]) -> list[Row]:
    table = []
    for name, own in values["by_material"].items():
        share = own["energy_share"]
        error = 2 * _field_error(values) * (share * abs(1 - share)) ** 0.5
        table += [
            (f"{name}: area", f"{own['area']:.7g}", _unit(values, 2), ""),
            (f"{name}: share of GJ", supported(share, error, most=7), "", ""),
            _peak(values, f"{name}: τ_max", own),
        ]
    return table if len(values["by_material"]) > 1 else []


def _of_interfaces(values: dict[str, Any]) -> list[Row]:
    table, interfaces = [], values["interfaces"]
    for own in interfaces[:_MOST_INTERFACES]:
        name, flows = " | ".join(own["materials"]), (own["flow"], own["gross_flow"])
        # The flows are differences of Prandtl's function, whose mean is 1/(2A) under a unit torque.
        error = _field_error(values) * max(own["gross_flow"], 0.5 / values["area"])
        text = ", ".join(_coordinate(flow, error) for flow in flows)
        table += [
            (f"{name}: net and gross flow", text, _unit(values, -2), ""),
            _peak(values, f"{name}: largest τ across", own),
        ]
    if (more := len(interfaces) - _MOST_INTERFACES) > 0:
        table.append(("further interfaces", f"{more}, in the JSON", "", ""))
    return table


def _peak(values: dict[str, Any], label: str, own: dict[str, Any]) -> Row:
    if (top := own["tau_max"]) is None:
        return label, "unbounded", "", ""
    text = supported(top, error := own["tau_max_error"], may_vanish="flow" in own)
    return label, text, _unit(values, -3), f"± {error_beside([text], [top], error)}"
