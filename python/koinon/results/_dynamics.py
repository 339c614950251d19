"""The results of `equilibria`, `attractors` and `branches`."""

from collections.abc import Mapping
from typing import Any

from .._record import Record
from .._result import Result
from .._types import Floats, Measures


class FixedPoint(Record):
    """A fixed point. Each row of `eigenvalues` is a real and an imaginary part."""

    state: Floats
    mean_payoff: float
    cooperation: float | None
    measures: Measures
    stability: str
    unstable_dimensions: int
    neutral_dimensions: int
    continuum_dimensions: int
    saturated: bool
    index: int | None
    eigenvalues: Floats
    leading_growth: float
    jacobian: Floats


class RunCheck(Record):
    """How many of a few plain runs came to rest, and how many of those at no listed point."""

    runs: int
    at_rest: int
    unlisted: int


class EquilibriaResult(Result, command="equilibria"):
    """The fixed points, the most stable first.

    An `index_sum` of 1 is necessary for a complete list, but not sufficient.
    """

    starts: int
    starts_tried: int
    partial: bool
    points: list[FixedPoint]
    index_sum: int | None
    run_check: RunCheck | None
    caveats: list[str]


class Basin(Record):
    """A share of the starts, with its 95% interval."""

    share: float
    low: float
    high: float
    count: int


class Waypoint(Record):
    """A state on one lap of a cycle."""

    time: float
    state: Floats


class Attractor(Record):
    """A stable point, a cycle, chaos, or another end of the starts."""

    kind: str
    description: str
    stability: str | None
    mean: Floats
    mean_payoff: float
    cooperation: float | None
    measures: Measures
    lowest: Floats
    highest: Floats
    period: float | None
    floquet_multiplier: float | None
    log10_floquet_multiplier: float | None
    lyapunov_exponents: Floats | None
    lyapunov_errors: Floats | None
    observed_time: float | None
    saddles: Floats | None
    basin: Basin
    course: list[Waypoint]


class AttractorsResult(Result, command="attractors"):
    """The attractors, the largest basin first."""

    seed: int
    starts: int
    horizon: float
    partial: bool
    attractors: list[Attractor]
    unresolved: int
    caveats: list[str]


class BranchPoint(Record):
    """A fixed point `at` one value of the continued setting."""

    at: float
    state: Floats
    mean_payoff: float
    measures: Measures
    stability: str
    unstable_dimensions: int
    bifurcation: str | None


class Branch(Record):
    """Fixed points in their order along one curve."""

    points: list[BranchPoint]
    ends: list[str]


class Bifurcation(Record):
    """A value at which the fixed points change, or at which a cycle of that `period` doubles."""

    kind: str
    at: float
    state: Floats
    mean_payoff: float
    measures: Measures
    period: float | None
    branch: int
    bounds_stability: bool


class CycleRange(Record):
    """An attracting cycle `at` one value."""

    at: float
    period: float
    mean: Floats
    lowest: Floats
    highest: Floats
    mean_payoff: float
    lowest_payoff: float
    highest_payoff: float
    measures: Measures
    lowest_measures: Measures
    highest_measures: Measures


class BranchesResult(Result, command="branches"):
    """A bifurcation diagram."""

    along: str
    cycle_samples: int
    horizon: float | None
    partial: bool
    branches: list[Branch]
    bifurcations: list[Bifurcation]
    cycles: list[CycleRange]
    unsettled: Floats
    caveats: list[str]

    def _preview_columns(self) -> Mapping[str, Any]:
        keys = ("kind", "at", "mean_payoff", "branch", "bounds_stability")
        return {key: [each[key] for each in self.bifurcations] for key in keys}

    def _subject(self) -> str:
        return f"{self.model}; but along {self.along}"


class RegionAxis(Record):
    """One of the two settings of `regions`."""

    name: str
    ends: Floats
    is_log: bool


class BifurcationPoint(Record):
    """A bifurcation `at` one value of each setting."""

    at: Floats
    state: Floats
    bounds_stability: bool


class BifurcationCurve(Record):
    """Bifurcations of one kind, in their order along a curve."""

    kind: str
    points: list[BifurcationPoint]
    ends: list[str]


class Region(Record):
    """Where one point is stable: to the left of each outline. `at` one place it has that state."""

    at: Floats
    state: Floats
    area: float
    outlines: list[Floats]


class RegionsResult(Result, command="regions"):
    """The curves of bifurcations in the plane of two settings, and the regions that they bound."""

    along: str
    across: str
    axes: list[RegionAxis]
    search_lines: int
    partial: bool
    curves: list[BifurcationCurve]
    regions: list[Region]
    caveats: list[str]

    def _preview_columns(self) -> Mapping[str, Any]:
        places = {
            own.name: [each.at[i] for each in self.regions] for i, own in enumerate(self.axes)
        }
        return {"area": [each.area for each in self.regions], **places}

    def _subject(self) -> str:
        return f"{self.model}; but along {self.along} and across {self.across}"
