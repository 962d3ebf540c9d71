"""The three examples of Aalto, Paavola & Salonen, with R = a = 1. See docs/aalto.md."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .. import shapes
from ..results.result import Result
from ..solving.solve import solve
from ..support.parallel import Comm
from ..sweeps import Study


@dataclass(frozen=True)
class Example:
    """A section of the paper, and the meshes of its tables."""

    name: str
    shape: Callable[..., Any]
    dimensions: dict[str, float]
    formulation: str  # the one that the paper compares with the standard, Cartesian one
    pole: Any  # the origin of r_P
    divisions: tuple[str, ...]

    @property
    def section(self) -> Any:
        """The shape with the paper's dimensions."""
        return self.shape(**self.dimensions)

    @property
    def study(self) -> Study:
        """Every row of the example's two tables."""
        linear = {
            "formulation": [self.formulation, "cartesian"],
            "degree": 1,
            "divisions": self.divisions,
            "pole": self.pole,
        }
        practically_exact = {
            "formulation": "cartesian",
            "cell": "quadrilateral",
            "degree": 2,
            "divisions": self.divisions[-1],
        }
        return Study(
            self.section,
            [linear, practically_exact],
            name=self.name,
            quantities=["J_39", "J_53", "tau_max"],
            reference={"tol": 1e-8},
        )

    def solved(self, formulation: str, divisions: str, comm: Comm) -> Result:
        """Solve with linear triangles. Collective.

        Args:
            formulation: As for `solve`.
            divisions: The cells through the wall and along it, as in "4x20".
            comm: The ranks that solve it.

        Returns:
            The result.
        """
        return solve(
            self.section,
            formulation=formulation,
            degree=1,
            divisions=divisions,
            pole=self.pole,
            comm=comm,
        )


ANNULUS = Example(
    "Slotted annulus",
    shapes.slotted_annulus,
    {"radius": 1, "thickness": 1, "angle": 300},
    "intrinsic",
    "centroid",
    ("1x5", "2x10", "4x20", "8x40", "16x80", "32x160"),
)
TUBE = Example(
    "Open tube",
    shapes.open_tube,
    {"radius": 1, "thickness": 0.2, "angle": 300},
    "intrinsic",
    "centroid",
    ("1x10", "2x20", "4x40", "8x80", "16x160", "32x320"),
)
L_SECTION = Example(
    "L-section",
    shapes.l_section,
    {"leg": 1.5, "thickness": 0.5, "fillet": 0.2},
    "patched",
    (0.7, 0.7),  # the fillet's centre
    ("2x12", "4x24", "8x48", "16x96", "32x192"),
)
EXAMPLES = {"slotted_annulus": ANNULUS, "open_tube": TUBE, "l_section": L_SECTION}
