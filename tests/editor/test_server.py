import importlib.util
import json
import os
import signal
import socket
import subprocess
import sys
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from ejrm.editor.guards import MOST_BYTES
from ejrm.editor.workers import DROPPED, PRELOADED, Workers
from tests.editor.page import FIGURE_1, HOME, Page
from tests.locations import ROOT

posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals")


def test_the_preloaded_modules_exist():
    """The fork server skips a missing one in silence, and each new worker would then start cold."""
    assert [name for name in PRELOADED if not importlib.util.find_spec(name)] == []


@posix
@pytest.mark.parametrize("ending", ["edit", "limit"])
def test_a_stuck_worker_is_killed_and_replaced(ending):
    with closing(Workers(60)) as workers, ThreadPoolExecutor() as threads:
        page = Page(workers=workers)
        assert "verdicts" in page("ask", kind="quick")
        (worker,) = workers._idle
        os.kill(worker.pid, signal.SIGSTOP)
        workers.seconds = 0.1 if ending == "limit" else 60
        stuck = threads.submit(page, "ask", kind="axiom", axiom="core")
        if ending == "edit":
            with pytest.raises(TimeoutError):
                stuck.result(0.3)
            assert "verdicts" in page("ask", kind="quick")
            assert not stuck.done()
            page("edit", turn=1)
        assert stuck.result(30) == (
            DROPPED if ending == "edit" else {"undecided": "the time limit was reached"}
        )
        with pytest.raises(ProcessLookupError):
            os.kill(worker.pid, 0)
        workers.seconds = 60
        assert "verdicts" in page("ask", kind="quick", turn=1)
        assert page("ask", kind="quick", turn=0) == DROPPED
        last = [workers._server.process.pid, *(worker.pid for worker in workers._idle)]
    for pid in last:
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/token/", {}, 200),
        ("/token/static/main.js", {"Host": "localhost:8123", "Origin": "http://localhost:8123"}, 200),
        ("/", {}, 403),
        ("/tokem/", {}, 403),
        ("/t\xf6ken/", {}, 403),
        ("/static/main.js", {}, 403),
        ("/token/", {"Host": "example.invalid:8123"}, 403),
        ("/token/", {"Origin": "http://127.0.0.1:8124"}, 403),
        ("/token/", {"Origin": "null"}, 403),
        ("/token/static/../routes.py", {}, 404),
    ],
)
def test_guards(path, headers, status):
    with Page().app.test_client().get(path, headers={"Host": "127.0.0.1:8123"} | headers) as response:
        assert response.status_code == status
        assert "default-src 'none'" in response.headers["Content-Security-Policy"]


def test_requests_are_small_json():
    client = Page().app.test_client()
    assert client.post("/token/edit", json={"text": "#" * MOST_BYTES}, base_url=HOME).status_code == 413
    assert client.post("/token/edit", data="{}", base_url=HOME).status_code == 415
    assert "needs" in client.post("/token/edit", json=[], base_url=HOME).json["error"]["message"]


def test_a_port_in_use_is_one_message(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = command("edit", "--port", taken.getsockname()[1], "--no-browser")
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert "already in use" in result.stderr


@posix
def test_the_command_serves_quietly_until_ctrl_c():
    arguments = [sys.executable, "-m", "ejrm", "edit", "--no-browser", "--from", "tests/own_definitions.py"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(arguments, cwd=ROOT, start_new_session=True, **pipes) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            body = json.dumps(
                {"page": "p", "turn": 0, "kind": "axiom", "axiom": "ejr-third", "text": FIGURE_1, "rule": ""}
            )
            request = urllib.request.Request(
                address + "ask", body.encode(), {"Content-Type": "application/json"}
            )
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                request, timeout=60
            ) as reply:
                assert json.load(reply)["verdicts"]["ejr-third"]["status"] == "violated"
            os.killpg(process.pid, signal.SIGINT)
            # The workers hold these pipes too, so this returns only when all of them have ended.
            out, err = process.communicate(timeout=30)
        finally:
            process.kill()
    assert (process.returncode, out, err.count("\n")) == (0, "", 1)
