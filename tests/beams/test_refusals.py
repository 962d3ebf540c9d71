"""Models that cannot be solved are refused with their cause."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from torsion_ufl import InputError, SolverError
from torsion_ufl.beams import BeamSection, Frame, Material, element_stiffness

STEEL = Material(2.1e11, 0.3)
IPE = BeamSection(A=8e-3, Iy=2e-4, Iz=1e-5, It=5e-7, Iw=4.8e-7)
FREEDOMS = ["ux", "uy", "uz", "rx", "ry", "rz", "warping"]


def beam(end=(3, 0, 0), section=IPE, **supports):
    frame = Frame("m")
    frame.add_node("A", (0, 0, 0))
    frame.add_node("B", end)
    frame.add_member("AB", "A", "B", section, STEEL)
    for node, freedoms in supports.items():
        frame.add_support(node, freedoms)
    return frame


@pytest.mark.parametrize("free", FREEDOMS[:6])
def test_a_mechanism_is_refused_with_its_freedom(free):
    with pytest.raises(InputError, match=f"mechanism: the node 'A' .* freely in {free}\\."):
        beam(A=set(FREEDOMS) - {free}).solve()


def test_a_skew_beam_on_two_pins_spins():
    with pytest.raises(InputError, match=r"freely in ry\."):
        beam((1, 3, 2), A="pinned", B="pinned").solve()


@settings(max_examples=100)
@given(st.lists(st.booleans(), min_size=14, max_size=14))
def test_a_mechanism_is_what_makes_the_matrix_singular_and_the_named_freedoms_cure_it(fixed):
    fixed = np.array(fixed)
    A, B = (np.array(FREEDOMS)[row] for row in fixed.reshape(2, 7))
    K = element_stiffness(3, IPE, STEEL)[np.ix_(~fixed, ~fixed)]
    missing = len(K) - np.linalg.matrix_rank(K) if len(K) else 0
    frame = beam(A=A, B=B)
    if missing:
        with pytest.raises(InputError, match="mechanism") as refusal:
            frame.solve()
        named = str(refusal.value).split("freely in ")[1].split(".")[0].split(", ")
        assert len(named) == missing
        frame.add_support("A", named)
    assert frame.solve().displacements["B"].uz == 0


def test_a_loose_part_and_a_loose_node_are_named():
    frame = beam(A="fixed")
    frame.add_node("C", (3, 0, 0))
    with pytest.raises(InputError, match="'C' belongs to no member"):
        frame.solve()
    frame.add_node("D", (4, 0, 0))
    frame.add_member("CD", "C", "D", IPE, STEEL)
    with pytest.raises(InputError, match=r"node 'C' .* ux, uy, uz, rx, ry, rz"):
        frame.solve()


@pytest.mark.parametrize(
    ("ends", "options", "cause"),
    [
        ("AA", {}, "zero length"),
        ("AA", {"through": (1, 1, 0), "elements": 4}, "zero length"),
        ("Ab", {}, "no node 'b'. Did you mean 'B'"),
        ("AB", {"up": (2, 0, 0)}, "`up` must point away"),
        ("AB", {"up": (0, 0, 0)}, "`up` must point away"),
        ("AB", {"up": (0, np.nan, 1)}, "three finite numbers"),
        ("AB", {"elements": 0}, "whole number"),
        ("AB", {"elements": 100_000}, "at most 100,000"),
        ("AB", {"through": (1, 1, 0)}, "number of chords"),
        ("AB", {"through": (5, 0, 0), "elements": 4}, "on one line"),
        ("AB", {"centre": (1, 1, 0), "elements": 4}, "from the centre"),
        ("AB", {"centre": (1.5, 0, 0), "elements": 4}, "semicircle"),
        ("AB", {"centre": (1.5, 1, 0), "through": (1, 1, 0)}, "not both"),
    ],
)
def test_a_bad_member_is_named(ends, options, cause):
    with pytest.raises(InputError, match=f"the member 'new': .*{cause}"):
        beam().add_member("new", *ends, IPE, STEEL, **options)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Frame("metre"), "unit must be one of"),
        (lambda: Frame("m").solve(), "no members"),
        (lambda: Material(0, 0.3), "E must be positive"),
        (lambda: Material(1, 30), "nu must be"),
        (lambda: replace(IPE, It=0), "It must be positive"),
        (lambda: replace(IPE, Its=np.nan), "Its must be"),
        (lambda: replace(IPE, Iyz=1), "Iyz"),
        (lambda: replace(IPE, Ay=1, Az=1, Ayz=-0.5), "Ayz"),
        (lambda: beam(section="IPE 400"), "BeamSection or the result"),
        (lambda: beam().add_node("A", (1, 1, 1)), "two nodes named 'A'"),
        (lambda: beam().add_node("a\nb", (1, 1, 1)), "printable"),
        (lambda: beam(A="warp"), "Did you mean 'warping'"),
        (lambda: beam().add_line_load("AB", torque=1e308), "torque must be at most"),
        (lambda: beam().add_line_load("BA"), "no member 'BA'"),
        (lambda: beam(A="fixed").solve().along("AB", [1, 3.1]), "length 3, not 3.1"),
        (lambda: beam(A="fixed").solve().stresses("AB", 0), "typed constants"),
        (lambda: beam(section=replace(IPE, Iw=1e299), A="fixed").solve(), "too large"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_bimoment_that_nothing_takes_is_refused():
    frame = beam(A="fixed")
    frame.add_load("B", bimoment=1)
    with pytest.raises(InputError, match="bimoment at the node 'B'"):
        frame.solve(warping=False)


def test_equations_that_cannot_be_solved_give_no_numbers():
    frame = beam((1, 2, 3), replace(IPE, Iy=1e-60), A="fixed")
    frame.add_load("B", force=(0, 1, 0))
    with pytest.raises(SolverError, match="nine digits"):
        frame.solve()


def test_a_modulus_in_another_unit_is_doubted():
    frame = beam(A="fixed")
    frame.add_node("C", (6, 0, 0))
    frame.add_member("BC", "B", "C", IPE, Material(210_000, 0.3))
    frame.add_load("C", force=(0, 0, 1e3))
    assert "E is a force per m²" in frame.solve().notes[0]
    with pytest.raises(InputError, match="'AB' does not end at the node 'C'"):
        frame.release_warping("C", "AB")


def test_typed_constants_in_another_unit_are_doubted():
    in_millimetres = BeamSection(A=8e3, Iy=2e8, Iz=1e7, It=5e5, Iw=4.8e11)
    assert "Check their units" in beam(section=in_millimetres, A="fixed").solve().notes[0]
    assert not beam(section=replace(in_millimetres, unit="mm"), A="fixed").solve().notes
