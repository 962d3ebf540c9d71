"""A new kind of chart is one class. It gets the meshes, bounds, refinement and ranks of ours."""

import pickle
from dataclasses import dataclass

import closed_forms as exact
import numpy as np
import pytest
import ufl
from pytest import approx

import torsion_ufl as tu
from torsion_ufl import charts, shapes

pytestmark = pytest.mark.filterwarnings("error::torsion_ufl.SectionWarning")


@dataclass(frozen=True, kw_only=True)
class LogPolar(charts.CurvilinearChart):
    """q = (ln r, the angle from the −y axis), with vectors along the radius and around it."""

    name = "log-polar"

    radius: charts.Expr = charts.data()  # noqa: RUF009
    radial: charts.Expr = charts.data(2)  # noqa: RUF009

    @classmethod
    def covers(cls, block, formulation):
        return True

    @classmethod
    def coordinates(cls, block, parent, uv):
        q = np.log(-block.position(parent, uv) @ (1, 1j))
        return np.stack([q.real, np.unwrap(q.imag)], axis=-1)

    @classmethod
    def sample(cls, block, q):
        radial = -np.stack([np.cos(q[..., 1]), np.sin(q[..., 1])], axis=-1)
        return {"radius": np.exp(q[..., 0]), "radial": radial}

    @classmethod
    def natural_pole(cls, block):
        return np.zeros(2)

    def grad(self, u):
        return self.partials(u) / self.radius

    def components(self, vector):
        return ufl.as_vector([ufl.dot(vector, e) for e in (self.radial, ufl.perp(self.radial))])

    @property
    def dA(self):
        return self.dq(self.radius**2)

    @property
    def x(self):
        return self.radius * self.radial


RING, RING_J = shapes.open_tube(1, 0.4, 200), exact.annular_sector(0.8, 1.2, 200)
SQUARE = shapes.rectangle(1, 1).translated(-1, 0.2)  # whose sides are curves in q


@pytest.mark.parametrize(
    "options", [{"tol": 1e-7}, {"degree": 2, "mesh_size": 0.5}], ids=["refined", "coarse"]
)
@pytest.mark.parametrize(("section", "J"), [(RING, RING_J), (SQUARE, exact.rectangle(1, 1))])
def test_its_bounds_hold(section, J, options):
    result = tu.solve(section, formulation=LogPolar, **options)
    lower, upper = result.J_bounds
    assert lower <= J <= upper <= lower * (1 + options.get("tol", 0.1))
    assert result.formulation == "log-polar" and type(result.charts[0]) is LogPolar


def test_its_constants_and_fields_are_those_of_the_section():
    own, usual = (tu.solve(RING, formulation=kind, tol=1e-8) for kind in (LogPolar, "cartesian"))
    for name in ("warping_constant", "secondary_torsion_constant", "tau_max", "shear_centre"):
        assert getattr(own, name) == approx(getattr(usual, name), rel=1e-5, abs=1e-8)
    assert own.shear_areas(0.3) == approx(usual.shear_areas(0.3), rel=1e-5)
    here, there = (result.at((-0.7, 0.55)) for result in (pickle.loads(pickle.dumps(own)), usual))
    assert np.append(here.tau, here.omega) == approx(np.append(there.tau, there.omega), rel=1e-4)


def test_it_may_close_on_itself_and_sees_the_users_coordinates():
    ring = tu.solve(shapes.tube(1, 0.4), formulation=LogPolar, degree=2, divisions="1x8")
    far = tu.solve(SQUARE.translated(-20, 0), formulation=LogPolar, tol=1e-4)
    assert approx(exact.ring(0.8, 1.2), rel=1e-9) == ring.J
    assert far.J_bounds[0] <= exact.rectangle(1, 1) <= far.J_bounds[1]


def but(**members):
    """`LogPolar` with a slip in it."""
    return type("Slip", (LogPolar,), members)


@pytest.mark.parametrize(
    ("chart", "member"),
    [
        (but(dA=property(lambda chart: chart.dq(chart.radius**2 * 1.001))), "dA"),
        (but(x=property(lambda chart: -chart.radius * chart.radial)), "x"),
        (but(grad=lambda chart, u: chart.partials(u)), "grad"),
        (but(components=lambda chart, vector: vector), "grad"),
    ],
)
def test_formulas_that_disagree_are_warned_of(chart, member):
    with pytest.warns(tu.SectionWarning, match=rf"Slip\.{member} is not .* % off near \("):
        tu.solve(RING, formulation=chart, degree=1, divisions="1x10")


def with_coordinates(change):
    return but(coordinates=staticmethod(lambda *given: change(LogPolar.coordinates(*given))))


@pytest.mark.parametrize(
    ("chart", "words"),
    [
        (type("Bare", (charts.CurvilinearChart,), {}), "must define coordinates, covers, dA"),
        (but(__annotations__={"more": float}), "needs @dataclass"),
        (but(covers=staticmethod(lambda *given: False)), "covers no part"),
        (but(sample=staticmethod(lambda *given: {})), "gives no radial, radius"),
        (with_coordinates(lambda q: q[..., ::-1]), "reverse the orientation"),
        (with_coordinates(lambda q: q % (9, 2 * np.pi) - (9, 0) * (q < 0)), "jump within a cell"),
        (with_coordinates(np.sqrt), "not finite"),
        (with_coordinates(lambda q: q[..., 0]), "must return the shape of uv"),
    ],
)
def test_a_chart_that_cannot_work_is_refused(chart, words):
    with pytest.raises(tu.InputError, match=words):
        tu.solve(RING, formulation=chart, degree=1, divisions="1x9")
