"""Simulators as people write them, behind the black-box protocol: simulators.py KIND [SEED]."""

import os
import sys
import time as clock
from typing import Callable

import numpy as np
import numpy.typing as npt
from scipy.fft import dct, idct
from scipy.integrate import solve_ivp
from scipy.linalg import solve_banded
from scipy.ndimage import correlate1d
from scipy.special import exprel

Array = npt.NDArray[np.float64]
Values = dict[str, float]
SEED = int(sys.argv[2]) if len(sys.argv) > 2 else 1
RANDOM = np.random.default_rng([SEED, int(os.environ["SHIFTBACK_JOB"])])


def bend(u: Array, dx: float) -> Array:
    return np.diff(np.r_[u[0], u, u[-1]], 2) / dx**2


def growth(u: Array, p: Values) -> Array:
    return u * (1 - u) * (u - p["a"] if "a" in p else p["r"])


def blur(u: Array, dx: float, width: float) -> Array:
    reach = int(8 * width / dx)
    kernel = np.exp(-((np.arange(-reach, reach + 1) * dx / width) ** 2) / 2)
    return correlate1d(u, kernel / kernel.sum(), mode="reflect")


def spectral(u: Array, dx: float, time: float, p: Values) -> Array:
    h = time / 4
    decay = np.exp(-((np.pi * np.arange(len(u)) / (len(u) * dx)) ** 2) * h / 2)
    for _ in range(4):
        u = idct(decay * dct(u))
        u = idct(decay * dct(u + h * growth(u + h / 2 * growth(u, p), p)))
    return u


def fourth_order(u: Array, dx: float, time: float, p: Values) -> Array:
    k = np.pi * np.arange(len(u)) / (len(u) * dx)
    return idct(np.exp((1 - k**2 - p["gamma"] * k**4) * time) * dct(u - time * u**3))


def stages(state: Array, dx: float, _: float, p: Values) -> Array:
    """Seeds, which spread by an exponential kernel, and plants."""
    seeds, plants = state
    kernel = np.exp(-np.abs(np.arange(-int(30 / dx), int(30 / dx) + 1)) * dx)
    born = correlate1d(p["R"] * plants * np.exp(-seeds - plants), kernel / kernel.sum(), mode="reflect")
    return np.array([0.25 * seeds + born, 0.25 * seeds + 0.4 * plants])


def clipped(u: Array, dx: float, time: float, p: Values) -> Array:
    for _ in range(20):
        u = np.maximum(u + time / 20 * (bend(u, dx) + growth(u, p)), 0)
    return u


def adaptive(u: Array, dx: float, time: float, p: Values) -> Array:
    return solve_ivp(lambda _, v: bend(v, dx) + growth(v, p), (0, time), u, rtol=1e-6, atol=1e-9).y[:, -1]


def loose(u: Array, dx: float, time: float, p: Values) -> Array:
    return solve_ivp(lambda _, v: bend(v, dx) + growth(v, p), (0, time), u).y[:, -1]


def cut_off(u: Array, dx: float, time: float, p: Values) -> Array:
    for _ in range(20):
        u = u + time / 20 * (bend(u, dx) + growth(u, p) * (u > 1e-9))
    return u


def implicit(u: Array, dx: float, time: float, p: Values) -> Array:
    r = time / dx**2
    band = np.outer([-r, 1 + 2 * r, -r], np.ones(len(u)))
    band[1, [0, -1]] = 1 + r
    return solve_banded((1, 1), band, u + time * growth(u, p))


def porous(u: Array, dx: float, time: float, p: Values) -> Array:
    for _ in range(25):
        u = u + time / 25 * (bend(u * u / 2, dx) + growth(u, p))
    return u


def neural(u: Array, dx: float, time: float, p: Values) -> Array:
    def rate(v: Array) -> Array:
        firing = 1 / (1 + np.exp(-p["beta"] * (v - p["h"]))) - 1 / (1 + np.exp(p["beta"] * p["h"]))
        return blur(firing, dx, 1) - v

    for _ in range(2):
        u = u + time / 2 * rate(u + time / 4 * rate(u))
    return u


