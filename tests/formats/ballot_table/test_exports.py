"""Exports of real tools are read as meant, or refused with the readings to choose from."""

import csv
import io
import re
import shlex

import pytest
from openpyxl import Workbook

import ejrm
from ejrm.formats.load import load_election

pytestmark = pytest.mark.filterwarnings("ignore::ejrm.InputWarning")

IMPORT = '"{""ImportId"":""x""}"'
QUALTRICS = (
    "StartDate,Status,Progress,Duration (in seconds),Finished,ResponseId,RecipientLastName,UserLanguage,{} / "
    "Start Date,Response Type,Progress,Duration (in seconds),Finished,Response ID,Recipient Last Name,"
    "User Language,{} / {}2026-03-02,IP Address,100,45,True,R_1,,EN,{} / 2026-03-03,IP Address,90,61,False,R_2,,EN,{}"
)
MONKEY = (
    "Respondent ID,Collector ID,Start Date,IP Address,Email Address,First Name,Custom Data 1,Fund?,,,,Rooms? / "
    ",,,,,,,Pond,Van,Kiln,Other (please specify),Response / "
    "114,7,2026-03-02,10.1.1.1,,,,Pond,Van,,a pool,3 / 113,7,2026-03-02,10.1.1.2,,,,,Van,,,4"
)
LONG = "voter_id,project / 1,Pond / 1,Orchard / 2,Van"
STAKE = "voter,stake,targets / n1,900,A / n2,50,C / n3,50,C"
SNAPSHOT = "address,choice.1,choice.2,voting_power,timestamp / 0xa,1,2,10,177 / 0xb,3,,200,178 / 0xc,1,,4,179"


def read(folder, text, kind="csv", **options):
    path, text = folder / f"t.{kind}", text.replace(" / ", "\n")
    if kind == "csv":
        path.write_text(text)
    else:
        book = Workbook()
        for row in csv.reader(io.StringIO(text)):
            book.active.append([int(cell) if cell.isdigit() else cell or None for cell in row])
        book.save(path)
    return load_election(path, alpha=1, **options)


def ballots(loaded):
    return " ".join("+".join(sorted(a.goods)) + f"*{a.count}" * (a.count > 1) for a in loaded.instance.agents)


def settings(words):
    found, words = (
        {},
        [part for word in words for part in (word.split("=", 1) if word[:2] == "--" else [word])],
    )
    for flag, value in zip(words[::2], words[1::2], strict=True):
        found.setdefault(flag[2:].replace("-", "_"), []).append(value)
    return {key: values if values[1:] else values[0] for key, values in found.items()}


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("text", "columns", "expected"),
    [
        (QUALTRICS.format("Q1", "Fund?", f"{IMPORT} / ", '"Pond,Van"', "Van"), (), "Pond+Van Van"),
        (QUALTRICS.format("Q1,Q2", "Fund?,Rooms?", "", '"A, B,Van",3', "Van,4"), "Q1", "A, B+Van Van"),
        (
            QUALTRICS.format("Q1_1,Q1_2", "Fund? - Pond,Fund? - Van", "", "Pond,Van", ",Van"),
            "Q1",
            "Pond+Van Van",
        ),
        (QUALTRICS.format("Q1_1,Q1_2", "Fund? - Pond,Fund? - Van", "", "1,1", ",1"), (), "Pond+Van Van"),
        (QUALTRICS.format("Q1", "Fund?", "", '"1,3"', "1"), "Fund?", "1+3 1"),
        (MONKEY, "Fund?", "Pond+Van Van"),
        ("Respondent ID,Collector ID,Fund?, / ,,Name,Time / 1,4,Name,Time / 2,4,,Time", (), "Name+Time Time"),
        ("Respondent ID,Collector ID,Fund?, / ,,Pond,Van / 1,4,1,2 / 2,4,,2", (), "Pond+Van Van"),
        ('Respondent ID,Collector ID,Fund? / ,,Response / 1,4,"Van, big"', (), "Van, big"),
        ("name,count,a,b / Ann,1,1,0 / Sum,1,1,0", (), "a a"),
        (MONKEY, "Pond,Van", "Pond+Van Van"),
        ("Respondent ID,Fund?, / ,Pond,Van / 114,Pond,Van / 115,,Van", (), "Pond+Van Van"),
        ("record_id,fund___1,fund___2,poll_complete / 1,1,0,2 / 2,0,1,0", (), "fund___1 fund___2"),
        ("record_id,rooms,fund___1,day___1 / 1,3,1,1 / 2,4,0,1", "fund", "fund___1 "),
        ("Record ID,Fund? (choice=A),Fund? (choice=B),Complete? / 1,Checked,Unchecked,Complete", (), "A"),
        ("Name,Pond,Van / Ann,Approve,Disapprove / Bob,Not selected,Selected", (), "Pond Van"),
        ("Day,v1,v2 / Mon,1,0 / Tue,1,1", (), "Mon+Tue Tue"),
        ("Club / Name,a,b / Ann,x, / Bob,x,x / Total,2,1", (), "a a+b"),
    ],
)
def test_a_clear_layout_needs_at_most_columns(tmp_path, text, columns, expected, kind):
    loaded = read(tmp_path, text, kind, columns=columns)
    assert ballots(loaded) == expected
    assert read(tmp_path, text, kind, **settings(loaded.account.options)).instance == loaded.instance


