"""What could be misread gets a warning, and a run that fails keeps what it had."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest

import koinon


def test_an_ignored_argument_gets_a_warning():
    model = koinon.Model(game="stag-hunt", process="fermi", population=20)
    with pytest.warns(koinon.KoinonWarning, match=r"initial=\[18, 2\]: has no effect on fixation"):
        found = model.fixation(initial=[18, 2])
    np.testing.assert_array_equal(found.probability, model.fixation().probability)
    with pytest.warns(koinon.KoinonWarning, match="mutation_rate=0.25: has no effect"):
        model.replace(mutation_rate=0.25).sweep(task="fixation", vary={"intensity": [1, 2]})
    with pytest.warns(koinon.KoinonWarning, match="turnover=0.5: has no effect on fitness"):
        koinon.Model(group_size=2).fitness(np.eye(3), turnover=0.5)


def test_a_run_that_stands_still_says_why():
    model = koinon.Model(payoffs=[[3, 1], [5, 2]], mutation_rate=0, initial=[1, 0])
    with pytest.warns(koinon.KoinonWarning, match="s1 would invade") as caught:
        run = model.run(generations=10)
    assert run.caveats == [str(caught[0].message)]


def test_a_negative_fitness_brings_along_the_run_up_to_there():
    model = koinon.Model(payoffs=[[1, -0.2], [1.3, 0.2]], process="replicator", initial=[9, 1])
    with pytest.raises(ValueError, match="negative fitness") as caught:
        model.run(every=1)
    kept = caught.value.partial
    whole = model.run(generations=kept.generations_done, every=1)
    assert kept.partial and "negative fitness" in kept.error and whole.error is None
    np.testing.assert_array_equal(kept.trajectory, whole.trajectory)


def test_the_model_of_an_earlier_versions_result_warns_when_it_is_run_again():
    results = Path(__file__).parents[2] / "crates/koinon-cli/tests/format-1/results"
    for model in koinon.load(results / "ode.csv").model, koinon.Model(results / "ode.csv.json"):
        with pytest.warns(koinon.KoinonWarning, match="result of koinon 0.1.0"):
            again = model.run(time=1)
    with warnings.catch_warnings(action="error"):
        assert again.model.run(time=1).version == koinon.__version__


def test_a_point_from_an_earlier_versions_store_warns_too(tmp_path):
    path = tmp_path / "sweep.json"
    koinon.Model().sweep("P=0.3,0.4", generations=10).save(path)
    path.write_text(json.dumps({**json.loads(path.read_text()), "store_version": "0.1.0"}))
    with pytest.warns(koinon.KoinonWarning, match="result of koinon 0.1.0"):
        koinon.load(path).points[0].result.model.run(generations=1)
