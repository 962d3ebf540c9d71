"""A result's numbers as one JSON-ready object."""

from typing import Any

from ..errors import place
from ..geometry.composites.composite import Composite
from ..views.table import QUANTITIES
from .estimates import Estimates

_WEIGHTED = ("GJ", "GJ_bounds", "EA", "EI", "EI_omega", "GI_Ts", "GA", "by_material", "interfaces")


def summary(result: Estimates, nu: float, estimates: dict[str, float] | None) -> dict[str, Any]:
    """Collective."""
    values: dict[str, Any] = {"section": result.section.name, "unit": result.section.unit, "nu": nu}
    values["warnings"] = list(result.warnings)
    for key in (*(key for key, _, _ in QUANTITIES), "parts"):
        value = getattr(result, key)
        values[key] = _plain(value(nu) if callable(value) else value)
    values |= {key: _plain(getattr(result, key)) for key in _WEIGHTED}
    values["error_estimates"] = estimates
    errors = result._peak_errors
    values["tau_max_at_error"] = _plain(errors["tau_max_at"])
    for name, entry in values["by_material"].items():
        entry["tau_max_error"] = errors["by_material"].get(name)
    for number, entry in enumerate(values["interfaces"]):
        entry["tau_max_error"] = errors["interfaces"].get(number)
    for key in ("formulation", "degree", "dofs", "tol", "converged"):
        values[key] = getattr(result, key)
    values["notes"] = dict(result.notes)
    if result.tau_max is not None and len(stretch := result._plateau + result.origin):
        first, last = (place([float(f"{c:.4g}") for c in stretch[i]]) for i in (0, -1))
        where = (
            f"all round the loop through {first}" if first == last else f"from {first} to {last}"
        )
        values["notes"]["tau_max_at"] = f"τ keeps its largest value along the boundary {where}"
    if not result._admits(nu):
        reason = f"flexure is solved for ν = 0, or for a ν that all materials have: not for {nu:g}"
        values["notes"] = (
            dict.fromkeys(("elastic_shear_centre", "shear_areas"), reason) | values["notes"]
        )
    if values["EI_omega"] == 0 and isinstance(result.section, Composite):
        reason = "undefined, because the section does not warp"
        values["notes"] = (
            dict.fromkeys(("GI_Ts", "secondary_torsion_constant"), reason) | values["notes"]
        )
    if result.section.notes:
        values["notes"]["input"] = " ".join(f"{note.rstrip('.')}." for note in result.section.notes)
    return values


def _plain(value: Any) -> Any:
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value
