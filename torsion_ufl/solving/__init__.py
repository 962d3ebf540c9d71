"""`solve`: its options, and refinement to a tolerance."""
