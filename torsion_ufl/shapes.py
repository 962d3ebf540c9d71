"""Sections from their dimensions. Widths run along y, heights along z; angles are in degrees."""

import functools
import inspect
from collections.abc import Callable

from .errors import InputError, positive
from .geometry.curves import Arc, EllipticArc, Line
from .geometry.outline import Outline
from .geometry.paths import Path, polyline
from .geometry.section import Section
from .geometry.special import LSection, SlitDisc
from .geometry.strip import Strip
from .support.arrays import LARGEST, SMALLEST

__all__ = [
    "angle",
    "channel",
    "circle",
    "ellipse",
    "hollow_rectangle",
    "i_section",
    "l_section",
    "lipped_channel",
    "open_tube",
    "rectangle",
    "sector",
    "slotted_annulus",
    "tee",
    "tube",
]

_MAY_BE_ZERO = frozenset({"r", "r1", "r2", "r_outer", "r_inner", "fillet", "lip"})


def _shape[**P, S: Section](draw: Callable[P, S]) -> Callable[P, S]:
    """Check a shape's dimensions, and name the section and its errors as the command line would."""
    signature, kind = inspect.signature(draw), draw.__name__.replace("_", "-")

    @functools.wraps(draw)
    def checked(*args: P.args, **kwargs: P.kwargs) -> S:
        given = signature.bind(*args, **kwargs)
        given.apply_defaults()
        try:
            sizes = {
                key: _dimension(key, value)
                for key, value in given.arguments.items()
                if value is not None or signature.parameters[key].default is not None
            }
            given.arguments.update(sizes)
            section = draw(*given.args, **given.kwargs)
        except InputError as error:
            raise InputError(f"{kind}: {error}") from None
        return section.named(" ".join([kind, *(f"{k}={v:.10g}" for k, v in sizes.items())]))

    return checked


@_shape
def rectangle(b: float, h: float) -> Outline:
    """A rectangle `b` wide and `h` high, centred on the origin."""
    return Outline(_rounded_rectangle(b, h, 0))


@_shape
def circle(radius: float) -> Outline:
    """A disc about the origin."""
    return Outline(Arc((0, 0), radius))


@_shape
def ellipse(a: float, b: float) -> Outline:
    """An ellipse about the origin, with the semi-axis `a` along y and `b` along z."""
    return Outline(EllipticArc((0, 0), (a, 0), (0, b)))


@_shape
def sector(radius: float, angle: float) -> Outline:
    """A sector about the origin, anticlockwise from the y axis. 360° is a disc with a slit."""
    if angle == 360:
        return SlitDisc(radius)
    rim = Arc((0, 0), radius, 0, angle)
    return Outline([Line((0, 0), rim.start), rim, Line(rim.end, (0, 0))])


@_shape
def tube(radius: float, thickness: float) -> Strip:
    """A closed circular tube about the origin. `radius` is the mid radius."""
    return _ring(radius, thickness, 360, closed=True)


@_shape
def i_section(
    h: float,
    b: float,
    tw: float,
    tf: float,
    r: float = 0,
    b_bottom: float | None = None,
    tf_bottom: float | None = None,
) -> Outline:
    """An I with parallel flanges and root radius `r`. The origin is at half height in the web.

    The bottom flange is like the top one, unless `b_bottom` or `tf_bottom` says otherwise.
    """
    b_bottom, tf_bottom = b_bottom or b, tf_bottom or tf
    _fits("the web and its fillets", "tw + 2·r", tw + 2 * r, "the flanges", min(b, b_bottom))
    _fits("the flanges and fillets", "tf + tf_bottom + 2·r", tf + tf_bottom + 2 * r, "h", h)
    _less("tf + tf_bottom", tf + tf_bottom, "h", h)
    low, high = -h / 2 + tf_bottom, h / 2 - tf
    bottom = [(b_bottom / 2, -h / 2, 0), (b_bottom / 2, low, 0), (tw / 2, low, r)]
    top = [(tw / 2, high, r), (b / 2, high, 0), (b / 2, h / 2, 0)]
    return _symmetric([*bottom, *top])


@_shape
def tee(h: float, b: float, tw: float, tf: float, r: float = 0) -> Outline:
    """A T with its flange on top and root radius `r`. The origin is at half height in the web."""
    _fits("the web and its fillets", "tw + 2·r", tw + 2 * r, "b", b)
    _fits("the flange and fillet", "tf + r", tf + r, "h", h)
    _less("tf", tf, "h", h)
    high = h / 2 - tf
    return _symmetric([(tw / 2, -h / 2, 0), (tw / 2, high, r), (b / 2, high, 0), (b / 2, h / 2, 0)])


@_shape
def channel(h: float, b: float, tw: float, tf: float, r: float = 0) -> Outline:
    """A channel with parallel flanges that point along y, and root radius `r`.

    The origin is at half height on the back of the web.
    """
    _fits("the web and its fillet", "tw + r", tw + r, "b", b)
    _fits("the flanges and fillets", "2·tf + 2·r", 2 * tf + 2 * r, "h", h)
    _less("2·tf", 2 * tf, "h", h)
    top = [(tw, h / 2 - tf, r), (b, h / 2 - tf, 0), (b, h / 2, 0), (0, h / 2, 0)]
    return _rounded([*((y, -z, radius) for y, z, radius in reversed(top)), *top])


@_shape
def angle(a: float, b: float, t: float, r1: float = 0, r2: float = 0) -> Outline:
    """An angle with its heel at the origin, the leg `a` along z and the leg `b` along y.

    `r1` is the root radius, and `r2` rounds the inner edge of each toe.
    """
    _less("t", t, "the shorter leg", min(a, b))
    _fits("the toes", "r2", r2, "t", t)
    _fits("the wall and its radii", "t + r1 + r2", t + r1 + r2, "the shorter leg", min(a, b))
    return _rounded([(0, 0, 0), (b, 0, 0), (b, t, r2), (t, t, r1), (t, a, r2), (0, a, 0)])


