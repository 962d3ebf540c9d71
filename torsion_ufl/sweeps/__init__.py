"""Studies: a grid of cases, solved on MPI ranks, stored, and analysed."""
