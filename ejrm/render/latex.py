"""Text and tables for pdflatex, with only the packages that every LaTeX has."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from itertools import islice, zip_longest
from math import ceil

from ejrm.model.errors import InputError, warn
from ejrm.render.words import printable

_SYMBOLS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r'\texttt{"}',
    "`": r"\`{}",
    "-": "-{}",
    "'": "'{}",
    **dict(
        zip(
            "\u0142\u0141\xf8\xd8\xdf\xe6\xc6\u0153",
            (rf"\{name}{{}}" for name in ("l", "L", "o", "O", "ss", "ae", "AE", "oe")),
        )
    ),
}
# The default font encoding has no ogonek, so it borrows the cedilla.
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328", "`'^~=u.\"rHvcc")
)

MOST_ROWS = 10_000
_MOST_CHARACTERS = 2_000_000
# In em: the text of an A4 page, the least to which a column is narrowed, the space between two, and TeX's largest page.
_PAGE, _NARROWEST, _GAP, _WIDEST_PAGE = 48, 11, 1.2, 1400
# TeX cannot break a row across pages, so a cell of more lines goes on in the next row.
_LINES_IN_ROW = 10


def latex_text(text: str) -> str:
    """Text for pdflatex. A character that it has no glyph for is shown by its code."""
    return "".join(map(_character, printable(text)))


def _character(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"[U+{ord(character):04X}]"


def check_rows(count: int, advice: str) -> None:
    if count > MOST_ROWS:
        raise InputError(f"a LaTeX table has at most {MOST_ROWS:,} rows; {advice}")


def table_document(
    head: Sequence[str],
    rows: Iterable[Sequence[str]],
    numeric: Collection[str],
    notes: Sequence[str],
    advice: str,
) -> str:
    """A document with a table of plain texts and notes below it. `advice` is for a table that is too large."""
    table, room = [head], _MOST_CHARACTERS - sum(map(len, notes))
    for row in islice(rows, MOST_ROWS + 1):
        table.append(row)
        if (room := room - sum(map(len, row))) < 0:
            break
    check_rows(len(table) - 1, advice)
    if room < 0:
        raise InputError(f"a LaTeX table has at most {_MOST_CHARACTERS:,} characters; {advice}")
    widths = _column_widths(table)
    page = max(_PAGE, ceil(sum(widths) + _GAP * len(widths)))
    if page > _WIDEST_PAGE or len(_row_lines(head, widths)) > 1:
        raise InputError(f"the table is too wide for LaTeX; {advice}")
    characters = {c for row in (*table, notes) for cell in row for c in printable(cell)}
    if coded := sorted(c for c in characters if _character(c).startswith("[U+")):
        warn(
            f"pdflatex lacks {len(coded):,} of the characters, so the table has their codes, "
            f"such as {_character(coded[0])} for {coded[0]}"
        )
    lines = [
        r"\documentclass{article}",
        r"\usepackage{array,longtable}",
        rf"\usepackage[paperwidth={10 * page + 118}pt,paperheight=297mm,margin=59pt]{{geometry}}",
        r"\begin{document}",
        "% Copy from here to \\endgroup. It needs the packages array and longtable.",
        r"\begingroup\hyphenpenalty=10000 \frenchspacing\raggedright",
        r"\begin{longtable}{",
        *(
            rf"  >{{\ragged{'left' if name in numeric else 'right'}\arraybackslash}}p{{{width}em}}"
            for name, width in zip(head, widths)
        ),
        r"}\hline",
        *_row_lines(head, widths),
        r"\hline\endhead",
        r"\hline\endfoot",
        *(line for row in table[1:] for line in _row_lines(row, widths)),
        r"\end{longtable}",
        *(rf"{_breakable(part, _PAGE / 2)}\par" for note in notes for part in _parts(note, _PAGE)),
        r"\endgroup",
        "\\end{document}\n",
    ]
    return "\n".join(lines)


def _column_widths(table: Sequence[Sequence[str]]) -> list[float]:
    """The widest columns are narrowed to fit the page. Fixed widths line up in one run of pdflatex."""
    natural = [ceil(10 * max(map(_width, column))) / 10 for column in zip(*table, strict=True)]
    room = _PAGE - _GAP * len(natural)
    fitting = (most for most in range(_PAGE, _NARROWEST, -1) if sum(min(most, w) for w in natural) <= room)
    widest = next(fitting, _NARROWEST)
    return [min(widest, width) for width in natural]


def _row_lines(row: Sequence[str], widths: Sequence[float]) -> list[str]:
    lines = []
    for cells in zip_longest(*map(_parts, row, widths), fillvalue=""):
        line = " & ".join(map(_breakable, cells, widths))
        # The row break before it would take a leading [ or * as its argument.
        lines.append(("{}" if line.startswith(("[", "*")) else "") + line + r" \\")
    return lines


def _parts(text: str, width: float) -> list[str]:
    """Pieces that each stay well within a page, in a column of that width."""
    if (whole := _width(text)) <= width * _LINES_IN_ROW:
        return [text]
    # Characters that are shown by their codes may all lie in one piece.
    each = whole / len(text) if text.isascii() and text.isprintable() else max(map(_width, set(text))) / 2
    return textwrap.wrap(printable(text), int(width * _LINES_IN_ROW / each), break_on_hyphens=False) or [""]


def _breakable(text: str, width: float) -> str:
    """A word that is wider than its column may break anywhere. Repeated spaces are kept."""
    words = (
        latex_text(word) if _width(word) <= width else r"\allowbreak{}".join(map(_character, word))
        for word in printable(text).split(" ")
    )
    return re.sub(r"(?<![^ ]) ", r"\\ ", " ".join(words))


def _width(text: str) -> float:
    """An upper bound, in em of Computer Modern."""
    return sum(map(_character_width, printable(text))) / 100


@lru_cache(maxsize=1024)
def _character_width(character: str) -> int:
    if not character.isascii():
        return 600 if _character(character).startswith("[U+") else 105
    if character in " ,.:;'!fijl[]-":
        return 34
    if character in "MWm%":
        return 105
    return 51 if character in "0123456789/acegorstz" else 57 if character in "bdhknpquvxy" else 80
