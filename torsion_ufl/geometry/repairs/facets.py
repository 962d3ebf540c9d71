"""What a chain of facets says of the curve that it stands for: its straight sides and tangents.

A chain is an array of points (n + 1, 2) with n sides. A closed one ends with its first point.
"""

from typing import NamedTuple

import numpy as np
import shapely

from ...support.arrays import Floats, Ints, Mask, cross, norm, turn

# A side this many times longer than its neighbour is not the next facet of the same curve. The
# cosine spacing of airfoils, the most uneven in common use, reaches 3.
MUCH_LONGER = 4.0


def scatter(points: Floats) -> float:
    """How far rounding may have moved points off their curve.

    Args:
        points: As they were read.

    Returns:
        Two units of their last decimal place, but at least 1e-7 of their extent, which is single
        precision, and at most 2e-4 of it, since rounder numbers were typed as they are meant.
    """
    size = float(np.ptp(points, axis=0).max())
    for places in range(int(-np.log10(size)) + 3, int(-np.log10(size)) + 8):
        scaled = points * 10.0**places
        if np.abs(scaled - np.rint(scaled)).max() < 1e-6:
            return float(np.clip(2 * 10.0**-places, 1e-7 * size, 2e-4 * size))
    return 1e-7 * size


def telling_vertices(chain: Floats, noise: float) -> Ints:
    """Leave out the vertices that lie on a side, or so close together that they show only noise.

    Args:
        chain: The facets.
        noise: Their `scatter`.

    Returns:
        The indices of the vertices that stay, with both ends.
    """
    numbered = shapely.LineString(np.column_stack([chain, np.arange(len(chain))]))
    simple = shapely.simplify(numbered, noise, preserve_topology=False)
    kept = shapely.get_coordinates(simple, include_z=True)[:, 2].astype(int)
    # Douglas and Peucker's method may cut a straight side anywhere, if it parallels a chord.
    before, chord = chain[kept[1:-1]] - chain[kept[:-2]], chain[kept[2:]] - chain[kept[:-2]]
    off_chord = np.abs(cross(before, chord)) > 0.1 * noise * norm(chord)

    sides = np.diff(chain, axis=0)
    ends_long_side = np.abs(np.diff(np.log(norm(sides)))) > np.log(MUCH_LONGER)
    ends_long_side &= np.abs(turn(sides[:-1], sides[1:])) > 1e-6
    inner = [*kept[1:-1][off_chord], *(1 + np.flatnonzero(ends_long_side))]
    return np.unique([0, *inner, len(chain) - 1])


def straight_sides(chain: Floats, closed: bool, divided: Mask, noise: float) -> Mask:
    """Tell the sides that are straight from those that are chords of a curve.

    Args:
        chain: The facets.
        closed: Whether the chain is smooth all round. If not, its ends are corners.
        divided: For each side, whether vertices on it were left out.
        noise: The points' `scatter`.

    Returns:
        For each side, whether it is straight.
    """
    start = _seen_from_start(chain, closed)
    end = _Evidence._make(values[::-1] for values in _seen_from_start(chain[::-1], closed))
    length = norm(np.diff(chain, axis=0))

    # A chord would lie this far from its curve, and vertices on the side show that it does not.
    sag = length * np.fmin(start.turn, end.turn) / 8
    shown = divided & (sag > 4 * noise)
    # But four such sides in a row are the facets of a refined mesh.
    in_a_row = np.all([_shifted(shown, k, closed) == 1 for k in range(4)], axis=0)
    shown &= ~np.any([_shifted(in_a_row, -k, closed) == 1 for k in range(4)], axis=0)
    straight = shown | start.tangent | end.tangent | (start.no_chord & end.no_chord)

    # One chord alone makes a curve only where it rounds off much longer sides.
    alone, rounds_off = np.ones_like(straight), np.ones_like(straight)
    for k in (-1, 1):
        alone &= _shifted(straight, k, closed) != 0
        rounds_off &= ~(_shifted(length, k, closed) < MUCH_LONGER * length)
    return straight | (alone & ~rounds_off)


