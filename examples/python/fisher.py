"""Fisher's equation on a D1Q3 lattice, as a black box for shiftback."""

import sys

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float64]
STEPS, RUNS = 15, 5


def lattice_step(f: Array, omega: float, dt: float) -> Array:
    """Collide, stream, and bounce back at the walls."""
    u = f.sum(axis=0)
    left, rest, right = (1 - omega) * f + (omega * u + dt * u * (1 - u)) / 3
    return np.array([np.append(left[1:], right[-1]), rest, np.append(left[0], right[:-1])])


def coarse_step(u: Array, dx: float, duration: float, diffusion: float) -> Array:
    """Lift by constrained runs, simulate, and restrict."""
    dt = duration / STEPS
    omega = 2 / (1 + 3 * diffusion * dt / dx**2)
    f = np.array([u / 3] * 3)
    for _ in range(RUNS):
        # Second-order constrained runs: the higher moments may change, but at a steady rate.
        once = lattice_step(f, omega, dt)
        f -= (f - 2 * once + lattice_step(once, omega, dt)) / omega**2
        f[1] += u - f.sum(axis=0)
    for _ in range(STEPS):
        f = lattice_step(f, omega, dt)
    return f.sum(axis=0)


def main() -> None:
    for request in sys.stdin:
        _, _, _, dx, duration, *assignments = request.split()
        parameters = {name: float(value) for name, value in (a.split("=") for a in assignments)}
        u = np.array(sys.stdin.readline().split(), dtype=float)
        print(*coarse_step(u, float(dx), float(duration), parameters["D"]).tolist(), flush=True)


if __name__ == "__main__":
    main()
