"""What a study measures: the scalars of a result, and the user's functions of it."""

import math
import numbers
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..errors import InputError, one_of
from .axes import placed
from .parameters import Parameters, parameters_of

_SCALARS = (
    *("J", "J_39", "J_53", "tau_max", "torsion_modulus", "area"),
    *("warping_constant", "secondary_torsion_constant", "GJ", "EA", "EI_omega", "GI_Ts"),
)
# The attributes of a result that hold several numbers, and a name for each in turn.
_TUPLES = {
    "J_bounds": ("J_lower", "J_upper"),
    "GJ_bounds": ("GJ_lower", "GJ_upper"),
    "centroid": ("centroid_y", "centroid_z"),
    "second_moments": ("Iy", "Iz", "Iyz"),
    "principal_axes": ("I1", "I2", "principal_angle"),
    "tau_max_at": ("tau_max_at_y", "tau_max_at_z"),
    "shear_centre": ("shear_centre_y", "shear_centre_z"),
    "elastic_shear_centre": ("elastic_shear_centre_y", "elastic_shear_centre_z"),
    "omega_extremes": ("omega_min", "omega_max"),
    "monosymmetry": ("beta_1", "beta_2", "beta_omega"),
    "shear_areas": ("shear_area_y", "shear_area_z"),
    "shear_coefficients": ("alpha_yy", "alpha_yz", "alpha_yz", "alpha_zz"),
    "EI": ("EIy", "EIz", "EIyz"),
    "GA": ("GA_y", "GA_z"),
}
_TAKE_NU = ("elastic_shear_centre", "shear_areas", "shear_coefficients")
_ALWAYS_THERE = ("cells", "cell_size", "dofs", "degree", "closed_cells")
# Other ways to the same exact value, which share its reference.
SAME_LIMIT = {
    **dict.fromkeys(("J_39", "J_53", "J_lower", "J_upper"), "J"),
    **dict.fromkeys(("GJ_lower", "GJ_upper"), "GJ"),
}


@dataclass(frozen=True)
class Quantity:
    """A number that follows from a result, and perhaps from further axes of the grid."""

    function: Callable[..., Any]
    parameters: Parameters
    attribute: str | None = None  # of the result, unless the function is the user's

    def value(self, result: Any, arguments: Mapping[str, Any]) -> float | None:
        """Call the function, and check what it gives. Collective.

        Args:
            result: That of a case.
            arguments: The values of the axes that the function takes.

        Returns:
            A finite number, or None where the quantity has no value.
        """
        value = self.function(result, **arguments)
        if value is None:
            return None
        if isinstance(value, np.ndarray | np.generic) and value.size == 1:
            value = value.item()
        if not isinstance(value, numbers.Real) or not math.isfinite(value):
            raise InputError(f"the function must return one finite number, not {value!r:.60}")
        return float(value)


def _component(attribute: str, index: int | None, result: Any, nu: float = 0) -> Any:
    value = getattr(result, attribute)
    if callable(value):
        value = value(nu)
    return value if index is None or value is None else np.ravel(value)[index]


def _of_result(attribute: str, index: int | None = None) -> Quantity:
    parameters = Parameters(("nu",) if attribute in _TAKE_NU else ())
    return Quantity(partial(_component, attribute, index), parameters, attribute)


BUILT_IN = {name: _of_result(name) for name in _SCALARS} | {
    name: _of_result(attribute, index)
    for attribute, names in _TUPLES.items()
    for index, name in enumerate(names)
}


def quantities_of(given: Any) -> dict[str, Quantity]:
    """Check a study's `quantities`.

    Args:
        given: A name, a function, a mapping from names to functions, or a list of any of these.

    Returns:
        The quantities by name. A tuple's name stands for its components.
    """
    several = isinstance(given, list | tuple)
    found: dict[str, Quantity] = {}
    for number, item in enumerate(given if several else [given], 1):
        with placed(f"quantities[{number}]" if several else "quantities"):
            for name, quantity in _named(item):
                if found.setdefault(name, quantity) != quantity:
                    raise InputError(f"two quantities are called {name!r}")
    return found


def _named(item: Any) -> Iterator[tuple[str, Quantity]]:
    if isinstance(item, str):
        known = [*BUILT_IN, *_TUPLES, *_ALWAYS_THERE]
        spelled = {name.casefold(): name for name in known}.get(item.strip().casefold(), item)
        names = _TUPLES.get(one_of("a quantity", spelled, known), [spelled])
        yield from ((name, BUILT_IN[name]) for name in names if name in BUILT_IN)
    elif isinstance(item, Mapping):
        yield from ((name, _own(name, function)) for name, function in item.items())
    elif callable(item) and getattr(item, "__name__", "").isidentifier():
        yield item.__name__, _own(item.__name__, item)
    else:
        raise InputError(f'must be a name, or {{"name": function}} from Python, not {item!r:.60}')


def _own(name: Any, function: Any) -> Quantity:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"a quantity's name must be text, not {name!r:.60}")
    if name in ("J", "GJ", "tol", *SAME_LIMIT):
        raise InputError(f"{name!r} is taken: give your quantity another name")
    if not callable(function):
        raise InputError(
            f"{name!r} must be a Python function, not {function!r:.60}. A result's own numbers "
            'are listed by name, as in ["area", "tau_max"], and a study file takes only those'
        )
    with placed(name):
        return Quantity(function, parameters_of(function, after_result=True))
