"""Array types, and plane vector algebra on arrays whose last axis is (y, z)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError

type Floats = NDArray[np.floating[Any]]
type Complexes = NDArray[np.complex128]
type Ints = NDArray[np.integer[Any]]
type Mask = NDArray[np.bool_]
type Point = tuple[float, float]

EPS = float(np.finfo(float).eps)

# Tenth powers of lengths occur (the secondary torsion constant), and must not overflow.
LARGEST, SMALLEST = 1e20, 1e-20


def as_points(name: str, value: ArrayLike) -> Floats:
    """Check a user's points.

    Args:
        name: What an error calls them.
        value: Points (y, z), of any leading shape.

    Returns:
        A new array of finite points.
    """
    try:
        points = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        points = np.empty(0)
    if points.ndim == 0 or points.shape[-1] != 2:
        raise InputError(f"{name} must be given as pairs of numbers (y, z)")
    if not (np.abs(points) <= LARGEST).all():
        raise InputError(f"{name} must have finite coordinates, of at most {LARGEST:g}")
    return points


def as_point(name: str, value: ArrayLike) -> Floats:
    """Check a user's point.

    Args:
        name: What an error calls it.
        value: One point (y, z).

    Returns:
        A new array of two finite numbers.
    """
    point = as_points(name, value)
    if point.ndim != 1:
        raise InputError(f"{name} must be one pair of numbers (y, z)")
    return point


def pair(vector: ArrayLike) -> Point:
    """Leave NumPy's types behind.

    Args:
        vector: One vector.

    Returns:
        Its components as two plain floats.
    """
    y, z = np.asarray(vector, dtype=float)
    return float(y), float(z)


def as_complex(vectors: Floats) -> Complexes:
    """Vectors as numbers, on which one NumPy call does the work of several.

    Args:
        vectors: Vectors (..., 2).

    Returns:
        y + iz, which may share their memory.
    """
    return np.ascontiguousarray(vectors, dtype=float).view(complex)[..., 0]


def dot(a: Floats, b: Floats) -> Floats:
    """The scalar product.

    Args:
        a: Vectors (..., 2).
        b: Vectors that broadcast against `a`.

    Returns:
        a_y b_y + a_z b_z.
    """
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def cross(a: Floats, b: Floats) -> Floats:
    """The vector product's component along the bar.

    Args:
        a: Vectors (..., 2).
        b: Vectors that broadcast against `a`.

    Returns:
        a_y b_z − a_z b_y.
    """
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def norm(a: Floats) -> Floats:
    """The Euclidean norm.

    Args:
        a: Vectors (..., 2).

    Returns:
        Their lengths.
    """
    return np.hypot(a[..., 0], a[..., 1])


def perp(a: Floats) -> Floats:
    """A quarter turn anticlockwise.

    Args:
        a: Vectors (..., 2).

    Returns:
        (−a_z, a_y).
    """
    turned = np.empty_like(a, dtype=float)
    turned[..., 0], turned[..., 1] = -a[..., 1], a[..., 0]
    return turned


def turn(a: Floats, b: Floats) -> Floats:
    """The angle from `a` to `b`.

    Args:
        a: Vectors (..., 2).
        b: Vectors that broadcast against `a`.

    Returns:
        Radians from −π to π, anticlockwise positive.
    """
    return np.arctan2(cross(a, b), dot(a, b))
