"""Sections with materials as members."""

import json
from math import pi

import numpy as np
import pytest
from support import cli

import torsion_ufl as tu
from torsion_ufl.beams import BeamSection, Frame, load_frame

STIFF, SOFT = tu.Material(E=10, G=5, name="stiff"), tu.Material(E=3, G=1, name="soft")
# [0, 3] × [0, 2], stiff for y < 1. GJ is Muskhelishvili's series, and the others are NGSolve's.
GJ, EI_OMEGA, GI_TS, GA_Y, GA_Z = 7.948881816998, 2.276680604, 2.979754301, 6.693400843, 11.38401444
Y_C, Y_S, EA, EI_Y, EI_Z = 1.0625, 0.9981040081, 32, 32 / 3, 176 / 3 - 32 * 1.0625**2

SECTION_FILE = """
unit = "cm"
materials = { stiff = { E = 10, G = 5 }, soft = { E = 3, G = 1 } }
parts = [
  { outline = [[0, 0], [1, 0], [1, 2], [0, 2]], material = "stiff" },
  { outline = [[1, 0], [3, 0], [3, 2], [1, 2]], material = "soft" },
]
"""
MODEL = """
unit = "mm"
sections.bar = { section = "bar.toml", moduli_unit = "cm" }
nodes = { A = [0, 0, 0], B = [40, 0, 0] }
members = [{ start = "A", end = "B", section = "bar" }]
supports.A = "fixed"
loads = [{ node = "B", moment = [0.1, 0, 0] }]
stresses = [{ member = "A-B", s = 0 }]
"""


@pytest.fixture(scope="module")
def bar():
    left, right = tu.shapes.rectangle(1, 2), tu.shapes.rectangle(2, 2)
    parts = [(left.translated(0.5, 1), STIFF), (right.translated(2, 1), SOFT)]
    return tu.solve(tu.Composite(parts), tol=1e-8)


def cantilever(section, length, load, frame_unit="cm", **member):
    frame = Frame(frame_unit)
    frame.add_node("A", (0, 0, 0))
    frame.add_node("B", (length, 0, 0))
    frame.add_member("AB", "A", "B", section, **member)
    frame.add_support("A")
    frame.add_load("B", **load)
    return frame.solve()


def twist_per_torque(length):
    """From Murin's differential equations."""
    kappa = GI_TS / (GJ + GI_TS)
    f = (kappa * GJ / EI_OMEGA) ** 0.5
    return (length - kappa / f * np.tanh(f * length)) / GJ


def test_a_cantilever_has_every_weighted_constant(bar):
    L, (N, Vy, Vz) = 4, (0.03, 0.01, 0.02)
    tip = cantilever(bar, L, {"force": (N, Vy, Vz)}, unit="cm").displacements["B"]
    twist = Vz * (Y_C - Y_S) * twist_per_torque(L)  # the force acts at the weighted centroid
    assert tip[:4] == pytest.approx(
        [
            N * L / EA,
            Vy * (L**3 / (3 * EI_Z) + L / GA_Y),
            Vz * (L**3 / (3 * EI_Y) + L / GA_Z) + (Y_C - Y_S) * twist,
            twist,
        ],
        rel=2e-6,
    )


def test_a_composite_of_one_material_is_the_plain_member():
    assert tu.beams.Material is tu.Material
    steel, angle = tu.Material(2.1e11, 0.3), tu.load("L 100x65x8")
    load = {"force": (1, 2, 3), "moment": (4, 5, 6)}
    plain = cantilever(tu.solve(angle, tol=1e-7), 0.3, load, "m", material=steel)
    own = cantilever(
        tu.solve(tu.Composite([(angle, steel)]), tol=1e-7), 0.3, load, "m", moduli_unit="m"
    )
    assert own.displacements["B"] == pytest.approx(plain.displacements["B"], rel=1e-5, abs=0)
    stresses = (np.hstack(one.stresses("AB", 0.1).at((3, 50))) for one in (own, plain))
    assert next(stresses) == pytest.approx(next(stresses), rel=1e-3)


