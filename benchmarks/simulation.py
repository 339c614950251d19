"""The speed and the memory of `koinon run`."""

import tempfile
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from statistics import median
from typing import Any

from measure import (
    BUILT,
    Timer,
    egttools,
    figure,
    json_of,
    koinon,
    least_times,
    print_table,
    require_agreement,
    resources,
    run_timer,
    take_turns,
    verdict,
)

DIFFUSION = "--process diffusion --population"
WRIGHT_FISHER = "--process wright-fisher --population"

# The case, its flags and replicates, its unit, and the most that it may take.
TARGETS = [
    ("`replicator`, one trajectory", "", 1, "single", 1.25),
    ("`replicator`, 32 random starts", "--initial random", 32, "ensemble", 1.25),
    ("`diffusion`, N = 1e4, 32 replicates", f"{DIFFUSION} 1e4", 32, "ensemble", 4),
    ("`wright-fisher`, N = 1e4, 32 replicates", f"{WRIGHT_FISHER} 1e4", 32, "ensemble", 12),
    ("`wright-fisher`, N = 1e8, 32 replicates", f"{WRIGHT_FISHER} 1e8", 32, "ensemble", 25),
    ("`replicator`, n = 100", "--group-size 100", 1, "single", 300),
    ("`replicator`, n = 1000", "--group-size 1000", 1, "single", 5000),
    ("`replicator`, μ = 0", "--mutation-rate 0", 1, "single", 1.25),
    (
        "`replicator`, μ = 0, 32 random starts",
        "--mutation-rate 0 --initial random",
        32,
        "ensemble",
        1.25,
    ),
    ("`stag-hunt`, n = 20", "--game stag-hunt", 1, "single", 1),
]
INDIVIDUALS = 1000
UPDATES = f"--population {INDIVIDUALS} --mutation-rate 0.01 --process"
# The same for one update.
UPDATE_TARGETS = [
    ("An update of `fermi`", f"{UPDATES} fermi", 1, "single", 3),
    ("The same, for each of 32 replicates", f"{UPDATES} fermi", 32, "single", 1),
    ("An update of `moran`", f"{UPDATES} moran", 1, "single", 3),
    ("An update of `moran`, for each of 32", f"{UPDATES} moran", 32, "single", 1),
]


def baseline(unit: str) -> float:
    return float(json_of(BUILT / "baseline")[unit])


def with_baseline(timers: dict[str, Timer], rounds: int) -> dict[str, float]:
    """The least times, beside those of `single` and `ensemble` in the same rounds."""
    final = koinon("run --generations 1e6")["replicates"][0]["final"]
    require_agreement("the baseline", json_of(BUILT / "baseline")["s5"], [final[5]] * 2)
    units: dict[str, Timer] = {unit: partial(baseline, unit) for unit in ("single", "ensemble")}
    return least_times(units | timers, rounds)


def speed() -> None:
    targets = TARGETS + UPDATE_TARGETS
    timers = {case: run_timer(flags, replicates) for case, flags, replicates, _, _ in targets}
    times = with_baseline(timers, rounds=15)
    times |= {case: times[case] / INDIVIDUALS for case, *_ in UPDATE_TARGETS}
    rows = [[f"baseline `{unit}`", figure(times[unit]), "", ""] for unit in ("single", "ensemble")]
    for case, _, _, unit, most in targets:
        ratio = times[case] / times[unit]
        rows.append(
            [case, figure(times[case]), f"{figure(ratio)} × `{unit}`", verdict(ratio, most)]
        )
    print_table(["One thread, n = 6 unless stated", "ns", "Ratio", "At most"], rows)


def reported_time(method: Callable[[], Any]) -> float:
    return float(method()["time"])


def other_methods() -> None:
    equation = partial(egttools, "payoffs")
    theirs, ours = equation(), koinon("fitness")
    gradient = [(payoff - ours["mean_payoff"]) / 7 for payoff in ours["payoffs"]]
    require_agreement("EGTtools", theirs["gradient"], gradient)
    methods = [(f"EGTtools {theirs['version']}, `replicator_equation_n_player`", 6, equation)]
    for size in (6, 100):
        recursion = partial(json_of, BUILT / "recursion", str(size))
        payoffs = koinon(f"fitness --group-size {size}")["payoffs"]
        require_agreement("the recursion", recursion()["payoffs"], payoffs)
        methods.append(("The paper's O(n⁴) recursion, in C++", size, recursion))

    rows = []
    for name, size, method in methods:
        timers: dict[str, Timer] = {
            "theirs": partial(reported_time, method),
            "ours": run_timer(f"--group-size {size}"),
        }
        slow, fast = least_times(timers, rounds=3).values()
        rows.append([name, str(size), figure(slow), figure(fast), figure(slow / fast)])
    print_table(["Payoffs by another method", "n", "ns", "koinon's generation", "Ratio"], rows)


def threads() -> None:
    """Two processes that share nothing show how much the machine's second core has to give."""
    rows = []
    large = ("`replicator`, 256 random starts", "--initial random", 256)
    for case, flags, replicates in [large, *(target[:3] for target in TARGETS[1:5])]:
        timer = partial(run_timer, flags, replicates, seconds=0.3)
        timers = {"one": timer(), "threads": timer(threads=2), "processes": timer(processes=2)}
        # Least times would favour one thread, which needs only one core to be undisturbed.
        samples = take_turns(timers, rounds=21)
        gains = (median(s["one"] / s[two] for s in samples) for two in ("threads", "processes"))
        rows.append([case, *map(figure, gains)])
    print_table(["Times as fast as one thread", "Two threads", "Two processes"], rows)


def group_sizes() -> None:
    """Covers both sizes at which the method changes."""
    sizes = [*range(2, 21), 64, 65, 400, 401]
    kinds = {"One trajectory": 1, "32 random starts": 32}
    timers = {
        (kind, size): run_timer(f"--group-size {size} --initial random", replicates, seconds=0.15)
        for size in sizes
        for kind, replicates in kinds.items()
    }
    times = least_times(timers, rounds=5)
    shown = [2, 4, 8, 12, 16, 17, 20, 64, 400, 401]
    rows = []
    for kind in kinds:
        steps = [(times[kind, b] / times[kind, a], a) for a, b in pairwise(sizes) if b == a + 1]
        step, size = max(steps)
        cells = [figure(times[kind, size]) for size in shown]
        rows.append([kind, *cells, f"{figure(step)} ×, after n = {size}"])
    print_table(["ns at n =", *map(str, shown), "Largest step"], rows)


def memory() -> None:
    with tempfile.TemporaryDirectory() as folder:
        outputs = f"--every 1000 --out {folder}/run.parquet --plot {folder}/run.png"
        seconds, megabytes = resources(f"run --generations 1e9 {outputs}")
    case = "1e9 generations, a million rows of Parquet and a PNG"
    print_table(["Long run", "Seconds", "Peak MB"], [[case, figure(seconds), figure(megabytes)]])
