"""The speed and the memory of `equilibria`, `attractors`, `branches` and `switching`."""

from functools import partial
from statistics import median

from measure import Timer, figure, least_times, print_table, resources, take_turns, verdict
from simulation import baseline
from studies import seconds

# The command, and its bound in multiples of the baseline's `single` time.
SOLVED = [
    ("equilibria", 2e7),
    ("branches --along P=0.05:0.95", 1e8),
    ("attractors --starts 256 --seed 1", 2e8),
    ("equilibria --group-size 10", None),
    ("equilibria --group-size 20", None),
]
# The process, and the generations of each replicate.
SAMPLED = [
    ("diffusion --population 1e4", "3e6", 1),
    ("diffusion --population 1e4", "3e6", 32),
    ("diffusion --population 1e4", "2e7", 16),
    ("wright-fisher --population 1e5", "3e6", 16),
]
MOST_OVERHEAD = 1.3
NEUTRAL = "--game optional-public-goods --process replicator-ode --mutation-rate 0 --starts 16"
# The case, its flags, and its bound over the first.
BASINS = [
    ("The published case", "", None),
    ("The same under the ODE", "--process replicator-ode", 3),
    ("The map at μ = 1e-6", "--mutation-rate 1e-6", None),
    ("The map at μ = 0.01, from 32 starts", "--mutation-rate 0.01 --starts 32", None),
    ("16 starts on the neutral orbits of `optional-public-goods`", NEUTRAL, None),
    (
        "The slow spiral of `rock-paper-scissors`",
        "--game rock-paper-scissors --process replicator-ode",
        None,
    ),
]


def solvers() -> None:
    rows = []
    for command, bound in SOLVED:
        unit = min(baseline("single") for _ in range(3)) * 1e-9
        tries = [resources(f"{command} --threads 2 --json") for _ in range(3 if bound else 1)]
        taken, megabytes = min(tries)
        limit = f"{bound:.0e}" + (", missed" if taken > bound * unit else "") if bound else ""
        cells = [f"`{command}`", figure(taken), f"{taken / unit:.1e}", limit, figure(megabytes)]
        rows.append([cell.replace("e+0", "e") for cell in cells])
    print_table(["Two threads", "Seconds", "× `single`", "At most", "Peak MB"], rows)


def basins() -> None:
    command = "attractors --threads 1 --seed 1 --json"
    timers: dict[str, Timer] = {
        case: partial(seconds, f"{command} {flags}") for case, flags, _ in BASINS
    }
    times, rows = least_times(timers, rounds=3), []
    for case, _, most in BASINS:
        ratio = times[case] / times[BASINS[0][0]]
        rows.append([case, figure(times[case]), figure(ratio), verdict(ratio, most)])
    print_table(["`attractors` on one thread", "Seconds", "Over the first", "At most"], rows)


def switching() -> None:
    rows = []
    for process, generations, replicates in SAMPLED:
        counts = f"--generations {generations} --replicates {replicates}"
        flags = f"--process {process} {counts} --threads 2 --seed 1 --json"
        timers: dict[str, Timer] = {
            command: partial(seconds, f"{command} {flags}") for command in ("switching", "run")
        }
        ratio = median(s["switching"] / s["run"] for s in take_turns(timers, rounds=5))
        name, _, population = process.split()
        rows.append(
            [
                f"`{name}`, N = {population}, {replicates} × {generations} generations",
                figure(ratio) + ("" if ratio <= MOST_OVERHEAD else ", missed"),
                str(MOST_OVERHEAD),
                figure(resources(f"switching {flags}")[1]),
            ]
        )
    print_table(["`switching` on two threads", "× the same `run`", "At most", "Peak MB"], rows)
