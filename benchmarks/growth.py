"""Every study under every process that it takes, at a usual size and at ten times that."""

import subprocess
import tempfile
import time
from pathlib import Path

from matrices import random_matrix
from measure import KOINON, figure, print_table

MOST_SECONDS = 120

DETERMINISTIC = ["replicator", "replicator-ode"]
MAPS = ["mutation-noise", "diffusion", "wright-fisher"]
UPDATES = ["moran", "fermi"]
# The study with its options, its processes, and its usual population.
STUDIES = [
    ("fitness", ["replicator"], None),
    ("ess", ["replicator"], None),
    ("run --generations 1e6", ["replicator"], None),
    ("run --time 1e4", ["replicator-ode"], None),
    ("run --generations 1e5", MAPS, 1000),
    ("run --generations 1000", UPDATES, 1000),
    ("equilibria", DETERMINISTIC, None),
    ("attractors --starts 32", DETERMINISTIC, None),
    ("branches --along mutation-rate=0.005:0.05", DETERMINISTIC, None),
    ("switching --generations 3e4 --replicates 4", MAPS, 1000),
    ("switching --generations 300 --replicates 4", UPDATES, 1000),
    ("fixation --replicates 1000", MAPS, 100),
    ("fixation", UPDATES, 100),
    ("stationary", UPDATES, 60),
]


def timed(arguments: str) -> str:
    """In milliseconds with the summary, or that it took too long or was refused."""
    start, command = time.perf_counter(), [str(KOINON), *arguments.split()]
    try:
        ended = subprocess.run(command, capture_output=True, timeout=MOST_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        return f"over {1000 * MOST_SECONDS:,}"
    if ended.returncode == 2:
        return "refused"
    ended.check_returncode()
    return figure(1e3 * (time.perf_counter() - start))


def growth() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        few, many = (f"--payoffs {random_matrix(count, Path(folder))}" for count in (3, 30))
        small, large = (f"--game optional-public-goods --group-size {size}" for size in (5, 50))
        for study, processes, usual in STUDIES:
            for process in processes:
                flags = f"{study} --process {process} --mutation-rate 0.01 --threads 1 --seed 1"
                flags += " --fitness-map exponential" * (process not in ("fermi", "replicator-ode"))
                sized = f"{flags} --population {usual}" if usual else flags
                cells = [timed(f"{sized} {game}") for game in (few, many, small, large)]
                crowded = timed(f"{flags} --population {10 * usual} {small}") if usual else ""
                triggers = [timed(f"{sized} --group-size {size}") for size in (6, 60)]
                rows.append([f"`{study.split()[0]}`, `{process}`", *cells, crowded, *triggers])
    header = ["Milliseconds", "3 strategies", "30 strategies", "n = 5", "n = 50", "n = 5, 10 N"]
    print_table([*header, "Triggers, n = 6", "Triggers, n = 60"], rows)
