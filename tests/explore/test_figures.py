"""The figures of results, stresses and tables: on a user's axes, in a column, in a user's style."""

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from pytest import approx

import torsion_ufl as tu


@pytest.fixture(scope="module")
def tube():
    return tu.solve(tu.shapes.open_tube().named("$tube_1", unit="mm"), degree=3, divisions="1x10")


PLOTS = {
    "result": lambda result, *path, **options: result.plot(*path, **options),
    "stresses": lambda result, *path, **options: result.stresses(bimoment=1e9).plot(
        *path, **options
    ),
    "table": lambda result, *path, **options: tu.plot_along(
        result.along_boundary(), *path, **options
    ),
}
each_plot = pytest.mark.parametrize("plot", PLOTS.values(), ids=PLOTS)


@each_plot
def test_all_fits_a_column_of_85_mm(tube, plot, tmp_path):
    with mpl.rc_context({"savefig.dpi": 50.8}):
        picture = plot(tube, tmp_path / "a.png", figsize="85mm")
    assert imread(tmp_path / "a.png").shape[1] == approx(170, abs=1)
    boxes = [axes.get_tightbbox() for axes in picture.axes]
    for number, box in enumerate(boxes):
        assert picture.bbox.padded(1).contains(*box.min) and picture.bbox.padded(1).contains(
            *box.max
        )
        assert not box.padded(-1).count_overlaps(boxes[:number])


@each_plot
def test_the_users_axes_and_style(tube, plot):
    picture = Figure()
    ours, other = picture.subplots(1, 2)
    with mpl.rc_context({"font.size": 7, "image.cmap": "gray", "lines.linewidth": 3}):
        assert plot(tube, ax=ours) is picture
    assert ours.has_data() and not other.has_data() and not picture.get_suptitle()
    assert ours.get_xlabel().endswith("(mm)")
    if ours.collections:
        assert (ours.collections[0].cmap.name, ours.title.get_size()) == ("gray", 7)
    else:
        assert ours.lines[0].get_linewidth() == 3


def test_chosen_panels_and_a_field_of_ones_own(tube):
    def extremes(**options):
        contours = tube.plot(**options).axes[0].collections[0]
        return contours.zmin, contours.zmax

    assert extremes(show={"r²": lambda chart: chart.x**2}) == approx((0.81, 1.21))
    assert extremes(show="tau_zeta") == approx((-tube.tau_max, 0.93 * tube.tau_max), rel=0.1)
    for show, message in [
        ("tua", "Did you mean 'tau'"),
        ({"x": lambda chart: chart.x}, "must be a scalar"),
    ]:
        with pytest.raises(tu.InputError, match=message):
            tube.plot(show=show)
    with pytest.raises(tu.InputError, match="2 Axes, one for each panel"):
        tube.plot(show=["mesh", "tau"], ax=Figure().subplots())


def test_several_results_in_one_figure_share_one_theory(tube):
    other = tu.solve(tube.section, formulation="cartesian", degree=2, divisions="1x14")
    tables = {"a $1": tube.across_wall(2.0), "_b": other.across_wall(2.0)}
    (axes,) = tu.plot_along(tables, y="tau_zeta").axes
    assert [text.get_text().strip() for text in axes.get_legend().texts] == [
        r"a \$1",
        "_b",
        "thin-walled",
    ]
    first, second, theory = axes.lines
    assert first.get_xydata() == approx(tables["a $1"][["eta", "tau_zeta"]].to_numpy())
    assert first.get_linestyle() != second.get_linestyle()
    assert theory.get_ydata()[-1] == approx(0.2 / (0.2**3 / 3 * tube.section.length))


def test_the_two_faces_share_a_theory_only_where_it_is_the_same(tube):
    for y, theories in ("tau", 1), ("tau_zeta", 2):
        assert (
            len(tu.plot_along(tube.along_boundary(), x="zeta", y=y).axes[0].lines) == 2 + theories
        )


def test_no_line_joins_rows_that_are_no_neighbours(tube):
    table = tube.along_boundary().query("face != 'end'").assign(twice=lambda t: 2 * t.tau)
    (line,) = tu.plot_along(table, y="twice").axes[0].lines
    assert np.isnan(line.get_ydata()).sum() == 1
    with pytest.raises(tu.InputError, match="y must be one of"):
        tu.plot_along(table, y="sigma")
    with pytest.raises(tu.InputError, match="takes the table"):
        tu.plot_along(tube)


@pytest.mark.parametrize("degree", [1, 2])
def test_materials_are_named_and_the_stress_jumps_between_them(degree):
    """In a round tube τ = G r/GJ, which is largest on the stiff side of the interface."""
    layers = [(0.5, tu.Material(1, G=9, name="stiff")), (0.5, tu.Material(1, G=1, name="soft"))]
    result = tu.solve(
        tu.Composite.laminate(tu.Arc((0, 0), 1.5), layers), degree=degree, divisions="1x8"
    )
    mesh, stress, bar = result.plot(show=["mesh", "tau"]).axes
    assert [text.get_text() for text in mesh.get_legend().texts][:2] == ["stiff", "soft"]
    contours, GJ = stress.collections[0], np.pi / 2 * (9 * (1.5**4 - 1) + 2**4 - 1.5**4)
    assert (contours.zmin * GJ, contours.zmax * GJ) == approx((1.5, 13.5))
    assert bar.get_yticks().max() <= contours.levels[-1]
