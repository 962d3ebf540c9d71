"""What every stage uses: arrays, MPI, loading libraries, and decoding users' files."""
