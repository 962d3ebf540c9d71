"""Drawing the twisted, warped bar in 3D, coloured by its shear stress."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints, Point, perp
from . import opengl
from .style import INK


class Face(NamedTuple):
    """A section's samples, each of which is (y, z, ψ, |τ|)."""

    inside: Floats  # (cells, points, 4)
    triangles: Ints  # between the points of one cell
    rim: Floats  # (edges, points, 4), along the boundary
    interfaces: Floats  # the same, between materials
    corners: list[Point]  # from which lines run along the bar
    top: float  # the stress at which the colours end
    unbounded: bool  # whether the true stress is


class Twisted:
    """Saint-Venant's motion: each section turns by θx about `centre`, and warps by θψ."""

    def __init__(self, centre: Floats, length: float, twist: float) -> None:
        self.centre, self.length, self.rate = centre, length, twist / length
        self.stations = np.linspace(0, length, 9 + math.ceil(abs(math.degrees(twist)) / 2))

    def __call__(self, samples: Floats, x: Any) -> Floats:
        """Where `samples` (…, 4), each (y, z, ψ, |τ|), of the sections at `x` move to."""
        r, angle = samples[..., :2] - self.centre, self.rate * np.asarray(x)[..., None]
        turned = self.centre + np.cos(angle) * r + np.sin(angle) * perp(r)
        return np.concatenate([(x + self.rate * samples[..., 2])[..., None], turned], axis=-1)


def draw_bar(plotter: Any, face: Face, moved: Twisted) -> None:
    """Add the actors "bar" and "edges".

    Args:
        plotter: A pyvista plotter.
        face: The section.
        moved: Its motion along the bar.
    """
    pv, (inside, triangles, rim, interfaces, corners, top, unbounded) = opengl.pyvista(), face
    pieces = [
        (moved(inside, 0.0), inside, triangles[:, ::-1]),
        (moved(inside, moved.length), inside, triangles),
        (moved(rim[:, :, None], moved.stations), rim[:, :, None], _grid(rim, moved.stations)),
    ]
    surface = pv.merge([_surface(*piece) for piece in pieces], merge_points=False)
    plotter.add_mesh(
        surface,
        name="bar",
        scalars="tau",
        cmap="viridis",
        clim=(0, top),
        smooth_shading=True,
        ambient=0.35,
        diffuse=0.75,
        scalar_bar_args={
            "title": "shear stress\nper unit torque\n" + "(unbounded\nat corners)\n" * unbounded,
            "fmt": "%.3g",
            "color": INK,
            "vertical": True,
            "position_x": 0.87,
            "position_y": 0.2,
            "height": 0.55,
            "width": 0.06,
            "title_font_size": 18,
            "label_font_size": 16,
        },
    )

    edges = [moved(np.concatenate([rim, interfaces]), x) for x in (0.0, moved.length)]
    if corners:
        starts = rim[:, 0]
        nearest = [np.abs(starts[:, :2] - corner).sum(axis=1).argmin() for corner in corners]
        edges.append(moved(starts[nearest, None], moved.stations))
    lines = pv.merge([_lines(points) for points in edges], merge_points=False)
    plotter.add_mesh(lines, name="edges", color=INK, line_width=1.5)
    plotter.view_vector((1, 0.75, 0.45), viewup=(0, 0, 1))


def _grid(rim: Floats, stations: Floats) -> Ints:
    """The triangles that one edge of the outline sweeps along the bar."""
    n = len(stations)
    corner = np.arange((rim.shape[1] - 1) * n).reshape(-1, n)[:, :-1, None]
    return (corner + np.array([0, n, n + 1, 0, n + 1, 1])).reshape(-1, 3)


def _surface(points: Floats, samples: Floats, triangles: Ints) -> Any:
    """Patches `points` (patches, …, 3), each of which has the same `triangles`."""
    first = points[0].size // 3 * np.arange(len(points))[:, None, None]
    faces = (first + triangles).reshape(-1, 3)
    surface = opengl.pyvista().PolyData.from_regular_faces(points.reshape(-1, 3), faces)
    surface["tau"] = np.broadcast_to(samples[..., 3], points.shape[:-1]).ravel()
    return surface


def _lines(points: Floats) -> Any:
    """Polylines through `points` (lines, points, 3)."""
    numbers = np.arange(points.size // 3).reshape(points.shape[:2])
    cells = np.insert(numbers, 0, points.shape[1], axis=1)
    return opengl.pyvista().PolyData(points.reshape(-1, 3), lines=cells.ravel())
