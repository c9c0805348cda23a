"""Headings and labels that have a meaning of their own."""

import re
from collections.abc import Collection


def _any_of(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?:{pattern})\s*[:?.]?", re.IGNORECASE)


NAME = _any_of(
    r"((your|full|first|last|user|voter)[ _]?)?names?|surname|agent|voter|participant|respondent|person|member|who"
    r"|vorname|nachname|teilnehmer(in)?|wähler|nom|prénom|nombre|nome|naam"
)
ID = _any_of(
    r"((ballot|voter|vote|agent|user|member|response|respondent|participant|submission|record)[ _-]?)?id"
)
# These could also name a good, so the cells below them decide.
LIKELY_ID = _any_of(
    r".{1,40}[ _-](id|no|nr|number)|uuid|address|wallet|ballot|#|no|nr|number|index|row|unnamed: 0"
)
COUNT = _any_of("count|weight")
EMAIL = _any_of(r"e-?mail([ -]ad+resse?)?")
NOTE = _any_of(
    rf"(note|remark|comment)s?|timestamp|date|time|(start|completion|last modified) time|submitted( at| on)?"
    rf"|zeitstempel|horodateur|marca temporal|kommentare?|bemerkung(en)?|commentaires?|{EMAIL.pattern}"
)
COMMENTS = _any_of("comments|kommentare|commentaires")
_TOTALS = (
    r"(grand |sub-? ?)?totals?|sums?|counts?|tally|votes|approvals|score|results?|percent(age)?|%|average|[Σ∑]"
    r"|summe|gesamt(summe)?|insgesamt|anzahl|stimmen|ergebnis|somme|totaux|suma|somma|soma|totale|totaal|som"
    r"|aantal|summa|totalt|i alt|yhteensä|razem|celkem|összesen|toplam|σύνολο|итого|всего|сумма|разом"
    r"|合计|合計|总计|總計|합계|المجموع|कुल|jumlah|tổng"
)
TOTAL = _any_of(rf"({_TOTALS})( (of )?({_TOTALS}|yes|général)| ?\(.{{1,20}}\))?")
ANNOTATION = _any_of(
    r"winners?|wins|won|(s?elected|funded|chosen|accepted|passed)|majority|outcome|decision|rank(ing)?|threshold"
    r"|(costs?|prices?|size|budget)( ?\(.{1,20}\))?|(vote )?share|support|(approval )?rate|gewinner|gewählt|kosten|coût"
)
STATUS = _any_of(
    r"abstain(ed)?|abstentions?|blank|(in)?valid|spoil[et]d?|voted|present|none( of (the above|these))?"
)
# The labels of totals and annotations that are also names of people.
PERSONAL = _any_of(
    r"winners?|wins|won|chosen|rank|costs?|prices?|size|share|rate|kosten|gewinner|sums?|counts?|tally|score"
    r"|summe|somme|suma|somma|soma|som|summa|razem|tổng"
)
TIMESTAMP = re.compile(r"\d+[-/.]\d+[-/.]\d+")
HEADCOUNT = _any_of(r"\d+ ?(x|\u00d7|voters?|votes?|agents?|people|ballots?)")
WEIGHT = re.compile(r"weight|stake|power|shares|balance|tokens|votes|voters|\bvp\b", re.IGNORECASE)
# What survey tools record about a response, and numbers that are no weights.
METADATA = _any_of(
    r"(start|end|recorded) ?date|date[ _](created|modified)|status|ip[ _]?address|progress|duration.*|finished"
    r"|(response|respondent|collector|record)[ _]?id|recipient.*|external ?(data )?reference|location ?l\w+tude"
    r"|distribution ?channel|user ?language|q_\w+|custom[ _](data )?\d*|e-?mail[ _]address|first_name|last_name"
    r"|redcap_\w+|\w+_(complete|timestamp)|complete|survey (timestamp|identifier)|event name|repeat inst\w+"
    r"|data access group|age|year|zip( code)?|post(al )?code|phone( number)?"
)
FREE_TEXT = re.compile(r"_TEXT$|\(please specify\)$|Open-Ended Response$")
TRIAL = _any_of("survey preview|survey test|spam|incomplete|\\[not completed\\]")
CHECKBOX = re.compile(r"(?<=[^\W_])___\w+$| ?\(choice=(.*)\)$")
CHOICE = _any_of(
    r"(choice|pick|vote|preference)[ ._#-]?\d+|(first|second|third|\d+(st|nd|rd|th)) (choice|pick)"
)
NEGATION = re.compile(r"^(un|dis|in|non?[ -]?|not |do not |don't |nicht )")
ONE_OPTION = re.compile(
    r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?, (\d|[a-z]+\.? \d)|.*\d, \d{4}$|.*, (and|or|but|inc|jr)\b", re.I
)
NUMBERED_VOTER = _any_of(r"(voter|agent|participant|respondent|person|member|ballot)[ _#-]?(\d+|[A-Z])")
# What heads a column that lists the things to choose from.
OPTION = _any_of(
    r"(week)?day|(time ?)?slot|option|candidate|project|good|item|alternative|proposal|interval|tag|jour"
)
MOMENT = _any_of("date|time|start|end|from|to|datum|uhrzeit|zeit|heure")
SLOT = re.compile(
    r"((mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b|\d\d?(:\d\d|h\b|\s?[ap]m\b)|\d{4}-\d\d-\d\d)",
    re.IGNORECASE,
)


def is_reserved(heading: str) -> bool:
    return any(words.fullmatch(heading) for words in (NAME, ID, COUNT, NOTE))


def is_id(heading: str) -> bool:
    return not heading or bool(ID.fullmatch(heading) or LIKELY_ID.fullmatch(heading))


def are_numbers(cells: Collection[str]) -> bool:
    return bool(cells) and all(re.fullmatch(r"[$€£]?\d[\d.,/]*(e[+-]?\d+)?%?", cell, re.I) for cell in cells)


def question(heading: str) -> str:
    """What the headings of a question's options share: fund___1, Q1_1, Fund? - Pond, Fund? (choice=Pond)."""
    return re.sub(rf"{CHECKBOX.pattern}|(_\d+)+(_TEXT)?$| - .*| \[.*\]$", "", heading)


def option(tool: str, parts: list[str]) -> str:
    """The option that a column of a survey tool stands for, if any."""
    if tool == "REDCap":
        return (found[1] or "") if (found := CHECKBOX.search(parts[0])) else ""
    if tool == "Qualtrics" and parts[1:] and question(parts[0]) != parts[0]:
        return re.split(r" - (?:Selected Choice(?: -)? )?", parts[1], maxsplit=1)[-1]
    return parts[-1] if tool == "SurveyMonkey" and parts[1:] and not parts[-1].endswith("Response") else ""
