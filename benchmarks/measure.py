"""Runs programs and times them. The machine may be noisy, so a time is the least of several."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parent.parent
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
BUILT = TARGET / "benchmarks"
KOINON = TARGET / "release" / "koinon"

Timer = Callable[[], float]
Name = TypeVar("Name")


def json_of(*command: str | Path) -> Any:
    """What a program prints."""
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def koinon(arguments: str) -> Any:
    return json_of(KOINON, *arguments.split(), "--json")


def egttools(*job: object) -> Any:
    return json_of(sys.executable, Path(__file__).with_name("with_egttools.py"), *map(str, job))


def resources(arguments: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of a whole koinon process."""
    start = time.perf_counter()
    with subprocess.Popen([KOINON, *arguments.split()], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status != 0:
        sys.exit(f"koinon {arguments} failed")
    return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def run_timer(
    flags: str, replicates: int = 1, threads: int = 1, processes: int = 1, seconds: float = 0.2
) -> Timer:
    """Nanoseconds per generation and replicate, start-up included, in a run of about `seconds`."""

    def seconds_for(generations: int) -> float:
        counts = f"--generations {generations} --replicates {replicates // processes}"
        arguments = f"run {flags} {counts} --threads {threads} --seed 1 --json"
        with ThreadPoolExecutor(processes) as pool:
            return max(taken for taken, _ in pool.map(resources, [arguments] * processes))

    trial = 16
    while (taken := seconds_for(trial)) < 0.04:
        trial *= 4
    generations = round(trial * seconds / taken)
    return lambda: 1e9 * seconds_for(generations) / (generations * replicates)


def take_turns(timers: dict[Name, Timer], rounds: int) -> list[dict[Name, float]]:
    """Takes the timers in turn, so that a slow spell of the machine falls on all alike."""
    return [{name: timer() for name, timer in timers.items()} for _ in range(rounds)]


def least_times(timers: dict[Name, Timer], rounds: int) -> dict[Name, float]:
    samples = take_turns(timers, rounds)
    return {name: min(sample[name] for sample in samples) for name in timers}


def require_agreement(
    what: str, theirs: Sequence[float], ours: Sequence[float], within: float = 1e-9
) -> None:
    """A time counts only if it was spent on the same numbers."""
    if not all(abs(a - b) < within for a, b in zip(theirs, ours, strict=True)):
        sys.exit(f"{what} gives {theirs}, but koinon gives {ours}")


def figure(value: float) -> str:
    """Three digits, in full."""
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 100 else f"{value:#.3g}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def verdict(ratio: float, most: float | None) -> str:
    """The bound, and whether a ratio is past it."""
    return "" if most is None else f"{most:,}" + (", missed" if ratio > most else "")
