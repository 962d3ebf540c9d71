"""Figures 2, 4 and 8 of Kraus & Kindmann, drawn from the paper's captions and text."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import approximations, catalogue
from ..results.figures import draw_field, stress_magnitude
from ..results.result import Result
from ..support.parallel import Comm
from ..views.section import draw_section
from ..views.style import COLOURS, INK, MARKERS, figure
from .kraus_profiles import HP_320, Values, angle_groups, dimensions, percentages, solved


def figure_2(comm: Comm) -> Figure:
    """Collective, like `figure_4`; rank 0 has the picture."""
    result = solved("HEM 200", comm)
    picture = figure(9, 4.6)
    left, right = picture.subplots(1, 2)
    _middle_line_omega(left, result)
    _omega(right, result, "b) finite elements")
    left.set_title("a) middle-line model")
    picture.suptitle("Figure 2: warping ordinate ω of HEM 200 in cm²")
    return picture


def figure_4(comm: Comm) -> Figure:
    warped, stressed = solved("HEM 600", comm), solved("HEM 300", comm)
    picture = figure(9, 5.2)
    left, right = picture.subplots(1, 2, width_ratios=(2, 3))
    _omega(left, warped, "HEM 600: ω in cm²")
    draw_field(right, stressed, stress_magnitude(stressed))
    right.set_title(
        f"HEM 300: |τ| in kN/cm² for $M_{{xp}}$ = 1 kNcm\nlargest {stressed.tau_max:.4g}"
    )
    picture.suptitle("Figure 4: warping ordinate and shear stress")
    return picture


def figure_8(values: Values) -> Figure:
    picture = figure(11, 4.4)
    panels = picture.subplots(1, 2, sharey=True)
    for axes, (title, names) in zip(panels, angle_groups().items(), strict=True):
        for formula, colour, marker in zip(
            ("(10)", "(11)", "(12)"), COLOURS, MARKERS, strict=False
        ):
            ratios = percentages(values, names, formula)
            axes.plot(ratios, marker=marker, color=colour, ms=3.5, lw=0.8, label=formula)
        ticks = range(0, len(names), 3)
        axes.set_xticks(ticks, [names[i][2:] for i in ticks], rotation=90)
        _ratio_axes(axes, title)
    panels[1].set_ylabel("")
    panels[1].legend(title="formula", loc="lower right", ncols=3)
    picture.suptitle("Figure 8: the approximations of $I_T$ for angles")
    return picture


def trayer_march(values: Values) -> Figure:
    picture = figure()
    axes = picture.add_subplot(xlabel="nominal height in mm")
    for family, colour, marker in zip(("IPE", "HEA", "HEB", "HEM"), COLOURS, MARKERS, strict=False):
        names = catalogue.names(family)
        heights = [int(name.split()[1]) for name in names]
        ratios = percentages(values, names, "Trayer & March")
        axes.plot(heights, ratios, marker=marker, color=colour, ms=3.5, lw=0.8, label=family)
    (off,) = percentages(values, [HP_320], "Trayer & March")
    _ratio_axes(axes, f"Trayer & March's formula ({HP_320} is off the scale, at {off:.0f} %)")
    axes.legend()
    return picture


def _omega(axes: Axes, result: Result, title: str) -> None:
    """The field, with its values at the middle and the inner edge of a flange's tip."""
    size = dimensions(result.section.name)
    tip = np.array([(size["b"] / 2, part * size["tf"] - size["h"] / 2) for part in (0.5, 1)])
    middle, edge = np.asarray(result.at(tip).omega)
    draw_field(axes, result, result._solution.omega, signed=True)
    axes.plot(*tip.T, "o", ms=4, mfc="white", mec=INK, zorder=5)
    axes.set_title(f"{title}\nmid-plate {middle:.4g}, edge {edge:.4g}")


def _middle_line_omega(axes: Axes, result: Result) -> None:
    """ω = −y·z on the middle lines, as a diagram that stands on each flange."""
    size = dimensions(result.section.name)
    peak = approximations.i_section_middle_line(**size).max_omega
    y, z = np.array([-0.5, 0, 0.5]) * size["b"], (size["h"] - size["tf"]) / 2
    draw_section(axes, result.section._sketch())
    axes.plot([0, 0], [-z, z], color=INK, lw=1.5, zorder=4)
    for flange in (-z, z):
        omega = -y * flange
        height = flange + omega / peak * size["h"] / 6
        axes.plot(y, np.full(3, flange), color=INK, lw=1.5, zorder=4)
        for half, tip in ((slice(0, 2), 0), (slice(1, 3), 2)):
            colour = COLOURS[int(omega[tip] > 0)]
            axes.fill_between(y[half], flange, height[half], color=colour, alpha=0.6, zorder=4)
            side, level = ("left", "right")[tip // 2], ("top", "bottom")[int(omega[tip] > 0)]
            axes.text(y[tip], height[tip], f"{omega[tip]:+.4g}", ha=side, va=level, zorder=5)
    axes.set_ylim(-0.7 * size["h"], 0.7 * size["h"])


def _ratio_axes(axes: Axes, title: str) -> None:
    axes.axhline(100, color=INK, lw=0.6, zorder=0)
    axes.set(title=title, ylabel="formula / finite elements in %")
    axes.grid(axis="y", lw=0.3)
