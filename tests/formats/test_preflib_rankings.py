"""PrefLib's rankings as approval ballots."""

import pytest

import ejrm
from tests.helpers import ballots, load_text


def read(folder, name, text, approve):
    instance = load_text(folder, name, text, alpha=1, approve=approve)
    return {"".join(sorted(ballot.goods)): count for ballot, count in ballots(instance).items()}


@pytest.mark.parametrize("kind", ["soc", "soi", "toc", "toi"])
def test_the_extension_or_the_header_marks_a_ranking(tmp_path, kind):
    lines, header = "2: 1,2,3\n1: 2,1,3\n4: 3,1,2\n0: 2,3,1", f"# DATA TYPE: {kind}\n"
    for name, text in [(f"a.{kind}", lines), ("a.txt", header + lines), ("a.cat", header + lines)]:
        assert read(tmp_path, name, text, "top:2") == {"12": 3, "13": 4}
        for approve in (None, "points:1"):
            with pytest.raises(ejrm.InputError, match="--approve top:K"):
                read(tmp_path, name, text, approve)


@pytest.mark.parametrize(
    ("approve", "expected"), [("top:1", "1"), ("top:3", "123"), ("top:9", "1234"), ("all", "1234")]
)
def test_places_count_alternatives(tmp_path, approve, expected):
    assert read(tmp_path, "a.toi", "2: 1,{2,3},4\n1: 5", approve) == {expected: 2, "5": 1}


def test_a_tie_across_the_last_place_is_refused_with_a_hint(tmp_path):
    with pytest.raises(ejrm.InputError, match=r"line 1: places 2 to 3 are tied.*DATA TYPE: cat"):
        read(tmp_path, "a.toc", "2: 1,{2,3},4", "top:2")
    assert read(tmp_path, "a.toc", "# DATA TYPE: cat\n2: 1,{2,3},4", "top:2") == {"123": 2}


def test_an_alternative_has_one_place(tmp_path):
    with pytest.raises(ejrm.InputError, match="alternative 1 is ranked more than once"):
        read(tmp_path, "a.soi", "1: 1,1,2", "top:2")
