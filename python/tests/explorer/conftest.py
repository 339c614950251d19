"""A server of the program that cargo built, and a browser if the machine has one."""

import json
import os
import re
import runpy
import shutil
import struct
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
from websockets.sync.client import connect

BROWSERS = ("chromium", "chromium-browser", "google-chrome")


class Server:
    def __init__(self, line, **options):
        self.process = subprocess.Popen(line, stdout=subprocess.PIPE, text=True, **options)
        self.address = self.process.stdout.readline().strip()
        parts = urlsplit(self.address)
        self.host, self.port = parts.netloc, parts.port
        [self.token] = parse_qs(parts.query)["token"]
        self.sockets = ExitStack()

    def connect(self):
        address = f"ws://{self.host}/{self.token}/connection"
        return Client(self.sockets.enter_context(connect(address, max_size=None, proxy=None)))

    def workers(self):
        """The numbers of its child processes."""
        line = ["ps", "-A", "-o", "pid=", "-o", "ppid="]
        rows = map(str.split, subprocess.check_output(line, text=True).splitlines())
        return [int(own) for own, parent in rows if int(parent) == self.process.pid]

    def wait_for_workers(self, count):
        for _ in range(600):
            if len(self.workers()) == count:
                return
            time.sleep(0.05)
        raise AssertionError(f"{len(self.workers())} workers remain, not {count}")

    def stop(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()
        self.sockets.close()


class Client:
    """Speaks to the server as the page does."""

    def __init__(self, socket):
        self.socket, self.number = socket, 0

    def send(self, ask, text="# The published case", files=None, flag=0):
        files = files or {}
        lengths = [[name, len(content)] for name, content in files.items()]
        model = {"name": "m.toml", "text": text, "files": lengths}
        head = json.dumps({"model": model, "ask": ask}).encode()
        self.number += flag == 0
        start = struct.pack("<IBI", self.number, flag, len(head))
        self.socket.send(b"".join([start, head, *files.values()]))

    def receive(self):
        message = self.socket.recv(timeout=120)
        number, flag, length = struct.unpack_from("<IBI", message)
        answer = json.loads(message[9 : 9 + length])
        return answer | {"number": number, "is_last": flag == 1, "bytes": message[9 + length :]}

    def until(self, holds):
        """All answers up to the first of which this holds."""
        answers = [self.receive()]
        while not holds(answers[-1]):
            answers.append(self.receive())
        return answers

    def ask(self, ask, *model):
        """The last answer, over the keys of those before it."""
        self.send(ask, *model)
        answers = self.until(lambda own: own["is_last"] and own["number"] == self.number)
        return {key: value for answer in answers for key, value in answer.items()}


@pytest.fixture
def serve(program):
    started = []

    def start(*arguments, line=(program, "serve", "--no-open"), **options):
        started.append(Server([*line, *arguments], **options))
        return started[-1]

    yield start
    for server in started:
        server.stop()


@pytest.fixture
def server(serve):
    return serve("--port", "0")


@pytest.fixture
def client(server):
    return server.connect()


@pytest.fixture
def shell(program):
    """Runs a command that the explorer gave, as a shell would."""

    def run(line):
        path = os.pathsep.join([str(program.parent), os.environ["PATH"]])
        environment = os.environ | {"PATH": path}
        return subprocess.check_output(line, shell=True, env=environment)

    return run


@pytest.fixture
def result_of():
    """Runs a Python call that the explorer gave."""

    def run(call):
        Path("call.py").write_text(call)
        return runpy.run_path("call.py")["result"]

    return run


# Playwright holds an event loop while it lives, which Dask and notebooks in other tests cannot share.
@pytest.fixture(scope="module")
def browser():
    found = os.environ.get("KOINON_BROWSER") or next(
        filter(None, map(shutil.which, BROWSERS)), None
    )
    if found is None:
        pytest.skip("the explorer's browser tests need Chromium on PATH, or in KOINON_BROWSER")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found)


class Tab:
    """The page, by the names that a user sees."""

    def __init__(self, page):
        self.page = page
        self.editor = page.get_by_label("Text of the model file")
        self.live = page.get_by_role("region", name="Live view")
        self.studies = page.get_by_role("region", name="Studies")

    def settle(self):
        self.page.wait_for_selector(".live[aria-busy=false]")
        return self

    def press(self, name, within=None):
        (within or self.page).get_by_role("button", name=name, exact=True).click()

    def type(self, text):
        self.editor.fill(text)
        return self.settle()

    def study(self, name):
        self.press(name, self.studies)
        self.page.wait_for_selector(".study[aria-busy=false]")

    def option(self, name, text):
        self.studies.locator("details").evaluate("own => own.open = true")
        self.studies.get_by_label(name, exact=True).fill(text)
        self.page.keyboard.press("Enter")

    def number(self, key):
        """As the model file has it."""
        return float(re.search(rf"\b{key} = ([-+.e\d]+)", self.editor.input_value())[1])

    def readings(self):
        """The time and the values that the legend shows, with all their digits."""
        return self.page.locator(".series data").evaluate_all("all => all.map(x => +x.value)")

    def save(self, button):
        with self.page.expect_download() as started:
            self.press(button, self.page.get_by_role("dialog"))
        started.value.save_as(started.value.suggested_filename)
        return Path(started.value.suggested_filename).read_bytes()

    def export(self, what):
        """Saves the model's files, and gives the command and the Python call."""
        self.press(f"Export {what}")
        dialog = self.page.get_by_role("dialog")
        for button in dialog.locator(".file").all():
            self.save(button.get_attribute("aria-label"))
        return dialog.locator("pre").all_inner_texts()


@pytest.fixture
def visit(browser):
    """Opens an address. An error of a script, a breach of the policy or a foreign request fails."""
    contexts, faults = [], []

    def open_tab(address, **options):
        contexts.append(
            browser.new_context(**{"viewport": {"width": 1400, "height": 1000}} | options)
        )
        page, origin = contexts[-1].new_page(), address.partition("/?")[0]
        page.set_default_timeout(60_000)
        page.on("pageerror", faults.append)
        page.on("console", lambda own: own.type == "error" and faults.append(own.text))
        page.on("request", lambda own: origin in own.url or faults.append(own.url))
        page.goto(address)
        return Tab(page).settle()

    yield open_tab
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def tab(server, visit):
    return visit(server.address)
