"""Charts: the coordinates in which a cell's integrals are written, as UFL.

A chart supplies the gradient, the area element and the position. Vectors have components in the
chart's own frame, which is orthonormal and right-handed: (η, ζ) in an intrinsic chart, and (y, z)
in the others. Equation numbers are those of Aalto, Paavola & Salonen, "Saint-Venant's torsion in
intrinsic coordinates".

A new kind of chart is one subclass of `CurvilinearChart`; see docs/architecture.md.
"""

# ruff: noqa: RUF009 (`data` makes a dataclass field)

import dataclasses
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import ufl
from ufl import as_vector, dot, perp

from .geometry.curves import Line
from .geometry.spine import frame, natural_pole
from .mesh.blocks import Block
from .support.arrays import Floats, Ints

__all__ = ["CartesianChart", "Chart", "CurvilinearChart", "IntrinsicChart", "MappedChart", "data"]

type Expr = Any  # a UFL expression


def data(*shape: int) -> Any:
    """Declares a field of a chart whose values `sample` gives at each point.

    Args:
        shape: Nothing for a scalar, 2 for a vector, and 2, 2 for a matrix.
    """
    return dataclasses.field(metadata={"shape": shape})


@dataclass(frozen=True)
class Weighted:
    """A measure with a density: `f * Weighted(density, dx)` is `f * density * dx`."""

    density: Expr
    measure: Any

    def __rmul__(self, integrand: Expr) -> ufl.Form:
        return (integrand * self.density) * self.measure


@dataclass(frozen=True, kw_only=True)
class Chart(ABC):
    """The cells of a mesh that share one kind of coordinates. All that it gives is UFL."""

    name: ClassVar[str]
    """What the formulation is called that puts cells into this chart."""

    dx: ufl.Measure
    """The chart's cells, measured as the mesh draws them. Forms use `dA`."""
    x_nodal: Expr
    """The position (y, z), interpolated between the nodes."""
    pole: Expr
    """p, the point that the section twists about."""
    E: Expr = 1
    """The modulus along the bar. It is 1 in a section that names no material."""
    fixed_G: Expr = 1
    """The shear modulus: a scalar, or a matrix in (y, z). It is 1 without a material."""

    @abstractmethod
    def grad(self, u: Expr) -> Expr:
        """The gradient of a scalar `u`, in the chart's frame."""

    @property
    @abstractmethod
    def dA(self) -> Any:
        """The area element."""

    @property
    @abstractmethod
    def x(self) -> Expr:
        """The position (y, z)."""

    @property
    @abstractmethod
    def r(self) -> Expr:
        """The position from the chart's own pole, in the chart's frame."""

    def components(self, vector: Expr) -> Expr:
        """A `vector` in (y, z), in the chart's frame."""
        return vector

    def cartesian(self, vector: Expr) -> Expr:
        """A `vector` in the chart's frame, in (y, z)."""
        return dot(self.axes, vector)

    @property
    def G(self) -> Expr:
        """The shear modulus: a scalar, or a matrix in the chart's frame."""
        isotropic = not ufl.as_ufl(self.fixed_G).ufl_shape
        return self.fixed_G if isotropic else self.axes.T * self.fixed_G * self.axes

    @property
    def change_of_pole(self) -> Expr:
        """What the gradient of the warping gains when the pole moves from p to the chart's own."""
        return ufl.zero(2)

    def warping(self, psi: Expr) -> Expr:
        """The warping about p between the nodes, from the function `psi` of its nodal values."""
        return psi

    @property
    def axes(self) -> Expr:
        """The matrix whose rows are e_y and e_z, in the chart's frame."""
        return ufl.as_tensor([self.components(as_vector(e)) for e in ((1, 0), (0, 1))])


@dataclass(frozen=True, kw_only=True)
class CartesianChart(Chart):
    """The identity, on isoparametric cells. They hold linear functions, so any pole will do."""

    name = "cartesian"

    def grad(self, u: Expr) -> Expr:
        return ufl.grad(u)

    @property
    def dA(self) -> ufl.Measure:
        return self.dx

    @property
    def x(self) -> Expr:
        return self.x_nodal

    @property
    def r(self) -> Expr:
        return self.x - self.pole


@dataclass(frozen=True, kw_only=True)
class CurvilinearChart(Chart):
    """Coordinates q in which the elements are polynomials, and whose map to (y, z) is exact.

    The mesh's own geometry cancels from every integral, so cells are exactly curved at any degree.
    The map is `data`, so one object serves all patches. The class methods supply that data in
    NumPy, for one block of the mesh at a time.
    """

    q: Expr
    """The coordinates, interpolated between the nodes of each cell."""
    own_pole: Expr
    """c, the point that `r` is measured from."""

    @classmethod
    @abstractmethod
    def covers(cls, block: Block, formulation: str) -> bool:
        """Whether some cells belong to this chart.

        Args:
            block: A piece of the mesh with one exact map, `block.position(parent, uv)`. It has a
                `spine` in a strip or a patch, and a `map` in a `Mapped` section.
            formulation: The name that was asked for, which is this class's if it was given itself.

        Returns:
            True if all cells of `block` do.
        """

    @classmethod
    @abstractmethod
    def coordinates(cls, block: Block, parent: Ints, uv: Floats) -> Floats:
        """The coordinates of the nodes. They must keep orientation.

        Args:
            block: A block that this chart covers.
            parent: The number of each cell within the block.
            uv: The nodes (cells, nodes, 2), which `block.position(parent, uv)` places in (y, z).

        Returns:
            q, of the shape of `uv`.
        """

    @classmethod
    @abstractmethod
    def sample(cls, block: Block, q: Floats) -> dict[str, Floats]:
        """The chart's data at points.

        Args:
            block: A block that this chart covers.
            q: Coordinates (cells, points, 2).

        Returns:
            The values (cells, points, …) of each `data` field, by its name.
        """

    @classmethod
    @abstractmethod
    def natural_pole(cls, block: Block) -> Floats:
        """The pole about which this chart's elements hold the warping best.

        Args:
            block: A block that this chart covers.

        Returns:
            The point (y, z).
        """

    def partials(self, u: Expr) -> Expr:
        """(∂u/∂q₁, ∂u/∂q₂) of a scalar `u`."""
        return dot(ufl.grad(u), ufl.inv(ufl.grad(self.q)))

    def dq(self, density: Expr = 1) -> Weighted:
        """The measure `density` dq₁ dq₂."""
        return Weighted(density * abs(ufl.det(ufl.grad(self.q))), self.dx)

    @property
    def r(self) -> Expr:
        return self.components(self.x - self.own_pole)

    @property
    def change_of_pole(self) -> Expr:
        """Moving the pole from p to c adds ℓ = perp(c − p)·x to the warping.

        These elements do not hold ℓ, so its nodal interpolant is added. The strain then depends on
        c alone, and never on p.
        """
        slope, (y, z) = perp(self.own_pole - self.pole), self.x_nodal
        return slope[0] * self.grad(y) + slope[1] * self.grad(z)

    def warping(self, psi: Expr) -> Expr:
        return psi + dot(perp(self.own_pole - self.pole), self.x_nodal - self.x)


