"""The editor's text for a file that it cannot show as written. Opening comments keep the projects' names."""

from __future__ import annotations

import json
import re
from contextlib import suppress

from ejrm.editor.draft import Draft, read_draft, write_draft
from ejrm.formats.instance_file import write_yaml
from ejrm.formats.load import Loaded
from ejrm.model.agent import Agent, ballot_counts, make_agent
from ejrm.model.bundle import Bundle
from ejrm.model.errors import InputError, warn
from ejrm.model.family import Family
from ejrm.model.instance import Instance
from ejrm.render.words import counted, printable

_TITLE = re.compile(r'^# project ("(?:[^"\\\n]|\\.)*"): (.*)$', re.MULTILINE)
# Up to this many entries, voters outside city files keep their own rows and names.
_MOST_UNMERGED = 20


def converted(loaded: Loaded | Family) -> str:
    text = write_yaml(loaded) if isinstance(loaded, Family) else write_draft(_draft(loaded))
    read_draft(text)
    return text


def titles_in(comments: str) -> dict[str, str]:
    titles = {}
    for good, title in _TITLE.findall(comments):
        with suppress(ValueError):
            titles[json.loads(good)] = printable(title)
    return titles


def _draft(loaded: Loaded) -> Draft:
    instance = loaded.instance
    if (loaded.city and loaded.city.titles) or len(instance.agents) > _MOST_UNMERGED:
        instance = _merged(instance)
    merged = len(instance.agents) < len(loaded.instance.agents)
    try:
        draft = Draft.of(instance)
    except InputError as error:
        if merged:
            error.cause = (
                f"even with the equal ballots of its {counted(instance.n, 'voter')} merged, {error.cause}"
            )
        raise
    draft.alpha = draft.alpha if loaded.has_alpha else None
    comments = []
    if merged:
        comments.append(
            f"equal ballots were merged: {counted(instance.n, 'voter')} in {counted(len(instance.agents), 'row')}, "
            "each named after its first voter"
        )
    if loaded.city and loaded.city.no_outcome:
        comments.append(f"no allocation was read: {printable(loaded.city.no_outcome)}")
    for comment in comments:
        warn(comment)
    for good, title in (loaded.city.titles if loaded.city else {}).items():
        if good in draft.goods and title.strip():
            comments.append(f"project {json.dumps(good)}: {printable(' '.join(title.split()))}")
    draft.comments = "".join(f"# {comment}\n" for comment in comments)
    return draft


def _merged(instance: Instance) -> Instance:
    firsts: dict[Bundle, Agent] = {}
    for agent in instance.agents:
        firsts.setdefault(agent.approves, agent)
    counts = ballot_counts(instance.agents)
    return instance.replace(
        agents=[make_agent(agent.name, ballot, counts[ballot]) for ballot, agent in firsts.items()]
    )
