"""A case of each kind of section and option. Release 0.1 ran this, and wrote the folder `stored`.

That folder must never be written again.
"""

import math
from pathlib import Path

import torsion_ufl as tu

HERE = Path(__file__).parent


def tapered(taper):
    return tu.Strip(tu.Arc((0, 0), 1, 0, 180), lambda zeta: 0.2 + taper * zeta)


def study():
    wave = tu.parametric(lambda t: (t, 0.2 * math.sin(t)), 0, 3)
    outlines = [
        "IPE 400",
        HERE / "girder.toml",
        HERE / "square.msh",
        "POLYGON ((0 0, 2 0, 2 1, 1 1.5, 0 1, 0 0))",
        tu.shapes.ellipse(2, 1),
        tu.shapes.sector(1, 360),
        tu.Outline(tu.spline([(0, 0), (2, 0), (2.5, 1), (1, 2), (-0.5, 1)], closed=True)),
        tu.Strip(wave, 0.2),
        tu.Strip(tu.polyline([(0, 0), (2, 0), (2, 2)], [0, 0.5, 0]), 0.2),
    ]
    grids = [
        {"section": outlines, "tol": 1e-2, "degree": 2},
        {"section": "l-section", "formulation": ["patched", "cartesian"], "divisions": "2x12"},
        {"section": tapered, "taper": 0.02, "divisions": "2x10"},
        {
            "section": "open-tube",
            "pole": ["centroid", (0.5, 0)],
            "cell": "quadrilateral",
            "divisions": "2x10",
        },
    ]
    quantities = ["J_53", "tau_max", "warping_constant"]
    return tu.Study(None, grids, name="Released", quantities=quantities, reference={"tol": 1e-4})
