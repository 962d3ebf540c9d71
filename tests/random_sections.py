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


def symmetric(seed, axes):
    """An outline with the y axis as a mirror, or both axes; some holes lie on them, some beside."""
    rng = np.random.default_rng(seed)

    def mirrored_loop(centre, size, axes):
        if rng.integers(4) == 0:
            return tu.Arc((centre.real, centre.imag), size * 0.7, rng.uniform(0, 360))
        count = rng.integers(2, 5)
        angles = (np.arange(count) + rng.uniform(0.15, 0.85, count)) * np.pi / axes / count
        z = size * rng.uniform(0.5, 1, count) * np.exp(1j * angles)
        on_axis = [size * rng.uniform(0.5, 1) * (-1, 1j)[axes - 1]] * rng.integers(2)
        z = np.concatenate([z, on_axis, (1, -1)[axes - 1] * z[::-1].conj()])
        if axes == 2:
            z = np.append(z, z[::-1].conj())
        points = np.column_stack([(z + centre).real, (z + centre).imag])
        if sweep := rng.choice([0, 0, -30, 20]):
            sides = zip(points, np.roll(points, -1, axis=0), strict=True)
            return [tu.Arc.between(a, b, sweep) for a, b in sides]
        return tu.polyline(points, size * rng.choice([0, 0.03]), closed=True)

    while True:
        try:
            loops = [mirrored_loop(0j, 1, axes)]
            if rng.integers(2):
                loops.append(mirrored_loop(0j, 0.12, axes))
            holes = [mirrored_loop(0.3 + 0j, 0.08, 1)] * rng.integers(2)
            if rng.integers(2):
                beside = tu.Outline(tu.polyline(0.2 + star(rng, 4) / 20, closed=True))
                holes += [*beside.loops(), *beside.mirrored().rotated(180).loops()]
            if axes == 2 and holes:
                holes += tu.Outline(*holes).mirrored().loops()
            section = tu.Outline(*loops, *holes)
        except tu.InputError:  # the draw crosses itself
            continue
        if len(section.regions) == 1:
            return section
