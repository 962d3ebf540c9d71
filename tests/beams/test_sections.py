"""From a solved section to a member, and back to its stresses."""

import numpy as np
import pytest

import torsion_ufl as tu
from torsion_ufl.beams import BeamSection, Frame, Material, thin_walled_box, thin_walled_i

STEEL = Material(2.1e11, 0.3)


@pytest.fixture(scope="module")
def ipe():
    return tu.solve(tu.load("IPE 400"))


def cantilever(section, unit="m", length=2, material=STEEL, **tip):
    frame = Frame(unit)
    frame.add_node("A", (0, 0, 0))
    frame.add_node("B", (length, 0, 0))
    frame.add_member("AB", "A", "B", section, material)
    frame.add_support("A")
    frame.add_load("B", **tip)
    return frame.solve()


def test_table_1_for_the_papers_sections():
    def rounded(section, names):
        return [float(f"{getattr(section, name):.4g}") for name in names.split()]

    box = thin_walled_box(h=0.388, b=0.188, tw=0.012, tf=0.012)
    assert rounded(box, "A omega_R Iw It Its") == [1.382e-2, 6.332e-3, 1.848e-7, 2.217e-4, 2.321e-5]
    i = thin_walled_i(h=0.3865, b=0.18, tw=0.0086, tf=0.0135)
    assert rounded(i, "A omega_R Iw It Its") == [8.184e-3, 1.739e-2, 4.9e-7, 3.772e-7, 1.512e-4]
    assert thin_walled_box(h=1, b=1, tw=0.01, tf=0.01).Iw == 0


@pytest.mark.parametrize("closed", [False, True])
def test_table_1_is_the_limit_of_solved_thin_walls(closed):
    h, b, tw, tf = 400, 150, 1, 1.5
    if closed:
        thin = thin_walled_box(h=h, b=b, tw=tw, tf=tf)
        rectangle = tu.shapes.rectangle
        section = tu.difference(rectangle(b + tw, h + tf), rectangle(b - tw, h - tf))
    else:
        thin = thin_walled_i(h=h, b=b, tw=tw, tf=tf)
        section = tu.shapes.i_section(h=h + tf, b=b, tw=tw, tf=tf)
    solved = BeamSection.from_result(tu.solve(section, tol=1e-4), 0.3, unit="mm")
    for name in ("A", "Iy", "Iz", "It", "Iw", "Its"):
        assert getattr(thin, name) == pytest.approx(getattr(solved, name), tf / b), name


def test_a_catalogue_section_is_converted_to_the_frames_unit(ipe):
    metres = cantilever(ipe, moment=(1e3, 0, 0))
    millimetres = cantilever(ipe, "mm", 2000, Material(2.1e5, 0.3), moment=(1e6, 0, 0))
    It, Iw, Its = 5.0409e-7, 4.8289e-7, 165.99e-6  # from an independent finite element solve
    kappa = Its / (It + Its)
    f = np.sqrt(kappa * STEEL.G * It / (STEEL.E * Iw))
    twist = 1e3 / (STEEL.G * It) * (2 - kappa * np.tanh(2 * f) / f)
    assert metres.displacements["B"].rx == pytest.approx(twist, 5e-5)
    assert millimetres.displacements["B"].rx == pytest.approx(twist, 5e-5)
    points = [(80, 195), (0, 100)]
    pascal, megapascal = metres.stresses("AB", 0.5), millimetres.stresses("AB", 500)
    assert pascal.bimoment == metres.along("AB", 0.5).Mw
    for a, b in zip(pascal.at(points), megapascal.at(points), strict=True):
        np.testing.assert_allclose(a / 1e6, b, atol=1e-9)


def test_the_stresses_are_those_of_flange_bending(ipe):
    """A positive torque pushes the top flange towards −y: at the wall its edge y > 0 is pulled."""
    result = cantilever(ipe, moment=(1e3, 0, 0))
    h, b, tf = 0.3865, 0.18, 0.0135
    wall, tip, y = result.along("AB", 0), result.along("AB", 2), 0.06
    point = (1e3 * y, 1e3 * h / 2)
    at_wall = result.stresses("AB", 0).at(point)
    assert at_wall.sigma == pytest.approx(-wall.Mw / h * y / (tf * b**3 / 12), 0.02)
    shear = 1.5 * wall.MTs / (h * b * tf) * (1 - (2 * y / b) ** 2)
    assert at_wall.tau_secondary[0] == pytest.approx(-shear, 0.02)
    on_top = result.stresses("AB", 2).at((1e3 * y, 200))
    assert on_top.tau_primary[0] == pytest.approx(-tip.MTp * tf / 5.0409e-7, 0.02)


def test_a_channel_twists_about_its_shear_centre():
    h, b, t = 200, 80, 1
    section = tu.shapes.channel(h=h + t, b=b + t / 2, tw=t, tf=t).translated(500, -30)
    constants = BeamSection.from_result(tu.solve(section, tol=1e-4), 0.3, unit="mm")
    arm = 3 * b**2 / (6 * b + h) + b**2 / (2 * b + h)  # shear centre to web to centroid
    result = cantilever(constants, force=(0, 0, 1))
    assert pytest.approx(arm / 1e3, 2e-3) == result.along("AB", 1).MT


def test_turning_an_angle_and_its_load_turns_the_deflection():
    section, tips = tu.load("L 100x65x8"), []
    c, s = np.cos(0.5), np.sin(0.5)
    R = np.array([[1, 0, 0], [0, c, -s], [0, s, c]])
    for shape, turn in ((section, np.eye(3)), (section.rotated(np.degrees(0.5)), R)):
        tip = cantilever(tu.solve(shape), length=0.3, force=turn @ (0, 1, 2)).displacements["B"]
        tips.append([*turn.T @ tip[:3], tip.rx])
    np.testing.assert_allclose(*tips, rtol=1e-4)


def test_a_circle_is_in_uniform_torsion():
    circle = tu.solve(tu.shapes.circle(0.05).named("rod", unit="m"))
    result = cantilever(circle, moment=(1e3, 0, 0))
    J = np.pi * 0.05**4 / 2
    assert result.displacements["B"].rx == pytest.approx(2e3 / (STEEL.G * J), 1e-6)
    assert result.stresses("AB", 0).at((0.04, 0)).tau_primary[1] == pytest.approx(40 / J, 1e-4)


def test_a_unit_is_never_guessed(ipe):
    with pytest.raises(tu.InputError, match="states no unit"):
        cantilever(tu.solve(tu.shapes.rectangle(100, 200)))
    with pytest.raises(tu.InputError, match="is in mm, not in m"):
        BeamSection.from_result(ipe, 0.3, unit="m")


def test_a_section_in_two_parts_is_refused():
    bar = tu.shapes.rectangle(1, 2)
    with pytest.raises(tu.InputError, match="no shear centre"):
        BeamSection.from_result(tu.solve(tu.union(bar, bar.translated(3, 0))), 0.3, unit="m")
