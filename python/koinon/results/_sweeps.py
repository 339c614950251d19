"""The result of `sweep`."""

import json
from functools import cached_property
from typing import Any

from .._record import Record
from .._result import Result
from .._types import Floats


class Measure(Record):
    """A number that sums up a point, with any 95% interval."""

    value: float
    low: float | None
    high: float | None


class Point(Record):
    """The study `at` one point of the grid, or the `error` that it ended with."""

    at: dict[str, float]
    error: str | None
    warnings: list[str]
    summary: dict[str, Measure]

    _sweep: dict[str, Any]

    @classmethod
    def _within(cls, data: dict[str, Any], sweep: dict[str, Any]) -> "Point":
        point = cls._of(data)
        point._sweep = sweep
        return point

    def __reduce__(self) -> tuple[Any, ...]:
        return self._within, (self._data, self._sweep)

    @cached_property
    def result(self) -> Any:
        """The task's own kind of `Result`, without a trajectory or a stationary distribution.

        It is None if the point failed, or comes from a table that the command line wrote.
        """
        if self._data["result"] is None:
            return None
        model = self._sweep["model"] | {"parameters": dict(self._sweep["model"]["parameters"])}
        for name, value in self.at.items():
            if name in model["parameters"]:
                model["parameters"][name] = value
            else:
                model[name.replace("-", "_")] = value
        # The groups of a network follow it from point to point.
        if model.get("interaction") == "groups" and "payoffs" not in model:
            model.pop("group_size", None)
        caveats = self._data["result"].get("caveats", [])
        warnings = [text for text in self.warnings if text not in caveats]
        overrides = {"model": model, "warnings": warnings}
        return Result._of(self._sweep | overrides | self._data["result"])


class SweepResult(Result, command="sweep"):
    """One study at every point of a grid. Of the options, it has those of its `task`."""

    task: str
    vary: dict[str, Floats]
    shard: str | None
    store_version: str | None
    partial: bool
    seed: int | None
    generations: int | None
    time: float | None
    burn_in: float | None
    every: float | None
    first_replicate: int | None
    replicate_count: int | None
    starts: int | None
    horizon: float | None
    along: str | None
    cycle_samples: int | None
    core_radius: float | None
    mutants: int | None
    node: str | None
    method: str | None
    lyapunov: bool | None
    until: str | None
    origin: str | None
    precision: float | None
    budget: float | None
    across: str | None
    search_lines: int | None

    @cached_property
    def _header(self) -> dict[str, Any]:
        # The points come last, and can be millions.
        text = self._report.json()
        end = text.find(',"points":[{')
        return self._data if end < 0 else dict(json.loads(text[:end] + "}"))

    @cached_property
    def points(self) -> list[Point]:
        """In the order of the grid, where the last setting changes fastest."""
        shared = {key: self._data[key] for key in ("format", "version", "model")}
        shared["command"] = self.task
        if self.store_version is not None:
            shared["store_version"] = self.store_version
        return [Point._within(point, shared) for point in self._data["points"]]

    def _subject(self) -> str:
        return f"{self.task} over {', '.join(self.vary)}, from {self.model}"
