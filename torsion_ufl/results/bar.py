"""The bar in 3D: its options, and the samples that it is drawn from."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..errors import InputError, finite, positive
from ..fem.samples import Samples
from ..support.arrays import Floats
from ..support.parallel import check_in_step, on_root, together
from ..views import opengl
from ..views.bar import Face, Twisted, draw_bar
from .constants import Constants
from .figures import stress_magnitude
from .sampling import colour_limit, lattice, steps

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
    face = _face(result)
    centre = np.array(result.shear_centre or result.pole)

    def draw() -> None:
        assert face is not None
        draw_bar(plotter, face, Twisted(centre, length, math.radians(twist)))
        if path is not None:
            Path(path).parent.mkdir(parents=True, exist_ok=True)
            plotter.screenshot(path)

    on_root(result.comm, draw)
    return plotter


def _face(result: Constants) -> Face | None:
    """The samples of all ranks, on rank 0."""
    space, count, stress = result._space, steps(result, _TRIANGLES), stress_magnitude(result)
    solution = result._solution

    def values(samples: Samples) -> Floats:
        psi = -solution.omega(samples) if result._connected else solution.psi(samples)
        return np.dstack([samples.x + solution.origin, psi, stress(samples)])

    points, triangles = lattice(space.layout.cell_type, count)
    samples, sides = Samples(space, points), space.element.along_sides(np.linspace(0, 1, count + 1))
    rims = values(Samples(space, sides.reshape(-1, 2))).reshape(-1, *sides.shape[:2], 4)
    lines = (
        rims[on[space.cells]] for on in (space.layout.edges.on_boundary, space.layout.on_interface)
    )
    pieces = result.comm.gather((values(samples), samples.area_ratio, *lines))
    if pieces is None:
        return None
    inside, areas, rim, interfaces = map(np.concatenate, zip(*pieces, strict=True))
    corners = [c.point for c in result.section.corners if abs(c.angle - 180) > 20]
    top = colour_limit(result, inside[..., 3], areas)
    return Face(inside, triangles, rim, interfaces, corners, top, "tau_max" in result.notes)
