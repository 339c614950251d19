"""Every study against the command line: its bits, its attributes, its table and its files."""

import copy
import json
import pickle
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import koinon


def assert_mirrors(ours, saved):
    """Every key of the JSON is an attribute with its value, all the way down."""
    if isinstance(saved, dict):
        for key, value in saved.items():
            assert_mirrors(ours[key] if isinstance(ours, dict) else getattr(ours, key), value)
    elif isinstance(saved, list):
        for own, value in zip(ours, saved, strict=True):
            assert_mirrors(own, value)
    elif saved is None:
        assert ours is None or np.isnan(ours).all()
    else:
        assert ours == saved


def test_a_study_has_the_bits_and_the_keys_of_its_command(study, command):
    theirs = command(f"{study.line} --json")
    assert study.result.to_dict() == theirs
    assert_mirrors(study.result, theirs)
    assert getattr(study.result.model, study.name)(**study.options) == study.result


def test_its_table_and_its_files_are_those_of_its_command(study, command):
    for ending in ("csv", "parquet"):
        command(f"{study.line} --out theirs.{ending}")
        study.result.save(Path(f"ours.{ending}"))
    command("plot theirs.csv --plot theirs.svg")
    command("plot ours.parquet --plot again.svg")
    study.result.save("ours.svg")
    assert Path("ours.csv").read_text() == Path("theirs.csv").read_text()
    assert len({Path(f"{name}.svg").read_text() for name in ("theirs", "again", "ours")}) == 1

    table = study.result.to_pandas()
    theirs = pd.read_parquet("theirs.parquet").dropna(axis=1, how="all")
    pd.testing.assert_frame_equal(table.dropna(axis=1, how="all"), theirs, check_exact=True)
    for name in ("theirs.csv", "theirs.csv.json", "theirs.parquet", "ours.csv", "ours.parquet"):
        loaded = koinon.load(name)
        assert type(loaded) is type(study.result)
        pd.testing.assert_frame_equal(loaded.to_pandas(), table, check_exact=True)
        # The command line's table of a sweep has each point's summary alone.
        assert loaded == study.result or (study.name, name[0]) == ("sweep", "t")


def assert_reopens(name, command, tolerance=0):
    """`name` holds what `first.parquet` does, for Python and for the command line."""
    first, again = koinon.load("first.parquet"), koinon.load(name)
    assert again.model == first.model
    pd.testing.assert_frame_equal(
        again.to_pandas(), first.to_pandas(), check_exact=False, rtol=tolerance, atol=1e-44
    )
    assert command(f"plot {name} --plot again.svg") is None
    return first, again


def test_it_opens_after_polars_saved_it_in_the_smallest_types(study, command):
    command(f"{study.line} --out first.parquet")
    frame = pl.read_parquet("first.parquet").cast({pl.String: pl.Categorical})
    frame = pl.DataFrame([column.shrink_dtype() for column in frame]).cast({pl.Float64: pl.Float32})
    frame = frame.select(pl.lit([1, 2]).alias("list"), *reversed(frame.columns))
    about = pl.read_parquet_metadata("first.parquet")["koinon"]
    frame.write_parquet("again.parquet", metadata={"koinon": about})
    first, again = assert_reopens("again.parquet", command, tolerance=1e-7)
    if study.name == "sweep":
        assert [point.at for point in again.points] == [point.at for point in first.points]

    frame.write_parquet("bare.parquet")
    with pytest.raises(ValueError, match="lacks the JSON"):
        koinon.load("bare.parquet")
    first.save("bare.parquet.json")
    assert_reopens("bare.parquet", command, tolerance=1e-7)


@pytest.mark.parametrize("codec", ["zstd", "gzip", "lz4", "none", "brotli"])
def test_every_compression_opens_or_is_named(codec, command):
    command("run --generations 300 --out first.parquet")
    pq.write_table(pq.read_table("first.parquet"), "again.parquet", compression=codec)
    if codec == "brotli":
        assert "Brotli, which koinon cannot read; save it with" in command("plot again.parquet")
    else:
        assert_reopens("again.parquet", command)


@pytest.mark.parametrize(
    "kind",
    [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]
    + ["float16", "float32", pa.decimal128(22, 2)],
    ids=str,
)
def test_counts_may_be_of_any_kind_of_number(kind, command):
    # The top bit of an unsigned byte must not read as a sign.
    command(f"run --generations {127 if kind == 'int8' else 200} --out first.parquet")
    table = pq.read_table("first.parquet")
    table = table.set_column(1, "generation", table["generation"].cast(kind))
    pq.write_table(table, "again.parquet", data_page_version="2.0")
    assert_reopens("again.parquet", command)


@pytest.mark.parametrize(
    "kind", [pa.large_string(), pa.string_view(), pa.binary(), pa.int8()], ids=str
)
def test_names_may_be_of_any_kind_of_text(kind, command):
    koinon.Model(payoffs=np.eye(2), strategies=["7", "8"]).fitness(out="first.parquet")
    table = pq.read_table("first.parquet")
    pq.write_table(table.set_column(0, "strategy", table["strategy"].cast(kind)), "again.parquet")
    for name in ("first", "again"):
        command(f"plot {name}.parquet")
    assert Path("again.svg").read_text() == Path("first.svg").read_text()


