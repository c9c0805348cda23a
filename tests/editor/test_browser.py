import random
import threading
from contextlib import ExitStack

import pytest

import ejrm
from counterexamples import figure_1
from ejrm.cli.definitions import Definitions
from ejrm.editor.draft import Draft, write_draft
from ejrm.editor.server import listening
from ejrm.editor.storage import Storage
from tests.editor.test_controls import FAMILY, GOODS, POLL
from tests.helpers import CHROMIUM, OFFLINE
from tests.locations import ROOT

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
pytestmark = [pytest.mark.browser, pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")]

FIGURE_1 = write_draft(Draft.of(figure_1().instance))
VIOLATION = figure_1().instance.replace(allocation={"cake": [(0, "0.9")]})


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=20_000)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)


@pytest.fixture
def editor(browser, folder):
    """Opens a.yaml. The page must log no error, and ask nobody but its server."""
    complaints = []

    def start(text=None, file="a.yaml", width=1280, seconds=30, own=(), **options):
        if text:
            (folder / file).write_text(text, "utf-8")
        server, address = stack.enter_context(listening(file and Storage(file), seconds=seconds, own=own))
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        stack.callback(server.shutdown)
        page = browser.new_page(viewport={"width": width, "height": 900}, **options)
        stack.callback(page.close)
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("request", lambda sent: sent.url.startswith(address) or complaints.append(sent.url))
        page.goto(address)
        page.wait_for_selector("#add-good")
        return page

    with ExitStack() as stack:
        yield start
        assert not complaints


def labelled(page, label):
    return page.get_by_label(label, exact=True)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def enter(page, label, text):
    labelled(page, label).fill(text)
    page.keyboard.press("Enter")


def has_verdict(page, axiom, status):
    expect(page.locator(f'[data-axiom="{axiom}"]')).to_have_attribute("data-status", status)


def along(page, row, share):
    track = page.locator(f'.track[data-row="{row}"]')
    track.evaluate("track => track.scrollIntoView({block: 'nearest'})")
    box = track.bounding_box()
    return {"x": box["x"] + share * box["width"], "y": box["y"] + box["height"] / 2}


def shows_the_violation(page):
    has_verdict(page, "ejr-m", "violated")
    has_verdict(page, "ejr-1", "holds")
    expect(page.locator("#reason")).to_contain_text("its best member, agent 1, has utility 9/10")
    assert labelled(page.locator(".agent.violation"), "Name of agent 1").count() == 1
    assert page.locator(".agent.violation").count() == page.locator(".mark .dot.on").count() == 1


def test_from_an_empty_page_to_figure_1_by_mouse(editor):
    page = editor()
    expect(page.locator("#problem")).to_contain_text("Add a good")
    for name in ["Add agent", "Add good"] * 2:
        button(page, name).click()
    labelled(page, "Cake length").fill("0.9")
    labelled(page, "Alpha").fill("2")
    button(page, "Agent 1 approves g1").click()
    button(page, "Agent 2 approves g2").click()
    for row in (0, 1, "allocation"):
        page.mouse.move(**along(page, row, 0.01))
        page.mouse.down()
        page.mouse.move(**along(page, row, 0.56))
        expect(page.locator(f'[data-row="{row}"] .stroke')).to_have_text("+ [0, 1/2]")
        page.mouse.move(**along(page, row, 0.99))
        page.mouse.up()
    expect(labelled(page, "The allocation has cake")).to_have_value("[0, 9/10]")
    shows_the_violation(page)
    page.once("dialog", lambda dialog: dialog.dismiss())
    with page.expect_event("dialog") as leaving:
        page.evaluate("setTimeout(() => location.reload())")
    assert leaving.value.type == "beforeunload"
    button(page, "Save").click()
    expect(page.locator("#standing")).to_have_text("saved")
    assert ejrm.load("a.yaml") == VIOLATION
    page.reload()
    shows_the_violation(page)


