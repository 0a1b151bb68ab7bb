"""Times whole commands against their baselines: commands.py PROGRAM."""

import json
import os
import subprocess
import sys
import tempfile
import time
from typing import Any, Callable

import script_baseline

PAPER = "--set coarse.steps=15 --set coarse.lifting_steps=10"
Report = dict[str, Any]


def run(arguments: str) -> Report:
    """The report, with the wall time and the peak memory of the process added."""
    with tempfile.TemporaryDirectory() as directory:
        options = [] if arguments == "--version" else ["--no-figures", "--json", "-o", directory]
        began = time.perf_counter()
        with subprocess.Popen([sys.argv[1], *arguments.split(), *options], stdout=subprocess.PIPE,
                              stderr=subprocess.DEVNULL) as process:
            assert process.stdout is not None
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - began
    if status != 0:
        raise RuntimeError(f"{arguments} failed: {output.decode()}")
    return {**(json.loads(output) if options else {}), "wall": wall, "bytes": usage.ru_maxrss * 1024}


def best(arguments: str, times: int = 5) -> Report:
    return min((run(arguments) for _ in range(times)), key=lambda report: report["wall"])


def seconds(arguments: str) -> float:
    """Without start-up."""
    return min(run(arguments)["cost"]["seconds"] for _ in range(5))


def show(what: str, value: float, target: str) -> None:
    print(f"{what:58}{value:8.2f}   {target}", flush=True)


def lattice_steps() -> None:
    for name, to, most in (("fisher", 1.5, 275), ("streamer", 3, 425)):
        show(f"lattice steps, cold solve of {name}", run(f"solve {name} {PAPER}")["cost"]["lattice_steps"],
             f"at most {most}")
        branch = run(f"continue {name} --vary speed --to {to} {PAPER}")
        show(f"lattice steps per point of {name}", branch["cost"]["lattice_steps"] / branch["points"], "at most 200")


def timed(job: Callable[[], float]) -> tuple[float, float]:
    began = time.perf_counter()
    result = job()
    return time.perf_counter() - began, result


def against_script() -> None:
    ours = best(f"continue streamer --vary speed --to 3 --step 0.0102 {PAPER}")
    theirs, density = min(timed(lambda: script_baseline.follow(ours["critical_speed"], 3, ours["points"]))
                          for _ in range(2))
    # The script has its source in the last site alone, which changes the inflow by rho * dx, about 3e-6.
    if abs(density - ours["fields"]["rho"]["behind"]) > 5e-6:
        raise RuntimeError("the script finds another wave")
    show(f"script / shiftback, streamer branch of {ours['points']} points", theirs / ours["wall"], "at least 10")


def against_simulation() -> None:
    for finer, least in ((1, 5), (4, 50)):
        case = (f"nagumo --set lattice.dx=0.025/{finer} --set lattice.dt=0.001/{finer**2} "
                "--set u.guess=1/(1+exp((x-5)/(2*sqrt(0.2))))")
        exact = run(f"simulate {case} --time 100")["speed"]
        if abs(run(f"solve {case}")["speed"] / exact - 1) > 1e-5:
            raise RuntimeError("the solve is not accurate enough")
        # The shortest time after which the simulation stays as accurate.
        duration = 80.0
        while abs(run(f"simulate {case} --time {duration / 1.1}")["speed"] / exact - 1) <= 1e-5:
            duration /= 1.1
        show(f"simulation / solve, Nagumo speed to 1e-5, dx / {finer}",
             seconds(f"simulate {case} --time {duration}") / seconds(f"solve {case}"), f"at least {least}")


def overheads() -> None:
    branch = "continue streamer --vary speed --to 3 --set solver.factorization="
    show("Ifpack2 / band LU, streamer branch", seconds(branch + "ifpack2") / seconds(branch + "band"), "")
    show("solve fisher / --version", best("solve fisher", 15)["wall"] / best("--version", 15)["wall"], "at most 2")
    for branch in ("streamer --vary speed --to 3", "fhn-pulse --vary eps --to 0.02"):
        show(f"with / without --stability, {branch.split()[0]}",
             best(f"continue {branch} --stability", 2)["wall"] / best(f"continue {branch}")["wall"], "at most 8")


def scaling() -> None:
    for name, length_per_unknown in (("fisher", 0.025), ("streamer", 0.05)):
        small, large = (best(f"solve {name} --set lattice.length={count * length_per_unknown}", 2)
                        for count in (10**5, 10**6))
        show(f"time at 1e6 / at 1e5 unknowns, {name}", large["wall"] / small["wall"], "at most 12")
        show(f"kB per unknown at 1e6, {name}", large["bytes"] / 1e9, "under 1")


if __name__ == "__main__":
    for part in (lattice_steps, against_script, against_simulation, overheads, scaling):
        part()
