#!/usr/bin/env python3
"""Runs the commands that the manual shows, and refreshes their output and their figures.

CONTRIBUTING.md gives the conventions that a page follows. python/tests/test_manual.py reads and
runs the pages through this module.
"""

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
FIGURES = ROOT / "docs/figures"

# Some 200 dots to the inch: text of 8 pt stays sharp, at less than half the pixels.
WIDTH = 1400
COLOURS = 128

FENCE = re.compile(r"^```(?P<kind>\w*)\n(?P<body>.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"`([\w-]+\.(?:toml|csv|txt|json|nfg))`:\n\n\Z")
# A line, with those that a backslash joins to it.
LINE = r"(?:.*\\\n)*.*"
PROMPT = re.compile(rf"^\$ ({LINE})\n", re.MULTILINE)
PICTURE = re.compile(r"!\[[^\]]*\]\(([^)]+)\)")
ELAPSED = re.compile(r"\bin [\d.,]+ s$", re.MULTILINE)


class PageError(Exception):
    """A page cannot be run as it stands."""


@dataclass(frozen=True)
class Command:
    line: str
    shown: str = ""

    @property
    def words(self) -> list[str]:
        return shlex.split(self.line.replace("\\\n", " "), comments=True)

    def path_of(self, figure: str) -> str | None:
        """Where the command writes the figure of this name, if it does."""
        words = self.words
        if words[:2] == ["koinon", "reproduce"] and re.fullmatch(r"fig\w{1,2}\.png", figure):
            return f"reproduction/{figure}"
        return figure if ("--plot", figure) in pairwise(words) else None


@dataclass(frozen=True)
class Block:
    kind: str
    body: str
    start: int
    file: str | None

    @property
    def commands(self) -> list[Command]:
        if self.kind == "sh":
            return [Command(line) for line in re.findall(LINE, self.body) if line]
        if self.kind != "console":
            return []
        before, *parts = PROMPT.split(self.body)
        if before:
            raise PageError(f"a console block must start with '$ ': {before.splitlines()[0]}")
        return [Command(line, shown) for line, shown in zip(parts[::2], parts[1::2], strict=True)]


class Page:
    def __init__(self, path: Path) -> None:
        self.path, self.text = path, path.read_text("utf-8")
        self.name = path.relative_to(ROOT).as_posix()
        self.prose = FENCE.sub("", self.text)
        shown = [(path.parent / link).resolve() for link in PICTURE.findall(self.prose)]
        # The others are screenshots.
        self.pictures = [picture for picture in shown if picture.parent == FIGURES]
        self.blocks = []
        for fence in FENCE.finditer(self.text):
            named = FILE_NAME.search(self.text, 0, fence.start())
            file = named[1] if named and fence["kind"] not in ("console", "sh", "python") else None
            self.blocks.append(Block(fence["kind"], fence["body"], fence.start("body"), file))

    def drawn_by(self, command: Command) -> dict[Path, str]:
        """The pictures of this page that the command draws, each with the file that it writes."""
        paths = {picture: command.path_of(picture.name) for picture in self.pictures}
        return {picture: path for picture, path in paths.items() if path}

    def steps(self, folder: Path, slow: bool) -> Iterator[Block]:
        """The blocks to run, in order. By each one's turn, the files above it are in the folder."""
        shutil.copytree(ROOT / "examples", folder / "examples")
        for block in self.blocks:
            if block.file:
                (folder / block.file).write_text(block.body, "utf-8")
            elif block.kind == "console" or (slow and any(map(self.drawn_by, block.commands))):
                yield block


def pages() -> list[Page]:
    paths = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
    return [Page(path) for path in paths]


def without_times(output: str) -> str:
    return ELAPSED.sub("in … s", output)


def run(command: Command, program: Sequence[str], folder: Path) -> str:
    """Gives what a terminal would show. The command must fail just if the page shows an error."""
    script = f'set -o pipefail; koinon() {{ command {shlex.join(program)} "$@"; }}\n{command.line}'
    done = subprocess.run(
        ["bash", "-c", script],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        check=False,
    )
    shows_error = re.search(r"^error:", command.shown, re.MULTILINE) is not None
    if shows_error != (done.returncode != 0):
        raise PageError(f"status {done.returncode} from: {command.line}\n{done.stdout}")
    return re.sub(r" +$", "", done.stdout, flags=re.MULTILINE)


def shrink(source: Path, target: Path) -> None:
    with Image.open(source) as figure:
        size = (WIDTH, round(figure.height * WIDTH / figure.width))
        small = figure.convert("RGB").resize(size, Image.Resampling.HAMMING)
    # The other methods spend the palette on the commonest colours, and tint the thin lines.
    reduced = small.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1)
    reduced.save(target, optimize=True)


def refresh(page: Page, program: Sequence[str], slow: bool) -> None:
    bodies = []
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for block in page.steps(folder, slow):
            body = ""
            for command in block.commands:
                print(f"{page.name}: {' '.join(command.words)}", flush=True)
                output = run(command, program, folder)
                # A new time alone is no reason to change a page.
                if without_times(output) == without_times(command.shown):
                    output = command.shown
                body += f"$ {command.line}\n{output}"
                for picture, path in page.drawn_by(command).items():
                    shrink(folder / path, picture)
            if block.kind == "console" and body != block.body:
                bodies.append((block, body))
    if not bodies:
        return
    text = page.text
    if page.path.read_text("utf-8") != text:
        raise PageError("it was edited meanwhile, so its output was not refreshed")
    for block, body in reversed(bodies):
        text = text[: block.start] + body + text[block.start + len(block.body) :]
    page.path.write_text(text, "utf-8", newline="\n")


def find_program(name: str) -> str:
    """The full path, as the commands run in another folder."""
    found = shutil.which(name)
    if found is None:
        raise SystemExit(f"{name} is no program")
    return os.path.abspath(found)


def build_program() -> str:
    line = ["cargo", "build", "--release", "--locked", "-p", "koinon-cli"]
    subprocess.run(line, cwd=ROOT, check=True)
    return str(ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/koinon")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "pages", nargs="*", metavar="PAGE", help="such as sweeps or docs/sweeps.md (default: all)"
    )
    parser.add_argument("--quick", action="store_true", help="leave out the slow sh blocks")
    parser.add_argument(
        "--program",
        default=os.environ.get("KOINON_PROGRAM"),
        help="the koinon to run (default: $KOINON_PROGRAM, or else a fresh release build)",
    )
    arguments = parser.parse_args()

    chosen = [] if arguments.pages else pages()
    for name in arguments.pages:
        named = [page for page in pages() if name in (page.name, page.path.stem)]
        if not named:
            parser.error(f"the manual has no page {name}")
        chosen += named
    program = find_program(arguments.program) if arguments.program else build_program()
    for page in chosen:
        try:
            refresh(page, [program], slow=not arguments.quick)
        except PageError as error:
            sys.exit(f"{page.name}: {error}")


if __name__ == "__main__":
    main()
