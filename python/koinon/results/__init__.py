"""What the studies give. Each class has the keys of its command's JSON as attributes."""

from .._gallery import Example
from .._networks import Graph
from .._paper import Check, Claim, Reading, Reproduction
from .._result import Population
from .._tables import Game
from ._chains import (
    FixationResult,
    InvasionsReplicate,
    InvasionsResult,
    MemoryOne,
    Resident,
    StationaryResult,
)
from ._dynamics import (
    Attractor,
    AttractorsResult,
    Basin,
    Bifurcation,
    BifurcationCurve,
    BifurcationPoint,
    Branch,
    BranchesResult,
    BranchPoint,
    CycleRange,
    EquilibriaResult,
    FixedPoint,
    Region,
    RegionAxis,
    RegionsResult,
    RunCheck,
    Waypoint,
)
from ._escape import Escape, EscapeResult, EscapeTime, PathPoint
from ._networks import CriticalResult, Snapshot
from ._payoffs import EssResult, Fitnesses, FitnessResult, Invader, NashEquilibrium
from ._runs import Core, NearestPoint, Regime, Replicate, RunResult, Stays, SwitchingResult
from ._sweeps import Measure, Point, SweepResult

__all__ = [
    "Attractor",
    "AttractorsResult",
    "Basin",
    "Bifurcation",
    "BifurcationCurve",
    "BifurcationPoint",
    "Branch",
    "BranchPoint",
    "BranchesResult",
    "Check",
    "Claim",
    "Core",
    "CriticalResult",
    "CycleRange",
    "EquilibriaResult",
    "Escape",
    "EscapeResult",
    "EscapeTime",
    "EssResult",
    "Example",
    "FitnessResult",
    "Fitnesses",
    "FixationResult",
    "FixedPoint",
    "Game",
    "Graph",
    "Invader",
    "InvasionsReplicate",
    "InvasionsResult",
    "Measure",
    "MemoryOne",
    "NashEquilibrium",
    "NearestPoint",
    "PathPoint",
    "Point",
    "Population",
    "Reading",
    "Regime",
    "Region",
    "RegionAxis",
    "RegionsResult",
    "Replicate",
    "Reproduction",
    "Resident",
    "RunCheck",
    "RunResult",
    "Snapshot",
    "StationaryResult",
    "Stays",
    "SweepResult",
    "SwitchingResult",
    "Waypoint",
]
