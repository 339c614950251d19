#!/usr/bin/env python3
"""Copies the page's libraries, with their licences, from node_modules into the explorer's page.

Run it after `npm ci` in crates/koinon-serve. With --check it only says whether they differ.
"""

import json
import re
import sys
from pathlib import Path

CRATE = Path(__file__).resolve().parent.parent / "crates" / "koinon-serve"
MODULES = CRATE / "node_modules"
VENDOR = CRATE / "page" / "vendor"
# Each with the module that has its types, and the file that is shipped.
SCRIPTS = {
    "preact": ("preact", "preact/dist/preact.mjs"),
    "hooks": ("preact/hooks", "preact/hooks/dist/hooks.mjs"),
    "htm": ("htm", "htm/dist/htm.module.js"),
    "uplot": ("uplot", "uplot/dist/uPlot.esm.js"),
}
WITH_DEFAULT_EXPORT = ("htm", "uplot")


def text_of(name: str) -> str:
    return (MODULES / name).read_text("utf-8")


def licence(package: str) -> str:
    about = json.loads(text_of(f"{package}/package.json"))
    rule = "=" * 100
    heading = f"{package} {about['version']}, in the explorer's page: {about['license']}"
    return f"{rule}\n{heading}\n{rule}\n\n{text_of(f'{package}/LICENSE').strip()}\n"


def files() -> dict[str, str]:
    wanted = {"uplot.css": text_of("uplot/dist/uPlot.min.css")}
    for name, (module, source) in SCRIPTS.items():
        # A browser finds a module by its path, and would ask for a source map that is not shipped.
        script = text_of(source).replace('from"preact"', 'from"./preact.js"')
        wanted[f"{name}.js"] = re.sub(r"//# sourceMappingURL=.*\n?", "", script)
        exported = "{ default }" if name in WITH_DEFAULT_EXPORT else "*"
        wanted[f"{name}.d.ts"] = f'export {exported} from "{module}";\n'
    wanted["LICENSES.txt"] = "\n".join(map(licence, ["htm", "preact", "uplot"]))
    return wanted


if __name__ == "__main__":
    for name, text in files().items():
        if "--check" not in sys.argv:
            (VENDOR / name).write_text(text, "utf-8", newline="\n")
        elif (VENDOR / name).read_text("utf-8") != text:
            sys.exit(f"{VENDOR / name} differs from its package; run scripts/vendor.py")
