"""What the server refuses, its limits, and the work that it cancels."""

import http.client
import os
import resource
import signal
import socket
import struct
import subprocess
import sys
from pathlib import Path

import pytest
from websockets.exceptions import ConnectionClosed

LIVE = {"live": {"extent": {"unit": "generations", "from": 0, "to": 10}}}
ENDLESS = {"study": {"name": "run", "options": {"generations": "1e15"}}}
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux")


def get(server, path, headers=None, method="GET"):
    connection = http.client.HTTPConnection("127.0.0.1", server.port)
    upgrade = UPGRADE if path.endswith("connection") else {}
    connection.request(method, path, headers=upgrade | (headers or {}))
    response = connection.getresponse()
    connection.close()
    return response


def routes(token):
    paths = ["start", "page/main.js", "connection", "nothing"]
    return [f"/?token={token}", *(f"/{token}/{path}" for path in paths)]


def is_at_work(answer):
    return answer["kind"] == "progress"


def test_every_route_needs_the_token_the_host_and_the_origin(server):
    def statuses(token=server.token, **headers):
        return [get(server, path, headers).status for path in routes(token)]

    assert statuses() == statuses(Origin=f"http://{server.host}") == [200, 200, 200, 101, 404]
    # The near end of an SSH tunnel.
    assert statuses(Host="localhost:8000", Origin="http://localhost:8000") == statuses()
    for token in ["", server.token[:-1], server.token + "0", "0" * 32]:
        assert statuses(token) == [403] * 5
    for host in ["", "site.example", f"127.0.0.1.example:{server.port}", "localhost:80@x.example"]:
        assert statuses(Host=host) == [403] * 5
    for origin in ["null", "http://site.example", "http://127.0.0.1:1", f"https://{server.host}"]:
        assert statuses(Origin=origin) == [403] * 5
    assert [get(server, path).status for path in ["/", "/start", "/page/main.js"]] == [403] * 3
    assert get(server, "/", method="POST").status == 403


def test_each_server_has_its_own_token(serve):
    first, second = serve(), serve()
    assert len(first.token) == 32 and get(second, f"/?token={first.token}").status == 403


def test_every_answer_has_a_strict_policy(server):
    for path in [*routes(server.token), "/"]:
        policy = get(server, path).getheader("content-security-policy")
        assert (
            policy.startswith("default-src 'none'; script-src 'self';") and "unsafe" not in policy
        )


@on_linux
def test_it_listens_on_loopback_alone(server):
    tables = [Path("/proc/net", name) for name in ("tcp", "tcp6")]
    rows = [row.split() for own in tables if own.exists() for row in own.read_text().splitlines()]
    listening = [
        row[1] for row in rows if row[3] == "0A" and row[1].endswith(f":{server.port:04X}")
    ]
    assert listening == [f"0100007F:{server.port:04X}"]


def test_a_port_in_use_and_a_bad_model_are_clear_errors(server, command):
    assert f"port {server.port}: cannot be used" in command(f"serve --port {server.port}")
    Path("m.toml").write_text("payoffs = 'missing.csv'\n")
    assert "m.toml, line 1: payoffs = missing.csv: cannot be read" in command("serve m.toml")


def test_no_request_reads_or_writes_a_path(server, client, tmp_path):
    secret = tmp_path / "secret.csv"
    secret.write_text("0,1\n1,0\n")
    for name in ["secret.csv", str(secret), "missing.csv"]:
        for key in ["payoffs", "column_payoffs", "scores", "mutation_kernel", "network", "place"]:
            answer = client.ask(LIVE, f"\n{key} = '{name}'")
            assert "reads none from the disk" in answer["message"] and answer["line"] == 2
            changed = client.ask({"live": {"changes": [{"set": [key, name]}]}})
            assert "reads none from the disk" in changed["message"]
    for key in ["out", "plot", "store", "out_nodes", "payoffs"]:
        answer = client.ask({"study": {"name": "sweep", "options": {key: "written.csv"}}})
        assert "is no option of sweep" in answer["message"]
    assert "unknown name" in client.ask(LIVE, "out = 'written.csv'")["message"]
    saved = client.ask(LIVE, "network = 'ring:5'\nplace = 'r.json'", {"r.json": b"{}"})
    assert "is a saved run" in saved["message"]
    assert client.ask({"study": {"name": "ess", "file": "/../written.csv"}})["kind"] == "file"
    assert os.listdir() == ["secret.csv"]
    for path in ["../Cargo.toml", "%2e%2e/Cargo.toml", str(secret)]:
        assert get(server, f"/{server.token}/page/{path}").status == 404


