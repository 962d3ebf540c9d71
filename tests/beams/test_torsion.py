"""The torsion element against the differential equations."""

import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm

from torsion_ufl import InputError
from torsion_ufl.beams import BeamSection, Frame, Material, torsion_stiffness, torsion_transfer

STEEL = Material(2.1e11, 0.3)
OPEN = BeamSection(A=8e-3, Iy=2e-4, Iz=1e-5, It=5.0e-7, Iw=4.8e-7, Its=1.66e-4)
CLOSED = BeamSection(A=1e-2, Iy=3e-4, Iz=9e-5, It=2.29e-4, Iw=2.06e-7, Its=2.66e-5)
FORK = ["pinned", "rx"]

# From the differential equations: (θ, M_ω) with the secondary deformation, and without.
CASES = [
    ("cantilever", OPEN, 2, 1000, (1.6236471e-2, -1344.2964), (1.6166035e-2, -1347.1409)),
    ("cantilever", CLOSED, 2, 50000, (5.3643548e-3, -780.06886), (5.2757947e-3, -2418.0905)),
    ("forks", OPEN, 6, 1000, (1.8473294e-2, 753.96314), (1.8440397e-2, 755.29167)),
    ("forks", CLOSED, 1, 50000, (6.5478225e-4, 389.04673), (6.1044879e-4, 1209.0452)),
    ("clamped", OPEN, 4, 1000, (5.8186011e-3, -1206.3153), (5.7017305e-3, -1209.6257)),
    ("clamped", CLOSED, 4, 50000, (5.3221804e-3, -1443.1945), (5.1450599e-3, -4719.2377)),
]


