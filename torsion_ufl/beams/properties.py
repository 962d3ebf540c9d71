"""What a member is made of: the constants of a section, and one material."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..errors import InputError, finite, positive
from ..materials import Material
from ..support.arrays import Point, as_point, pair
from .units import length_unit

if TYPE_CHECKING:
    from ..results.result import Result


@dataclass(frozen=True, kw_only=True)
class BeamSection:
    """The constants of a section, about its centroid and along the member's y and z axes."""

    A: float
    Iy: float  # ∫z² dA
    Iz: float  # ∫y² dA
    It: float  # the torsion constant J
    Iw: float  # the warping constant; 0 for a section that does not warp
    Its: float = math.inf  # the secondary torsion constant; inf is Vlasov's theory
    Iyz: float = 0.0  # ∫yz dA
    # Shear areas: the energy per length is (Vy²/Ay + Vz²/Az + 2 Vy Vz/Ayz) / 2G.
    Ay: float = math.inf
    Az: float = math.inf
    Ayz: float = math.inf
    shear_centre: Point = (0.0, 0.0)  # measured from the centroid
    unit: str | None = None  # of length; None is the frame's
    result: Result | None = field(default=None, repr=False, compare=False)  # gives the stresses

    def __post_init__(self) -> None:
        for name in ("A", "Iy", "Iz", "It"):
            positive(name, getattr(self, name))
        positive("Iw", self.Iw, or_zero=True)
        for name in ("Its", "Ay", "Az"):
            if getattr(self, name) != math.inf:
                positive(name, getattr(self, name))
        if abs(finite("Iyz", self.Iyz)) >= math.sqrt(self.Iy) * math.sqrt(self.Iz):
            raise InputError("Iyz² must be less than Iy·Iz")
        if self.Ayz != math.inf and abs(finite("Ayz", self.Ayz)) <= math.sqrt(self.Ay * self.Az):
            raise InputError("Ayz² must be more than Ay·Az")
        vars(self).update(
            shear_centre=pair(as_point("shear_centre", self.shear_centre)),
            unit=None if self.unit is None else length_unit(self.unit),
        )

    @staticmethod
    def from_result(result: Result, nu: float, *, unit: str | None = None) -> BeamSection:
        """The constants of a solved section. Collective on the communicator of its solve.

        Args:
            result: The solve of a section without materials.
            nu: Poisson's ratio, on which the shear areas depend.
            unit: That of lengths, if the section states none.

        Returns:
            The constants, which keep the result for the stresses.
        """
        if has_materials(result):
            raise InputError(
                f"the section {result.section.name!r} has materials, which a BeamSection cannot "
                "hold: give the result itself to `add_member`, without a material"
            )
        unit = section_unit(result.section.name, result.section.unit, unit)
        check_connected(result)
        centre, Iw = result.shear_centre, result.warping_constant
        alpha = result.shear_coefficients(nu)
        assert centre is not None and Iw is not None and alpha is not None
        A, (Iy, Iz, Iyz), (y, z) = result.area, result.second_moments, result.centroid
        (yy, yz), (_, zz) = alpha
        return BeamSection(
            A=A,
            Iy=Iy,
            Iz=Iz,
            Iyz=Iyz,
            It=result.J,
            Iw=Iw,
            Its=result.secondary_torsion_constant or math.inf,
            Ay=float(A / yy),
            Az=float(A / zz),
            Ayz=float(A / yz) if yz else math.inf,
            shear_centre=(centre[0] - y, centre[1] - z),
            unit=unit,
            result=result,
        )


def has_materials(result: Result) -> bool:
    """Tell whether a section brings its own moduli.

    Args:
        result: Its solve.

    Returns:
        True for a composite, a laminate or a mesh with materials.
    """
    return bool(getattr(result.section, "materials", ()))


def check_connected(result: Result) -> None:
    """Refuse a section in several parts as a member. Collective.

    Args:
        result: Its solve.
    """
    if result.shear_centre is None:
        raise InputError(
            f"the section {result.section.name!r} cannot be a member, as it has no shear "
            f"centre: {result.notes.get('shear_centre')}"
        )


def isotropic(material: object) -> Material:
    """Check a material that is to multiply a section's constants.

    Args:
        material: What the user gave.

    Returns:
        The material, whose E and G are numbers.
    """
    if material is None:
        raise InputError("it needs a material, as its section has none")
    if not isinstance(material, Material):
        raise InputError(f"its material must be a Material, not {type(material).__name__!r}")
    if not material.is_isotropic:
        raise InputError(
            "a graded or anisotropic material changes the section's constants: "
            "solve Composite([(section, material)]), and make a member of that"
        )
    return material


def section_unit(name: str, stated: str | None, given: str | None) -> str:
    """The unit of a drawn section, which is never guessed.

    Args:
        name: The section's.
        stated: The unit that the section states.
        given: The unit that the user gives it.

    Returns:
        The one of the two that is known.
    """
    units = {length_unit(unit) for unit in (stated, given) if unit is not None}
    if not units:
        raise InputError(
            f'the section {name!r} states no unit of length. Give it one, such as unit = "mm", '
            "in its table under [sections], in add_member or in BeamSection.from_result"
        )
    if len(units) > 1:
        raise InputError(
            f"the section {name!r} is in {stated}, not in {given}. "
            "Leave the unit out, or correct it in the drawing"
        )
    return units.pop()
