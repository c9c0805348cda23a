import ejrm
from counterexamples import figure_1
from counterexamples.catalogue import build
from ejrm.editor.draft import Draft, write_draft
from tests import own_definitions
from tests.editor.page import asked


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
    assert asked("degree", rule="mes")["rows"] == [["(0, 1]", "9/10", "0", "0", "0", "0", "0", "agent 1"]]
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


def test_own_records_in_each_kind_of_question():
    own = {"own": [own_definitions.ejr_third, own_definitions.first_good], "rule": "first-good"}
    assert asked("axiom", axiom="ejr-third", **own)["verdicts"]["ejr-third"]["witness"]["members"] == [
        None,
        "",
    ]
    assert "violates ejr-third" in asked("picture", format="svg", axiom="ejr-third", **own)["text"]
    assert asked("degree", **own)["rows"][-1][1] == "0"
    text = "alpha: 1\ngoods: 2\nagents: [{goods: g2}]"
    assert asked("satisfy", text, axioms=["ejr-third"], **own)["bundle"]["goods"] == ["g2"]
