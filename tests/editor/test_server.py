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
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from counterexamples import figure_1
from counterexamples.catalogue import build
from ejrm.editor.draft import Draft, read_draft, write_draft
from ejrm.editor.guards import MOST_BYTES
from ejrm.editor.operations import OPERATIONS, apply
from ejrm.editor.questions import answer
from ejrm.editor.routes import make_app
from ejrm.editor.snapping import snapped
from ejrm.editor.storage import Storage
from ejrm.editor.view import view
from ejrm.editor.workers import DROPPED, PRELOADED, Workers
from tests.helpers import AWKWARD
from tests.locations import ROOT

FIGURE_1 = write_draft(Draft.of(figure_1().instance))
HOME = "http://127.0.0.1:8123"
posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals")


class Page:
    """What the page sends, through Flask's test client."""

    def __init__(self, file=None, workers=None):
        self.app = make_app(file and Storage(file), workers, 8123, "token")

    def __call__(self, path, **body):
        body = {"page": "p", "turn": 0, "text": FIGURE_1, "rule": "", "beta": "", "confirmed": ""} | body
        return self.app.test_client().post(f"/token/{path}", json=body, base_url=HOME).json


def edited(text, name, **details):
    draft = read_draft(text)
    apply(draft, {"name": name, **details})
    return write_draft(draft)


def asked(kind, text=FIGURE_1, rule="", seconds=60, **details):
    return answer({"kind": kind, "text": text, "rule": rule, **details}, seconds)


def drag(start, end, row="allocation"):
    return {"row": row, "from": start, "to": end, "width": 360}


def test_operations_build_figure_1_from_nothing():
    text = ""
    for name, details in [
        ("set-alpha", {"value": "2"}),
        *[("add-agent", {}), ("add-good", {})] * 2,
        ("set-cake", {"value": "0.9"}),
        ("toggle-good", {"row": 0, "good": 0}),
        ("toggle-good", {"row": 1, "good": 1}),
        ("drag", drag(-20, 355, row=0)),
        ("set-intervals", {"row": 1, "value": "0..1/2, [0.5, 9/10]"}),
    ]:
        text = edited(text, name, **details)
    assert read_draft(text).instance() == figure_1().instance


def test_renaming_and_removing_reach_every_bundle():
    text = edited("# mine\n" + FIGURE_1, "toggle-good", row="allocation", good=0)
    text = edited(text, "rename-good", good=0, value="a: #b")
    text = edited(edited(text, "set-size", good=0, value="1.5"), "set-cake", value="1/3")
    text = edited(edited(text, "rename-agent", row=0, value="null"), "set-count", row=0, value="1e5000")
    text = edited(edited(text, "remove-good", good=1), "remove-agent", row=1)
    agent = ejrm.Agent(["a: #b"], [(0, "1/3")], name="null", count=10**5000)
    assert text.startswith("# mine\n")
    assert read_draft(text).instance() == ejrm.Instance(
        alpha=2,
        goods=["a: #b"],
        sizes={"a: #b": "3/2"},
        cake="1/3",
        agents=[agent],
        allocation={"goods": "a: #b"},
    )


@pytest.mark.parametrize(
    ("strokes", "intervals"),
    [
        ([(2, 203)], "[0, 1/2]"),
        ([(300, 131)], "[1/3, 3/4]"),
        ([(0, 360), (100, 200)], "[0, 1/4], [1/2, 9/10]"),
        ([(0, 200), (198, 300)], "[0, 3/4]"),
        ([(0, 200), (203, 100)], "[0, 1/4]"),
        ([(100, 200), (300, 301)], "[1/4, 9/10]"),
        ([(100, 200), (150, 150)], ""),
    ],
)
def test_drags_add_and_erase(strokes, intervals):
    text = FIGURE_1
    for stroke in strokes:
        text = edited(text, "drag", **drag(*stroke))
    assert view(read_draft(text))["allocation"]["intervals"] == intervals


def test_an_existing_endpoint_beats_a_simple_fraction():
    text = edited(FIGURE_1, "set-intervals", row=0, value="0..49/97")
    assert snapped(read_draft(text), 200, 360) == fmpq(49, 97)


@given(st.sampled_from(["9/10", "1", "7", "13", "1e-30", "1e40", "22/7", "1/5"]), st.integers(-9, 369))
def test_snapping_stays_near_the_pointer_and_on_the_cake(length, pixel):
    draft = read_draft(f"cake: {length}")
    point = snapped(draft, pixel, 360)
    assert 0 <= point <= draft.cake
    assert abs(point / draft.cake * 360 - min(max(pixel, 0), 360)) <= 9


_EDITS = st.fixed_dictionaries(
    {
        "name": st.sampled_from(sorted(set(OPERATIONS) - {"set-allocation"})),
        "row": st.sampled_from([0, 1, "allocation"]),
        "good": st.integers(0, 1),
        "value": st.sampled_from(["0", "2", "1/3", "0..1/4", "g2", "", "~", "a\nb", '"]}', "e\u0301"]),
        "from": st.integers(0, 99),
        "to": st.integers(0, 99),
        "width": st.just(99),
    }
)


