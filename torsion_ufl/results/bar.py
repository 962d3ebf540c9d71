"""The twisted, warped bar in 3D, coloured by its shear stress."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError, finite, positive
from ..fem.samples import Samples
from ..support.arrays import Floats, Ints, perp
from ..support.parallel import check_in_step, on_root, together
from ..views import opengl
from ..views.style import INK
from .constants import Constants
from .figures import stress_magnitude
from .sampling import colour_limit, gathered, lattice, steps

if TYPE_CHECKING:
    from pyvista import Plotter


MAX_TWIST = 720
_FORMATS = (".png", ".jpg")
_TRIANGLES = 20_000  # of an end face; a browser turns that many with ease


def bar(
    result: Constants,
    *,
    length: float | None = None,
    twist: float = 30.0,
    path: str | Path | None = None,
) -> "Plotter":
    """The bar along x, with its end at `length` turned by `twist` degrees.

    Collective. Rank 0 draws, and the plotters of the others are empty.
    """
    length = 2 * result.section.size if length is None else positive("the length", length)
    if abs(finite("the twist", twist)) > MAX_TWIST:
        raise InputError(f"the twist must be within ±{MAX_TWIST}°, not {twist:g}°")
    if path is not None and Path(path).suffix.lower() not in _FORMATS:
        raise InputError(f"cannot draw to {path}: the name must end in {', '.join(_FORMATS)}")
    check_in_step(result.comm, "bar")
    together(result.comm, opengl.pyvista)
    on_root(result.comm, opengl.choose_window)

    plotter = opengl.plotter(off_screen=path is not None)
    samples = _sampled(result)
    centre = np.array(result.shear_centre or result.pole)

    def draw() -> None:
        assert samples is not None
        _draw(plotter, result, _Twisted(centre, length, math.radians(twist)), *samples)
        if path is not None:
            Path(path).parent.mkdir(parents=True, exist_ok=True)
            plotter.screenshot(path)

    on_root(result.comm, draw)
    return plotter


class _Twisted:
    """Saint-Venant's motion: each section turns by θx about `centre`, and warps by θψ."""

    def __init__(self, centre: Floats, length: float, twist: float) -> None:
        self.centre, self.length, self.rate = centre, length, twist / length
        self.stations = np.linspace(0, length, 9 + math.ceil(abs(math.degrees(twist)) / 2))

    def __call__(self, samples: Floats, x: Any) -> Floats:
        """Where `samples` (…, 4), each (y, z, ψ, |τ|), of the sections at `x` move to."""
        r, angle = samples[..., :2] - self.centre, self.rate * np.asarray(x)[..., None]
        turned = self.centre + np.cos(angle) * r + np.sin(angle) * perp(r)
        return np.concatenate([(x + self.rate * samples[..., 2])[..., None], turned], axis=-1)


def _sampled(result: Constants) -> list[Any] | None:
    """(y, z, ψ, |τ|) in the cells, the area at these points, and the same along the outline."""
    space, count, stress = result._space, steps(result, _TRIANGLES), stress_magnitude(result)

    def values(samples: Samples) -> Floats:
        psi = (
            -result._solution.omega(samples) if result._connected else result._solution.psi(samples)
        )
        return np.dstack([samples.x + result._solution.origin, psi, stress(samples)])

    inside = Samples(space, lattice(space.layout.cell_type, count)[0])
    sides = space.element.along_sides(np.linspace(0, 1, count + 1))
    rims = values(Samples(space, sides.reshape(-1, 2))).reshape(-1, *sides.shape[:2], 4)
    return gathered(
        result, values(inside), inside.area_ratio, rims[space.layout.edges.on_boundary[space.cells]]
    )


def _draw(
    plotter: Any, result: Constants, moved: _Twisted, face: Floats, areas: Floats, rim: Floats
) -> None:
    pv = opengl.pyvista()
    triangles = lattice(result._space.layout.cell_type, rim.shape[1] - 1)[1]
    pieces = [
        (moved(face, 0.0), face, triangles[:, ::-1]),
        (moved(face, moved.length), face, triangles),
        (moved(rim[:, :, None], moved.stations), rim[:, :, None], _grid(rim, moved.stations)),
    ]
    surface = pv.merge([_surface(*piece) for piece in pieces], merge_points=False)
    unbounded = "tau_max" in result.notes
    plotter.add_mesh(
        surface,
        name="bar",
        scalars="tau",
        cmap="viridis",
        clim=(0, colour_limit(result, face[..., 3], areas)),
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

    edges = [moved(rim, 0.0), moved(rim, moved.length)]
    if corners := [c.point for c in result.section.corners if abs(c.angle - 180) > 20]:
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
