"""Models from arrays, functions, data frames and other tools' games."""

import gc
import pickle
import tomllib
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import koinon

HAWK_DOVE = [[-1, 2], [0, 1]]


def stag_hunt(counts):
    pot = counts[0] * 12 / 20 if counts[0] >= 10 else 0
    return {"C": pot - 1, "D": pot}


@pytest.mark.parametrize(
    "table",
    [
        HAWK_DOVE,
        ((-1, Fraction(2)), [np.int8(0), np.float32(1)]),
        np.array(HAWK_DOVE),
        np.asfortranarray(HAWK_DOVE, dtype=">f4"),
        np.array(HAWK_DOVE, dtype=np.longdouble),
        np.array([[1, 9, 0], [2, 9, -1]])[::-1, ::-2],
        np.ma.masked_equal([[-1, 2, 7], [7, 0, 1]], 7),
        pd.DataFrame(HAWK_DOVE),
        pd.DataFrame(HAWK_DOVE).rename_axis("row"),
        pd.DataFrame({"Unnamed: 0": ["Dove", "Hawk"], "Hawk": [0, -1], "Dove": [1, 2]}),
        pd.DataFrame([[0, 1], [-1, 2]], index=["Dove", "Hawk"], columns=["Hawk", "Dove"]),
    ],
)
def test_a_table_may_come_in_any_container_and_order(table):
    for key in ("payoffs", "game"):
        model = koinon.Model(**{key: table}, group_size=2)
        assert model.fitness(initial=np.array([1, 3])).payoffs.tolist() == [1.25, 0.75]


def test_a_function_is_tabulated_once_and_equals_the_built_in_game():
    calls = []
    model = koinon.Model(
        payoffs=lambda counts: calls.append(counts.tolist()) or stag_hunt(counts),
        strategies=["C", "D"],
        group_size=20,
    )
    built_in = koinon.Model(game="stag-hunt").fitness(initial={"C": 2, "D": 3})
    again = pickle.loads(pickle.dumps(model))
    np.testing.assert_allclose(again.fitness([2, 3]).payoffs, built_in.payoffs, rtol=1e-14)
    assert calls == [[20 - others, others] for others in range(21)]


def test_an_exception_in_a_function_arrives_intact():
    mine = ZeroDivisionError("mine")

    def failing(counts):
        raise mine

    with pytest.raises(ZeroDivisionError) as caught:
        koinon.Model(payoffs=failing, strategies=["A", "B"], group_size=3)
    assert caught.value is mine and caught.traceback[-1].name == "failing"


class RepeatedGame:
    """As in EGTtools, where `payoffs` of a repeated game gives a single round."""

    def payoffs(self):
        return np.eye(2)

    def calculate_payoffs(self):
        pytest.fail("this crashes where the game has no list of strategies")

    def expected_payoffs(self):
        return np.array(HAWK_DOVE)

    def calculate_fitness(self, strategy, population, others):
        return np.dot(HAWK_DOVE[strategy], others) / (population - 1)


def test_a_game_of_egttools_is_read_through_its_methods():
    assert koinon.Model(game=RepeatedGame()) == koinon.Model(payoffs=HAWK_DOVE)

    class OfThree:
        def calculate_payoffs(self):
            return np.array([[2, 1, 0, 0], [0, 2, 1, 0]])

    model = koinon.Model(payoffs=OfThree(), strategies=["C", "D"])
    assert (model.group_size, model.fitness().payoffs.tolist()) == (3, [1, 1])

    class OfItsOwn(RepeatedGame):
        def calculate_fitness(self, strategy, population, others):
            return 7

    with pytest.warns(koinon.KoinonWarning, match="calculate_fitness gives 7"):
        koinon.Model().fitness(game=OfItsOwn())


class GameOfChance:
    """As in EGTtools, where `calculate_payoffs` plays the game again and keeps the new table."""

    def __init__(self, table):
        self.table = np.array(table, dtype=float)

    def payoffs(self):
        return self.table

    def calculate_payoffs(self):
        self.table += 1
        return self.table


def test_a_game_of_egttools_gives_the_table_that_it_holds_and_stays_as_it_is():
    table = [[2, 1, 0, 0], [0, 2, 1, 0]]
    game = GameOfChance(table)
    assert koinon.Model(payoffs=game).payoffs["table"] == game.table.tolist() == table
    with pytest.raises(ValueError, match=r"calculate_payoffs\(\) first"):
        koinon.Model(payoffs=GameOfChance(np.zeros((2, 4))))


def test_a_file_and_its_keys_give_what_the_command_line_gives(root, command):
    file = root / "examples/finite-population.toml"
    theirs = command(f"run {file} --generations 500 --json")
    for model in (koinon.Model(file), koinon.Model(**tomllib.loads(file.read_text()))):
        assert pickle.loads(pickle.dumps(model)).run(generations=500) == theirs
    theirs = command(f"run {file} --process replicator-ode --time 3 --replicates 1 --json")
    assert koinon.Model(file).run(process="replicator-ode", time=3, replicates=1) == theirs

    file = root / "examples/population-sweep.toml"
    theirs = command(f"sweep {file} --generations 50 --burn-in 0 --json")
    assert pickle.loads(pickle.dumps(koinon.Model(file))).sweep(generations=50, burn_in=0) == theirs


