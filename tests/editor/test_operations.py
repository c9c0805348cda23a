import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from counterexamples import figure_1
from counterexamples.catalogue import build
from ejrm.editor.draft import read_draft, write_draft
from ejrm.editor.operations import OPERATIONS, apply
from ejrm.editor.snapping import snapped
from ejrm.editor.view import view
from tests.editor.page import FIGURE_1, Page


def edited(text, name, **details):
    draft = read_draft(text)
    apply(draft, {"name": name, **details})
    return write_draft(draft)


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
    assert "unknown example" in page("example", name="figure-2")["error"]["message"]
    assert page("example", name=examples[0]["name"])["rule"] == "mes"
    for name in (example["name"] for example in examples):
        election = build(name, {}).instance.replace(allocation=None)
        assert read_draft(page("example", name=name)["text"]).election() == election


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
