"""Baseline (b): the streamer branch as a capable user would script it.

A vectorised NumPy lattice, a secant predictor, Newton with SciPy's GMRES on finite differences, and
shiftback's preconditioner through one sparse LU per point. Like shiftback, it stores every profile.

script_baseline.py FIRST_SPEED LAST_SPEED POINTS
"""

import json
import sys
import tempfile
import time

import numpy as np
import numpy.typing as npt
import scipy.sparse as sparse  # type: ignore[import]
import scipy.sparse.linalg as linalg  # type: ignore[import]

Array = npt.NDArray[np.float64]
N, DX, DT, STEPS, RUNS = 1300, 0.1, 0.001, 15, 10
OMEGA, DURATION = 2 / (1 + 3 * DT / DX**2), STEPS * DT


def stencil(weights: Array) -> sparse.csr_matrix:
    """Centred, with mirrored ends."""
    half = len(weights) // 2
    columns = np.pad(np.arange(N), half, mode="symmetric")[np.arange(N)[:, None] + np.arange(len(weights))]
    return sparse.csr_matrix((np.tile(weights, N), (np.repeat(np.arange(N), len(weights)), columns.ravel())))


SLOPE, BEND = stencil(np.array([-0.5, 0, 0.5]) / DX), stencil(np.array([1.0, -2, 1]) / DX**2)
IDENTITY = sparse.identity(2 * N, format="csr")


def coarse_step(state: Array) -> Array:
    rho, field = state[:N], state[N:]
    left, right = rho / 3, rho / 3
    for step in range(-RUNS, STEPS):
        if step == -RUNS or step > 0:
            size = np.abs(field) + 1e-300
            even = rho * (OMEGA / 3 + DT / 3 * size * np.exp(-1 / size))
            flux = rho * field
            odd = -OMEGA * DT / (2 * DX) * flux
        if step == 0:
            rest = rho - left - right
        left, right = (1 - OMEGA) * left + even - odd, (1 - OMEGA) * right + even + odd
        left, right = np.concatenate((left[1:], right[-1:])), np.concatenate((left[:1], right[:-1]))
        if step >= 0:
            rest = (1 - OMEGA) * rest + even
            field = field - DT * (flux + SLOPE @ rho)
            rho = left + rest + right
    return np.concatenate((rho, field))


def shift_weights(speed: float) -> Array:
    nodes = np.arange(-3.0, 4)
    return np.array([np.prod([(speed * DURATION / DX - j) / (k - j) for j in nodes if j != k]) for k in nodes])


def residual(point: Array, weights: Array, phase: Array, offset: float) -> Array:
    after = coarse_step(point[:-1])
    rho = np.concatenate((after[2::-1], after[:N], after[N - 1:N - 4:-1]))
    field = np.concatenate((after[N + 2:N - 1:-1], after[N:], np.full(3, -1.0)))
    rate = (point[:-1] - np.concatenate((np.correlate(rho, weights), np.correlate(field, weights)))) / DURATION
    rate[N - 1] -= point[-1]
    return np.append(rate, phase @ point[:-1] - offset)


def preconditioner(state: Array, weights: Array, phase: Array) -> linalg.LinearOperator:
    rho, field = state[:N], state[N:]
    size = np.abs(field) + 1e-300
    growth, diagonal = np.exp(-1 / size), sparse.diags
    drift = -SLOPE.T  # in conservation form, with no flux through the walls
    jacobian = sparse.bmat([[BEND + drift @ diagonal(field) + diagonal(size * growth),
                             drift @ diagonal(rho) - diagonal(rho * growth * (1 + 1 / size))],
                            [-diagonal(field) - SLOPE, -diagonal(rho)]], format="csr") * DURATION
    denominator = IDENTITY - jacobian + jacobian @ jacobian / 2
    fed = sparse.diags(weights, range(-3, 4), (N, N)).tolil()
    fed[:3, :6] = stencil(weights)[:3, :6]
    band = (denominator - sparse.block_diag((stencil(weights), fed))) / DURATION
    column = sparse.csr_matrix(([-1.0], ([N - 1], [0])), (2 * N, 1))
    row = sparse.csr_matrix(([1.0], ([0], [np.argmax(np.abs(phase[:N]))])), (1, 2 * N))
    # A pin in place of the dense phase row keeps the LU sparse; one more solve restores that row.
    factors = linalg.splu(sparse.bmat([[band, column], [row, None]], format="csc"))

    def solve(right_side: Array) -> Array:
        solution = factors.solve(right_side)
        return np.append(denominator @ solution[:-1], solution[-1])

    moved = solve(np.append(np.zeros(2 * N), 1))

    def apply(right_side: Array) -> Array:
        solution = solve(right_side)
        return solution + moved * (right_side[-1] - phase @ solution[:-1]) / (phase @ moved[:-1])

    return linalg.LinearOperator((2 * N + 1, 2 * N + 1), apply, dtype=float)


def correct(point: Array, reference: Array, speed: float) -> Array:
    weights = shift_weights(speed)
    phase = np.concatenate((SLOPE @ reference[:N], SLOPE @ reference[N:-1]))
    phase *= np.abs(phase).max() / (phase @ phase)
    offset = phase @ reference[:-1]
    inverse = preconditioner(point[:-1], weights, phase)
    for _ in range(20):
        defect = residual(point, weights, phase, offset)
        size = np.abs(defect).max()
        if size < 1e-8:
            return point

        def product(direction: Array) -> Array:
            if not direction.any():
                return direction
            change = inverse @ direction
            step = 1e-7 / np.abs(change).max()
            return (residual(point + step * change, weights, phase, offset) - defect) / step

        operator = linalg.LinearOperator(inverse.shape, product, dtype=float)
        point = point - inverse @ linalg.gmres(operator, defect, tol=min(0.1, max(size, 3e-9 / size)), atol=0)[0]
    raise RuntimeError("the baseline did not converge")


def follow(first_speed: float, last_speed: float, points: int) -> float:
    """Returns the steepest slope of the last front, which the wall behind does not change."""
    x = (np.arange(N) + 0.5) * DX
    point = np.concatenate((0.15 / (1 + np.exp(0.45 * (x - 90))), -1 / (1 + np.exp(-0.12 * (x - 75))), [0]))
    previous = None
    with tempfile.TemporaryDirectory() as directory:
        for number, speed in enumerate(np.linspace(first_speed, last_speed, points)):
            found = correct(point if previous is None else 2 * point - previous, point, speed)
            previous, point = (point if number > 0 else None), found
            np.savetxt(f"{directory}/{number}.csv", np.column_stack((x, point[:N], point[N:-1])), delimiter=",")
    return float(np.abs(np.diff(point[:N])).max() / DX)


if __name__ == "__main__":
    began = time.perf_counter()
    slope = follow(float(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3]))
    print(json.dumps({"slope": slope, "seconds": time.perf_counter() - began}))