@pytest.mark.parametrize(
    ("text", "options", "hint", "expected"),
    [
        (LONG, {}, "--voter-column voter_id", "Orchard+Pond Van"),
        (LONG, {"columns": "project"}, "--voter-column none", "Pond Orchard Van"),
        ("login,project / u,A / u,B / v,A", {"columns": "project"}, "--voter-column login", "A+B A"),
        (STAKE, {}, "--weight-column stake", "A*900 C*50 C*50"),
        (STAKE, {"columns": "targets", "header": 1}, "--weight-column stake", "A*900 C*50 C*50"),
        (SNAPSHOT, {}, "--weight-column voting_power", "1+2*10 3*200 1*4"),
        ("11,12 / 11,12 / 13,14", {}, "--header 0", "11+12 11+12 13+14"),
        ("11 / 12,13 / 13,14,15", {}, "--header 0", "11 12+13 13+14+15"),
        ("4 / 1 / 1 / 4", {}, "--header 0", "4 1 1 4"),
        ("13,14,11 / 13,14,11 / 11,,", {}, "--header 0", "11+13+14 11+13+14 11"),
        ("Votes,Ballot / 30,A;B / 20,B", {}, "--weight-column Votes", "A+B*30 B*20"),
        ('Name,Fund? / A,"[1,2]" / B,[3]', {}, "--separator brackets", "1+2 3"),
        ("""Name,Fund? / A,"['a, b', 'c']" / B,[]""", {}, "--separator brackets", "a, b+c "),
        (
            'Name,Q [Mon],Q [Tue] / A,,"am, pm" / B,,am',
            {},
            "--cells grid",
            "Q [Tue] am+Q [Tue] pm Q [Tue] am",
        ),
        ("ann,1,0 / bob,0,1", {}, "--header 0", "2 3"),
        ("start;fund / 2026-03-02;pond van / 2026-03-02;van", {}, "--separator space", "pond+van van"),
        (
            'Name,When? / A,"Monday, March 9" / B,"Friday, May 1"',
            {},
            "--cells single",
            "Monday, March 9 Friday, May 1",
        ),
        ('Name,Elect? / A,"Li, Bo, Van" / B,"Li, Bo" / C,Van', {}, "--yes 'Li, Bo'", "Li, Bo+Van Li, Bo Van"),
        (
            'Name,Q [Mon],Q [Tue] / A,"am, pm", / B,pm,am',
            {},
            "--cells grid",
            "Q [Mon] am+Q [Mon] pm Q [Mon] pm+Q [Tue] am",
        ),
        ("Name,a,b / A,Pro,Con / B,Pro,Pro", {"columns": "a,b"}, "--cells marks --yes Pro --no Con", "a a+b"),
        ("Name,Q1 / Your name,Fund? / A,Pond / B,Van", {"header": 1}, "--header 2", "Pond Van"),
        ("Name,Team,Buy / A,red,a;b / B,red,b", {}, "--columns Buy", "a+b b"),
        ("Name,a,b / Ann,1,0 / Won,0,1 / Bob,1,0", {}, "--totals no", "a b a"),
        ("Name,a,b / Ann,1,0 / Bob,0,1 / Sum,1,1", {}, "--skip-rows 4", "a b"),
        ("Name,a,b / Ann,x, / Price,,x / Total,1,1", {}, "--skip-rows 4", "a b"),
    ],
)
def test_a_doubt_shows_the_readings_and_their_options(tmp_path, text, options, hint, expected):
    with pytest.raises(ejrm.InputError) as error:
        read(tmp_path, text, **options)
    hints = re.findall(r"^  (--.*)\n    (\d+) ballot", str(error.value), re.M)
    assert hint in dict(hints)
    for words, size in hints:
        loaded = read(tmp_path, text, **options | settings(shlex.split(words)))
        assert len(loaded.instance.agents) == int(size)
        assert (ballots(loaded) == expected) == (words == hint)
        assert read(tmp_path, text, **settings(loaded.account.options)).instance == loaded.instance


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Name,a,b / Ann,Yes,N/A / Bob,No,Yes", {"columns": "a,b"}, "'N/A' under 'b'.*--yes or --no"),
        ("Name,a,b / Ann,3,1 / Bob,2,5", {"columns": "a,b"}, "'3' under 'a' is not a mark"),
        ("Name,a,b / Ann,1,0", {"separator": ";", "cells": "marks"}, "--separator is for lists"),
        ("Name,a,b / Ann,1,0", {"skip_rows": "9"}, "names no row"),
        ("id,w,p / 1,2,A / 1,3,B", {"voter_column": "id", "weight_column": "w"}, "another weight on line 2"),
        ("study_id,fund___1,consent / 1,1,1", {}, "several questions"),
        ("voter,project,vote / 1,A,yes / 1,B,no", {"columns": "project"}, "'vote' says no"),
        ("Name,a,b / Ann,1,0 / Bob,0,1", {"header": 2}, "looks like a ballot"),
        ("Name,a,b / Ann,Pro,Con / Bob,Pro,Con", {"columns": "a,b"}, "could be marks"),
        ("Ann,A,B / Bob,A / Cy,B", {"header": 0}, "--name-column 1"),
        ("voter,stake,to / a,900 DOT,A / b,50 DOT,C", {"columns": "to"}, "could be weights"),
        (MONKEY, {}, "several questions"),
        (MONKEY, {"header": 1, "columns": "Fund?"}, "2 rows of headings"),
    ],
)
def test_options_do_not_switch_checks_off(tmp_path, text, options, message):
    with pytest.raises(ejrm.InputError, match=message):
        read(tmp_path, text, **options)


def test_the_account_covers_every_row_and_column(tmp_path):
    account = read(tmp_path, "Club / Name,weight,a,Notes / A,1,x,late / B,2,x, / C,0,, / Total,,3,").account
    assert account.rows == (
        ("line 1", "left out: above the header"),
        ("line 2", "headings"),
        ("lines 3-4", "ballots"),
        ("line 5", "left out: weight 0"),
        ("line 6", "left out: totals"),
    )
    assert [what for _, what in account.columns] == ["names", "weights", "a good", "left out: notes"]
