import pytest

import ejrm
from ejrm.editor.draft import Draft, read_draft, write_draft
from tests.editor.page import FIGURE_1, Page
from tests.helpers import AWKWARD
from tests.locations import ROOT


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