def test_the_unit_of_the_moduli_is_named_or_warned_of(bar):
    load = {"moment": (1, 0, 0)}
    named = cantilever(bar, 40, load, "mm", unit="cm", moduli_unit="cm")
    assert named.displacements["B"].rx == pytest.approx(twist_per_torque(4) / 10)
    with pytest.warns(tu.SectionWarning, match='moduli_unit = "cm"') as caught:
        doubtful = cantilever(bar, 40, load, "mm", unit="cm")
    assert (named.warnings, doubtful.warnings) == ((), (str(caught[0].message),))
    assert doubtful.displacements["B"].rx == pytest.approx(twist_per_torque(4) / 1000)
    assert "moduli_unit" in doubtful._repr_html_()


def test_stresses_by_material(bar):
    disc = tu.Composite([(tu.shapes.circle(1), STIFF), (tu.shapes.circle(0.5), SOFT)])
    shaft = cantilever(tu.solve(disc), 40, {"moment": (1, 0, 0)}, "mm", unit="cm", moduli_unit="cm")
    largest, twist = shaft.stresses("AB", 0).by_material(), 1 / (19 * pi / 8) / 1000  # τ = Gθr
    assert [largest[name].tau for name in ("stiff", "soft")] == pytest.approx(
        [5 * twist, twist / 2], 1e-4
    )

    stresses = cantilever(bar, 4, {"moment": (1, 0, 0)}, unit="cm").stresses("AB", 0)
    for name, (first, last) in {"stiff": (0, 1 - 1e-6), "soft": (1 + 1e-6, 3)}.items():
        edge = np.column_stack([np.linspace(first, last, 201), np.zeros(201)])
        sampled = abs(stresses.at(edge).sigma).max()
        assert stresses.by_material()[name].sigma == pytest.approx(sampled, 1e-4)


def test_what_cannot_be_a_member(bar):
    typed = BeamSection(A=1, Iy=1, Iz=1, It=1, Iw=0)
    for section, member, message in [
        (bar, {}, "states no unit"),
        (bar, {"unit": "cm", "material": STIFF}, "takes no material"),
        (typed, {}, "needs a material"),
        (typed, {"material": tu.Material(1, G=(1, 0, 2))}, "graded or anisotropic"),
        (typed, {"material": STIFF, "moduli_unit": "m"}, "`moduli_unit` is for"),
    ]:
        with pytest.raises(tu.InputError, match=f"the member 'AB': .*{message}"):
            cantilever(section, 1, {}, **member)
    with pytest.raises(tu.InputError, match="has materials"):
        BeamSection.from_result(bar, 0, unit="cm")


def test_a_model_file(tmp_path):
    (tmp_path / "bar.toml").write_text(SECTION_FILE)
    (model := tmp_path / "model.toml").write_text(MODEL)
    twist = load_frame(model).solve().displacements["B"].rx
    assert twist == pytest.approx(twist_per_torque(4) / 100, 1e-5)

    model.write_text(MODEL.replace(', moduli_unit = "cm"', ""))
    run = cli("beam", model, "--json")
    report = json.loads(run.stdout)
    assert run.stderr == f"Warning: {report['warnings'][0]}\n"
    constants = report["sections"]["bar"]
    assert "It" not in constants
    assert [constants["GJ"], *constants["centroid"]] == pytest.approx([GJ, Y_C, 1], 1e-5)
    assert list(report["stresses"][0]["by_material"]) == ["stiff", "soft"]


def test_a_section_file_is_not_a_model(tmp_path):
    (tmp_path / "bar.toml").write_text(SECTION_FILE)
    with pytest.raises(tu.InputError, match=r"is a section file.*torsion-ufl solve"):
        load_frame(tmp_path / "bar.toml")
