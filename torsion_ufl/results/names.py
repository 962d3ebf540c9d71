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
