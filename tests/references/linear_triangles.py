"""The L of Aalto, Paavola & Salonen by their method, in NumPy alone.

`python tests/references/linear_triangles.py` prints how its values depend on the pole.
"""

import numpy as np


def l_section_in_numpy(m, patch, pole=(0, 0)):
    """J and τ_max from linear triangles. The origin, also of the polar patch, is the fillet's."""
    angles, leg = np.linspace(1.5 * np.pi, np.pi, 2 * m + 1), np.linspace(0.8, 0, 2 * m + 1)[:-1]
    inner = [(y, -0.2) for y in leg] + [(0.2 * np.cos(a), 0.2 * np.sin(a)) for a in angles[:m]]
    outer = [(y, -0.7) for y in leg] + [(-0.7 * j / m, -0.7) for j in range(m)]
    inner += [(-(0.02**0.5), -(0.02**0.5))] + [point[::-1] for point in inner[::-1]]
    outer += [(-0.7, -0.7)] + [point[::-1] for point in outer[::-1]]
    nodes = np.linspace(inner, outer, m + 1, axis=1).reshape(-1, 2)

    t, w = np.polynomial.legendre.leggauss(12)  # on a square, collapsed to the triangle
    u, v = (grid.ravel() for grid in np.meshgrid((t + 1) / 2, (t + 1) / 2))
    points = np.column_stack([(1 - u) * (1 - v), u, v * (1 - u)])
    weights = np.outer(w, w).ravel() / 4 * (1 - u)
    slopes = np.array([[-1, 1, 0], [-1, 0, 1]])

    def strain(cell, polar, N):
        """γ = Bψ + g, and the area element, at the barycentric points N."""
        y, z = nodes[cell].T
        q = np.column_stack([np.hypot(y, z), np.arctan2(-z, -y)] if polar else [y, z])
        (a, b), one = (N @ q).T, np.ones(len(N))
        scale = np.column_stack([one, a if polar else one])
        B = np.linalg.solve(slopes @ q, slopes) / scale[:, :, None]
        g = np.column_stack([0 * a if polar else -b, a])
        # Another pole adds a constant strain, which in the patch is turned to polar axes.
        shift = (pole[1] - 1j * pole[0]) * (-np.exp(-1j * b) if polar else one)
        g += np.column_stack([shift.real, shift.imag])
        return B, g, abs(np.linalg.det(slopes @ q)) * scale[:, 1]

    cells = []
    for j, i in np.ndindex(6 * m, m):
        a, polar = j * (m + 1) + i, patch and 2 * m <= j < 4 * m and i < m // 2
        cells += [([a, a + 1, a + m + 1], polar), ([a + 1, a + m + 2, a + m + 1], polar)]
    K, f, polar_moment = np.zeros((len(nodes), len(nodes))), np.zeros(len(nodes)), 0
    for cell, polar in cells:
        B, g, dA = strain(cell, polar, points)
        K[np.ix_(cell, cell)] += np.einsum("pki,pkj,p", B, B, dA * weights)
        f[cell] -= np.einsum("pki,pk,p", B, g, dA * weights)
        polar_moment += np.einsum("pk,pk,p", g, g, dA * weights)
    psi = np.append(0, np.linalg.solve(K[1:, 1:], f[1:]))
    J = polar_moment - f @ psi

    sums, counts = np.zeros((2, len(nodes)))
    for cell, polar in cells:
        B, g, _ = strain(cell, polar, np.eye(3))
        sums[cell] += np.linalg.norm(B @ psi[cell] + g, axis=1)
        counts[cell] += 1
    return J, (sums / counts).max() / J


if __name__ == "__main__":
    # The L is two rectangles, and a square of side 0.2 less a quarter of a disc.
    areas = np.array([1.5 * 0.5, 0.5 * 1.0, 0.2**2, -np.pi * 0.2**2 / 4])
    centroid = areas @ [0.05, -0.45, -0.1, -0.8 / (3 * np.pi)] / areas.sum()
    for name, pole in ("the fillet's centre", 0), ("the centroid", centroid), ("the heel", -0.7):
        J, tau_max = l_section_in_numpy(2, True, (pole, pole))
        print(f"2×12 about {name}: J = {J:.5f}, τ_max = {tau_max:.3f}")
