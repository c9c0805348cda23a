"""What a cell says: yes, no, if need be, or a list of choices."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Mapping
from functools import lru_cache

from ejrm.formats.text import trim
from ejrm.model.documents import read_name

NOTHING = ("", "-", "none", "n/a", "none of the above", "none of these")
# A form puts a space after its commas, unlike a number such as 1,000.
_SEPARATORS = {"space": r"\s", "tab": "\t", "newline": "\n", ", ": r",(?!(?<=\d,)\d)", "bare-comma": ",(?! )"}
_SEPARATORS["brackets"] = r"""^\[['"]?|['"]?\]$|['"], ?['"]|(?<=\d), ?(?=\d+[,\]])"""
_WORDS = {
    "yes": "x|y|yes|true|ok|okay|available|approve|ja|j|wahr|oui|vrai|si|sí|sì|sim|tak|verdadero|vero|waar|да|"
    "checked|selected|approved|✓|✔|✅|☑|🗸|√|👍|🟢",
    "no": "|-|\u2013|\u2014|n|no|false|unavailable|unknown|nein|falsch|unbekannt|non|faux|inconnu|não|nee|nej|"
    "unchecked|not checked|unselected|not selected|disapprove|disapproved|not approved|not available|"
    "nie|falso|onwaar|нет|❌|❎|🚫|⛔|👎|🔴|☐|⬜",
    "maybe": "?|maybe|if need be|ifneedbe|if needed|if necessary|under reserve|tentative|vielleicht|wenn nötig|"
    "falls nötig|unter vorbehalt|si nécessaire|si besoin|sous réserve|peut être|quizás|forse|❓|🤔|🟡",
    # Beside ticks a cross refuses, but on a paper ballot it approves.
    "cross": "✗|✘|✕|✖|\u00d7|☒",
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split("|")}
_EMOJI_STYLE = re.compile("[\ufe0e\ufe0f\U0001f3fb-\U0001f3ff]")


@lru_cache(maxsize=4096)
def meaning(cell: str) -> str | None:
    """One of yes, no, maybe and cross, or None for what is no mark."""
    word = unicodedata.normalize("NFKC", _EMOJI_STYLE.sub("", cell)).lower()
    word = " ".join(re.sub(r"(?<=\w)[-_](?=\w)", " ", word).split()).rstrip(".!") or word
    if number := re.fullmatch(r"([01])([.,]0{1,2})?(e[+-]?0+)?", word):
        return "yes" if number[1] == "1" else "no"
    if word.startswith("(") and word.endswith(")") and _MEANINGS.get(word[1:-1]) in ("yes", "maybe"):
        return "maybe"
    return _MEANINGS.get(word)


def is_mark(cell: str) -> bool:
    return meaning(cell) is not None


def are_marks(cells: Collection[str]) -> bool:
    return bool(cells) and all(map(is_mark, cells))


def outside_brackets(cell: str) -> str:
    return re.sub(r"[\[(][^\[\]()]*[\])]", lambda found: "_" * len(found[0]), cell)


def split(cell: str, separator: str | None, stated: Mapping[str, bool]) -> list[str]:
    """The choices in a cell. A text that is stated to approve stays whole, and one that is not is no choice."""
    masked, cuts = cell if separator == "brackets" else outside_brackets(cell), [0]
    for text in (text for text, approves in stated.items() if approves):
        masked = re.sub(re.escape(text), lambda found: "_" * len(found[0]), masked, flags=re.IGNORECASE)
    if separator and cell.casefold() not in stated:
        for found in re.finditer(_SEPARATORS.get(separator, re.escape(separator)), masked):
            cuts += found.span()
    names = (trim(cell[start:end]) for start, end in zip(cuts[::2], [*cuts[1::2], len(cell)]))
    return [read_name(name) for name in names if stated.get(name.casefold(), name.lower() not in NOTHING)]
