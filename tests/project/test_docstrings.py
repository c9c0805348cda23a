"""Every public name teaches: it explains each of its parameters, and has an example that runs on its own."""

import doctest
import inspect
import pydoc
import re
from functools import cached_property

import pytest

import counterexamples
import ejrm
import proofs
from counterexamples.catalogue import listing
from ejrm.explore import strategies

PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (ejrm, counterexamples, proofs, strategies)
    for name in package.__all__
}
PEERS = {"ejrm.from_abcvoting": "abcvoting", "ejrm.from_pabutools": "pabutools"}
each_name = pytest.mark.parametrize("name", PUBLIC)


def own_docstring(value):
    """Unlike inspect.getdoc, this does not fall back on a base class."""
    return inspect.cleandoc(value.__doc__ or "")


def entries(value, heading):
    section = re.search(rf"^{heading}:\n((?:    .*\n)+)", own_docstring(value) + "\n", re.MULTILINE)
    return re.findall(r"^    (\w+): \S", section[1], re.MULTILINE) if section else []


def parameters(value):
    if inspect.isclass(value) and issubclass(value, Exception) and "__init__" not in vars(value):
        return []
    return [name for name in inspect.signature(value).parameters if not name.startswith("_")]


@each_name
def test_each_parameter_is_explained_and_no_other(name):
    value = PUBLIC[name]
    if inspect.isclass(value) and not entries(value, "Args"):
        assert sorted(entries(value, "Attributes")) == sorted(parameters(value))
    else:
        assert entries(value, "Args") == parameters(value)


@pytest.mark.parametrize("name", [pytest.param(n, marks=[pytest.mark.slow] * (n in PEERS)) for n in PUBLIC])
def test_the_example_runs_as_pasted_and_leaves_no_file(name, tmp_path, monkeypatch):
    if name in PEERS:
        pytest.importorskip(PEERS[name])
    # The peers are optional, so their examples are marked as skipped. Here nothing is.
    text = own_docstring(PUBLIC[name]).replace("# doctest: +SKIP", "")
    monkeypatch.chdir(tmp_path)
    # pytest's own run lends an example its module's names, which would hide a missing import.
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    complaints = []
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example, out=complaints.append)
    assert attempted, "it has no example"
    assert not failed, "".join(complaints)
    # Hypothesis keeps a cache of its own.
    assert {path.name for path in tmp_path.iterdir()} <= {".hypothesis"}


@each_name
def test_help_shows_the_example(name):
    assert ">>> " in pydoc.render_doc(name, renderer=pydoc.plaintext)


@pytest.mark.parametrize("name", [name for name, value in PUBLIC.items() if inspect.isclass(value)])
def test_public_methods_are_described(name):
    members = inspect.getmembers(
        PUBLIC[name],
        lambda m: inspect.isfunction(m) or inspect.ismethod(m) or isinstance(m, property | cached_property),
    )
    assert [key for key, member in members if not key.startswith("_") and not member.__doc__] == []


def test_the_list_of_examples_shows_one_line_for_each():
    assert {len(entry["summary"].splitlines()) for entry in listing()} == {1}
