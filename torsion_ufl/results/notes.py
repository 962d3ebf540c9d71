"""Why a section lacks some quantity, read from its outline alone."""

import numpy as np

from ..support.arrays import dot
from ..errors import place
from ..geometry.section import Section

NEED_ONE_PART = (
    "shear_centre",
    "elastic_shear_centre",
    "warping_constant",
    "secondary_torsion_constant",
    "omega_extremes",
    "monosymmetry",
    "shear_areas",
)


def undefined(section: Section) -> dict[str, str]:
    """The quantities that are undefined or unbounded, each with its reason."""
    notes: dict[str, str] = {}
    if sharp := [corner.point for corner in section.corners if corner.angle > 180]:
        more = f" and {len(sharp) - 4} more" * (len(sharp) > 4)
        places = ", ".join(map(place, sharp[:4])) + more
        reason = f"τ is unbounded at the sharp re-entrant corner{'s' * (len(sharp) > 1)} {places}"
        notes |= dict.fromkeys(("tau_max", "tau_max_at", "torsion_modulus"), reason)
    if (count := len(section.regions)) > 1:
        reason = f"undefined for {count} disjoint parts, which pass no shear to each other"
        notes |= dict.fromkeys(NEED_ONE_PART, reason)
    elif not warps(section):
        notes["secondary_torsion_constant"] = "undefined, because a circular section does not warp"
    return notes


def warps(section: Section) -> bool:
    """False if the whole boundary circles the centroid, which leaves ψ nothing to correct."""
    centre, t = np.array(section.moments.centroid), np.array([0.11, 0.37, 0.58, 0.93])
    tiny = 1e-9 * section.moments.area**0.5 + 1e-14 * np.abs(centre).max()
    return any(
        np.abs(dot(curve.at(t) - centre, curve.tangent(t))).max() > tiny
        for loop in section.loops()
        for curve in loop
    )
