"""Sections from their dimensions. Widths run along y, heights along z; angles are in degrees.

Each function returns the section, named as the command line would name it.
"""

from .errors import InputError
from .geometry.curves import Arc, EllipticArc, Line
from .geometry.dimensions import fits, less, shape
from .geometry.outline import Outline
from .geometry.paths import Path, polyline, reverse
from .geometry.section import Region
from .geometry.special import LSection, SlitDisc
from .geometry.strip import Strip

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


@shape
def rectangle(b: float, h: float) -> Outline:
    """A rectangle centred on the origin.

    Args:
        b: The width.
        h: The height.
    """
    return _outline(min(b, h) / max(b, h), _rounded_rectangle(b, h, 0))


@shape
def circle(radius: float) -> Outline:
    """A disc about the origin.

    Args:
        radius: Its radius.
    """
    return Outline(Arc((0, 0), radius))


@shape
def ellipse(a: float, b: float) -> Outline:
    """An ellipse about the origin.

    Args:
        a: The semi-axis along y.
        b: The semi-axis along z.
    """
    return Outline(EllipticArc((0, 0), (a, 0), (0, b)))


@shape
def sector(radius: float, angle: float) -> Outline:
    """A sector about the origin, anticlockwise from the y axis.

    Args:
        radius: Its radius.
        angle: Its opening; 360° is a disc with a slit.
    """
    if angle == 360:
        return SlitDisc(radius)
    rim = Arc((0, 0), radius, 0, angle)
    return Outline([Line((0, 0), rim.start), rim, Line(rim.end, (0, 0))])


@shape
def tube(radius: float, thickness: float) -> Strip:
    """A closed circular tube about the origin.

    Args:
        radius: The mid radius.
        thickness: That of the wall.
    """
    return _ring(radius, thickness, 360, closed=True)


@shape
def i_section(
    h: float,
    b: float,
    tw: float,
    tf: float,
    r: float = 0,
    b_bottom: float | None = None,
    tf_bottom: float | None = None,
) -> Outline:
    """An I with parallel flanges. The origin is at half height in the web.

    Args:
        h: The overall height.
        b: The width of a flange.
        tw: The thickness of the web.
        tf: The thickness of a flange.
        r: The root radius.
        b_bottom: The width of the bottom flange, if it differs.
        tf_bottom: Its thickness, if that differs.
    """
    b_bottom, tf_bottom = b_bottom or b, tf_bottom or tf
    fits("the web and its fillets", "tw + 2·r", tw + 2 * r, "the flanges", min(b, b_bottom))
    fits("the flanges and fillets", "tf + tf_bottom + 2·r", tf + tf_bottom + 2 * r, "h", h)
    less("tf + tf_bottom", tf + tf_bottom, "h", h)
    low, high = -h / 2 + tf_bottom, h / 2 - tf
    bottom = [(b_bottom / 2, -h / 2, 0), (b_bottom / 2, low, 0), (tw / 2, low, r)]
    top = [(tw / 2, high, r), (b / 2, high, 0), (b / 2, h / 2, 0)]
    thinnest = min(tw, tf, tf_bottom, high - low) / max(h, b, b_bottom)
    return _outline(thinnest, _symmetric([*bottom, *top]))


@shape
def tee(h: float, b: float, tw: float, tf: float, r: float = 0) -> Outline:
    """A T with its flange on top. The origin is at half height in the web.

    Args:
        h: The overall height.
        b: The width of a flange.
        tw: The thickness of the web.
        tf: The thickness of a flange.
        r: The root radius.
    """
    fits("the web and its fillets", "tw + 2·r", tw + 2 * r, "b", b)
    fits("the flange and fillet", "tf + r", tf + r, "h", h)
    less("tf", tf, "h", h)
    high = h / 2 - tf
    right = [(tw / 2, -h / 2, 0), (tw / 2, high, r), (b / 2, high, 0), (b / 2, h / 2, 0)]
    return _outline(min(tw, tf, h - tf) / max(h, b), _symmetric(right))


@shape
def channel(h: float, b: float, tw: float, tf: float, r: float = 0) -> Outline:
    """A channel with parallel flanges along y. The origin is at half height on its back.

    Args:
        h: The overall height.
        b: The width of a flange.
        tw: The thickness of the web.
        tf: The thickness of a flange.
        r: The root radius.
    """
    fits("the web and its fillet", "tw + r", tw + r, "b", b)
    fits("the flanges and fillets", "2·tf + 2·r", 2 * tf + 2 * r, "h", h)
    less("2·tf", 2 * tf, "h", h)
    top = [(tw, h / 2 - tf, r), (b, h / 2 - tf, 0), (b, h / 2, 0), (0, h / 2, 0)]
    corners = [*((y, -z, radius) for y, z, radius in reversed(top)), *top]
    return _outline(min(tw, tf, h - 2 * tf) / max(h, b), _rounded(corners))


