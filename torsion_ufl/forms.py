"""The problems of a bar's cross-section in UFL, each written once for any chart.

A form covers the cells of one chart; sum it over `result.charts` for the whole section. Equation
numbers are those of Aalto, Paavola & Salonen. u_x = θψ, and perp(v) = (−v_z, v_y).
"""

from ufl import Form, dot, perp

from .charts import Chart, Expr, IntrinsicChart

__all__ = [
    "flexure_load",
    "prandtl_load",
    "secondary_load",
    "shear_stress",
    "stiffness",
    "strain",
    "torsion_constant_39",
    "torsion_constant_53",
    "warping_load",
]


def strain(chart: Chart, psi: Expr) -> Expr:
    """The shear strain per unit twist, γ = ∇ψ + perp(r).

    In an intrinsic chart these are (16) and (17):

        γ_η = ∂ψ/∂η − r_Pζ        γ_ζ = 1/(1 + η/R) ∂ψ/∂ζ + r_Pη + η
    """
    return chart.grad(psi) + twist(chart)


def twist(chart: Chart) -> Expr:
    """The strain of the twist alone: perp(r), about the chart's own pole."""
    return perp(chart.r) + chart.change_of_pole


def shear_stress(chart: Chart, psi: Expr, T: Expr, J: Expr) -> Expr:
    """The shear stress under the torque T: (40) and (41)."""
    return T / J * strain(chart, psi)


def stiffness(chart: Chart, u: Expr, w: Expr) -> Form:
    """The left side of every problem here. In an intrinsic chart it is that of (58):

    ∫ [(1 + η/R) ∂w/∂η ∂ψ/∂η + 1/(1 + η/R) ∂w/∂ζ ∂ψ/∂ζ] dη dζ
    """
    return dot(chart.grad(w), chart.grad(u)) * chart.dA


def warping_load(chart: Chart, w: Expr) -> Form:
    """The right side for ψ, which makes ∫∇w·γ dA = 0. In an intrinsic chart it is that of (58):

    ∫ [∂w/∂η (1 + η/R) r_Pζ − ∂w/∂ζ (r_Pη + η)] dη dζ
    """
    return -dot(chart.grad(w), twist(chart)) * chart.dA


def warping_residual(chart: Chart, psi: Expr, w: Expr) -> Form:
    """What ψ leaves of (58): `warping_load` less `stiffness`, or equilibrium (20) in weak form."""
    return -dot(chart.grad(w), strain(chart, psi)) * chart.dA


def torsion_constant_39(chart: Chart, psi: Expr) -> Form:
    """J as the moment of the stresses (39): ∫ [(r_Pη + η) γ_ζ − r_Pζ γ_η] (1 + η/R) dη dζ."""
    return dot(twist(chart), strain(chart, psi)) * chart.dA


def torsion_constant_53(chart: IntrinsicChart, psi: Expr) -> Form:
    """J from the stress along the wall alone (53), which holds for one open strip."""
    eta, (_, gamma_zeta) = chart.eta, strain(chart, psi)
    return (2 * eta + eta**2 * chart.curvature) * gamma_zeta * chart.deta_dzeta


def prandtl_strain(chart: Chart, phi: Expr) -> Expr:
    """The strain of Prandtl's stress function, (∂φ/∂z, −∂φ/∂y): in equilibrium for any φ."""
    return -perp(chart.grad(phi))


def prandtl_load(chart: Chart, w: Expr) -> Form:
    """The right side for φ, which is zero on the outline and constant on each hole.

    It is the torque of w: integrated by parts, 2∫w dA, plus twice w times the area of each hole.
    """
    return dot(prandtl_strain(chart, w), twist(chart)) * chart.dA


def secondary_load(chart: Chart, psi: Expr, plane: Expr, w: Expr) -> Form:
    """The right side of −∇²χ = ω with ∂χ/∂n = 0, for the shear of a varying bimoment.

    ω is `plane`, the coefficients of (1, y, z) that refer it to the shear centre, minus ψ.
    """
    y, z = chart.x
    omega = plane[0] + plane[1] * y + plane[2] * z - chart.warping(psi)
    return omega * w * chart.dA


def flexure_load(chart: Chart, centroid: Expr, slope: Expr, poisson: Expr, w: Expr) -> Form:
    """The right side for the shear stress τ = ∇χ − d of bending without twist.

    With x from the centroid, the bending stress grows by `slope`·x along the bar, so that
    div τ = −slope·x. The lateral contraction gives d, and `poisson` is ν/(2 + 2ν).
    """
    x = chart.x - centroid
    d = poisson * (dot(slope, x) * x - dot(x, x) / 2 * slope)
    return (dot(slope, x) * w + dot(chart.components(d), chart.grad(w))) * chart.dA
