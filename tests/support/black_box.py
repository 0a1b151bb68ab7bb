"""A NumPy lattice behind the protocol: black_box.py MODEL [FAULT AFTER_CALLS]."""

import os
import sys
import time

import numpy as np

MODELS = {
    "nagumo": lambda p, u, v: (u * (1 - u) * (u - p["a"]), 0),
    "fhn-pulse": lambda p, u, v: (u * (1 - u) * (u - p["a"]) - v, p["eps"] * (u - p["gamma"] * v)),
}


def advance(model, p, dx, duration, u, v):
    dt = duration / 15
    omega = 2 / (1 + 3 * p.get("D", 1) * dt / dx**2)
    start = u
    left, rest, right = u / 3, u / 3, u / 3
    for step in range(-10, 15):
        ru, rv = model(p, u, v)
        even = (omega * u + dt * ru) / 3
        left, rest, right = (1 - omega) * left + even, (1 - omega) * rest + even, (1 - omega) * right + even
        carried = omega * p.get("flow", 0) * u * dt / (2 * dx)
        left, right = left - carried, right + carried
        left, right = np.concatenate((left[1:], right[-1:])), np.concatenate((left[:1], right[:-1]))
        if step < 0:
            rest = start - left - right
        else:
            u, v = left + rest + right, v + dt * rv
    return u, v


def spoil(fault, fields):
    print("the last words of the model", file=sys.stderr, flush=True)
    if fault == "die":
        os._exit(7)
    if fault == "hang":
        time.sleep(600)
    if fault == "chatter":
        print("debugging...")
    return {"short": [fields[0][:-1]], "nan": [fields[0] * np.nan], "twice": fields * 2}.get(fault, fields)


def main():
    model, fault, after = (sys.argv + [""] * 2)[1:4]
    with open("starts", "a") as log:
        log.write("x")
    precision = np.float32 if fault == "single" else np.float64
    for calls, request in enumerate(sys.stdin):
        _, count, sites, dx, duration, *assignments = request.split()
        assert fault != "sized" or sites == "400"
        p = {name: float(value) for name, value in (a.split("=") for a in assignments)}
        fields = [np.array(sys.stdin.readline().split(), dtype=float).astype(precision) for _ in range(int(count))]
        fields = list(advance(MODELS[model], p, float(dx), float(duration), *(fields + [0])[:2]))[: int(count)]
        if fault not in ("", "single", "sized") and calls >= int(after):
            fields = spoil(fault, fields)
        print("\n".join(" ".join(map(repr, field.tolist())) for field in fields), flush=True)


main()
