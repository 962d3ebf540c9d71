"""Thin-walled theory for any strip: Saint-Venant's if it is open, Bredt's if closed, and Vlasov's.

Integrals run along the middle line of the wall, with the thickness t measured square to it. That
line is the spine if h₁ = h₂. Equation numbers are those of Aalto, Paavola & Salonen.
"""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

from ..errors import InputError
from ..geometry.composites.composite import Composite
from ..geometry.spine import frame
from ..geometry.strip import Strip
from ..support.arrays import Floats, Point, as_point, cross, dot, norm, pair, perp

if TYPE_CHECKING:
    from pandas import DataFrame

_NODES, _WEIGHTS = legendre.leggauss(8)
_TO_SERIES = np.linalg.inv(legendre.legvander(_NODES, len(_NODES) - 1))


class _MiddleLine(NamedTuple):
    """The wall at the Gauss points of short panels. Arrays have the shape (panels, points, ...)."""

    ends: Floats  # (panels, 2): ζ at the ends of each panel
    x: Floats
    dx: Floats  # the derivative with respect to the panel's own coordinate, from −1 to 1
    curvature: Floats
    t: Floats
    eta: Floats  # of the middle line
    e_zeta: Floats  # the spine's tangent


class ThinWalled:
    """The constants that thin-walled theory gives a strip, named and signed as in a result.

    Args:
        strip: An open strip or a closed tube.

    Attributes:
        J: The torsion constant: (54) for an open strip, and Bredt's 4A²/∮ds/t for a closed one.
        J_54: ⅓∫t³ ds, equation (54). For a closed strip it is J after the tube is slit.
        tau_max: The largest shear stress per unit torque: t/J if open, and 1/(2At) if closed.
        shear_centre: The pole about which ω is orthogonal to y and z.
        warping_constant: I_ω = ∫ω² t ds, without the warping through the thickness.
        omega_extremes: The least and the largest ω on the middle line.
    """

    def __init__(self, strip: Strip) -> None:
        if not isinstance(strip, Strip):
            raise InputError(f"thin-walled theory needs a Strip of one material, not {strip!r}")
        self._strip = strip
        self._line = line = _middle_line(strip)
        speed = norm(line.dx)
        self._ds = ds = speed * _WEIGHTS
        t = _densely(line.t)

        # A flat wall leaves the shear centre open along itself, and there t³ weights it.
        pole = np.tensordot(line.t**3 * ds, line.x, 2) / (line.t**3 * ds).sum()
        r = line.x - pole
        slope = cross(r, line.dx)  # of the sectorial coordinate
        self.J_54 = float((line.t**3 * ds).sum() / 3)
        self.J, self.tau_max = self.J_54, float(t.max() / self.J_54)
        if strip.closed:
            self._twice_area = twice_area = (slope * _WEIGHTS).sum()
            flow = twice_area / (ds / line.t).sum()
            slope = slope - flow * speed / line.t
            self.J, self.tau_max = float(flow * twice_area), float(1 / abs(twice_area) / t.min())

        # Moving the pole by s takes perp(s)·r from ω, so a plane fitted to ω shows the centre.
        omega, root_dA = _running_integral(slope), np.sqrt(line.t * ds)
        plane = np.dstack([np.ones_like(ds), r / strip.length])
        rows = (root_dA[..., None] * plane).reshape(-1, 3)
        fitted = np.linalg.lstsq(rows, (root_dA * omega).ravel(), rcond=1e-9)[0]
        self._omega = omega = omega - plane @ fitted
        self.shear_centre: Point = pair(pole - perp(fitted[1:]) / strip.length)
        self.warping_constant = float(((root_dA * omega) ** 2).sum())
        self.omega_extremes = float(_densely(omega).min()), float(_densely(omega).max())

    def __repr__(self) -> str:
        return f"<Thin-walled theory for {self._strip.name!r}: J = {self.J:.6g}>"

    def J_55(self, pole: ArrayLike | None = None) -> float:
        """⅙∫(1 + r_Pη/R) t³ ds, the erroneous J of equation (55): half of J on a flat wall.

        Args:
            pole: The origin of r_P, on which the value depends. By default it is the centroid.

        Returns:
            The value of (55) for Gθ = 1.
        """
        line = self._line
        origin = as_point("the pole", self._strip.moments.centroid if pole is None else pole)
        r_P_eta = dot(line.x - origin, -perp(line.dx)) / norm(line.dx)
        return float(((1 + r_P_eta * line.curvature) * line.t**3 * self._ds).sum() / 6)

    def omega(self, zeta: ArrayLike, eta: ArrayLike | None = None) -> Floats:
        """The sectorial coordinate ω = −ψ about the shear centre, with ∫ω t ds = 0.

        Args:
            zeta: Distances along the spine, from 0 to its length.
            eta: Distances from the spine. Off the middle line ω loses r_Pζ times the distance from
                it, so that the wall is not sheared across its thickness.

        Returns:
            ω at those places; without `eta`, in the middle of the wall.
        """
        line = self._line
        omega = self._interpolated(self._omega, zeta)
        if eta is None:
            return omega
        r_P_zeta = self._interpolated(dot(line.x - self.shear_centre, line.e_zeta), zeta)
        return omega - (np.asarray(eta) - self._interpolated(line.eta, zeta)) * r_P_zeta

    def tau(self, zeta: ArrayLike, eta: ArrayLike) -> Floats:
        """The shear stress along the wall, per unit torque.

        Args:
            zeta: Distances along the spine, from 0 to its length.
            eta: Distances from the spine.

        Returns:
            In an open strip, 2/J times the distance from the middle line. In a closed one, Bredt's
            1/(2At). It is positive towards growing ζ.
        """
        line = self._line
        off_middle = np.asarray(eta) - self._interpolated(line.eta, zeta)
        if self._strip.closed:
            return 1 / (self._twice_area * self._interpolated(line.t, zeta)) + 0 * off_middle
        squareness = self._interpolated(dot(line.e_zeta, line.dx) / norm(line.dx), zeta)
        return 2 * off_middle * squareness / self.J

    def _interpolated(self, values: Floats, zeta: ArrayLike) -> Floats:
        """From `values` at the Gauss points of the panels."""
        zeta, length = np.asarray(zeta, dtype=float), self._strip.length
        if not (np.abs(zeta - length / 2) <= (0.5 + 1e-9) * length).all():
            raise InputError(f"ζ must lie between 0 and the spine's length, {length:.9g}")
        starts, ends = self._line.ends.T
        panel = np.searchsorted(starts[1:], zeta)
        within = 2 * (zeta - starts[panel]) / (ends - starts)[panel] - 1
        series = np.moveaxis(values[panel] @ _TO_SERIES.T, -1, 0)
        return legendre.legval(within, series, tensor=False)

    def beside(self, result: Any) -> "DataFrame":
        """The theory's constants beside the solved ones. Collective.

        Args:
            result: What `solve` gave for the same strip.

        Returns:
            A row for each constant, with the columns "thin-walled", "solved" and "deviation". The
            deviation is relative to the solved value, and for the shear centre to the strip's size.
        """
        from pandas import DataFrame

        strip, section = self._strip, result.section
        if isinstance(section, Composite):
            raise InputError(f"the result is for {section!r}, and the theory knows no materials")
        if not np.allclose(section.bounds, strip.bounds, rtol=0, atol=1e-9 * strip.size) or (
            section.closed_cells != strip.closed_cells
        ):
            raise InputError(f"the result is for {section!r}, which is not this strip")
        rows = {"J": (self.J, result.J)}
        if not strip.closed:
            rows["J_55"] = self.J_55(), result.J
        rows["tau_max"] = self.tau_max, result.tau_max
        rows["warping_constant"] = self.warping_constant, result.warping_constant
        for names, constant in (
            (("omega_min", "omega_max"), "omega_extremes"),
            (("shear_centre_y", "shear_centre_z"), "shear_centre"),
        ):
            pairs = zip(getattr(self, constant), getattr(result, constant), strict=True)
            rows.update(zip(names, pairs, strict=True))
        table = DataFrame(rows, index=["thin-walled", "solved"], dtype=float).T
        scale = table.solved.mask(table.index.str.startswith("shear_centre"), strip.size)
        return table.assign(deviation=(table["thin-walled"] - table.solved) / scale[scale != 0])


