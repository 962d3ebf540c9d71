"""A section that has its own materials, as a member."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

from ..errors import InputError
from ..materials import Material
from ..support.arrays import Floats, Point
from .properties import BeamSection, check_connected, has_materials, isotropic, section_unit
from .units import conversion, length_unit

if TYPE_CHECKING:
    from ..geometry.composites.composite import Composite
    from ..results.result import Result


@dataclass(frozen=True, kw_only=True)
class WeightedSection(BeamSection):
    """Constants that hold their moduli: `A` is EA, `It` is GJ, `Ay` is GA_y, and so on.

    They are taken about the centroid that E weights, and go with a material of E = G = 1.
    """

    centroid: Point  # in the section's own coordinates
    moduli_unit: str | None  # the length in the moduli's force per area; None is the frame's

    @staticmethod
    def of(result: Result, unit: str | None, moduli_unit: str | None) -> WeightedSection:
        """The rigidities of a solved section with materials. Collective on its communicator.

        Args:
            result: The solve.
            unit: That of its lengths, if the section states none.
            moduli_unit: The length in the unit of its moduli, if the user names it.

        Returns:
            The section of a member.
        """
        unit = section_unit(result.section.name, result.section.unit, unit)
        moduli_unit = None if moduli_unit is None else length_unit(moduli_unit)
        check_connected(result)
        Iy, Iz, Iyz = result.EI
        (y, z), (y_S, z_S) = result.centroid, cast(Point, result.shear_centre)
        (yy, yz), (_, zz) = _flexibility(result)
        return WeightedSection(
            A=result.EA,
            Iy=Iy,
            Iz=Iz,
            Iyz=Iyz,
            It=result.GJ,
            Iw=result.EI_omega or 0.0,
            Its=result.GI_Ts or math.inf,
            Ay=float(1 / yy),
            Az=float(1 / zz),
            Ayz=float(1 / yz) if yz else math.inf,
            shear_centre=(y_S - y, z_S - z),
            centroid=(y, z),
            unit=unit,
            moduli_unit=moduli_unit,
            result=result,
        )

    def unit_material(self, frame_unit: str) -> Material:
        """The material that goes with these constants.

        Args:
            frame_unit: The frame's unit of length.

        Returns:
            E = G = 1, converted from the unit of the section's moduli to the frame's.
        """
        one = conversion(self.moduli_unit or frame_unit, frame_unit) ** -2
        return Material(E=one, G=one)

    def doubt(self, frame_unit: str) -> str | None:
        """Say if the unit of the moduli has two readings.

        Args:
            frame_unit: The frame's unit of length.

        Returns:
            A warning that names the choice, or None.
        """
        if self.moduli_unit is not None or self.unit == frame_unit:
            return None
        return (
            f"It is in {self.unit}, but its moduli were taken as force per {frame_unit}², like "
            f'all in the frame. Give moduli_unit = "{self.unit}" if they are per {self.unit}², '
            f'and else moduli_unit = "{frame_unit}".'
        )

    def rigidities(self) -> dict[str, Any]:
        """The constants for a report.

        Returns:
            Each under a name that says what weights it, in the section's own units.
        """
        return {
            "EA": self.A,
            "EIy": self.Iy,
            "EIz": self.Iz,
            "GJ": self.It,
            "EI_omega": self.Iw,
            "GI_Ts": self.Its,
            "EIyz": self.Iyz,
            "GAy": self.Ay,
            "GAz": self.Az,
            "GAyz": self.Ayz,
            "centroid": self.centroid,
            "shear_centre": self.shear_centre,
            "unit": self.unit,
            "moduli_unit": self.moduli_unit,
        }


def _flexibility(result: Result) -> Floats:
    """In shear: with the Poisson's ratio that all materials share, and else with 0."""
    first = cast("Composite", result.section).materials[0]
    flexibility = result.shear_flexibility(first.nu or 0)
    return cast(Floats, result.shear_flexibility(0) if flexibility is None else flexibility)


def member_properties(
    section: BeamSection | Result,
    material: Material | None,
    frame_unit: str,
    unit: str | None = None,
    moduli_unit: str | None = None,
) -> tuple[BeamSection, Material]:
    """Check what a user gives a member. Collective for the result of a solve.

    Args:
        section: Typed constants, or a solve with or without materials.
        material: That of the whole member, for a section that has none.
        frame_unit: The frame's unit of length.
        unit: That of a solved section that states none.
        moduli_unit: The length in the unit of a section's own moduli.

    Returns:
        The constants, and the material by which they are to be multiplied.
    """
    if isinstance(section, BeamSection):
        if unit is not None:
            raise InputError("`unit` is for the result of a solve: a BeamSection has its own")
    elif not hasattr(section, "shear_coefficients"):
        raise InputError(
            f"its section must be a BeamSection or the result of a solve, not {section!r:.60}"
        )
    elif has_materials(section):
        section = WeightedSection.of(section, unit, moduli_unit)
    if isinstance(section, WeightedSection):
        if material is not None:
            raise InputError("its section has materials of its own, so it takes no material")
        return section, section.unit_material(frame_unit)

    if moduli_unit is not None:
        raise InputError("`moduli_unit` is for a section that has materials of its own")
    material = isotropic(material)
    if not isinstance(section, BeamSection):
        section = BeamSection.from_result(section, material.nu or 0.0, unit=unit)
    return section, material
