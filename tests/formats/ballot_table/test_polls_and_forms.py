import datetime
import warnings
import zipfile

import pytest
from openpyxl import Workbook

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.formats.allocation import read_allocation
from ejrm.model import limits
from tests.helpers import load_text

SPELLINGS = ["0..0.9", "0-0.9", "0 to 0.9", "0\u20130.9", "[0, 0.9]", "[0, 0.9)", "(0, 9/10]", "[0; 0,9["]
DOODLE = (
    'Poll "Lunch"\n\n,March,,\n,Mon,,Tue\n,10h,14h,10h\nann,OK,(OK),\nbob,,OK,OK\nCount,1:0:1,1:1:0,1:0:1\n'
    "Comments\nann,see you"
)


def table(tmp_path, text, **options):
    return load_text(tmp_path, "a.csv", text.replace(" / ", "\n"), **{"alpha": "1/2", **options})


def summary(instance):
    return " ".join(f"{a.name}{'*' * (a.count - 1)}:{'+'.join(a.goods)}" for a in instance.agents)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_one_reader_of_intervals(tmp_path, spelling):
    instance = table(tmp_path, f"name,piano,kiln,{spelling} / ann,1,0,1 / bob,0,1,1", alpha=2)
    cake = Bundle(cake=[(0, "0.9")])
    assert instance.resource == cake | Bundle(["piano", "kiln"])
    assert ejrm.check(instance, cake, "ejr-m").status == "violated"
    assert read_allocation(instance, f"{spelling}, kiln") == cake | Bundle(["kiln"])
    for form in (f'"{spelling}"', f'["{spelling}"]'):
        text = f"alpha: 1\ncake: 1\nagents:\n- cake: {form}"
        assert load_text(tmp_path, "a.yaml", text).agents[0].approves == cake


def test_decimal_commas_in_brackets(tmp_path):
    with pytest.warns(ejrm.InputWarning, match=r"is read as \[1/2, 1\], not \[0, 51/10\]"):
        instance = table(tmp_path, "name;[0,0,5];[0,5,1] / ann;1;0 / bob;0;1")
    assert [str(agent.approves) for agent in instance.agents] == ["{[0, 1/2]}", "{[1/2, 1]}"]


@pytest.mark.parametrize(
    ("text", "options", "expected", "warning"),
    [
        (",a,b / v1,x, / v2,,x / Count,1,1", {}, "v1:a v2:b", "holds totals"),
        (",a,b / v1,x, / v2,,x / Samtals,1,1", {}, "v1:a v2:b", "holds totals"),
        (",a,b / v1,x, / v2,,x / Count,1,1", {"totals": "no"}, "v1:a v2:b Count:a+b", None),
        (",a,b / v1,1,0 / v2,0,1 / v3,1,1", {}, "v1:a v2:b v3:a+b", None),
        (",a,b / Summe,2,1 / v1,1,1 / v2,1,0", {}, "v1:a+b v2:a", "holds totals"),
        (",a,b,Total / v1,1,0,1 / v2,0,1,1", {}, "v1:a v2:b", "holds totals"),
        (",a,b,Alls / v1,1,1,2 / v2,0,1,1 / Alls,1,2,3", {}, "v1:a+b v2:b", "holds totals"),
        (",a,b,Count / v1,1,1,2 / v2,0,1,1", {"totals": True}, "v1:a+b v2:b", "holds totals"),
        ("name,a,b / v1,1,0 / v1,1,0 / v2,0,1", {}, "v1*:a v2:b", "'v1' is listed more than once"),
        ('Timestamp,Buy? / 3/2/2026 10:00,"piano, kiln" / 3/2/2026 11:00,', {}, "1:piano+kiln 2:", "lists"),
        ("Name,Age,Buy? / ann,30,a;b; / bob,40,b;", {"columns": "Buy?"}, "ann:a+b bob:b", "lists"),
        ("name,a,b, / v1,1,1,2 / v2,0,1,1", {}, "v1:a+b v2:b", "holds totals"),
        (",a,b,Alls / v1,1,0,1 / v2,0,1,1", {}, "v1:a+Alls v2:b+Alls", "--totals yes"),
        (",a,b,Alls / v1,1,0,1 / v2,0,1,1", {"totals": "yes"}, "v1:a v2:b", "holds totals"),
        (",a,b / Ann,1,0 / Bob,0,1 / Alls,1,1", {}, "Ann:a Bob:b Alls:a+b", "--totals yes"),
        ("name,a,b / ,-,- / v1,1,0 / v2,1,0", {}, "1: v1:a v2:a", "has no name"),
        ("name,a,0.9-0 / v1,1,0", {}, "v1:a", "is read as a good"),
        ("Name,Mon,Tue / ,10h,14h / v1,1E+00,0", {}, "v1:Mon 10h", "header"),
        ("Info,Info,Buy,Buy / name,weight,a,b / v1,2,1,0", {}, "v1*:Buy a", "header"),
        ("ballot_id,a,b / 0,1,0 / 1,0,1", {}, "0:a 1:b", None),
        ("id,name,a,b / 1,ann,1,0 / 2,ann,1,0 / 3,bob,0,1", {}, "ann (1):a ann (2):a bob:b", None),
        ("name,weight,a,b / ann,0,1,0 / bob,2,0,1", {}, "bob*:b", "weight 0"),
        ("name,age,a,b / ann,30,OK, / bob,40,\u274c,\u2714\ufe0f", {"ignore": "age"}, "ann:a bob:b", None),
        (",a,b / ann,\u2713,\u2717 / bob,If need be,\u2705", {"maybe": "yes"}, "ann:a bob:a+b", None),
        (",Mon,Mon, / ,10h,14h, / ann,Yes,Ifneedbe,", {"maybe": "no"}, "ann:Mon 10h", "header"),
        (DOODLE, {"maybe": "no"}, "ann:March Mon 10h bob:March Mon 14h+March Tue 10h", "holds totals"),
        ("Day,Time,v1,v2 / Mon,09:00,1,0 / ,10:00,0,1", {}, "v1:Mon 09:00 v2:Mon 10:00", "as a voter"),
        (",v1,v2 / a,1,0 / b,1,1", {"voters": "columns"}, "v1:a+b v2:b", None),
        ("name,9-10,10-11 / ann,1,0", {"ranges": "goods"}, "ann:9-10", None),
    ],
)
def test_tables_are_read_as_meant(tmp_path, text, options, expected, warning):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert summary(table(tmp_path, text, **options)) == expected
    said = " ".join(str(entry.message) for entry in caught)
    assert warning in said if warning else not said


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,9-10,10-11 / ann,1,0", "--ranges cake or --ranges goods"),
        ("name;[1,2,3] / ann;1", "could be '1.2..3' or '1..2.3'"),
        ("name,[0%,50%] / ann,1", "half an interval"),
        ("Day,v1,v2 / Mon,what,0 / Tue,what,1 / Wed,1,1", "line 2: 'what'"),
        ("name,a,0-0,9 / ann,1,1", "decimal comma"),
        (",a,b / v1,1,0 / v2,0,1 / Count,1,0", "line 4.*--totals no"),
        (",a,b,Count / v1,1,1,2 / v2,0,1,1", "numbers of voters, or totals"),
        (",a,b / ann,OK,(OK)", "--maybe yes"),
        (",ann,bob / Mon 10h,1,0 / Tue 10h,0,1", "--voters rows"),
        ("Day,v1,v2 / Mon,1,0 / Tue,0,1 / Wed,1,what", "line 4: 'what'"),
    ],
)
def test_an_ambiguity_names_the_option_that_resolves_it(tmp_path, text, message):
    with pytest.raises(ejrm.InputError, match=message):
        table(tmp_path, text)


