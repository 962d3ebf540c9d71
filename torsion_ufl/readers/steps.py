"""A path as a section file writes it: a list of points, arcs and splines."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ..errors import InputError, place
from ..geometry.curves import Arc, Curve
from ..geometry.paths import Path, polyline, resolution, spline
from ..support.arrays import norm
from ..support.toml import Table

Pair = Annotated[list[float], Field(min_length=2, max_length=2)]
Corner = Annotated[list[float], Field(min_length=2, max_length=3)]  # y, z and a radius


class Curved(Table):
    """An arc `to` a point that turns through `sweep` degrees, or a `spline` through points."""

    to: Pair | None = None
    sweep: float | None = None
    spline: Annotated[list[Pair], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if self.model_fields_set not in ({"to", "sweep"}, {"spline"}):
            raise ValueError("a curved step has either `to` and `sweep`, or `spline`")
        return self

    @property
    def points(self) -> list[list[float]]:
        """The points that the step passes through, with its end last."""
        return [self.to] if self.to else self.spline or []

    def curves(self, start: list[float]) -> Path:
        """Draw the step.

        Args:
            start: Where the step before it ended.

        Returns:
            Its curves.
        """
        if self.to and self.sweep is not None:
            return (Arc.between(start, self.to, self.sweep),)
        return spline([start, *self.points])


Steps = Annotated[list[Corner | Curved], Field(min_length=1)]


def path_of(steps: Sequence[list[float] | Curved], *, closed: bool) -> Path:
    """Draw a path.

    Args:
        steps: Corners and curved steps, starting with a point.
        closed: Whether a line closes the path if it does not end where it began.

    Returns:
        Its curves.
    """
    first = steps[0]
    if isinstance(first, Curved):
        if first.spline and len(steps) == 1:
            return spline(first.spline, closed=closed)
        raise InputError("a path starts with a point [y, z]")
    corners = [step for step in steps if not isinstance(step, Curved)]
    if len(corners) == len(steps):
        return _lines(corners, closed=closed)

    # Runs of corners lie between the curved steps, each run starting where a curve ended.
    bends = [step for step in steps if isinstance(step, Curved)]
    runs: list[list[list[float]]] = [[]]
    for step in steps:
        if isinstance(step, Curved):
            runs.append([step.points[-1]])
        else:
            runs[-1].append(step)
    if closed:
        runs[0], runs[-1] = runs[-1] + runs[0], []
    tiny = resolution(np.array([corner[:2] for run in runs for corner in run]))
    path: list[Curve] = []
    for i, run in enumerate(runs):
        if run and (norm(np.array([corner[:2] for corner in run]) - run[0][:2]) > tiny).any():
            path += _lines(run, closed=False)
        if i < len(bends):
            _check_sharp(run[-1])
            path += bends[i].curves(run[-1][:2])
    return tuple(path)


def point_count(steps: Sequence[list[float] | Curved]) -> int:
    """Count a path's points, without drawing it.

    Args:
        steps: As for `path_of`.

    Returns:
        Their number.
    """
    return sum(len(step.points) if isinstance(step, Curved) else 1 for step in steps)


def _lines(corners: list[list[float]], *, closed: bool) -> Path:
    if not closed:
        _check_sharp(corners[0])
        _check_sharp(corners[-1])
    return polyline([c[:2] for c in corners], [sum(c[2:]) for c in corners], closed=closed)


def _check_sharp(corner: list[float]) -> None:
    if any(corner[2:]):
        raise InputError(
            f"the corner {place(corner[:2])} has a radius, but not a line on each side"
        )
