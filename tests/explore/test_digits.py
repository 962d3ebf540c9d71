"""Tables print no digit that a bound or an estimate does not support."""

import math
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import torsion_ufl as tu
from torsion_ufl.theory.exact import known
from torsion_ufl.views.digits import error_beside, supported
from torsion_ufl.views.table import rows


def unit(text):
    return 10.0 ** Decimal(text).as_tuple().exponent


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (504092.1253, 0.09, "504092"),
        (504092.1253, 3, "5.0409e+05"),
        (0.83650, 0.0024, "0.84"),
        (9.9996, 0.004, "10.00"),
        (-1.5e-7, 2e-11, "-1.500e-07"),
        (0.5, 0, "0.5"),
        (15.3, 40, "2e+01"),
    ],
)
def test_examples(value, error, text):
    assert supported(value, error) == text


@settings(max_examples=200)
@given(st.floats(1, 10), st.integers(-20, 20), st.floats(-9, -1.4))
def test_the_last_digit_is_within_a_unit_and_no_more_could_be(digits, exponent, accuracy):
    value = digits * 10.0**exponent
    text = supported(value, error := value * 10**accuracy)
    furthest = abs(float(text) - value) + error
    assert furthest <= unit(text) * (1 + 1e-6) <= 20.001 * error
    assert furthest <= float(error_beside([text], [value], error)) * (1 + 1e-12)


@pytest.mark.parametrize("options", [{}, {"tol": 1e-2}, {"degree": 1, "divisions": "6x12"}])
def test_each_printed_digit_of_a_rectangle_is_right(options):
    section = tu.shapes.rectangle(2, 1).translated(0.123456, 0)
    table = {row[0]: row[1] for row in rows(tu.solve(section, **options).to_dict())}
    true = known(section)
    for label, exact in {
        "torsion constant J": true["J"],
        "τ_max per unit torque": true["tau_max"],
        "torsion modulus": 1 / true["tau_max"],
        "place of τ_max": 0.123456,
        "shear centre (Trefftz)": 0.123456,
        "shear areas Ay, Az (ν = 0)": 5 / 3,
    }.items():
        text = table[label].partition(",")[0]
        if text != "not resolved" or not options:
            assert abs(float(text) - exact) <= unit(text), label
    assert unit(table["torsion constant J"]) <= 20 * options.get("tol", 1 if options else 1e-6)


def test_materials_get_rows_of_their_own_with_right_digits():
    """In concentric circles τ = Gr/GJ, and nothing crosses the interface."""
    ring, core = tu.Material(9, G=5, name="{ring}"), tu.Material(2, G=1, name="core")
    section = tu.Composite([(tu.shapes.circle(1), ring), (tu.shapes.circle(0.5), core)])
    table = {row[0]: row[1] for row in rows(tu.solve(section, tol=1e-4).to_dict())}
    GJ = 19 * math.pi / 8
    for label, exact in {
        "torsional stiffness GJ": GJ,
        "axial stiffness EA": (9 * 3 + 2) * math.pi / 4,
        "{ring}: τ_max": 5 / GJ,
        "core: τ_max": 0.5 / GJ,
        "core: share of GJ": 1 / 76,
    }.items():
        assert abs(float(table[label]) - exact) <= unit(table[label]) <= 0.1 * exact, label
    assert table["{ring} | core: net and gross flow"] == "0, 0"
    assert table["{ring} | core: largest τ across"] == "0"
    assert "torsion constant J" not in table