@pytest.mark.parametrize(
    "goods", [["0-1", "9-10"], ["OK", "Total"], ["[0", "0.9]"], ["[0, 0.5)", "ballot_id"], ["name", "weight"]]
)
def test_saved_tables_read_back_whatever_the_names(tmp_path, goods):
    agents = [Agent(goods[:1], name="v1"), Agent(goods[1:], name="v2"), Agent(goods, name="Count")]
    instance = Instance(alpha=1, goods=goods, agents=agents)
    ejrm.save(instance, tmp_path / "a.csv")
    assert ejrm.load(tmp_path / "a.csv", alpha=1) == instance


def workbook(tmp_path, rows, change=lambda sheet: None, **options):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(tmp_path / "a.xlsx")
    return ejrm.load(tmp_path / "a.xlsx", alpha=1, **options)


def test_a_workbook_with_merged_dates_times_and_hidden_rows(tmp_path):
    def change(sheet):
        for cells in ("A1:D1", "A2:A3", "C2:D2"):
            sheet.merge_cells(cells)
        sheet.row_dimensions[5].hidden = True

    rows = [
        ["Lunch"],
        ["Name", "weight", datetime.date(2026, 3, 2)],
        [None, None, datetime.time(9), datetime.time(14, 30)],
        ["ann", 0.1, True, False],
        ["bob", 0.3, 0, 1.0],
        ["Total", None, "=SUM(C4:C5)", "=SUM(D4:D5)"],
    ]
    with pytest.warns(ejrm.InputWarning, match="hidden.*row 5"):
        assert summary(workbook(tmp_path, rows, change)) == "ann:2026-03-02 09:00 bob**:2026-03-02 14:30"


def test_workbooks_that_cannot_be_read_as_they_are(tmp_path, monkeypatch):
    rows = [["name", "a"], ["ann", 1]]

    def add_sheet(sheet):
        sheet.parent.create_sheet("Other").append(["text"])

    with pytest.raises(ejrm.InputError, match="several sheets"):
        workbook(tmp_path, rows, add_sheet)
    assert summary(workbook(tmp_path, rows, add_sheet, sheet="Sheet")) == "ann:a"
    with pytest.raises(ejrm.InputError, match="line 3: a formula has no saved value"):
        workbook(tmp_path, [*rows, ["bob", "=B2"]])
    with pytest.raises(ejrm.InputError, match="past the limit"):
        workbook(tmp_path, rows, lambda sheet: sheet.cell(1_000_000, 16_000, 1))
    with pytest.raises(ejrm.InputError, match="not a readable"):
        load_text(tmp_path, "b.xlsx", "name,a", alpha=1)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2**21))
    monkeypatch.setattr(limits, "FILE_BYTES", 2**20)
    with pytest.raises(ejrm.InputError, match="unpacked"):
        ejrm.load(tmp_path / "a.xlsx", alpha=1)
