"""The constants that have an error estimate. `converge` is checked with them, without DOLFINx."""

ESTIMATED = (
    "tau_max",
    "torsion_modulus",
    "shear_centre",
    "warping_constant",
    "secondary_torsion_constant",
    "omega_extremes",
    "monosymmetry",
    "shear_areas",
    "elastic_shear_centre",
)
WEIGHTED = ("EI_omega", "GI_Ts", "GA")  # reported where a section has materials
GRADED = ("EA", "centroid", "EI", "second_moments", "principal_axes")  # exact unless an E is graded
PEAKS = ("by_material", "interfaces")  # each of their entries has its own tau_max