def _middle_line(strip: Strip) -> _MiddleLine:
    pieces, start = [], 0.0
    for stretch in strip.stretches:
        curve, length = stretch.face(0.5), stretch.spine.length
        cuts = np.concatenate([stretch.samples()[::4], curve.subdivide(5.0)])
        cuts = np.unique(cuts.round(12))
        half = np.diff(cuts)[:, None] / 2
        along = cuts[:-1, None] + half * (_NODES + 1)
        ends = start + length * np.column_stack([cuts[:-1], cuts[1:]])
        x, dx = curve.at(along), half[..., None] * curve.at(along, 1)
        # The middle line is askew where the wall drifts off its spine.
        e_zeta = frame(stretch.spine, along * length).e_zeta
        t = stretch.thickness(along) * dot(e_zeta, dx) / norm(dx)
        pieces.append((ends, x, dx, curve.curvature(along), t, stretch.eta(0.5, along), e_zeta))
        start += length
    return _MiddleLine(*map(np.concatenate, zip(*pieces, strict=True)))


def _densely(values: Floats) -> Floats:
    """Values at the Gauss points, interpolated to so many that their extremes are among them."""
    return legendre.legval(np.linspace(-1, 1, 129), _TO_SERIES @ values.T)


def _running_integral(slope: Floats) -> Floats:
    """The integral from the start of the first panel to each Gauss point."""
    within = legendre.legval(_NODES, legendre.legint(_TO_SERIES @ slope.T, lbnd=-1))
    totals = slope @ _WEIGHTS
    return (np.cumsum(totals) - totals)[:, None] + within
