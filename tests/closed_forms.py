"""Closed forms and series for J, from the separation of variables. Sums run over odd n."""

import numpy as np

ODD = np.arange(1, 400_001, 2, dtype=float)[::-1]  # the small terms first


def ellipse(a, b):
    return np.pi * a**3 * b**3 / (a**2 + b**2)


def ring(a, b):
    return np.pi / 2 * (b - a) * (b + a) * (b**2 + a**2)


def rectangle(a, b):
    series = (np.tanh(ODD * np.pi * a / (2 * b)) / ODD**5).sum()
    return a * b**3 / 3 * (1 - 192 * b / (np.pi**5 * a) * series)


def sector(radius, degrees):
    t = np.radians(degrees)
    return radius**4 * (8 * t / (ODD * np.pi * (ODD * np.pi / t + 2)) ** 2).sum()


def annular_sector(a, b, degrees):
    """In 40 digits, since the terms of a thin wall cancel. The tail is Σ 8t(1 − q⁴)/(nπk)²."""
    import mpmath as mp

    with mp.workdps(40):
        q, t = mp.mpf(a) / b, mp.radians(degrees)

        def term(n):
            k = n * mp.pi / t + mp.mpf(10) ** -15  # never exactly 2
            A, B = (1 - q ** (k + 2)) / (1 - q ** (2 * k)), (q**2 - q**k) / (1 - q ** (2 * k))
            I = (1 - q**4) / 4 - A * (1 - q ** (k + 2)) / (k + 2) - B * (q**2 - q**k) / (k - 2)
            return 32 * t * I / (n**2 * mp.pi**2 * (k**2 - 4))

        # Beyond the first terms the series varies slowly, and Euler and Maclaurin's formula holds.
        first = mp.fsum(term(2 * j + 1) for j in range(200))
        f, start = lambda j: term(2 * j + 1), 200
        tail = mp.quad(f, [start * 4**i for i in range(12)] + [mp.inf]) + f(start) / 2
        slope = (8 * (f(start + 1) - f(start - 1)) - f(start + 2) + f(start - 2)) / 12
        third = (f(start + 2) - 2 * f(start + 1) + 2 * f(start - 1) - f(start - 2)) / 2
        return float(b**4 * (first + tail - slope / 12 + third / 720))


def annular_sector_stress(a, b, degrees):
    """The largest shear stress per unit torque, in the middle of the inner face."""
    q, k = a / b, ODD * np.pi / np.radians(degrees)
    A, B = (1 - q ** (k + 2)) / (1 - q ** (2 * k)), (q**2 - q**k) / (1 - q ** (2 * k))
    slopes = 8 / (ODD * np.pi * (k**2 - 4)) * (2 * a - b**2 * k / a * (A * q**k - B))
    return slopes @ np.sin(ODD * np.pi / 2) / annular_sector(a, b, degrees)
