"""The result of `escape`."""

from collections.abc import Mapping
from typing import Any

from .._record import Record
from .._result import Result
from .._types import Floats


class PathPoint(Record):
    """A state on the likeliest way out, and the action up to there."""

    state: Floats
    action: float


class EscapeTime(Record):
    """A mean time with its 95% interval. Past 1e308, only the logarithms are given."""

    generations: float | None
    log10_generations: float | None
    low: float | None
    high: float | None
    log10_low: float | None
    log10_high: float | None
    method: str
    repeats: int
    steps: int
    barrier: float | None


class Escape(EscapeTime):
    """The escape from one start."""

    start: str
    state: Floats
    destination: str | None
    path: list[PathPoint]


class EscapeResult(Result, EscapeTime, command="escape"):
    """The `escapes`, the longest first. The time and the barrier are those of that one."""

    until: str | None
    origin: str
    core_radius: float
    precision: float
    budget: float
    replicate_count: int | None
    seed: int | None
    partial: bool
    escapes: list[Escape]
    caveats: list[str]

    def _preview_columns(self) -> Mapping[str, Any]:
        keys = ("start", "log10_generations", "log10_low", "log10_high", "method", "barrier")
        return {key: [each[key] for each in self.escapes] for key in keys}