@settings(max_examples=60)
@given(st.lists(_EDITS, min_size=4, max_size=12))
def test_whatever_the_picture_makes_reads_back(operations):
    text = FIGURE_1
    for operation in operations:
        draft = read_draft(text)
        try:
            apply(draft, operation)
        except ejrm.InputError:
            continue
        text = write_draft(draft)
        assert read_draft(text) == draft


@pytest.mark.parametrize(
    ("text", "message", "is_instance"),
    [
        ("", "Add a good", False),
        ("alpha: 1\ngoods: 2", "Add an agent", False),
        (FIGURE_1.replace("alpha: 2", "alpha:"), "alpha: say how much", False),
        (FIGURE_1.replace("alpha: 2", "alpha: 3"), "more than the whole resource", False),
        (FIGURE_1 + "allocation: {goods: [g1, g2], cake: 0..0.1}", "more than alpha", True),
    ],
)
def test_states_in_between_stay_editable(text, message, is_instance):
    shown = Page()("edit", text=text, operation={"name": "set-cake", "value": "0.9" if text else "0"})["view"]
    assert message in shown["problem"]["message"]
    assert bool(shown["axioms"]) == is_instance


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"text": FIGURE_1.replace("[g2]", "[g3]")}, "line 7: agents entry 2, goods: unknown good 'g3'"),
        ({"text": "agents: [{cake: 0..1}]"}, "the cake needs a length"),
        ({"text": "goods: 101"}, "too large to edit by hand"),
        ({"text": "\ud800"}, "not valid Unicode"),
        ({"text": 7}, "needs 'text'"),
        ({"example": "figure-2"}, "unknown example"),
        ({"operation": {"name": "eval"}}, "unknown operation"),
        ({"operation": {"name": "toggle-good", "row": -1, "good": 0}}, "there is no row"),
        ({"operation": {"name": "set-count", "row": 0, "value": "1/2"}}, "whole number"),
        ({"operation": {"name": "set-alpha", "value": "1/0"}}, "divides by zero"),
        ({"operation": {"name": "rename-good", "good": 0, "value": "g2"}}, "is taken"),
        ({"operation": {"name": "set-intervals", "row": 0, "value": "0..1"}}, "outside the cake"),
        ({"operation": {"name": "set-intervals", "row": 0, "value": "[0, 1/2] x"}}, "expected an interval"),
    ],
)
def test_bad_edits_get_one_message(body, message):
    assert message in Page()("edit", **body)["error"]["message"]


def test_the_menu_opens_every_example():
    page = Page()
    examples = page("open")["examples"]
    assert {"name": "figure-1", "rule": "mes"}.items() <= examples[0].items()
    for name in (example["name"] for example in examples):
        assert read_draft(page("edit", example=name)["text"]).instance() == build(name, {}).instance


def test_a_rule_has_its_verdicts_steps_and_degree():
    quick = asked("quick", rule="mes")
    violation, (step,) = quick["verdicts"]["ejr-m"], quick["outcome"]["steps"]
    assert (violation["status"], quick["verdicts"]["ejr-1"]["status"]) == ("violated", "holds")
    assert (violation["witness"]["members"], violation["witness"]["goods"]) == (["", None], [True, False])
    assert (step["members"], step["column"]["values"]) == (["pays 9/20"] * 2, ["11/20"] * 2)
    rounds = asked("quick", rule="greedy-ejr-m")["outcome"]["steps"]
    assert [(each["members"], each["allocation"]["size"]) for each in rounds] == [
        (["", None], "1"),
        ([None, ""], "2"),
    ]
    assert asked("degree", rule="mes")["rows"] == [["(0, 1]", "9/10", "0", "0", "0", "0", "agent 1"]]
    assert "without cake" in asked("quick", rule="phragmen")["error"]["message"]
    assert "time limit" in asked("quick", rule="pav", seconds=0)["undecided"]


def test_verdicts_are_on_the_true_optimum_and_not_on_its_rounding():
    text = "alpha: 1\ncake: 2\nagents: [{cake: 0..1, count: 3}, {cake: 1..2, count: 2}]"
    quick = asked("quick", text, "pav")
    assert "true optimum" in quick["outcome"]["notes"][0]
    assert all(utility.startswith("~") for utility in quick["outcome"]["allocation"]["utilities"])
    assert "optimum" in asked("axiom", text, "pav", axiom="pareto")["verdicts"]["pareto"]["reason"]


def test_finding_and_exporting():
    assert asked("satisfy", axioms=["ejr-m"])["bundle"] == {"goods": ["g1", "g2"], "cake": []}
    none = asked("satisfy", write_draft(Draft.of(build("prop-3.2", {}).instance)), axioms=["cake-ejr"])
    assert (none["status"], "bundle" in none) == ("impossible", False)
    instance = figure_1().instance
    for kind in ("svg", "tex"):
        expected = ejrm.draw(instance, None, ejrm.check_rule(instance, "mes", "ejr-m"), format=kind)
        assert asked("picture", rule="mes", format=kind, axiom="ejr-m")["text"] == expected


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


