"""The first mesh of a composite section. Cells follow the interfaces, and share nodes there."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..errors import InputError, SolverError, place
from ..geometry.composites.composite import Composite
from ..geometry.composites.network import VOID, Edge, Network, faces
from ..geometry.contacts import distance
from ..geometry.curves import Curve, Line
from ..geometry.section import interior_angles
from ..geometry.strip import Strip
from ..support.arrays import Ints, norm, turn
from .chords import Nodes, Side
from .layers import layered_layout
from .layout import Layout, components
from .moduli import surveyed
from .refine import halve_all
from .spacing import Fineness
from .unstructured import triangulated

_MOST_AT_ONCE = 20_000  # cells; a finer mesh is made by halving, as for a section of one material
_CUSP = 0.02  # degrees; the mesher takes no sharper tip


def composite_layout(
    section: Composite,
    formulation: str,
    divisions: tuple[int, int] | None,
    patches: Sequence[Strip] | None,
    fineness: Fineness,
    plain: Callable[..., Layout],
) -> Layout:
    """Mesh a composite section.

    Args:
        section: The section.
        formulation: Its name.
        divisions: The cells through each layer and along the wall, if the user gave them.
        patches: The user's, if any.
        fineness: What the mesh must resolve.
        plain: Takes the arguments above, and meshes a section that has no materials.

    Returns:
        The cells, each with the number of its part as its region.
    """
    several = len(section.materials) > 1
    if several and (patches or (section._bonded and formulation == "patched")):
        raise InputError(
            "patches cannot be placed in a section of several parts: solve it as cartesian, or "
            "draw it as layers along one spine, which are intrinsic"
        )
    if section._bonded is None:
        layout = plain(section.shape, formulation, divisions, patches, fineness)
        if section._layers and not patches:
            layout = layered_layout(section._layers, layout, divisions, fineness)
    elif divisions:
        raise InputError(
            "divisions need parts that are layers along one spine; give a mesh size or a "
            "tolerance for other composites"
        )
    else:
        cells = 2.3 * section.moments.area / fineness.longest**2
        halvings = math.ceil(math.log(max(cells / _MOST_AT_ONCE, 1), 4))
        coarser = replace(fineness, longest=fineness.longest * 2**halvings)
        _refuse_cusps(section, section._bonded)
        layout = _meshed(_without_pinches(section._bonded), coarser)
        for _ in range(halvings):
            layout = halve_all(layout)
    fixed = divisions or fineness.longest < math.inf
    return surveyed(section, layout, None if fixed else fineness.geometry_error)


def regions_beyond(layout: Layout) -> Ints:
    """For each side of each cell, the region of the cell across it, or `VOID`."""
    of_cell = layout.edges.of_cell
    both = np.bincount(of_cell.ravel(), layout.region.repeat(of_cell.shape[1])).astype(int)
    return np.where(layout.edges.on_boundary, VOID, both[of_cell] - layout.region[:, None])


def _refuse_cusps(section: Composite, network: Network) -> None:
    for zone, loops in enumerate(network.zone_loops):
        for loop in loops:
            if (angles := interior_angles(loop)).min() < _CUSP:
                raise InputError(
                    f"{section._described(network.part(zone))} thins to nothing between tangent "
                    f"sides at {place(loop[angles.argmin()].start)}: move the parts a little apart "
                    "there, or let them overlap"
                )


def _meshed(network: Network, fineness: Fineness) -> Layout:
    """Each face by itself, on nodes that it shares with its neighbours."""
    shared: dict[Curve, Side] = {}
    for curve, twin in network.twins.items():
        nodes = Nodes(np.array([0.0, 1.0]))
        shared |= {curve: Side(curve, nodes), twin: Side(twin, nodes, backwards=True)}
    found = [
        (face, network.part(zone))
        for zone, loops in enumerate(network.zone_loops)
        if loops
        for face in faces(loops)
    ]
    apart = Layout.joined(triangulated([face for face, _ in found], fineness, shared))
    region = np.array([part for _, part in found])[apart.part_of_cell]

    rim = apart.boundary[:, 0]
    points = shapely.points(apart.points[rim])
    near = min(1e-11 * np.abs(apart.points).max(), apart.edge_lengths.min() / 4)
    number = components(
        apart.vertex_count, rim[shapely.STRtree(points).query(points, "dwithin", near).T]
    )
    layout = Layout.joined([replace(apart, cells=number[apart.cells], region=region)])
    if len(apart.boundary) - len(layout.boundary) != sum(
        len(side.t) - 1 for side in shared.values()
    ):
        raise SolverError(
            f"the meshes of the parts near {place(apart.points[0])} do not fit together"
        )
    return layout


def _without_pinches(network: Network) -> Network:
    """A face that touches itself in a point cannot be meshed, so one of its tips becomes a zone."""
    for loops in network.zone_loops:
        for loop in loops:
            edges = [network.directed[curve] for curve in loop]
            vertex, visits = Counter(edge.start for edge in edges).most_common(1)[0]
            if visits > 1:
                tips = [(edges[i - 1], e) for i, e in enumerate(edges) if e.start == vertex]
                return _without_pinches(_with_tip(network, *min(tips, key=_opening)))
    return network


def _opening(tip: tuple[Edge, Edge]) -> float:
    arriving, leaving = (edge.curve for edge in tip)
    return float(
        turn(leaving.at(1e-3) - leaving.start, arriving.at(1 - 1e-3) - arriving.end) % (2 * np.pi)
    )


def _with_tip(network: Network, arriving: Edge, leaving: Edge) -> Network:
    """The network with the corner between two edges cut off from their zone."""
    vertex, point, zone = leaving.start, leaving.curve.start, leaving.left
    reach = (
        min(
            edge.curve.length / 2
            if vertex in (edge.start, edge.end)
            else distance(edge.curve, point)
            for edge in network.edges
        )
        / 3
    )
    tip, first = len(network.part_of_zone), 1 + max(max(e.start, e.end) for e in network.edges)
    s = float(leaving.curve.parameter(np.array(reach)))
    t = float(arriving.curve.parameter(np.array(arriving.curve.length - reach)))
    a, b = leaving.curve.at(s), arriving.curve.at(t)
    middle = point + reach * (a + b - 2 * point) / norm(a + b - 2 * point)
    new = [
        Edge(leaving.curve.part(0, s), vertex, first, tip, leaving.right),
        leaving._replace(curve=leaving.curve.part(s, 1), start=first),
        arriving._replace(curve=arriving.curve.part(0, t), end=first + 2),
        Edge(arriving.curve.part(t, 1), first + 2, vertex, tip, arriving.right),
        Edge(Line(a, middle), first, first + 1, tip, zone),
        Edge(Line(middle, b), first + 1, first + 2, tip, zone),
    ]
    cut = {arriving.curve, leaving.curve}
    kept = [e for e in network.edges if not cut & {e.curve, network.twins.get(e.curve)}]
    return Network((*kept, *new), (*network.part_of_zone, network.part(zone)))
