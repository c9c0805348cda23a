"""Evidence from computing: on given instances, with intervals, exhaustively, or on a sample."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from random import Random

from counterexamples import FalseClaimError
from ejrm import InputError
from ejrm.explore.generators import all_matrices, atoms_noun, describe_grid, random_matrix
from ejrm.explore.matrix import check_kind
from ejrm.model.errors import at, unknown
from ejrm.model.numbers import whole
from proofs.claims import Evidence, Kind
from proofs.crashes import call_given
from proofs.instance_trial import InstanceTrial, Property, constructions, hard_cases, varied
from proofs.trial import Case, Trial, ask

_THOROUGH_FACTOR = 10
_GRID_AGENTS, _GRID_ATOMS = 3, 2
_VARIED_AFTER_GRID = 300
_CASE_KINDS = ("instance", "interval", "exhaustive", "sampled")


def on_instance(what: str, check: Callable[[], object]) -> Evidence:
    """Evidence from one exact computation, such as on a counterexample.

    Args:
        what: What it shows, in words.
        check: Takes no arguments. It returns whether the statement is true, or a `Construction` to verify.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> from proofs import on_instance
    >>> on_instance("MES misses EJR-M", lambda: not ejrm.check_rule(figure_1().instance, "mes", "ejr-m")).run(False)
    'exact computation'
    """
    return Evidence("instance", what, lambda _: _confirm(check, "exact computation"))


def by_intervals(what: str, check: Callable[[], object]) -> Evidence:
    """Evidence from rigorous enclosures of irrational numbers, such as those of `ejrm.harmonic`.

    Args:
        what: What it shows, in words.
        check: Takes no arguments, and returns whether the enclosures prove the statement.

    >>> from ejrm import harmonic
    >>> from proofs import by_intervals
    >>> by_intervals("H(1.9) + H(0.9) > 2", lambda: harmonic("1.9")[0] + harmonic("0.9")[0] > 2).run(False)
    'rigorous enclosures'
    """
    return Evidence("interval", what, lambda _: _confirm(check, "rigorous enclosures"))


def over_cases(
    what: str,
    holds: Callable[[Case], object],
    cases: Callable[[bool], Iterable[Case]],
    *,
    size: str,
    kind: Kind = "exhaustive",
    must_occur: Sequence[str] = (),
    twin: Callable[[Case], object] | None = None,
) -> Evidence:
    """Evidence from trying cases of your own, which need not be instances.

    Args:
        what: What it shows, in words.
        holds: The check of one case. It answers as for `sampled`.
        cases: Is told whether to be thorough, and gives the cases.
        size: What the cases are, in words.
        kind: How to label the evidence: "exhaustive", "sampled", "instance" or "interval".
        must_occur: As for `sampled`.
        twin: As for `sampled`.

    >>> from ejrm import optimal_bound, pav_bound
    >>> from proofs import over_cases
    >>> def agree(t):
    ...     return optimal_bound(t) == pav_bound(t)
    >>> over_cases("the bounds agree", agree, lambda thorough: range(1, 10), size="whole t below 10").run(False)
    'whole t below 10: 9 cases, 9 not vacuous'
    """
    if kind not in _CASE_KINDS:
        raise unknown("kind of evidence", kind, _CASE_KINDS)

    def run(thorough: bool) -> str:
        trial = Trial(holds, repr)
        trial.test_all(call_given(iter, call_given(cases, thorough)))
        return trial.conclude(size, must_occur, twin)

    return Evidence(kind, what, run)


def exhaustive(
    what: str,
    holds: Property,
    *,
    kind: str | None = None,
    agents: int | None = None,
    atoms: int | None = None,
    allocations: bool = False,
    sized: bool = False,
    must_occur: Sequence[str] = (),
    twin: Property | None = None,
) -> Evidence:
    """Evidence from trying every small instance on the grid of `ejrm.search`. It says nothing of larger ones.

    Without `agents` or `atoms`, the paper's constructions, hard instances and a fixed sample follow the grid.

    Args:
        what: What it shows, in words.
        holds: The check of one instance. It answers as for `sampled`.
        kind: Keep to "goods", "cake" or "mixed" instances.
        agents: The most agents; by default 3.
        atoms: The most goods and cells of cake together; by default 2. A thorough run adds one.
        allocations: Give each instance once for each of its allocations, as `instance.allocation`.
        sized: Give every instance a good whose size is not 1.
        must_occur: As for `sampled`.
        twin: As for `sampled`.

    >>> import ejrm
    >>> from proofs import Claim, exhaustive, run_claims
    >>> trial = exhaustive("on the grid", lambda instance: ejrm.check_rule(instance, "mes", "ejr-1"), agents=2, atoms=1)
    >>> run_claims([Claim("mine", "MES satisfies EJR-1.", [trial])]).results[0].strength
    'tested'
    """
    kind = check_kind(kind, sized)

    def run(thorough: bool) -> str:
        people, most = _GRID_AGENTS if agents is None else agents, _GRID_ATOMS if atoms is None else atoms
        most += thorough
        trial = InstanceTrial(holds, kind)
        for size in product(range(1, people + 1), range(1, most + 1)):
            trial.test_all(all_matrices(*size, kind, allocated=allocations, sized=sized))
        grid = describe_grid(kind, allocations, sized)
        scope = f"all instances up to {people} agents and {most} {atoms_noun(kind)} ({grid})"
        if agents is None and atoms is None:
            trial.test_all(constructions(kind, allocations, sized))
            trial.test_all(hard_cases(Random(0), kind, allocations, 0, sized))
            trial.test_all(varied(Random(0), kind, allocations, _VARIED_AFTER_GRID, sized))
            scope += ", then the paper's constructions, hard instances and a fixed sample"
        return trial.finish(scope, must_occur, twin)

    return Evidence("exhaustive", what, run)


def sampled(
    what: str,
    holds: Property,
    *,
    kind: str | None = None,
    count: int = 300,
    seed: int = 0,
    allocations: bool = False,
    sized: bool = False,
    small: bool = False,
    must_occur: Sequence[str] = (),
    twin: Property | None = None,
) -> Evidence:
    """Evidence from trying the paper's constructions, hard instances and seeded ones. This is a test, not a proof.

    Args:
        what: What it shows, in words.
        holds: The check of one instance. It returns a truth value such as a `Verdict`, or a `Slack`, or None
            where the statement says nothing. The evidence fails if every answer is None, or one is undecided.
        kind: Keep to "goods", "cake" or "mixed" instances.
        count: How many seeded instances to try. A thorough run tries ten times as many.
        seed: Fixes those instances.
        allocations: Give each instance an allocation, as `instance.allocation`.
        sized: Give every instance a good whose size is not 1.
        small: Try only small random instances, for a check that enumerates.
        must_occur: Names that the check must pass to `occurred`, each in some case that is not vacuous.
        twin: The check of a slightly stronger statement, which the same cases must refute.

    >>> import ejrm
    >>> from proofs import Claim, run_claims, sampled
    >>> trial = sampled("at random", lambda instance: ejrm.check_rule(instance, "mes", "ejr-1"), count=20, small=True)
    >>> (result,) = run_claims([Claim("mine", "MES satisfies EJR-1.", [trial])]).results
    >>> result.status, result.strength
    ('confirmed', 'tested')
    """
    kind = check_kind(kind, sized)
    with at("count"):
        count = whole(count, 0)

    def run(thorough: bool) -> str:
        random, total = Random(seed), count * (_THOROUGH_FACTOR if thorough else 1)
        trial, own_kind = InstanceTrial(holds, kind), "sized " * sized + (f"{kind} " if kind else "")
        if small:
            trial.test_all(
                random_matrix(random, kind, allocated=allocations, sized=sized) for _ in range(total)
            )
            return trial.finish(f"small random {own_kind}instances from seed {seed}", must_occur, twin)
        trial.test_all(constructions(kind, allocations, sized))
        trial.test_all(hard_cases(Random(seed), kind, allocations, total, sized))
        trial.test_all(varied(random, kind, allocations, total, sized))
        scope = f"the paper's constructions, hard instances, and varied {own_kind}instances from seed {seed}"
        if trial.descend(random, total // 2):
            scope += ", then local search on the slack"
        return trial.finish(scope, must_occur, twin)

    return Evidence("sampled", what, run)


def _confirm(check: Callable[[], object], method: str) -> str:
    try:
        answer = ask(check)
    except InputError as error:
        raise FalseClaimError(str(error)) from error
    if answer.holds is None:
        raise FalseClaimError("the check returned None; it must return whether the statement is true")
    if not answer.holds:
        raise FalseClaimError(answer.reason or "the check came out false")
    return answer.reason or method
