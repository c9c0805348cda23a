"""Known ballots, written in the layouts of real tools, are read as those ballots or refused."""

import csv
import json
import random
import re
import shlex
from collections import Counter
from dataclasses import dataclass, field

import pytest
from openpyxl import Workbook

import ejrm
from ejrm.formats.load import load_file

GOODS = ["Pond", "Orchard", "Van", "Kiln", "Piano", "Library", "Bridge"]
PHRASES = ["Bike lane", "New pond", "Street trees", "Youth club", "Solar roof"]
DATES = ["Monday, March 9", "Monday, March 16", "Friday, March 13", "Friday, April 3", "Sunday, May 10"]
PEOPLE = ["Ann", "Bob", "Cy", "Di", "Eve", "Flo", "Gus", "Hal", "Ida"]
LIKE_LABELS = ["Won", "Price", "Cost", "Rank", "Share", "Winner", "Sum", "Mark", "Score", "Count", "Day"]
MARKS = [
    ("1", "0"),
    ("1", ""),
    ("x", ""),
    ("Yes", "No"),
    ("TRUE", "FALSE"),
    ("Checked", "Unchecked"),
    ("Selected", "Not selected"),
    ("Approve", "Disapprove"),
]
UNKNOWN_MARKS = [("Yes", "N/A"), ("Keep", "Drop"), ("Fund", ""), ("1", "2"), ("For", "Against")]
WEIGHT_HEADINGS = ["stake", "shares", "voting_power", "Households", "Members", "balance"]
REPEATABLE = ("columns", "ignore", "yes", "no", "skip_rows", "name_column")
SEEDS = 6


@dataclass
class Table:
    """Rows, the ballots that they stand for, and the options that state their layout."""

    rows: list
    ballots: list
    columns: list
    options: dict
    weights: list = field(default_factory=list)
    signature: bool = False  # whether `columns` must be enough

    def expected(self):
        counts = Counter()
        for ballot, weight in zip(self.ballots, self.weights or [1] * len(self.ballots)):
            counts[tuple(sorted(ballot))] += weight
        return counts


def election(rng, pool=GOODS, empty=False):
    """Goods, and ballots among which each good occurs."""
    goods = rng.sample(pool, rng.randint(2, min(4, len(pool))))
    while True:
        sizes = [rng.randint(0 if empty else 1, len(goods)) for _ in range(rng.randint(3, 7))]
        ballots = [sorted(rng.sample(goods, size), key=goods.index) for size in sizes]
        if set().union(*ballots) == set(goods) and len(set(map(tuple, ballots))) > 1:
            return goods, ballots


def people(rng, ballots):
    return rng.sample(PEOPLE, len(ballots))


def marks(goods, ballot, pair):
    return [pair[good not in ballot] for good in goods]


def span(before, items):
    """The numbers of the columns of `items`, after so many others."""
    return [str(before + 1 + i) for i in range(len(items))]


def moment(i):
    return f"2026-03-02 10:{i:02}:00"


def marked(rng, goods, ballots, names, pair=None, corner="Name"):
    pair = pair or rng.choice(MARKS)
    rows = [[corner, *goods]] + [[name, *marks(goods, b, pair)] for name, b in zip(names, ballots)]
    return Table(rows, ballots, span(1, goods), {"header": 1, "cells": "marks", "voter_column": "1"})


def plain(rng):
    goods, ballots = election(rng, rng.choice([GOODS, PHRASES, DATES]), empty=True)
    corner = rng.choice(["Name", "", "voter", "Participant", "Who are you?"])
    return marked(rng, goods, ballots, people(rng, ballots), corner=corner)


def names_like_labels(rng):
    goods, ballots = election(rng)
    names = people(rng, ballots)
    names[rng.choice([0, 1, -1, -1])] = rng.choice(LIKE_LABELS)
    table = marked(rng, goods, ballots, names)
    table.options["totals"] = "no"
    return table


def unknown_marks(rng):
    goods, ballots = election(rng)
    yes, no = rng.choice(UNKNOWN_MARKS)
    table = marked(rng, goods, ballots, people(rng, ballots), (yes, no))
    table.options |= {"yes": [yes], "no": [no] if no else []}
    return table


def totals(rng):
    goods, ballots = election(rng)
    table = marked(rng, goods, ballots, people(rng, ballots))
    sums = [str(sum(good in ballot for ballot in ballots)) for good in goods]
    table.rows.append([rng.choice(["Total", "Count", "Votes", "Summe", ""]), *sums])
    if rng.random() < 0.3:
        for row, total in zip(table.rows, ["Total", *map(len, ballots), sum(map(len, ballots))]):
            row.append(str(total))
    table.options |= {"totals": "yes", "weight_column": "none"}
    return table


