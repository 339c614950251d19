"""What the server gives is what the command line and Python give. No browser is needed."""

import json
import signal
import subprocess
import sys
import tomllib
import warnings
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import numpy as np
import pytest

import koinon

SNOWDRIFT = "game = 'snowdrift'\nprocess = 'replicator-ode'\nmutation_rate = 0.01\n"
FINITE = "game = 'snowdrift'\nprocess = 'fermi'\npopulation = 12\nmutation_rate = 0.01\n"
LATTICE = "game = 'public-goods'\nparameters.r = 4.5\nnetwork = 'lattice:12x9'\n"
STUDIES = {
    "run": (FINITE, {"generations": "300", "replicates": "3", "ensemble": "overlay"}),
    "fitness": (SNOWDRIFT, {}),
    "ess": (SNOWDRIFT, {}),
    "equilibria": (SNOWDRIFT, {}),
    "attractors": (SNOWDRIFT, {"starts": "4"}),
    "branches": (SNOWDRIFT, {"show": "C, D", "log_scale": "true"}),
    "switching": (FINITE, {"generations": "2000", "replicates": "2"}),
    "fixation": (FINITE, {}),
    "stationary": (FINITE, {}),
    "invasions": (FINITE, {"mutants": "100"}),
    "critical": ("network = 'ring:8'\nprocess = 'death-birth'\nscoring = 'mean'", {}),
    "escape": (FINITE, {"until": "C >= 0.9"}),
    "regions": (SNOWDRIFT, {}),
    "sweep": (FINITE, {"task": "stationary", "vary": "c=0.1:0.5:3; population=8,10"}),
}


def start_of(address):
    base, _, token = address.partition("?token=")
    message = build_opener(ProxyHandler({})).open(f"{base}{token}/start").read()
    length = int.from_bytes(message[5:9], "little")
    return json.loads(message[9 : 9 + length]), message[9 + length :]


def series_of(answer):
    """The times, and then for each line its values, its lowest and its highest."""
    numbers = np.frombuffer(answer["bytes"][answer.get("marks", 0) :])
    numbers = numbers.reshape(-1, answer["series"]["length"])
    return numbers[0], numbers[1::3], numbers[2::3], numbers[3::3]


def changed(client, text, *changes):
    extent = {"unit": "generations", "from": 0, "to": 1}
    answer = client.ask({"live": {"changes": changes, "extent": extent}}, text)
    assert answer["kind"] != "error", answer["message"]
    return tomllib.loads(answer["text"])


def test_the_catalogue_has_each_study_with_the_options_that_it_declares(server):
    forms = {form["name"]: form["options"] for form in start_of(server.address)[0]["studies"]}
    assert list(forms) == list(STUDIES)
    for name, keys in koinon._native.options().items():
        assert [field["key"] for field in forms[name]] == keys


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_gives_the_files_of_its_command_and_its_python_call(client, shell, result_of, name):
    text, options = STUDIES[name]
    ask = {"name": name, "options": options, "seed": 5}
    shown = client.ask({"study": ask}, text)
    assert shown["kind"] == "result" and not shown["failure"], shown
    Path("m.toml").write_text(text)
    printed = shell(f"{shown['call']['command']} --json --out data.csv")
    saved = {
        own: client.ask({"study": ask | {"file": own}}, text)["bytes"]
        for own in ["json", "csv", "parquet"]
    }
    assert shown["bytes"] == Path("figure.svg").read_bytes()
    assert saved["json"] == printed and saved["csv"] == Path("data.csv").read_bytes()

    Path("data.parquet").write_bytes(saved["parquet"])
    with warnings.catch_warnings(action="ignore"):
        for result in [result_of(shown["call"]["python"]), koinon.load("data.parquet")]:
            result.save("again.csv")
            assert Path("again.csv").read_bytes() == saved["csv"]