@shape
def angle(a: float, b: float, t: float, r1: float = 0, r2: float = 0) -> Outline:
    """An angle with its heel at the origin.

    Args:
        a: The leg along z.
        b: The leg along y.
        t: The thickness of both.
        r1: The root radius.
        r2: The radius on the inner edge of each toe.
    """
    less("t", t, "the shorter leg", min(a, b))
    fits("the toes", "r2", r2, "t", t)
    fits("the wall and its radii", "t + r1 + r2", t + r1 + r2, "the shorter leg", min(a, b))
    corners = [(0, 0, 0), (b, 0, 0), (b, t, r2), (t, t, r1), (t, a, r2), (0, a, 0)]
    return _outline(min(t, a - t, b - t) / max(a, b), _rounded(corners))


@shape
def hollow_rectangle(
    h: float, b: float, t: float, r_outer: float = 0, r_inner: float | None = None
) -> Outline:
    """A box centred on the origin.

    Args:
        h: The outer height.
        b: The outer width.
        t: The thickness of the wall.
        r_outer: The radius of the outer corners.
        r_inner: That of the inner ones; by default `r_outer` − `t`, or 0.
    """
    r_inner = max(r_outer - t, 0) if r_inner is None else r_inner
    less("2·t", 2 * t, "the shorter side", min(b, h))
    fits("the outer corners", "2·r_outer", 2 * r_outer, "the shorter side", min(b, h))
    fits("the inner corners", "2·r_inner", 2 * r_inner, "the hole", min(b, h) - 2 * t)
    at_corner = t - (r_outer - r_inner) * (1 - 0.5**0.5)
    if at_corner <= 0:
        raise InputError("the outer corners cut through the wall: r_inner must be larger")
    hole = _rounded_rectangle(b - 2 * t, h - 2 * t, r_inner)
    thinnest = min(t, at_corner, b - 2 * t, h - 2 * t) / max(h, b)
    return _outline(thinnest, _rounded_rectangle(b, h, r_outer), reverse(hole))


@shape
def lipped_channel(h: float, b: float, lip: float, t: float, r: float) -> Strip | Outline:
    """A cold-formed channel, which lies like `channel`.

    It is a `Strip`, except that no intrinsic coordinates reach into the sharp corners of `r=0`.

    Args:
        h: The outer height.
        b: The outer width.
        lip: The outer length of each lip; 0 leaves them out.
        t: The thickness of the sheet.
        r: The inner radius of the bends.
    """
    bend = r + t
    less("2·lip" if lip else "2·t", 2 * (lip or t), "h", h)
    fits("the bends", "2·(r + t)", 2 * bend, "h", h)
    if lip:
        less("2·t", 2 * t, "b", b)
        fits("the bends", "2·(r + t)", 2 * bend, "b", b)
        fits("the bends", "r + t", bend, "lip", lip)
    else:
        fits("the bends", "r + t", bend, "b", b)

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


@shape
def slotted_annulus(radius: float = 1, thickness: float = 1, angle: float = 300) -> Strip:
    """The thick ring of Aalto, Paavola & Salonen, with its slot centred on the +y axis.

    Args:
        radius: The mid radius.
        thickness: That of the wall.
        angle: What the wall covers; at 360° the slot is a slit.
    """
    return _ring(radius, thickness, angle, closed=False)


@shape
def open_tube(radius: float = 1, thickness: float = 0.2, angle: float = 300) -> Strip:
    """The open tube of Aalto, Paavola & Salonen: a `slotted_annulus` with a thin wall.

    Args:
        radius: The mid radius.
        thickness: That of the wall.
        angle: What the wall covers; at 360° the slot is a slit.
    """
    return _ring(radius, thickness, angle, closed=False)


@shape
def l_section(leg: float = 1.5, thickness: float = 0.5, fillet: float = 0.2) -> LSection:
    """The equal L of Aalto, Paavola & Salonen, with its heel at the origin.

    Args:
        leg: The outer length of each leg.
        thickness: That of the legs.
        fillet: The root radius.
    """
    less("thickness", thickness, "leg", leg)
    fits("the wall and its fillet", "thickness + fillet", thickness + fillet, "leg", leg)
    return LSection(leg, thickness, fillet)


def _ring(radius: float, thickness: float, angle: float, *, closed: bool) -> Strip:
    less("thickness", thickness, "twice the mid radius", 2 * radius)
    return Strip(Arc((0, 0), radius, 180 - angle / 2, angle), thickness, closed=closed)


def _rounded_rectangle(b: float, h: float, radius: float) -> Path:
    corners = [(-b / 2, -h / 2), (b / 2, -h / 2), (b / 2, h / 2), (-b / 2, h / 2)]
    return polyline(corners, radius, closed=True)


def _outline(thinnest: float, outer: Path, *holes: Path) -> Outline:
    """Loops with the material on their left, which stay apart by `thinnest` of the size."""
    return Outline._trusted([Region(outer, holes)]) if thinnest > 1e-6 else Outline(outer, *holes)


def _rounded(corners: list[tuple[float, float, float]]) -> Path:
    """The polygon of corners (y, z, radius)."""
    return polyline([c[:2] for c in corners], [c[2] for c in corners], closed=True)


def _symmetric(right: list[tuple[float, float, float]]) -> Path:
    """The polygon of corners (y, z, radius) and their mirror images in the z axis."""
    return _rounded([*right, *((-y, z, radius) for y, z, radius in reversed(right))])
