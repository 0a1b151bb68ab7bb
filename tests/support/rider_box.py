"""Nagumo's front with the riders of every_kind_test.cpp, by finite differences behind the protocol."""

import sys

import numpy as np

for request in sys.stdin:
    _, count, _, dx, duration, *assignments = request.split()
    given = {name: float(value) for name, value in (a.split("=") for a in assignments)}
    fields = np.array([sys.stdin.readline().split() for _ in range(int(count))], dtype=float)
    for _ in range(2):
        u, s, y, z = fields
        growth = given["p"] * 4 * u * (1 - u) - given["q"]
        rates = np.array([u * (1 - u) * (u - 0.25), growth * s + s**3 - s**5,
                          (growth - 0.3) * y - z, (growth - 0.3) * z + y])
        mirrored = np.concatenate((fields[:, :1], fields, fields[:, -1:]), axis=1)
        fields = fields + float(duration) / 2 * (rates + np.diff(mirrored, 2) / float(dx) ** 2)
    print("\n".join(" ".join(map(repr, field)) for field in fields.tolist()), flush=True)
