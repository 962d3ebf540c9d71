"""The first mesh is mostly enough, and what cannot be solved is refused at once."""

import closed_forms as exact
import numpy as np
import pytest

import torsion_ufl as tu
from torsion_ufl import shapes
from torsion_ufl.fem.torsion import Torsion
from torsion_ufl.solving import solve as solving


def comb(teeth):
    tooth = np.array([(1, 4), (1.4, 14), (2.6, 14), (3, 4)])
    top = np.concatenate([tooth + np.array([4 * k, 0]) for k in range(teeth)])
    return tu.Outline.polygon([(0, 0), (0, 4), *top, (4 * teeth, 4), (4 * teeth, 0)])


@pytest.fixture
def degrees(monkeypatch):
    """Of each mesh that is solved."""
    solved = []

    def counted(space):
        solved.append(space.degree)
        return Torsion(space)

    monkeypatch.setattr(solving, "Torsion", counted)
    return solved


@pytest.mark.parametrize("tol", [1e-3, 1e-6])
@pytest.mark.parametrize(
    "section",
    [
        tu.load("IPE 400"),
        tu.load("HEB 1000"),
        shapes.angle(2, 2, 1),
        shapes.hollow_rectangle(100, 60, 5),
    ],
    ids=["fillets", "thick flanges", "re-entrant", "closed"],
)
def test_a_common_section_takes_one_solve(section, tol, degrees):
    assert tu.solve(section, tol=tol).converged and len(degrees) == 1


def test_many_corners_are_graded_by_a_first_look(degrees):
    assert tu.solve(comb(16), tol=1e-4).converged
    assert len(degrees) == 2 and degrees[0] == 2


def test_the_first_look_keeps_blunt_corners_from_being_graded_for_nothing():
    polygon = np.exp(2j * np.pi * np.arange(200) / 200).view(float).reshape(-1, 2)
    lower, upper = tu.solve(tu.Outline.polygon(polygon, [0.8 * polygon]), tol=1e-6).J_bounds
    assert 1e-6 / 30 < upper / lower - 1 <= 1e-6


def test_the_highest_degree_holds_the_series():
    lower, upper = tu.solve(shapes.rectangle(3, 1), degree=12, tol=1e-11).J_bounds
    assert lower <= exact.rectangle(3, 1) <= upper <= lower * (1 + 1e-11)


@pytest.mark.parametrize("curved", [False, True])
def test_a_thin_wall_keeps_a_degree_whose_round_off_allows_the_tolerance(curved):
    section = shapes.open_tube(1, 2**-10, 300) if curved else shapes.rectangle(1000, 1)
    J = exact.annular_sector(1 - 2**-11, 1 + 2**-11, 300) if curved else exact.rectangle(1000, 1)
    result = tu.solve(section, tol=2.2e-11)
    lower, upper = result.J_bounds
    assert result.converged and lower <= J <= upper


def test_cells_too_long_for_their_curve_are_halved_on_the_way_to_a_tolerance():
    tube, options = shapes.open_tube(1, 0.2, 300), {"degree": 3, "divisions": "1x1"}
    with pytest.raises(tu.InputError, match="too long"):
        tu.solve(tube, formulation="cartesian", **options)
    result = tu.solve(tube, formulation="cartesian", tol=1e-3, **options)
    lower, upper = result.J_bounds
    assert result.converged and lower <= exact.annular_sector(0.9, 1.1, 300) <= upper


@pytest.mark.parametrize(
    "section", [shapes.rectangle(1, 1e-9), tu.Strip(tu.Line((0, 0), (1, 0)), 1e-9)]
)
def test_a_wall_thinner_than_round_off_is_refused(section):
    with pytest.raises(tu.InputError, match="too slender"):
        tu.solve(section)
