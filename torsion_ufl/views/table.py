"""The summary of a result as the rows of a table for people."""

import math
from typing import Any

import numpy as np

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


def rows(values: dict[str, Any]) -> list[tuple[str, str, str, str]]:
    """Label, value, unit and estimated error for each quantity of a `summary`."""
    table, estimates = [], values["error_estimates"] or {}
    for key, label, power in QUANTITIES:
        value, unit = values[key], (values["unit"] or "") * (power != 0)
        unit += str(power).translate(_SUPERSCRIPTS) if unit and power != 1 else ""
        error = f"± {estimates[key]:.0e}" if key in estimates else ""
        numbers = list(value.values()) if isinstance(value, dict) else np.ravel(value).tolist()
        if value is None:
            text, unit = "unbounded" if key == "tau_max" else "undefined", ""
        elif key == "J_bounds":
            text = "{} ≤ J ≤ {}".format(*_outwards(*numbers))
        else:
            numbers = numbers[:2] if key in ("principal_axes", "monosymmetry") else numbers
            # What is zero by symmetry is shown as zero, and not as its error.
            noise = max(1e-12 * values["area"] ** (power / 2), estimates.get(key, 0))
            noise = max(noise, 1e-12 * max(map(abs, numbers))) * (len(numbers) > 1)
            digits = 10 if key == "J" else 7
            text = ", ".join(f"{n if abs(n) > noise else 0:.{digits}g}" for n in numbers)
        table.append((label.format(**values), text, unit, error))
        if key == "principal_axes":
            table.append(("angle from y to axis 1", f"{value['angle']:.7g}", "°", ""))
    if len(values["parts"]) > 1:
        for number, part in enumerate(values["parts"], 1):
            text = "area {area:.7g}, centroid ({centroid[0]:.7g}, {centroid[1]:.7g}), J {J:.7g}"
            table.append((f"part {number}", text.format(**part), "", ""))
    return table


def _outwards(lower: float, upper: float) -> tuple[str, str]:
    """Bounds to two digits of their gap, rounded away from each other so that they still hold."""
    last = math.floor(math.log10(upper - lower)) - 1
    digits, step = math.floor(math.log10(upper)) - last + 1, 10.0**last
    ends = math.floor(lower / step) * step, math.ceil(upper / step) * step
    return f"{ends[0]:.{digits}g}", f"{ends[1]:.{digits}g}"
