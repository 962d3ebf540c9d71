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
_SUPERSCRIPTS = str.maketrans("-123456", "⁻¹²³⁴⁵⁶")
_ROUND_OFF = 1e-12  # of the outline's own constants, which are integrated exactly


def rows(values: dict[str, Any]) -> list[tuple[str, str, str, str]]:
    """Label, value, unit and estimated error for each quantity of a `summary`."""
    table = []
    for key, label, power in QUANTITIES:
        value, unit = values[key], (values["unit"] or "") * (power != 0)
        unit += str(power).translate(_SUPERSCRIPTS) if unit and power != 1 else ""
        if value is None:
            text, unit, error = "unbounded" if key == "tau_max" else "undefined", "", ""
        else:
            text, error = _texts(values, key, power)
        table.append((label.format(**values), text, unit, error))
        if key == "principal_axes":
            table.append(("angle from y to axis 1", f"{value['angle']:.7g}", "°", ""))
    if len(values["parts"]) > 1:
        table += [(f"part {n}", _part(values, p), "", "") for n, p in enumerate(values["parts"], 1)]
    return table


def remarks(values: dict[str, Any]) -> list[str]:
    """What stands under the `rows`: how to read them, and the notes."""
    legend = "± marks an estimate of the error, not a bound. Uncertain digits are left out"
    return [legend] * bool(values["error_estimates"]) + [*dict.fromkeys(values["notes"].values())]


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
    noise = _ROUND_OFF * max(values["area"] ** (power / 2), *map(abs, numbers)) * (len(numbers) > 1)
    if estimates.get(key):
        error = max(estimates[key], noise)
        texts = [supported(n, error, may_vanish=len(numbers) > 1) for n in numbers]
        return ", ".join(texts), f"± {error_beside(texts, numbers, error)}"
    if key == "tau_max_at":
        errors = np.maximum(values["tau_max_at_error"], noise)
        return ", ".join(map(_coordinate, numbers, errors)), ""
    return ", ".join(f"{n if abs(n) > noise else 0:.7g}" for n in numbers), ""


def _bounded_error(values: dict[str, Any], key: str) -> float:
    return max(abs(bound - values[key]) for bound in values[f"{key}_bounds"])


def _coordinate(value: float, error: float) -> str:
    return supported(value, error, may_vanish=True, most=7)


def _part(values: dict[str, Any], part: dict[str, Any]) -> str:
    """Its J errs by no more than the sum's. Its area is the mesh's, which is no worse than that."""
    error = _bounded_error(values, "J")
    share = error / values["J"]
    area = supported(part["area"], share * values["area"], most=7)
    centroid = ", ".join(_coordinate(c, share * values["area"] ** 0.5) for c in part["centroid"])
    return f"area {area}, centroid ({centroid}), J {supported(part['J'], error)}"
