"""A certificate's claims as Coq theorems about the user's instance, in terms of Definitions.v."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import Any, NamedTuple

from ejrm.certificates import checker
from ejrm.certificates.checker import Election, InvalidError, entries, fields, index, indexed, number
from proofs.crashes import BugError
from proofs.formal.audit import assumptions_query, objection_to_assumptions
from proofs.formal.build import CoqError, build
from proofs.formal.certified_runs import run_theorem
from proofs.formal.sources import LIBRARY, Sources
from proofs.formal.terms import comment, listed, rational, rationals, tree

# Each axiom's name in Definitions.v and in Shortfall.v.
_COHESIVE = {
    "jr": ("JR", "Jr"),
    "ejr": ("EJR", "Ejr"),
    "cake-ejr": ("cake_EJR", "CakeEjr"),
    "ejr-m": ("EJR_M", "EjrM"),
    "ejr-1": ("EJR_1", "Ejr1"),
    "ejr-beta": ("EJR_beta", "EjrBeta"),
    "weak-ejr-beta": ("weak_EJR_beta", "WeakEjrBeta"),
    "pjr": ("PJR", "Pjr"),
    "pjr-m": ("PJR_M", "PjrM"),
    "pjr-1": ("PJR_1", "Pjr1"),
}
_OTHERS = {"strong-ejr-1": "strong_EJR_1", "ejr+": "EJR_plus", "core": "core", "fjr": "FJR"}
# Coq's kernel does the computation, at Qed.
_COMPUTE = "vm_cast_no_check (eq_refl true)."
_HEAD = """(* Theorems about one instance, written by ejrm from a certificate.
   Check them with Coq 8.16: run coqc on this file, whose name must be like Appendix.v. It needs no other file.
   To know what they say, read the modules Definitions and Data, and the end of the file from "The instance".
   The modules between are a checker of evidence, with the proof that it is sound. *)
"""


class Coverage(NamedTuple):
    """Claims by their keys in the certificate: an axiom's name, "degree", "run" or "impossible"."""

    proved: list[str]
    not_covered: list[str]


class _Theorem(NamedTuple):
    statement: str
    lemma: str  # Applied to all but the premise that its check returns true.
    module: str


class _Translation(NamedTuple):
    text: str  # The instance and the theorems.
    subjects: dict[str, str]  # What each theorem is about, by its name.
    modules: list[str]
    coverage: Coverage


def coverage_of(document: Mapping[str, Any]) -> Coverage:
    """What `check_in_coq` returns if Coq accepts the evidence. Coq is not run."""
    return _translation(document).coverage


def coq_source(document: Mapping[str, Any]) -> str:
    """One file that `coqc` compiles by itself. Nothing is checked here but the form of the evidence."""
    text, subjects, modules, _ = _translation(document)
    return "\n".join([_HEAD, _library(modules), text, *assumptions_query(list(subjects)), ""])


def check_in_coq(document: Mapping[str, Any], announce: Callable[[str], None] = lambda _: None) -> Coverage:
    """Have Coq prove the theorems of `coq_source`. Raises InvalidError if it rejects the evidence."""
    text, subjects, modules, coverage = _translation(document)
    made = build(modules, announce=announce)
    if made.faults:
        raise BugError(next(iter(made.faults.values())))
    announce("Checking the certificate in Coq")
    head = f"From {LIBRARY} Require Import {' '.join(modules)}."
    source = "\n".join([head, text, *assumptions_query(list(subjects)), ""])
    try:
        printed = made.run_coq("Certificate", source)
    except CoqError as error:
        if refusal := re.search(r'line (\d+),[^:]*: Error:.*?has type "true = true" while', error.whole):
            read = "\n".join(source.split("\n")[: int(refusal[1])])
            subject = subjects[re.findall(r"^Theorem (\w+)", read, re.MULTILINE)[-1]]
            raise InvalidError(f"Coq rejects the evidence for {subject}") from None
        # Running out of stack or memory says nothing about the evidence.
        raise BugError(f"Coq could not check the certificate, so no verdict is given: {error}") from None
    if objection := objection_to_assumptions(printed):
        raise BugError(objection)
    return coverage