def turned(rng):
    goods, ballots = election(rng)
    table = marked(rng, goods, ballots, people(rng, ballots), corner=rng.choice(["Option", "Project"]))
    rows = [list(column) for column in zip(*table.rows)]
    return Table(rows, ballots, [], {"voters": "columns"})


def numbered_voters(rng):
    goods, ballots = election(rng)
    names = [str(i + 1) for i in range(len(ballots))]
    return marked(rng, goods, ballots, names, corner=rng.choice(["id", "#", "No.", "Respondent", ""]))


def qualtrics(rng):
    goods, ballots = election(rng, rng.choice([GOODS, PHRASES]), empty=True)
    facts = [
        ("StartDate", "Start Date", "startDate", moment),
        ("Status", "Response Type", "status", lambda i: "IP Address"),
        ("Progress", "Progress", "progress", lambda i: "100"),
        ("Duration (in seconds)", "Duration (in seconds)", "duration", lambda i: str(rng.randint(9, 300))),
        ("Finished", "Finished", "finished", lambda i: "True"),
        ("ResponseId", "Response ID", "_recordId", lambda i: f"R_{i}kQ{rng.randint(100, 999)}"),
        ("RecipientEmail", "Recipient Email", "recipientEmail", lambda i: ""),
        ("UserLanguage", "User Language", "userLanguage", lambda i: "EN"),
    ]
    if rng.random() < 0.4:
        facts = [fact for fact in facts if fact[0] == "ResponseId" or rng.random() < 0.3]
    form = rng.choice(["list", "names", "ones"])
    if form == "list":
        questions = [("Q1", "Fund?", "QID1", lambda i: ",".join(ballots[i]))]
    else:
        questions = [
            (
                f"Q1_{k}",
                f"Fund? - {good}",
                f"QID1_{k}",
                lambda i, good=good: (good if form == "names" else "1") if good in ballots[i] else "",
            )
            for k, good in enumerate(goods, 1)
        ]
    keys, texts, ids, cells = zip(*facts, *questions)
    rows = [list(keys), list(texts), [json.dumps({"ImportId": i}, separators=(",", ":")) for i in ids]]
    rows = rows[: rng.choice([3, 3, 2])]  # its workbooks have no row of JSON
    options = {"header": len(rows), "cells": {"list": "lists", "names": "single", "ones": "marks"}[form]}
    if form == "list":
        options["separator"] = ","
    rows += [[cell(i) for cell in cells] for i in range(len(ballots))]
    return Table(rows, ballots, list(keys[len(facts) :]), options, signature=True)


def surveymonkey(rng):
    goods, ballots = election(rng, rng.choice([GOODS, PHRASES, DATES]), empty=True)
    facts = ["Respondent ID", "Collector ID", "Start Date", "End Date", "Email Address", "Custom Data 1"]
    facts = facts[: rng.choice([1, 4, 6])]
    rows = [[*facts, "Fund?"] + [""] * (len(goods) - 1), [""] * len(facts) + goods]
    for i, ballot in enumerate(ballots):
        values = [str(11400 + i), "4077", moment(i), moment(i + 1), "", ""]
        rows.append(values[: len(facts)] + [good if good in ballot else "" for good in goods])
    if rng.random() < 0.4:
        answers = [rng.choice(["North", "South"]) for _ in ballots]
        for row, cell in zip(rows, ["Where do you live?", "Response", *answers]):
            row.append(cell)
    return Table(rows, ballots, span(len(facts), goods), {"header": 2, "cells": "single"}, signature=True)


def redcap(rng):
    goods, ballots = election(rng, empty=True)
    if rng.random() < 0.5:
        header = ["Record ID", "Survey Timestamp", *(f"Fund? (choice={good})" for good in goods), "Complete?"]
        pair, states = ("Checked", "Unchecked"), ["Complete"]
    else:
        header = ["record_id", "poll_timestamp", *(f"fund___{g.lower()}" for g in goods), "poll_complete"]
        pair, states = ("1", "0"), rng.choice([["2"], ["2", "0"], ["0"], ["0", "1"]])
    rows = [
        [str(i + 1), moment(i), *marks(goods, b, pair), rng.choice(states)] for i, b in enumerate(ballots)
    ]
    options = {"header": 1, "cells": "marks", "voter_column": "1", "ignore": header[-1:]}
    return Table([header, *rows], ballots, span(2, goods), options, signature=True)


def listed(facts, ballots, separator, end=""):
    """`facts` maps the headings of other columns to the function that gives their cell in a row."""
    rows = [[*(cell(i) for cell in facts.values()), separator.join(b) + end] for i, b in enumerate(ballots)]
    options = {"header": 1, "cells": "lists", "separator": separator.strip() or "space"}
    return Table([[*facts, "Fund?"], *rows], ballots, ["Fund?"], options)


