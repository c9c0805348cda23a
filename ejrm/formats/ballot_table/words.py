"""Headings and labels that have a meaning of their own."""

import re


def _any_of(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?:{pattern})\s*[:?.]?", re.IGNORECASE)


NAME = _any_of(
    r"((your|full|first|last|user|voter)[ _]?)?names?|surname|agent|voter|participant|respondent|person|member|who"
    r"|vorname|nachname|teilnehmer(in)?|wähler|nom|prénom|nombre|nome|naam"
)
ID = _any_of(r"((ballot|voter|vote|agent|user|member|response|respondent|participant|submission)[ _-]?)?id")
# These could also name a good, so the cells below them decide.
LIKELY_ID = _any_of(r".{1,40}[ _-](id|no|nr|number)|uuid|ballot|#|no|nr|number|index|row|unnamed: 0")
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
