"""FitzHugh and Nagumo's nerve as particles that hop, are born and die: nerve.py [SEED].

Both fields are negative in places, so each counts its particles above a level. K of them make a unit.
"""

import os
import sys

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float64]
Counts = npt.NDArray[np.int64]
LEVELS = np.array([[0.5], [0.1]])
LONGEST_STEP = 0.05

# Seeded once, and differently for each copy that --jobs starts.
SEED = [int(sys.argv[1]), int(os.environ.get("SHIFTBACK_JOB", 0))] if len(sys.argv) > 1 else None
RANDOM = np.random.default_rng(SEED)


def lift(fields: Array, size: float) -> Counts:
    """Rounds up or down at random, so that the mean is right."""
    return np.floor(np.maximum(fields + LEVELS, 0) * size + RANDOM.random(fields.shape)).astype(np.int64)


def hop(n: Counts, chance: float) -> Counts:
    left = RANDOM.binomial(n, chance)
    right = RANDOM.binomial(n - left, chance / (1 - chance))
    return n - left - right + np.append(left[0], right[:-1]) + np.append(left[1:], right[-1])


def coarse_step(fields: Array, dx: float, duration: float, p: dict[str, float]) -> Array:
    steps = int(np.ceil(duration / min(LONGEST_STEP, dx**2 / 4)))
    dt = duration / steps
    n = lift(fields, p["K"])
    for _ in range(steps):
        u, v = n / p["K"] - LEVELS
        rates = np.array([u * (1 - u) * (u - p["a"]) - v, p["eps"] * (u - v)])
        n[0] = hop(n[0], dt / dx**2)
        n = np.maximum(n + np.sign(rates).astype(np.int64) * RANDOM.poisson(np.abs(rates) * p["K"] * dt), 0)
    return n / p["K"] - LEVELS


def main() -> None:
    for request in sys.stdin:
        _, count, _, dx, duration, *assignments = request.split()
        parameters = {name: float(value) for name, value in (a.split("=") for a in assignments)}
        fields = np.array([sys.stdin.readline().split() for _ in range(int(count))], dtype=float)
        for field in coarse_step(fields, float(dx), float(duration), parameters):
            print(*field.tolist(), flush=True)


if __name__ == "__main__":
    main()