def test_the_same_by_keyboard(editor):
    page = editor()

    def tab_to(label, *keys, text=None):
        labelled(page, label).wait_for()
        focused = "document.activeElement.getAttribute('aria-label')"
        backwards = labelled(page, label).evaluate(
            "e => e.compareDocumentPosition(document.activeElement) == 4"
        )
        assert any(
            page.keyboard.press("Shift+Tab" if backwards else "Tab") or page.evaluate(focused) == label
            for _ in range(40)
        )
        if text:
            page.keyboard.type(text)
        for key in keys:
            page.keyboard.press(key)

    tab_to("Add agent", "Enter", "Enter", "Enter")
    tab_to("Add good", "Enter", "Space")
    tab_to("Cake length", "Enter", text="9/10")
    tab_to("Alpha", "Enter", text="2")
    tab_to("Remove agent 3", "Enter")
    expect(button(page, "Add agent")).to_be_focused()
    tab_to("Agent 1 approves g1", "Space", "ArrowDown", "ArrowRight", "Space")
    for label in ("Agent 1 approves cake", "Agent 2 approves cake", "The allocation has cake"):
        tab_to(label, "Enter", text="0..0.9")
    shows_the_violation(page)
    expect(labelled(page, "The allocation has cake")).to_be_focused()
    page.keyboard.press("Control+z")
    has_verdict(page, "ejr-1", "violated")
    page.keyboard.press("Control+Shift+z")
    shows_the_violation(page)
    page.keyboard.press("Control+s")
    expect(page.locator("#standing")).to_have_text("saved")
    assert ejrm.load("a.yaml") == VIOLATION


def test_a_bad_edit_shows_its_message_and_loses_nothing(editor, folder):
    text = FIGURE_1 + "# keep me\n"
    page, yaml = editor(text), "#yaml"
    enter(page, "Count of agent 2", "two")
    expect(page.locator(".agent").nth(1)).to_contain_text("'two' is not a number")
    expect(page.locator(yaml)).to_have_value(text)
    enter(page, "Alpha", "5")
    expect(page.locator("#problem")).to_contain_text("more than the whole resource")
    expect(labelled(page, "Count of agent 2")).to_have_value("two")
    assert page.locator(".chip").count() == 0
    labelled(page, "Count of agent 2").press("Escape")
    expect(labelled(page, "Count of agent 2")).to_have_value("1")
    page.fill(yaml, bad := FIGURE_1.replace("[g2]", "[g7]"))
    expect(page.locator("#yaml-problem")).to_contain_text("line 7: agents entry 2, goods: unknown good 'g7'")
    expect(page.locator(yaml)).to_have_value(bad)
    assert page.locator("[inert] .agent").count() == 2
    page.fill(yaml, FIGURE_1.replace("[g2]", "[g1]"))
    expect(button(page, "Agent 2 approves g1")).to_have_attribute("aria-pressed", "true")
    button(page, "Save").click()
    expect(page.locator("dialog")).to_contain_text("# keep me")
    button(page, "Cancel").click()
    assert (folder / "a.yaml").read_text() == text
    button(page, "Save").click()
    button(page, "Overwrite").click()
    expect(page.locator("#standing")).to_have_text("saved")
    assert ejrm.load("a.yaml").agents[1].goods == ("g1",)


def test_a_late_answer_is_never_shown(editor):
    page, held = editor(FIGURE_1 + "allocation: {goods: [g1]}"), []
    has_verdict(page, "ejr-m", "violated")
    has_verdict(page, "core", "violated")
    has_verdict(page, "pareto", "violated")
    page.route("**/ask", lambda route: held.append((route, route.fetch())))
    for count in (1, 2):
        button(page, "The allocation has g2").click()
        assert page.locator(".chip:not(.due), .violation, #degree table").count() == 0
        while len(held) < count:
            page.wait_for_timeout(20)
    assert [reply.json()["verdicts"]["ejr-m"]["status"] for _, reply in held] == ["holds", "violated"]
    with page.expect_event("requestfinished"):
        held[0][0].fulfill(response=held[0][1])
    page.wait_for_timeout(100)
    assert page.locator(".chip:not(.due)").count() == 0
    held[1][0].fulfill(response=held[1][1])
    has_verdict(page, "ejr-m", "violated")
    page.unroute_all(behavior="ignoreErrors")


def test_a_slow_question_is_undecided_and_holds_nothing_up(editor):
    draw = random.Random(1)
    goods = [f"g{number}" for number in range(1, 61)]
    agents = [ejrm.Agent(draw.sample(goods, 20)) for _ in range(50)]
    hard = ejrm.Instance(alpha=20, goods=goods, agents=agents, allocation={"goods": goods[:20]})
    page = editor(write_draft(Draft.of(hard)), seconds=1.5)
    has_verdict(page, "ejr-m", "holds")
    has_verdict(page, "core", "due")
    has_verdict(page, "core", "undecided")
    page.click('[data-axiom="core"]')
    expect(page.locator("#reason")).to_contain_text("time limit")
    page.fill("#yaml", FIGURE_1)
    has_verdict(page, "core", "violated")


