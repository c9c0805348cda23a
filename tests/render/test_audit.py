"""A city's audit in a resident's terms, and a referee's words for sized instances."""

import pytest

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.render.projects import percent
from ejrm.render.remarks import remark
from tests.formats.test_costs import TOWN


@pytest.fixture
def audit(command, folder):
    def run(*options, text=TOWN):
        (folder / "t.pb").write_text(text, "utf-8")
        done = command("check", "t.pb", *options)
        return done.returncode, " ".join(done.stdout.split())

    return run


def test_the_official_outcome_is_audited(audit):
    code, said = audit()
    assert code == 1
    assert (
        "3 voters, 3 projects, budget 1,000.50 EUR The official outcome funds 2 projects for 1,000 EUR"
        in said
    )
    assert said.count("1 of 3 voters (33.3%), whose share of the budget is 333.50 EUR") == 2
    assert said.count('All chose "Van" (no. c): 300 EUR, not funded Got none of them got anything') == 2
    assert "at least 300 EUR for one of them" in said


def test_the_best_off_is_named_by_amount(audit):
    _, said = audit("--allocation", "b", "--axiom", "ejr-m", text=TOWN.replace("c;300", "c;900"))
    assert "The allocation funds 1 project for 400 EUR" in said
    assert "the best-off of them got 400 EUR" in said


def test_partly_funded_projects_have_titles(audit):
    _, said = audit("--divisible", "b,c", "--allocation", "a, c, [0, 50]")
    assert "funds 3 projects, 1 of them in part, for 950 EUR" in said
    assert '"Car park" (no. b): 50 EUR of 400 EUR, 2 votes' in said
    assert "0 of 3 voters (0%) got nothing" in said


def test_an_audit_keeps_its_axioms_when_all_is_divisible(audit):
    _, said = audit("--divisible", "all")
    assert "EJR+: violated" in said
    assert "can be funded in part" in said
    assert "EJR-1" not in said


def test_titles_stay_text(audit, folder):
    _, said = audit("--html", "t.html", text=TOWN.replace("Van", "<script>\x1b[2J").replace("EUR", "\x1b<i>"))
    page = (folder / "t.html").read_text("utf-8")
    assert "<script>\\x1b[2J" in said
    assert "&lt;script&gt;" in page
    assert "\x1b" not in said + page
    assert "<script" not in page
    assert "<i>" not in page


def test_percentages_do_not_round_people_away():
    assert [percent(k, 10**5) for k in (0, 1, 99_999, 10**5)] == ["0%", "under 0.1%", "over 99.9%", "100%"]


@pytest.mark.parametrize(
    ("axiom", "cohesive", "owed"),
    [
        ("ejr", "{g1, g2}, of size exactly t", "utility at least t = 5 "),
        ("pjr", "{g1, g2}, of size exactly t", "selected resource of size at least t = 5 "),
        ("ejr-beta:1/2", "of size 5 >= t", "utility above t - 1/2 = 9/2 "),
        ("ejr+", "the unselected {g", "utility above t - "),
    ],
)
def test_remarks_with_sizes(axiom, cohesive, owed):
    instance = Instance(alpha=5, goods=2, sizes={"g1": 2, "g2": 3}, agents=[Agent(["g1", "g2"])])
    rows = dict(remark(instance, Bundle(), ejrm.check(instance, Bundle(), axiom)))
    assert cohesive in rows["Cohesive"]
    assert rows["Owed"].startswith(owed)


@pytest.mark.parametrize(("axiom", "owed"), [("ejr-up-to-any", "t - 2 = 7"), ("ejr-up-to-one", "t - 3 = 6")])
def test_remarks_name_the_good_that_is_added(axiom, owed):
    instance = Instance(
        alpha=9, goods=3, sizes={"g1": 2, "g2": 3, "g3": 4}, agents=[Agent(["g1", "g2", "g3"])]
    )
    witness = ejrm.Witness({"1": 1}, instance.alpha, instance.resource, {"1": instance.sizes["g3"]})
    rows = dict(remark(instance, Bundle(["g3"]), ejrm.Verdict(axiom, "violated", "", witness)))
    assert rows["Owed"].startswith(f"utility above {owed} ")


def test_ejr_plus_turns_on_cake_where_no_good_fits():
    instance = Instance(alpha="1/2", goods=1, cake=1, agents=[Agent(["g1"], [(0, 1)])])
    rows = dict(remark(instance, Bundle(), ejrm.check(instance, Bundle(), "ejr+")))
    assert "the unselected {[0, " in rows["Cohesive"]
    assert rows["Owed"] == "utility at least t = 1/2 for some member"
