"""What the tests and the examples in the docstrings share."""

import json
import os
import signal
import subprocess
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest

import koinon

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug" / "koinon"

matplotlib.use("Agg")
# A job that a shell starts in the background ignores Ctrl-C, which the tests send.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch, doctest_namespace):
    doctest_namespace["koinon"] = koinon
    monkeypatch.chdir(tmp_path)
    # Workers and kernels must find the package that is under test.
    monkeypatch.setenv("PYTHONPATH", str(Path(koinon.__file__).parent.parent))
    yield
    plt.close("all")


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def program():
    return PROGRAM


@pytest.fixture
def command():
    """Runs the program that cargo built, and gives its JSON, or else its message."""

    def run(line):
        done = subprocess.run([PROGRAM, *line.split()], capture_output=True, text=True, check=False)
        if done.returncode != 0:
            return done.stderr.strip()
        return json.loads(done.stdout) if "--json" in line else None

    return run


FAST = {"turnover": 1, "mutation_rate": 1e-3}
NOISY = {"process": "diffusion", "population": 10_000}
PAIRS = {"group_size": 2, "population": 12}
STUDIES = {
    "fitness": ("fitness", {"initial": "random"}, {"seed": 3}),
    "ess": ("ess", {"group_size": 5}, {}),
    "run": ("run", NOISY, {"generations": 2000, "every": 50, "replicates": 3, "seed": 1}),
    "ode": (
        "run",
        {"process": "replicator-ode"},
        {"time": 7.5, "burn_in": 0.3, "every": 0.1, "seed": 1},
    ),
    "equilibria": ("equilibria", FAST, {}),
    "attractors": ("attractors", FAST, {"starts": 8, "seed": 1}),
    "branches": ("branches", FAST | {"group_size": 3}, {"along": "P=0.3:0.7", "cycle_samples": 2}),
    "switching": ("switching", NOISY, {"generations": 300_000, "replicates": 4, "seed": 1}),
    "fixation": ("fixation", PAIRS | {"process": "fermi"}, {}),
    "trials": ("fixation", PAIRS | {"process": "wright-fisher"}, {"replicates": 2000, "seed": 1}),
    "stationary": ("stationary", PAIRS | {"process": "moran", "mutation_rate": 0.1}, {}),
    "sweep": (
        "sweep",
        NOISY,
        {"vary": "P=0.2:0.4:3", "generations": 99, "replicates": 2, "seed": 1},
    ),
}


class Study:
    """One study, as Python and as the command line make it."""

    def __init__(self, name, keys, options):
        self.name, self.model, self.options = name, koinon.Model(**keys), options
        flags = (f"--{key.replace('_', '-')} {value}" for key, value in (keys | options).items())
        self.line = " ".join([name, *flags])
        self.result = getattr(self.model, name)(**options)


@pytest.fixture(scope="session", params=STUDIES)
def study(request):
    return Study(*STUDIES[request.param])
