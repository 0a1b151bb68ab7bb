"""Times the branch of the FitzHugh-Nagumo pulse against AUTO-07p: against_auto.py PROGRAM.

Each program starts from its own stored fast pulse at eps = 0.004, locates the fold, and stops at
eps = 0.004 on the slow pulse. For AUTO the pulse is a periodic orbit of fhn_pulse.f90. AUTO runs on
one thread with exact Jacobians, and without Floquet multipliers or diagnostics. It stores only the
labelled profiles, where shiftback stores all. Start-up is not counted for either.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np

from commands import run

EPS, LENGTH, FOLD, SLOW_SPEED = 0.004, 300.0, 0.01031177042, 0.25968913
# As AUTO adapts its mesh, so shiftback may choose its length where it chooses dx.
OWN_LENGTH = '--set lattice.chosen=["length"]'
VARIANTS = ("", "--accuracy 1e-3", "--accuracy 1e-6")
ROUNDS = 15

AUTO_OBJECTS = Path("/usr/lib/auto-07p/lib")
PAR_EPS, PAR_SPEED, PAR_DUMMY, PAR_PERIOD = 1, 2, 3, 11
TYPE_FOLD, TYPE_STOP = 5, -4
# Longer steps save AUTO only a tenth of its time. Tolerances of 1e-4 can miss the fold by 2e-3.
CONSTANTS = {"NDIM": 3, "NPAR": PAR_PERIOD, "IPS": 2, "JAC": 1, "NTST": 30, "NCOL": 4, "IAD": 3,
             "ISP": 0, "ISW": 1, "IID": 0, "IPLT": 0, "NPR": 0, "ITMX": 10, "ITNW": 7, "NWTN": 3,
             "EPSL": 1e-6, "EPSU": 1e-6, "EPSS": 1e-4, "IADS": 1, "DS": 0.01, "DSMIN": 1e-8, "DSMAX": 0.02}


class Branch(NamedTuple):
    points: int
    folds: list[float]
    last_speed: float
    seconds: float


def solve(options: str, directory: Path) -> float:
    """Stores the fast pulse, and returns its speed."""
    output = subprocess.check_output([sys.argv[1], "solve", "fhn-pulse", *options.split(), "--no-figures", "--json",
                                      "-o", str(directory)])
    return float(json.loads(output)["speed"])


def follow_with_shiftback(start: Path) -> Branch:
    report = run(f"continue {start}:last --vary eps --to 0.02")
    folds = [point["parameters"]["eps"] for point in report["special_points"] if point["type"] == "LP"]
    return Branch(report["points"], folds, report["speed"], report["cost"]["seconds"])


def run_auto(directory: Path, **constants: Any) -> float:
    """The wall time. AUTO reads constants in fort.2 and orbits in fort.3; it writes fort.7 and fort.8."""
    (directory / "fort.2").write_text("".join(f"{name} = {value!r}\n"
                                              for name, value in {**CONSTANTS, **constants}.items()))
    for output in directory.glob("fort.[789]"):
        output.unlink()
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    began = time.perf_counter()
    subprocess.run([directory / "pulse"], cwd=directory, env=environment, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - began


def prepare_auto(directory: Path) -> None:
    """Compiles, and stores AUTO's own fast pulse under label 2. Shiftback's is only the guess."""
    objects = sorted(AUTO_OBJECTS.glob("*.o"))
    if not objects:
        raise RuntimeError(f"AUTO-07p is not in {AUTO_OBJECTS}; install the package auto-07p")
    subprocess.run(["gfortran", "-O3", "-march=native", "-fopenmp", Path(__file__).with_name("fhn_pulse.f90"),
                    *objects, "-o", directory / "pulse"], check=True)
    speed = solve("", directory / "guess")
    x, u, v = np.loadtxt(directory / "guess/points/1.csv", delimiter=",", skiprows=1, unpack=True)
    np.savetxt(directory / "guess.dat", np.column_stack((np.linspace(0, LENGTH, len(x)), u, np.gradient(u, x), v)))
    # Steps in a parameter that changes nothing let the orbit converge and the mesh adapt to it.
    run_auto(directory, dat="guess", IRS=0, PAR={PAR_EPS: EPS, PAR_SPEED: speed, PAR_PERIOD: LENGTH},
             ICP=[PAR_DUMMY, PAR_SPEED], ILP=0, IAD=1, NMX=10)
    (directory / "fort.8").rename(directory / "fort.3")


def follow_with_auto(directory: Path, most_points: int) -> Branch:
    seconds = run_auto(directory, IRS=2, ICP=[PAR_EPS, PAR_SPEED], ILP=1, UZSTOP={PAR_EPS: EPS}, NMX=most_points)
    # The columns are branch, point, type, label, eps, norms and speed. Headings have the branch 0.
    lines = [line.split() for line in (directory / "fort.7").read_text().splitlines()]
    rows = [line for line in lines if line and line[0] != "0"]
    if not rows or (len(rows) < most_points and int(rows[-1][2]) != TYPE_STOP):
        raise RuntimeError("AUTO did not converge")
    return Branch(len(rows), [float(row[4]) for row in rows if int(row[2]) == TYPE_FOLD], float(rows[-1][-1]), seconds)


def fastest(jobs: list[Callable[[], Branch]]) -> list[Branch]:
    """In turn, so that all suffer the same disturbances."""
    rounds = [[job() for job in jobs] for _ in range(ROUNDS)]
    return [min(branches, key=lambda branch: branch.seconds) for branches in zip(*rounds)]


def show(program: str, branch: Branch, auto_seconds: float) -> None:
    if len(branch.folds) != 1 or abs(branch.last_speed / SLOW_SPEED - 1) > 1e-2:
        raise RuntimeError(f"{program} does not pass one fold and end on the slow pulse: {branch}")
    print(f"{program:28}{branch.points:8}{abs(branch.folds[0] / FOLD - 1):12.1e}"
          f"{abs(branch.last_speed / SLOW_SPEED - 1):13.1e}{branch.seconds:10.4f}{branch.seconds / auto_seconds:9.1f}",
          flush=True)


def compare(directory: Path) -> None:
    prepare_auto(directory)
    starts = [directory / f"start{number}" for number in range(len(VARIANTS))]
    for options, start in zip(VARIANTS, starts):
        solve(f"{options} {OWN_LENGTH}" if options else "", start)
    # The empty run reads and writes the first point, so AUTO is spared a little more than its start-up.
    empty, auto, *ours = fastest([partial(follow_with_auto, directory, 1), partial(follow_with_auto, directory, 500),
                                  *(partial(follow_with_shiftback, start) for start in starts)])
    auto = auto._replace(seconds=auto.seconds - empty.seconds)
    print(f"{'fhn-pulse round its fold':28}{'points':>8}{'fold error':>12}{'speed error':>13}{'seconds':>10}"
          f"{'/ AUTO':>9}")
    show("AUTO-07p", auto, auto.seconds)
    for options, branch in zip(VARIANTS, ours):
        show(f"shiftback {options}", branch, auto.seconds)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        compare(Path(scratch))