def test_a_bad_request_gets_an_error_and_the_next_is_served(server, client):
    asks = [
        {},
        {"live": {"seed": -1}},
        {"study": {"name": "nothing"}},
        {"study": {"name": "ess", "file": "exe"}},
        {"advance": {"generation": 1, "wants_series": True}},
        {"live": {"extent": {"unit": "generations", "from": 1e300, "to": -1}}},
        {"live": {"changes": [{"start": [0, 0]}]}},
        {"live": {"changes": [{"paint": {"generation": 0, "strategy": 9, "marks": [1]}}]}},
    ]
    for ask in asks:
        answer = client.ask(ask)
        assert answer["kind"] == "error" and "fault of its own" not in answer["message"], ask
    for text in ["", "\0", "[" * 100_000, '{"a":' * 100_000, "group_size = 1e18"]:
        assert "fault of its own" not in client.ask(LIVE, text)["message"]
    assert client.ask(LIVE)["kind"] == "trajectory"

    for nonsense in [b"", "text", struct.pack("<IBI", 1, 0, 99), struct.pack("<IBI", 1, 9, 0)]:
        other = server.connect()
        other.socket.send(nonsense)
        with pytest.raises(ConnectionClosed):
            other.receive()
    with socket.create_connection(("127.0.0.1", server.port)) as raw:
        raw.sendall(b"\xff\x00 no HTTP\r\n\r\n")
        assert raw.recv(12) == b"HTTP/1.1 400"
    assert client.ask(LIVE)["kind"] == "trajectory"


def test_a_request_is_limited_in_size(server, client):
    assert client.ask(LIVE, "#", {"unused": bytes(31 << 20)})["kind"] == "trajectory"
    with pytest.raises(ConnectionClosed):
        client.ask(LIVE, "#", {"unused": bytes(32 << 20)})
    assert server.connect().ask(LIVE)["kind"] == "trajectory"


@on_linux
def test_a_request_is_limited_in_memory(serve, program, server, client):
    assert client.ask(LIVE)["kind"] == "trajectory"
    [worker] = server.workers()
    assert resource.prlimit(worker, resource.RLIMIT_DATA)[0] == 2 << 30

    # A lower limit of the system stays, and is reached far sooner.
    line = ["sh", "-c", 'ulimit -d 200000; exec "$0" serve --no-open', program]
    client = serve(line=line).connect()
    answer = client.ask(LIVE, "game = 'donation'\nnetwork = 'complete:14000'")
    assert "more memory than the explorer allows" in answer["message"]
    assert client.ask(LIVE)["kind"] == "trajectory" and os.listdir() == []


def test_connections_are_limited_in_number(server):
    clients = [server.connect() for _ in range(18)]
    server.wait_for_workers(18)
    with pytest.raises(ConnectionClosed, match="Too many tabs"):
        server.connect().receive()
    clients[0].socket.close()
    server.wait_for_workers(17)
    assert server.connect().ask(LIVE)["kind"] == "trajectory"


def test_a_newer_request_cancels_the_older_ones(client):
    client.send(ENDLESS)
    client.until(is_at_work)
    for ask in [ENDLESS, ENDLESS, LIVE]:
        client.send(ask)
    answers = client.until(lambda own: own["number"] == 4 and own["is_last"])
    ends = sorted((own["number"], own["kind"]) for own in answers if own["is_last"])
    assert ends == [(1, "cancelled"), (2, "cancelled"), (3, "cancelled"), (4, "trajectory")]


def test_a_worker_that_hangs_or_dies_is_replaced(server, client):
    for cause, kind in [(signal.SIGSTOP, "cancelled"), (signal.SIGKILL, "error")]:
        client.send(ENDLESS)
        client.until(is_at_work)
        server.wait_for_workers(1)
        os.kill(server.workers()[0], cause)
        client.send({}, flag=2)
        assert client.until(lambda own: own["is_last"])[-1]["kind"] == kind
        assert client.ask(LIVE)["kind"] == "trajectory"


def test_a_closed_connection_ends_its_work(server, client):
    client.send(ENDLESS)
    client.until(is_at_work)
    client.socket.close()
    server.wait_for_workers(0)


def test_a_worker_ends_with_its_server(program):
    worker = subprocess.Popen(
        [program, "serve", "--worker"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    )
    ask = b'{"model": {"text": "generations = 1e15"}, "ask": {"live": {}}}'
    worker.stdin.write(struct.pack("<IIBI", 9 + len(ask), 1, 0, len(ask)) + ask)
    worker.stdin.flush()
    assert len(worker.stdout.read(4)) == 4
    worker.communicate(timeout=60)
    assert worker.returncode == 0