def _library(modules: list[str]) -> str:
    """Each file that is needed becomes a module. Coq's own libraries must be loaded outside modules."""
    sources = Sources.shipped()
    order = TopologicalSorter(sources.with_needs(modules)).static_order()
    text = "\n".join(f"Module {name}.\n{sources.texts[name]}End {name}.\n" for name in order)
    standard = re.findall(r"^From Coq Require \w+ ([\w\s]+)\.", text, re.MULTILINE)
    text = re.sub(r"^From \w+ Require ", "", text, flags=re.MULTILINE)
    return f"From Coq Require {' '.join(standard)}.\n\n{text}\nImport {' '.join(modules)}."


def _translation(document: Mapping[str, Any]) -> _Translation:
    e = Election(document["instance"], document["allocation"], document.get("quota") == "droop")
    claims = {
        name: _verdict(e, name, verdict, document["evidence"][name])
        for name, verdict in entries(document["verdicts"])
    }
    if "degree" in document:
        claims["degree"] = _degree(e, document["degree"])
    if "run" in document:
        run = run_theorem(e, document["run"])
        claims["run"] = _Theorem(*run) if run else None
    if "impossible" in document:
        claims["impossible"] = None
    covered = {key: theorem for key, theorem in claims.items() if theorem}
    not_covered = [key for key in claims if key not in covered]

    theorems = {"the instance": _Theorem("valid instance", "is_valid_sound data", "DataFacts")}
    if document["allocation"] is not None:
        fits = "is_allocation_sound data (entry chosen)"
        theorems["the allocation"] = _Theorem("allocation instance outcome", fits, "DataFacts")
    names = ["instance_is_valid", "outcome_fits"][: len(theorems)]
    names += [f"claim_{i + 1}" for i in range(len(covered))]
    theorems |= covered

    lines = list(_instance(e, document["allocation"] is not None))
    for name, (statement, lemma, _) in zip(names, theorems.values(), strict=True):
        proof = f"Proof. apply ({lemma}). {_COMPUTE} Qed."
        lines.append(f"Theorem {name} : {statement}.")
        lines += [*textwrap.wrap(proof, 116, subsequent_indent="  ", break_long_words=False), ""]
    lines += [comment(f"Not covered here: {', '.join(not_covered)}.")] if not_covered else []
    modules = list(dict.fromkeys(theorem.module for theorem in theorems.values()))
    subjects = dict(zip(names, theorems, strict=True))
    return _Translation("\n".join(lines), subjects, modules, Coverage(list(covered), not_covered))


def _instance(e: Election, has_allocation: bool) -> Iterator[str]:
    labels = [*e.names, *(f"cake from {start} to {end}" for start, end in pairwise(e.cuts))]

    def per_atom(values: list[Fraction], atoms: range) -> str:
        rows = (f"{rational(values[a])} {comment(f'atom {a}: {labels[a]}')}" for a in atoms)
        return listed(rows, "\n    ") + "%Q"

    votes = (f"({count}, {listed(ballot)})" for count, ballot in zip(e.counts, e.ballots, strict=True))
    yield "Import ListNotations.\nOpen Scope R_scope.\n"
    yield "(* The instance. A ballot is its count and the atoms that it approves. Equal ballots are merged. *)"
    yield f"Definition data := {{|\n  budget := {rational(e.alpha)};"
    yield f"  goods :=\n   {per_atom(e.sizes, e.atoms[: e.m])};"
    yield f"  cells :=\n   {per_atom(e.sizes, e.atoms[e.m :])};"
    yield "  votes :=\n   " + listed(votes, "\n    ") + "%Z;"
    yield f"  droop_quota := {str(e.droop).lower()} |}}.\nDefinition instance := election data.\n"
    if has_allocation:
        yield "(* The selected amount of each atom. *)"
        yield f"Definition chosen : list Q :=\n   {per_atom(e.amounts, e.atoms)}."
        yield "Definition outcome := selection chosen.\n"


