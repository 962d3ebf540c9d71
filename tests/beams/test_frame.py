"""Frames: invariants, closed forms and an independent library."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from Pynite import FEModel3D
from scipy.spatial.transform import Rotation

from torsion_ufl.beams import BeamSection, Frame, Material, element_stiffness, torsion_stiffness

STEEL = Material(2.1e11, 0.3)
E, G = STEEL.E, STEEL.G
IPE = BeamSection(A=8e-3, Iy=2e-4, Iz=1e-5, It=5e-7, Iw=4.8e-7, Its=1.66e-4, Ay=4e-3, Az=3e-3)
SKEW = replace(IPE, Iyz=2e-5, Ayz=-2e-2, shear_centre=(-0.06, 0.02))
# The same section seen from the other end of its member.
MIRRORED = replace(SKEW, Iyz=-2e-5, Ayz=2e-2, shear_centre=(0.06, 0.02))
BARS = ["AB", "BC", "CD", "BE", "EC"]
seeds = st.integers(0, 2**32 - 1)


def cantilever(section=IPE, length=3, unit="m", material=STEEL, **member):
    frame = Frame(unit)
    frame.add_node("A", (0, 0, 0))
    frame.add_node("B", (length, 0, 0))
    frame.add_member("AB", "A", "B", section, material, **member)
    frame.add_support("A")
    return frame


def random_frame(seed, turn=None, reverse=False, elements=1):
    """Five skew members, one of them an arc, with every kind of load. Also its load's resultant."""
    rng, frame, R = np.random.default_rng(seed), Frame("m"), np.eye(3) if turn is None else turn
    nodes = {name: R @ rng.uniform(-4, 4, 3) for name in "ABCDE"}
    for name, position in nodes.items():
        frame.add_node(name, position)
    total = np.zeros(6)
    for name in BARS:
        (start, end), up = name, R @ rng.normal(size=3)
        shape = {"elements": elements}
        if name == "BE":
            middle = (nodes["B"] + nodes["E"]) / 2
            shape = {"elements": 5, "through": middle + R @ rng.normal(size=3)}
        ends, section = ((end, start), MIRRORED) if reverse else ((start, end), SKEW)
        frame.add_member(name, *ends, section, STEEL, up=up, **shape)
        if name != "BE":
            q, m, chord = R @ rng.normal(0, 1e3, 3), rng.normal(0, 1e2), nodes[end] - nodes[start]
            frame.add_line_load(name, force=q, torque=-m if reverse else m)
            force = q * np.linalg.norm(chord)
            total += [*force, *np.cross(nodes[start] + chord / 2, force) + m * chord]
    force, moment = R @ rng.normal(0, 1e3, 3), R @ rng.normal(0, 1e3, 3)
    frame.add_load("E", force=force, moment=moment, bimoment=rng.normal(0, 1e2))
    total += [*force, *np.cross(nodes["E"], force) + moment]
    frame.add_support("A")
    frame.add_support("D", "pinned")
    frame.release_warping("C", "BC")
    return frame, nodes, total


def assert_close(got, expected, tolerance=1e-9):
    np.testing.assert_allclose(got, expected, rtol=0, atol=tolerance * np.abs(expected).max())


@given(st.floats(0.1, 30), st.sampled_from([IPE, SKEW]), st.booleans(), st.booleans())
def test_the_element_is_symmetric_with_six_rigid_modes(L, section, shear, secondary):
    K = element_stiffness(
        L, section, STEEL, shear_deformation=shear, secondary_deformation=secondary
    )
    np.testing.assert_array_equal(K, K.T)
    scale = np.sqrt(np.diag(K))
    eigenvalues = np.linalg.eigvalsh(K / np.outer(scale, scale))
    assert abs(eigenvalues[:6]).max() < 1e-14
    assert eigenvalues[6] > 1e-6
    for shift, turn in np.eye(6).reshape(6, 2, 3):
        rigid = [*shift, *turn, 0, *shift + np.cross(turn, [L, 0, 0]), *turn, 0]
        assert abs(K @ rigid).max() < 1e-14 * abs(K).max() * (1 + L)


