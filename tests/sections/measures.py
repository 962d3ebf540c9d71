"""What the tests measure on a section, with none of the package's own integration."""

from collections import Counter

import numpy as np
import shapely

from torsion_ufl.geometry.curves import Arc

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)
_T = ((np.arange(16)[:, None] + (_NODES + 1) / 2) / 16).ravel()
_DT = np.tile(_WEIGHTS, 16) / 32


def curves(section):
    return [curve for loop in section.loops() for curve in loop]


def _green(section):
    origin = curves(section)[0].start
    x = np.concatenate([curve.at(_T) - origin for curve in curves(section)])
    dx = np.concatenate([curve.at(_T, 1) * _DT[:, None] for curve in curves(section)])
    return origin, x, x[:, 0] * dx[:, 1] - x[:, 1] * dx[:, 0]


def area(section):
    """By Green's theorem."""
    return _green(section)[2].sum() / 2


def centroid(section):
    origin, x, swept = _green(section)
    return origin + 2 / 3 * (swept @ x) / swept.sum()


def kinds(section):
    return dict(Counter(type(curve).__name__ for curve in curves(section)))


def holes(section):
    """The number of holes of each part."""
    return sorted(len(region.holes) for region in section.regions)


def radii(section):
    return sorted(curve.radius for curve in curves(section) if isinstance(curve, Arc))


def widest_gap(section):
    return max(
        np.hypot(*(loop[i].start - loop[i - 1].end))
        for loop in section.loops()
        for i in range(len(loop))
    )


def polygon(section, points=400):
    """The section with each curve as many chords, for shapely."""

    def ring(loop):
        return np.concatenate([curve.at(np.arange(points) / points) for curve in loop])

    return shapely.MultiPolygon(
        [shapely.Polygon(ring(r.outer), [ring(hole) for hole in r.holes]) for r in section.regions]
    )
