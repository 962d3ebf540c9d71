"""Charts: the coordinates in which a cell's integrals are written, as UFL.

A chart supplies the gradient, the area element and the position. Vectors have components in the
chart's own frame: (y, z) in the Cartesian chart and (η, ζ) in an intrinsic one. Both frames are
right-handed, since e_η is e_ζ turned clockwise. Equation numbers are those of Aalto, Paavola &
Salonen, "Saint-Venant's torsion in intrinsic coordinates".
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import ufl
from ufl import as_vector, dot, perp

type Expr = Any  # a UFL expression


@dataclass(frozen=True)
class Weighted:
    """A measure with a density: `f * Weighted(density, dx)` is `f * density * dx`."""

    density: Expr
    measure: Any

    def __rmul__(self, integrand: Expr) -> ufl.Form:
        return (integrand * self.density) * self.measure


@dataclass(frozen=True)
class Chart(ABC):
    """The cells of a mesh that share one kind of coordinates."""

    tag: ClassVar[int]

    domain: ufl.Mesh
    tags: Any  # the DOLFINx tags that tell which cells are the chart's
    quadrature_degree: int
    pole: Expr  # p, the point that the section twists about

    @abstractmethod
    def grad(self, u: Expr) -> Expr:
        """The gradient of a scalar."""

    @abstractmethod
    def components(self, vector: Expr) -> Expr:
        """A vector in (y, z), in the chart's frame."""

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

    @property
    def change_of_pole(self) -> Expr:
        """What the gradient of the warping gains when the pole moves from p to the chart's own."""
        return ufl.zero(2)

    def warping(self, psi: Expr) -> Expr:
        """The warping about p between the nodes, from its nodal values."""
        return psi

    @property
    def dx(self) -> ufl.Measure:
        """The chart's cells, measured as the DOLFINx mesh draws them."""
        metadata = {"quadrature_degree": self.quadrature_degree}
        return ufl.Measure("dx", self.domain, self.tag, metadata, self.tags)


@dataclass(frozen=True)
class CartesianChart(Chart):
    """The identity, on isoparametric cells. They hold linear functions, so any pole will do."""

    tag: ClassVar[int] = 0

    def grad(self, u: Expr) -> Expr:
        return ufl.grad(u)

    def components(self, vector: Expr) -> Expr:
        return vector

    @property
    def dA(self) -> ufl.Measure:
        return self.dx

    @property
    def x(self) -> Expr:
        return ufl.SpatialCoordinate(self.domain)

    @property
    def r(self) -> Expr:
        return self.x - self.pole


@dataclass(frozen=True)
class IntrinsicChart(Chart):
    """Coordinates (η, ζ) along a spine, with r = r_P + η e_η (1).

    The mesh's own geometry cancels from every integral, so cells are exactly curved at any degree.
    Spines are data, so one object serves all patches and a new spine compiles no new form.
    """

    tag: ClassVar[int] = 1

    q: Expr  # (η, ζ), as a discontinuous field
    spine: Expr  # at the quadrature points: r_Pη, r_Pζ, 1/R, e_ζ in (y, z), and the own pole c

    def partials(self, u: Expr) -> Expr:
        """(∂u/∂η, ∂u/∂ζ)."""
        return dot(ufl.grad(u), ufl.inv(ufl.grad(self.q)))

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
        return Weighted(abs(ufl.det(ufl.grad(self.q))), self.dx)

    @property
    def dA(self) -> Weighted:
        """(1 + η/R) dη dζ, as in (28)."""
        return Weighted(self.h_zeta * self.deta_dzeta.density, self.dx)

    @property
    def r(self) -> Expr:
        return as_vector([self.r_P_eta + self.eta, self.r_P_zeta])

    @property
    def x(self) -> Expr:
        return self.own_pole + self.r[0] * self.e_eta + self.r[1] * self.e_zeta

    @property
    def change_of_pole(self) -> Expr:
        """Moving the pole from p to c adds ℓ = perp(c − p)·x to the warping.

        Intrinsic elements do not hold ℓ, so its nodal interpolant is added, which is ℓ of the
        isoparametric mesh's coordinates. The strain then depends on c alone, and never on p.
        """
        slope, (y, z) = perp(self.own_pole - self.pole), ufl.SpatialCoordinate(self.domain)
        return slope[0] * self.grad(y) + slope[1] * self.grad(z)

    def warping(self, psi: Expr) -> Expr:
        x_nodal = ufl.SpatialCoordinate(self.domain)
        return psi + dot(perp(self.own_pole - self.pole), x_nodal - self.x)

    @property
    def eta(self) -> Expr:
        return self.q[0]

    @property
    def r_P_eta(self) -> Expr:
        """e_η·r_P (13), with r_P from the chart's own pole."""
        return self.spine[0]

    @property
    def r_P_zeta(self) -> Expr:
        """e_ζ·r_P (13), with r_P from the chart's own pole."""
        return self.spine[1]

    @property
    def curvature(self) -> Expr:
        """1/R, positive when the centre of curvature lies at η < 0."""
        return self.spine[2]

    @property
    def e_zeta(self) -> Expr:
        return as_vector([self.spine[3], self.spine[4]])

    @property
    def e_eta(self) -> Expr:
        return -perp(self.e_zeta)

    @property
    def own_pole(self) -> Expr:
        return as_vector([self.spine[5], self.spine[6]])