@_shape
def hollow_rectangle(
    h: float, b: float, t: float, r_outer: float = 0, r_inner: float | None = None
) -> Outline:
    """A box centred on the origin. Unless given, `r_inner` is `r_outer` − `t`, or 0."""
    r_inner = max(r_outer - t, 0) if r_inner is None else r_inner
    _less("2·t", 2 * t, "the shorter side", min(b, h))
    _fits("the outer corners", "2·r_outer", 2 * r_outer, "the shorter side", min(b, h))
    _fits("the inner corners", "2·r_inner", 2 * r_inner, "the hole", min(b, h) - 2 * t)
    if (r_outer - r_inner) * (1 - 0.5**0.5) >= t:
        raise InputError("the outer corners cut through the wall: r_inner must be larger")
    hole = _rounded_rectangle(b - 2 * t, h - 2 * t, r_inner)
    return Outline(_rounded_rectangle(b, h, r_outer), hole)


@_shape
def lipped_channel(h: float, b: float, lip: float, t: float, r: float) -> Strip | Outline:
    """A cold-formed channel with outer dimensions `h`, `b`, `lip` and inner bend radius `r`.

    It lies like `channel`; `lip=0` leaves the lips out. It is a `Strip`, except that no intrinsic
    coordinates reach into the sharp inner corners of `r=0`.
    """
    bend = r + t
    _less("2·lip" if lip else "2·t", 2 * (lip or t), "h", h)
    _fits("the bends", "2·(r + t)", 2 * bend, "h", h)
    if lip:
        _less("2·t", 2 * t, "b", b)
        _fits("the bends", "2·(r + t)", 2 * bend, "b", b)
        _fits("the bends", "r + t", bend, "lip", lip)
    else:
        _fits("the bends", "r + t", bend, "b", b)

    def line(depth: float) -> Path:
        """The line at a depth below the outer face, from the upper free edge to the lower."""
        z = h / 2 - depth
        edge = [(b - depth, h / 2 - lip), (b - depth, z)] if lip else [(b, z)]
        top = [*edge, (depth, z)]
        return polyline([*top, *((y, -z) for y, z in reversed(top))], bend - depth)

    if r:
        return Strip(line(t / 2), t)
    outer, inner = line(0), [curve.reversed() for curve in reversed(line(t))]
    return Outline(
        [outer, Line(outer[-1].end, inner[0].start), inner, Line(inner[-1].end, outer[0].start)]
    )


@_shape
def slotted_annulus(radius: float = 1, thickness: float = 1, angle: float = 300) -> Strip:
    """The thick ring of Aalto, Paavola & Salonen, with its slot centred on the +y axis.

    `radius` is the mid radius, and `angle` is what the wall covers; at 360° the slot is a slit.
    """
    return _ring(radius, thickness, angle, closed=False)


@_shape
def open_tube(radius: float = 1, thickness: float = 0.2, angle: float = 300) -> Strip:
    """The open tube of Aalto, Paavola & Salonen: a `slotted_annulus` with a thin wall."""
    return _ring(radius, thickness, angle, closed=False)


@_shape
def l_section(leg: float = 1.5, thickness: float = 0.5, fillet: float = 0.2) -> LSection:
    """The equal L of Aalto, Paavola & Salonen, with its heel at the origin."""
    _less("thickness", thickness, "leg", leg)
    _fits("the wall and its fillet", "thickness + fillet", thickness + fillet, "leg", leg)
    return LSection(leg, thickness, fillet)


def _ring(radius: float, thickness: float, angle: float, *, closed: bool) -> Strip:
    _less("thickness", thickness, "twice the mid radius", 2 * radius)
    return Strip(Arc((0, 0), radius, 180 - angle / 2, angle), thickness, closed=closed)


def _rounded_rectangle(b: float, h: float, radius: float) -> Path:
    corners = [(-b / 2, -h / 2), (b / 2, -h / 2), (b / 2, h / 2), (-b / 2, h / 2)]
    return polyline(corners, radius, closed=True)


def _rounded(corners: list[tuple[float, float, float]]) -> Outline:
    """The polygon of corners (y, z, radius)."""
    return Outline(polyline([c[:2] for c in corners], [c[2] for c in corners], closed=True))


def _symmetric(right: list[tuple[float, float, float]]) -> Outline:
    """The polygon of corners (y, z, radius) and their mirror images in the z axis."""
    return _rounded([*right, *((-y, z, radius) for y, z, radius in reversed(right))])


def _dimension(name: str, value: float) -> float:
    size = positive(name, value, or_zero=name in _MAY_BE_ZERO)
    if name == "angle" and size > 360:
        raise InputError(f"angle must be at most 360°, not {size:g}°")
    if size and not 100 * SMALLEST <= size <= LARGEST / 100:
        span = f"{100 * SMALLEST:g} and {LARGEST / 100:g}"
        raise InputError(f"{name} must lie between {span}, not {size:g}")
    return size


def _less(name: str, value: float, bound_name: str, bound: float) -> None:
    if value >= bound * (1 - 1e-12):
        raise InputError(f"{name} = {value:g} must be less than {bound_name} ({bound:g})")


def _fits(what: str, formula: str, needed: float, room_name: str, room: float) -> None:
    if needed > room * (1 + 1e-12):
        raise InputError(
            f"{what} do not fit: {formula} = {needed:g} is more than {room_name} ({room:g})"
        )
