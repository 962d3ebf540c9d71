"""How the error estimates compare with the errors, over many sections, tolerances and meshes.

The true values are those of a far finer solve, which is kept in a file. A second one, on another
mesh, shows how good they are. An error that is not clear of that doubt is not counted.
"""

import argparse
import json
import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from outlines import extrusion, heat_sink, perforated, spiral, splined_shaft

import torsion_ufl as tu
from torsion_ufl import shapes

TOLERANCES = (1e-2, 1e-4, 1e-6, 1e-8)
DEGREES = (1, 2, 3)  # on fixed meshes
NU = 0.3
_CLEAR = 5  # times the doubt about the true value
_ROUND_OFF = 1e-13  # of a constant, or of a length the section's size


def polygon(*points: tuple[float, float]) -> tu.Section:
    return tu.Outline.polygon(points)


def regular(sides: int) -> tu.Section:
    return polygon(*_around(np.ones(sides), np.arange(sides) / sides))


def holed(width: float, height: float, *holes: tuple[float, float, float]) -> tu.Section:
    plate = tu.polyline([(0, 0), (width, 0), (width, height), (0, height)], closed=True)
    return tu.Outline(plate, *(tu.Arc((y, z), radius) for y, z, radius in holes))


def drawn(seed: int) -> tu.Section:
    """A random star: with rounded corners, as a spline, with sharp corners, or as a wall."""
    rng = np.random.default_rng(seed)
    while True:
        count = rng.integers(4, 9)
        turns = (np.arange(count) + rng.uniform(0.2, 0.8, count)) / count
        points, size = _around(rng.uniform(0.5, 1, count), turns), 10 ** rng.uniform(-1.8, -1)
        holes = [tu.Arc(rng.uniform(-0.2, 0.2, 2), 2 * size) for _ in range(rng.integers(2))]
        try:
            match seed % 4:
                case 0:
                    return tu.Outline(tu.polyline(points, 2 * size, closed=True), *holes)
                case 1:
                    return tu.Outline(tu.spline(points, closed=True), *holes)
                case 2:
                    return tu.Outline(tu.polyline(points, closed=True), *holes)
            return tu.Strip(tu.polyline(points, 2 * size, closed=bool(holes)), size)
        except tu.InputError:  # the drawing crosses itself
            continue


def bonded(*parts: tuple[tu.Section, Any, Any]) -> tu.Section:
    """Of sections with their E and G."""
    return tu.Composite([(part, tu.Material(E, G=G)) for part, E, G in parts])


def _around(radii: np.ndarray, turns: np.ndarray) -> np.ndarray:
    return radii[:, None] * np.column_stack([np.cos(math.tau * turns), np.sin(math.tau * turns)])


_HAT = [(0, 0), (30, 0), (30, 50), (70, 50), (70, 0), (100, 0)]
_STEEL, _CONCRETE = tu.Material(210, NU), tu.Material(30, NU)
_QUARTERS = [(y, z, 0.3) for y in (0.5, 1.5) for z in (0.5, 1.5)]

