"""Spreads a sweep over an executor's workers. Only the caller touches the store."""

import os
import queue
import tempfile
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, TypeAlias

from . import _native

# A batch is long enough to hide the cost of sending it, and short enough to lose.
SECONDS_PER_BATCH = 1.0
# Enough to keep workers busy that the executor does not tell of, or has yet to start.
LEAST_IN_FLIGHT = 32

# A sweep's outline holds its payoff table. One up to this size simply goes with every batch.
LONGEST_REPEATED_OUTLINE = 20_000

# A batch carries this in place of the sweep, and its worker calls it.
Loader: TypeAlias = Callable[[], _native.SweepWorker]

# The sweeps that were given up. Only workers that are threads of the caller see this.
abandoned: set[str] = set()
_reading_plugin = threading.Lock()


def compute(token: str, load: Loader, points: list[int]) -> tuple[str, float]:
    """On a worker: some points, and the seconds that they took."""

    def go_on(_: float) -> None:
        if token in abandoned:
            raise CancelledError

    sweep = load()
    start = time.perf_counter()
    return sweep.compute(points, go_on), time.perf_counter() - start


def _load_from_plugin(name: str, machine: str) -> Any:
    from distributed import get_worker

    held = vars(get_worker().plugins[name])
    with _reading_plugin:
        if "sweep" not in held:
            held["sweep"] = _native.SweepWorker(held["outline"], machine)
    return held["sweep"]


@lru_cache(maxsize=1)
def _load_from_file(path: Path, machine: str) -> _native.SweepWorker:
    return _native.SweepWorker(path.read_text("utf-8"), machine)


@contextmanager
def _shared(executor: Any, name: str, outline: str, machine: str) -> Iterator[Loader]:
    """Makes the sweep known to the workers, also to those that start later."""
    is_long = len(outline) > LONGEST_REPEATED_OUTLINE
    if isinstance(executor, ThreadPoolExecutor):
        sweep = _native.SweepWorker(outline, machine)
        yield lambda: sweep
    elif is_long and isinstance(executor, ProcessPoolExecutor):
        with tempfile.TemporaryDirectory(prefix="koinon-", ignore_cleanup_errors=True) as folder:
            path = Path(folder, name)
            path.write_text(outline, "utf-8")
            yield partial(_load_from_file, path, machine)
    elif is_long and _is_dask(executor):
        from distributed import WorkerPlugin

        # Scattered data would be lost with its worker, and would draw the batches to that worker.
        plugin = WorkerPlugin()
        vars(plugin)["outline"] = outline
        try:
            executor.register_plugin(plugin, name=name)
            yield partial(_load_from_plugin, name, machine)
        finally:
            with suppress(Exception):
                executor.unregister_worker_plugin(name)
    else:
        yield partial(_native.SweepWorker, outline, machine)


def _is_dask(executor: Any) -> bool:
    return hasattr(executor, "nthreads") and hasattr(executor, "get_executor")


def _workers(executor: Any) -> int:
    if _is_dask(executor):
        known = sum(executor.nthreads().values())
    else:
        known = getattr(executor, "_max_workers", 0)
    return int(known or os.cpu_count() or 1)


def spread(
    sweep: _native.Sweep, executor: Any, machine: str, show: Callable[[float], object] | None
) -> None:
    """Computes the missing points. Dask itself repeats the batches of a worker that dies."""
    token = f"koinon-{uuid.uuid4().hex}"
    outline, parcels = sweep.plan(_workers(executor))
    if not parcels:
        return
    with _shared(executor, token, outline, machine) as load:
        _compute_all(sweep, parcels, executor, token, load, show)


def _compute_all(
    sweep: _native.Sweep,
    parcels: list[list[int]],
    executor: Any,
    token: str,
    load: Loader,
    show: Callable[[float], object] | None,
) -> None:
    workers = _workers(executor)
    submit = partial(executor.submit, pure=False) if _is_dask(executor) else executor.submit
    waiting, total = deque(parcels), sum(map(len, parcels))
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    in_flight: dict[Any, int] = {}
    sent, done, points_per_second, counted = 0, 0, 0.0, time.monotonic()
    try:
        while waiting or in_flight:
            if time.monotonic() - counted > 10 * SECONDS_PER_BATCH:
                workers, counted = _workers(executor), time.monotonic()
            room = max(LEAST_IN_FLIGHT, 3 * workers)
            while waiting and len(in_flight) < room:
                # The batches shrink towards the end, so that the workers finish together.
                wanted = min(points_per_second * SECONDS_PER_BATCH, (total - sent) / room)
                points = waiting.popleft()
                while waiting and len(points) < wanted:
                    points += waiting.popleft()
                future = submit(compute, token, load, points)
                in_flight[future], sent = len(points), sent + len(points)
                future.add_done_callback(finished.put)
            if show is not None:
                show(done / total)
            try:
                future = finished.get(timeout=0.1)
            except queue.Empty:
                future = None
            # Dask would say only that a batch was "cancelled for reason: unknown".
            if _is_dask(executor) and executor.status in ("closing", "closed"):
                raise ConnectionError("the Dask client was closed, or lost its scheduler")
            if future is None:
                continue
            computed, seconds = future.result()
            sweep.keep(computed)
            count = in_flight.pop(future)
            done, points_per_second = done + count, count / seconds
    except BaseException:
        abandoned.add(token)
        # A closed client refuses this too, which must not hide why the sweep ended.
        with suppress(Exception):
            if _is_dask(executor):
                executor.cancel(list(in_flight))
            else:
                for future in in_flight:
                    future.cancel()
        raise
