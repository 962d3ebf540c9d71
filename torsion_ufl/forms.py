"""The problems of a bar's cross-section in UFL, each written once for any chart.

Every number and field of a result is one of these, evaluated. A form covers the cells of one chart;
`result.integrate` and `result.solve_form` sum it over the charts. Equation numbers are those of
Aalto, Paavola & Salonen. u_x = θψ, and perp(v) = (−v_z, v_y).

In a section that names no material, E = G = 1, so that GJ reads J and EI_ω reads I_ω.

Arguments of the same name mean the same throughout:

    chart       one of the result's charts
    psi, phi    the warping function ψ, and Prandtl's stress function φ
    chi         the potential χ of a shear stress
    u, w        a trial and a test function
    plane       the coefficients of (1, y, z) that refer −ψ to the shear centre and to zero mean
    centroid    the point (y, z) about which E has no first moment
    slope       EI⁻¹V: a force V makes the bending stress grow along x by E slope·(x − centroid)
    poisson     ν; or ν/(2 + 2ν) where E and G both stand as 1

Each returns a form, or a UFL expression with vectors in the chart's frame. None is collective.
"""

from ufl import Form, dot, inv, perp

from .charts import Chart, Expr, IntrinsicChart

__all__ = [
    "flexure_load",
    "gap",
    "omega",
    "prandtl_load",
    "prandtl_stiffness",
    "prandtl_stress",
    "secondary_load",
    "shear_stress",
    "stiffness",
    "strain",
    "torsion_constant",
    "torsion_constant_39",
    "torsion_constant_53",
    "twist",
    "warping_load",
]

# Saint-Venant's warping problem


def twist(chart: Chart) -> Expr:
    """The strain of the twist alone: perp(r), about the chart's own pole."""
    return perp(chart.r) + chart.change_of_pole


def strain(chart: Chart, psi: Expr) -> Expr:
    """The shear strain per unit twist, γ = ∇ψ + perp(r).

    In an intrinsic chart these are (16) and (17):

        γ_η = ∂ψ/∂η − r_Pζ        γ_ζ = 1/(1 + η/R) ∂ψ/∂ζ + r_Pη + η
    """
    return chart.grad(psi) + twist(chart)


def shear_stress(chart: Chart, psi: Expr, T: Expr, J: Expr) -> Expr:
    """The shear stress under the torque `T`: (40) and (41). With materials, `J` is GJ."""
    return T / J * chart.G * strain(chart, psi)


def stiffness(chart: Chart, u: Expr, w: Expr) -> Form:
    """∫∇w·G∇u dA, the left side of every problem here. In an intrinsic chart it is that of (58):

        ∫ [(1 + η/R) ∂w/∂η ∂ψ/∂η + 1/(1 + η/R) ∂w/∂ζ ∂ψ/∂ζ] dη dζ

    A vector may stand for `u` or `w`: it is a strain, and takes the place of the gradient.
    """
    grad_u, grad_w = (f if f.ufl_shape else chart.grad(f) for f in (u, w))
    return dot(grad_w, chart.G * grad_u) * chart.dA


def warping_load(chart: Chart, w: Expr) -> Form:
    """The right side for ψ, which makes ∫∇w·Gγ dA = 0. In an intrinsic chart it is that of (58):

    ∫ [∂w/∂η (1 + η/R) r_Pζ − ∂w/∂ζ (r_Pη + η)] dη dζ
    """
    return -dot(chart.grad(w), chart.G * twist(chart)) * chart.dA


def warping_residual(chart: Chart, psi: Expr, w: Expr) -> Form:
    """What ψ leaves of (58): equilibrium (20) in weak form."""
    return warping_load(chart, w) - stiffness(chart, psi, w)


def torsion_constant(chart: Chart, psi: Expr) -> Form:
    """GJ as twice the strain energy, ∫γ·Gγ dA. For any ψ it is an upper bound."""
    gamma = strain(chart, psi)
    return stiffness(chart, gamma, gamma)


def torsion_constant_39(chart: Chart, psi: Expr) -> Form:
    """GJ as the moment of the stresses (39): ∫ [(r_Pη + η) τ_ζ − r_Pζ τ_η] (1 + η/R) dη dζ."""
    return dot(twist(chart), chart.G * strain(chart, psi)) * chart.dA


def torsion_constant_53(chart: IntrinsicChart, psi: Expr) -> Form:
    """GJ from the stress along the wall alone (53), which holds for one open strip."""
    eta, (_, tau_zeta) = chart.eta, chart.G * strain(chart, psi)
    return (2 * eta + eta**2 * chart.curvature) * tau_zeta * chart.deta_dzeta


# Prandtl's problem, and the lower bound


def prandtl_stress(chart: Chart, phi: Expr) -> Expr:
    """The stress per unit twist (∂φ/∂z, −∂φ/∂y), which is in equilibrium for any φ."""
    return -perp(chart.grad(phi))