SECTIONS: dict[str, Callable[[], tu.Section]] = {
    "square": lambda: shapes.rectangle(1, 1),
    "rectangle 3×1": lambda: shapes.rectangle(3, 1),
    "rectangle 20×1": lambda: shapes.rectangle(20, 1),
    "plate 500×1": lambda: shapes.rectangle(500, 1),
    "ellipse 2×1": lambda: shapes.ellipse(2, 1),
    "ellipse 10×1": lambda: shapes.ellipse(10, 1),
    "nearly a disc": lambda: shapes.ellipse(1.01, 1),
    "sector 60°": lambda: shapes.sector(1, 60),
    "half disc": lambda: shapes.sector(1, 180),
    "sector 270°": lambda: shapes.sector(1, 270),
    "slit disc": lambda: shapes.sector(1, 360),
    "equilateral triangle": lambda: regular(3),
    "hexagon": lambda: regular(6),
    "24-gon": lambda: regular(24),
    "obtuse triangle": lambda: polygon((0, 0), (3, 0), (1, 1)),
    "wedge": lambda: polygon((0, 0), (10, 0), (10, 1)),
    "trapezium": lambda: polygon((0, 0), (5, 0), (3.5, 2), (1, 2)),
    "four holes": lambda: holed(2, 2, *_QUARTERS),
    "hole near an edge": lambda: holed(3, 2, (1, 0.45, 0.4)),
    "pinhole": lambda: holed(2, 1, (1.2, 0.2, 0.01)),
    "eccentric bore": lambda: tu.Outline(tu.Arc((0, 0), 1), tu.Arc((0.3, 0.1), 0.5)),
    "keyway": lambda: tu.difference(shapes.circle(1), shapes.circle(0.2).translated(1, 0)),
    "IPE 400": lambda: tu.load("IPE 400"),
    "IPE 400, patched": lambda: tu.load("IPE 400"),
    "HEM 100": lambda: shapes.i_section(120, 106, 12, 20, 12),
    "welded girder": lambda: shapes.i_section(900, 300, 10, 20, 0, 450, 35),
    "tee": lambda: shapes.tee(100, 100, 11, 11, 11),
    "channel": lambda: shapes.channel(200, 80, 6, 11, 13),
    "channel in metres": lambda: shapes.channel(0.1, 0.05, 0.006, 0.008, 0.001),
    "angle 100×65×8": lambda: shapes.angle(100, 65, 8, 10, 5),
    "far angle": lambda: shapes.angle(60, 40, 6, 6, 0).translated(5e3, -2e3),
    "sharp L": lambda: shapes.angle(2, 2, 1),
    "the paper's L": shapes.l_section,
    "the paper's L, patched": shapes.l_section,
    "sharp box": lambda: shapes.hollow_rectangle(100, 100, 5),
    "RHS 400×200×12": lambda: shapes.hollow_rectangle(400, 200, 12, 18, 12),
    "lipped channel": lambda: shapes.lipped_channel(200, 75, 20, 2, 3),
    "hat": lambda: tu.Strip(tu.polyline(_HAT, 4), 2),
    "tube": lambda: shapes.tube(1, 0.1),
    "open tube": shapes.open_tube,
    "open tube, cartesian": shapes.open_tube,
    "thin open tube": lambda: shapes.open_tube(1, 0.005),
    "slotted annulus": shapes.slotted_annulus,
    "elliptical tube": lambda: tu.Strip(tu.EllipticArc((0, 0), (2, 0), (0, 1)), 0.1),
    "tapered wave": lambda: tu.Strip(
        tu.parametric(lambda t: (t, math.sin(t)), 0, 6), h1=lambda s: 0.1 + s / 50, h2=0.1
    ),
    "mapped ring": lambda: tu.Mapped(
        lambda u, v: (1.5 * u * np.cos(v), u * np.sin(v)), u=(1, 2), v=(0, math.tau)
    ),
    "spiral": lambda: spiral(2),
    "extrusion": lambda: extrusion(1),
    "heat sink": lambda: heat_sink(5),
    "splined shaft": lambda: splined_shaft(8),
    "perforated plate": lambda: perforated(3, 2),
    "two bars": lambda: tu.union(shapes.rectangle(2, 1), shapes.ellipse(1, 2).translated(4, 0)),
    "two bonded blocks": lambda: bonded(
        (shapes.rectangle(1, 2), 10, 5), (shapes.rectangle(2, 2).translated(1.5, 0), 3, 1)
    ),
    "stiff inclusion": lambda: bonded(
        (shapes.circle(1), 2, 1), (shapes.circle(0.3).translated(0.5, 0), 500, 200)
    ),
    "filled tube": lambda: tu.Composite(
        [(shapes.ellipse(2, 1), _STEEL), (shapes.ellipse(1.8, 0.9), _CONCRETE)]
    ),
    "slab on a tee": lambda: tu.Composite(
        [
            (shapes.rectangle(8, 1).translated(0, 2.5), _CONCRETE),
            (shapes.tee(4, 2, 0.2, 0.3, 0.2), _STEEL),
        ]
    ),
    "anisotropic block": lambda: bonded((shapes.rectangle(2, 1), 9, (3, 1, 2))),
    "graded block": lambda: bonded(
        (shapes.rectangle(2, 1), lambda y, z: 3 + np.sin(2 * y + z), lambda y, z: np.exp(y))
    ),
    "sandwich arch": lambda: tu.Composite.laminate(
        tu.Arc((0, 0), 5, 0, 120), [(0.1, _STEEL), (0.6, tu.Material(0.2, NU)), (0.2, _STEEL)]
    ),
} | {f"random {seed}": lambda seed=seed: drawn(seed) for seed in range(12)}


