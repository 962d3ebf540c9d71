"""Tables of the stresses and the warping, along the boundary and across a wall."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pandas import DataFrame

from ..errors import InputError, finite, place, whole
from ..fem.samples import Samples
from ..geometry.composites.composite import Composite
from ..geometry.maps.mapped import Mapped
from ..geometry.section import Section
from ..geometry.spine import frame
from ..geometry.strip import Strip
from ..mesh import lines
from ..mesh.blocks import Wall
from ..mesh.layout import SIDES, VERTICES, Layout
from ..support.arrays import Floats, Ints, as_point, dot, norm, perp
from ..theory.thin_walled import ThinWalled
from .fields import Fields
from .sampling import unbounded_at

type Columns = dict[str, Any]

_MOST_POINTS = 100_000
_FACET = (
    20  # degrees; where the boundary turns by less, the normal of either side will do for a cut
)
# A cut at the end of a wall is made this share of its length within it, since the other end of a
# slit tube lies at the same place.
_WITHIN = 1e-10


class _Line(NamedTuple):
    """The rows of a table, in the mesh's coordinates."""

    columns: Columns  # those that say where each row is
    x: Floats
    tangents: Floats  # the unit vectors along which `tau_t` is measured
    regions: Ints


def along_boundary(result: Fields, points: int) -> DataFrame:
    """The table of `Result.along_boundary`. Collective."""
    count = whole("points", points, 2, _MOST_POINTS)
    space, section = result._space, _shape(result)
    layout = space.layout
    on = lines.along_boundary(layout, section.loops(), count, max(space.degree, 2) + 1)

    local = np.full(len(layout), -1)
    local[space.cells] = np.arange(len(space.cells))
    mine = local[on.cell] >= 0
    samples = Samples(space, on.reference[mine, None], local[on.cell[mine]])
    a, b = VERTICES[layout.cell_type][SIDES[layout.cell_type][on.side[mine]].T]
    tangents = np.einsum("ci,icj->cj", b - a, samples.tangents[:, :, 0])
    values = np.zeros((len(on.cell), 6))
    values[mine] = np.hstack([_sampled(result, samples)[:, 0], tangents / norm(tangents)[:, None]])
    values, tangents = np.split(space.sum(values), [4], axis=1)

    columns: Columns = {"loop": on.loop, "s": on.s}
    uv = layout.parameters(on.cell, on.reference[:, None])[:, 0]
    if isinstance(section, Mapped) and all(block.map is not None for block in layout.blocks):
        columns |= _own_coordinates(section, uv)
    elif isinstance(section, Strip) and all(isinstance(b, Wall) for b in layout.blocks):
        columns |= _wall_coordinates(layout, on, uv)
    return _table(result, _Line(columns, on.x, tangents, layout.region[on.cell]), values)


def across_wall(result: Fields, zeta: float | None, at: ArrayLike | None, points: int) -> DataFrame:
    """The table of `Result.across_wall`. Collective."""
    fractions = np.linspace(0, 1, whole("points", points, 2, _MOST_POINTS))
    solution = result._solution
    section, layout = _shape(result), solution.layout
    if (zeta is None) == (at is None):
        raise InputError("give either zeta, a place along the wall, or at=(y, z), a point on it")
    if at is not None:
        line = _from_point(result, as_point("at", at), fractions)
    elif isinstance(section, Strip):
        line = _across_strip(section, layout, _within(zeta, "ζ", (0, section.length)), fractions)
    elif isinstance(section, Mapped):
        line = _across_map(section, zeta, fractions)
    else:
        raise InputError(
            f"{result.section.name} has no spine along which to measure zeta: give at=(y, z), a "
            "point on the wall"
        )
    values = solution.locator.in_mesh(line.x, partial(_sampled, result), line.regions)
    return _table(result, line, values)


def _shape(result: Fields) -> Section:
    """The section without its materials, in the mesh's coordinates."""
    section = result._solution.setting.section
    return section.shape if isinstance(section, Composite) else section


def _sampled(result: Fields, samples: Samples) -> Floats:
    """τ_y, τ_z, ω and ψ."""
    solution = result._solution
    omega = solution.omega(samples) if result._connected else np.full(samples.shape, np.nan)
    return np.dstack([solution.tau(samples), omega, solution.psi(samples)])


def _table(result: Fields, line: _Line, values: Floats) -> DataFrame:
    section, shape = result._solution.setting.section, _shape(result)
    unbounded, tiny = np.zeros(len(values), dtype=bool), 1e-9 * section.size
    for point in unbounded_at(section):
        unbounded |= norm(line.x - point) < tiny
    tau = np.where(unbounded[:, None], np.nan, values[:, :2])

    y, z = (line.x + result._solution.origin).T
    columns = line.columns | {"y": y, "z": z}
    if isinstance(section, Composite):
        columns["material"] = np.array(section.material_names)[line.regions]
    columns |= {"tau": np.where(unbounded, np.inf, norm(tau)), "tau_t": dot(tau, line.tangents)}
    columns |= {"tau_y": tau[:, 0], "tau_z": tau[:, 1], "omega": values[:, 2], "psi": values[:, 3]}
    if isinstance(shape, Strip) and "zeta" in columns:
        e_zeta = _spine_tangents(shape, columns["zeta"])
        columns |= {"tau_eta": -dot(tau, perp(e_zeta)), "tau_zeta": dot(tau, e_zeta)}
        if shape is section:
            columns |= _thin_walled(shape, columns, dot(e_zeta, line.tangents))
    table = DataFrame(columns)
    table.attrs.update(name=section.name, unit=section.unit)
    return table