def prandtl_strain(chart: Chart, phi: Expr) -> Expr:
    """The strain that goes with `prandtl_stress`."""
    return inv(chart.G) * prandtl_stress(chart, phi)


def prandtl_stiffness(chart: Chart, u: Expr, w: Expr) -> Form:
    """The left side for φ. Where G = 1 it is `stiffness` itself."""
    return stiffness(chart, prandtl_strain(chart, u), prandtl_strain(chart, w))


def prandtl_load(chart: Chart, w: Expr) -> Form:
    """The right side for φ, which is zero on the outline and constant on each hole.

    It is the torque of w: integrated by parts, 2∫w dA, plus twice w times the area of each hole.
    """
    return dot(prandtl_stress(chart, w), twist(chart)) * chart.dA


def gap(chart: Chart, psi: Expr, phi: Expr) -> Form:
    """For any ψ and φ, `torsion_constant` less this is a lower bound (Prager & Synge)."""
    difference = strain(chart, psi) - prandtl_strain(chart, phi)
    return stiffness(chart, difference, difference)


# Moments of E: the centroid, the shear centre and the warping constant


def first_moments(chart: Chart) -> list[Form]:
    """EA, ∫Ey dA and ∫Ez dA."""
    return [chart.E * f * chart.dA for f in (1, *chart.x)]


def second_moments(chart: Chart, centroid: Expr) -> list[list[Form]]:
    """The matrix EI = ∫E x⊗x dA, with x from the centroid."""
    x = chart.x - centroid
    return [[chart.E * a * b * chart.dA for a in x] for b in x]


def warping_moments(chart: Chart, psi: Expr, centroid: Expr) -> list[Form]:
    """∫Eψ dA, ∫Eψy dA and ∫Eψz dA, with (y, z) from the centroid. They give `plane`."""
    return [chart.E * chart.warping(psi) * f * chart.dA for f in (1, *(chart.x - centroid))]


def omega(chart: Chart, psi: Expr, plane: Expr) -> Expr:
    """The warping ordinate ω of steel tables: −ψ about the shear centre, with zero mean."""
    y, z = chart.x
    return plane[0] + plane[1] * y + plane[2] * z - chart.warping(psi)


def warping_constant(chart: Chart, psi: Expr, plane: Expr) -> Form:
    """EI_ω = ∫Eω² dA."""
    return chart.E * omega(chart, psi, plane) ** 2 * chart.dA


def wagner_moments(chart: Chart, psi: Expr, plane: Expr, centroid: Expr) -> list[Form]:
    """∫Ey r² dA, ∫Ez r² dA and ∫Eω r² dA, with (y, z) and r from the centroid."""
    x = chart.x - centroid
    return [chart.E * f * dot(x, x) * chart.dA for f in (*x, omega(chart, psi, plane))]


# Non-uniform torsion


def warping_stress(chart: Chart, psi: Expr, plane: Expr) -> Expr:
    """The normal stress Eω, of a bimoment EI_ω."""
    return chart.E * omega(chart, psi, plane)


def secondary_load(chart: Chart, psi: Expr, plane: Expr, w: Expr) -> Form:
    """The right side of −div G∇χ = Eω with a free boundary, for the shear of a varying bimoment."""
    return warping_stress(chart, psi, plane) * w * chart.dA


def secondary_stress(chart: Chart, chi: Expr) -> Expr:
    """The shear stress G∇χ, of a secondary torque EI_ω."""
    return chart.G * chart.grad(chi)


def secondary_energy(chart: Chart, chi: Expr) -> Form:
    """∫∇χ·G∇χ dA, which is (EI_ω)²/GI_Ts."""
    return stiffness(chart, chi, chi)


# Flexure: bending by a shear force, without twist


def contraction(chart: Chart, centroid: Expr, slope: Expr, poisson: Expr) -> Expr:
    """The shear strain d that the lateral contraction takes from ∇χ."""
    x = chart.x - centroid
    return chart.components(poisson * (dot(slope, x) * x - dot(x, x) / 2 * slope))


def flexure_load(chart: Chart, centroid: Expr, slope: Expr, poisson: Expr, w: Expr) -> Form:
    """The right side for τ = G(∇χ − d), whose divergence balances the growing bending stress."""
    growth = chart.E * dot(slope, chart.x - centroid)
    d = contraction(chart, centroid, slope, poisson)
    return (growth * w + dot(chart.G * d, chart.grad(w))) * chart.dA


def flexure_response(
    chart: Chart, chi: Expr, centroid: Expr, slopes: Expr, poisson: Expr
) -> list[list[Form]]:
    """For a unit force along y, and one along z: its flexibility in y and z, and its moment.

    `chi` and `slopes` have an entry for each force. The moment is about the centroid.
    """
    strains = [
        chart.grad(chi[i]) - contraction(chart, centroid, slopes[i, :], poisson) for i in (0, 1)
    ]
    lever = chart.components(perp(chart.x - centroid))
    return [[stiffness(chart, gamma, other) for other in (*strains, lever)] for gamma in strains]
