"""Hand formulas to hold against solved values: `ThinWalled` for any strip, and for rolled shapes
those that Kraus & Kindmann compare. See docs/own.md and docs/kraus.md.

Each function takes the dimensions of `shapes.i_section` or `shapes.angle`, whether or not it uses
them all, so that `trayer_march(**catalogue.dimensions("IPE 400"))` works. Equation numbers are
those of Kraus & Kindmann.

Kindmann's formula of 2006 for I-sections is not here: our copy of the paper lacks its Table 2.
"""

import math
from typing import NamedTuple

from . import shapes
from .support.arrays import Point
from .theory.thin_walled import ThinWalled

__all__ = [
    "MiddleLine",
    "ThinWalled",
    "angle_kindmann_kraus",
    "angle_middle_line",
    "angle_petersen",
    "i_section_middle_line",
    "trayer_march",
]


class MiddleLine(NamedTuple):
    """The constants of thin-walled theory, in the coordinates of the shape."""

    J: float
    warping_constant: float
    max_omega: float
    shear_centre: Point


def i_section_middle_line(h: float, b: float, tw: float, tf: float, r: float = 0) -> MiddleLine:
    """Three thin plates without fillets. The web runs between the flanges' middle lines.

    Args:
        h: The height.
        b: The width of the flanges.
        tw: The thickness of the web.
        tf: The thickness of the flanges.
        r: The radius of the fillets.

    Returns:
        J, I_ω, the largest ω and the shear centre.
    """
    shapes.i_section(h, b, tw, tf, r)
    web = h - tf
    return MiddleLine(
        J=(2 * b * tf**3 + web * tw**3) / 3,
        warping_constant=tf * b**3 * web**2 / 24,
        max_omega=b * web / 4,
        shear_centre=(0.0, 0.0),
    )


def trayer_march(h: float, b: float, tw: float, tf: float, r: float = 0) -> float:
    """J of a rolled I after Trayer & March (1930), in the form that section tables use.

    To three rectangles it adds a term for the circle of diameter D inscribed in each junction.

    Args:
        h: The height.
        b: The width of the flanges.
        tw: The thickness of the web.
        tf: The thickness of the flanges.
        r: The radius of the fillets.

    Returns:
        The torsion constant J.
    """
    shapes.i_section(h, b, tw, tf, r)
    alpha = tw / tf * (0.145 + 0.1 * r / tf)
    D = ((tf + r) ** 2 + tw * (r + tw / 4)) / (2 * r + tf)
    return 2 / 3 * (b - 0.63 * tf) * tf**3 + (h - 2 * tf) * tw**3 / 3 + 2 * alpha * D**4


def angle_middle_line(a: float, b: float, t: float, r1: float = 0, r2: float = 0) -> MiddleLine:
    """Two thin plates, which do not warp. J is equation (10).

    Args:
        a: The length of one leg.
        b: The length of the other.
        t: Their thickness.
        r1: The radius of the fillet.
        r2: The radius at the toes.

    Returns:
        J, I_ω, the largest ω and the shear centre.
    """
    shapes.angle(a, b, t, r1, r2)
    return MiddleLine(
        J=(a + b - t) * t**3 / 3, warping_constant=0.0, max_omega=0.0, shear_centre=(t / 2, t / 2)
    )


def angle_petersen(
    a: float, b: float, t: float, r1: float = 0, r2: float = 0, *, as_printed: bool = True
) -> float:
    """J by equation (11), for which the paper cites Petersen (1990): two plates and a circle.

    Section libraries have other coefficients than the paper; `as_printed=False` takes theirs.

    Args:
        a: The length of one leg.
        b: The length of the other.
        t: Their thickness.
        r1: The radius of the fillet.
        r2: The radius at the toes.
        as_printed: Whether to take the paper's coefficients.

    Returns:
        The torsion constant J.
    """
    shapes.angle(a, b, t, r1, r2)
    k, alpha = (0.315, 0.07 * r1 / t + 0.076) if as_printed else (0.63, 0.07 + 0.076 * r1 / t)
    D = 2 * (2 * t + 3 * r1) - math.sqrt(8) * (t + 2 * r1)
    return (a - k * t) * t**3 / 3 + (b - t - 0.315 * t) * t**3 / 3 + alpha * D**4


def angle_kindmann_kraus(a: float, b: float, t: float, r1: float = 0, r2: float = 0) -> float:
    """J by equation (12), which was fitted to rolled angles, whose r2 is r1/2.

    Args:
        a: The length of one leg.
        b: The length of the other.
        t: Their thickness.
        r1: The radius of the fillet.
        r2: The radius at the toes.

    Returns:
        The torsion constant J.
    """
    shapes.angle(a, b, t, r1, r2)
    c = t + 0.4 * r1
    return (a + b - 2 * c) * t**3 / 3 + 0.237 * c**4