class Row(NamedTuple):
    section: str
    mesh: str
    constant: str
    error: float
    estimate: float
    clear: bool  # whether the true value is good enough to show the error


def options_of(name: str) -> dict[str, str]:
    return {"formulation": name.rpartition(", ")[2]} if ", " in name else {}


def estimated(result: tu.Result) -> dict[str, tuple[list[float], float]]:
    """The components of each constant that has an estimate, and that estimate."""
    values, found = result.to_dict(nu=NU), {}
    for name, estimate in values["error_estimates"].items():
        value = [*v.values()] if isinstance(v := values[name], dict) else np.ravel(v).tolist()
        found[name] = value[:2] if name == "principal_axes" else value, estimate
    entries = {f"by_material {name}": own for name, own in values["by_material"].items()}
    entries |= {f"interfaces {number}": own for number, own in enumerate(values["interfaces"])}
    bounded = {name: own for name, own in entries.items() if own["tau_max"] is not None}
    return found | {name: ([own["tau_max"]], own["tau_max_error"]) for name, own in bounded.items()}


def truth(name: str, folder: Path) -> list[dict[str, list[float]]]:
    """The constants from the finest solve, and from the one that checks it."""
    path = folder / f"{name}.json"
    if not path.exists():
        section = SECTIONS[name]()
        meshes = (
            {"degree": 10, "mesh_size": section.size / 16},
            {"degree": 9, "mesh_size": section.size / 7},
        )
        solved = [tu.solve(section, tol=1e-12, max_dofs=250_000, **mesh) for mesh in meshes]
        values = [{key: found[0] for key, found in estimated(one).items()} for one in solved]
        path.write_text(json.dumps(values))
    return json.loads(path.read_text())


def compared(name: str, folder: Path, meshes: dict[str, dict[str, Any]]) -> Iterator[Row]:
    section, (true, check) = SECTIONS[name](), truth(name, folder)
    for label, mesh in meshes.items():
        cells = {"mesh_size": section.size / 15} if "tol" not in mesh else {}
        result = tu.solve(section, **mesh, **cells, **options_of(name))
        for key, (value, estimate) in estimated(result).items():
            if key not in true:
                continue
            error, doubt = (np.abs(np.subtract(v, true[key])).max() for v in (value, check[key]))
            size = section.size if "centr" in key or key == "monosymmetry" else 0
            clear = error > _CLEAR * doubt + _ROUND_OFF * max(size, *np.abs(true[key]))
            yield Row(name, label, key.split()[0], error, estimate, clear)


def report(everything: list[Row]) -> None:
    rows = [row for row in everything if row.clear]
    print("| Constant | Estimates | Short | Least ratio | Median ratio |\n|---|---|---|---|---|")
    for key in (*dict.fromkeys(row.constant for row in rows), "all"):
        ratios = np.array([r.estimate / r.error for r in rows if key in (r.constant, "all")])
        figures = len(ratios), (ratios < 1).sum(), f"{ratios.min():.2f}", f"{np.median(ratios):.1f}"
        print("|", " | ".join(map(str, (key, *figures))), "|")
    print(f"\n{len(everything) - len(rows)} more errors are too small for the true values to show.")
    for row in rows:
        if row.estimate < row.error:
            print("Short: {}, {}, {}: the error is {:.2g}, and its estimate {:.2g}".format(*row))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--truth", type=Path, default=Path("results/estimates"), metavar="FOLDER")
    folder = parser.parse_args().truth
    folder.mkdir(parents=True, exist_ok=True)
    campaigns = {
        "Refined": {f"tol {tol:g}": {"tol": tol} for tol in TOLERANCES},
        "Fixed meshes": {f"degree {degree}": {"degree": degree} for degree in DEGREES},
    }
    for title, meshes in campaigns.items():
        print(f"\n{title}: {len(SECTIONS)} sections at {', '.join(meshes)}; estimate over error\n")
        report([row for name in SECTIONS for row in compared(name, folder, meshes)])


if __name__ == "__main__":
    main()
