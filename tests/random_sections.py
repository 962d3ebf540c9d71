"""Random outlines from a seed: lines, arcs, splines, rounded and sharp corners, and holes."""

import numpy as np

import torsion_ufl as tu


def star(rng, count):
    """Corners around the origin, all of which see it."""
    angles = (np.arange(count) + rng.uniform(0.15, 0.85, count)) * 2 * np.pi / count
    return rng.uniform(0.45, 1, count)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def loop(rng, centre=(0, 0), size=1.0):
    kind = rng.integers(5)
    points = centre + size * star(rng, rng.integers(4, 10))
    if kind == 0:
        return tu.polyline(points, closed=True)
    if kind == 1:
        radii = size * 10 ** rng.uniform(-3, -0.8, len(points)) * rng.integers(2, size=len(points))
        return tu.polyline(points, radii, closed=True)
    if kind == 2:
        return tu.spline(points, closed=True)
    if kind == 3:
        sides = zip(points, np.roll(points, -1, axis=0), strict=True)
        return [tu.Arc.between(a, b, rng.choice([-1, 1]) * rng.uniform(5, 70)) for a, b in sides]
    a = points[0] - centre
    return tu.EllipticArc(centre, a, rng.uniform(0.2, 1) * np.array([-a[1], a[0]]))


def outline(seed):
    rng = np.random.default_rng(seed)
    while True:
        try:
            holes = [
                loop(rng, rng.uniform(-0.4, 0.4, 2), 10 ** rng.uniform(-1.7, -0.4))
                for _ in range(rng.integers(3))
            ]
            section = tu.Outline(loop(rng), *holes)
        except tu.InputError:  # the draw crosses itself
            continue
        if len(section.regions) == 1:
            return section


def strip(seed):
    """A chain of lines and arcs or a spline, open or closed, with a wall that varies."""
    rng = np.random.default_rng(seed)
    while True:
        points, closed = star(rng, rng.integers(4, 8)), bool(rng.integers(2))
        t, swell = 10 ** rng.uniform(-2.5, -1), rng.uniform(0, 0.5) * (not closed)
        try:
            rounded = tu.polyline(points, t * rng.uniform(1.5, 5, len(points)), closed=closed)
            spine = rounded if rng.integers(2) else tu.spline(points, closed=closed)
            return tu.Strip(spine, h1=lambda s, t=t, k=swell: t * (0.7 + k * np.sin(s)), h2=t / 3)
        except tu.InputError:  # the bends are too tight for the wall
            continue
