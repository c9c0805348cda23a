"""A message names only options that the command in hand has, and would take."""

import re
from functools import cache

import pytest
import typer

from ejrm.cli.app import app
from ejrm.editor import server
from ejrm.model.errors import InputError

COMMANDS = typer.main.get_command(app).commands
PB = "META\nkey;value\n{}\nPROJECTS\nproject_id;cost\na;2\nVOTES\nvoter_id;vote\n1;a\n"
FILES = {
    "tie.yaml": "{alpha: 1, goods: [a, b], agents: [{goods: [a, b]}]}",
    "no-alpha.yaml": "{goods: [é], agents: [{goods: [é]}]}",
    "family.yaml": "{version: 3, parameters: [c], given: [c > 1], alpha: 1, cake: c, agents: [{}]}",
    "ranks.soc": "1: 1,2\n",
    "no-budget.pb": PB.format(""),
    "points.pb": PB.format("budget;2\nvote_type;scoring"),
    "maybe.csv": "name,a,b\nAnn,1,if need be\nBo,0,1\n",
    "ranges.csv": "name,9-10,10-11\nAnn,1,0\nBo,0,1\n",
    "unknown.csv": "name,a,b\nAnn,1,N/A\nBo,0,1\nTotal,1,1\n",
}
# What follows the file, for each command that reads one.
READING = {
    "check": ["", "--rule mes", "--rule mes --certificate out.json"],
    "solve": ["--rule mes"],
    "degree": ["--rule mes"],
    "satisfy": ["--axiom ejr-1"],
    "replay": ["run.json --rule mes"],
    "inspect": [""],
    "edit": ["--no-browser"],
    "convert": ["out.txt", "out.pb", "out.csv"],
    "draw": ["-o out.svg --rule mes --json"],
    "survey": ["--rule mes --json"],
}
WRITING = {
    "example": [f"{name} -o out.{end}" for name in ("figure-1", "prop-3.5") for end in ("txt", "csv", "cat")],
    "search": ["--rule mes --axiom ejr-m -o out.txt"],
    "prove": ["--rule mes --axiom ejr-m --agents 2 -o out.txt"],
}


def test_each_command_that_reads_a_file_is_covered():
    assert set(READING) == {name for name, c in COMMANDS.items() if any(p.name == "sheet" for p in c.params)}


@pytest.mark.parametrize("name", [*READING, *WRITING])
def test_hints_can_be_followed(command, folder, monkeypatch, name):
    def not_listening(*arguments, **keywords):
        raise InputError("the file is open")

    monkeypatch.setattr(server, "listening", not_listening)
    monkeypatch.setattr(typer.main, "get_command", cache(typer.main.get_command))
    for file, text in (FILES | {"run.json": "[]"}).items():
        (folder / file).write_text(text, "cp1252")
    flags = {flag for parameter in COMMANDS[name].params for flag in parameter.opts}
    for line in WRITING.get(name) or [f"{file} {rest}" for file in FILES for rest in READING[name]]:
        done = command(name, *line.split())
        said = done.stdout + done.stderr
        assert (done.returncode in range(4), "Usage:" in said) == (True, False), said
        named = set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", said))
        assert named <= flags, (line, said)
        advice = re.findall(r"--all\b|--approve \S+", said)
        for hint in {re.sub(r":[KP].*", ":1", hint) for hint in advice}:
            followed = command(name, *line.split(), *hint.strip('".,').split())
            assert not re.search(
                r"(--all|--approve \S+) needs|go with --all", followed.stdout + followed.stderr
            )


def test_each_reading_of_an_ambiguous_table_has_its_own_line(command, folder):
    (folder / "t.csv").write_text("voter,stake,targets\nn1,900,A\nn2,50,C\nn3,50,C\n")
    done = command("inspect", "t.csv")
    assert done.returncode == 2
    assert sum(line.startswith("  --") for line in done.stderr.splitlines()) >= 2


def test_choices_under_a_heading_for_names_get_a_hint_that_works(command, folder):
    (folder / "t.csv").write_text('Timestamp,Who?\n3/2/2026 10:00,"Ann, Bob"\n3/2/2026 10:01,Bob\n')
    assert "--columns" in command("inspect", "t.csv").stderr
    assert "2 voters, 2 goods" in command("inspect", "t.csv", "--columns", "Who?").stdout
