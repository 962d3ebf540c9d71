"""Murin's Table 1, corrected: the constants of thin walls, from their mid-lines."""

import math
from dataclasses import dataclass

from ..errors import InputError, positive
from .properties import BeamSection


@dataclass(frozen=True, kw_only=True)
class ThinWalledSection(BeamSection):
    """The table gives no shear areas, so these sections are rigid in shear."""

    omega_R: float  # the warping ordinate at a corner or a flange's tip


def thin_walled_i(
    *, h: float, b: float, tw: float, tf: float, unit: str | None = None
) -> ThinWalledSection:
    """An I-section with its web along z.

    Args:
        h: The distance between the flanges' mid-planes.
        b: The width of the flanges.
        tw: The thickness of the web.
        tf: That of the flanges.
        unit: That of these lengths. By default the frame's.

    Returns:
        Its constants by thin-walled theory.
    """
    check_walls(h, b, tw, tf)
    omega_R = h * b / 4
    return ThinWalledSection(
        A=tw * h + 2 * tf * b,
        Iy=tw * h**3 / 12 + tf * b * h**2 / 2,
        Iz=tf * b**3 / 6,
        It=(tw**3 * h + 2 * tf**3 * b) / 3,
        Iw=omega_R**2 * 2 * tf * b / 3,
        Its=5 * tf * b * h**2 / 12,  # printed as 1/I_Ts
        omega_R=omega_R,
        unit=unit,
    )


def thin_walled_box(
    *, h: float, b: float, tw: float, tf: float, unit: str | None = None
) -> ThinWalledSection:
    """A rectangular tube with its webs along z.

    Args:
        h: The distance between the flanges' mid-planes.
        b: That between the webs' mid-planes.
        tw: The thickness of the webs.
        tf: That of the flanges.
        unit: That of these lengths. By default the frame's.

    Returns:
        Its constants by thin-walled theory.
    """
    check_walls(h, b, tw, tf)
    gamma, A = h / tw + b / tf, 2 * (h * tw + b * tf)
    omega_R = h * b / 4 * (h * tf - b * tw) / (h * tf + b * tw)
    Iw = omega_R**2 * A / 3
    flow = A**2 * h * b / (tw * tf) + (h**2 - b**2) ** 2 / 1.5  # printed with h² + b²
    return ThinWalledSection(
        A=A,
        Iy=tw * h**3 / 6 + tf * b * h**2 / 2,
        Iz=tf * b**3 / 6 + tw * h * b**2 / 2,
        It=2 * (h * b) ** 2 / gamma,
        Iw=Iw,
        Its=20 * gamma * Iw * A / flow if Iw else math.inf,
        omega_R=omega_R,
        unit=unit,
    )


def check_walls(h: float, b: float, tw: float, tf: float) -> None:
    """Refuse dimensions that are not positive, and walls that overlap.

    Args:
        h: The height.
        b: The width.
        tw: The thickness of the web.
        tf: That of the flanges.
    """
    if positive("tf", tf) >= positive("h", h) or positive("tw", tw) >= positive("b", b):
        raise InputError("the walls overlap: tf must be less than h, and tw less than b")
