"""The Coq sources as text: what each file needs, states and proves."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

LIBRARY = "Ejrm"
_REQUIRE = re.compile(rf"^From {LIBRARY} Require (?:Import |Export )?([\w\s]+)\.", re.MULTILINE)
_COMMENT = re.compile(
    r"^\(\* (?:Claim|Part of) (\S+), by ([\w, ]+)(?::\n([^\n]*)\.\n(.*?)|\.) \*\)$", re.MULTILINE | re.DOTALL
)


class Coverage(NamedTuple):
    """A claim's formal statements, and the title and words that they prove. Without words, they cover only a part."""

    statements: tuple[str, ...]
    title: str
    words: str


@dataclass(frozen=True)
class Sources:
    """The text of each module, read once, so that what is shown is what was compiled."""

    texts: Mapping[str, str]

    @classmethod
    def shipped(cls) -> Sources:
        paths = sorted(Path(__file__).parent.glob("*.v"))
        return cls({path.stem: path.read_text("utf-8", errors="replace") for path in paths})

    def needs(self, module: str) -> list[str]:
        """A module that has no source is left for Coq to complain of."""
        named = (name for names in _REQUIRE.findall(self.texts[module]) for name in names.split())
        return [name for name in named if name in self.texts]

    def with_needs(self, modules: Iterable[str]) -> dict[str, list[str]]:
        graph: dict[str, list[str]] = {}
        waiting = list(modules)
        while waiting:
            if (module := waiting.pop()) not in graph:
                graph[module] = self.needs(module)
                waiting += graph[module]
        return graph

    def module_proving(self, statement: str) -> str | None:
        theorem = re.compile(rf"^Theorem {statement}_proof\b", re.MULTILINE)
        return next((module for module, text in self.texts.items() if theorem.search(text)), None)

    def statement(self, name: str) -> str:
        """Its definition in Statements.v, up to the full stop."""
        pattern = rf"^Definition {name} :=.*?\.$"
        found = re.search(pattern, self.texts.get("Statements", ""), re.MULTILINE | re.DOTALL)
        return found[0] if found else ""

    def coverage(self) -> dict[str, Coverage]:
        """By the claim's id, from the comments in Statements.v."""
        return {
            claim: Coverage(tuple(names.split(", ")), title.strip(), " ".join(words.split()))
            for claim, names, title, words in _COMMENT.findall(self.texts["Statements"])
        }


def stated(claim: str) -> str:
    """The words of a claim that Coq proves. They are kept beside its statements, so that both change together."""
    return shipped_coverage()[claim].words


@cache
def shipped_coverage() -> dict[str, Coverage]:
    return Sources.shipped().coverage()
