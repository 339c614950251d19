"""The explorer in Chromium: from a slider to the screen, a lattice at play, and memory."""

import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

from measure import KOINON, figure, print_table, resources

GENERATIONS = 1_000_000
MOVES = 1000
LATTICE = 'game = "public-goods"\nparameters.r = 4.5\nnetwork = "lattice:256x256"\n'

# Gives the milliseconds from each move of the slider until the frame with its result is painted.
MOVE = """async stops => {
    const slider = document.getElementById("slider-parameters.P");
    const live = document.querySelector(".live");
    const times = [];
    for (const stop of stops) {
        const start = performance.now();
        slider.value = stop;
        slider.dispatchEvent(new Event("input"));
        await new Promise(done => new MutationObserver((_, observer) => {
            if (live.ariaBusy === "true") return;
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(done));
        }).observe(live, {attributeFilter: ["aria-busy"]}));
        times.push(performance.now() - start);
    }
    return times;
}"""

# Counts the frames of the screen that show another generation than the one before.
PLAY = """async seconds => {
    const shown = document.querySelector(".brush data");
    let [frames, last] = [0, shown.value];
    const start = performance.now();
    while (performance.now() - start < 1000 * seconds) {
        await new Promise(requestAnimationFrame);
        frames += shown.value !== last;
        last = shown.value;
    }
    return (1000 * frames) / (performance.now() - start);
}"""


@contextmanager
def opened() -> Iterator[tuple[Page, int]]:
    """The page as it opens, and the number of its server's process."""
    browser = shutil.which("chromium") or sys.exit("the explorer's benchmark needs chromium")
    line: list[str | Path] = [KOINON, "serve", "--no-open"]
    with (
        subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server,
        sync_playwright() as playwright,
    ):
        try:
            assert server.stdout is not None
            chromium = playwright.chromium.launch(executable_path=browser)
            page = chromium.new_page(viewport={"width": 1400, "height": 1000})
            page.goto(server.stdout.readline().decode())
            page.wait_for_selector(".series")
            page.wait_for_selector(".figure")
            yield page, server.pid
        finally:
            server.kill()


def stops(count: int) -> list[int]:
    """Each differs from the last. They are P = 0.3 to 0.36, where the population cycles."""
    return [60 + move % 13 for move in range(count)]


def engine_milliseconds() -> float:
    """Of a plain run, without the start of the program."""
    long, short = (resources(f"run --generations {own} --json")[0] for own in (GENERATIONS + 1, 1))
    return 1000 * (long - short)


def server_megabytes(server: int) -> float:
    """With its workers."""
    line = ["ps", "-A", "-o", "pid=", "-o", "ppid=", "-o", "rss="]
    rows = map(str.split, subprocess.check_output(line, text=True).splitlines())
    return sum(int(row[2]) for row in rows if str(server) in row[:2]) * 1024 / 1e6


def explorer() -> None:
    with opened() as (page, server):
        engine, moves = [], []
        for _ in range(7):
            moves += page.evaluate(MOVE, stops(13))
            # The study beside it follows once the slider rests.
            time.sleep(1)
            engine += [engine_milliseconds() for _ in range(3)]
        bound, ordered = 1.5 * median(engine) + 30, sorted(moves)
        verdict = f"{figure(bound)}{', missed' * (median(moves) > bound)}"
        cells = map(figure, [median(engine), median(moves), ordered[len(moves) * 9 // 10]])
        header = ["Engine, ms", "Slider to screen, ms", "Nine in ten within", "At most"]
        print_table(header, [[*cells, verdict]])

        tools, rows = page.context.new_cdp_session(page), []
        for done in range(0, MOVES + 1, MOVES // 4):
            page.evaluate(MOVE, stops(MOVES // 4 if done else 0))
            time.sleep(1)
            tools.send("HeapProfiler.collectGarbage")
            heap = tools.send("Runtime.getHeapUsage")
            used = (heap["usedSize"] + heap["backingStorageSize"]) / 1e6
            nodes = tools.send("Memory.getDOMCounters")["nodes"]
            rows.append([f"{done:,}", figure(server_megabytes(server)), figure(used), f"{nodes:,}"])
        print_table(["Moves", "Server and workers, MB", "Page's heap, MB", "Page's nodes"], rows)

    with opened() as (page, _):
        page.get_by_role("button", name="equilibria").click()
        page.get_by_label("Text of the model file").fill(LATTICE)
        page.wait_for_selector(".lattice")
        rate = page.evaluate(PLAY, 10)
        row = ["256², public goods", figure(rate), f"30{', missed' * (rate < 30)}"]
        print_table(["Lattice", "Frames a second", "At least"], [row])
