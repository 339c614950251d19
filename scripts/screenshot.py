#!/usr/bin/env python3
"""Makes the manual's pictures of the explorer, with Chromium and the release build."""

import os
import shutil
import subprocess
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
BUILT = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "koinon"


def save(page: Page, name: str) -> None:
    page.wait_for_selector(".live[aria-busy=false]")
    page.wait_for_selector(".study[aria-busy=false] .result:not(.outdated)")
    page.wait_for_timeout(500)
    picture = Image.open(BytesIO(page.screenshot())).convert("RGB")
    picture.save(ROOT / "docs" / name, optimize=True)


def main(address: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1440, "height": 1080})
        page.goto(address)
        page.get_by_role("button", name="branches").click()
        save(page, "explorer.png")

        page.get_by_role("button", name="Dark").click()
        titles = page.locator(".gallery option").all_inner_texts()
        page.get_by_label("Gallery").select_option(label=next(t for t in titles if "and May" in t))
        page.wait_for_timeout(3000)
        page.get_by_role("button", name="Pause").click()
        page.set_viewport_size({"width": 1440, "height": 660})
        save(page, "explorer-lattice.png")


if __name__ == "__main__":
    line = [os.environ.get("KOINON_PROGRAM", str(BUILT)), "serve", "--no-open"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            main(server.stdout.readline())
        finally:
            server.kill()
