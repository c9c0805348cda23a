"""Verify an ejrm certificate: python -I -S checker.py CERTIFICATE.json

The exit code is 0 if it is valid, 1 if it is not, and 2 if the file is no certificate. This file needs only
Python 3.10, and shares no code with the methods that found the evidence. It follows that evidence, and does no search.

The definitions are those of Lu, Peters, Aziz, Bei and Suksompong, "Approval-Based Voting with Mixed Goods".
An *atom* is a good, or a cell of cake between two neighbouring endpoints of the ballots. Atoms are numbered from 0:
the goods as listed, then the cells from the left. Distinct *ballots* are numbered from 0 as they first appear.
Only the selected amount of each atom matters, as each agent approves all of it or none.
"""

from __future__ import annotations

import json
import math
import re
import sys
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

VERSION = 1
MOST_BYTES = 2**27
MOST_DIGITS = 4000  # Of a number, and of the common denominator of sizes or amounts.
MOST_APPROVALS = 10**7  # Pairs of a ballot and an atom that it approves.
MOST_PAIRS = 10**9  # Pairs of a ballot and any atom.
ZERO, ONE = Fraction(0), Fraction(1)


# 1. Reading. Whatever is not understood is rejected.


class InvalidError(Exception):
    """The evidence does not show what is claimed."""


