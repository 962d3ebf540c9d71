"""The diagrams and the deformed frame, and a frame's result in Jupyter."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import torsion_ufl as tu
from torsion_ufl.beams import Frame, Material, thin_walled_i

SECTION = thin_walled_i(h=386.5, b=180, tw=8.6, tf=13.5, unit="mm")


def cantilever(tip=(2000, 0, 0), name="beam", unit="mm", section=SECTION, **load):
    frame = Frame(unit)
    frame.add_node("wall", (0, 0, 0))
    frame.add_node("tip", tip)
    frame.add_member(name, "wall", "tip", section, Material(E=2.1e5, nu=0.3))
    frame.add_support("wall", "fixed")
    frame.add_load("tip", **load)
    return frame.solve()


def drawn(picture):
    """The titles of the diagrams that show more than zero."""
    return {
        axes.get_ylabel()
        for axes in picture.axes
        for line in axes.get_legend_handles_labels()[0]
        if np.nanmax(abs(line.get_ydata()))
    }


@pytest.mark.parametrize("seed", range(3))
def test_round_off_is_not_drawn(seed):
    random = np.random.default_rng(seed)
    unit, length = [("mm", 2000), ("m", 30), ("in", 40)][seed]
    tip = length * random.normal(size=3)
    size = 10.0 ** random.integers(-6, 6)
    pulled = cantilever(tip, unit=unit, force=size * tip)
    assert drawn(pulled.plot_diagrams()) == {"normal force"}
    twisted = cantilever(tip, unit=unit, moment=size * tip)
    assert drawn(twisted.plot_diagrams()) == {"twist [rad]", "torque", "bimoment"}
    assert twisted.plot_deformed().axes[0].get_title().endswith(f"displacement 0 {unit}")


def test_a_small_torque_beside_a_large_force_is_drawn():
    result = cantilever(force=(0, 0, 1e5), moment=(200, 0, 0))
    assert drawn(result.plot_diagrams()) >= {"twist [rad]", "torque", "bimoment"}


def test_the_users_axes_and_size():
    result = cantilever(moment=(1e6, 0, 0))
    own = Figure()
    assert result.plot_diagrams(ax=own.subplots(2, 3)) is own
    assert own.axes[2].lines[0].get_ydata()[0] == pytest.approx(1e6)
    with pytest.raises(tu.InputError, match='projection="3d"'):
        result.plot_deformed(ax=own.axes[0])
    assert result.plot_deformed(ax=own.add_subplot(projection="3d")) is own
    for plot in (result.plot_diagrams, result.plot_deformed):
        assert plot(figsize="85mm").get_figwidth() == pytest.approx(85 / 25.4)


def test_in_jupyter():
    page = cantilever(name="<b>\N{NO-BREAK SPACE}$^$", force=(0, 0, 1e3))._repr_html_()
    assert "data:image/png" in page
    assert "-2e+06" in page  # the force times the length
    assert "in &lt;b&gt;\N{NO-BREAK SPACE}$^$, at s = 0" in page
