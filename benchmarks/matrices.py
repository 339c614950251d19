"""The ODE and the fixed points of random matrices, beside a few lines of SciPy and NumPy."""

import random
import sys
import tempfile
from functools import partial
from pathlib import Path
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


def random_matrix(count: int, folder: Path) -> Path:
    """Its payoffs are uniform from 0 to 1."""
    draw, path = random.Random(1).random, folder / f"{count}.csv"
    rows = (",".join(repr(draw()) for _ in range(count)) for _ in range(count))
    path.write_text("\n".join(rows) + "\n")
    return path


def scipy(*job: object) -> Any:
    return json_of(sys.executable, Path(__file__).with_name("with_scipy.py"), *map(str, job))


def their_seconds(*job: object) -> float:
    return float(scipy(*job)["seconds"])


def times(job: tuple[object, ...], command: str, most: float | None) -> list[str]:
    timers: dict[str, Timer] = {
        "theirs": partial(their_seconds, *job),
        "ours": partial(seconds, f"{command} --threads 1 --json"),
    }
    theirs, ours = least_times(timers, rounds=9).values()
    return [
        figure(1e3 * theirs),
        figure(1e3 * ours),
        figure(ours / theirs),
        verdict(ours / theirs, most),
    ]


def ode(folder: Path) -> None:
    rows = []
    for count, rate, most in [(100, 1e-4, 0.33), (100, 0, 0.33), (250, 1e-4, None)]:
        path = random_matrix(count, folder)
        command = (
            f"run --payoffs {path} --process replicator-ode --time 1000 --mutation-rate {rate}"
        )
        job, exact = ("ode", path, rate, *TIMED), scipy("ode", path, rate, *REFERENCE)["final"]
        ends = scipy(*job)["final"], koinon(command)["replicates"][0]["final"]
        errors = [max(abs(a - b) for a, b in zip(end, exact, strict=True)) for end in ends]
        cells = [f"{errors[0]:.0e}", f"{errors[1]:.0e}" + ", missed" * (errors[1] > errors[0])]
        case = f"{count} strategies, μ = {rate:g}"
        rows.append([case, *times(job, command, most), *cells])
    header = ["`replicator-ode`, time 1,000", "SciPy, ms", "koinon, ms", "Ratio", "At most"]
    print_table([*header, "SciPy's error", "koinon's error"], rows)


def fixed_points(folder: Path) -> None:
    rows = []
    for count, most in [(10, 3), (14, None)]:
        path = random_matrix(count, folder)
        command = f"equilibria --payoffs {path} --mutation-rate 0"
        ours = [point["state"] for point in koinon(command)["points"]]
        theirs = scipy("faces", path)["points"]
        for lists in zip(*(sorted(own, key=support) for own in (theirs, ours)), strict=True):
            require_agreement("NumPy", *lists)
        rows.append([f"{count} strategies", str(len(ours)), *times(("faces", path), command, most)])
    print_table(
        ["`equilibria`, μ = 0", "Points", "NumPy, ms", "koinon, ms", "Ratio", "At most"], rows
    )


def support(state: list[float]) -> list[bool]:
    return [share > 0 for share in state]


def against_scipy() -> None:
    with tempfile.TemporaryDirectory() as folder:
        ode(Path(folder))
        fixed_points(Path(folder))
