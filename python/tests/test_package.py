"""What the package needs and ships, and its manual."""

import doctest
import re
import subprocess
import sys
import tarfile

import nbclient
import nbformat

import koinon

WITHOUT_EXTRAS = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "matplotlib", "dask", "distributed", "egttools"]))
import koinon
run = koinon.Model().run(generations=9, out="run.parquet", plot="run.svg")
print(len(run._repr_html_()) > len(repr(run)), koinon.load("run.parquet").trajectory.shape)
run.to_pandas()
"""


def test_numpy_is_all_that_it_needs():
    line = [sys.executable, "-c", WITHOUT_EXTRAS]
    done = subprocess.run(line, capture_output=True, text=True, check=False)
    assert done.stdout == "True (1, 10, 7)\n"
    assert done.stderr.endswith("to_pandas needs pandas. Try: pip install pandas\n")


def test_the_source_distribution_has_every_source_of_the_build(root, tmp_path):
    line = [sys.executable, "-m", "maturin", "sdist", "--out", tmp_path]
    subprocess.run(line, cwd=root, capture_output=True, check=True)
    with tarfile.open(tmp_path / f"koinon-{koinon.__version__}.tar.gz") as archive:
        shipped = {name.partition("/")[2] for name in archive.getnames()}
    patterns = ["Cargo.*", "crates/*/src/**/*.*", "crates/*/font/*", "python/koinon/**/*.py*"]
    patterns += ["LICENSE-*", "THIRD-PARTY-NOTICES.txt", "crates/*/page/**/*.*"]
    needed = {path for pattern in patterns for path in root.glob(pattern) if path.suffix != ".pyc"}
    assert {path.relative_to(root).as_posix() for path in needed} - shipped == set()


def test_the_wheel_has_the_licence_of_every_crate_that_it_links(root, tmp_path):
    line = [sys.executable, "-m", "maturin", "pep517", "write-dist-info"]
    line += ["--metadata-directory", tmp_path, "--interpreter", sys.executable]
    subprocess.run(line, cwd=root, capture_output=True, check=True)
    [notices] = tmp_path.glob("*.dist-info/licenses/THIRD-PARTY-NOTICES.txt")
    with_a_text = set(notices.read_text("utf-8").splitlines())

    line = [
        "cargo",
        "tree",
        "--locked",
        "-p",
        "koinon-py",
        "--edges",
        "normal,no-proc-macro",
        "--prefix",
        "none",
    ]
    tree = subprocess.run(line, cwd=root, capture_output=True, text=True, check=True).stdout
    linked = {
        " ".join(crate) for crate in re.findall(r"^(?!koinon)(\S+) v(\S+)", tree, re.MULTILINE)
    }
    assert len(linked) > 100 and linked - with_a_text == set(), "run scripts/notices.py"
    of_page = (root / "crates/koinon-serve/page/vendor/LICENSES.txt").read_text("utf-8")
    assert of_page in notices.read_text("utf-8"), "run scripts/notices.py"


def test_the_examples_of_the_manual_run(root):
    # The end of a block is no part of what an example prints.
    text = (root / "docs/python.md").read_text().replace("\n```", "\n\n```")
    examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert tried > 10 and failed == 0


def test_the_tutorial_runs(root):
    notebook = nbformat.read(root / "examples/tutorial.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output for output in outputs if output.get("name") == "stderr"] == []
    shown = [output.get("data", {}) for output in outputs]
    assert sum("<img" in data.get("text/html", "") for data in shown) >= 4
    assert sum("image/png" in data for data in shown) >= 2
