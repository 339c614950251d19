"""What a rare escape costs, as its time grows."""

import math
import time
from typing import Any

from measure import ROOT, figure, koinon, print_table

STAG_HUNT = f"{ROOT}/examples/escape.toml"
PUBLISHED = "--process diffusion --seed 1"
# In the natural logarithm, a factor of two.
TWOFOLD = math.log(2)
MOST_SECONDS = 300


def timed(arguments: str) -> tuple[float, Any]:
    start = time.perf_counter()
    found = koinon(f"escape {arguments}")
    return time.perf_counter() - start, found


def reach(found: Any) -> float:
    """The half-width of the interval of the natural logarithm."""
    return float(found["log10_high"] - found["log10_generations"]) * math.log(10)


def growth() -> None:
    rows, points = [], []
    for size in (100, 200, 400, 800, 1600):
        of_exact, exact = timed(f"{STAG_HUNT} --population {size}")
        splitting = "--method splitting --precision 0.2 --seed 1"
        seconds, found = timed(f"{STAG_HUNT} --population {size} {splitting}")
        # The work for an interval falls with the square of its width.
        cost = seconds * (reach(found) / 0.2) ** 2
        log = exact["log10_generations"]
        points.append((math.log(log), math.log(cost)))
        ratio = f"{10 ** (found['log10_generations'] - log):.2f} ± {reach(found):.2f}"
        times = [figure(own) for own in (of_exact, seconds, cost)]
        rows.append([f"{size:,}", f"{exact['generations']:.1e}", ratio, *times])
    header = ["N", "Generations", "Splitting over exact", "`exact`, s", "`splitting`, s"]
    print_table([*header, "For ±20%, s"], rows)
    xs = [x for x, _ in points]
    mean = sum(xs) / len(xs)
    slope = sum((x - mean) * y for x, y in points) / sum((x - mean) ** 2 for x in xs)
    print(f"The cost grows as the logarithm of the time to the power {slope:.1f}.\n")


def published() -> None:
    rows = []
    for size in ("2e4", "5e4", "1e5"):
        seconds, found = timed(f"{PUBLISHED} --population {size} --precision 0.3")
        is_kept = seconds <= MOST_SECONDS and reach(found) <= TWOFOLD and not found["caveats"]
        bound = f"2 in {MOST_SECONDS} s{'' if is_kept else ', missed'}" if size == "1e5" else ""
        cells = [f"{found['generations']:.1e}", f"{math.exp(reach(found)):.2f}", figure(seconds)]
        rows.append([size, *cells, f"{found['steps']:.1e}", bound])
    print_table(["N", "Generations", "Within a factor of", "s", "Steps simulated", "Aim"], rows)


def escapes() -> None:
    growth()
    published()
