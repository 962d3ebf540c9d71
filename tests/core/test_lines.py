"""The tables along the boundary and across a wall, on any number of ranks."""

from math import cos, pi, sin

import closed_forms
import mapped_sections
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.special import ellipe

import torsion_ufl as tu
from torsion_ufl import shapes


def assert_elliptic(table, a, b, J, centre=(0, 0)):
    """An ellipse, solid or with a similar hole, warps by ψ = −c y z."""
    c, (y, z) = (a**2 - b**2) / (a**2 + b**2), (table[["y", "z"]].to_numpy() - centre).T
    assert table.omega.to_numpy() == approx(c * y * z, abs=1e-5)
    assert table.tau_y.to_numpy() * J == approx(-(1 + c) * z, abs=1e-3)
    assert table.tau_z.to_numpy() * J == approx((1 - c) * y, abs=1e-3)
    assert table.tau.to_numpy() == approx(np.hypot(table.tau_y, table.tau_z))


@settings(max_examples=3)
@given(st.floats(1.2, 3), st.sampled_from([0, 1e5]))
def test_an_ellipse_near_or_far(a, shift):
    result = tu.solve(shapes.ellipse(a, 1).translated(shift, 2), tol=1e-9)
    table, J = result.along_boundary(), closed_forms.ellipse(a, 1)
    assert len(table) >= 400 and np.hypot((table.y - shift) / a, table.z - 2).to_numpy() == approx(
        1
    )
    assert table.s.iloc[-1] == approx(4 * a * ellipe(1 - 1 / a**2), rel=1e-9)
    assert table.tau_t.to_numpy() == approx(table.tau, rel=1e-6)
    assert_elliptic(table, a, 1, J, (shift, 2))

    # The normal at (a cos t, sin t) is along (cos t / a, sin t).
    foot, normal = np.array([a * cos(1), sin(1)]), np.array([cos(1) / a, sin(1)])
    cut = result.across_wall(at=foot - 0.05 * normal + (shift, 2), points=9)
    first, last = cut[["y", "z"]].to_numpy()[[0, -1]] - (shift, 2)
    assert first == approx(foot, abs=1e-6) and np.hypot(last[0] / a, last[1]) == approx(1)
    assert (foot - last) / cut.s.iloc[-1] == approx(normal / np.hypot(*normal), abs=1e-5)
    assert cut.tau_t.iloc[0] == approx(cut.tau.iloc[0], rel=1e-5)
    assert_elliptic(cut, a, 1, J, (shift, 2))


@pytest.mark.parametrize("mirror", [1, -1])
def test_a_mapped_section_is_cut_along_its_own_lines(mirror):
    (section, J), a, b = mapped_sections.hollow_ellipse(), mapped_sections.A, mapped_sections.B
    result = tu.solve(section if mirror == 1 else section.mirrored(), degree=5, divisions="2x16")
    boundary, cut = result.along_boundary(), result.across_wall(2.0, points=5)
    assert cut.u.to_numpy() == approx(np.linspace(0.6, 1, 5)) and set(cut.v) == {2}
    assert boundary.u.to_numpy() == approx(np.where(boundary.loop == 0, 1, 0.6))
    for table in (boundary, cut):
        u, v = table.u.to_numpy(), table.v.to_numpy()
        assert table.y.to_numpy() == approx(mirror * a * u * np.cos(v + u / 2))
        assert_elliptic(table, a, b, J)
    assert cut.tau_t.to_numpy() == approx(mirror * cut.tau, rel=1e-5)


def test_a_map_that_closes_in_u_is_cut_along_v():
    ring = tu.Mapped(lambda u, v: (v * cos(u), v * sin(u)), (0, 2 * pi), (1, 2))
    cut = tu.solve(ring, degree=1, divisions="8x1").across_wall(pi / 2, points=3)
    assert cut[["s", "v", "z"]].to_numpy() == approx(np.add.outer([0, 0.5, 1], [0, 1, 1]))
    assert cut.tau_t.to_numpy() == approx(cut.v / closed_forms.ring(1, 2))


@pytest.mark.parametrize("sense", [1, -1])
def test_a_tube_beside_bredts_formula(sense):
    result = tu.solve(tu.Strip(tu.Arc((0, 0), 2, 0, 360 * sense), 0.5), degree=1, divisions="1x8")
    boundary, cut = result.along_boundary(), result.across_wall(3.0)
    assert boundary.groupby("loop").s.max().tolist() == approx([4.5 * pi, 8 * pi], rel=1e-9)
    assert set(boundary.face[boundary.loop == 0]) == {"right" if sense == 1 else "left"}
    for table in (boundary, cut):
        r, angle = (2 + sense * table.eta).to_numpy(), sense * table.zeta.to_numpy() / 2
        assert (table.y + 1j * table.z).to_numpy() == approx(r * np.exp(1j * angle))
        assert table.tau_zeta.to_numpy() == approx(sense * r / closed_forms.ring(1.75, 2.25))
        assert table.tau_zeta_thin_walled.to_numpy() == approx(sense / (2 * 4 * pi * 0.5))
        assert (table.tau_t * table.tau_t_thin_walled > 0).all()