@pytest.mark.parametrize("name", ["new.yaml", "new.json"])
def test_a_new_file_is_made_on_saving_in_its_own_format(folder, name):
    page, text = Page(name), write_draft(Draft.of(AWKWARD))
    opened = page("open")
    assert "Add a good" in page("save", **opened)["error"]["message"]
    assert not list(folder.iterdir())
    stamp = page("save", text=text, stamp=opened["stamp"], file="other.yaml")["stamp"]
    assert [path.name for path in folder.iterdir()] == [name]
    assert ejrm.load(name) == AWKWARD
    assert (folder / name).read_text("utf-8").startswith("{") == name.endswith("json")
    assert {"text": text, "stamp": stamp}.items() <= page("open").items()


def test_saving_warns_of_lost_comments_and_of_each_change_on_disk(folder):
    file, original = (
        folder / "a.yaml",
        FIGURE_1.replace("alpha: 2", "alpha: 2 # seats").replace('"1"', '"#1"'),
    )
    file.write_text(original)
    page = Page("a.yaml")
    stamp = page("open")["stamp"]
    warned = page("save", stamp=stamp)
    assert warned["warnings"] == ["1 comment would be lost, starting with: # seats"]
    file.write_text(original + "\n")
    warned = page("save", stamp=stamp, confirmed=warned["stamp"])
    assert "changed on disk" in warned["warnings"][0]
    assert file.read_text() == original + "\n"
    saved = page("save", stamp=stamp, confirmed=warned["stamp"])
    assert file.read_text() == FIGURE_1
    assert "warnings" not in page("save", text=original, stamp=saved["stamp"])
    assert file.read_text() == original


@pytest.mark.parametrize(
    ("sample", "name"), [("town.pb", "a.pb"), ("mixed.csv", "a.csv"), ("town.abc.yaml", "a.yaml")]
)
def test_other_formats_open_and_are_never_overwritten(folder, sample, name):
    (folder / name).write_bytes(data := (ROOT / "tests/samples" / sample).read_bytes())
    page = Page(name)
    opened = page("open")
    assert not opened["writable"]
    assert read_draft(opened["text"]).agents
    assert "export YAML" in page("save", stamp=opened["stamp"])["error"]["message"]
    assert (folder / name).read_bytes() == data
    assert "no file was named" in Page()("save", stamp="")["error"]["message"]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.yaml", "alpha: [", "a.yaml, line"),
        ("a.yaml", "alpha: 1\ngoods: 101\nagents: [{}]", "a.yaml: too large to edit by hand"),
        ("a.pb", None, "must end in .yaml or .json"),
        ("nowhere/a.yaml", None, "a folder that exists"),
        (".", None, "ordinary file"),
    ],
)
def test_a_bad_file_is_one_message(command, folder, name, text, message):
    if text:
        (folder / name).write_text(text)
    result = command("edit", name, "--no-browser")
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr


def test_a_port_in_use_is_one_message(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = command("edit", "--port", taken.getsockname()[1], "--no-browser")
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert "already in use" in result.stderr


@posix
def test_the_command_serves_quietly_until_ctrl_c():
    arguments = [sys.executable, "-m", "ejrm", "edit", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(arguments, cwd=ROOT, start_new_session=True, **pipes) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            body = json.dumps({"page": "p", "turn": 0, "kind": "quick", "text": FIGURE_1, "rule": "mes"})
            request = urllib.request.Request(
                address + "ask", body.encode(), {"Content-Type": "application/json"}
            )
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                request, timeout=60
            ) as reply:
                assert json.load(reply)["verdicts"]["ejr-m"]["status"] == "violated"
            os.killpg(process.pid, signal.SIGINT)
            # The workers hold these pipes too, so this returns only when all of them have ended.
            out, err = process.communicate(timeout=30)
        finally:
            process.kill()
    assert (process.returncode, out, err.count("\n")) == (0, "", 1)


@pytest.mark.parametrize(
    ("now", "removed"),
    [
        ("a, b, c", "b"),
        ("a, b, c, d", "b"),
        ("a, new, c", "new"),
        ("b, c", None),
        ("n, a, b, c", None),
        ("b, a, c", None),
    ],
)
def test_a_click_on_an_older_picture_never_hits_another_good(now, removed):
    operation = {"name": "remove-good", "good": 1, "seen-goods": ["a", "b", "c"]}
    reply = Page()("edit", text=f"goods: [{now}]", operation=operation)
    if removed:
        assert set(now.split(", ")) - set(read_draft(reply["text"]).goods) == {removed}
    else:
        assert "do that again" in reply["error"]["message"]


def test_an_empty_length_does_not_erase_the_cake():
    assert "cake" in Page()("edit", operation={"name": "set-cake", "value": " "})["error"]["message"]