def test_examples_rules_finding_and_export(editor):
    page = editor(file=None)
    assert button(page, "Save").count() == 0
    button(page, "Examples").click()
    page.get_by_role("button", name="figure-1").click()
    shows_the_violation(page)
    expect(page.locator("#degree tbody")).to_contain_text("9/10")
    for name, phrase in [("SVG", "violates EJR-M"), ("TikZ", "tikzpicture"), ("YAML", FIGURE_1)]:
        with page.expect_download() as download:
            button(page, name).click()
        assert phrase in download.value.path().read_text("utf-8")
    button(page, "Next step").click()
    expect(page.locator(".agent .note")).to_have_text(["11/20pays 9/20"] * 2)
    button(page, "Find an allocation").click()
    expect(page.locator("#found")).to_contain_text("Found {g1, g2}")
    has_verdict(page, "ejr-m", "holds")
    expect(page.locator("#yaml")).to_have_value(FIGURE_1 + "allocation: {goods: [g1, g2]}\n")


def test_beta_adds_two_axioms(editor):
    page = editor(write_draft(Draft.of(VIOLATION)))
    enter(page, "Beta, for EJR-beta", "0.1")
    has_verdict(page, "ejr-beta:1/10", "violated")
    has_verdict(page, "weak-ejr-beta:1/10", "holds")
    expect(labelled(page, "Beta, for EJR-beta")).to_be_focused()
    enter(page, "Beta, for EJR-beta", "-1")
    expect(page.locator("#beta-problem")).to_contain_text("at least 0")


def test_own_axioms_and_rules_stand_beside_the_built_in_ones(editor):
    page = editor(FIGURE_1, own=Definitions([str(ROOT / "tests/own_definitions.py")]).own)
    labelled(page, "What to judge").select_option("first-good")
    expect(page.locator("#outcome")).to_contain_text("first-good gives {g1}")
    for axiom, status in [("ejr-third", "violated"), ("broken", "undecided"), ("core", "violated")]:
        has_verdict(page, axiom, status)
    page.locator('[data-axiom="ejr-third"]').click()
    expect(page.locator("#reason")).to_contain_text("ejr-third is violated")
    expect(labelled(page.locator(".agent.violation"), "Name of agent 2")).to_have_count(1)
    page.locator('[data-axiom="broken"]').click()
    expect(page.locator("#reason")).to_contain_text("AttributeError")


def test_names_stay_text(editor):
    page, name = editor(FIGURE_1), '<img src=x onerror="alert(1)">&amp;'
    enter(page, "Name of agent 1", name)
    enter(page, "Name of good 1", "</textarea><script>")
    page.select_option("#rule", "mes")
    expect(page.locator("#reason")).to_contain_text(f"its best member, {name}")
    expect(page.locator("#reason")).to_contain_text("{</textarea><script>}")
    expect(page.locator("#degree tbody")).to_contain_text(name)
    assert page.locator("body img, body script").count() == 0


def test_touch_at_phone_width(editor):
    page = editor(FIGURE_1, width=375, has_touch=True, is_mobile=True)
    session, points = (
        page.context.new_cdp_session(page),
        [along(page, "allocation", k / 10) for k in range(1, 11)],
    )
    for kind, touches in [("Start", points[:1]), *(("Move", [point]) for point in points), ("End", [])]:
        session.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches})
    expect(labelled(page, "The allocation has cake")).to_have_value("[1/10, 9/10]")
    page.touchscreen.tap(**along(page, "allocation", 0.05))
    expect(labelled(page, "The allocation has cake")).to_have_value("[0, 9/10]")
    shows_the_violation(page)
    assert page.evaluate("document.querySelector('.scroll').scrollWidth") <= 375
    page.fill("#yaml", FIGURE_1.replace("[g1, g2]", "20").replace('"1"', "long" * 30))
    expect(page.locator("#degree tbody")).to_contain_text("longlong")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_quick_clicks_remove_only_what_they_hit(editor):
    page = editor("alpha: 1\ngoods: [a, b, c]\nagents: [{name: x}, {name: y}, {name: z}]\n")
    button(page, "Remove agent x").dblclick(delay=100)
    expect(page.locator(".agent")).to_have_count(2)
    page.evaluate(
        "for (const good of 'ab') document.querySelector(`[aria-label='Remove good ${good}']`).click()"
    )
    expect(page.locator("#refusal")).to_contain_text("do that again")
    assert "goods: [b, c]" in page.locator("#yaml").input_value()
    assert page.locator(".agent").count() == 2


