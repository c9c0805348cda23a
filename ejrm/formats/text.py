"""Reading a file as text, however it was saved."""

from __future__ import annotations

import codecs
import os
import re
import sys
from pathlib import Path

from ejrm.model import limits
from ejrm.model.errors import InputError, quoted, warn

Source = str | os.PathLike[str]

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CHUNK = 2**20
# Text pasted from a chat or a README. The line ends stay, so that line numbers do.
_FENCE = re.compile(r"(\s*+)```[\w.-]*[ \t]*(\n.*\n)[ \t]*```\s*+", re.DOTALL)


def display_name(source: Source) -> str:
    return "standard input" if source == "-" else os.fspath(source)


def read_text(source: Source, encoding: str | None = None) -> str:
    """The text of a file, or of standard input for "-", with plain line ends."""
    return as_text(read_bytes(source), encoding)


def as_text(data: bytes, encoding: str | None) -> str:
    text = _decode(data, encoding).lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise InputError(
            "a zero byte shows that this is not text; save a spreadsheet as .csv or .xlsx, and unpack an archive",
            line=text.count("\n", 0, text.index("\0")) + 1,
        )
    if text.startswith("version https://git-lfs"):
        raise InputError("this is a Git LFS pointer, not the data; fetch the real file with git lfs pull")
    text = (
        re.sub(r"\r+\n|\r", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n").replace("\r", "\n")
    )
    if fenced := _FENCE.fullmatch(text):
        text = fenced[1] + fenced[2]
    if not text.strip():
        raise InputError("the file is empty")
    return text


def trim(cell: str) -> str:
    return cell.strip().strip("\u200b\ufeff").strip()


def read_bytes(source: Source) -> bytes:
    data = bytearray()
    try:
        with (
            open(sys.stdin.fileno(), "rb", closefd=False)
            if source == "-"
            else Path(source).open("rb") as file
        ):
            too_large = os.fstat(file.fileno()).st_size > limits.FILE_BYTES
            while not too_large and (chunk := file.read(_CHUNK)):
                data += chunk
                too_large = len(data) > limits.FILE_BYTES
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if too_large:
        raise InputError(f"the file is larger than the limit of {limits.FILE_BYTES // 2**20} MiB")
    return bytes(data)


def marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _decode(data: bytes, encoding: str | None) -> str:
    known = marked_encoding(data) or encoding or _unmarked_utf_16(data)
    try:
        return data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {quoted(encoding)}; try utf-8, cp1252 or cp1250") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if known:
            raise InputError(f"the text is not valid {known}", line=line) from None
    if b"\0" not in data:
        warn(
            f"line {line} is not UTF-8, so such text is read as Windows-1252; if names look wrong, pass --encoding"
        )
    return data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252)


# Five bytes have no letter in Windows-1252. Keeping them apart keeps different names apart.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0x100)
}


def _unmarked_utf_16(data: bytes) -> str | None:
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None