def test_a_series_has_true_values_and_every_extreme_at_any_zoom(client):
    keys = {"process": "wright-fisher", "population": 300, "seed": 3, "replicates": 4, "burn_in": 9}
    text = "\n".join(f"{key} = {json.dumps(value)}" for key, value in keys.items())
    whole = koinon.Model(**keys).run(generations=20_000, every=1, burn_in=0).trajectory[0]
    for start, end in [(0, 20_000), (700, 1500)]:
        extent = {"unit": "generations", "from": start, "to": end}
        times, *parts = series_of(client.ask({"live": {"extent": extent}}, text))
        times, (values, low, high) = times.astype(int), [part[:7].T for part in parts]
        assert (times[0], times[-1]) == (start, end) and (values == whole[times]).all()
        assert (low.min(0) == whole[start : end + 1].min(0)).all()
        assert (high.max(0) == whole[start : end + 1].max(0)).all()
    assert len(times) == 801


@pytest.mark.parametrize("process", ["fermi", "moran", "death-birth", "best-neighbour"])
@pytest.mark.parametrize("network", ["lattice:12x9", "barabasi-albert:40:2"])
def test_frames_are_the_snapshots_of_a_run(client, process, network):
    keys = {"game": "public-goods", "network": network, "process": process, "mutation_rate": 0.02}
    keys |= {"fitness_map": "exponential"} if process in ("moran", "death-birth") else {}
    text = "\n".join(f"{key} = {json.dumps(value)}" for key, value in keys.items())
    run = koinon.Model(**keys).run(generations=60, every=1, snapshots=[3, 4, 60], seed=8)
    frames = [client.ask({"live": {"seed": 8, "generation": 3}}, text)]
    frames += [client.ask({"advance": {"generation": to, "wants_series": True}}) for to in (4, 60)]
    assert [list(own["bytes"][: own["marks"]]) for own in frames] == run.nodes[0].reshape(
        3, -1
    ).tolist()
    assert (series_of(frames[-1])[1][:2].T == run.trajectory[0]).all()


@pytest.mark.parametrize(
    ("network", "mark", "nodes"),
    [
        ("lattice:12x9", 14, [14]),
        ("star:6", 5, [5]),
        ("cubic:3x4x5", 1, [25]),
        # Of each 2 × 2 sites, one is shown.
        ("lattice:1025x4", 513 + 512, [2 * 1025 + 1024, 3 * 1025 + 1024]),
    ],
)
def test_the_brush_changes_the_nodes_under_it_and_no_other(client, network, mark, nodes):
    text = f"game = 'donation'\nnetwork = '{network}'\ninitial = 'D=1'\nmutation_rate = 0"
    paint = {"generation": 2, "strategy": 0, "marks": [mark, 2**31]}
    place = changed(client, text, {"paint": paint})["place"].removeprefix("each:")
    assert [node for node, own in enumerate(place) if own == "0"] == nodes


def test_a_click_stands_for_the_nearest_state(client):
    def start(text, x, y):
        return changed(client, text, {"start": [x, y]})["initial"]

    triangle, square = "game = 'rock-paper-scissors'", koinon.examples()[-3].text
    assert start(triangle, 0.3 + 0.5 / 2, 0.5 * 0.75**0.5) == "0.2, 0.3, 0.5"
    assert [start(triangle, *at) for at in [(-1, -1), (2, 0), (0.5, 9)]] == [
        "1, 0, 0",
        "0, 1, 0",
        "0, 0, 1",
    ]
    assert start(SNOWDRIFT, 0.25, 7) == "0.25, 0.75"
    assert start(square, 0.1, 0.7) == "0.1, 0.9, 0.7, 0.3"


def test_a_population_brings_its_process_and_a_process_its_population(client):
    def population(text, size):
        keys = changed(client, text, {"set": ["population", size]})
        return keys["process"], keys.get("population")

    assert population("#", "500") == ("diffusion", 500)
    assert population(SNOWDRIFT + "time = 5", "50") == ("fermi", 50)
    assert population("process = 'wright-fisher'\npopulation = 9", "∞") == ("replicator", None)
    assert population(FINITE, None) == ("replicator-ode", None)
    shown = {"changes": [{"set": ["population", "50"]}], "process": "replicator-ode"}
    assert (
        client.ask({"live": shown}, "payoffs = [[0, -1], [1, 0]]")["values"]["process"] == "fermi"
    )
    assert population(FINITE, "20") == ("fermi", 20)
    assert changed(client, "#", {"set": ["process", "moran"]})["population"] == 100
    assert changed(
        client, LATTICE + "process = 'imitation'", {"set": ["network", None]}
    ).keys() == {"game", "parameters"}