class NoCertificateError(Exception):
    """The file is something else."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise InvalidError(fault)


def fields(value: Any, required: str, optional: str = "") -> dict[str, Any]:
    needed, allowed = set(required.split()), set(f"{required} {optional}".split())
    require(type(value) is dict and needed <= set(value) <= allowed, f"expected the keys {sorted(allowed)}")
    return dict(value)


def array(value: Any, length: int | None = None) -> list[Any]:
    require(type(value) is list and length in (None, len(value)), "expected another list")
    return list(value)


def entries(value: Any) -> list[tuple[str, Any]]:
    require(type(value) is dict, "expected an object")
    return list(value.items())


def number(value: Any) -> Fraction:
    digits = f"[0-9]{{1,{MOST_DIGITS}}}"
    text = str(value) if type(value) in (int, str) else ""
    require(re.fullmatch(f"-?{digits}(/(?=0*[1-9]){digits})?", text), 'expected a number such as "9/10"')
    return Fraction(text)


def index(value: Any, end: int) -> int:
    """One of 0, ..., end - 1. As the key of an object, it is text."""
    require(type(value) in (int, str) and re.fullmatch("0|[1-9][0-9]{0,9}", str(value)), "expected an index")
    require(int(value) < end, f"there is no atom, ballot or assumption {value}")
    return int(value)


def members_of(mask: int) -> list[int]:
    """A set of numbers is an integer, with bit i for the number i."""
    return [i for i, bit in enumerate(bin(mask)[:1:-1]) if bit == "1"]


def mask_of(numbers: Iterable[int], end: int) -> int:
    bits = bytearray(b"0" * (end + 1))
    for i in numbers:
        bits[end - i] = ord("1")
    return int(bits, 2)


class Measure:
    """The sum of some values >= 0 over a set, computed one binary digit at a time."""

    def __init__(self, values: Sequence[Fraction | int]) -> None:
        self.denominator = 1
        for value in values:
            self.denominator = math.lcm(self.denominator, value.denominator)
            require(self.denominator.bit_length() < 3.33 * MOST_DIGITS, "the common denominator is too long")
        whole = [value.numerator * (self.denominator // value.denominator) for value in values]
        self.digits = [
            mask_of((i for i, value in enumerate(whole) if value >> place & 1), len(whole))
            for place in range(max(whole, default=0).bit_length())
        ]

    def __call__(self, mask: int) -> Fraction:
        total = sum((mask & ones).bit_count() << place for place, ones in enumerate(self.digits))
        return Fraction(total, self.denominator)


class Election:
    """An instance (Section 2) in atoms and distinct ballots, with an allocation. Counts are never expanded."""

    def __init__(self, instance: Any, allocation: Any = None, droop: bool = False) -> None:
        instance = fields(instance, "alpha goods agents", "version sizes cake")
        require(instance.get("version", 1) in (1, 2), "the instance has an unknown version")
        self.alpha, self.cake = number(instance["alpha"]), number(instance.get("cake", 0))
        self.names, sizes = array(instance["goods"]), dict(entries(instance.get("sizes", {})))
        require(all(type(name) is str for name in self.names), "a good's name is not text")
        self.numbers, self.m = {name: a for a, name in enumerate(self.names)}, len(self.names)
        require(
            len(self.numbers) == self.m and set(sizes) <= set(self.numbers), "a good is repeated or unknown"
        )
        self.sizes = [number(sizes.get(name, 1)) for name in self.names]
        require(
            self.alpha > 0 and self.cake >= 0 and all(size > 0 for size in self.sizes),
            "a size is not positive",
        )
        self.sized = any(size != 1 for size in self.sizes)

        cast = Counter[tuple[tuple[int, ...], tuple[Fraction, ...]]]()
        for entry in array(instance["agents"]):
            agent = fields(entry, "", "name goods cake count")
            count = number(agent.get("count", 1))
            require(count >= 1 and count.denominator == 1, "a count is not a positive integer")
            cast[self._bundle(agent)] += int(count)
        require(cast, "there is no agent")
        self.counts, self.n = list(cast.values()), sum(cast.values())
        self.cuts = sorted({ZERO, self.cake}.union(*(ends for _, ends in cast)))
        self.sizes += [end - start for start, end in pairwise(self.cuts)]
        self.atoms = range(len(self.sizes))
        require(len(cast) * len(self.atoms) <= MOST_PAIRS, "there are too many ballots and atoms")
        # The atoms that each ballot approves, and the ballots that approve each atom.
        self.ballots: list[list[int]] = []
        self.approvers: list[list[int]] = [[] for _ in self.atoms]
        approvals = 0
        for b, (goods, ends) in enumerate(cast):
            cells = [self.m + bisect_left(self.cuts, end) for end in ends]
            self.ballots.append([*goods, *(a for run in zip(cells[::2], cells[1::2]) for a in range(*run))])
            require((approvals := approvals + len(self.ballots[b])) <= MOST_APPROVALS, "too many approvals")
            for a in self.ballots[b]:
                self.approvers[a].append(b)

        self.size, self.goods, self.everything = Measure(self.sizes), 2**self.m - 1, 2 ** len(self.atoms) - 1
        # Any set of goods has a size that is a multiple of this.
        common = self.size.denominator
        self.divisor = Fraction(math.gcd(*(int(size * common) for size in self.sizes[: self.m])) or 1, common)
        self.amounts = self._amounts(fields({} if allocation is None else allocation, "", "goods cake"))
        self.selected = Measure(self.amounts)
        require(self.selected(self.everything) <= self.alpha, "the allocation is larger than alpha")
        self.utilities = [
            sum((self.amounts[a] for a in ballot if self.amounts[a]), ZERO) for ballot in self.ballots
        ]
        self.unselected = mask_of((a for a in self.atoms if self.amounts[a] < self.sizes[a]), len(self.atoms))
        self.droop = droop
        require(
            not droop or (self.alpha.denominator == 1 and not self.sized and not self.cake),
            "no Droop quota here",
        )

    def _bundle(self, bundle: Mapping[str, Any]) -> tuple[tuple[int, ...], tuple[Fraction, ...]]:
        """Its goods, and the ends of its intervals, which must be disjoint and in order."""
        names = array(bundle.get("goods", []))
        require(all(type(name) is str and name in self.numbers for name in names), "a good is unknown")
        ends = tuple(number(end) for interval in array(bundle.get("cake", [])) for end in array(interval, 2))
        require(all(one < other for one, other in pairwise(ends)), "intervals are out of order")
        require(not ends or (ends[0] >= 0 and ends[-1] <= self.cake), "an interval is outside the cake")
        return tuple(sorted({self.numbers[name] for name in names})), ends

    def _amounts(self, bundle: Mapping[str, Any]) -> list[Fraction]:
        (goods, ends), amounts = self._bundle(bundle), [ZERO] * len(self.atoms)
        Measure(ends)  # For its limit on the denominator.
        for a in goods:
            amounts[a] = self.sizes[a]
        for start, end in zip(ends[::2], ends[1::2]):
            for cell in range(bisect_right(self.cuts, start) - 1, bisect_left(self.cuts, end)):
                amounts[self.m + cell] += min(end, self.cuts[cell + 1]) - max(start, self.cuts[cell])
        return amounts

    def quota(self, agents: Fraction | int) -> Fraction:
        """The largest t with agents >= t n / alpha. Under Droop's quota, whole t with agents > t n / (alpha + 1)."""
        return (
            Fraction((agents * (self.alpha + 1) - 1) // self.n)
            if self.droop
            else agents * self.alpha / self.n
        )


# 2. Linear inequalities.


class Linear:
    """A sum of multiples of named variables. The name "1" stands for the constant 1."""

    def __init__(self, terms: Iterable[tuple[str, Fraction | int]] = ()) -> None:
        self.terms: dict[str, Fraction | int] = {}
        for name, factor in terms:
            self.terms[name] = self.terms.get(name, 0) + factor

    def __sub__(self, other: Linear | Fraction) -> Linear:
        return total([self, linear(other) * -1])

    def __mul__(self, factor: Fraction | int) -> Linear:
        return Linear((name, own * factor) for name, own in self.terms.items())

    def __ge__(self, other: Linear | Fraction) -> Inequality:
        return Inequality(self - other, ">=")

    def __gt__(self, other: Linear | Fraction) -> Inequality:
        return Inequality(self - other, ">")

    def __le__(self, other: Linear | Fraction) -> Inequality:
        return linear(other) >= self

    def __lt__(self, other: Linear | Fraction) -> Inequality:
        return linear(other) > self


def linear(value: Linear | Fraction) -> Linear:
    return value if isinstance(value, Linear) else Linear([("1", value)])


def total(forms: Iterable[Linear]) -> Linear:
    return Linear(term for form in forms for term in form.terms.items())


def variable(name: str) -> Linear:
    return Linear([(name, 1)])


class Inequality(NamedTuple):
    """form >= 0, form > 0 or form = 0."""

    form: Linear
    relation: str

    def holds(self, values: Mapping[str, Fraction]) -> bool:
        """Variables without a value are 0."""
        value = sum(
            factor * (ONE if name == "1" else values.get(name, 0)) for name, factor in self.form.terms.items()
        )
        return {">=": value >= 0, ">": value > 0, "=": value == 0}[self.relation]

    def negated(self) -> Inequality:
        return Inequality(self.form * -1, {">=": ">", ">": ">="}[self.relation])


class System:
    """Conditions that a counterexample to the claim would meet. All variables are at least 0.

    The variable "xA" is the amount of atom A in a bundle. A subclass adds inequalities and case distinctions.
    """

    def __init__(self, e: Election) -> None:
        self.e, self.x = e, [variable(f"x{a}") for a in e.atoms]
        self.upper = {f"x{a}": e.sizes[a] for a in e.atoms}
        self.rows: dict[str, Inequality] = {}

    def row(self, name: Any) -> Inequality:
        require(type(name) is str and name in self.rows, "an inequality is unknown")
        return self.rows[name]

    def cases(self, split: Any) -> list[list[Inequality]]:
        """Lists of inequalities, of which a counterexample meets at least one list."""
        kind, subject = array(split, 2)
        if kind == "good":
            a = index(subject, self.e.m)
            return [[self.x[a] >= self.e.sizes[a]], [self.x[a] <= ZERO]]
        require(kind == "sign", "a case distinction is unknown")
        form = Linear((name, number(factor)) for name, factor in entries(subject))
        return [[form >= ZERO], [form < ZERO]]

    def refute(self, tree: Any) -> None:
        """The tree is in preorder. A leaf adds up inequalities to one that no values within the bounds meet."""
        assumed: list[Inequality] = []
        waiting: list[tuple[int, list[Inequality]]] = [(0, [])]
        for node in array(tree):
            require(waiting, "a tree has nodes after its end")
            depth, case = waiting.pop()
            assumed[depth:] = case
            if type(node) is dict and "split" in node:
                waiting += [
                    (len(assumed), case) for case in reversed(self.cases(fields(node, "split")["split"]))
                ]
                continue
            forms, strict = [], False
            for name, text in (array(term, 2) for term in array(fields(node, "sum")["sum"])):
                row = assumed[index(name, len(assumed))] if type(name) is int else self.row(name)
                require((factor := number(text)) > 0 or row.relation == "=", "a multiplier is not positive")
                forms.append(row.form * factor)
                strict = strict or row.relation == ">"
            terms = total(forms).terms
            largest = terms.pop("1", 0)
            for name, factor_of_name in terms.items():
                if factor_of_name > 0:
                    require(name in self.upper, "a sum of inequalities is no contradiction")
                    largest += factor_of_name * self.upper[name]
            require(largest < 0 or (largest == 0 and strict), "a sum of inequalities is no contradiction")
        require(not waiting, "a tree leaves cases open")


# 3. The axioms, and what violates each.


class Axiom(NamedTuple):
    """Most say that a group with a `claim` of t > 0 has a member with utility u >= t - beta, or u > t - beta."""

    title: str
    # "any": it is t-cohesive. "exact": it also shares a bundle of size exactly t. "whole", "one": t is such.
    claim: str = ""
    beta: Fraction = ZERO
    strict: bool = False
    # For PJR, u is the size of all that is selected and that some member approves.
    pooled: bool = False
    # Axioms with a condition of their own are known by this.
    kind: str = ""


AXIOMS = {
    "ejr-m": Axiom("EJR-M (Definition 3.3)", "exact"),
    "ejr-1": Axiom("EJR-1 (Definition 3.1)", "any", ONE, strict=True),
    "strong-ejr-1": Axiom("strong EJR-1 (Definition 3.11)", "any", ONE, strict=True, kind="strong"),
    "ejr": Axiom("EJR", "whole"),
    "cake-ejr": Axiom("cake EJR", "any"),
    "jr": Axiom("JR", "one"),
    "pjr-m": Axiom("PJR-M", "exact", pooled=True),
    "pjr-1": Axiom("PJR-1", "any", ONE, strict=True, pooled=True),
    "pjr": Axiom("PJR", "whole", pooled=True),
    "ejr-up-to-any": Axiom("EJR up to any good", "exact", kind="any"),
    "ejr-up-to-one": Axiom("EJR up to one good", "exact", kind="one"),
    "ejr+": Axiom("EJR+", kind="ejr+"),
    "core": Axiom("the core", kind="core"),
    "fjr": Axiom("FJR", kind="fjr"),
    "pareto": Axiom("Pareto optimality", kind="pareto"),
    "priceable": Axiom("priceability", kind="priceable"),
}


def axiom_named(e: Election, name: Any) -> Axiom:
    require(type(name) is str, "an axiom's name is not text")
    require(not e.droop or name in ("jr", "pjr", "ejr", "ejr+", "fjr", "core"), "an axiom has no Droop form")
    if match := re.fullmatch("(weak-)?ejr-beta:([0-9/]+)", name):
        title = f"{'weak ' * bool(match[1])}EJR-beta for beta = {match[2]}"
        return Axiom(title, "any", number(match[2]), strict=not match[1])
    require(name in AXIOMS, "an axiom is unknown")
    require(
        not e.cake or name not in ("jr", "pjr", "ejr-up-to-any", "ejr-up-to-one"), f"{name} excludes cake"
    )
    require(not e.sized or name not in ("jr", "ejr-1", "strong-ejr-1", "pjr-1"), f"{name} excludes sizes")
    return AXIOMS[f"{name}-m" if e.sized and name in ("ejr", "pjr") else name]


def violation(e: Election, axiom: Axiom, witness: Any, x: Sequence[Linear]) -> list[Inequality]:
    """If an allocation with amounts x meets all of these, it violates the axiom. A group has all copies of its ballots.

    The amounts of cake in the witness's bundle may depend on x.
    """

    def form(value: Any) -> Linear:
        terms = entries(value) if type(value) is dict else [("1", value)]
        return total((linear(ONE) if a == "1" else x[index(a[1:], len(x))]) * number(c) for a, c in terms)

    witness = fields(witness, "group", "t bundle item level")
    group = {index(b, len(e.ballots)) for b in array(witness["group"])}
    require(group, "a group is empty")
    quota = e.quota(sum(e.counts[b] for b in group))
    bundle = {index(a, len(x)): form(amount) for a, amount in entries(witness.get("bundle", {}))}
    size = total(bundle.values())
    conditions = [amount <= e.sizes[a] for a, amount in bundle.items()]
    conditions += [amount >= (e.sizes[a] if a < e.m else ZERO) for a, amount in bundle.items()]

    def old(b: int) -> Linear:
        return total(x[a] for a in e.ballots[b])

    def new(b: int) -> Linear:
        return total(bundle[a] for a in e.ballots[b] if a in bundle)

    if axiom.kind == "core":
        return [*conditions, size <= quota, *(new(b) > old(b) for b in sorted(group))]
    if axiom.kind == "fjr":
        level = form(witness.get("level"))
        return [
            *conditions,
            size <= quota,
            *(c for b in sorted(group) for c in (new(b) > level, level >= old(b))),
        ]
    if axiom.kind == "pareto":
        gain = total(new(b) - old(b) for b in group)
        return [*conditions, size <= e.alpha, gain > ZERO, *(new(b) >= old(b) for b in range(len(e.ballots)))]

    # The others are about what the group shares. `item` is a common atom that is not fully selected.
    item = index(witness["item"], len(x)) if "item" in witness else None
    shared = {*bundle, *([] if item is None else [item])}
    require(all(shared.issubset(e.ballots[b]) for b in group), "a group does not share its bundle")
    t, beta, strict = number(witness.get("t")), axiom.beta, axiom.strict
    require(0 < t <= quota, "a group is too small for its t")
    require(axiom.claim != "whole" or t.denominator == 1, "t is not whole")
    require(axiom.claim != "one" or t == 1, "t is not 1")
    conditions += [size >= t] if axiom.claim else []
    conditions += [size <= t] if axiom.claim == "exact" else []
    if item is None:
        require(axiom.kind in ("", "strong"), "a witness names no unselected item")
    else:
        allowed = {"ejr+": True, "strong": item >= e.m, "any": item in bundle, "one": item in bundle}
        require(allowed.get(axiom.kind), "a witness names a wrong item")
        conditions.append(x[item] < e.sizes[item])
        # An unselected good counts against u + its size <= t, and unselected cake against u < t.
        beta, strict = (e.sizes[item], True) if item < e.m else (ZERO, False)
        if axiom.kind == "one":
            conditions += [x[a] >= e.sizes[a] for a in bundle if e.sizes[a] > e.sizes[item]]
    if axiom.pooled:
        utilities = [total(x[a] for a in {a for b in group for a in e.ballots[b]})]
    else:
        utilities = [old(b) for b in sorted(group)]
    return conditions + [u <= t - beta if strict else u < t - beta for u in utilities]


# 4. Showing that no cohesive group falls short: a tree of cases, with a counting reason at each leaf.


class Case(NamedTuple):
    """The groups within `members` whose claim is about all the atoms `taken`, and only atoms that are `possible`.

    An exact claim is about the atoms of its bundle, and any other about all common atoms.
    Each atom in `counted` is approved by some member.
    """

    members: int
    taken: int
    possible: int
    counted: int


class Groups:
    """Sets of ballots, with bit i for the ballot of the i-th lowest utility."""

    def __init__(self, e: Election) -> None:
        self.e, self.order = e, sorted(range(len(e.ballots)), key=e.utilities.__getitem__)
        place = {b: i for i, b in enumerate(self.order)}
        self.approvers = [mask_of(map(place.__getitem__, ballots), len(place)) for ballots in e.approvers]
        self.utilities = [e.utilities[b] for b in self.order]
        self.count = Measure([e.counts[b] for b in self.order])
        self.root = Case(2 ** len(place) - 1, 0, e.everything, 0)

    def split(self, case: Case, node: Any) -> tuple[Case, Case]:
        """The node A: the claim is about atom A, or not. The node [A]: some member approves A, or none does."""
        members, taken, possible, counted = case
        a = index(array(node, 1)[0] if type(node) is list else node, len(self.approvers))
        if type(node) is list:
            require(not counted >> a & 1, "a tree repeats a question")
            return case._replace(counted=counted | 1 << a), case._replace(
                members=members & ~self.approvers[a]
            )
        require((possible & ~taken) >> a & 1, "a tree repeats a question")
        with_it = Case(members & self.approvers[a], taken | 1 << a, possible, counted)
        return with_it, Case(members, taken, possible & ~(1 << a), counted)

    def follow(self, tree: Any, is_closed: Callable[[Case], bool]) -> None:
        """The tree is in preorder, with null for a leaf."""
        waiting = [self.root]
        for node in array(tree):
            require(waiting, "a tree has nodes after its end")
            case = waiting.pop()
            if node is None:
                require(is_closed(case), "counting does not rule out a case")
            else:
                waiting += reversed(self.split(case, node))
        require(not waiting, "a tree leaves cases open")

    def largest_claim(self, claim: str, quota: Fraction, case: Case) -> Fraction:
        """No group with at most this quota has a larger claim in this case."""
        e = self.e
        goods, cake = e.size(case.possible & e.goods), e.size(case.possible & ~e.goods)
        if claim == "exact":
            fits = e.size(case.taken & e.goods) <= quota
            return min(quota, min(goods, quota - quota % e.divisor) + cake) if fits else ZERO
        t = min(quota, goods + cake)
        return t if claim == "any" else t - t % 1 if claim == "whole" else min(ONE, t - t % 1)

    def short_of(
        self, members: int, claim: Callable[[Fraction], Fraction], beta: Fraction, strict: bool
    ) -> int:
        """Whoever meets the whole group's claim is in no violating part of it. Drop those, and repeat."""
        while members and (t := claim(self.e.quota(self.count(members)))) > 0:
            poor = (bisect_right if strict else bisect_left)(self.utilities, t - beta)
            if not members >> poor:
                return members
            members &= (1 << poor) - 1
        return 0

    def candidates(self, axiom: Axiom, case: Case) -> int:
        """Ballots that include each group of this case that violates the axiom."""
        e, beta, strict = self.e, axiom.beta, axiom.strict
        unselected = case.possible & e.unselected
        if axiom.kind == "strong" and unselected & ~e.goods:
            beta, strict = ZERO, False
        if axiom.kind in ("any", "one"):
            sizes = [min((e.sizes[a] for a in members_of(unselected)), default=ONE)]
            sizes += [e.sizes[a] for a in members_of(unselected & case.taken) if axiom.kind == "one"]
            beta, strict = max(sizes), True

        def is_short(gap: Fraction) -> bool:
            return gap >= beta if strict else gap > beta

        # Each member has all that is selected of the claim's atoms, so t - u is at most the rest.
        if not is_short(e.size(unselected) - e.selected(unselected)):
            return 0
        members = self.short_of(
            case.members, lambda q: self.largest_claim(axiom.claim, q, case), beta, strict
        )
        if members and axiom.pooled:
            t = self.largest_claim(axiom.claim, e.quota(self.count(members)), case)
            return members if is_short(t - e.selected(case.taken | case.counted)) else 0
        return members

    def has_average(self, t: Fraction, average: Fraction | None, case: Case) -> bool:
        """Whether each t-cohesive group of this case averages so much. For None, whether there is no such group."""
        size = missing = math.ceil(t * self.e.n / self.e.alpha)
        if self.e.size(case.possible) < t or self.count(case.members) < size:
            return True
        # A larger group averages no less than the `size` worst-off agents.
        lowest = ZERO
        for i in members_of(case.members):
            copies = min(missing, self.e.counts[self.order[i]])
            lowest, missing = lowest + copies * self.utilities[i], missing - copies
            if not missing:
                break
        return average is not None and lowest >= average * size


# 5. Showing that no better bundle or no payments exist: a tree of cases, with multipliers at each leaf.


class Improvement(System):
    """A bundle that fits alpha, and is worse for nobody and better for somebody."""

    def __init__(self, e: Election) -> None:
        super().__init__(e)
        gain = total((self.x[a] - e.amounts[a]) * sum(e.counts[b] for b in e.approvers[a]) for a in e.atoms)
        self.rows = {"fits": total(self.x) <= e.alpha, "gain": gain > ZERO if e.cake else gain >= e.divisor}

    def need(self, b: int) -> tuple[Fraction, Linear]:
        """A utility that ballot b gets at least, if the second value is 1. Otherwise that value is 0."""
        return self.e.utilities[b], linear(ONE)

    def row(self, name: Any) -> Inequality:
        """["cover", b, F] is a knapsack cover inequality: what the atoms F cannot give b must come from the others."""
        if type(name) is not list:
            return super().row(name)
        e, (kind, ballot, atoms) = self.e, array(name, 3)
        require(kind == "cover", "an inequality is unknown")
        b, cover = index(ballot, len(e.ballots)), {index(a, len(e.atoms)) for a in array(atoms)}
        need, is_member = self.need(b)
        require((rest := need - sum(e.sizes[a] for a in cover)) > 0, "a cover is too large")
        # A good is taken whole, so one that is larger than the rest need only count for the rest.
        parts = [
            (f"x{a}", min(ONE, rest / e.sizes[a]) if a < e.m else 1) for a in e.ballots[b] if a not in cover
        ]
        return Linear(parts) >= is_member * rest


class Deviation(Improvement):
    """A bundle that a group can afford, and that lifts each member b above `bars[b]`. "yB" is 1 if ballot B belongs.

    Take one with the fewest members and atoms. Then the members who approve any of some atoms can pay for those:
    otherwise the other members could afford the rest of the bundle.
    """

    def __init__(self, e: Election, bars: Mapping[int, Fraction]) -> None:
        super().__init__(e)
        self.bars = {b: bar for b, bar in bars.items() if bar < sum(e.sizes[a] for a in e.ballots[b])}
        self.upper |= {f"y{b}": Fraction(b in self.bars) for b in range(len(e.ballots))}
        size, margin = total(self.x), Fraction(e.droop, e.n)
        self.rows = {"fits": size <= self.money(self.bars) - margin, "gain": size > ZERO}

    def money(self, ballots: Iterable[int]) -> Linear:
        share = (self.e.alpha + self.e.droop) / self.e.n
        return Linear((f"y{b}", self.e.counts[b] * share) for b in ballots)

    def need(self, b: int) -> tuple[Fraction, Linear]:
        e, bar = self.e, self.bars.get(b, ZERO)
        has_cake = any(a >= e.m for a in e.ballots[b])
        return bar if has_cake else bar - bar % e.divisor + e.divisor, variable(f"y{b}")

    def row(self, name: Any) -> Inequality:
        if type(name) is not list or name[:1] != ["pay"]:
            return super().row(name)
        atoms = {index(a, len(self.x)) for a in array(array(name, 2)[1])}
        return total(self.x[a] for a in atoms) <= self.money({b for a in atoms for b in self.e.approvers[a]})

    def cases(self, split: Any) -> list[list[Inequality]]:
        if array(split, 2)[0] != "member":
            return super().cases(split)
        require((b := index(split[1], len(self.e.ballots))) in self.bars, "a ballot cannot be a member")
        belongs, utility = variable(f"y{b}"), total(self.x[a] for a in self.e.ballots[b])
        return [[belongs >= ONE, utility > self.bars[b]], [belongs <= ZERO]]


def deviations(e: Election, axiom: Axiom, evidence: Any) -> Iterator[tuple[Deviation, Any]]:
    """The systems to refute, each with its tree. For FJR, each covers a range of the best-off member's utility."""
    if axiom.kind == "core":
        yield Deviation(e, dict(enumerate(e.utilities))), evidence
        return
    levels, done = sorted(set(e.utilities)), 0
    for part in (fields(part, "up_to tree") for part in array(evidence)):
        highest = number(part["up_to"])
        require(done < len(levels) and highest >= levels[done], "a range of utilities is empty")
        bars = {b: max(u, levels[done]) for b, u in enumerate(e.utilities) if u <= highest}
        yield Deviation(e, bars), part["tree"]
        done = bisect_right(levels, highest)
    require(done == len(levels), "some utilities are not covered")


def payment_rows(e: Election, x: Sequence[Linear]) -> dict[str, Inequality]:
    """Priceability. Each copy of ballot B has the budget "b", pays "pB,A" for atom A, and keeps "kB".

    Copies may pay alike, as averaging their payments keeps each condition.
    """
    rows = {"budget": variable("b") >= e.alpha / e.n}
    for b, ballot in enumerate(e.ballots):
        rows[f"spent {b}"] = Inequality(
            Linear([("b", -1), (f"k{b}", 1), *((f"p{b},{a}", 1) for a in ballot)]), "="
        )
    for a in e.atoms:
        rows[f"paid {a}"] = Inequality(Linear((f"p{b},{a}", e.counts[b]) for b in e.approvers[a]) - x[a], "=")
    return rows


def left_over(e: Election, a: int) -> Inequality:
    """The approvers of an unselected good keep at most its size together, and those of unselected cake nothing."""
    return Linear((f"k{b}", e.counts[b]) for b in e.approvers[a]) <= (e.sizes[a] if a < e.m else ZERO)


class Payments(System):
    """Budgets and payments for the allocation."""

    def __init__(self, e: Election) -> None:
        super().__init__(e)
        self.rows = payment_rows(e, list(map(linear, e.amounts)))
        self.rows |= {f"left {a}": left_over(e, a) for a in members_of(e.unselected)}


class Existence(System):
    """An allocation that satisfies all the named axioms."""

    def __init__(self, e: Election, names: Sequence[str]) -> None:
        super().__init__(e)
        self.axioms = {str(name): axiom_named(e, name) for name in names}
        self.rows = {"fits": total(self.x) <= e.alpha} | (
            payment_rows(e, self.x) if "priceable" in names else {}
        )

    def cases(self, split: Any) -> list[list[Inequality]]:
        """[axiom, witness]: some condition of that violation fails. ["priceable", A]: atom A is selected, or not."""
        name, subject = array(split, 2)
        if type(name) is not str or name not in self.axioms:
            return super().cases(split)
        if name == "priceable":
            a = index(subject, len(self.x))
            return [[self.x[a] >= self.e.sizes[a]], [left_over(self.e, a)]]
        conditions = violation(self.e, self.axioms[name], subject, self.x)
        return [[c.negated()] for c in conditions if set(c.form.terms) - {"1"} or not c.holds({})]


# 6. Runs of the sequential rules.


class Accounts:
    """A number for each ballot. Those who made the same purchases share one, which saves arithmetic."""

    def __init__(self, e: Election, start: Fraction) -> None:
        self.e, self.values, self.account = e, [start], [0] * len(e.ballots)

    def of_approvers(self, a: int) -> list[tuple[Fraction, int]]:
        """Each value, and how many approvers of the atom have it."""
        agents = Counter[int]()
        for b in self.e.approvers[a]:
            agents[self.account[b]] += self.e.counts[b]
        return [(self.values[account], count) for account, count in agents.items()]

    def change(self, a: int, new_value: Callable[[Fraction], Fraction]) -> None:
        moved: dict[int, int] = {}
        for b in self.e.approvers[a]:
            if (old := self.account[b]) not in moved:
                moved[old] = len(self.values)
                self.values.append(new_value(self.values[old]))
            self.account[b] = moved[old]


class EqualShares:
    """Generalized MES (Section 3.2). A step may buy any affordable part of a cheapest cell."""

    def __init__(self, e: Election, budget: Fraction) -> None:
        self.e, self.money, self.bought = e, Accounts(e, budget), [ZERO] * len(e.atoms)

    def price(self, a: int) -> Fraction | None:
        """The least rho at which the approvers can pay for it, each min(money, rho * size)."""
        payers = sorted(pair for pair in self.money.of_approvers(a) if pair[0])
        owed, sharing = self.e.sizes[a], sum(count for _, count in payers)
        for money, count in payers if self.bought[a] < self.e.sizes[a] else []:
            if a >= self.e.m or money * sharing >= owed:
                return owed / sharing / self.e.sizes[a]
            owed, sharing = owed - money * count, sharing - count
        return None

    def buy(self, a: int, amount: Fraction, price: Fraction) -> None:
        affordable = a < self.e.m or all(
            not money or money >= price * amount for money, _ in self.money.of_approvers(a)
        )
        require(affordable, "a step buys more cake than is affordable at its price")
        self.money.change(a, lambda money: max(ZERO, money - price * amount))


class Phragmen:
    """Agents earn money at rate 1. A good that fits is bought, with all they have, once its approvers hold its size."""

    def __init__(self, e: Election) -> None:
        require(not e.cake, "Phragmen's rule excludes cake")
        self.e, self.last_paid, self.bought, self.room = e, Accounts(e, ZERO), [ZERO] * len(e.atoms), e.alpha

    def price(self, a: int) -> Fraction | None:
        """The time at which it can be bought."""
        if self.bought[a] or self.e.sizes[a] > self.room or not (payers := self.last_paid.of_approvers(a)):
            return None
        return (self.e.sizes[a] + sum(time * count for time, count in payers)) / sum(
            count for _, count in payers
        )

    def buy(self, a: int, amount: Fraction, price: Fraction) -> None:
        self.room -= amount
        self.last_paid.change(a, lambda _: price)


def part(e: Election, atom: Any, amount: Any) -> tuple[int, Fraction]:
    a, size = index(atom, len(e.atoms)), number(amount)
    require(size == e.sizes[a] or (a >= e.m and 0 < size < e.sizes[a]), "an amount is no part of its atom")
    return a, size


def purchases(rule: EqualShares | Phragmen, steps: Any) -> list[Fraction]:
    """Each step [atom, amount] buys at the lowest price, and in the end nothing has a price. Returns the amounts."""
    e = rule.e
    # Prices never fall, so an atom whose last known price is high enough needs no new one.
    known = dict.fromkeys(e.atoms, ZERO)
    for a, amount in (part(e, *array(step, 2)) for step in array(steps)):
        if (price := rule.price(a)) is None or rule.bought[a] + amount > e.sizes[a]:
            raise InvalidError("a step buys what cannot be bought")
        for other in [other for other, old in known.items() if old < price]:
            if (new := rule.price(other)) is None:
                del known[other]
            else:
                require(new >= price, "a step passes over a cheaper or earlier atom")
                known[other] = new
        rule.buy(a, amount, price)
        rule.bought[a] += amount
    require(all(rule.price(a) is None for a in known), "the run stops too soon")
    return rule.bought


def greedy_rounds(e: Election, steps: Any) -> tuple[list[Fraction], list[Fraction]]:
    """GreedyEJR-M (Section 3.1). The last round has t = 0. Returns the least and the most that their union can hold."""
    groups, remaining, t = Groups(e), list(e.counts), ONE
    least, most = [ZERO] * len(e.atoms), [ZERO] * len(e.atoms)
    for step in (fields(step, "group bundle tree") for step in array(steps)):
        require(t > 0, "the run goes on after its end")
        bundle = dict(part(e, *entry) for entry in entries(step["bundle"]))
        group = {index(b, len(remaining)): number(copies) for b, copies in entries(step["group"])}
        t = sum(bundle.values(), ZERO)
        require(t <= sum(group.values()) * e.alpha / e.n, "a group is too small for its bundle")
        groups.count = Measure([remaining[b] for b in groups.order])

        def no_larger(case: Case, t: Fraction = t) -> bool:
            return groups.largest_claim("exact", groups.count(case.members) * e.alpha / e.n, case) <= t

        groups.follow(step["tree"], no_larger)
        for b, copies in group.items():
            require(
                copies.denominator == 1 and 0 < copies <= remaining[b], "a group has agents who have left"
            )
            require(set(bundle).issubset(e.ballots[b]), "a group does not share its bundle")
            remaining[b] -= int(copies)
        for a, amount in bundle.items():
            least[a], most[a] = max(least[a], amount), most[a] + amount
    require(t == 0, "the run stops too soon")
    return least, most


# 7. The claims.


def verify_verdict(e: Election, name: str, verdict: Any, evidence: Any) -> str:
    axiom = axiom_named(e, name)
    title = axiom.title + " under the Droop quota" * e.droop
    require(verdict in ("holds", "violated"), "a verdict is neither holds nor violated")
    if axiom.kind == "priceable" and verdict == "violated":
        Payments(e).refute(evidence)
    elif verdict == "violated":
        conditions = violation(e, axiom, evidence, list(map(linear, e.amounts)))
        require(all(condition.holds({}) for condition in conditions), "the witness shows no violation")
    elif axiom.kind == "priceable":
        values = {name: number(value) for name, value in entries(evidence)}
        require(all(value >= 0 for value in values.values()), "a payment is negative")
        require(all(row.holds(values) for row in Payments(e).rows.values()), "the payments break a condition")
    elif axiom.kind == "pareto":
        Improvement(e).refute(evidence)
    elif axiom.kind in ("core", "fjr"):
        for system, tree in deviations(e, axiom, evidence):
            system.refute(tree)
    elif axiom.kind == "ejr+":
        require(evidence == members_of(e.unselected), "the evidence does not list the unselected atoms")
        groups = Groups(e)
        for a in members_of(e.unselected):
            shortfall = (e.sizes[a], True) if a < e.m else (ZERO, False)
            require(
                not groups.short_of(groups.approvers[a], lambda quota: quota, *shortfall),
                "counting finds a violation",
            )
    else:
        groups = Groups(e)
        groups.follow(evidence, lambda case: not groups.candidates(axiom, case))
    return f"The allocation {'satisfies' if verdict == 'holds' else 'violates'} {title}."


def verify_degree(e: Election, claim: Any) -> str:
    claim = fields(claim, "t average group tree")
    t, average = number(claim["t"]), None if claim["average"] is None else number(claim["average"])
    require(t > 0 and not e.droop, "the degree is for t > 0 and the usual quota")
    groups = Groups(e)
    groups.follow(claim["tree"], lambda case: groups.has_average(t, average, case))
    if average is None:
        require(claim["group"] is None, "there is a group, but no average")
        return f"No group is t-cohesive for t = {t}."
    group = {index(b, len(e.ballots)): number(copies) for b, copies in entries(claim["group"])}
    require(
        all(c.denominator == 1 and 0 < c <= e.counts[b] for b, c in group.items()),
        "a group has unknown agents",
    )
    require(e.quota(size := sum(group.values())) >= t, "the worst group is too small")
    common = set(e.atoms).intersection(*(e.ballots[b] for b in group))
    require(sum(e.sizes[a] for a in common) >= t, "the worst group shares too little")
    require(
        sum(e.utilities[b] * c for b, c in group.items()) == average * size,
        "the worst group has another average",
    )
    return (
        f"For t = {t}, the lowest average satisfaction of a t-cohesive group (Definition 4.1) is {average}."
    )


def verify_run(e: Election, run: Any) -> str:
    run = fields(run, "rule steps", "budget completed")
    titles = {"mes": "Generalized MES", "phragmen": "sequential Phragmen", "greedy-ejr-m": "GreedyEJR-M"}
    require(
        run["rule"] in list(titles) and (run["rule"] == "mes" or "budget" not in run), "the rule is unknown"
    )
    title, completed = titles[run["rule"]], run.get("completed", False)
    require(type(completed) is bool, "completed is neither true nor false")
    if run["rule"] == "greedy-ejr-m":
        least, most = greedy_rounds(e, run["steps"])
    else:
        budget = number(run["budget"]) if "budget" in run else e.alpha / e.n
        require(budget > 0, "the budget is not positive")
        title += f" with the budget {budget} for each agent" if "budget" in run else ""
        least = most = purchases(
            EqualShares(e, budget) if run["rule"] == "mes" else Phragmen(e), run["steps"]
        )
    require(all(x >= low for x, low in zip(e.amounts, least)), "the allocation lacks what the run selects")
    require(
        completed or all(x <= high for x, high in zip(e.amounts, most)),
        "the run does not select the allocation",
    )
    sentence = (
        f"The allocation {'contains' if completed else 'is'} an outcome of {title}, under some tie-breaking."
    )
    return sentence + " The completion is not covered." * (completed or "budget" in run)


def verify_impossible(e: Election, claim: Any) -> str:
    claim = fields(claim, "axioms tree")
    system = Existence(e, array(claim["axioms"]))
    system.refute(claim["tree"])
    titles = " and ".join(axiom.title for axiom in system.axioms.values())
    return f"No allocation satisfies {titles}{' under the Droop quota' * e.droop}."


def verify(document: Any) -> list[str]:
    """What the certificate shows, in words. Raises InvalidError or NoCertificateError."""
    if type(document) is not dict or not {"version", "instance", "verdicts"} <= set(document):
        raise NoCertificateError("it lacks one of the keys version, instance and verdicts")
    if type(document["version"]) is not int or document["version"] != VERSION:
        raise NoCertificateError(f"this checker reads certificates of version {VERSION}")
    fields(document, "version instance allocation verdicts evidence", "quota degree run impossible")
    require(document.get("quota", "hare") in ("hare", "droop"), "the quota is unknown")
    allocation, verdicts = document["allocation"], dict(entries(document["verdicts"]))
    e = Election(document["instance"], allocation, document.get("quota") == "droop")
    require(
        dict(entries(document["evidence"])).keys() == verdicts.keys(), "verdicts and evidence do not match"
    )
    claims: list[tuple[str, Callable[..., str], tuple[Any, ...]]] = [
        (name, verify_verdict, (name, verdict, document["evidence"][name]))
        for name, verdict in verdicts.items()
    ]
    claims += [
        (key, f, (document[key],))
        for key, f in (("degree", verify_degree), ("run", verify_run))
        if key in document
    ]
    require(allocation is not None or not claims, "there is no allocation")
    claims += (
        [("impossible", verify_impossible, (document["impossible"],))] if "impossible" in document else []
    )
    require(claims, "nothing is claimed")
    sizes = ", with sizes" * e.sized
    lines = [
        f"The instance has {e.n} agents, {e.m} goods{sizes}, cake of length {e.cake}, and alpha = {e.alpha}."
    ]
    lines += [] if allocation is None else [f"The allocation is {json.dumps(allocation)}, and fits alpha."]
    for name, verifier, arguments in claims:
        try:
            lines.append(verifier(e, *arguments))
        except InvalidError as error:
            raise InvalidError(f"{json.dumps(name[:40])}: {error}") from None
    if allocation is not None and "run" not in document:
        lines.append("That a rule chooses this allocation, or that it is optimal, is not covered.")
    return lines


def read(path: str) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError("a key is repeated")
        return dict(pairs)

    try:
        with Path(path).open("rb") as file:
            if len(data := file.read(MOST_BYTES + 1)) > MOST_BYTES:
                raise NoCertificateError(f"it has more than {MOST_BYTES:,} bytes")
        return json.loads(data, object_pairs_hook=unique)
    except (OSError, ValueError, RecursionError) as error:
        raise NoCertificateError(f"it cannot be read as JSON: {error}") from None


def main(arguments: Sequence[str]) -> int:
    try:
        if len(arguments) != 1:
            raise NoCertificateError("give one file, as in: python -I -S checker.py CERTIFICATE.json")
        print("Valid.", *verify(read(arguments[0])), sep="\n")
    except InvalidError as error:
        print(f"Not valid: {error}.")
        return 1
    except NoCertificateError as error:
        print(f"No certificate: {error}.", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