@dataclass(frozen=True, kw_only=True)
class IntrinsicChart(CurvilinearChart):
    """Coordinates (η, ζ) along a spine, with r = r_P + η e_η (1). e_η is e_ζ turned clockwise."""

    name = "intrinsic"

    spine_point: Expr = data(2)
    """The point (y, z) of the spine at ζ."""
    e_zeta: Expr = data(2)
    """The spine's tangent, in (y, z)."""
    curvature: Expr = data()
    """1/R, positive when the centre of curvature lies at η < 0."""

    @classmethod
    def covers(cls, block: Block, formulation: str) -> bool:
        curved = not isinstance(block.spine, Line)
        wanted = formulation == cls.name or (formulation == "patched" and curved)
        return wanted and block.spine is not None

    @classmethod
    def coordinates(cls, block: Block, parent: Ints, uv: Floats) -> Floats:
        return block.coordinates(parent, uv)

    @classmethod
    def sample(cls, block: Block, q: Floats) -> dict[str, Floats]:
        assert block.spine is not None
        spine = frame(block.spine, q[..., 1])
        return {"spine_point": spine.r_P, "e_zeta": spine.e_zeta, "curvature": spine.curvature}

    @classmethod
    def natural_pole(cls, block: Block) -> Floats:
        assert block.spine is not None
        return natural_pole(block.spine)

    def grad(self, u: Expr) -> Expr:
        du_deta, du_dzeta = self.partials(u)
        return as_vector([du_deta, du_dzeta / self.h_zeta])

    def components(self, vector: Expr) -> Expr:
        return as_vector([dot(vector, self.e_eta), dot(vector, self.e_zeta)])

    @property
    def h_zeta(self) -> Expr:
        """The scale factor 1 + η/R (5)."""
        return 1 + self.eta * self.curvature

    @property
    def deta_dzeta(self) -> Weighted:
        """The measure dη dζ."""
        return self.dq()

    @property
    def dA(self) -> Weighted:
        """(1 + η/R) dη dζ, as in (28)."""
        return self.dq(self.h_zeta)

    @property
    def x(self) -> Expr:
        return self.spine_point + self.eta * self.e_eta

    @property
    def r(self) -> Expr:
        return as_vector([self.r_P_eta + self.eta, self.r_P_zeta])

    @property
    def eta(self) -> Expr:
        """The distance from the spine."""
        return self.q[0]

    @property
    def e_eta(self) -> Expr:
        """The spine's normal, in (y, z)."""
        return -perp(self.e_zeta)

    @property
    def r_P_eta(self) -> Expr:
        """e_η·r_P (13), with r_P from the chart's own pole."""
        return dot(self.e_eta, self.spine_point - self.own_pole)

    @property
    def r_P_zeta(self) -> Expr:
        """e_ζ·r_P (13), with r_P from the chart's own pole."""
        return dot(self.e_zeta, self.spine_point - self.own_pole)


@dataclass(frozen=True, kw_only=True)
class MappedChart(CurvilinearChart):
    """The coordinates of a `Mapped` section. They may be skew, so vectors stay in (y, z)."""

    name = "mapped"

    position: Expr = data(2)
    jacobian: Expr = data(2, 2)
    """∂x_i/∂q_j: its columns are the tangents of the coordinate lines."""

    @classmethod
    def covers(cls, block: Block, formulation: str) -> bool:
        return formulation == cls.name and block.map is not None

    @classmethod
    def coordinates(cls, block: Block, parent: Ints, uv: Floats) -> Floats:
        return uv

    @classmethod
    def sample(cls, block: Block, q: Floats) -> dict[str, Floats]:
        return {"position": block.map.position(q), "jacobian": block.map.jacobian(q)}

    @classmethod
    def natural_pole(cls, block: Block) -> Floats:
        return block.map.pole

    def grad(self, u: Expr) -> Expr:
        return dot(self.partials(u), ufl.inv(self.jacobian))

    @property
    def dA(self) -> Weighted:
        return self.dq(ufl.det(self.jacobian))

    @property
    def x(self) -> Expr:
        return self.position


CURVILINEAR: tuple[type[CurvilinearChart], ...] = (IntrinsicChart, MappedChart)
"""The kinds that a formulation's name chooses among. Cells that none covers are Cartesian."""