@pytest.mark.parametrize("unit", ["generations", "time"])
@pytest.mark.parametrize(
    "text",
    [
        "game = 'trigger-pd'",
        "game = 'rock-paper-scissors'",
        "game = 'rock-paper-scissors'\nturnover = 0.5",
        # Its fitness turns negative only once the defectors have spread.
        "payoffs = [[3, -1], [5, 1]]",
    ],
)
def test_the_length_of_the_live_view_does_not_choose_the_process(client, shell, text, unit):
    answer = client.ask({"live": {"extent": {"unit": unit, "from": 0, "to": 500}}}, text)
    Path("m.toml").write_text(text)
    alone, exported = (
        json.loads(shell(f"{own} --json"))
        for own in ["koinon run m.toml", answer["call"]["command"]]
    )
    assert (
        exported["model"] == alone["model"]
        and answer["values"]["process"] == alone["model"]["process"]
    )
    final = exported["replicates"][0]["final"]
    assert series_of(answer)[1][: len(final), -1].tolist() == final


@pytest.mark.parametrize("size", [1e-6, 1e6])
def test_the_live_view_shows_the_same_stretch_in_any_units(client, size):
    def run(size):
        rows = (size * np.array([[0, -1, 2], [2, 0, -1], [-1, 2, 0]])).tolist()
        return series_of(
            client.ask({"live": {}}, f"payoffs = {rows}\ninitial = [3, 2, 1]\nmutation_rate = 0")
        )

    (times, values, *_), (usual_times, usual, *_) = run(size), run(1)
    assert times * size == pytest.approx(usual_times) and values[:3] == pytest.approx(
        usual[:3], abs=1e-6
    )


def test_a_result_opens_as_a_model_file_of_another_name(serve, shell):
    saved = json.loads(
        shell("koinon run --set P=0.4 --generations 9 --seed 2 --json | tee run.json")
    )
    model = start_of(serve("run.json").address)[0]["model"]
    Path(model["name"]).write_text(model["text"])
    assert model["name"] == "run.toml" and json.loads(shell("koinon run run.toml --json")) == saved


def test_a_model_file_opens_with_the_files_that_it_names(serve, root):
    server = serve(root / "examples/synergy.toml")
    catalogue, content = start_of(server.address)
    assert catalogue["model"]["text"] == (root / "examples/synergy.toml").read_text()
    assert content == (root / "examples/synergy.csv").read_bytes()


def test_python_opens_a_model_of_its_own_and_stops_with_its_block():
    model = koinon.Model(payoffs=np.array([[1 / 3, 0], [5e-300, 1]]), network=[[0, 1], [1, 2]])
    with model.explore(open_browser=False, block=False) as explorer:
        Path("m.toml").write_text(start_of(explorer.address)[0]["model"]["text"])
        assert koinon.Model("m.toml") == model and explorer.address in explorer._repr_html_()
    with pytest.raises(OSError, match="refused"):
        start_of(explorer.address)


@pytest.mark.parametrize(
    "arguments",
    [
        ["-m", "koinon", "serve", "--no-open"],
        ["-c", "import koinon; koinon.Model().explore(open_browser=False)"],
    ],
)
def test_the_package_serves_until_ctrl_c(serve, arguments):
    server = serve(line=[sys.executable, *arguments], stderr=subprocess.PIPE)
    assert server.connect().ask({"study": {"name": "ess"}})["kind"] == "result"
    server.process.send_signal(signal.SIGINT)
    assert "Traceback" not in server.process.communicate(timeout=60)[1]