def _thin_walled(strip: Strip, columns: Columns, alignment: Floats) -> Columns:
    """Thin-walled theory's values. It has no stress for the two ends of an open wall."""
    theory, zeta, eta = ThinWalled(strip), columns["zeta"], columns["eta"]
    tau = np.where(columns.get("face", "") == "end", np.nan, theory.tau(zeta, eta))
    return {
        "tau_thin_walled": np.abs(tau),
        "tau_t_thin_walled": tau * np.sign(alignment),
        "tau_zeta_thin_walled": tau,
        "omega_thin_walled": theory.omega(zeta, eta),
    }


def _spine_tangents(strip: Strip, zeta: Floats) -> Floats:
    which = np.searchsorted([stretch.start for stretch in strip.stretches[1:]], zeta)
    tangents = np.empty((len(zeta), 2))
    for number in np.unique(which):
        stretch, rows = strip.stretches[number], which == number
        tangents[rows] = frame(stretch.spine, zeta[rows] - stretch.start).e_zeta
    return tangents


def _wall_coordinates(layout: Layout, on: lines.OnSides, uv: Floats) -> Columns:
    eta, zeta = np.empty((2, len(uv)))
    for number, rows in layout.by_block(on.cell):
        wall = layout.blocks[number]
        assert isinstance(wall, Wall)
        eta[rows], zeta[rows] = wall.coordinates(layout.parent[on.cell[rows]], uv[rows]).T
        zeta[rows] += wall.stretch.start
    start, end = layout.uv[on.cell, SIDES[layout.cell_type][on.side].T, 1]
    face = np.select([end > start, end < start], ["right", "left"], "end")
    return {"face": face, "zeta": zeta, "eta": eta}


def _own_coordinates(section: Mapped, q: Floats) -> Columns:
    first, last = np.transpose(section._ranges)
    return dict(zip("uv", (first * (1 - q) + last * q).T, strict=True))


def _across_strip(strip: Strip, layout: Layout, zeta: float, fractions: Floats) -> _Line:
    inside = np.clip(zeta, _WITHIN * strip.length, (1 - _WITHIN) * strip.length)
    stretch = [stretch for stretch in strip.stretches if stretch.start <= inside][-1]
    spine = frame(stretch.spine, np.asarray(inside - stretch.start))
    along = np.asarray((inside - stretch.start) / stretch.spine.length)
    left, thickness = stretch.eta(0, along), float(stretch.thickness(along))
    layers = lines.Layers(np.zeros(1), np.zeros(1, dtype=int), thickness)
    if layout.region.any():
        layers = lines.layers_along(layout, spine.position(left), spine.e_eta, thickness)
    s, regions = _in_layers(layers, fractions)
    columns = {"s": s, "zeta": np.full(len(s), zeta), "eta": left + s}
    return _Line(columns, spine.position(left + s), spine.e_zeta, regions)


def _across_map(section: Mapped, zeta: Any, fractions: Floats) -> _Line:
    along = 0 if section.closed_axis == 0 else 1
    (first, last), across = section._ranges[along], section._ranges[1 - along]
    value = _within(zeta, "uv"[along], (first, last))
    q = np.empty((len(fractions), 2))
    q[:, along] = np.clip((value - first) / (last - first), _WITHIN, 1 - _WITHIN)
    q[:, 1 - along] = fractions if across[0] < across[1] else fractions[::-1]
    s = section.map.line(1 - along, q[0, along]).arc_length(q[:, 1 - along])
    columns = {"s": np.abs(s - s[0])} | _own_coordinates(section, q)
    columns["uv"[along]] = np.full(len(q), value)
    tangents = section.map.jacobian(q)[..., along] * np.sign(last - first)
    regions = np.zeros(len(q), dtype=int)
    return _Line(columns, section.map.position(q), tangents / norm(tangents)[:, None], regions)


def _from_point(result: Fields, point: Floats, fractions: Floats) -> _Line:
    layout, section = result._solution.layout, result._solution.setting.section
    near = point - result._solution.origin
    start, normal = lines.nearest_normal(layout, near)
    layers = lines.layers_along(layout, start, normal)
    sharp = (corner.point for corner in section.corners if abs(corner.angle - 180) > _FACET)
    at_corner = any(norm(start - corner) < 1e-7 * section.size for corner in sharp)
    if at_corner or not len(layers.starts) or not np.isfinite(layers.end):
        raise InputError(
            f"the boundary nearest to {place(point)} is a corner, from which no one line leads "
            "across the wall: give a point on a face"
        )
    if norm(near - start) > layers.end:
        raise InputError(f"the point {place(point)} is outside the section")
    s, regions = _in_layers(layers, fractions)
    return _Line({"s": s}, start + s[:, None] * normal, -perp(normal), regions)


def _in_layers(layers: lines.Layers, fractions: Floats) -> tuple[Floats, Ints]:
    """The distances at `fractions` of each layer, and their regions."""
    starts, ends = layers.starts[:, None], np.append(layers.starts[1:], layers.end)[:, None]
    s = starts * (1 - fractions) + ends * fractions
    return s.ravel(), np.repeat(layers.regions, len(fractions))


def _within(zeta: Any, name: str, ends: tuple[float, float]) -> float:
    if np.ndim(zeta):
        raise InputError("zeta is one number, a place along the wall; give a point as at=(y, z)")
    value, (low, high) = finite("zeta", zeta), sorted(ends)
    if not abs(value - (low + high) / 2) <= (0.5 + 1e-9) * (high - low):
        raise InputError(f"zeta is {name}, which runs from {low:.9g} to {high:.9g}, not {value:g}")
    return value