def bar(section, material, elements, **nodes):
    frame = Frame("m")
    for name, x in nodes.items():
        frame.add_node(name, (x, 0, 0))
    for start, end in zip(nodes, [*nodes][1:], strict=False):
        count = max(elements // (len(nodes) - 1), 1)
        frame.add_member(start + end, start, end, section, material, elements=count)
    return frame


@pytest.mark.parametrize("elements", [1, 50])
@pytest.mark.parametrize("secondary", [True, False])
@pytest.mark.parametrize(("kind", "section", "L", "load", "murin", "vlasov"), CASES)
def test_exact_cases(kind, section, L, load, murin, vlasov, secondary, elements):
    if kind == "cantilever":
        frame, at = bar(section, STEEL, elements, A=0, B=L), (L, 0)
        frame.add_support("A")
        frame.add_load("B", moment=(load, 0, 0))
    elif kind == "forks":
        frame, at = bar(section, STEEL, elements, A=0, B=L / 2, C=L), (L / 2, L / 2)
        frame.add_support("A", FORK)
        frame.add_support("C", FORK)
        frame.add_load("B", moment=(load, 0, 0))
    else:
        frame, at = bar(section, STEEL, elements, A=0, B=L), (L / 2, 0)
        frame.add_support("A")
        frame.add_support("B")
        frame.add_line_load("AB", torque=load)
    values = frame.solve(secondary_deformation=secondary).along("AB", at)
    assert (values.twist[0], values.Mw[1]) == pytest.approx(murin if secondary else vlasov, 1e-7)


def general_solution(x, GIt, GIts, m):
    """(θ, ψ, M_ω, M_T, M_Ts) on 0 ≤ x ≤ 1 with EI_ω = 1: four free solutions, then one for m."""
    x, GIt = mp.mpf(x), mp.mpf(GIt)
    kappa = 1 / (1 + GIt / GIts)
    f = mp.sqrt(kappa * GIt)
    columns = [[1, 0, 0, 0, 0], [x, 1, 0, GIt, 0]]
    for rate, e in ((-f, mp.exp(-f * x)), (f, mp.exp(f * (x - 1)))):
        columns.append([kappa * e / rate, e, -rate * e, 0, -(rate**2) * e])
    columns.append([-m * x**2 / (2 * GIt), -m * x / GIt, m / GIt, -m * x, 0])
    return mp.matrix(columns).T


EPSILONS = [*10.0 ** np.arange(-6, 7), 1.999, 2.001, 30, 40]
RATIOS = [1e-6, 0.1, 300, math.inf]  # I_Ts / I_T


@pytest.mark.parametrize("ratio", RATIOS)
@mp.workdps(120)
def test_every_entry_is_accurate_for_any_epsilon(ratio):
    for GIt in np.square(EPSILONS):
        start, end = (general_solution(x, GIt, ratio * GIt, 0)[:, :4].tolist() for x in (0, 1))
        freedoms = mp.matrix([start[0], start[1], end[0], end[1]])
        forces = mp.diag([-1, 1, 1, -1]) * mp.matrix([start[3], start[2], end[3], end[2]])
        exact = np.array((forces * freedoms**-1).tolist(), dtype=float)
        np.testing.assert_allclose(torsion_stiffness(1, GIt, 1, ratio * GIt), exact, rtol=1e-13)


@pytest.mark.parametrize("elements", [1, 50])
@pytest.mark.parametrize("ratio", RATIOS)
@pytest.mark.parametrize("support", ["fixed", ["pinned", "rx", "ry", "rz"]])
@mp.workdps(120)
def test_values_inside_are_accurate_for_any_epsilon(support, ratio, elements):
    """A cantilever with a uniform torque, and a torque and a bimoment at its tip."""
    x, m, torque = [0, 1e-6, 0.013, 0.4, 0.77, 1], 3, -0.7
    for GIt in np.square(EPSILONS):
        bimoment = 0.4 / (1 + GIt**0.5)
        section = BeamSection(A=1, Iy=1, Iz=1, It=GIt, Iw=1, Its=ratio * GIt)
        frame = bar(section, Material(1, 0, G=1), elements, A=0, B=1)
        frame.add_support("A", support)
        frame.add_line_load("AB", torque=m)
        frame.add_load("B", moment=(torque, 0, 0), bimoment=bimoment)
        got = frame.solve().along("AB", x)

        states = [general_solution(s, GIt, ratio * GIt, m) for s in x]
        start, end = states[0].tolist(), states[-1].tolist()
        rows = mp.matrix([start[0], start[1 if support == "fixed" else 2], end[2], end[3]])
        weights = mp.lu_solve(rows[:, :4], mp.matrix([0, 0, -bimoment, torque]) - rows[:, 4])
        exact = [state * mp.matrix([*weights, 1]) for state in states]
        exact = np.array([[*row, row[3] - row[4]] for row in exact], dtype=float).T
        names = ("twist", "warping", "Mw", "MT", "MTs", "MTp")
        for name, values in zip(names, exact, strict=True):
            error = abs(getattr(got, name) - values).max() / abs(values).max()
            assert error < 1e-9, (name, GIt**0.5)


def test_the_limits_are_saint_venant_and_a_bent_beam():
    uniform = np.outer([1, 0, -1, 0], [1, 0, -1, 0])
    np.testing.assert_array_equal(torsion_stiffness(2, 6, 0), 3 * uniform)
    hermite = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
    np.testing.assert_allclose(torsion_stiffness(1, 0, 1), hermite, rtol=1e-15)


@given(*[st.floats(0.1, 5)] * 4, st.floats(-5, 5))
def test_the_transfer_matrix_integrates_the_equations(x, GIt, EIw, GIts, m):
    kappa = GIts / (GIt + GIts)
    rates = [
        [0, kappa, 0, (1 - kappa) / GIt, 0],
        [0, 0, -1 / EIw, 0, 0],
        [0, -kappa * GIt, 0, kappa, 0],
        [0, 0, 0, 0, -m],
        [0, 0, 0, 0, 0],
    ]
    exact = expm(x * np.array(rates))
    got = torsion_transfer(x, GIt, EIw, GIts, torque=m)
    np.testing.assert_allclose(got, exact, rtol=0, atol=1e-12 * abs(exact).max())


@pytest.mark.parametrize(
    "arguments", [(0, 1, 1), (1, -1, 1), (1, 0, 0), (1, 1, math.nan), (1, 1, 1, 0), (1, 1, "1")]
)
def test_bad_rigidities_are_refused(arguments):
    with pytest.raises(InputError):
        torsion_stiffness(*arguments)


def test_a_transfer_matrix_that_would_overflow_is_refused():
    with pytest.raises(InputError, match="overflows"):
        torsion_transfer(1, 1e6, 1)
