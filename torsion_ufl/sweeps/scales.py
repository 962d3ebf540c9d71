"""The scales of a study's figure, with ticks whose labels never overprint."""

import math
import re
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import AutoLocator, Locator, LogLocator, MaxNLocator, NullFormatter


def set_scale(axis: Axis, values: list[Any], *, logarithmic: bool, whole: bool) -> None:
    """Choose an axis's scale and ticks.

    Args:
        axis: The x or the y axis.
        values: All that are drawn along it.
        logarithmic: Whether positive values get that scale even if they lie close together.
        whole: Whether they are small whole numbers.
    """
    axes, is_x = axis.axes, axis.axis_name == "x"  # type: ignore[attr-defined]
    if any(isinstance(value, str) for value in values):
        for label in axis.get_ticklabels() if is_x else ():
            label.set(rotation=30 if len(set(values)) <= 6 else 90, ha="right", va="center")
            label.set_rotation_mode("anchor")
        axis.set_major_locator(_Spaced(axis.get_major_locator(), axis, side_by_side=False))
        return
    locator: Locator = MaxNLocator("auto", integer=True) if whole else AutoLocator()
    decades = math.log10(max(values) / min(values)) if min(values) > 0 else None
    if decades is not None and not whole and (logarithmic or decades > 1.3):
        axes.set(**{"xscale" if is_x else "yscale": "log"})
        if np.ptp(np.log10(axes.get_xlim() if is_x else axes.get_ylim())) >= 2.2:
            return  # two powers of ten at least, which matplotlib spaces well
        locator = LogLocator(subs=(1, 2, 5)) if decades > 0.7 else AutoLocator()
        axis.set_major_formatter(lambda tick, _: _number(tick, 1e-4 < min(values) < 1e5))
        axis.set_minor_formatter(NullFormatter())
    axis.set_major_locator(_Spaced(locator, axis, side_by_side=is_x))


class _Spaced(Locator):
    """Another locator's ticks: all of them, or every second or third, as there is room."""

    def __init__(self, locator: Locator, axis: Axis, *, side_by_side: bool) -> None:
        self._locator, self._side_by_side = locator, side_by_side
        locator.set_axis(axis)

    def __call__(self) -> Any:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        ticks = [tick for tick in self._locator() if low <= tick <= high]
        if len(ticks) < 2:
            return ticks
        # In font sizes. A digit is 0.64 wide in DejaVu Sans, which is among the widest fonts.
        labels = axis.get_major_formatter().format_ticks(ticks) if self._side_by_side else ()
        needed = 0.64 * max((len(_printed(label)) for label in labels), default=1) + 0.7
        places = axis.get_transform().transform(np.array([low, *ticks, high], dtype=float))
        pixels = axis.axes.bbox.width if axis.axis_name == "x" else axis.axes.bbox.height
        font = axis.majorTicks[0].label1.get_fontsize() * axis.figure.dpi / 72
        places = places[1:-1] / np.ptp(places) * pixels / font
        strides = (n for n in range(1, len(ticks)) if np.diff(places[::n]).min() >= needed)
        return ticks[:: next(strides, len(ticks))]

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        """Widen limits that coincide, in the way of the axis's scale."""
        is_log = self.axis.get_scale() == "log"  # type: ignore[union-attr]
        inner = LogLocator() if is_log else self._locator
        inner.set_axis(self.axis)
        return inner.nonsingular(v0, v1)


def _number(tick: float, in_full: bool) -> str:
    """All ticks of an axis are written in one way."""
    if in_full:
        return f"{tick:.10g}"
    digits, exponent = f"{tick:.9e}".split("e")
    return rf"$\mathdefault{{{float(digits):.10g}{{\times}}10^{{{int(exponent)}}}}}$"


def _printed(label: str) -> str:
    return re.sub(r"\\mathdefault|[${}^]", "", label).replace(r"\times", "×")
