import pytest

import ejrm
from ejrm.editor.draft import read_draft
from ejrm.editor.storage import Storage, from_upload
from ejrm.editor.view import view
from ejrm.model.agent import ballot_counts
from tests.editor.page import FIGURE_1, Page, asked
from tests.locations import ROOT

FAMILY = """# Figure 1, with any cake
parameters: [c]
given: [0 < c <= 3]
alpha: 2
goods: 2
cake: c
agents:
  - {goods: [g1], cake: [[0, c]]}
  - {goods: [g2], cake: [[0, c]]}
"""
TITLE = "<b>Park</b>: #1 \x1b Łódź"
CITY = (
    "META\nkey;value\nbudget;10\nvote_type;approval\n"
    f"PROJECTS\nproject_id;cost;name;selected\n1;6;{TITLE};1\n2;4;Pool;0\n3;3;;1\nVOTES\nvoter_id;vote\n"
) + "".join(f"v{i};{('1,3', '2', '3,1', '2', '1')[i % 5]}\n" for i in range(1000))


@pytest.mark.parametrize(("cost", "status"), [(4, "violated"), (5, "holds")])
def test_a_city_opens_merged_and_named_with_the_verdicts_of_the_file(folder, cost, status):
    (folder / "a.pb").write_text(city := CITY.replace("2;4;", f"2;{cost};"), "utf-8")
    with pytest.warns(ejrm.InputWarning, match="merged: 1,?000 voters in 3 rows"):
        page = Page("a.pb")
    text = page("open")["text"]
    assert [agent.count for agent in read_draft(text).agents] == [400, 400, 200]
    original, verdicts = ejrm.load("a.pb"), asked("quick", text)["verdicts"]
    assert verdicts["ejr-up-to-any"]["status"] == status
    for axiom, verdict in verdicts.items():
        assert verdict["status"] == ejrm.check(original, original.allocation, axiom).status
    edited = page("edit", text=text, operation={"name": "add-agent"})["view"]
    assert [good["title"] for good in edited["goods"]] == [TITLE.replace("\x1b", "\\x1b"), "Pool", ""]
    assert "export YAML" in page("save", text=text, stamp="")["error"]["message"]
    uploaded, warnings = from_upload("a.pb", city.encode())
    assert uploaded == text
    assert any("merged" in warning for warning in warnings)


@pytest.mark.filterwarnings("ignore::ejrm.InputWarning")
def test_an_own_file_that_had_to_be_merged_is_not_overwritten(folder):
    (folder / "a.yaml").write_text("alpha: 1\ngoods: 1\nagents:\n" + "  - {goods: [g1], count: 2}\n" * 500)
    storage = Storage("a.yaml")
    assert [agent.count for agent in read_draft(storage.read()["text"]).agents] == [1000]
    assert not storage.writable


@pytest.mark.filterwarnings("ignore::ejrm.InputWarning")
@pytest.mark.parametrize("sample", ["town.pb", "mixed.csv", "town.abc.yaml"])
def test_an_upload_has_the_ballots_of_the_file(folder, sample):
    path = ROOT / "tests/samples" / sample
    for name in (f"../absent/{sample}", "no-ending"):
        draft = read_draft(from_upload(name, path.read_bytes(), {"alpha": "1"})[0])
        assert ballot_counts(draft.election().agents) == ballot_counts(ejrm.load(path, alpha=1).agents)
    assert not list(folder.iterdir())


def test_an_upload_is_its_bytes_and_names_no_file(folder):
    (folder / "a.yaml").write_text(FAMILY)
    assert from_upload("a.yaml", f"{FIGURE_1}# end\n".encode()) == (f"{FIGURE_1}# end\n", [])
    for key in ("weights", "path"):
        with pytest.raises(ejrm.InputError, match="unknown option for an upload"):
            from_upload("a.cat", b"1: {1}", {key: "a.yaml"})
    for data in (b"alpha: [", b"", b"\0\1\2"):
        with pytest.raises(ejrm.InputError, match=r"^a\.yaml"):
            from_upload("a.yaml", data)


@pytest.mark.parametrize("given", ["0 < c <= 3", "17/3 < c < 5.7", "c*c > 2, c*c < 2.1", "c = 7"])
def test_a_family_opens_at_a_value_that_it_allows(given):
    draft = read_draft(FAMILY.replace("0 < c <= 3", given))
    assert draft.instance() == draft.family.member(draft.point)


def test_a_family_of_several_parameters_opens_and_an_invalid_one_says_why():
    text = FAMILY.replace("[c]", "[a, b, c]").replace("0 < c <= 3", "a < 0, 0 < b < c < 1")
    assert read_draft(text).point["a"] < 0 < read_draft(text).point["b"]
    with pytest.raises(ejrm.InputError, match=r"alpha.*\(at c = 1/2\)"):
        read_draft(FAMILY.replace("alpha: 2", "alpha: 9"))


def test_a_table_that_is_too_large_even_merged_says_how_large():
    rows = [",".join(f"{ballot % 401 + 1:09b}") for ballot in range(802)]
    with pytest.raises(
        ejrm.InputError, match=r"802 voters merged.* 401 agent entries and 9 goods.*ejrm check"
    ):
        from_upload("a.csv", "\n".join(["a,b,c,d,e,f,g,h,i", *rows]).encode())


def test_a_family_is_read_at_the_given_value():
    assert view(read_draft(FAMILY, {"c": "0.9", "old": "1"}))["parameters"] == {"c": "9/10"}
    assert read_draft(FAMILY, {"c": "0.9"}).instance() == read_draft(FIGURE_1, {"c": "2"}).instance()
    with pytest.raises(ejrm.InputError, match="outside the family"):
        read_draft(FAMILY, {"c": "4"})
    with pytest.raises(ejrm.InputError, match="value of c"):
        read_draft(FAMILY.replace("<= 3", "< 0"))


@pytest.mark.parametrize("name", ["a.yaml", "a.json"])
def test_a_family_keeps_its_parameters(folder, name):
    ejrm.save(family := read_draft(FAMILY).family, name)
    page = Page(name)
    opened = page("open")
    refused = page("edit", text=opened["text"], operation={"name": "add-good"})
    assert "would lose its parameters" in refused["error"]["message"]
    page(
        "save",
        text=opened["text"].replace('alpha: "2"', "alpha: 1").replace("alpha: 2", "alpha: 1"),
        stamp=opened["stamp"],
    )
    assert ejrm.load(name) == family.replace(alpha=1)


def test_a_city_without_an_outcome_says_so():
    text, warnings = from_upload("a.pb", CITY.replace(";selected", ";other").encode())
    assert read_draft(text).allocation is None
    assert warnings[-1].startswith("no allocation was read")
    assert f"# {warnings[-1]}\n" in text