def test_the_element_has_the_papers_terms():
    L, K = 2, element_stiffness(2, IPE, STEEL)
    for v, phi, EI, As, sign in ((1, 5, E * IPE.Iz, IPE.Ay, 1), (2, 4, E * IPE.Iy, IPE.Az, -1)):
        f = 1 / (1 + 12 * EI / (L**2 * G * As))
        got = K[v, v], K[v, phi], K[v, phi + 7], K[phi, phi], K[phi, phi + 7]
        terms = 12 * f / L**2, sign * 6 * f / L, sign * 6 * f / L, 1 + 3 * f, 3 * f - 1
        np.testing.assert_allclose(got, EI / L * np.array(terms), rtol=1e-13)
    torsion = np.ix_([3, 6, 10, 13], [3, 6, 10, 13])
    assert_close(K[torsion], torsion_stiffness(L, G * IPE.It, E * IPE.Iw, G * IPE.Its), 1e-14)


@given(seeds)
def test_reactions_balance_the_loads(seed):
    frame, nodes, total = random_frame(seed)
    held = np.zeros(6)
    for name, reaction in frame.solve().reactions.items():
        held += [*reaction[:3], *np.cross(nodes[name], reaction[:3]) + reaction[3:6]]
    assert_close(held, -total, 1e-11)


@given(seeds)
def test_rotating_the_model_rotates_the_result(seed):
    R = Rotation.from_quat(np.random.default_rng(seed).normal(size=4)).as_matrix()
    plain, turned = random_frame(seed)[0].solve(), random_frame(seed, R)[0].solve()
    for name in BARS:
        a, b = plain.along(name), turned.along(name)
        assert_close(b.displacement, a.displacement @ R.T)
        assert_close(b[3:5], a[3:5])
        assert_close(b[5:], a[5:])


@given(seeds)
def test_reversing_the_members_changes_only_signs(seed):
    plain, other = random_frame(seed)[0].solve(), random_frame(seed, reverse=True)[0].solve()
    assert_close([*other.displacements.values()], [*plain.displacements.values()])
    assert_close([*other.reactions.values()], [*plain.reactions.values()])
    signs = np.array([1, 1, -1, 1, -1, 1, 1, 1, -1])[:, None]  # N, Vy, Vz, My, Mz, MT, …, Mw
    for name in BARS:
        a, b = plain.along(name), other.along(name)
        assert_close(b.displacement[::-1], a.displacement)
        assert_close(signs * np.array(b[5:])[:, ::-1], a[5:])


@given(seeds)
def test_one_element_is_as_good_as_many(seed):
    one, many = random_frame(seed)[0].solve(), random_frame(seed, elements=9)[0].solve()
    for name in BARS:
        s = np.linspace(0, one.lengths[name], 10)
        a, b = one.along(name, s), many.along(name, s)
        assert_close(a.displacement, b.displacement)
        assert_close(a[3:5], b[3:5])
        assert_close(a[5:], b[5:])


@settings(max_examples=8)
@given(seeds)
def test_without_warping_a_space_frame_agrees_with_pynite(seed):
    """PyNite points a section's y upwards along global Y; its Iy and Iz mean the same as here."""
    rng, ours, theirs = np.random.default_rng(seed), Frame("m"), FEModel3D()
    theirs.add_material("steel", E, G, 0.3, 0)
    theirs.add_section("IPE", IPE.A, IPE.Iy, IPE.Iz, IPE.It)
    nodes = {name: rng.uniform(-4, 4, 3) for name in "ABCDE"}
    for name, position in nodes.items():
        load = rng.normal(0, 1e3, 6)
        ours.add_node(name, position)
        ours.add_load(name, force=load[:3], moment=load[3:])
        theirs.add_node(name, *position)
        for direction, value in zip(("FX", "FY", "FZ", "MX", "MY", "MZ"), load, strict=True):
            theirs.add_node_load(name, direction, value)
    for name in BARS:
        q, z = rng.normal(0, 1e3, 3), np.cross(nodes[name[1]] - nodes[name[0]], [0, 1, 0])
        ours.add_member(name, *name, IPE, STEEL, up=z)
        ours.add_line_load(name, force=q)
        theirs.add_member(name, *name, "steel", "IPE")
        for direction, value in zip(("FX", "FY", "FZ"), q, strict=True):
            theirs.add_member_dist_load(name, direction, value, value)
    ours.add_support("A")
    ours.add_support("D", ["pinned", "ry"])
    theirs.def_support("A", *[True] * 6)
    theirs.def_support("D", True, True, True, False, True, False)
    theirs.analyze_linear()
    result = ours.solve(warping=False, shear_deformation=False)

    def of(name, keys):
        return [getattr(theirs.nodes[name], key)["Combo 1"] for key in keys.split()]

    assert_close(
        [result.displacements[name][:6] for name in nodes],
        [of(name, "DX DY DZ RX RY RZ") for name in nodes],
    )
    assert_close(
        [result.reactions[name][:6] for name in "AD"],
        [of(name, "RxnFX RxnFY RxnFZ RxnMX RxnMY RxnMZ") for name in "AD"],
    )
    for name in BARS:
        s, member = 0.3 * result.lengths[name], theirs.members[name]
        here = result.along(name, s)
        forces = [member.axial(s), member.shear("Fy", s), member.shear("Fz", s)]
        moments = [member.moment("My", s), member.moment("Mz", s), member.torque(s)]
        signs = [-1, -1, -1, 1, -1, -1]  # PyNite's sign conventions
        assert_close(here[5:11], np.multiply(signs, [*forces, *moments]))