def _verdict(e: Election, name: str, verdict: Any, evidence: Any) -> _Theorem | None:
    axiom = checker.axiom_named(e, name)
    checker.require(verdict in ("holds", "violated"), "a verdict is neither holds nor violated")
    # With sizes, EJR and PJR mean their forms for exact bundles.
    kind, _, beta = (f"{name}-m" if e.sized and name in ("ejr", "pjr") else name).partition(":")
    if kind in _COHESIVE:
        defined, constructor = _COHESIVE[kind]
        parameter = f" {rational(axiom.beta)}" if beta else ""
        statement = f"{defined} instance{f' (Q2R{parameter})' if beta else ''} outcome"
        form = f"({constructor}{parameter})" if beta else constructor
    elif kind in _OTHERS:
        statement, form = f"{_OTHERS[kind]} instance outcome", ""
    else:
        return None
    if verdict == "violated":
        return _Theorem(f"~ {statement}", _violation(e, kind, form, evidence), "Violated")
    if kind in ("core", "fjr"):
        return None
    if kind == "ejr+":
        return _Theorem(statement, "plus_holds_sound data chosen", "Holds")
    lemma = f"holds_sound data chosen {form}" if form else "strong_holds_sound data chosen"
    return _Theorem(statement, f"{lemma} {tree(e, evidence)}", "Holds")


def _violation(e: Election, kind: str, form: str, witness: Any) -> str:
    def amount(value: Any) -> Fraction:
        """It may be given as a sum of multiples of the allocation's amounts."""
        terms = dict(entries(value)) if type(value) is dict else {"1": value}
        constant = number(terms.pop("1", 0))
        factors = indexed({name[1:]: factor for name, factor in terms.items()}, len(e.atoms))
        return constant + sum(e.amounts[a] * number(factor) for a, factor in factors.items())

    witness = fields(witness, "group", "t bundle item level")
    group = sorted(checker.indices(witness["group"], len(e.ballots)))
    named = indexed(witness.get("bundle", {}), len(e.atoms))
    amounts = [amount(named.get(a, 0)) for a in e.atoms]
    given, bundle = f"data chosen {listed(group)}%Z", rationals(amounts)
    if kind == "core":
        return f"core_violated_sound {given} {bundle}"
    if kind == "fjr":
        least = min((sum(amounts[a] for a in e.ballots[b]) for b in group), default=0)
        return f"fjr_violated_sound {given} {bundle} {rational(least)}"
    t = number(witness.get("t"))
    if kind == "ejr+":
        item = index(witness.get("item"), len(e.atoms))
        return f"plus_violated_sound {given} {rational(math.ceil(t) if e.droop else t)} {item}"
    if kind == "strong-ejr-1":
        cell = f"(Some {index(witness['item'], len(e.atoms))}%nat)" if "item" in witness else "None"
        return f"strong_violated_sound {given} {rational(t)} {bundle} {cell}"
    return f"violated_sound {given} {form} {rational(t)} {bundle}"


def _degree(e: Election, claim: Any) -> _Theorem:
    claim = fields(claim, "t average group tree")
    t, cases = rational(number(claim["t"])), tree(e, claim["tree"])
    if claim["average"] is None:
        statement = f"forall X, ~ cohesive instance (Q2R {t}) X"
        return _Theorem(statement, f"no_group_sound data chosen {t} {cases}", "Average")
    average, group = rational(number(claim["average"])), e.copies(claim["group"], e.counts)
    copies = listed(group.get(b, 0) for b in range(len(e.ballots)))
    statement = f"lowest_average instance (Q2R {t}) outcome (Q2R {average})"
    return _Theorem(statement, f"average_sound data chosen {t} {average} {copies}%Z {cases}", "Average")
