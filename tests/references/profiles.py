"""Write tests/sections/data again with NGSolve: `python tests/references/profiles.py`."""

import csv
from pathlib import Path

import numpy as np
from by_ngsolve import Solved, angle, i_section

ROOT = Path(__file__).parents[2]
HEADER = """\
# By NGSolve, with curved cells of order 7: tests/references/profiles.py writes this file.
# I_T from the warping function and from the stress function agree within 1e-7.
# In powers of cm, and rounded to six digits. The columns are explained in docs/kraus.md.
"""


def solved(loops, wall):
    s = Solved(loops, wall, order=7)
    assert abs(s.J_lower / s.J - 1) < 1e-7, "the two problems disagree"
    return s


def six_digits(value):
    return (
        f"{float(f'{value:.6g}'):.{max(5 - int(np.floor(np.log10(value))), 0)}f}" if value else "0"
    )


def of_i_section(h, b, tw, tf, r):
    s = solved(i_section(h, b, tw, tf, r), tw)
    # At the flange's tip: half way through it, and at its inner corner.
    tip, edge = (abs(s.omega(s.mesh(b / 2, h / 2 - depth))) for depth in (tf / 2, tf))
    return {"I_T": s.J, "I_ω": s.I_omega, "max ω": tip, "edge ω": edge}


def of_angle(a, b, t, r1, r2):
    s = solved(angle(a, b, t, r1, r2), t)
    alpha = np.arctan2(-2 * s.Iyz, s.Iy - s.Iz) / 2
    axes = np.array([[np.cos(alpha), np.sin(alpha)], [-np.sin(alpha), np.cos(alpha)]])
    fem, middle_line = (abs(axes @ (point - s.centroid)) for point in (s.shear_centre, t / 2))
    if a == b:  # by symmetry
        fem[1] = middle_line[1] = 0
    return {
        **{
            "y_M FEM": fem[0],
            "y_M ML": middle_line[0],
            "z_M FEM": fem[1],
            "z_M ML": middle_line[1],
        },
        **{"e_Mh": s.shear_centre[0], "e_Mv": s.shear_centre[1]},
        **{"I_T": s.J, "I_ω": s.I_omega, "α": np.degrees(alpha)},
    }


for file, columns in ("i_sections.csv", of_i_section), ("angles.csv", of_angle):
    lines = []
    for row in csv.DictReader((ROOT / "torsion_ufl/catalogue" / file).read_text().splitlines()):
        name, values = row.pop("name"), columns(**{key: float(mm) / 10 for key, mm in row.items()})
        lines.append(",".join([name, *map(six_digits, values.values())]))
    text = HEADER + "\n".join([",".join(["profile", *values]), *lines]) + "\n"
    (ROOT / "tests/sections/data" / file).write_text(text, "utf-8")
