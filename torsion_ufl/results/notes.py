"""Why a section lacks some quantity, or what to mind in one, read from the section alone."""

from collections.abc import Sequence

from ..errors import place
from ..fem.warping import never_warps
from ..geometry.composites.composite import Composite
from ..geometry.composites.junctions import Junction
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
_WEIGHTED_NEED_ONE_PART = ("EI_omega", "GI_Ts", "GA")
_PEAK = ("tau_max", "tau_max_at", "torsion_modulus")
_NEED_A_REFERENCE = (
    *("J", "J_bounds", "second_moments", "principal_axes"),
    *("warping_constant", "secondary_torsion_constant", "shear_areas"),
)
_MOST_PLACES = 4


def undefined(section: Section) -> dict[str, str]:
    """The quantities that are undefined or unbounded, each with its reason."""
    notes: dict[str, str] = {}
    composite = isinstance(section, Composite)
    if isinstance(section, Composite):
        if reason := unbounded(singular_points(section)):
            notes |= dict.fromkeys(_PEAK, reason)
    elif sharp := [place(corner.point) for corner in section.corners if corner.angle > 180]:
        notes |= dict.fromkeys(
            _PEAK, f"τ is unbounded at the {_listed('sharp re-entrant corner', sharp)}"
        )
    if (count := len(section.regions)) > 1:
        reason = f"undefined for {count} disjoint parts, which pass no shear to each other"
        notes |= dict.fromkeys(NEED_ONE_PART + _WEIGHTED_NEED_ONE_PART * composite, reason)
    elif never_warps(section):
        names = ("secondary_torsion_constant", "GI_Ts")[: 1 + composite]
        notes |= dict.fromkeys(names, "undefined, because a circular section does not warp")
    if isinstance(section, Composite) and section.reference is None:
        reason = (
            "J, the second moments, I_ω, I_Ts and the shear areas need one E and one G: "
            "use GJ, EI, EI_omega, GI_Ts and GA, or name a reference material"
        )
        notes = dict.fromkeys(_NEED_A_REFERENCE, reason) | notes
    return notes


def cautions(section: Composite) -> dict[str, str]:
    """What to mind in the quantities of a section with materials."""
    notes: dict[str, str] = {}
    materials = section.materials
    alike = all(
        m.is_isotropic and (m.E, m.G) == (materials[0].E, materials[0].G) for m in materials
    )
    if not alike:
        notes["centroid"] = "the centroid and the shear centre are weighted by E; the area is not"
    if (reference := section.reference) and not (alike and reference in materials):
        name = dict(zip(materials, section.material_names, strict=True)).get(
            reference, reference.name
        )
        notes["reference"] = (
            "J, the second moments, I_ω, I_Ts and the shear areas are the weighted constants over "
            f"E = {reference.E:g} or G = {reference.G:g}" + (f", those of {name}" if name else "")
        )
    ratios = {material.nu for material in materials}
    if len(ratios) > 1 or (None in ratios and len(set(materials)) > 1):
        notes["EA"] = (
            "EA, the centroid and EI are exact for equal Poisson ratios; these may differ, which "
            "makes the bar slightly stiffer. GA is for ν = 0, and GJ holds for any ν"
        )
    if any(map(section._is_tensor, range(len(materials)))):
        notes["GJ"] = (
            "a tensor G holds where the section is a plane of symmetry of the material: "
            "plies that are oblique to the bar's axis fit only as smeared ± pairs"
        )
    return notes


def singular_points(section: Composite) -> list[Junction]:
    """The vertices at which τ is unbounded, the strongest first."""
    # An exponent as near to 1 as that of a smooth joint is no singularity.
    limit = 180 / (180 + section.smooth_degrees)
    found = [vertex for vertex in section._vertices if vertex.exponent < limit]
    return sorted(found, key=lambda vertex: (round(vertex.exponent, 6), vertex.point))


def unbounded(points: Sequence[Junction]) -> str:
    """That τ is unbounded at these vertices; or "" if there are none."""
    corners = [place(v.point) for v in points if len(set(v.parts)) == 1]
    junctions = [
        f"{place(v.point)} with λ = {v.exponent:.4g}" for v in points if len(set(v.parts)) > 1
    ]
    where = [f"at the {_listed('sharp re-entrant corner', corners)}"] * bool(corners)
    if junctions:
        where.append(
            f"at the {_listed('junction', junctions)}, where it grows as ρ^(λ − 1) unless symmetry "
            "removes that term"
        )
    return f"τ is unbounded {', and '.join(where)}" if where else ""


def reference_moduli(section: Section) -> tuple[float | None, float | None]:
    """The E and the G that turn weighted constants into plain ones, where there are any."""
    if not isinstance(section, Composite):
        return 1.0, 1.0
    return (section.reference.E, section.reference.G) if section.reference else (None, None)


def _listed(kind: str, places: Sequence[str]) -> str:
    more = f" and {len(places) - _MOST_PLACES} more" * (len(places) > _MOST_PLACES)
    return f"{kind}{'s' * (len(places) > 1)} {', '.join(places[:_MOST_PLACES])}{more}"
