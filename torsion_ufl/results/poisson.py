from typing import Any

from ..errors import InputError, finite


def poisson_ratio(nu: Any) -> float:
    if not -1 < finite("Poisson's ratio", nu) <= 0.5:
        raise InputError(f"Poisson's ratio must be above −1 and at most 0.5, not {nu:g}")
    return float(nu)
