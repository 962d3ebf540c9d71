"""Materials: the modulus E along the bar, and the shear modulus G in the section's plane."""

import math
import numbers
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .errors import InputError, finite, one_of, place, positive
from .support.arrays import Floats

__all__ = ["Material"]

type Modulus = float | Callable[[Any, Any], Any]

AXES = ("fixed", "wall")
_COMPONENTS = {"fixed": ("G_yy", "G_yz", "G_zz"), "wall": ("G_ηη", "G_ηζ", "G_ζζ")}
_SINGULAR = 1e-12  # det G over G_yy G_zz; below it, the inverse of G is mostly round-off
_MATRIX = np.array([[0, 1], [1, 2]])  # where the three components stand in the tensor


@dataclass(frozen=True, init=False, repr=False)
class Material:
    """A linear elastic material, of a member or of a part of a `Composite`.

    A modulus is a number or a continuous function of the position (y, z). A function is called
    with arrays if it takes them, and else at one point after another.

    Args:
        E: The modulus along the bar.
        nu: Poisson's ratio. Without it, it is E/(2G) − 1 where that is one, and else None.
        G: The shear modulus; by default E/(2 + 2 nu). Three components (G_yy, G_yz, G_zz) make a
            symmetric tensor, and a function may return them.
        axes: "wall" follows a strip: G is then (G_ηη, G_ηζ, G_ζζ), and functions take (η, ζ).
        name: What results and pictures call the material.
    """

    E: Any
    nu: Any
    G: Any
    axes: str
    name: str | None

    def __init__(
        self,
        E: Modulus,
        nu: float | None = None,
        G: Modulus | tuple[Modulus, Modulus, Modulus] | None = None,
        *,
        axes: str = "fixed",
        name: str | None = None,
    ) -> None:
        axes = one_of("axes", axes, AXES)
        if name is not None and not (isinstance(name, str) and name.strip()):
            raise InputError(f"a material's name must be some text, not {name!r}")
        E = E if callable(E) else positive("E", E)
        if nu is not None and not -1 < (nu := finite("nu", nu)) <= 0.5:
            raise InputError(f"nu must be above -1 and at most 0.5, not {nu:g}")
        shear: Any
        if G is not None:
            shear = _checked_shear(G, axes)
        elif nu is not None:
            shear = _Quotient(E, 2 * (1 + nu)) if callable(E) else E / (2 * (1 + nu))
        else:
            raise InputError("a material needs nu or G beside E")
        given = {"E": E, "nu": nu, "G": None if G is None else shear, "axes": axes, "name": name}
        if nu is None and isinstance(E, float) and isinstance(shear, float):
            implied = round(E / (2 * shear) - 1, 14)
            nu = implied if -1 < implied <= 0.5 else None
        vars(self).update(E=E, nu=nu, G=shear, axes=axes, name=name, _given=given)

    def _changed(self, **values: Any) -> "Material":
        """With other arguments. What was derived from the old ones is derived anew."""
        return Material(**(vars(self)["_given"] | values))

    def __repr__(self) -> str:
        values = vars(self)["_given"] | {"axes": None if self.axes == "fixed" else self.axes}
        shown = (f"{key}={value!r}" for key, value in values.items() if value is not None)
        return f"Material({', '.join(shown)})"

    @property
    def is_graded(self) -> bool:
        """Whether E or G is a function of the position."""
        shear = self.G if isinstance(self.G, tuple) else (self.G,)
        return any(map(callable, (self.E, *shear)))

    @property
    def is_isotropic(self) -> bool:
        """Whether E and G are each one number."""
        return isinstance(self.E, float) and isinstance(self.G, float)

    @property
    def is_uniform(self) -> bool:
        """Whether E and G in (y, z) are the same everywhere, whatever the shape of the part."""
        return self.is_isotropic or (self.axes == "fixed" and not self.is_graded)

    def _at(self, coordinates: Floats, x: Floats, *, strict: bool = True) -> tuple[Floats, Floats]:
        """E (n) and G (n, 2, 2) in the material's own axes, at its own `coordinates` (n, 2).

        `x` are the same points in the section, by which a refusal names them. Unless `strict`, a
        point outside the domain of a function is not refused, and its E is NaN.
        """

        def sampled(name: str, modulus: Any, *counts: int) -> Floats:
            return _sampled(name, modulus, coordinates, x, counts, strict)

        E = sampled("E", self.E, 1)[0]
        if isinstance(self.G, tuple):
            G = np.vstack([*map(sampled, _COMPONENTS[self.axes], self.G, (1, 1, 1))])
        elif isinstance(self.G, _Quotient):
            G = E[None] / self.G.divisor
        else:
            G = sampled("G", self.G, 1, 3)
        judged = strict | ~np.isnan(E + G.sum(axis=0))
        if (bad := judged & ~(np.isfinite(E) & (E > 0))).any():
            raise _refusal("E must be finite and positive", E[None], x, bad)
        tensor = G if len(G) == 3 else np.vstack([G, np.zeros_like(G), G])
        if (bad := judged & ~_is_definite(*tensor)).any():
            raise _refusal("G must be finite and positive" + " definite" * (len(G) == 3), G, x, bad)
        return np.where(judged, E, np.nan), tensor.T[:, _MATRIX]


