#!/usr/bin/env python3
"""Writes THIRD-PARTY-NOTICES.txt: the licences of the crates that the Python package links.

Run it after a change of Cargo.lock.
"""

import json
import re
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PAGE_LICENCES = ROOT / "crates/koinon-serve/page/vendor/LICENSES.txt"
TARGETS = [
    "x86_64-unknown-linux-gnu",
    "aarch64-unknown-linux-gnu",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
]
LICENCE_FILE = re.compile(r"(UN)?LICEN[CS]E|COPYING|COPYRIGHT|NOTICE", re.IGNORECASE)
# Code or data that a crate bundles, such as the C library of zstd, has its licence in a subfolder.
BUNDLED_LICENCES = "*/LICENSE*"
HEAD = """\
Third-party notices of koinon, written by scripts/notices.py

The compiled program contains the crates below, and Rust's standard library (MIT OR Apache-2.0,
https://github.com/rust-lang/rust). Their licence texts follow the list. Where a crate offers the
MIT licence as one choice, its Apache text is left out; that text is also in LICENSE-APACHE. The
libraries of the explorer's page come last.
"""

Crate = dict[str, Any]


def cargo(*arguments: str) -> str:
    line = ["cargo", *arguments, "--locked"]
    return subprocess.run(line, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout


def linked_crates() -> list[Crate]:
    """Those of the binding, which has the command line in it. Macros and build scripts are not."""
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo(
        "tree", "-p", "koinon-py", "--edges=normal,no-proc-macro", "--prefix=none", *targets
    )
    linked = set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))
    crates = json.loads(cargo("metadata", "--format-version=1"))["packages"]
    return [c for c in crates if c["source"] and (c["name"], c["version"]) in linked]


def licence_texts(crate: Crate) -> list[str]:
    folder = Path(crate["manifest_path"]).parent
    own = [path for path in folder.iterdir() if LICENCE_FILE.match(path.name)]
    if any("MIT" in path.name for path in own) and " AND " not in crate["license"]:
        own = [path for path in own if "apache" not in path.name.lower()]
    if not own and "OR Apache-2.0" not in crate["license"]:
        raise SystemExit(f"{crate['name']} has no licence file, and offers no Apache-2.0")
    paths = sorted(path for path in [*own, *folder.glob(BUNDLED_LICENCES)] if path.is_file())
    texts = [path.read_text("utf-8").strip("\n") for path in paths]
    return texts if own else ["Used under Apache-2.0: see LICENSE-APACHE.", *texts]


def notices() -> str:
    listed, texts, users = [], {}, defaultdict(list)
    for crate in sorted(linked_crates(), key=lambda crate: (crate["name"], crate["version"])):
        name = f"{crate['name']} {crate['version']}"
        listed.append(f"{name}: {crate['license']}; {crate['repository'] or 'crates.io'}\n")
        for text in licence_texts(crate):
            words = tuple(text.split())
            texts[words] = text
            users[words].append(name)
    rule = "=" * 100
    sections = (
        f"\n{rule}\n" + "\n".join(dict.fromkeys(users[words])) + f"\n{rule}\n\n{text}\n"
        for words, text in texts.items()
    )
    return "".join([HEAD, "\n", *listed, *sections, "\n", PAGE_LICENCES.read_text("utf-8")])


if __name__ == "__main__":
    (ROOT / "THIRD-PARTY-NOTICES.txt").write_text(notices(), "utf-8", newline="\n")
