"""From a user's functions and splines to Chebyshev series that hold all their detail."""