def poisson_ratio(nu: Any) -> float:
    """Check a user's Poisson's ratio.

    Args:
        nu: What the user gave.

    Returns:
        The number.
    """
    if not -1 < finite("Poisson's ratio", nu) <= 0.5:
        raise InputError(f"Poisson's ratio must be above −1 and at most 0.5, not {nu:g}")
    return float(nu)


@dataclass(frozen=True)
class _Quotient:
    """G = E/(2 + 2ν) for a graded E. Unlike a closure, it can be compared and pickled."""

    function: Callable[[Any, Any], Any]
    divisor: float

    def __call__(self, a: Any, b: Any) -> Any:
        return self.function(a, b) / self.divisor


def _checked_shear(G: Any, axes: str) -> Any:
    """A function, a number, or three of these. An isotropic tensor becomes its one number."""
    if callable(G):
        return G
    if isinstance(G, str | bytes | dict | set) or not np.iterable(G):
        return positive("G", G)
    names, given = _COMPONENTS[axes], list(G)
    if len(given) != 3:
        raise InputError(
            f"G must be one modulus or the three components ({', '.join(names)}), "
            f"not {len(given)} values"
        )
    a, b, c = tensor = tuple(
        value if callable(value) else check(name, value)
        for check, name, value in zip((positive, finite, positive), names, given, strict=True)
    )
    if any(map(callable, tensor)):
        return tensor
    if not _is_definite(*np.array(tensor)):
        raise InputError(
            f"G must be positive definite, with {names[1]}² < {names[0]}·{names[2]}, "
            f"and {_shown(np.array(tensor))} is not"
        )
    return a if a == c and b == 0 else tensor


def _is_definite(a: Floats, b: Floats, c: Floats) -> Any:
    with np.errstate(all="ignore"):
        return np.isfinite(a + c) & (a > 0) & (c > 0) & ((b / a) * (b / c) < 1 - _SINGULAR)


def _sampled(
    name: str, modulus: Any, points: Floats, x: Floats, counts: tuple[int, ...], strict: bool
) -> Floats:
    """The values (components, points) of a number or a function, with one of `counts` of them."""
    if not callable(modulus) or not len(points):
        return np.full((1, len(points)), 1.0 if callable(modulus) else modulus)

    def at(indices: Iterable[int]) -> Floats:
        rows = [_at_point(name, modulus, points[i], x[i], counts, strict) for i in indices]
        if len(set(map(len, rows))) > 1:
            rows = [row if len(row) == 3 else [*row, 0.0, *row] for row in rows]
        return np.array(rows, dtype=float).T

    with np.errstate(all="ignore"):
        # A function may take arrays and yet mix them up, as a norm does. Single points show that.
        probes = sorted({0, len(points) // 3, len(points) // 2, len(points) - 1})
        expected = at(probes)
        values = _at_once(modulus, points, len(expected))
        if values is not None and np.allclose(values[:, probes], expected, 1e-9, 0, True):
            return values
        return at(range(len(points)))


def _at_point(
    name: str, function: Any, point: Floats, x: Floats, counts: tuple[int, ...], strict: bool
) -> list[float]:
    try:
        value = function(*point.tolist())
    except (ArithmeticError, ValueError, TypeError) as error:
        if isinstance(error, ValueError) and not strict:
            return [math.nan]
        raise InputError(
            f"the function for {name} fails at {place(x)}: {type(error).__name__}: {error}"
        ) from error
    if isinstance(value, float):
        return [value]
    items = np.ravel(np.asarray(value, dtype=object)).tolist()
    items = [item.item() if isinstance(item, np.ndarray) else item for item in items]
    if not strict:  # Python's root of a negative number is complex
        items = [math.nan if isinstance(item, complex) else item for item in items]
    if len(items) not in counts or not all(isinstance(item, numbers.Real) for item in items):
        wanted = "one real number" + " or three" * (3 in counts)
        raise InputError(f"{name} must be {wanted}, and is {value!r:.60} at {place(x)}")
    return items


def _at_once(function: Callable[[Any, Any], Any], points: Floats, count: int) -> Floats | None:
    """The values (count, points) from one call with arrays; None if the function takes none."""
    try:
        value = function(*points.T.copy())
        rows = np.array(
            [np.broadcast_to(v, len(points)) for v in (value if count > 1 else [value])]
        )
    except Exception:  # the calls at single points report what is really wrong
        return None
    return rows.astype(float) if rows.dtype.kind in "fiu" and len(rows) == count else None


def _refusal(rule: str, values: Floats, x: Floats, bad: Any) -> InputError:
    i = int(bad.argmax())
    return InputError(f"{rule}, and is {_shown(values[:, i])} at {place(x[i])}")


def _shown(components: Floats) -> str:
    text = ", ".join(f"{value:g}" for value in components)
    return text if len(components) == 1 else f"({text})"
