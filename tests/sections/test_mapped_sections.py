"""A map is held to round-off, meshed along its coordinate lines, or refused with the place."""

import cmath
import pickle
import re
from math import cos, exp, pi, sin, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from torsion_ufl import InputError, SectionWarning
from torsion_ufl.geometry.maps.mapped import Mapped
from torsion_ufl.mesh.mapped import mapped_layout
from torsion_ufl.mesh.spacing import Fineness

TURN = (0, 2 * pi)
POINTS = np.random.default_rng(0).random((50, 2))


def polar(u, v):
    return u * cos(v), u * sin(v)


@settings(max_examples=8)
@given(st.floats(0.1, 1), st.floats(0.01, 2), st.floats(0.1, 6), st.booleans(), st.booleans())
def test_values_and_derivatives_of_a_conformal_map(start, width, angle, backwards, mirror):
    v = (angle, 0) if backwards else (0, angle)
    section = Mapped(lambda u, v: cmath.cosh(complex(u, v)), (start, start + width), v)
    section = pickle.loads(pickle.dumps(section.mirrored().mirrored() if mirror else section))

    # Where v runs backwards q₀ does too, which keeps the orientation.
    du, dv = (-width, -angle) if backwards else (width, angle)
    w = start + backwards * (width + 1j * angle) + POINTS @ [du, 1j * dv]
    assert section.map.position(POINTS) @ [1, 1j] == pytest.approx(np.cosh(w), abs=1e-13)
    columns = np.sinh(w)[:, None] * [du, 1j * dv]
    assert [1, 1j] @ section.map.jacobian(POINTS) == pytest.approx(columns, abs=1e-10)
    area = angle * (np.sinh(2 * (start + width)) - np.sinh(2 * start)) - width * sin(2 * angle)
    assert section.moments.area == pytest.approx(area / 4, rel=1e-11)


@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize("closed", [None, False])
def test_a_ring_closes_in_either_coordinate_unless_it_is_slit(swapped, closed):
    arguments = (lambda u, v: polar(v, u), TURN, (1, 2)) if swapped else (polar, (1, 2), TURN)
    ring = Mapped(*arguments, closed=closed).rotated(30).mirrored().scaled(2).translated(5, 1)
    assert ring.closed_cells == ring.closed == (closed is None)
    assert ring.moments.area == pytest.approx(12 * pi, rel=1e-13)
    assert ring.map.pole == pytest.approx([5, 1])
    assert np.linalg.det(ring.map.jacobian(POINTS)).min() > 0
    layout = mapped_layout(ring, "mapped", (3, 4), Fineness(2))
    assert (len(layout), layout.hole.max()) == (12, ring.closed_cells)
    assert not ring.warnings


def test_a_ring_that_only_nearly_closes_says_so():
    with pytest.warns(SectionWarning, match="only 0.00637 apart"):
        assert Mapped(polar, (1, 2), (0, 6.28)).warnings
    assert not Mapped(polar, (1, 2), (0, 6.28), closed=False).warnings
    with pytest.raises(InputError, match="does not close"):
        Mapped(polar, (1, 2), (0, 6.28), closed=True)


def test_a_tube_needs_three_cells_around_it():
    with pytest.raises(InputError, match="closes in v, and needs at least 3"):
        mapped_layout(Mapped(polar, (1, 2), TURN), "mapped", (16, 2), Fineness(2))


@pytest.mark.parametrize("size", [0.5, 0.07])
def test_no_side_of_a_cell_is_longer_than_the_mesh_size(size):
    graded = Mapped(lambda u, v: polar(exp(u), v + v * v), (-2, 0.5), (0, 1.5))
    lengths = mapped_layout(graded, "mapped", None, Fineness(2, longest=size)).edge_lengths
    assert size / 2 < lengths.max() < 1.01 * size


def test_detail_between_the_first_nodes_is_found():
    """The bump is below round-off at all of the first 17 nodes."""
    bump = Mapped(lambda u, v: (u, v * (1 + 0.1 * exp(-(((u - 0.45) / 0.008) ** 2)))))
    assert bump.moments.area == pytest.approx(1 + 0.1 * 0.008 * sqrt(pi), rel=1e-12)


def needle(u, v):
    return u, v * (1 + exp(-(((u - 0.37) / 1e-4) ** 2)))


@pytest.mark.parametrize(
    ("function", "u", "v", "cause", "y"),
    [
        (lambda u, v: (u, v * (1 + abs(u - 0.3))), (0, 1), (0, 1), "not smooth", 0.3),
        (lambda u, v: (u, v + 0.1 * (u > 0.6)), (0, 1), (0, 1), "not smooth", 0.6),
        (lambda u, v: (sqrt(u), v), (0, 1), (0, 1), "not smooth", 0),
        (needle, (0, 1), (0, 1), "not smooth", 0.37),
        (lambda u, v: (2 + u * u, v), (-1, 2), (0, 1), "folds", 2),
        (lambda u, v: (2 + u**3 - 1e-4 * u, v), (-1, 1.3), (0, 1), "folds", 2),
        (lambda u, v: (2 + u**3, v), (-1, 1.3), (0, 1), "singular", 2),
        (lambda u, v: cmath.cosh(complex(u, v)), (0, 1), (-1, 2), "singular", 1),
        (polar, (0, 1), (0, 1), "u = 0 collapses to a point", 0),
        (polar, (1, 1.001), (-0.02, 2 * pi + 0.02), "overlaps", 1),
        (lambda u, v: polar(u + v * 1e-4, v), (1, 1.001), TURN, "closed=False", 1),
    ],
)
def test_a_bad_map_is_refused_with_the_place(function, u, v, cause, y):
    with pytest.raises(InputError, match=cause) as error:
        Mapped(function, u, v)
    assert float(re.search(r"\(([^,]+),", str(error.value))[1]) == pytest.approx(y, abs=3e-3)


@pytest.mark.parametrize(
    ("function", "u", "cause"),
    [
        (lambda u, v: u, (0, 1), "no finite point"),
        (lambda u, v: (1 / u, v), (0, 1), r"at \(u, v\) = \(0, .*division by zero"),
        (lambda u, v: (u**0.5, v), (-1, 1), "must be real"),
        (lambda u, v: (u, float("nan")), (0, 1), "nan"),
        (lambda u, v: polar(1 + v, u), (0, 4 * pi), "overlaps"),
        (polar, (1, 1), "range of u is empty"),
        (polar, 2, "range of two numbers"),
    ],
)
def test_what_is_no_map_is_refused(function, u, cause):
    with pytest.raises(InputError, match=cause):
        Mapped(function, u)
