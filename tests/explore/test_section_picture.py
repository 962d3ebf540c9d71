"""The picture of a section, as Jupyter shows it."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from pytest import approx

import torsion_ufl as tu
from torsion_ufl.views.section import draw_section


def test_each_material_has_the_colour_of_its_entry_in_the_legend():
    tube, core = tu.Material(E=210, nu=0.3, name="steel"), tu.Material(E=30, nu=0.2, name="_$fill")
    column = tu.Composite([(tu.shapes.circle(10), tube), (tu.shapes.circle(6), core)])
    canvas = FigureCanvasAgg(picture := Figure(figsize=(2, 2)))
    draw_section(axes := picture.add_subplot(), column._sketch())
    canvas.draw()
    pixels, legend = np.asarray(canvas.buffer_rgba())[::-1] / 255, axes.get_legend()
    assert [text.get_text().replace("\\", "") for text in legend.texts] == ["steel", "_$fill"]
    for entry, point in zip(legend.legend_handles, [(8, 0), (0, 0)], strict=True):
        across, up = axes.transData.transform(point).astype(int)
        assert tuple(pixels[up, across]) == approx(entry.get_facecolor(), abs=0.01)
