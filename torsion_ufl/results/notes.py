"""Why a section lacks some quantity, read from its outline alone."""

from ..errors import place
from ..fem.warping import is_circular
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
    elif is_circular(section):
        notes["secondary_torsion_constant"] = "undefined, because a circular section does not warp"
    return notes


def reference_moduli(section: Section) -> tuple[float | None, float | None]:
    """The E and the G that turn weighted constants into plain ones, where there are any."""
    return 1.0, 1.0
