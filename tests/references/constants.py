"""Print the values that tests expect, by NGSolve: `python tests/references/constants.py`."""

import numpy as np
from by_ngsolve import Solved, angle, box, i_section

CHANNEL = [
    (-0.5, -9.5),
    (8, -9.5),
    (8, -8.5),
    (0.5, -8.5),
    (0.5, 8.5),
    (8, 8.5),
    (8, 9.5),
    (-0.5, 9.5),
]

HEXAGON = [(np.cos(a), np.sin(a), 0) for a in np.pi / 3 * np.arange(6)]

print("Prandtl's lower bound on J, and the warping function's upper bound")
for name, solved in {
    "L of three unit squares": Solved(angle(2, 2, 1), 0.5, 11, layers=15),
    "hexagon of side 1": Solved([HEXAGON], 0.5, 10, layers=8),
    "IPE 400, mm⁴": Solved(i_section(400, 180, 8.6, 13.5, 21), 15, 9),
    "Pilkey's channel": Solved([[(*corner, 0) for corner in CHANNEL]], 1, 8, layers=11),
    "the L of Aalto et al.": (paper := Solved(angle(1.5, 1.5, 0.5, 0.2), 0.15, 9)),
}.items():
    print(f"  {name}: {solved.J_lower:.13g}, {solved.J:.13g}")

# The stress is largest in the middle of the fillet.
middle = paper.mesh(*[0.7 - (0.2 + 1e-9) / 2**0.5] * 2)
print(f"τ_max of that L: {np.hypot(*paper.strain(middle)) / paper.J:.5f}")

print("I_y, J, I_ω and I_Ts, in metres")
for name, loops in {
    "I 400×180, sharp": i_section(400, 180, 8.6, 13.5),
    "IPE 400": i_section(400, 180, 8.6, 13.5, 21),
    "box 400×200×12, sharp": box(400, 200, 12),
    "box 400×200×12, rounded": box(400, 200, 12, 18, 12),
}.items():
    s = Solved(loops, 20, 6, layers=8)
    values = 1e-12 * s.Iy, 1e-12 * s.J, 1e-18 * s.I_omega, 1e-12 * s.I_Ts
    print(f"  {name}:", ", ".join(f"{value:.5e}" for value in values))
