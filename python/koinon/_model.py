"""A model, with a method for each study."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeVar, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _native, results
from ._arguments import ALL_OPTIONS, OPTIONS, encoded, refuse_unknown
from ._call import Call
from ._explorer import Explorer, explore
from ._frames import hide_temp_path, is_frame
from ._functions import PayoffFunction, with_tables
from ._networks import Graph
from ._record import Record
from ._result import Result
from ._tables import games, resolve_payoffs
from ._types import (
    Along,
    ArrowFrame,
    Executor,
    File,
    FileKeys,
    ModelKeys,
    Nodes,
    Number,
    Rows,
    StudyKeys,
    SweepKeys,
    Times,
    Vary,
)
from ._warnings import warn

FILE_KEYS = ALL_OPTIONS.union(FileKeys.__annotations__)
R = TypeVar("R", bound=Result)


class Model(Record):
    """A game and a process. What is not given is as in Eriksson and Lindgren's published case.

    It takes a model `file`, the keys of one, or both; the keys win. They are `game`, `group_size`,
    `parameters`, `scores`, `payoffs`, `formulas`, `populations`, `definitions`, `measures`,
    `repeated`, `error`, `continuation`, `process`, `population`, `mutation_rate`,
    `mutation_kernel`, `turnover`, `fitness_map`, `intensity`, `groups` and `initial`, and for a
    network `network`, `interaction`, `self_play`, `scoring`, `place`, `graphs`, `network_seed` and
    `component`. Each is also an attribute, with its default filled in. A model never changes;
    `replace` gives another.

    >>> koinon.Model(process="diffusion", population=1e4).parameters
    {'P': 0.33, 'T': 1.6}

    A measure is a formula over the counts in a group. Every result has its mean over groups.

    >>> model = koinon.Model(game="stag-hunt", group_size=4, parameters={"M": "n / 2"})
    >>> round(model.fitness(measures={"success": "C >= M"}).measures["success"], 6)
    0.6875

    `payoffs` is a file, an array, a data frame, a game object of EGTtools, or a function.
    `strategies` names its rows. `layout` and `long_columns` settle how a file or a frame is read,
    where that is in doubt. A function is called once for each composition of a group. It gets
    each strategy's count, the player included, and gives each strategy's payoff. Its further
    arguments are parameters, which come by name as floats, and can be swept.

    >>> def public_goods(counts, r):
    ...     pot = r * counts[0] / 5
    ...     return [pot - 1, pot]
    >>> game = {"payoffs": public_goods, "strategies": ["C", "D"], "group_size": 5}
    >>> model = koinon.Model(**game, parameters={"r": 3})
    >>> model.fitness().payoffs.round(6).tolist()
    [0.8, 1.2]

    `populations` gives several, each with its `formulas` and any `seats`, `size` and `speed`. A
    game of two roles may also be `payoffs=(A, B)`, both by [row][column], or a game of Nashpy.
    `roles` then names the two populations, and `strategies` has a list of names for each.

    >>> model = koinon.Model(payoffs=([[3, 0], [0, 2]], [[2, 0], [0, 3]]))
    >>> found = model.fitness(initial=[1, 0, 1, 3])
    >>> [(own.name, own.strategies, own.mean_payoff) for own in found.populations]
    [('rows', ['r0', 'r1'], 0.75), ('columns', ['c0', 'c1'], 0.5)]

    `repeated` plays a game of two strategies in rounds. It names a family of strategies, or gives
    each one's chances to cooperate, by the number `k` of its partners who did in the last round.

    >>> tit_for_tat = {"first": 1, "after_cooperating": "k", "after_defecting": [0, 1]}
    >>> defector = {"first": 0, "after_cooperating": 0, "after_defecting": 0}
    >>> rounds = {"repeated": {"TFT": tit_for_tat, "ALLD": defector}, "continuation": 0.9}
    >>> model = koinon.Model(payoffs=[[3, 0], [5, 1]], **rounds)
    >>> model.fitness(initial={"ALLD": 1}).payoffs.round(6).tolist()
    [0.9, 1.0]

    `network` is a name such as "lattice:50x50", a file, a graph of NetworkX or igraph, a SciPy
    sparse matrix, or edges or a matrix as a list, an array or a data frame. `network_layout` and
    `direction` settle how it is read. `place` starts some nodes by name, all by an array of
    strategies' numbers or names, or goes on from a run's last snapshot.

    >>> model = koinon.Model(game="donation", network="ring:5", place={3: "D"})
    >>> model.run(generations=1, snapshots=0).nodes.tolist()
    [[[0, 0, 0, 1, 0]]]

    Beside its own options, every study takes:

    - any of the keys above, which change the model for that call;
    - `seed`, `threads` and `instruction_set`;
    - `out` and `plot`: files for the result and its figure, with the choices of `Result.plot`;
    - `progress`: True, False, or a function of the share that is done.

    If Ctrl-C stops a study that had found something, the exception has that as `partial`. So has
    the `ValueError` of a run that meets a negative fitness.
    """

    game: str | None
    group_size: int | None
    parameters: dict[str, Any]
    scores: dict[str, Any] | None
    payoffs: dict[str, Any] | None
    formulas: dict[str, str] | None
    populations: dict[str, Any] | None
    definitions: dict[str, str] | None
    measures: dict[str, str] | None
    repeated: str | dict[str, Any] | None
    error: float | None
    continuation: float | None
    process: str
    population: int | None
    mutation_rate: float
    mutation_kernel: Any
    turnover: float
    fitness_map: str
    intensity: float
    groups: str | None
    initial: Any
    network: str | dict[str, Any] | None
    interaction: str | None
    self_play: bool | None
    scoring: str | None
    place: str | dict[str, str] | None
    graphs: str | None
    network_seed: int | None
    component: str | None

    _inner: _native.Model
    # A copy by pickle, and the model of a result, have its tables alone.
    _function: PayoffFunction | None = None

    def __init__(self, file: File | None = None, **keys: Unpack[FileKeys]) -> None:
        refuse_unknown(keys, FILE_KEYS, "Model")
        if not isinstance(file, str | PathLike | None):
            raise TypeError("Model() takes only a model file by position; try payoffs=...")
        if isinstance(file, str) and not Path(file).exists() and file in (g.name for g in games()):
            raise ValueError(f'{file}: is no model file. Try game="{file}"')
        given, self._function = with_tables(resolve_payoffs(keys), None, None, file)
        with encoded(given) as arguments:
            self._inner = _native.Model(file, arguments)
        warn([*map(hide_temp_path, self._inner.table_warnings), *self.warnings])

    @classmethod
    def _around(cls, inner: _native.Model) -> Self:
        model = object.__new__(cls)
        model._inner = inner
        return model

    @classmethod
    def _restore(cls, arguments: str) -> Self:
        return cls._around(_native.Model(None, arguments))

    @classmethod
    def _of(cls, data: dict[str, Any]) -> Self:
        """From a complete description. Groups as the process has them follow a change of process."""
        with suppress(ValueError):
            model = cls._restore(json.dumps({k: v for k, v in data.items() if k != "groups"}))
            if model._data.get("groups") == data.get("groups"):
                return model
        return cls._restore(json.dumps(data))

    def __reduce__(self) -> tuple[Any, ...]:
        return self._restore, (self._inner.arguments(),)

    @cached_property
    def _data(self) -> dict[str, Any]:  # type: ignore[override]
        return dict(json.loads(self._inner.spec_json()))

    def __hash__(self) -> int:
        return hash((self.process, self.group_size, *self.strategies))

    def __str__(self) -> str:
        return "\n".join(filter(None, [str(self._inner), self.reading]))

    def __repr__(self) -> str:
        given = json.loads(self._inner.arguments())
        model_keys = ModelKeys.__annotations__
        options = [key for key in given if key not in model_keys and given[key] != {}]
        shown = (key if key == "vary" else f"{key}={given[key]!r}" for key in options)
        head = f"<Model: {self._inner}{'; with ' * bool(options)}{', '.join(shown)}>"
        return "\n".join(filter(None, [head, self.reading]))

    @property
    def reading(self) -> str | None:
        """How its payoffs or its network were read, with a small table in full."""
        return self._inner.reading and hide_temp_path(self._inner.reading)

    @property
    def strategies(self) -> list[str]:
        """The names, in the order of every state."""
        return self._inner.strategies

    @property
    def parameter_values(self) -> dict[str, float]:
        """The `parameters`, with its value in place of each formula.

        >>> koinon.Model(game="snowdrift", parameters={"M": "n - 2"}).parameter_values["M"]
        3.0
        """
        return self._inner.parameters

    @property
    def warnings(self) -> list[str]:
        """What is allowed, but probably not meant."""
        return self._inner.warnings

    def graph(self, seed: int | None = None, replicate: int = 0) -> Graph:
        """That of its network. A random one needs the `seed` of a study, or a `network_seed`.

        >>> koinon.Model(network="star:4").graph().degrees.tolist()
        [3, 1, 1, 1]
        """
        shape, names = self._inner.nodes(seed, replicate)
        edges = np.asarray(self._inner.edges(seed, replicate)).reshape(-1, 3)
        return Graph(tuple(shape), edges[:, :2].astype(np.int64), edges[:, 2].copy(), names)

    def replace(self, **keys: Unpack[FileKeys]) -> "Model":
        """A model with these keys changed. They win over this one's as flags win over a file's.

        >>> koinon.Model().replace(parameters={"P": 0.4}).parameters
        {'P': 0.4, 'T': 1.6}
        """
        refuse_unknown(keys, FILE_KEYS, "replace")
        given, function = with_tables(resolve_payoffs(keys), self._function, self._inner)
        with encoded(given) as arguments:
            model = self._around(self._inner.replace(arguments))
        model._function = function
        warn(map(hide_temp_path, model._inner.table_warnings))
        warn(text for text in model.warnings if text not in self.warnings)
        return model

    def explore(
        self, *, port: int = 0, open_browser: bool = True, block: bool | None = None
    ) -> Explorer:
        """Opens it in the browser, as `koinon serve` does. Port 0 is any free one.

        In a notebook or at a prompt it returns at once, and serves until it is closed. In a script
        it prints its address and waits for Ctrl-C. `block` chooses between the two.

        >>> with koinon.Model().explore(open_browser=False, block=False) as explorer:
        ...     explorer.address.startswith("http://127.0.0.1:")
        True
        """
        return explore(self._inner, port, open_browser, block)

    def _study(self, kind: type[R], arguments: Mapping[str, Any]) -> R:
        """A study's method has an argument for each option that it declares, and `keys`."""
        options = {key: arguments[key] for key in OPTIONS[kind._command]}
        found: R = Call(self, kind._command, options, arguments["keys"]).study()
        return found

    @overload
    def fitness(self, **keys: Unpack[StudyKeys]) -> results.FitnessResult: ...
    @overload
    def fitness(  # type: ignore[overload-overlap]
        self, states: Sequence[float] | Mapping[str, float], **keys: Unpack[StudyKeys]
    ) -> results.FitnessResult: ...
    @overload
    def fitness(
        self, states: ArrayLike | Rows | ArrowFrame, **keys: Unpack[StudyKeys]
    ) -> results.Fitnesses: ...
    def fitness(
        self, states: Any = None, **keys: Unpack[StudyKeys]
    ) -> results.FitnessResult | results.Fitnesses:
        """Each strategy's expected payoff in the `initial` state, or in each row of `states`.

        Many states go side by side in the vector lanes. Each is normalised as `initial` is.

        >>> model = koinon.Model(payoffs=[[3, 0], [5, 1]])
        >>> model.fitness(initial=[1, 3]).payoffs.tolist()
        [0.75, 2.0]
        >>> model.fitness([[1, 3], [1, 1]]).payoffs.tolist()
        [[0.75, 2.0], [1.5, 3.0]]
        """
        given: dict[str, Any] = dict(keys)
        if states is None and _has_rows(given.get("initial")):
            states = given.pop("initial")
        elif states is not None and not _has_rows(states) and given.get("initial") is None:
            states, given["initial"] = None, states
        if states is not None:
            return Call(self, "fitness", {}, given).fitnesses(states)
        return self._study(results.FitnessResult, {"keys": given})

    def run(
        self,
        *,
        generations: Number | None = None,
        time: Number | None = None,
        burn_in: Number | None = None,
        every: Number | None = None,
        replicates: Number | None = None,
        first_replicate: Number | None = None,
        snapshots: Times | None = None,
        lyapunov: bool | None = None,
        **keys: Unpack[StudyKeys],
    ) -> results.RunResult:
        """Simulates `replicates` populations for some `generations`, or the ODE for a `time`.

        The means leave out the `burn_in`, and the trajectory has a row at each `every` generations.
        On a network, it keeps the `nodes` at the generations of `snapshots`, which may be "final".
        With `lyapunov`, each replicate of a deterministic process has its `lyapunov_exponents`.

        >>> run = koinon.Model(initial="random").run(generations=1000, every=100, replicates=4)
        >>> run.final.shape, run.trajectory.shape
        ((4, 7), (4, 11, 7))
        """
        return self._study(results.RunResult, locals())

    def ess(self, **keys: Unpack[StudyKeys]) -> results.EssResult:
        """The symmetric Nash equilibria, each with whether it is evolutionarily stable.

        >>> [mixed] = koinon.Model(payoffs=[[-1, 2], [0, 1]]).ess().equilibria
        >>> mixed.state.tolist(), mixed.evolutionarily_stable
        ([0.5, 0.5], True)

        Of the trigger game, it gives the mixture that is stable when mutation is rare.

        >>> koinon.Model().ess().trigger
        2
        """
        return self._study(results.EssResult, locals())

    def equilibria(
        self, *, starts: Number | None = None, **keys: Unpack[StudyKeys]
    ) -> results.EquilibriaResult:
        """The fixed points with their stability, from `starts` in the first round of the search.

        >>> [point.stability for point in koinon.Model().equilibria().points].count("stable")
        1
        """
        return self._study(results.EquilibriaResult, locals())

    def attractors(
        self,
        *,
        starts: Number | None = None,
        horizon: Number | None = None,
        **keys: Unpack[StudyKeys],
    ) -> results.AttractorsResult:
        """The stable points and cycles, with the share of the `starts` that ends at each.

        A start that has not settled by the `horizon` counts as unresolved.

        >>> model = koinon.Model(game="stag-hunt", process="replicator-ode")
        >>> [each.kind for each in model.attractors(seed=1).attractors]
        ['fixed-point', 'fixed-point']
        """
        return self._study(results.AttractorsResult, locals())

    def branches(
        self,
        along: Along | None = None,
        *,
        cycle_samples: Number | None = None,
        horizon: Number | None = None,
        **keys: Unpack[StudyKeys],
    ) -> results.BranchesResult:
        """Follows the fixed points `along` one setting: "P=0.05:0.95", or {"P": (0.05, 0.95)}.

        It looks for cycles at `cycle_samples` values, for up to `horizon` generations.

        >>> game = {"game": "rock-paper-scissors", "parameters": {"epsilon": 0.3}}
        >>> model = koinon.Model(**game, process="replicator-ode")
        >>> [hopf] = model.branches({"mutation_rate": (0.01, 0.1)}, cycle_samples=0).bifurcations
        >>> hopf.kind, round(hopf.at, 6)
        ('hopf', 0.05)
        """
        return self._study(results.BranchesResult, locals())

    def regions(
        self,
        along: Along | None = None,
        across: Along | None = None,
        *,
        search_lines: Number | None = None,
        **keys: Unpack[StudyKeys],
    ) -> results.RegionsResult:
        """Follows folds and Hopf points over two ranges, and outlines where each point is stable.

        It finds the curves that cross the edges of the plane, or one of `search_lines` each way.

        >>> model = koinon.Model(game="rock-paper-scissors", process="replicator-ode")
        >>> found = model.regions({"epsilon": (0.1, 0.5)}, {"mutation_rate": (0.01, 0.1)})
        >>> [curve.kind for curve in found.curves], round(found.regions[0].area, 3)
        (['hopf'], 0.556)
        """
        return self._study(results.RegionsResult, locals())

    def switching(
        self,
        *,
        generations: Number | None = None,
        burn_in: Number | None = None,
        every: Number | None = None,
        replicates: Number | None = None,
        first_replicate: Number | None = None,
        core_radius: Number | None = None,
        **keys: Unpack[StudyKeys],
    ) -> results.SwitchingResult:
        """The regimes of a finite population, and how long it stays in each.

        It takes the options of `run`. A stay begins within `core_radius` of a regime's centre.

        >>> model = koinon.Model(payoffs=[[1, 0], [0, 1]], process="fermi", population=20)
        >>> len(model.switching(mutation_rate=0.02, seed=1).regimes)
        2
        """
        return self._study(results.SwitchingResult, locals())

    def escape(
        self,
        until: str | None = None,
        *,
        origin: str | None = None,
        method: str | None = None,
        precision: Number | None = None,
        budget: Number | None = None,
        core_radius: Number | None = None,
        replicates: Number | None = None,
        **keys: Unpack[StudyKeys],
    ) -> results.EscapeResult:
        """The mean generations `until` a condition first holds, or until another attractor.

        `origin` is "points", "cycles" or "initial", and `method` "exact", "splitting" or "direct".
        A simulation aims for a relative `precision`, within a `budget` of seconds.

        >>> model = koinon.Model(payoffs=[[4, 1], [3, 2]], process="fermi", population=100)
        >>> found = model.escape("s0 < 0.105", initial=[98, 2], intensity=0.5, mutation_rate=0.01)
        >>> found.method, round(found.generations), round(found.barrier, 3)
        ('exact', 475791, 0.085)
        """
        return self._study(results.EscapeResult, locals())

    def fixation(
        self,
        *,
        mutants: Number | None = None,
        node: Nodes | None = None,
        method: str | None = None,
        replicates: Number | None = None,
        generations: Number | None = None,
        **keys: Unpack[StudyKeys],
    ) -> results.FixationResult:
        """The chance that one invader or some `mutants` take over, for each pair of strategies.

        It is exact under `moran` and `fermi`. Other processes simulate `replicates` trials.
        On a network it is exact up to 16 nodes, unless `method` is "simulated", and `node` names
        where the mutants start.

        >>> model = koinon.Model(payoffs=[[1.9, 0], [0, 2]], process="fermi", population=100)
        >>> model.fixation().rare_mutation.round(5).tolist()
        [0.00739, 0.99261]
        """
        return self._study(results.FixationResult, locals())

    def stationary(self, **keys: Unpack[StudyKeys]) -> results.StationaryResult:
        """The exact long-run distribution of a small population under `moran` or `fermi`.

        >>> found = koinon.Model(game="snowdrift", process="fermi", population=50).stationary()
        >>> found.counts.shape, round(float(found.distribution.sum()), 12)
        ((51, 2), 1.0)
        """
        return self._study(results.StationaryResult, locals())

    def invasions(
        self,
        *,
        mutants: Number | None = None,
        burn_in: Number | None = None,
        replicates: Number | None = None,
        **keys: Unpack[StudyKeys],
    ) -> results.InvasionsResult:
        """Lets random `mutants` invade one after another, also where they are too many to list.

        Each takes over with its exact chance. The means leave out the `burn_in`, and their
        intervals come from the `replicates`.

        >>> model = koinon.Model(game="public-goods", repeated="memory-one-mixed", error=0.01)
        >>> found = model.invasions(process="fermi", population=50, replicates=4, seed=1)
        >>> found.mean_strategy.after_defecting.shape, len(found.replicates)
        ((5,), 4)
        """
        return self._study(results.InvasionsResult, locals())

    def critical(self, **keys: Unpack[StudyKeys]) -> results.CriticalResult:
        """The exact thresholds for cooperation on its network, under weak selection.

        >>> koinon.Model(network="ring:10", process="death-birth").critical().donation
        2.6666666666666665
        """
        return self._study(results.CriticalResult, locals())

    def sweep(
        self,
        vary: Vary | None = None,
        *,
        task: str | None = None,
        store: File | None = None,
        shard: str | Sequence[int] | None = None,
        executor: Executor | None = None,
        **keys: Unpack[SweepKeys],
    ) -> results.SweepResult:
        """Makes the study `task`, with its options, at every point of a grid.

        `vary` gives each setting a list of values, or a range such as "0.1:0.9:50". Finished points
        are kept in the folder `store`, and never computed again. `shard=(i, k)` computes one part.

        `executor` is a `distributed.Client` or any `concurrent.futures.Executor`. It never changes
        the result, and its workers need koinon but no shared disk.

        >>> sweep = koinon.Model().sweep(vary={"P": [0.1, 0.3, 0.5]}, task="ess")
        >>> [point.result.trigger for point in sweep.points]
        [1, 2, 3]
        """
        call = Call(self, "sweep", {"vary": vary, "task": task}, keys)
        return call.sweep(store, shard, executor)


def _has_rows(states: Any) -> bool:
    if isinstance(states, list | tuple) and states:
        return isinstance(states[0], list | tuple | Mapping) or np.ndim(states[0]) > 0
    return is_frame(states) or bool(getattr(states, "ndim", 0) > 1)