def test_a_model_outlives_its_files_and_never_replaces_them():
    Path("game.csv").write_text(",Hawk,Dove\nHawk,-1,2\nDove,0,1")
    model = koinon.Model(payoffs=Path("game.csv"))
    with pytest.raises(ValueError, match="out game.csv"):
        model.fitness(out="game.csv")
    Path("game.csv").unlink()
    assert pickle.loads(pickle.dumps(model)).fitness([1, 3]).payoffs.tolist() == [1.25, 0.75]


def test_a_changed_model_is_the_one_that_would_be_given_afresh():
    moran = {"process": "moran", "population": 50}
    assert koinon.Model().replace(**moran) == koinon.Model(**moran)
    assert koinon.Model(**moran).replace(process="replicator") == koinon.Model()
    hunt = koinon.Model(game="stag-hunt", parameters={"F": 9})
    changed = hunt.replace(game="snowdrift", parameters={"M": 2})
    assert changed == koinon.Model(game="snowdrift", parameters={"M": 2})
    first = koinon.Model(formulas={"A": "r", "B": "1"}, parameters={"r": 2}, group_size=3)
    second = first.replace(formulas={"X": "r * q", "Y": "n"}, parameters={"q": 5})
    assert (second.strategies, second.fitness().payoffs.tolist()) == (["X", "Y"], [10, 3])
    assert koinon.Model(**second) == second and len({second, koinon.Model(**second), first}) == 2


def test_a_model_cannot_seem_to_change():
    model = koinon.Model()
    with pytest.raises(AttributeError, match="replace"):
        model.mutation_rate = 0.1
    with pytest.raises(TypeError, match="replace"):
        model.parameters["P"] = 0.4


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"group_size": 20},
        {"game": "optional-public-goods"},
        {"payoffs": HAWK_DOVE},
        {"process": "moran", "population": 10},
    ],
)
def test_many_states_have_the_bits_of_each_alone(keys):
    model = koinon.Model(**keys)
    states = np.random.default_rng(1).integers(0, 4, (len(model.strategies), 4099)).T
    states[:, 0] += 1
    many = model.fitness(states, threads=2)
    for row in (0, 1, 7, 8, 4095, 4096, 4098):
        alone = model.fitness(initial=states[row])
        for key in ("state", "payoffs", "mean_payoff"):
            np.testing.assert_array_equal(getattr(many, key)[row], getattr(alone, key))
        assert alone.cooperation == (None if many.cooperation is None else many.cooperation[row])
    again = model.fitness(initial=states.tolist(), threads=1, instruction_set="baseline")
    assert pickle.loads(pickle.dumps(again)).to_pandas().equals(many.to_pandas())
    frame = pd.DataFrame(states, columns=model.strategies).iloc[:, ::-1]
    np.testing.assert_array_equal(model.fitness(frame).state, many.state)
    assert model.fitness(states[:0]).payoffs.shape == (0, len(model.strategies))


def test_names_are_never_read_by_position():
    names = {"strategies": ["C", "D"], "group_size": 3}
    model = koinon.Model(payoffs=lambda counts: pd.Series({"D": 5, "C": 1}), **names)
    assert model.fitness().payoffs.tolist() == [1, 5]
    assert model.fitness(pd.DataFrame({"time": [9], "D": [3], "C": [1]})).state.tolist() == [
        [0.25, 0.75]
    ]
    with pytest.raises(ValueError, match="no column C"):
        model.fitness(pd.DataFrame({"D": [1], "time": [5]}))
    with pytest.raises(TypeError, match="data frame"):
        model.fitness([pd.Series({"D": 1, "C": 0})])
    with pytest.raises(ValueError, match="D has weight NaN"):
        model.fitness(np.ma.masked_equal([[1, 3]], 3))
    kernel = [[0.9, 0.1], [0.5, 0.5]]
    assert model.replace(mutation_kernel=pd.DataFrame(kernel)).mutation_kernel == kernel


def test_a_result_s_model_changes_as_the_original_does():
    for groups in (None, "without-replacement"):
        model = koinon.Model(process="wright-fisher", population=20, groups=groups)
        for process in ("fermi", "wright-fisher"):
            assert model.fitness().model.replace(process=process) == model.replace(process=process)


def test_many_states_come_in_any_layout_and_give_arrays_of_their_own():
    model = koinon.Model(payoffs=[[3, 0], [5, 1]])
    states = np.array([[1.0, 3], [1, 1], [0, 2]])
    unaligned = np.frombuffer(b"x" + states.tobytes(), offset=1).reshape(3, 2)
    strided = np.repeat(states, 2, axis=1)[:, ::2]
    for given in states, np.asfortranarray(states), states.astype(">f8"), unaligned, strided:
        payoffs = model.fitness(given).payoffs
        gc.collect()
        payoffs += 1
        assert payoffs.tolist() == [[1.75, 3], [2.5, 4], [1, 2]]
    assert states.tolist() == [[1, 3], [1, 1], [0, 2]]
    assert model.fitness(np.empty((0, 2))).payoffs.shape == (0, 2)