def test_a_sweep_whose_points_were_rounded_into_one_is_refused(command):
    command("sweep --task fitness --vary P=0.3,0.300000001 --out first.parquet")
    table = pq.read_table("first.parquet")
    pq.write_table(table.set_column(0, "P", table["P"].cast("float32")), "again.parquet")
    assert "column P has too few digits" in command("plot again.parquet")


def test_pyarrow_opens_a_table_whose_json_is_past_its_limit():
    result = koinon.Model().run(generations=1)
    result.save("small.parquet")
    about = json.loads(pq.read_metadata("small.parquet").metadata[b"koinon"])
    Path("large.csv.json").write_text(json.dumps(about | {"remark": "x" * 101_000_000}))
    result.to_pandas().to_csv("large.csv", index=False)
    koinon.load("large.csv").save("large.parquet")
    assert pq.read_table("large.parquet").to_pydict() == pq.read_table("small.parquet").to_pydict()
    whole = json.loads(pq.read_metadata("large.parquet").metadata[b"koinon"])["whole_json"]
    assert whole["keys"] == ["remark"] and whole["length"] > 101_000_000


def test_it_survives_json_and_pickle(study):
    study.result.save("result.json")
    assert koinon.load("result.json") == study.result
    for again in (pickle.loads(pickle.dumps(study.result)), copy.deepcopy(study.result)):
        assert again == study.result
        assert again.to_pandas().equals(study.result.to_pandas())


def test_it_shows_itself_as_a_figure_and_a_short_table(study):
    page = ElementTree.fromstring(study.result._repr_html_())
    assert page.find("img").get("src").startswith("data:image/svg+xml;base64,PHN2Zy")
    assert 2 <= len(page.findall(".//tr")) <= 11
    assert repr(study.result).startswith(f"{study.name} of ")


def test_a_run_stacks_its_replicates():
    model = koinon.Model(process="wright-fisher", population=1000)
    run = model.run(generations=25, burn_in=5, every=10, replicates=3, first_replicate=4, seed=1)
    assert run.index.tolist() == [4, 5, 6]
    assert run.times.tolist() == [5, 15, 25]
    assert np.array_equal(run.trajectory[:, -1], run.final)
    alone = model.run(generations=15, first_replicate=5, seed=1)
    assert np.array_equal(run.trajectory[1, 1], alone.final[0])
    assert run.mean_payoff.tolist() == [each.mean_payoff for each in run.replicates]
    assert run.mean.shape == (3, 7) and run.cooperation.shape == (3,)


def test_a_table_that_lost_rows_is_not_taken_for_a_whole_trajectory():
    koinon.Model(initial="random").run(generations=3, replicates=2, seed=1, out="run.csv")
    header, *rows = Path("run.csv").read_text().splitlines()
    whole = koinon.load("run.csv").trajectory
    Path("run.csv").write_text("\n".join([header, *reversed(rows)]))
    assert np.array_equal(koinon.load("run.csv").trajectory, whole)
    Path("run.csv").write_text("\n".join([header, *rows[1:]]))
    with pytest.raises(ValueError, match="lacks some rows"):
        _ = koinon.load("run.csv").trajectory


def test_a_neutral_population_has_the_beta_binomial_distribution():
    # With Nμ/(1 - μ) = 2, each count is as likely as any other.
    model = koinon.Model(payoffs=np.ones((2, 2)), process="moran", population=18, mutation_rate=0.1)
    found = model.stationary()
    assert found.counts[:2].tolist() == [[18, 0], [17, 1]]
    np.testing.assert_allclose(found.distribution, np.full(19, 1 / 19), rtol=1e-13)
    found.save("means.json")
    with pytest.raises(ValueError, match="means alone"):
        _ = koinon.load("means.json").distribution


def test_a_name_stays_text_in_html():
    names = ["<script>alert(1)</script>", "a & $b$"]
    html = koinon.Model(payoffs=np.eye(2), strategies=names).fitness()._repr_html_()
    assert [row[0].text for row in ElementTree.fromstring(html).findall(".//tbody/tr")] == names


def test_results_of_format_1_open_whole(root):
    files = sorted((root / "crates/koinon-cli/tests/format-1/results").glob("*.csv.json"))
    assert len(files) == 11
    for file in files:
        saved, table = json.loads(file.read_text()), file.with_suffix("")
        written = pd.read_csv(table).select_dtypes("number")
        for path in (table, table.with_suffix(".parquet")):
            loaded = koinon.load(path)
            assert_mirrors(loaded, saved)
            np.testing.assert_array_equal(
                loaded.to_pandas()[written.columns].astype(float), written
            )


def test_a_sweep_whose_keys_were_sorted_opens_whole(tmp_path):
    sweep = koinon.Model().sweep("P=0.3,0.4", generations=10, seed=7)
    (tmp_path / "sorted.json").write_text(json.dumps(sweep.to_dict(), sort_keys=True))
    opened = koinon.load(tmp_path / "sorted.json")
    for own in opened, pickle.loads(pickle.dumps(opened)):
        assert (own.task, own.seed, own.vary["P"].tolist()) == ("run", 7, [0.3, 0.4])
        assert own == sweep
