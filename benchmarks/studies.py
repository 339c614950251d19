"""The speed and the memory of `koinon sweep` and `koinon reproduce`."""

import tempfile
from functools import partial
from statistics import median

from measure import Timer, figure, print_table, resources, take_turns

# The case, its flags, and the generations that take about half a second.
SWEPT = [
    ("`replicator`", "--initial random", 200_000),
    ("`diffusion`, N = 1e4", "--process diffusion --population 1e4", 50_000),
    ("`wright-fisher`, N = 1e4", "--process wright-fisher --population 1e4", 25_000),
]
MOST_OVERHEAD = 1.3


def seconds(arguments: str) -> float:
    return resources(arguments)[0]


def sweep() -> None:
    rows = []
    for case, flags, generations in SWEPT:
        cells = [case]
        for threads in (1, 2):
            common = f"{flags} --generations {generations} --threads {threads} --seed 1 --json"
            timers: dict[str, Timer] = {
                "sweep": partial(seconds, f"sweep --vary P=0.02:0.78:256 {common}"),
                "ensemble": partial(seconds, f"run --replicates 256 {common}"),
            }
            ratio = median(s["sweep"] / s["ensemble"] for s in take_turns(timers, rounds=7))
            cells.append(figure(ratio) + ("" if ratio <= MOST_OVERHEAD else ", missed"))
        rows.append([*cells, str(MOST_OVERHEAD)])
    header = ["256 values of P, over 256 replicates", "One thread", "Two threads", "At most"]
    print_table(header, rows)


def whole_jobs() -> None:
    with tempfile.TemporaryDirectory() as folder:
        grid = "--vary P=0.02:0.48:400 --vary T=1.1:1.9:250 --generations 1000"
        outputs = f"--store {folder}/store --out {folder}/a.parquet --plot {folder}/a.png --json"
        jobs = {
            "A sweep of 100,000 points, with every output": f"sweep {grid} {outputs}",
            "The same again, from its store": f"sweep {grid} {outputs}",
            "`reproduce`": f"reproduce --seed 1 --out {folder}",
            "`reproduce --quick`": f"reproduce --quick --seed 1 --out {folder}",
        }
        rows = [[job, *map(figure, resources(f"{run} --threads 2"))] for job, run in jobs.items()]
    print_table(["Two threads", "Seconds", "Peak MB"], rows)
