"""The ODE and the fixed points of random matrices, beside a few lines of SciPy and NumPy."""

import random
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from measure import (
    Timer,
    figure,
    json_of,
    koinon,
    least_times,
    print_table,
    require_agreement,
    verdict,
)
from studies import seconds

# SciPy's relative and absolute tolerance: as it is timed, and for the reference.
TIMED, REFERENCE = (1e-10, 1e-12), (3e-14, 1e-100)
# One matrix can hide a slow path that half of all matrices take.
SEEDS = range(1, 10)
TIME_COLUMNS = ["koinon, ms", "Ratio", "Worst ratio", "At most"]


def random_matrix(count: int, folder: Path, seed: int = 1) -> Path:
    """Its payoffs are uniform from 0 to 1."""
    draw, path = random.Random(seed).random, folder / f"{count}-{seed}.csv"
    rows = (",".join(repr(draw()) for _ in range(count)) for _ in range(count))
    path.write_text("\n".join(rows) + "\n")
    return path


def scipy(*job: object) -> Any:
    return json_of(sys.executable, Path(__file__).with_name("with_scipy.py"), *map(str, job))


def their_seconds(*job: object) -> float:
    return float(scipy(*job)["seconds"])


def times(job: tuple[object, ...], *commands: str) -> list[float]:
    """Their seconds, and koinon's for each command."""
    timers: dict[str, Timer] = {"theirs": partial(their_seconds, *job)}
    timers |= {command: partial(seconds, f"{command} --threads 1") for command in commands}
    return list(least_times(timers, rounds=5).values())


def time_cells(pairs: list[list[float]], most: float | None) -> list[str]:
    """The median times and ratio over the matrices, and the worst ratio."""
    ratios = [ours / theirs for theirs, ours in pairs]
    medians = [figure(1e3 * median(own)) for own in zip(*pairs, strict=True)]
    return [*medians, figure(median(ratios)), figure(max(ratios)), verdict(max(ratios), most)]


def ode(folder: Path) -> None:
    rows = []
    for count, rate, most in [(100, 1e-4, 0.33), (100, 0, 0.33), (250, 1e-4, None)]:
        pairs, net_ratios, summary_ratios, error_ratios = [], [], [], []
        for seed in SEEDS:
            path = random_matrix(count, folder, seed)
            model = f"run --payoffs {path} --process replicator-ode --mutation-rate {rate}"
            command = f"{model} --time 1000"
            job, exact = ("ode", path, rate, *TIMED), scipy("ode", path, rate, *REFERENCE)["final"]
            ends = scipy(*job)["final"], koinon(command)["replicates"][0]["final"]
            errors = [max(abs(a - b) for a, b in zip(end, exact, strict=True)) for end in ends]
            error_ratios.append(errors[1] / errors[0])
            commands = f"{command} --json", f"{model} --time 1e-9 --json", command
            theirs, ours, start_up, summarised = times(job, *commands)
            pairs.append([theirs, ours])
            net_ratios.append((ours - start_up) / theirs)
            summary_ratios.append(summarised / theirs)
        error = figure(max(error_ratios)) + ", missed" * (max(error_ratios) > 1)
        further = [figure(median(ratios)) for ratios in (net_ratios, summary_ratios)]
        cells = [*time_cells(pairs, most), *further, error]
        rows.append([f"{count} strategies, μ = {rate:g}", *cells])
    header = ["`replicator-ode`, time 1,000", "SciPy, ms", *TIME_COLUMNS]
    print_table([*header, "Without start-up", "With the summary", "Worst ratio of errors"], rows)


def fixed_points(folder: Path) -> None:
    rows = []
    for count, most in [(10, 3), (14, None)]:
        pairs = []
        for seed in SEEDS:
            path = random_matrix(count, folder, seed)
            command = f"equilibria --payoffs {path} --mutation-rate 0"
            ours = [point["state"] for point in koinon(command)["points"]]
            theirs = scipy("faces", path)["points"]
            for lists in zip(*(sorted(own, key=support) for own in (theirs, ours)), strict=True):
                require_agreement("NumPy", *lists)
            pairs.append(times(("faces", path), f"{command} --json"))
        rows.append([f"{count} strategies", *time_cells(pairs, most)])
    print_table(["`equilibria`, μ = 0", "NumPy, ms", *TIME_COLUMNS], rows)


def support(state: list[float]) -> list[bool]:
    return [share > 0 for share in state]


def against_scipy() -> None:
    with tempfile.TemporaryDirectory() as folder:
        ode(Path(folder))
        fixed_points(Path(folder))
