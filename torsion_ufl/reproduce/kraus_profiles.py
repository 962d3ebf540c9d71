"""The quantities of Kraus & Kindmann's tables for one profile, in cm, by the paper's names."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .. import approximations, catalogue, shapes
from ..geometry.motion import direction
from ..results.result import Result
from ..solving.solve import solve
from ..support.arrays import dot, perp
from ..support.parallel import Comm

type Values = Mapping[str, Mapping[str, float]]  # by profile, then by column

HP_320 = "HP 320x88"  # the paper's example of a profile that Trayer & March's formula misses
_HP_320_MM = {"h": 303, "b": 304, "tw": 12, "tf": 12, "r": 27}
_TOL = 1e-7


def dimensions(name: str) -> dict[str, float]:
    """A profile's dimensions in cm.

    Args:
        name: A name of the catalogue, or `HP_320`.

    Returns:
        The arguments of `shapes.i_section` or `shapes.angle`.
    """
    in_mm = _HP_320_MM if name == HP_320 else catalogue.dimensions(name)
    return {key: size / 10 for key, size in in_mm.items()}


def solved(name: str, comm: Comm) -> Result:
    """Solve a profile. Collective.

    Args:
        name: A name of the catalogue, or `HP_320`.
        comm: The ranks that solve it.

    Returns:
        The result, in cm.
    """
    draw = shapes.angle if name.startswith("L") else shapes.i_section
    return solve(draw(**dimensions(name)).named(name, unit="cm"), tol=_TOL, comm=comm)


def quantities(name: str, comm: Comm) -> dict[str, float]:
    """A profile's row of the paper's tables. Collective.

    Args:
        name: A name of the catalogue, or `HP_320`.
        comm: The ranks that solve it.

    Returns:
        The values by column, and I_T by each hand formula.
    """
    result = solved(name, comm)
    own = _of_angle if name.startswith("L") else _of_i_section
    values = {"I_T": result.J, "I_ω": result.warping_constant, **own(result, dimensions(name))}
    return {column: float(np.asarray(value)) for column, value in values.items()}


def percentages(values: Values, names: Iterable[str], formula: str) -> list[float]:
    """A formula's I_T in percent of that by finite elements.

    Args:
        values: The `quantities` of each profile.
        names: The profiles to take.
        formula: The formula's column.

    Returns:
        A percentage for each of `names`.
    """
    return [100 * values[name][formula] / values[name]["I_T"] for name in names]


def angle_groups() -> dict[str, list[str]]:
    """The names of the catalogue's equal angles, and those of its unequal ones."""
    legs = {name: dimensions(name) for name in catalogue.names("L")}
    return {
        "equal angles": [name for name, size in legs.items() if size["a"] == size["b"]],
        "unequal angles": [name for name, size in legs.items() if size["a"] != size["b"]],
    }


def _of_i_section(result: Result, size: dict[str, float]) -> dict[str, Any]:
    tip = (size["b"] / 2, (size["h"] - size["tf"]) / 2)
    return {
        "max ω": np.abs(np.asarray(result.at(tip).omega)),
        "edge ω": np.max(np.asarray(result.omega_extremes)),
        "Trayer & March": approximations.trayer_march(**size),
    }


def _of_angle(result: Result, size: dict[str, float]) -> dict[str, Any]:
    thin = approximations.angle_middle_line(**size)
    centre, major = np.array(result.shear_centre), direction(result.principal_axes.angle)
    values = {"e_Mh": centre[0], "e_Mv": centre[1], "α": result.principal_axes.angle}
    for column, axis in (("y_M", major), ("z_M", perp(major))):
        # Both are measured from the centroid of the real section, along its principal axes.
        fem, ml = np.abs(dot(np.array([centre, thin.shear_centre]) - result.centroid, axis))
        values |= {f"{column} FEM": fem, f"{column} ML": ml}
        if column == "y_M" or size["a"] != size["b"]:
            values[f"{column} AW"] = 100 * (ml / fem - 1)
    return values | {
        "e_M": centre[0],
        "(10)": thin.J,
        "(11)": approximations.angle_petersen(**size, as_printed=True),
        "(12)": approximations.angle_kindmann_kraus(**size),
    }