def headings(
    chain: Floats, closed: bool, ends: tuple[Floats | None, Floats | None], noise: float
) -> Floats:
    """The tangents of the curve through a chain, as the angles by which it leaves each chord.

    A chord's direction is the mean of the tangent's direction along it, so the tangents follow
    as edge values follow from cell means in a weighted essentially non-oscillatory (WENO) scheme.
    That is exact for arcs, of third order otherwise, and does not ring where the curvature jumps.

    Args:
        chain: The facets.
        closed: Whether the chain is smooth all round.
        ends: The tangents at the start and at the end, where they are prescribed.
        noise: The points' `scatter`.

    Returns:
        For each side, the angles in radians from it to the tangents at its start and its end.
    """
    chords = np.diff(chain, axis=0)
    count = len(chords)
    # A closed chain wraps round, and a prescribed tangent is a chord of no length.
    before = chords[np.arange(-3, 0) % count] if closed else [t for t in ends[:1] if t is not None]
    after = chords[np.arange(3) % count] if closed else [t for t in ends[1:] if t is not None]
    vectors = np.array([*before, *chords, *after])
    direction = np.cumsum([0, *turn(vectors[:-1], vectors[1:])])
    own = slice(len(before), len(before) + count)

    angles = np.zeros((count, 2))
    for _ in range(4):  # the lengths along the curve, each time two more digits of them
        arcs = norm(chords) / np.sinc(np.diff(angles)[:, 0] / (2 * np.pi))
        if closed:
            lengths = arcs[np.arange(-3, count + 3) % count]
        else:
            lengths = np.pad(arcs, (len(before), len(after)))
        at_edges = _edge_values(direction, lengths, noise)
        angles = np.column_stack([at_edges[:-1] - direction, at_edges[1:] - direction])[own]
    return angles


class _Evidence(NamedTuple):
    """For each side, what the facets beyond one of its ends say of it."""

    turn: Floats  # at that end, without its sign; NaN at a corner
    tangent: Mask  # their curve runs into the side's own direction
    no_chord: Mask  # the side does not carry their curve on; true at a corner


def _seen_from_start(chain: Floats, closed: bool) -> _Evidence:
    sides = np.diff(chain, axis=0)
    previous, length = _shifted(sides, 1, closed), norm(sides)
    angle = turn(previous, sides)
    curvature = 2 * np.sin(angle) / norm(previous + sides)  # of the circle through three vertices
    beyond, further, ahead = (_shifted(curvature, k, closed) for k in (1, 2, -1))

    # The angle between the side and the curve beyond is 0 for a tangent, and `as_chord` for the
    # next chord of that curve. The thresholds lie between the two, with room for rounded points.
    left_over = angle - np.arcsin(np.clip(beyond * norm(previous) / 2, -1, 1))
    as_chord = beyond * length / 2
    longer = length > MUCH_LONGER * norm(previous)
    on_arc = np.abs(beyond - further) < 0.02 * np.abs(beyond)
    tangent = (longer | on_arc) & (np.abs(left_over) < 0.1 * np.abs(angle))
    tangent &= ~(np.abs(left_over) > 0.25 * np.abs(ahead) * length / 2)

    lone_neighbour = ~(_shifted(length, 2, closed) < MUCH_LONGER * norm(previous))
    carries_on = np.abs(left_over - as_chord) < 0.5 * np.abs(as_chord)
    no_chord = np.isnan(angle) | (np.abs(left_over) < 0.25 * np.abs(as_chord))
    no_chord |= longer & (lone_neighbour | ~carries_on)
    return _Evidence(np.abs(angle), tangent, no_chord)


def _shifted(values: Floats | Mask, by: int, closed: bool) -> Floats:
    """For each side, the value of the one `by` places before it; NaN beyond a corner."""
    shifted = np.roll(values, by, axis=0).astype(float)
    if by and not closed:
        shifted[slice(by) if by > 0 else slice(by, None)] = np.nan
    return shifted


def _edge_values(means: Floats, lengths: Floats, noise: float) -> Floats:
    """A function's values at the edges of cells, from its means over them."""
    edges = np.cumsum([0, *lengths])
    if len(means) == 1:
        return np.repeat(means, 2)
    # The divided differences of its integral, whose derivative is wanted.
    second = np.diff(means) / (edges[2:] - edges[:-2])
    if len(means) == 2:
        return means[0] + second * (2 * edges - edges[0] - edges[1])
    span = edges[3:] - edges[:-3]
    third = np.diff(second) / span
    roughness = np.abs(third) + noise / (span / 3) ** 3

    # Each three cells give a value at their four edges, weighted by its inverse squared error.
    stencils = np.lib.stride_tricks.sliding_window_view(edges, 4)
    total, weights = np.zeros((2, len(edges)))
    for k in range(4):
        offsets = (stencils[:, [k]] - stencils).T
        a, b, c, _ = offsets
        value = means[:-2] + second[:-1] * (a + b) + third * (a * b + b * c + c * a)
        error = roughness * np.abs(np.delete(offsets, k, axis=0).prod(axis=0))
        weight = 1 / (error**2 + 1e-40)
        total[k : k + len(span)] += weight * value
        weights[k : k + len(span)] += weight
    return total / weights
