"""A user's Python functions as curves and walls: called with one number at a time, and checked."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InputError, finite, place
from ...support.arrays import EPS, LARGEST, Floats, as_point, norm
from .. import series
from ..curves import Curve, PiecewiseCurve, SeriesCurve
from .piecewise import Piecewise
from .racing import steadied
from .resolving import SURVEY, Resolved, Unresolved, resolve, survey

type Wall = float | Callable[[float], float]

_ROUGH = (
    "its values are noisy, rounded, or have endless detail. "
    "Compute them in double precision, or pass measured values through a spline"
)


def parametric(
    function: Callable[[float], ArrayLike],
    t0: float = 0,
    t1: float = 1,
    *,
    breaks: Iterable[float] = (),
) -> Curve:
    """The curve that a function draws. It may have corners and cusps, and needs no derivatives.

    The function is sampled once, into series that hold it to round-off. Any feature wider than
    1/5000 of the length is seen.

    Args:
        function: Takes a number t, and returns the point (y, z).
        t0: The first t.
        t1: The last t.
        breaks: Values of t at, or within, features that are narrower than that.

    Returns:
        One curve, whose own parameter runs from 0 to 1 as t runs from `t0` to `t1`.
    """
    t0, t1 = finite("t0", t0), finite("t1", t1)
    named = (checked_breaks(breaks, min(t0, t1), max(t0, t1)) - t0) / (t1 - t0 or 1)
    named = named[(named > 0) & (named < 1)]

    def called(along: Floats) -> Floats:
        t = t0 + along * (t1 - t0)
        return _values(function, t, (2,), lambda t, x: as_point(f"the curve at t = {t:g}", x))

    coarseness = 1 + max(abs(t0), abs(t1)) / (abs(t1 - t0) or 1)
    points = _closed_if_meant(called, 4 * EPS * coarseness)
    along, surveyed = _surveyed_by_length(points, survey(SURVEY, named))
    if not len(named) and (terms := series.fit(points, along, surveyed)) is not None:
        return series_curve(terms)
    try:
        whole, cuts = resolve(points, along, surveyed, breaks=named, coarseness=coarseness)
    except Unresolved as trouble:
        where = f"t = {t0 + trouble.t * (t1 - t0):.9g}, {place(points(np.array([trouble.t]))[0])}"
        if trouble.jumps:
            raise InputError(
                f"the curve jumps at {where}: give it as two curves, with a line between them"
            ) from None
        raise InputError(f"the curve is not smooth near {where}: {_ROUGH}") from None
    return piecewise_curve(steadied(whole, points), cuts[1:-1])


def series_curve(terms: Floats) -> SeriesCurve:
    """Make a curve of one series.

    Args:
        terms: The coefficients of its points (terms, 2).

    Returns:
        The curve, with its mean as the origin.
    """
    offset = terms.copy()
    offset[0] = 0
    return SeriesCurve(terms[0].copy(), offset)


def piecewise_curve(points: Piecewise, cuts: ArrayLike = ()) -> PiecewiseCurve:
    """Make a curve of panels.

    Args:
        points: Its points.
        cuts: The parameters at which it may not be smooth.

    Returns:
        The curve, with an origin near it.
    """
    origin, offset = points.terms[0].mean(axis=0), points.terms.copy()
    offset[0] -= origin
    return PiecewiseCurve(origin, points.with_terms(offset), cuts)


def checked_breaks(breaks: Iterable[float], least: float, most: float) -> Floats:
    """Check the places that a user names.

    Args:
        breaks: The places.
        least: The start of the function's range.
        most: Its end.

    Returns:
        The distinct places, in rising order.
    """
    if isinstance(breaks, str) or not isinstance(breaks, Iterable):
        raise InputError(f"breaks must be a list of numbers, not {breaks!r}")
    places = np.array(sorted(finite("a break", value) for value in breaks))
    if not len(places):
        return places
    spare = 1e-9 * (most - least)
    if len(outside := places[(places < least - spare) | (places > most + spare)]):
        raise InputError(f"breaks must lie from {least:g} to {most:g}, and {outside[0]:g} does not")
    return places[np.diff(places, prepend=-np.inf) > spare]


class WallFunction:
    """The faces (−h₁, h₂) of a wall, from what the user gave for it.

    Args:
        thickness: A number or a function of ζ, centred on the spine; or None.
        h1: Instead, the same to the left of the spine.
        h2: And to its right.
    """

    def __init__(self, thickness: Wall | None, h1: Wall | None, h2: Wall | None) -> None:
        if thickness is not None and h1 is None and h2 is None:
            self._given, self._to_faces = {"thickness": thickness}, np.array([-0.5, 0.5])
        elif thickness is None and h1 is not None and h2 is not None:
            self._given, self._to_faces = {"h1": h1, "h2": h2}, np.array([-1.0, 1.0])
        else:
            raise InputError("a strip needs either a thickness, or both h1 and h2")

    def resolved(self, start: float, length: float, total: float, breaks: Floats) -> Resolved:
        """Hold the wall along one curve of the spine.

        Args:
            start: The ζ at which the curve starts.
            length: Its length.
            total: The length of the whole spine.
            breaks: The ζ that the user named, anywhere on the spine.

        Returns:
            The faces over the fraction of the curve's length, and where they are not smooth.
        """

        def faces(along: Floats) -> Floats:
            zeta = start + along * length
            columns = [_wall_values(name, wall, zeta) for name, wall in self._given.items()]
            return np.column_stack(columns) * self._to_faces

        ends, named = np.array([0.0, 1.0]), (breaks - start) / length
        if not any(map(callable, self._given.values())):
            return Resolved(Piecewise.single(faces(ends[:1])), ends)
        along = survey(int(SURVEY * length / total) + 16, named)
        surveyed, named = faces(along), named[(named > 1e-9) & (named < 1 - 1e-9)]
        if not len(named) and (terms := series.fit(faces, along, surveyed)) is not None:
            return Resolved(Piecewise.single(terms), ends)
        try:
            return resolve(faces, along, surveyed, breaks=named, coarseness=2 + start / length)
        except Unresolved as trouble:
            where = f"ζ = {start + trouble.t * length:.9g}"
            if trouble.jumps:
                raise InputError(
                    f"the wall has a step at {where}: h1 and h2 must be continuous. "
                    "Give the step a slope, or draw the section as an Outline"
                ) from None
            raise InputError(f"the wall is not smooth near {where}: {_ROUGH}") from None


def _closed_if_meant(points: series.Function, grain: float) -> series.Function:
    """The curve with its ends joined, if only an infinite speed keeps them apart.

    A superellipse that ends at t = 2π, rounded, misses its start by a root of the round-off.
    """
    start, end, near_start, near_end = points(np.array([0, 1, grain, 1 - grain]))
    doubt = norm(near_start - start) + norm(near_end - end)
    if not 1e-11 * np.abs(start).max() < norm(end - start) <= doubt:
        return points
    return lambda along: np.where(along[:, None] == 1, start, points(along))


def _surveyed_by_length(points: series.Function, t: Floats) -> tuple[Floats, Floats]:
    """The survey at `t`, filled in wherever the parameter races, and its points."""
    x = points(t)
    for _ in range(12):
        chords = norm(np.diff(x, axis=0))
        long = (chords > chords.sum() / 5500) & (np.diff(t) > 1e-12)
        if not long.any() or len(t) > 8 * SURVEY:
            break
        after = np.flatnonzero(long) + 1
        middle = (t[after - 1] + t[after]) / 2
        t, x = np.insert(t, after, middle), np.insert(x, after, points(middle), axis=0)
    return t, x


def _wall_values(name: str, wall: Wall, zeta: Floats) -> Floats:
    if not callable(wall):
        return np.full(len(zeta), finite(name, wall))

    def checked(zeta: float, value: Any) -> float:
        number = np.asarray(value).item() if np.size(value) == 1 else value
        return finite(f"{name} at ζ = {zeta:g}", number)

    return _values(wall, zeta.tolist(), (), checked)


def _values(
    function: Callable[[float], Any],
    arguments: Floats | list[float],
    shape: tuple[int, ...],
    checked: Callable[[float, Any], Any],
) -> Floats:
    """Call a function for each argument. Only if the values look wrong is each one `checked`."""
    # A function may hand back one array again and again, with new contents.
    returned = [v.copy() if isinstance(v := function(x), np.ndarray) else v for x in arguments]
    try:
        values = np.array(returned)
        numbers = values.dtype.kind in "fi" and values.shape[1:] == shape
        if numbers and (np.abs(values) <= LARGEST).all():
            return values.astype(float)
    except ValueError:
        pass
    return np.array([checked(x, value) for x, value in zip(arguments, returned, strict=True)])
