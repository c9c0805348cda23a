"""The sample files as other programs save them, and damaged."""

import codecs
import re
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ejrm
from tests.helpers import load_text, run_ejrm
from tests.locations import SAMPLES

samples = pytest.mark.parametrize("sample", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)

FORMS = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-le"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "two encodings": lambda text: text.encode().replace("é".encode(), b"\xe9", 1),
    "split accents": lambda text: text.replace("é", "e\u0301", 1),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "no final newline": str.rstrip,
    "code fence": lambda text: f"```\n{text}```",
}
INSERTIONS = [b"", b"\n", b"\0", b"\xff", b"1e999999999", b"1/0", b"-1", b"null", b"VOTES\n", b"&a ", b"*a"]
INSERTIONS += [bytes([byte]) for byte in b"{}[],;:#\"'09 \t"]


@samples
@pytest.mark.parametrize("form", FORMS)
def test_a_saved_form_gives_the_same_instance(tmp_path, sample, form):
    content = FORMS[form](sample.read_text("utf-8"))
    assert load_text(tmp_path, sample.name.upper(), content, alpha=2) == ejrm.load(sample, alpha=2)


@samples
def test_the_format_is_recognised_without_an_extension(sample):
    done = run_ejrm("convert", "-", "-", "--to", "json", "--alpha", 2, stdin=sample.read_bytes())
    assert done.stdout == run_ejrm("convert", sample, "-", "--to", "json", "--alpha", 2).stdout != ""


def test_another_code_page_on_request(tmp_path):
    content = "name;Łódź\nŻaneta;x".encode("cp1250")
    assert load_text(tmp_path, "a.csv", content, alpha=1, encoding="cp1250").goods == ("Łódź",)
    with pytest.warns(ejrm.InputWarning, match="line 1 is not UTF-8.*--encoding"):
        load_text(tmp_path, "a.csv", content, alpha=1)


@samples
@given(data=st.data())
def test_a_damaged_file_loads_or_is_refused(tmp_path, sample, data):
    tokens = re.findall(rb"\w+|\W", sample.read_bytes())
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(tokens)))
        end = start + data.draw(st.sampled_from([0, 1, 1, 2, 10]))
        tokens[start:end] = [data.draw(st.sampled_from(INSERTIONS + tokens))]
    with suppress(ejrm.InputError):
        instance = load_text(tmp_path, sample.name, b"".join(tokens), alpha=2)
        assert ejrm.Instance.from_dict(instance.to_dict()) == instance