def google_form(rng):
    _, ballots = election(rng, rng.choice([GOODS, PHRASES]), empty=True)
    others = {
        "Email Address": lambda i: f"{PEOPLE[i].lower()}@example.org",
        "Your name": PEOPLE.__getitem__,
        "District": lambda i: rng.choice(["North", "South"]),
        "Do you live here?": lambda i: rng.choice(["Yes", "No"]),
    }
    facts = {"Timestamp": moment} | dict(rng.sample(list(others.items()), rng.randint(0, 2)))
    return listed(facts, ballots, rng.choice([", ", ";"]))


def microsoft_form(rng):
    _, ballots = election(rng, rng.choice([GOODS, PHRASES, DATES]))
    facts = {"ID": lambda i: str(i + 1), "Start time": moment, "Completion time": moment}
    facts |= {"Email": lambda i: "anonymous", "Name": lambda i: ""}
    return listed(facts, ballots, ";", end=";")


def spaces(rng):
    _, ballots = election(rng, [good.lower() for good in GOODS])
    return listed(rng.choice([{"start": moment}, {"name": PEOPLE.__getitem__}]), ballots, " ")


def other_separators(rng):
    _, ballots = election(rng)
    return listed({"name": PEOPLE.__getitem__}, ballots, rng.choice(["|", " / ", "+"]))


def commas_in_names(rng):
    goods, _ = election(rng, DATES)
    chosen = goods + rng.choices(goods, k=rng.randint(1, 4))
    table = listed({"Timestamp": moment}, [[good] for good in chosen], ";")
    table.options = {"header": 1, "cells": "single"}
    return table


def grid(rng):
    days, times = ["Mon", "Tue", "Wed"][: rng.randint(2, 3)], ["Early", "Late"]
    _, ballots = election(rng, [f"{day} {time}" for day in days for time in times])
    rows = [["Name", *(f"Free? [{day}]" for day in days)]]
    for name, ballot in zip(people(rng, ballots), ballots):
        rows.append([name, *(", ".join(t for t in times if f"{day} {t}" in ballot) for day in days)])
    return Table(rows, ballots, span(1, days), {"header": 1, "cells": "grid", "separator": ","})


def long_form(rng):
    _, ballots = election(rng, rng.choice([GOODS, PHRASES, ["11", "12", "13", "14"]]))
    names = rng.choice([people(rng, ballots), [str(i + 1) for i in range(len(ballots))]])
    rows = [[name, good] for name, ballot in zip(names, ballots) for good in ballot]
    if rng.random() < 0.5:
        rng.shuffle(rows)
    header = [rng.choice(["voter_id", "name", "user", "Member"]), rng.choice(["project", "choice"])]
    return Table([header, *rows], ballots, ["2"], {"header": 1, "cells": "single", "voter_column": "1"})


def weighted(rng):
    goods, ballots = election(rng)
    if rng.random() < 0.5:
        table = marked(rng, goods, ballots, people(rng, ballots))
    else:
        table = listed({"voter": PEOPLE.__getitem__}, ballots, ";")
    table.weights = [rng.choice([2, 3, 50, 900])] + [rng.choice([1, 1, 2, 50]) for _ in ballots[1:]]
    heading = rng.choice([*WEIGHT_HEADINGS, "weight", "count"])
    for row, cell in zip(table.rows, [heading, *table.weights]):
        row.append(str(cell))
    table.options["weight_column"] = heading
    return table


def choices(ballots):
    width = max(map(len, ballots))
    return [ballot + [""] * (width - len(ballot)) for ballot in ballots]


def no_header(rng):
    _, ballots = election(rng, rng.choice([GOODS, ["11", "12", "13", "14"], ["1", "2", "3", "4"]]))
    rows = choices(ballots)
    return Table(rows, ballots, span(0, rows[0]), {"header": 0, "cells": "single"})


def numbered_choices(rng):
    _, ballots = election(rng, rng.choice([GOODS, ["1", "2", "3", "4"]]))
    cells = choices(ballots)
    header = [rng.choice(["choice.{}", "Choice {}"]).format(k) for k in span(0, cells[0])]
    rows = [["address", *header]] + [[f"0xaa0{i}", *row] for i, row in enumerate(cells)]
    table = Table(rows, ballots, header, {"header": 1, "cells": "single"})
    if rng.random() < 0.5:
        table.weights = [200] + [rng.randint(1, 20) for _ in ballots[1:]]
        rows[0] += ["voting_power", "timestamp"]
        for i, weight in enumerate(table.weights):
            rows[i + 1] += [str(weight), str(1772445600 + i)]
        table.options["weight_column"] = "voting_power"
    return table