@pytest.mark.parametrize("shear", [True, False])
def test_a_cantilever_under_uniform_load(shear):
    frame, L, q, x = cantilever(), 3, 1e3, np.linspace(0, 3, 7)
    frame.add_line_load("AB", force=(2 * q, 0, q))
    got = frame.solve(shear_deformation=shear).along("AB", x)
    bent = q * x**2 * (6 * L**2 - 4 * L * x + x**2) / (24 * E * IPE.Iy)
    assert_close(got.displacement[:, 2], bent + shear * q * x * (L - x / 2) / (G * IPE.Az))
    assert_close(got.displacement[:, 0], 2 * q * x * (L - x / 2) / (E * IPE.A))
    assert_close([got.N, got.Vz, got.My], [2 * q * (L - x), q * (L - x), -q * (L - x) ** 2 / 2])


def test_only_a_load_off_the_shear_centre_twists():
    channel, q, L = replace(IPE, shear_centre=(-0.06, 0)), 1e3, 3
    centred, eccentric = cantilever(channel), cantilever(channel)
    centred.add_line_load("AB", force=(0, 0, q), at="shear_centre")
    eccentric.add_line_load("AB", force=(0, 0, q))
    straight, twisted = (f.solve(warping=False).displacements["B"] for f in (centred, eccentric))
    assert abs(straight.rx) < 1e-14
    assert twisted.rx == pytest.approx(0.06 * q * L**2 / (2 * G * IPE.It), 1e-12)
    assert twisted.uz == pytest.approx(straight.uz + 0.06 * twisted.rx, 1e-12)


@given(st.floats(-3, 3))
def test_a_section_in_other_than_principal_axes_is_the_same_beam(angle):
    """The section is turned by `angle` in its own plane, and the member is rolled back."""
    c, s = np.cos(angle), np.sin(angle)
    R, principal = np.array([[c, -s], [s, c]]), replace(IPE, shear_centre=(-0.06, 0.02))
    (Iz, Iyz), (_, Iy) = R @ np.diag([IPE.Iz, IPE.Iy]) @ R.T
    (yy, yz), (_, zz) = (R @ np.diag([1 / IPE.Ay, 1 / IPE.Az]) @ R.T).tolist()
    areas = {"Ay": 1 / yy, "Az": 1 / zz, "Ayz": 1 / yz if abs(yz) > 1e-99 else np.inf}
    turned = replace(IPE, Iy=Iy, Iz=Iz, Iyz=Iyz, shear_centre=R @ (-0.06, 0.02), **areas)
    tips = []
    for frame in (cantilever(principal), cantilever(turned, up=(0, s, c))):
        frame.add_load("B", force=(1e3, 2e3, 3e3))
        frame.add_line_load("AB", force=(0, -1e3, 5e2))
        tips.append(frame.solve().displacements["B"])
    assert_close(*tips)