def test_an_example_replaces_the_file_only_after_asking(editor, folder):
    page, file = editor(mine := "alpha: 1\ngoods: [mine]\nagents: [{goods: [mine]}]\n"), folder / "a.yaml"
    button(page, "Examples").click()
    page.get_by_role("button", name="figure-1").click()
    button(page, "Add good").click()
    button(page, "Save").click()
    expect(page.locator("#warning")).to_contain_text("replaced by the example figure-1")
    button(page, "Cancel").click()
    assert file.read_text() == mine
    for _ in range(2):
        button(page, "Undo").click()
    expect(page.locator("#yaml")).to_have_value(mine)
    with page.expect_response("**/save") as saved:
        button(page, "Save").click()
    assert "warnings" not in saved.value.json()
    button(page, "Redo").click()
    button(page, "Save").click()
    button(page, "Overwrite").click()
    expect(page.locator("#standing")).to_have_text("saved")
    assert file.read_text() == FIGURE_1
    button(page, "Add good").click()
    with page.expect_response("**/save") as saved:
        button(page, "Save").click()
    assert "warnings" not in saved.value.json()


def test_a_read_only_file_is_not_saved(editor, folder):
    page, file = editor(FIGURE_1), folder / "a.yaml"
    file.chmod(0o444)
    button(page, "Add good").click()
    button(page, "Save").click()
    expect(page.locator("#toolbar")).to_contain_text("the file is read-only")
    assert file.read_text() == FIGURE_1
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(page.locator("#standing")).to_contain_text("read only")
    assert button(page, "Save").count() == 0


def test_an_example_says_its_claim_and_undo_takes_back_its_rule_and_beta(editor):
    page = editor(FIGURE_1)
    button(page, "Examples").click()
    page.get_by_role("button", name="prop-3.6").click()
    expect(page.locator("#claim")).to_contain_text("prop-3.6")
    expect(page.locator("#reason")).to_contain_text("is violated")
    for action, rule, beta, claims in [("Undo", "", "", 0), ("Redo", "mnw", "1", 1)]:
        button(page, action).click()
        expect(page.locator("#rule")).to_have_value(rule)
        expect(labelled(page, "Beta, for EJR-beta")).to_have_value(beta)
        expect(page.locator("#claim")).to_have_count(claims)


def test_settings_a_certificate_and_a_hidden_allocation(editor):
    page = editor(GOODS + "allocation: {goods: [a, reversed]}")
    has_verdict(page, "ejr", "holds")
    labelled(page, "Quota").select_option("droop")
    has_verdict(page, "ejr", "violated")
    with page.expect_download() as download:
        button(page, "Certificate").click()
    assert '"quota":"droop"' in download.value.path().read_text("utf-8")
    expect(page.locator("#certificate")).to_contain_text("ejr (violated)")
    page.select_option("#rule", "mes")
    labelled(page, "Ties").select_option("good:reversed")
    expect(page.locator("#outcome")).to_contain_text("gives {reversed}")
    labelled(page, "Completion").select_option("approvals")
    expect(page.locator("#outcome")).to_contain_text("Completion added {a}")
    enter(page, "Alpha", "1")
    expect(page.locator("#hidden-problem")).to_contain_text("alpha")


def test_an_uploaded_table_takes_options_and_replaces_the_file_only_after_asking(editor, folder):
    page = editor(FIGURE_1)
    page.set_input_files("#upload", {"name": "poll.csv", "mimeType": "text/csv", "buffer": POLL.encode()})
    expect(page.locator("#reading .problem")).to_contain_text("--maybe")
    expect(page.locator("#yaml")).to_have_value(FIGURE_1)
    enter(page, "Reading options", "--maybe yes --alpha 1")
    expect(button(page, "Agent Bob approves park")).to_have_attribute("aria-pressed", "true")
    button(page, "Save").click()
    expect(page.locator("#warning")).to_contain_text("replaced by that of poll.csv")
    button(page, "Cancel").click()
    assert (folder / "a.yaml").read_text() == FIGURE_1


def test_a_familys_slider_and_ranges(editor):
    page = editor(FAMILY)
    page.select_option("#rule", "mes")
    expect(page.locator('[data-ranges="ejr-m"]')).to_contain_text("violated for 0 < c < 1")
    enter(page, "Value of c", "1")
    has_verdict(page, "ejr-m", "holds")
    labelled(page, "Slider for c").press("ArrowLeft")
    has_verdict(page, "ejr-m", "violated")
    button(page, "Show a member for 1 <= c < 3").click()
    has_verdict(page, "ejr-m", "holds")
    enter(page, "Value of c", "7")
    expect(page.locator("#parameter-problem")).to_contain_text("outside the family")
    has_verdict(page, "ejr-m", "holds")
    expect(page.locator("#yaml")).to_have_value(FAMILY)
