"""Mapped sections and the user's chart classes in a study."""

import cmath
import math

import closed_forms
import numpy as np
import pytest
import ufl

import torsion_ufl as tu
from torsion_ufl.charts import CurvilinearChart
from torsion_ufl.sweeps import Results
from torsion_ufl.sweeps.identity import fingerprint

MESHES = {"degree": 1, "divisions": ["4x8", "8x16", "16x32"]}


def polar(weight=1, label="polar"):
    """(r, θ) about the origin. With a `weight` other than 1, its area element is wrong."""

    class Polar(CurvilinearChart):
        name = label

        @classmethod
        def covers(cls, block, formulation):
            return True

        @classmethod
        def coordinates(cls, block, parent, uv):
            w = block.position(parent, uv) @ (1, 1j)
            return np.stack([abs(w), np.unwrap(np.angle(w))], axis=-1)

        @classmethod
        def sample(cls, block, q):
            return {}

        @classmethod
        def natural_pole(cls, block):
            return np.zeros(2)

        def grad(self, u):
            du_dr, du_dtheta = self.partials(u)
            return ufl.as_vector([du_dr, du_dtheta / self.q[0]])

        def components(self, vector):
            e_r = self.x / self.q[0]
            return ufl.as_vector([ufl.dot(vector, e_r), ufl.dot(vector, ufl.perp(e_r))])

        @property
        def dA(self):
            return self.dq(weight * self.q[0])

        @property
        def x(self):
            r, theta = self.q
            return r * ufl.as_vector([ufl.cos(theta), ufl.sin(theta)])

    return Polar


def sector(formulations, meshes=MESHES):
    wall = tu.Strip(tu.Arc((0, 0), 1, 0, 90), 0.8)
    return tu.Study(wall, {"formulation": formulations} | meshes)


def test_a_chart_class_is_a_formulation():
    results = sector([polar(), "intrinsic", "cartesian"]).run()
    own, intrinsic = (results.table.query(f"formulation == '{n}'") for n in ("polar", "intrinsic"))
    # Along an arc about the origin, (η, ζ) are polar coordinates.
    assert list(own.J) == pytest.approx(list(intrinsic.J), rel=1e-9)
    assert own.J_reference.iloc[0] == pytest.approx(closed_forms.annular_sector(0.6, 1.4, 90))
    assert own.J_order.iloc[-1] == pytest.approx(2, abs=0.1) and own.J_gain.notna().all()
    curves = [line for line in results.plot().axes[0].lines if len(line.get_xdata())]
    assert len({line.get_linestyle() for line in curves}) == 3


def test_an_edited_chart_is_solved_again_and_its_warning_is_kept(tmp_path, solves):
    mesh = {"degree": 1, "divisions": "2x4"}
    right = sector(polar(), mesh).run(tmp_path).table
    assert sector(polar(), mesh).run(tmp_path).table.equals(right) and len(solves) == 1
    with pytest.warns(tu.SectionWarning, match="Polar.dA is not the area element"):
        wrong = sector(polar(weight=2), mesh).run(tmp_path)
    assert wrong.table.J[0] == pytest.approx(2 * right.J[0])
    assert right.warnings[0] == "" and "Polar.dA" in Results.load(tmp_path).table.warnings[0]
    assert "**Warning:**" in wrong.to_markdown()


def test_charts_need_names_of_their_own():
    with pytest.raises(tu.InputError, match=r"formulation\[2\]: two charts are called 'polar'"):
        sector([polar(), polar(2)])
    study = sector([polar(label="intrinsic"), "intrinsic"])
    assert {row.labels["formulation"] for row in study._plan.rows} == {"Polar", "intrinsic"}


def test_a_map_s_parameter_is_an_axis():
    def graded(power):
        return tu.Mapped(lambda u, v: cmath.rect(u**power, v), (1, 2 ** (1 / power)), (0, 1))

    grid = {"power": [1, 2], "formulation": ["mapped", "cartesian"]} | MESHES
    exact = closed_forms.annular_sector(1, 2, math.degrees(1))
    table = tu.Study(graded, grid, reference={"J": lambda: exact}).run().table
    assert table.J.nunique() == 12
    assert list(table.query("divisions == '16x32'").J_order) == pytest.approx([2] * 4, abs=0.1)


def test_walls_that_differ_in_a_narrow_groove_are_different_cases():
    def grooved(place):
        spine = tu.Line((0, 0), (10, 0))
        return tu.Strip(spine, lambda zeta: 1 - 0.5 * math.exp(-(((zeta - place) / 0.01) ** 2)))

    first, again, moved = (fingerprint(grooved(place)) for place in (3, 3, 3.001))
    assert first == again != moved
