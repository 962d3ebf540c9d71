"""A symmetric section is solved on its half or its quarter, and nothing but the time shows it."""

import pickle
from unittest import mock

import closed_forms as exact
import numpy as np
import pytest
import random_sections
import ufl
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import torsion_ufl as tu
from torsion_ufl import forms, shapes
from torsion_ufl.geometry.symmetry import folding
from torsion_ufl.solving import solve as solving

ORIGIN = (0, 0)  # a pole that is given has the whole section meshed, with no regard to symmetry
FRAME = tu.polyline([(-2, -1), (2, -1), (2, 1), (-2, 1)], closed=True)


def axes_of(section):
    found = folding(section.regions[0])
    return len(found.axes) if found else 0


def copies_in(section, **options):
    with mock.patch.object(solving, "Torsion", wraps=solving.Torsion) as solved:
        tu.solve(section, tol=1e-3, **options)
    return solved.call_args.args[0].layout.copies


@pytest.mark.parametrize(
    ("section", "axes"),
    [
        (tu.load("IPE 400"), 2),
        (tu.load("IPE 400").rotated(17).translated(300, -40), 2),
        (shapes.channel(200, 80, 6, 10), 1),
        (shapes.angle(100, 100, 8, 10, 5), 1),
        (shapes.angle(100, 65, 8, 10, 5), 0),
        (shapes.ellipse(2, 1), 2),
        (tu.Outline(tu.Arc((0, 0), 1), tu.Arc((0.2, 0.1), 0.5)), 1),
        (tu.Outline(FRAME, tu.Arc((1, 0), 0.5), tu.Arc((-1, 0), 0.4)), 1),
        (tu.Outline(FRAME, tu.Arc((1, 0.1), 0.5), tu.Arc((-1, -0.1), 0.5)), 0),
        (tu.Outline(FRAME, tu.Arc((1e-11, 1e-11), 0.5)), 0),
        (tu.Outline.polygon([(0, 0), (2, 0), (3, 1), (1, 1)]), 0),
        (tu.Outline(FRAME, tu.Arc((0, 0.5), 0.2), tu.Arc((0, -0.5), 0.2, 70)), 2),
    ],
)
def test_the_axes_that_are_found(section, axes):
    assert axes_of(section) == axes


@pytest.mark.parametrize(
    ("section", "J"),
    [
        (shapes.rectangle(3, 1).rotated(25), exact.rectangle(3, 1)),
        (shapes.rectangle(1000, 1).rotated(25), exact.rectangle(1000, 1)),
        (shapes.ellipse(2, 1), exact.ellipse(2, 1)),
        (tu.Outline(tu.Arc((3, 1), 1), tu.Arc((3, 1), 0.9)), np.pi / 2 * (1 - 0.9**4)),
        (tu.Outline.polygon([(0, 0), (1, 0), (0.5, 0.75**0.5)]), 3**0.5 / 80),
        (tu.Outline(*shapes.open_tube(1, 0.2, 300).loops()), exact.annular_sector(0.9, 1.1, 300)),
    ],
)
def test_the_bounds_hold_a_closed_form(section, J):
    result = tu.solve(section, tol=1e-10)
    assert copies_in(section) > 1
    assert result.converged and result.J_bounds[0] <= J <= result.J_bounds[1]


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from([1, 2]), st.sampled_from([0, 90, 33.3]))
def test_all_constants_are_those_of_an_unfolded_mesh(seed, axes, angle):
    section = random_sections.symmetric(seed, axes).rotated(angle).translated(0.3, -0.2)
    folded, plain = tu.solve(section, tol=1e-5), tu.solve(section, tol=1e-5, pole=ORIGIN)
    assert axes_of(section) >= axes and folded.converged
    assert max(folded.J_bounds[0], plain.J_bounds[0]) <= min(folded.J, plain.J)

    ours, theirs = folded.to_dict(nu=0.3), plain.to_dict(nu=0.3)
    for name, error in ours["error_estimates"].items():
        if error is not None:
            values = [
                np.ravel(list(v.values()) if isinstance(v, dict) else v)
                for v in (ours[name], theirs[name])
            ]
            assert np.abs(np.subtract(*values)).max() <= error + theirs["error_estimates"][name], (
                name
            )


@pytest.mark.parametrize("axes", [1, 2])
@pytest.mark.parametrize("seed", range(3))
def test_unfolding_gives_what_a_solve_on_the_same_whole_mesh_gives(seed, axes):
    section = random_sections.symmetric(seed, axes).rotated(20)
    folded = tu.solve(section, tol=1e-3)
    again = pickle.loads(pickle.dumps(folded))  # which solves the whole layout as any other

    layout = again._solution.layout
    assert (folded.dofs, folded.cell_count) == (layout.dofs(folded.degree), len(layout))
    assert layout.hole.max() == section.closed_cells
    assert again._solution.torsion.bounds == approx(folded.J_bounds, rel=1e-10)
    points = layout.points[layout.cells[::7]].mean(axis=1)
    for mine, other in zip(folded.at(points)[:2], again.at(points)[:2], strict=True):
        assert mine == approx(other, abs=1e-8 * np.abs(other).max())
    assert folded.shear_areas(0.3) == approx(again.shear_areas(0.3), rel=1e-9)
    for name in ("shear_areas", "monosymmetry", "shear_centre"):
        errors = (result.error_estimates()[name] for result in (folded, again))
        assert next(errors) == approx(next(errors), rel=1e-3, abs=1e-10)


def test_a_narrow_slit_along_the_axis_stays_open():
    upper = [(0, 1e-7), (2, 1e-7), (2, 1), (-2, 1)]
    slit = tu.Outline.polygon([*upper, *((y, -z) for y, z in reversed(upper))])
    folded, plain = tu.solve(slit, tol=1e-4), tu.solve(slit, tol=1e-4, pole=ORIGIN)
    assert axes_of(slit) == 1 and abs(folded.J / plain.J - 1) < 1e-4


@pytest.mark.parametrize(
    "options", [{"pole": ORIGIN}, {"mesh_size": 0.5}, {"converge": "shear_areas"}]
)
def test_options_that_mesh_the_whole(options):
    assert (
        copies_in(shapes.rectangle(2, 1)) == 4 and copies_in(shapes.rectangle(2, 1), **options) == 1
    )


def test_materials_need_not_share_the_symmetry_of_their_outline():
    skew = tu.Material(E=1, G=(2, 0.9, 1))
    assert copies_in(tu.Composite([(shapes.rectangle(2, 1), skew)])) == 1


def test_nor_need_a_form_that_was_redefined(monkeypatch):
    def stiffer_on_the_right(chart, u, w):
        grad_u, grad_w = (f if f.ufl_shape else chart.grad(f) for f in (u, w))
        return (2 + chart.x[0]) * ufl.dot(grad_u, grad_w) * chart.dA

    monkeypatch.setattr(forms, "stiffness", stiffer_on_the_right)
    assert copies_in(shapes.rectangle(2, 1), max_dofs=2000) == 1