@pytest.mark.parametrize("formulation", ["intrinsic", "cartesian"])
def test_the_two_ends_of_a_slit_tube_keep_their_own_warping(formulation):
    """Thin-walled theory has ω = R²(φ − π + 2 sin φ), with φ from the slit."""
    tube = tu.Strip(tu.Arc((0, 0), 1, 0, 360), 0.02, closed=False)
    result = tu.solve(tube, formulation=formulation, degree=4, divisions="1x24")
    for phi in (0, 1, 2 * pi):
        middle = result.across_wall(phi, points=3).iloc[1]
        assert middle.omega_thin_walled == approx(phi - pi + 2 * sin(phi))
        assert middle.omega == approx(middle.omega_thin_walled, rel=1e-3)
    first = result.along_boundary().iloc[0]
    assert (first.face, first.zeta, first.omega) == ("right", 0, approx(-pi, rel=1e-3))


def test_a_thin_wall_meets_the_theory_on_both_faces():
    spine = [tu.Line((1, -1), (1, 0)), tu.Arc((0, 0), 1, 0, 90), tu.Line((0, 1), (-2, 1))]
    result = tu.solve(tu.Strip(spine, h1=0.01, h2=lambda zeta: 0.002 * zeta), tol=1e-6)
    faces = result.along_boundary().query("0.1 < zeta < 4.4")
    assert faces.tau_t.to_numpy() == approx(faces.tau_t_thin_walled, rel=0.01)
    for zeta in (0.5, 1, 2, 4):
        cut = result.across_wall(zeta)
        assert cut.eta.iloc[[0, -1]].tolist() == approx([-0.01, 0.002 * zeta])
        assert cut.omega.to_numpy() == approx(cut.omega_thin_walled, abs=1e-3)
        assert np.diff(cut.omega) == approx(np.diff(cut.omega_thin_walled), abs=2e-6)


def test_a_cut_starts_on_the_face_that_is_meant():
    thin = tu.solve(shapes.tube(1, 1e-5), degree=1, divisions="1x8")
    for r in (1 - 5e-6, 1 + 5e-6):
        cut = thin.across_wall(at=(r * cos(0.37), r * sin(0.37)), points=2)
        assert np.hypot(cut.y, cut.z).tolist() == approx([r, 2 - r], abs=1e-9)

    angles = np.linspace(0, 2 * pi, 24, endpoint=False)
    faceted = tu.Outline.polygon(np.column_stack([np.cos(angles), np.sin(angles)]))
    cut = tu.solve(faceted, degree=1, mesh_size=1).across_wall(at=(1, 0))
    assert cut.s.iloc[-1] == approx(2 * cos(pi / 24))


def test_loops_start_at_the_same_places_on_any_mesh_and_corners_are_unbounded():
    box = shapes.hollow_rectangle(4, 2, 0.5)
    section = tu.union(box, shapes.circle(1).translated(5, 0))
    for size in (1, 0.6):
        table = tu.solve(section, degree=2, mesh_size=size).along_boundary(points=50)
        starts = table.groupby("loop")[["y", "z"]].first().to_numpy()
        assert starts == approx(np.array([loop[0].start for loop in section.loops()]))
        assert table.s.is_monotonic_increasing and table.s.iloc[-1] == approx(12 + 8 + 2 * pi)
        corners = table[np.isinf(table.tau)]
        assert np.abs(corners[["y", "z"]].to_numpy()) == approx(np.tile([0.5, 1.5], (8, 1)))
        assert corners.tau_y.isna().all() and table.omega.isna().all() and table.psi.notna().all()


@pytest.mark.parametrize(
    ("section", "arguments", "message"),
    [
        (shapes.rectangle(2, 1), {"zeta": 1}, "has no spine"),
        (shapes.rectangle(2, 1), {"at": (1, 0.5)}, "is a corner"),
        (shapes.rectangle(2, 1), {"at": (0, 9)}, "outside the section"),
        (shapes.open_tube(), {}, "either zeta"),
        (shapes.open_tube(), {"zeta": 6}, "runs from 0 to 5.23"),
        (shapes.open_tube(), {"zeta": (0, 1)}, "give a point as at="),
        (shapes.open_tube(), {"zeta": 1, "points": 1}, "points must be"),
    ],
)
def test_a_cut_that_makes_no_sense_is_refused(section, arguments, message):
    with pytest.raises(tu.InputError, match=message):
        tu.solve(section, degree=2, mesh_size=1).across_wall(**arguments)


@pytest.mark.parametrize(
    ("formulation", "degree", "zeta"),
    [("intrinsic", 1, 0), ("intrinsic", 1, 1), ("cartesian", 4, 2)],
)
def test_the_stress_jumps_between_layers_however_thin(formulation, degree, zeta):
    """In a round tube τ = G r/GJ."""
    radii, G = np.array([1, 1.4, 1.401, 2]), np.array([1, 1e-3, 4])
    layers = [
        (t, tu.Material(1, G=g, name=f"{g:g}")) for t, g in zip(np.diff(radii), G, strict=True)
    ]
    tube = tu.Composite.laminate(tu.Arc((0, 0), 1.5), layers)
    result = tu.solve(tube, formulation=formulation, degree=degree, divisions="1x16")
    r, GJ = radii[[0, 1, 1, 2, 2, 3]], G @ np.diff(radii**4) * pi / 2
    for cut in (result.across_wall(zeta, points=2), result.across_wall(at=(0.6, 0.8), points=2)):
        assert cut.s.to_numpy() == approx(r - 1, abs=1e-8)
        assert cut.material.tolist() == ["1", "1", "0.001", "0.001", "4", "4"]
        assert cut.tau.to_numpy() == approx(G.repeat(2) * r / GJ, rel=1e-3)
        assert "tau_thin_walled" not in cut
    faces = result.along_boundary().groupby("face")[["material", "eta"]].first()
    assert faces.to_numpy().tolist() == [["1", approx(-0.5)], ["4", approx(0.5)]]
