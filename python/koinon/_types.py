"""The types of arguments. Their defaults and limits are the engine's."""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any, Concatenate, Protocol, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Counts: TypeAlias = NDArray[np.int64]
Measures: TypeAlias = dict[str, float]
File: TypeAlias = str | PathLike[str]
Number: TypeAlias = float | np.integer[Any] | np.floating[Any]
Progress: TypeAlias = bool | Callable[[float], object] | None
Rows: TypeAlias = Sequence[Sequence[float]]
Along: TypeAlias = str | Mapping[str, Sequence[float | str] | ArrayLike]
Vary: TypeAlias = Mapping[str, str | ArrayLike] | str | Sequence[str]


class ForeignGame(Protocol):
    """A game object of EGTtools."""

    def calculate_payoffs(self) -> Any: ...


class TwoMatrixGame(Protocol):
    """A game of Nashpy."""

    @property
    def payoff_matrices(self) -> Any: ...


class ArrowFrame(Protocol):
    """A data frame of pandas, Polars or Arrow."""

    def __arrow_c_stream__(self) -> Any: ...


class ForeignGraph(Protocol):
    """A graph of NetworkX or igraph."""

    def is_directed(self) -> Any: ...


class SparseMatrix(Protocol):
    """One of SciPy's."""

    def tocoo(self) -> Any: ...


class SavedRun(Protocol):
    """A run with snapshots."""

    def nodes_to_pandas(self) -> Any: ...


Edges: TypeAlias = Sequence[Sequence[float | str]]
Network: TypeAlias = (
    File | ForeignGraph | SparseMatrix | ArrayLike | Edges | Mapping[str, Any] | ArrowFrame
)
Times: TypeAlias = str | ArrayLike | Sequence[int | str]
Nodes: TypeAlias = str | int | Sequence[str | int]
GroupPayoffs: TypeAlias = Callable[Concatenate[Counts, ...], ArrayLike | Mapping[str, float]]
Table: TypeAlias = (
    File
    | ArrayLike
    | Sequence[Sequence[float | str]]
    | Mapping[str, Any]
    | GroupPayoffs
    | ForeignGame
    | ArrowFrame
)


class ModelKeys(TypedDict, total=False):
    game: str | Table | None
    group_size: Number | None
    parameters: Mapping[str, Number | str] | None
    scores: File | Mapping[str, ArrayLike] | ArrayLike | ArrowFrame | None
    payoffs: Table | tuple[Table, Table] | TwoMatrixGame | None
    column_payoffs: Table | None
    roles: str | Sequence[str] | None
    layout: str | None
    long_columns: str | Sequence[str | int] | None
    strategies: Sequence[str] | Sequence[Sequence[str]] | None
    formulas: Mapping[str, str] | None
    populations: Mapping[str, Mapping[str, Any]] | None
    definitions: Mapping[str, str] | None
    measures: Mapping[str, str] | None
    repeated: str | Mapping[str, Mapping[str, Any]] | None
    error: Number | None
    continuation: Number | None
    process: str | None
    population: Number | None
    mutation_rate: Number | None
    mutation_kernel: File | ArrayLike | Rows | ArrowFrame | None
    turnover: Number | None
    fitness_map: str | None
    intensity: Number | None
    groups: str | None
    initial: str | ArrayLike | Mapping[str, Number] | None
    network: Network | None
    interaction: str | None
    self_play: bool | None
    scoring: str | None
    place: File | Mapping[Any, str] | ArrayLike | ArrowFrame | SavedRun | None
    graphs: str | None
    network_seed: Number | None
    component: str | None
    network_layout: str | None
    direction: str | None


class MachineKeys(TypedDict, total=False):
    seed: Number | None
    threads: Number | None
    instruction_set: str | None


class TaskKeys(TypedDict, total=False):
    generations: Number | None
    time: Number | None
    burn_in: Number | None
    every: Number | None
    replicates: Number | None
    first_replicate: Number | None
    starts: Number | None
    horizon: Number | None
    along: Along | None
    cycle_samples: Number | None
    core_radius: Number | None
    mutants: Number | None
    snapshots: Times | None
    lyapunov: bool | None
    node: Nodes | None
    method: str | None
    until: str | None
    origin: str | None
    precision: Number | None
    budget: Number | None
    across: Along | None
    search_lines: Number | None


class FigureKeys(TypedDict, total=False):
    title: str | None
    show: str | Sequence[str] | None
    log_scale: bool
    time_axis: str | None
    ensemble: str | None
    simplex: bool
    phase_plane: str | Sequence[str] | None
    lines: bool
    gradients: bool
    trajectories: bool
    nodes: bool


class FileKeys(ModelKeys, MachineKeys, TaskKeys, total=False):
    """Those of a model file."""

    task: str | None
    vary: Vary | None


class StudyKeys(ModelKeys, MachineKeys, FigureKeys, total=False):
    """Those that every study takes."""

    out: File | None
    plot: File | None
    progress: Progress


class SweepKeys(StudyKeys, TaskKeys, total=False):
    """Those of a sweep, with the options of every task."""


class Executor(Protocol):
    """A `distributed.Client`, or any `concurrent.futures.Executor`."""

    @property
    def submit(self) -> Callable[..., Any]: ...