def generations(u: Array, dx: float, _: float, p: Values) -> Array:
    return blur(p["R"] * u / (1 + (p["R"] - 1) * u), dx, p["s"])


def ricker(u: Array, dx: float, _: float, p: Values) -> Array:
    return blur(u * np.exp(p["r"] * (1 - u)), dx, 1)


def top_hat(u: Array, dx: float, _: float, p: Values) -> Array:
    return correlate1d(p["R"] * u / (1 + (p["R"] - 1) * u), np.ones(21) / 21, mode="reflect")


def epidemic(state: Array, dx: float, time: float, p: Values) -> Array:
    """The infected spread, and the share that is no longer susceptible stays."""
    for _ in range(10):
        infected, spent = state
        new = p["R"] * infected * (1 - spent)
        state = np.maximum(state + time / 10 * np.array([bend(infected, dx) + new - infected, new]), p["floor"])
    return state


def fat_tailed(u: Array, dx: float, _: float, p: Values) -> Array:
    kernel = 1 / (1 + (np.arange(-len(u), len(u) + 1) * dx) ** 2) ** 2
    return correlate1d(p["R"] * u / (1 + (p["R"] - 1) * u), kernel / kernel.sum(), mode="reflect")


def nerve(state: Array, dx: float, time: float, p: Values) -> Array:
    u, v = state
    h = time / 10
    for _ in range(10):
        u, v = u + h * (bend(u, dx) + growth(u, p) - v), v + h * p["eps"] * (u - v)
    return np.array([u, v])


def oscillator(state: Array, dx: float, time: float, p: Values) -> Array:
    """Stuart and Landau's, with its reactions solved exactly."""
    z = state[0] + 1j * state[1]
    h = time / 10
    gain = h * exprel(2 * p["b"] * h)
    for _ in range(10):
        z = z * np.exp((p["b"] + 1j) * h) / np.sqrt(1 + 2 * gain * abs(z)**2)
        z = z + h * bend(z, dx)
    return np.array([z.real, z.imag])


def particles(u: Array, dx: float, time: float, p: Values) -> Array:
    size, a, steps = p["K"], p["a"], round(time / 0.02)
    h = time / steps
    hop = h / dx**2
    n = np.floor(np.maximum(u, 0) * size + RANDOM.random(len(u))).astype(np.int64)
    for _ in range(steps):
        left = RANDOM.binomial(n, hop)
        right = RANDOM.binomial(n - left, hop / (1 - hop))
        c = n / size
        born = RANDOM.poisson(h * size * (1 + a) * c * c) - RANDOM.poisson(h * size * (a * c + c**3))
        n = np.maximum(n - left - right + np.r_[left[0], right[:-1]] + np.r_[left[1:], right[-1]] + born, 0)
    return n / size


def frozen(u: Array, dx: float, time: float, p: Values) -> Array:
    global RANDOM
    RANDOM = np.random.default_rng(SEED)
    return particles(u, dx, time, p)


def frozen_noise(u: Array, dx: float, time: float, p: Values) -> Array:
    return clipped(u, dx, time, p) + 0.01 * u * (1 - u) * np.random.default_rng(SEED).normal(size=len(u))


ALIKE = np.random.default_rng(SEED)


def alike(u: Array, dx: float, time: float, p: Values) -> Array:
    return clipped(u, dx, time, p) + 0.01 * u * (1 - u) * ALIKE.normal(size=len(u))


def costly(u: Array, dx: float, time: float, p: Values) -> Array:
    """The particles, with so much idle work that a call takes 10 ms of its processor."""
    end = clock.process_time() + 0.01
    u = particles(u, dx, time, p)
    while clock.process_time() < end:
        pass
    return u


def serve(step: Callable[[Array, float, float, Values], Array]) -> None:
    for line in sys.stdin:
        _, fields, _, dx, time, *settings = line.split()
        state = np.array([sys.stdin.readline().split() for _ in range(int(fields))], float)
        values = {name: float(value) for name, value in (setting.split("=") for setting in settings)}
        for row in np.atleast_2d(step(state.squeeze(), float(dx), float(time), values)):
            print(" ".join(map(repr, row.tolist())), flush=True)


if __name__ == "__main__":
    serve(globals()[sys.argv[1]])
