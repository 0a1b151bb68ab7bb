"""Times whole commands against their baselines: commands.py PROGRAM."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any, Callable

PAPER = "--set coarse.steps=15 --set coarse.lifting_steps=10"
Report = dict[str, Any]


def run(arguments: str, ranks: int = 1) -> Report:
    """The report, with the wall time and the peak memory of the largest process added."""
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-np", str(ranks)] if ranks > 1 else []
    with tempfile.TemporaryDirectory() as directory:
        options = [] if arguments == "--version" else ["--no-figures", "--json", "-o", directory]
        began = time.perf_counter()
        with subprocess.Popen([*launcher, sys.argv[1], *arguments.split(), *options], stdout=subprocess.PIPE,
                              stderr=subprocess.DEVNULL) as process:
            assert process.stdout is not None
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - began
    if status != 0:
        raise RuntimeError(f"{arguments} failed: {output.decode()}")
    return {**(json.loads(output) if options else {}), "wall": wall, "bytes": usage.ru_maxrss * 1024}


def in_turn(jobs: list[Callable[[], Report]], times: int) -> list[Report]:
    """The best of each, so that all suffer the same disturbances."""
    rounds = [[job() for job in jobs] for _ in range(times)]
    return [min(reports, key=lambda report: report["wall"]) for reports in zip(*rounds)]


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


def branch_steps() -> None:
    for branch in ("streamer --vary E_plus --to -2", "nagumo --vary a --to 0.8", "pushed --vary a --to 1",
                   "fhn-pulse --vary eps --to 0.02", "ising-bloch --vary eps --to 0.2",
                   "fhn-steady --vary eps --to 1.2"):
        report = run(f"continue {branch}")
        show(f"lattice steps per point, {branch}", report["cost"]["lattice_steps"] / report["points"], "")


def against_script() -> None:
    branch = f"continue streamer --vary speed --to 3 --step 0.0102 {PAPER}"
    first = run(branch)

    def script() -> Report:
        began = time.perf_counter()
        output = subprocess.check_output([sys.executable, "-B", Path(__file__).with_name("script_baseline.py"),
                                          str(first["critical_speed"]), "3", str(first["points"])])
        return {**json.loads(output), "wall": time.perf_counter() - began}

    ours, theirs = in_turn([partial(run, branch), script], 5)
    # The script has walls, and the two treat differently the 3e-4 of the front that is left at x = length.
    if abs(theirs["slope"] / ours["fields"]["rho"]["slope"] - 1) > 3e-4:
        raise RuntimeError("the script finds another wave")
    show(f"script / shiftback, streamer branch of {ours['points']} points", theirs["wall"] / ours["wall"],
         "at least 10")
    show("  the same without start-up", theirs["seconds"] / ours["cost"]["seconds"], "")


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
    solve, version = in_turn([partial(run, "solve fisher"), partial(run, "--version")], 15)
    show("solve fisher / --version", solve["wall"] / version["wall"], "at most 2")
    for branch in ("streamer --vary speed --to 3", "fhn-pulse --vary eps --to 0.02"):
        plain, judged = in_turn([partial(run, f"continue {branch} {flag}") for flag in ("", "--stability")], 5)
        show(f"with / without --stability, {branch.split()[0]}", judged["wall"] / plain["wall"], "at most 8")
        show("  the same in lattice steps", judged["cost"]["lattice_steps"] / plain["cost"]["lattice_steps"], "")


def trains() -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.argv[1], "solve", "fhn-pulse", "--no-figures", "-o", folder], check=True,
                       capture_output=True)
        branch = f"continue {folder}:1 --vary eps --to 0.008 --step 0.01 --set lattice.grow=false"
        pulse, train = in_turn([partial(run, branch + ring) for ring in ("", " --set lattice.periodic=true")], 5)
        show("time of a point, a train's branch / a pulse's on as many sites",
             train["cost"]["seconds"] / train["points"] / (pulse["cost"]["seconds"] / pulse["points"]), "at most 3")


def steps_to_settle(a: float) -> int:
    """Of the shortest simulation after which the period of the pulsating front stays within 1e-5."""
    def simulation(duration: float) -> Report:
        return run(f"simulate autocatalytic --set a={a} --time {duration}")

    duration = 100_000.0
    limit = simulation(duration)["period"]
    while abs(simulation(duration / 1.25).get("period", 0) / limit - 1) <= 1e-5:
        duration /= 1.25
    return int(simulation(duration)["cost"]["lattice_steps"])


def modulated_waves() -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.argv[1], *"continue autocatalytic --vary a --to 0.15 --stop-at HB --no-figures -o".split(),
                        folder], check=True, capture_output=True)
        for a, target in ((0.157, "under 1"), (0.155, "")):
            branch = run(f"continue {folder}:HB1 --switch --to {a}")
            show(f"lattice steps, a pulsating point / a simulation, a = {a}",
                 branch["cost"]["lattice_steps"] / (branch["points"] - 1) / steps_to_settle(a), target)


def many_fields() -> None:
    case = Path(__file__).parent.parent / "tests/cases/ten-fields.toml"
    show("stability of ten fields / of one", seconds(f"stability {case}") / seconds("stability nagumo"), "at most 30")


def black_boxes() -> None:
    simulators = Path(__file__).parent.parent / "tests/support/simulators.py"
    start = f"[stepper]\ncommand = ['/usr/bin/python3', '{simulators}', "
    with tempfile.TemporaryDirectory() as folder:
        pulse, front = Path(folder, "pulse.toml"), Path(folder, "front.toml")
        pulse.write_text(start + "'nerve']\nduration = 0.2\n[parameters]\na = 0.1\neps = 0.005\n[lattice]\n"
                         "length = 300\ndx = 0.5\n[wave]\nsettle = 500\n[[field]]\nname = 'u'\nahead = 0\n"
                         "guess = 'step(20 - x)'\n[[field]]\nname = 'v'\ndiffuses = false\nahead = 0\nguess = 0\n")
        subprocess.run([sys.argv[1], "solve", pulse, "--allow-exec", "--no-figures", "-o", f"{folder}/start"],
                       check=True, capture_output=True)
        plain, judged = (run(f"continue {folder}/start:1 --allow-exec --vary eps --to 0.02 {flag}")["cost"]
                         for flag in ("", "--stability"))
        show("calls with / without --stability, a black box's pulse", judged["lattice_steps"] / plain["lattice_steps"],
             "at most 8")

        front.write_text(start + "'costly']\nduration = 0.5\n[parameters]\na = 0.25\nK = 1000\n[lattice]\n"
                         "length = 60\ndx = 0.5\n[[field]]\nname = 'u'\nahead = 0\n"
                         "guess = '1/(1 + exp(x - length/2))'\n")
        one, two = in_turn([partial(run, f"solve {front} --allow-exec --calls 800 --jobs {n}") for n in (1, 2)], 1)
        show("one job / two, a random stepper of 10 ms a call", one["wall"] / two["wall"], "at least 1.6")

        for name, equations in (("without", ""), ("with", "--set u.diffusion=1 --set u.reaction=u*(1-u)*(u-a)")):
            waves = [run(f"solve {front} --allow-exec --calls 400 --jobs 2 {equations} "
                         f"--set stepper.command=['/usr/bin/python3','{simulators}','particles','{seed}']")
                     for seed in range(40)]
            show(f"scatter / speed_error, 40 particle fronts {name} a PDE",
                 statistics.stdev(wave["speed"] for wave in waves)
                 / statistics.mean(wave["speed_error"] for wave in waves), "0.67 to 1.5")


def lengthened(name: str, unknowns: int) -> str:
    return f"{name} --set lattice.length={unknowns * {'fisher': 0.025, 'streamer': 0.05}[name]}"


def scaling() -> None:
    for name in ("fisher", "streamer"):
        small, large = in_turn([partial(run, f"solve {lengthened(name, count)}") for count in (10**5, 10**6)], 3)
        show(f"time at 1e6 / at 1e5 unknowns, {name}", large["wall"] / small["wall"], "at most 12")
        show(f"kB per unknown at 1e6, {name}", large["bytes"] / 1e9, "under 1")


def two_ranks() -> None:
    for command, name, options in (("solve", "fisher", ""), ("solve", "streamer", ""),
                                   ("continue", "streamer", "--vary speed --to 3 --step 0.1")):
        arguments = f"{command} {lengthened(name, 10**6)} {options}"
        one, two = in_turn([partial(run, arguments, ranks) for ranks in (1, 2)], 3)
        show(f"one rank / two at 1e6 unknowns, {command} {name}", one["wall"] / two["wall"], "at least 1.5")
        show("  the same without start-up", one["cost"]["seconds"] / two["cost"]["seconds"], "")
        show("  GMRES iterations, two / one", two["cost"]["gmres_iterations"] / one["cost"]["gmres_iterations"],
             "at most 2")
        show("  memory of a rank, two / one", two["bytes"] / one["bytes"], "")
        if command == "continue":
            show("  kB per unknown on one", one["bytes"] / 1e9, "under 1")


if __name__ == "__main__":
    for part in (lattice_steps, branch_steps, against_script, against_simulation, overheads, trains, modulated_waves,
                 many_fields, black_boxes, scaling, two_ranks):
        part()
