import pytest

from tests.editor.test_browser import browser, editor, expect, pytestmark  # noqa: F401
from tests.editor.test_opening import CITY, FAMILY


@pytest.mark.filterwarnings("ignore::ejrm.InputWarning")
def test_project_names_are_shown_as_text(editor):  # noqa: F811
    page = editor(CITY, "a.pb")
    expect(page.locator(".projects li")).to_have_text(["1 <b>Park</b>: #1 \\x1b Łódź", "2 Pool"])


def test_a_family_is_shown_and_refuses_a_click(editor):  # noqa: F811
    page = editor(FAMILY)
    expect(page.locator("#problem")).to_contain_text("member at c = ")
    page.click("#cell-0-1")
    expect(page.locator("#refusal")).to_contain_text("would lose its parameters")
