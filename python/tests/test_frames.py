"""Data frames of pandas, Polars and Arrow, and the account of how a table was read."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import koinon

DILEMMA = [[3, 0], [5, 1]]
LONG = {"row": list("CCDD"), "col": list("CDCD"), "payoff": [3, 0, 5, 1]}
KINDS = {
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
    "lazy": pl.LazyFrame,
    "arrow": pa.table,
    "batch": pa.record_batch,
    "stream": lambda columns: pa.table(columns).to_reader(),
}


@pytest.fixture(params=KINDS)
def frame(request):
    return KINDS[request.param]


def test_any_frame_gives_a_game_with_its_names(frame):
    by_group = {"C": [3, 2, 1, 0], "D": [0, 1, 2, 3]}
    by_group |= {"payoff_C": [2.0, 0.1 + 0.2, 0.0, None], "payoff_D": [None, 2.0, 1e-30, 0.0]}
    for columns, names, table in [
        (by_group, ["C", "D"], [[2, 0.1 + 0.2, 0, 0], [0, 2, 1e-30, 0]]),
        (LONG, ["C", "D"], DILEMMA),
        ({"C": [3, 5], "D": [0, 1]}, ["C", "D"], DILEMMA),
        ({"name": ["D", "C"], "C": [5, 3], "D": [1, 0]}, ["C", "D"], DILEMMA),
        ({"0.5": [3, 5], "0.1": [0, 1]}, ["0.5", "0.1"], DILEMMA),
        ({"5": [3, 5], "0": [0, 1]}, ["5", "0"], DILEMMA),
        ({"column_0": [3, 5], "column_1": [0, 1]}, ["s0", "s1"], DILEMMA),
    ]:
        model = koinon.Model(payoffs=frame(columns))
        assert (model.strategies, model.payoffs["table"]) == (names, table)
    with pytest.raises(ValueError, match="the data frame, line 3: column D is empty"):
        koinon.Model(payoffs=frame({"C": [3, 5, 1], "D": [0, None, 1], "E": [1, 1, 1]}))


def test_any_frame_gives_scores_a_kernel_and_states(frame):
    scores = {"defect": [1.5, 0.25], "k": [1, 0], "cooperate": [1.0, 0.0]}
    assert koinon.Model(scores=frame(scores)).scores == {"cooperate": [0, 1], "defect": [0.25, 1.5]}
    model = koinon.Model(payoffs=DILEMMA, strategies=["C", "D"])
    kernel = {"D": [0.75, 0.5], "C": [0.25, 0.5]}
    assert model.replace(mutation_kernel=frame(kernel)).mutation_kernel == [
        [0.5, 0.5],
        [0.25, 0.75],
    ]
    states = {"run": ["a", "b"], "D": [3, 1], "C": [1, 1]}
    assert model.fitness(frame(states)).payoffs.tolist() == [[0.75, 2], [1.5, 3]]
    with pytest.raises(ValueError, match="no column C"):
        model.fitness(frame({"D": [1], "E": [1]}))


def test_a_frame_without_labels_for_its_rows_takes_strategies():
    model = koinon.Model(payoffs=pl.DataFrame(np.array(DILEMMA)), strategies=["C", "D"])
    assert model == koinon.Model(payoffs=DILEMMA, strategies=["C", "D"])
    with pytest.raises(ValueError, match="its own names"):
        koinon.Model(payoffs=pl.DataFrame({"D": [1, 0], "C": [5, 3]}), strategies=["C", "D"])


def test_the_index_of_pandas_may_hold_the_strategies():
    long = pd.DataFrame(LONG)
    matrix = long.pivot(index="row", columns="col", values="payoff")
    for table in (
        long.set_index(["col", "row"]),
        long.groupby(["col", "row"]).payoff.mean(),
        matrix,
        matrix.stack(),
        matrix.melt(ignore_index=False),
    ):
        assert koinon.Model(payoffs=table).payoffs["table"] == DILEMMA
    scores = pd.DataFrame({"k": [0, 1], "cooperate": [0, 2], "defect": [1, 2.5]}).set_index("k")
    assert koinon.Model(scores=scores).scores == {"cooperate": [0, 2], "defect": [1, 2.5]}


def test_columns_whose_numbers_descend_leave_the_rows_in_place_or_warn(frame):
    table = frame({"1": [3, 5], "0": [0, 1]})
    if frame is pd.DataFrame:
        # Its rows have the labels 0 and 1, which may or may not be meant.
        with pytest.warns(koinon.KoinonWarning, match="row 0 is taken as 0"):
            assert koinon.Model(payoffs=table).payoffs["table"] == DILEMMA[::-1]
    else:
        assert koinon.Model(payoffs=table).payoffs["table"] == DILEMMA


def test_rows_keep_their_labels_in_any_order():
    truths = pd.DataFrame(DILEMMA, index=[True, False], columns=[True, False])
    named = pd.DataFrame(DILEMMA, index=["C", "D"], columns=["C", "D"])
    for table in (truths.sort_index(), pa.Table.from_pandas(named.loc[["D", "C"]])):
        assert koinon.Model(payoffs=table).payoffs["table"] == DILEMMA


@pytest.mark.parametrize("names", [{}, {"C": 0, "D": 1}, {"C": 0.25, "D": 0.5}])
def test_a_pivot_with_the_opponents_as_rows_needs_a_layout(names):
    long = pd.DataFrame({key: [names.get(x, x) for x in own] for key, own in LONG.items()})
    upright = long.pivot(index="row", columns="col", values="payoff")
    assert koinon.Model(payoffs=upright).payoffs["table"] == DILEMMA
    with pytest.raises(ValueError, match='layout="transposed"'):
        koinon.Model(payoffs=upright.T)
    assert koinon.Model(payoffs=upright.T, layout="transposed").payoffs["table"] == DILEMMA


def test_no_library_of_frames_is_imported_unasked():
    code = (
        "import sys, koinon, polars\n"
        "koinon.Model(payoffs=polars.DataFrame({'C': [3, 5], 'D': [0, 1]})).fitness([[1, 1]])\n"
        "print({'pandas', 'pyarrow'} & sys.modules.keys())"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout == "set()\n"


def test_a_model_shows_how_its_table_was_read():
    model = koinon.Model(payoffs=pd.DataFrame(LONG))
    assert model.reading.startswith("Read the data frame as a long table")
    assert "D     5     1" in model.reading
    assert model.reading in str(model) and model.reading in repr(model.replace(turnover=1))
    assert model.replace(game="snowdrift").reading is None


def test_a_layout_and_the_columns_are_arguments():
    unclear = pd.DataFrame(LONG).set_axis(["wir", "ihr", "Gewinn"], axis=1)
    with pytest.raises(ValueError, match='long_columns="PLAYER'):
        koinon.Model(payoffs=unclear)
    model = koinon.Model(long_columns=["ihr", "wir", "Gewinn"], payoffs=unclear)
    assert model.payoffs["table"] == [[3, 5], [0, 1]]
    found = model.fitness(layout="transposed", payoffs=pd.DataFrame([[3, 5], [0, 1]]))
    assert found.model.payoffs["table"] == DILEMMA
    with pytest.raises(ValueError, match="a file or a data frame"):
        koinon.Model(payoffs=DILEMMA, layout="transposed")


def test_every_call_that_reads_a_table_gives_its_warnings_once():
    Path("game.csv").write_text("3,0\n# 4,4\n5,1")
    plain, keys = koinon.Model(), {"payoffs": "game.csv"}
    for call in (
        lambda: koinon.Model(**keys).replace(turnover=1).fitness(),
        lambda: plain.replace(**keys),
        lambda: plain.fitness(**keys),
        lambda: plain.fitness([[1, 1]], **keys),
        lambda: plain.sweep({"turnover": [0.5, 1]}, generations=2, **keys),
    ):
        with pytest.warns(koinon.KoinonWarning, match="line 2 .# 4,4.") as caught:
            call()
        assert len(caught) == 1
