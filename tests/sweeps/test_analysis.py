"""Reference values, observed orders and extrapolation."""

import math

import closed_forms
import pytest
from hypothesis import given
from hypothesis import strategies as st

import torsion_ufl as tu
from torsion_ufl import shapes
from torsion_ufl.sweeps.orders import extrapolated, order_of_errors, order_of_values
from torsion_ufl.theory import exact

H = [1, 0.5, 0.25, 0.125]


@pytest.mark.parametrize(
    ("section", "J"),
    [
        (shapes.rectangle(b=1, h=10), lambda: closed_forms.rectangle(10, 1)),
        (tu.Strip(tu.Line((0, 0), (3, 4)), 1), lambda: closed_forms.rectangle(5, 1)),
        (shapes.ellipse(2, 1), lambda: closed_forms.ellipse(2, 1)),
        (tu.Strip(tu.Arc((0, 0), 1), 0.2), lambda: closed_forms.ring(0.9, 1.1)),
        (shapes.sector(2, 270), lambda: closed_forms.sector(2, 270)),
        (shapes.sector(1, 360), lambda: math.pi - 64 / (9 * math.pi)),
        (shapes.open_tube(1, 2**-9, 360), lambda: ring(1 - 2**-10, 1 + 2**-10, 360)),
        (shapes.slotted_annulus(1, 1.875, 90), lambda: ring(0.0625, 1.9375, 90)),
        (tu.Strip(tu.Arc((0, 0), 1, 0, -200), h1=0.5, h2=0.25), lambda: ring(0.75, 1.5, 200)),
    ],
)
def test_closed_forms_wherever_the_section_lies(section, J):
    expected = pytest.approx(J(), rel=exact.ACCURACY, abs=0)
    assert exact.known(section)["J"] == expected
    assert exact.known(section.rotated(33).translated(0.3, -2))["J"] == expected


def ring(a, b, degrees):
    return closed_forms.annular_sector(a, b, degrees)


def test_other_sections_have_no_closed_form():
    rhombus = tu.load("POLYGON ((0 0, 1 0, 1.001 1, 0.001 1, 0 0))")
    tapered = tu.Strip(tu.Arc((0, 0), 1, 0, 90), lambda s: 0.1 + 0.01 * s)
    for section in (shapes.l_section(), rhombus, tapered):
        assert exact.known(section) == {}


@pytest.mark.parametrize(
    ("section", "mesh"),
    [
        (shapes.slotted_annulus(1, 1, 240), {"divisions": "16x64"}),
        (shapes.rectangle(b=1, h=2), {"divisions": "12x24"}),
        (shapes.ellipse(2, 1), {"mesh_size": 0.15}),
    ],
)
def test_known_stresses_against_finite_elements(section, mesh):
    result, known = tu.solve(section, degree=3, **mesh), exact.known(section)
    assert len(known) > 1
    assert {name: getattr(result, name) for name in known} == pytest.approx(known, rel=1e-4)


@given(st.floats(0.6, 6), st.floats(0.1, 10), st.sampled_from([-1, 1]), st.floats(1.3, 2))
def test_a_power_law_gives_its_order_and_limit(p, C, sign, ratio):
    h = [1, 1 / ratio, 1 / (2 * ratio), 1 / (2 * ratio**2)]
    values = [3 + sign * C * size**p for size in h]
    assert order_of_errors(h[:2], [v - 3 for v in values[:2]], 1e-13) == pytest.approx(p)
    assert order_of_values(h[1:], values[1:]) == pytest.approx(p)
    assert extrapolated(h, values) == pytest.approx(3, rel=1e-9)


@pytest.mark.parametrize(
    "values",
    [
        [1.4, 0.9, 1.025, 0.994],  # oscillates
        [2, 1.5, 1.2, 1.15],  # changes its order
        [1, 2, 4, 8],  # diverges
        [1 + 64e-15, 1 + 16e-15, 1 + 4e-15, 1 + 1e-15],  # round-off
        [2, 1.25, 1.0625],  # too short to tell
    ],
)
def test_extrapolation_is_withheld(values):
    assert extrapolated(H[: len(values)], values) is None


def test_errors_and_orders_of_a_square():
    grid = {"b": 1, "h": 1, "degree": 1, "divisions": ["8x8", "4x4", "32x32", "16x16", "64x64"]}
    J = closed_forms.rectangle(1, 1)
    known, blind = (tu.Study("rectangle", grid, reference=r).run().table for r in (True, False))
    assert list(known.J_error) == pytest.approx(list(known.J / J - 1))
    assert (known.J_lower < J).all() and (known.J_upper > J).all()
    assert blind.J_error.isna().all()
    for table in (known, blind):
        finest = table.iloc[-1]
        assert finest.J_order == pytest.approx(2, abs=0.05)
        assert abs(finest.J_extrapolated - J) < 0.05 * (finest.J - J)
        assert table.J_extrapolated[:2].isna().all()


def test_meshes_that_are_refined_one_way_have_no_order():
    grid = {"degree": 1, "divisions": ["2x10", "2x20", "2x40", "2x80"]}
    assert tu.Study("open-tube", grid).run().table.J_order.isna().all()


def test_a_reference_is_solved_where_none_is_known():
    """An equilateral triangle has J = √3 s⁴/80, which the package does not know."""
    triangle = tu.Outline(tu.polyline([(0, 0), (1, 0), (0.5, 0.75**0.5)], closed=True))
    study = tu.Study(triangle, {"degree": 1, "mesh_size": [0.2, 0.1]}, reference={"tol": 1e-6})
    row = study.run().table.iloc[0]
    assert row.J_reference_error < 1e-6
    assert row.J_reference == pytest.approx(3**0.5 / 80, rel=row.J_reference_error + 1e-13)


def test_a_tolerance_that_is_not_reached_is_a_failure():
    grid = {"degree": 1, "tol": 1e-8, "max_dofs": 300}
    results = tu.Study("open-tube", grid).run()
    assert list(results.table.status) == ["not converged"]
    assert "the relative gap is" in results.failures[0]