def doodle(rng):
    slots = ["Mon 10h", "Mon 14h", "Tue 10h", "Tue 14h"][: rng.randint(3, 4)]
    _, ballots = election(rng, slots, empty=True)
    rows = [['Poll "Lunch"'], [], ["", "March"], ["", "Mon", "", "Tue"], ["", *(s[4:] for s in slots)]]
    rows += [[name, *marks(slots, b, ("OK", ""))] for name, b in zip(people(rng, ballots), ballots)]
    rows.append(["Count", *(str(sum(slot in ballot for ballot in ballots)) for slot in slots)])
    rows = [row + [""] * (len(slots) + 1 - len(row)) for row in rows[rng.choice([0, 2, 3]) :]]
    return Table(rows, ballots, span(1, slots), {"cells": "marks", "totals": "yes"})


LAYOUTS = [
    plain,
    names_like_labels,
    unknown_marks,
    totals,
    turned,
    numbered_voters,
    qualtrics,
    surveymonkey,
    redcap,
    google_form,
    microsoft_form,
    spaces,
    other_separators,
    commas_in_names,
    grid,
    long_form,
    weighted,
    no_header,
    numbered_choices,
    doodle,
]


def written(layout, seed, folder):
    """A table in this layout, and its file."""
    rng = random.Random(f"{layout.__name__} {seed}")
    table = layout(rng)
    if seed % 6 == 5:
        path = folder / f"{seed}.xlsx"
        book = Workbook()
        for row in table.rows:
            book.active.append([int(cell) if cell.isdigit() else cell or None for cell in row])
        book.save(path)
    else:
        path = folder / f"{seed}.csv"
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=rng.choice(",,;\t")).writerows(table.rows)
    return table, path


def words(name):
    return set(re.findall(r"[a-z]+|\d+", name.lower()))


def read(table, path, options):
    """The weight of each ballot, or the refusal. A good's name may carry its question, as in `Fund? [Pond]`."""
    try:
        instance = ejrm.load(path, alpha=1, **options)
    except ejrm.InputError as error:
        return str(error)
    known = set().union(*table.ballots)
    others = set().union(*map(words, known))

    def plain_name(name):
        fits = [good for good in known if words(good) == words(name) & others]
        return fits[0] if fits else name

    counts = Counter()
    for agent in instance.agents:
        counts[tuple(sorted(map(plain_name, agent.goods)))] += agent.count
    return counts


def settings(arguments):
    """Command-line words as the arguments of `load`."""
    found = {}
    arguments = [part for word in arguments for part in (word.split("=", 1) if word[:2] == "--" else [word])]
    for flag, value in zip(arguments[::2], arguments[1::2], strict=True):
        name = flag[2:].replace("-", "_")
        found[name] = [*found.get(name, []), value] if name in REPEATABLE else value
    return found


def offered(refusal):
    """The options of each reading that a refusal shows."""
    runs = re.findall(r"""^\s+(?:.*?: +)?((?:--[a-z-]+[ =](?:'[^']*'|\S+) ?)+)""", refusal, re.MULTILINE)
    return [settings(shlex.split(run)) for run in runs]


def faults(table, path):
    """Each way of reading that gives other ballots, or a refusal where the options should be enough."""
    expected, columns = table.expected(), {"columns": table.columns}
    for options, may_refuse in [({}, True), (columns, not table.signature), (columns | table.options, False)]:
        result = read(table, path, options)
        if result == expected:
            account = settings(load_file(path, alpha=1, **options).account.options)
            if (again := read(table, path, account)) != expected:
                yield "the account's options", account, again
        elif not isinstance(result, str):
            yield "other ballots", options, result
        elif not may_refuse:
            yield "refused", options, result
        elif (hints := offered(result)) and not leads_to_ballots(table, path, options, hints):
            yield "no hint is right", options, result


def leads_to_ballots(table, path, options, hints, depth=2):
    for hint in hints:
        added = options | hint | {k: options[k] + hint[k] for k in REPEATABLE if k in options and k in hint}
        result = read(table, path, added)
        if result == table.expected():
            return True
        further = offered(result) if depth and isinstance(result, str) else []
        if leads_to_ballots(table, path, added, further, depth - 1):
            return True
    return False


@pytest.mark.parametrize("layout", LAYOUTS)
def test_right_ballots_or_a_refusal(tmp_path, layout):
    for seed in range(SEEDS):
        table, path = written(layout, seed, tmp_path)
        assert not list(faults(table, path)), (seed, table.rows)
