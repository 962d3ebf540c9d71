"""The twist and the forces along members that are laid end to end."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..support.arrays import Floats
from ..views.style import Ax, FigSize, canvas, colours, line_width, plain
from .stations import Stations, with_gaps

_PANELS = (
    ("twist [rad]", {"twist": r"$\theta$"}),
    ("normal force", {"N": "$N$"}),
    ("torque", {"MT": "$M_T$", "MTp": "$M_{Tp}$", "MTs": "$M_{Ts}$"}),
    ("shear force", {"Vy": "$V_y$", "Vz": "$V_z$"}),
    ("bimoment", {"Mw": r"$M_\omega$"}),
    ("bending moment", {"My": "$M_y$", "Mz": "$M_z$"}),
)
_MOST_NAMES = 30  # beyond this many, the members' names would hide each other


def diagrams(
    members: Mapping[str, Stations], unit: str, ax: Ax | None, figsize: FigSize | None
) -> Figure:
    """Draw the six diagrams.

    Args:
        members: The values along each member, in order.
        unit: That of lengths.
        ax: The user's axes, one for each diagram.
        figsize: The user's size.

    Returns:
        The figure.
    """
    picture, panels = canvas(ax, figsize, size=(10, 7.5), panels=len(_PANELS))
    columns = [[axes] for axes in panels] if ax is not None else _columns(picture, panels)
    along = list(members.values())
    starts = np.cumsum([0, *(stations.s[-1] for stations in along)])
    s = with_gaps([start + stations.s for start, stations in zip(starts, along, strict=False)])
    named = len(members) <= _MOST_NAMES
    for axes, (title, curves) in zip(panels, _PANELS, strict=True):
        _draw_curves(axes, s, along, curves)
        axes.set(ylabel=title, xlim=(0, starts[-1]))
        if starts[-1] >= 1e4:  # labels of five digits would run into each other
            axes.locator_params("x", nbins=5)
        for joint in starts[1:-1] if named else ():
            axes.axvline(joint, color="0.6", linewidth=line_width(0.6))
    for column in columns:
        column[-1].set_xlabel(f"distance along the members [{unit}]")
        if named:
            names, middles = column[0].secondary_xaxis("top"), (starts[:-1] + starts[1:]) / 2
            names.set_xticks(middles, [*map(plain, members)], rotation=45 * (len(members) > 4))
            names.tick_params(length=0)
    return picture


def _columns(picture: Figure, panels: list[Axes]) -> list[list[Axes]]:
    """Arrange a new figure's panels: in two columns, or in one if it is tall and narrow."""
    width, height = picture.get_size_inches()
    count = 1 if height > 1.5 * width else 2
    grid = picture.add_gridspec(len(panels) // count, count)
    for number, axes in enumerate(panels):
        axes.set_subplotspec(place := grid[number])
        axes.sharex(panels[0])
        axes.tick_params(labelbottom=place.is_last_row())
    return [panels[first::count] for first in range(count)]


def _draw_curves(
    axes: Axes, s: Floats, along: Sequence[Stations], labels: Mapping[str, str]
) -> None:
    curves = {key: with_gaps([getattr(stations, key) for stations in along]) for key in labels}
    for number, (key, values) in enumerate(curves.items()):
        colour = colours()[number % len(colours())]
        axes.plot(s, values, ("-", "--", "-.")[number], color=colour, label=labels[key])
        if key not in ("MTp", "MTs"):
            axes.fill_between(s, values, color=colour, alpha=0.12, linewidth=0)
    axes.axhline(0, color="black", linewidth=line_width(0.6))
    low, high = np.nanmin([*curves.values(), 0 * s]), np.nanmax([*curves.values(), 0 * s])
    if low == high:
        axes.set(ylim=(-1, 1), yticks=[0])
    else:  # with room for the legend
        axes.set_ylim(low - 0.1 * (high - low), high + 0.45 * (high - low))
    axes.legend(ncols=3, loc="upper right", frameon=False, borderpad=0, columnspacing=1)