def test_chords_converge_to_the_curved_beam():
    """A quarter circle loaded across its plane; Castigliano's theorem gives the deflection."""
    R, P, errors = 2, 1e3, []
    exact = P * R**3 * (np.pi / 4 / (E * IPE.Iy) + (3 * np.pi / 4 - 2) / (G * IPE.It))
    for chords in (20, 40):
        frame = Frame("m", warping=False, shear_deformation=False)
        frame.add_node("A", (R, 0, 0))
        frame.add_node("B", (0, R, 0))
        frame.add_member("AB", "A", "B", IPE, STEEL, centre=(0, 0, 0), elements=chords)
        frame.add_support("A")
        frame.add_load("B", force=(0, 0, P))
        errors.append(frame.solve().displacements["B"].uz / exact - 1)
    assert errors[0] / errors[1] == pytest.approx(4, 0.01)
    assert abs(4 * errors[1] - errors[0]) / 3 < 1e-5  # extrapolated to the arc


def test_an_arch_keeps_its_section_upright_past_the_vertical():
    frame = Frame("m")
    frame.add_node("A", (-3, 0, -4))
    frame.add_node("B", (3, 0, -4))
    frame.add_member("AB", "A", "B", IPE, STEEL, through=(-5, 0, 0), elements=12)
    frame.add_support("A")
    frame.add_load("B", moment=(0, 7, 0))
    got = frame.solve().along("AB")
    assert got.s[-1] == pytest.approx(10 * (np.pi - np.arcsin(0.6)))
    assert_close(np.linalg.norm(got.position[::3], axis=1), 5)
    assert_close(got.My, 7)


@pytest.mark.parametrize("top", [(0, 0, 3), (0, 0, -3), (1e-9, 1e-9, 3)])
def test_a_column_has_its_y_along_global_y(top):
    frame = Frame("m")
    frame.add_node("A", (0, 0, 0))
    frame.add_node("B", top)
    frame.add_member("AB", "A", "B", IPE, STEEL)
    frame.add_support("A")
    frame.add_line_load("AB", force=(0, 1, 0), axes="local")
    assert frame.solve().reactions["A"].Fy == pytest.approx(-3)


def test_released_warping_leaves_uniform_torsion():
    frame = cantilever()
    frame.add_node("C", (5, 0, 0))
    frame.add_member("BC", "B", "C", IPE, STEEL)
    frame.add_load("C", moment=(100, 0, 0))
    assert abs(frame.solve().along("BC", 0).Mw) > 1
    frame.release_warping("B")
    result = frame.solve(secondary_deformation=False)
    k = np.sqrt(G * IPE.It / (E * IPE.Iw))
    assert result.displacements["B"].warping is None
    assert result.displacements["C"].rx == pytest.approx(
        100 * (5 - np.tanh(3 * k) / k) / (G * IPE.It), 1e-12
    )
    assert_close(result.along("BC").MTp, 100)


def test_a_section_that_does_not_warp_does_not_restrain_its_neighbour():
    frame = cantilever(replace(IPE, Iw=0))
    frame.add_node("C", (5, 0, 0))
    frame.add_member("BC", "B", "C", IPE, STEEL)
    frame.add_load("C", moment=(100, 0, 0))
    result = frame.solve()
    assert result.displacements["C"].rx == pytest.approx(500 / (G * IPE.It), 1e-12)
    assert_close(result.along("AB").warping, 100 / (G * IPE.It))


def test_a_section_in_metres_serves_a_frame_in_millimetres():
    metres = cantilever(SKEW)
    millimetres = cantilever(replace(SKEW, unit="m"), 3000, "mm", Material(2.1e5, 0.3))
    metres.add_line_load("AB", force=(1e3, 2e3, 3e3))
    millimetres.add_line_load("AB", force=(1, 2, 3))
    expected = np.array(metres.solve().displacements["B"]) * [1e3, 1e3, 1e3, 1, 1, 1, 1e-3]
    np.testing.assert_allclose(millimetres.solve().displacements["B"], expected, rtol=1e-11)


def test_a_span_of_ten_thousand_slender_elements_keeps_its_digits():
    """The stiffness matrix has a condition number of 1e16 here."""
    frame = cantilever(elements=10_000)
    frame.add_load("B", force=(0, 0, 1e3))
    result = frame.solve(shear_deformation=False, secondary_deformation=False)
    assert result.displacements["B"].uz == pytest.approx(9e3 / (E * IPE.Iy), 1e-9)
    assert_close(result.along("AB").Vz, 1e3)


def test_a_result_outlives_changes_to_its_frame():
    frame = cantilever()
    unloaded = frame.solve()
    frame.add_line_load("AB", force=(0, 0, 1), torque=1)
    assert not np.any(unloaded.along("AB")[3:])
