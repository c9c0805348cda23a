import pytest

import ejrm
from counterexamples.catalogue import CATALOGUE, build
from ejrm.editor.draft import read_draft
from ejrm.editor.examples import opened
from ejrm.editor.view import view
from tests.editor.page import asked

# These are about the degree or the running time, and the axiom holds. In all others it is violated.
HOLDS = {"thm-4.6", "thm-4.7", "mes-degree", "thm-b.1", "ejr-m-hardness", "ejr-m-vs-degree"}
HOLDS |= {"mes-degree-exact", "erratum-1a", "erratum-1b", "erratum-2", "erratum-3"}


@pytest.mark.parametrize("name", CATALOGUE)
def test_each_example_opens_on_what_it_shows(name):
    page = opened(name)
    draft = read_draft(page["text"])
    assert draft.election() == build(name, {}).instance.replace(allocation=None)
    assert page["rule"] or draft.instance().allocation
    assert page["title"] == name
    assert CATALOGUE[name].__doc__.startswith(page["claim"])
    assert set(page["axioms"]) <= {axiom["name"] for axiom in view(draft, page["beta"])["axioms"]}
    first, *others = (
        asked("axiom", page["text"], page["rule"], axiom=axiom)["verdicts"][axiom]["status"]
        for axiom in page["axioms"]
    )
    assert first == ("holds" if name in HOLDS else "violated")
    assert set(others) <= {"holds"}


def test_an_unknown_example_is_refused():
    with pytest.raises(ejrm.InputError, match="did you mean 'figure-1'"):
        opened("figure-2")
