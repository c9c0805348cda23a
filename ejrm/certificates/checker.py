"""Verify an ejrm certificate: python -I -S checker.py CERTIFICATE.json

The exit code is 0 if it is valid, 1 if it is not, and 2 if the file is no certificate. This file needs only
Python 3.10, and shares no code with the methods that found the evidence. It follows that evidence, and does no search.

The definitions are those of Lu, Peters, Aziz, Bei and Suksompong, "Approval-Based Voting with Mixed Goods".
An *atom* is a good, or a cell of cake between two neighbouring endpoints of the ballots. Atoms are numbered from 0:
the goods as listed, then the cells from the left. Distinct *ballots* are numbered from 0 as they first appear.
Only the selected amount of each atom matters, as each agent approves all of it or none.

Calls of `spend` only limit the work. They cannot make a certificate valid, so a referee may skip them.
"""

from __future__ import annotations

import json
import math
import re
import sys
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from fractions import Fraction
from functools import cached_property
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, NamedTuple

VERSION = 1
MOST_BYTES = 2**27
MOST_DIGITS = 4000  # Of a number, and of the common denominator of sizes or amounts.
TOO_LONG = 10**MOST_DIGITS
MOST_APPROVALS = 10**7  # Pairs of a ballot and an atom that it approves.
MOST_PAIRS = 10**9  # Pairs of a ballot and any atom.
FREE_STEPS, STEPS_PER_BYTE = 10**7, 200
STEPS_LEFT: ContextVar[int | None] = ContextVar("steps left", default=None)  # Set only within `verify`.
ZERO, ONE = Fraction(0), Fraction(1)


# 1. Reading. Whatever is not understood is rejected.


class InvalidError(Exception):
    """The evidence does not show what is claimed."""


class LimitError(InvalidError):
    """The certificate is beyond the limits, whether or not its claims are true."""


class NoCertificateError(Exception):
    """The file is something else."""


def require(condition: object, fault: str, error: type[Exception] = InvalidError) -> None:
    if not condition:
        raise error(fault)


def spend(steps: int, *numbers: Fraction | int) -> None:
    """Count work on these numbers. A step is about a microsecond, and arithmetic is quadratic in their length."""
    if (left := STEPS_LEFT.get()) is not None:
        bits = 0
        for value in numbers:
            bits += value.numerator.bit_length() + value.denominator.bit_length()
        left -= steps * (1 + bits * bits // 2**21)
        require(left >= 0, "checking takes more steps than a certificate of this size may", LimitError)
        STEPS_LEFT.set(left)


def add(values: Iterable[Fraction | int]) -> Fraction:
    result = ZERO
    for value in values:
        result += value
        spend(3, result, value)
    return result


def fields(value: Any, required: str, optional: str = "") -> dict[str, Any]:
    """An object with all the required keys, and no others but optional ones."""
    given, allowed = dict(entries(value)), f"{required} {optional}".split()
    for key in required.split():
        require(key in given, f'the key "{key}" is missing')
    for key in given:
        if key not in allowed:
            raise InvalidError(f"the key {quoted(key)} is unknown or has no use here")
    return given


def quoted(text: object) -> str:
    """A user's text, short and in printable ASCII."""
    return json.dumps(str(text)[:40])


def array(value: Any, length: int | None = None) -> list[Any]:
    require(type(value) is list, "expected a list")
    require(length in (None, len(value)), f"expected a list of length {length}")
    return list(value)


def entries(value: Any) -> list[tuple[str, Any]]:
    require(type(value) is dict, "expected an object")
    return list(value.items())


def number(value: Any) -> Fraction:
    text = str(value) if type(value) in (int, str) else ""
    require(re.fullmatch("-?[0-9]+(/0*[1-9][0-9]*)?", text), 'expected a number such as "9/10"')
    longest = max(map(len, text.lstrip("-").split("/")))
    require(longest <= MOST_DIGITS, f"a number has more than {MOST_DIGITS} digits", LimitError)
    return Fraction(value)


def index(value: Any, end: int) -> int:
    """One of 0, ..., end - 1."""
    require(type(value) is int and 0 <= value < end, "expected the number of an atom, ballot or assumption")
    return int(value)


def indices(value: Any, end: int) -> set[int]:
    found = {index(entry, end) for entry in array(value)}
    require(len(found) == len(value), "an atom or ballot is repeated")
    return found


def indexed(value: Any, end: int) -> dict[int, Any]:
    """An object whose keys are indices."""
    require(
        all(re.fullmatch("0|[1-9][0-9]{0,9}", str(key)) for key, _ in entries(value)), "a key is no index"
    )
    return {index(int(key), end): entry for key, entry in value.items()}


def members_of(mask: int) -> list[int]:
    """A set of numbers is an integer, with bit i for the number i."""
    spend(mask.bit_length() // 16)
    return [i for i, bit in enumerate(bin(mask)[:1:-1]) if bit == "1"]


def mask_of(numbers: Iterable[int], end: int) -> int:
    spend(2 + end // 64)
    bits = bytearray(b"0" * (end + 1))
    for i in numbers:
        bits[end - i] = ord("1")
    return int(bits, 2)


class Measure:
    """Sums of some values >= 0, which are kept as whole multiples of one fraction."""

    def __init__(self, values: Sequence[Fraction | int]) -> None:
        self.denominator = 1
        for value in values:
            self.denominator = math.lcm(self.denominator, value.denominator)
            require(self.denominator < TOO_LONG, "a common denominator is too long", LimitError)
        spend(len(values), self.denominator, max(values, default=0))
        self.whole = [value.numerator * (self.denominator // value.denominator) for value in values]
        self.places = max(self.whole, default=0).bit_length()

    def of(self, numbers: Sequence[int]) -> Fraction:
        """The sum of the values with these numbers."""
        spend(len(numbers) * (1 + self.places // 2000) // 4)
        return self._fraction(sum(self.whole[i] for i in numbers))

    def __call__(self, mask: int) -> Fraction:
        """The sum over a set. Many short values are added one binary digit at a time, which is faster."""
        if self.places >= len(self.whole):
            return self.of(members_of(mask))
        spend(self.places * (1 + len(self.whole) // 2000))
        return self._fraction(
            sum((mask & ones).bit_count() << place for place, ones in enumerate(self._ones))
        )

    @cached_property
    def _ones(self) -> list[int]:
        """For each binary place, the values that have a 1 there."""
        spend(len(self.whole) * self.places // 4)
        return [
            mask_of((i for i, value in enumerate(self.whole) if value >> place & 1), len(self.whole))
            for place in range(self.places)
        ]

    def _fraction(self, whole: int) -> Fraction:
        spend(4, whole, self.denominator)
        return Fraction(whole, self.denominator)


class Election:
    """An instance (Section 2) in atoms and distinct ballots, with an allocation. Counts are never expanded."""

    def __init__(self, instance: Any, allocation: Any = None, droop: bool = False) -> None:
        instance = fields(instance, "alpha goods agents", "version sizes cake")
        version = instance.get("version", 1)
        require(type(version) is int and version in (1, 2), "the instance has an unknown version")
        self.alpha, self.cake = number(instance["alpha"]), number(instance.get("cake", 0))
        self.names, sizes = array(instance["goods"]), dict(entries(instance.get("sizes", {})))
        require(all(type(name) is str for name in self.names), "a good's name is not text")
        self.numbers, self.m = {name: a for a, name in enumerate(self.names)}, len(self.names)
        require(len(self.numbers) == self.m, "a good is repeated")
        require(sizes.keys() <= self.numbers.keys(), "an unknown good has a size")
        self.sizes = [number(sizes.get(name, 1)) for name in self.names]
        require(min([self.alpha, *self.sizes]) > 0 and self.cake >= 0, "alpha or a size is not positive")
        self.sized, self.droop = any(size != 1 for size in self.sizes), droop
        is_committee = self.alpha.denominator == 1 and not self.sized and not self.cake
        require(is_committee or not droop, "the Droop quota needs a whole alpha, no sizes and no cake")
        self._read_agents(array(instance["agents"]))

        self.size, self.goods, self.everything = Measure(self.sizes), 2**self.m - 1, 2 ** len(self.atoms) - 1
        # Any set of goods has a size that is a multiple of this.
        self.divisor = Fraction(math.gcd(*self.size.whole[: self.m]) or 1, self.size.denominator)
        self.amounts = self._amounts(fields({} if allocation is None else allocation, "", "goods cake"))
        self.selected = Measure(self.amounts)
        require(self.selected.of(self.atoms) <= self.alpha, "the allocation is larger than alpha")
        self.utilities = [self.selected.of(ballot) for ballot in self.ballots]
        self.unselected = mask_of((a for a in self.atoms if self.amounts[a] < self.sizes[a]), len(self.atoms))

    def _read_agents(self, agents: list[Any]) -> None:
        """Merge equal ballots, cut the cake, and list each ballot's atoms and each atom's ballots."""
        require(agents, "there is no agent")
        bundles, counts = (
            {},
            Counter[str](),
        )  # By their text, as numbers can be made to collide in a hash table.
        for agent in (fields(entry, "", "name goods cake count") for entry in agents):
            require(type(agent.get("name", "")) is str, "an agent's name is not text")
            count, bundle = number(agent.get("count", 1)), self._bundle(agent)
            require(count >= 1 and count.denominator == 1, "a count is not a positive integer")
            bundles[text := repr(bundle)] = bundle
            counts[text] += int(count)
        self.counts, self.n = list(counts.values()), sum(counts.values())
        all_ends = [ZERO, self.cake, *(end for _, ends in bundles.values() for end in ends)]
        self.cuts = [end for end, _ in groupby(sorted(all_ends))]
        self.sizes += [end - start for start, end in pairwise(self.cuts)]
        self.atoms = range(len(self.sizes))
        require(len(bundles) * len(self.atoms) <= MOST_PAIRS, "too many ballots and atoms", LimitError)
        self.ballots: list[list[int]] = []
        self.approvers: list[list[int]] = [[] for _ in self.atoms]
        self.approvals = 0
        for b, (goods, ends) in enumerate(bundles.values()):
            cells = [self.m + bisect_left(self.cuts, end) for end in ends]
            self.ballots.append([*goods, *(a for run in zip(cells[::2], cells[1::2]) for a in range(*run))])
            self.approvals += len(self.ballots[b])
            require(self.approvals <= MOST_APPROVALS, "too many approvals", LimitError)
            for a in self.ballots[b]:
                self.approvers[a].append(b)

    def _bundle(self, bundle: Mapping[str, Any]) -> tuple[tuple[int, ...], tuple[Fraction, ...]]:
        """Its goods, and the ends of its intervals, which must be disjoint and in order."""
        names = array(bundle.get("goods", []))
        require(all(type(name) is str and name in self.numbers for name in names), "a good is unknown")
        require(len(set(names)) == len(names), "a good is repeated")
        ends = tuple(number(end) for interval in array(bundle.get("cake", [])) for end in array(interval, 2))
        require(all(one < other for one, other in pairwise(ends)), "intervals are out of order")
        require(not ends or (ends[0] >= 0 and ends[-1] <= self.cake), "an interval is outside the cake")
        return tuple(sorted(self.numbers[name] for name in names)), ends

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
        spend(10, agents, self.alpha, self.n)
        if self.droop:
            return Fraction((agents * (self.alpha + 1) - 1) // self.n)
        return agents * self.alpha / self.n

    def copies(self, group: Any, most: Sequence[int]) -> dict[int, int]:
        """A group that is given as the number of copies of each of its ballots."""
        found = {b: number(copies) for b, copies in indexed(group, len(most)).items()}
        exist = all(copies.denominator == 1 and 0 < copies <= most[b] for b, copies in found.items())
        require(exist, "a group has agents who are not there")
        return {b: int(copies) for b, copies in found.items()}


# 2. Linear inequalities.


class Linear:
    """A sum of multiples of named variables. The name "1" stands for the constant 1."""

    def __init__(self, terms: Iterable[tuple[str, Fraction | int]] = ()) -> None:
        self.terms: dict[str, Fraction | int] = {}
        for name, factor in terms:
            self.terms[name] = self.terms[name] + factor if name in self.terms else factor
            spend(4, self.terms[name])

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
        terms = self.form.terms.items()
        value = add(factor * (ONE if name == "1" else values.get(name, 0)) for name, factor in terms)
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

    @cached_property
    def variables(self) -> set[str]:
        return {*self.upper, *(name for row in self.rows.values() for name in row.form.terms)} - {"1"}

    def row(self, name: Any) -> Inequality:
        require(type(name) is str and name in self.rows, "an inequality is unknown")
        return self.rows[name]

    def cases(self, split: Any) -> list[list[Inequality]]:
        """Lists of inequalities, of which a counterexample meets at least one list."""
        kind, subject = array(split, 2)
        if kind == "good":
            a = index(subject, self.e.m)
            return [[self.x[a] >= self.e.sizes[a]], [self.x[a] <= ZERO]]
        if kind == "multiple":
            # Goods are whole, so the size of those among them is a multiple of their greatest common divisor.
            listed, times = array(subject, 2)
            goods, k = {index(a, self.e.m) for a in array(listed)}, number(times)
            require(goods and k.denominator == 1, "a multiple is not whole, or of no goods")
            spend(len(goods), self.e.size.denominator, k)
            divisor = Fraction(math.gcd(*(self.e.size.whole[a] for a in goods)), self.e.size.denominator)
            size = total(self.x[a] for a in goods)
            return [[size >= k * divisor], [size <= (k - 1) * divisor]]
        require(kind == "sign", "a case distinction is unknown")
        form = Linear((name, number(factor)) for name, factor in entries(subject))
        require(all(name == "1" or name in self.variables for name in form.terms), "a variable is unknown")
        return [[form >= ZERO], [form < ZERO]]

    def refute(self, tree: Any) -> None:
        """The tree is in preorder. It splits the counterexamples into cases, and shows that each is empty."""
        assumed: list[Inequality] = []
        waiting: list[tuple[int, list[Inequality]]] = [(0, [])]
        for node in array(tree):
            require(waiting, "a tree has nodes after its end")
            depth, case = waiting.pop()
            assumed[depth:] = case
            if type(node) is dict and "split" in node:
                cases = self.cases(fields(node, "split")["split"])
                waiting += [(len(assumed), case) for case in reversed(cases)]
            else:
                self._contradict(fields(node, "sum")["sum"], assumed)
        require(not waiting, "a tree leaves cases open")

    def _contradict(self, multiples: Any, assumed: Sequence[Inequality]) -> None:
        """The multiples of inequalities add up to one that no values within the bounds meet."""
        forms, strict = [], False
        for name, text in (array(multiple, 2) for multiple in array(multiples)):
            row = assumed[index(name, len(assumed))] if type(name) is int else self.row(name)
            factor = number(text)
            require(factor > 0 or (factor < 0 and row.relation == "="), "a multiplier is not positive")
            forms.append(row.form * factor)
            strict = strict or row.relation == ">"
        terms = total(forms).terms
        constant = terms.pop("1", 0)
        rising = [name for name in terms if terms[name] > 0]
        require(all(name in self.upper for name in rising), "a sum of inequalities is no contradiction")
        largest = constant + add(terms[name] * self.upper[name] for name in rising)
        require(largest < 0 or (largest == 0 and strict), "a sum of inequalities is no contradiction")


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


# The required and the optional keys of a witness, for each kind of axiom.
WITNESS_KEYS = {
    "": ("group t bundle", ""),
    "strong": ("group t bundle", "item"),
    "any": ("group t bundle item", ""),
    "one": ("group t bundle item", ""),
    "ejr+": ("group t item", "bundle"),
    "core": ("group bundle", ""),
    "fjr": ("group bundle level", ""),
    "pareto": ("group bundle", ""),
}


def axiom_named(e: Election, name: Any) -> Axiom:
    require(type(name) is str, "an axiom's name is not text")
    require(not e.droop or name in ("jr", "pjr", "ejr", "ejr+", "fjr", "core"), "an axiom has no Droop form")
    if match := re.fullmatch("(weak-)?ejr-beta:([0-9/]+)", name):
        title = f"{'weak ' * bool(match[1])}EJR-beta for beta = {match[2]}"
        return Axiom(title, "any", number(match[2]), strict=not match[1])
    require(name in AXIOMS, "an axiom is unknown")
    require(not e.cake or name not in ("jr", "pjr", "ejr-up-to-any", "ejr-up-to-one"), "it excludes cake")
    require(not e.sized or name not in ("jr", "ejr-1", "strong-ejr-1", "pjr-1"), "it excludes sizes")
    if e.sized and name in ("ejr", "pjr"):
        return AXIOMS[f"{name}-m"]._replace(title=f"{name.upper()}, which with sizes means {name.upper()}-M")
    return AXIOMS[name]


def violation(e: Election, axiom: Axiom, witness: Any, x: Sequence[Linear]) -> list[Inequality]:
    """If an allocation with amounts x meets all of these, it violates the axiom. A group has all copies of its ballots.

    The amounts of cake in the witness's bundle may depend on x.
    """

    def form(value: Any) -> Linear:
        """A number, or the factors of "1" and of the amounts "xA"."""
        terms = dict(entries(value)) if type(value) is dict else {"1": value}
        constant = linear(number(terms.pop("1", 0)))
        require(all(name.startswith("x") for name in terms), "a variable is unknown")
        factors = indexed({name[1:]: factor for name, factor in terms.items()}, len(x))
        return total([constant, *(x[a] * number(factor) for a, factor in factors.items())])

    witness = fields(witness, *WITNESS_KEYS[axiom.kind])
    group = indices(witness["group"], len(e.ballots))
    require(group, "a group is empty")
    spend(sum(len(e.ballots[b]) for b in group))
    quota = e.quota(sum(e.counts[b] for b in group))
    bundle = {a: form(amount) for a, amount in indexed(witness.get("bundle", {}), len(x)).items()}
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
        level = form(witness["level"])
        gains = [condition for b in sorted(group) for condition in (new(b) > level, level >= old(b))]
        return [*conditions, size <= quota, *gains]
    if axiom.kind == "pareto":
        gain = total(new(b) - old(b) for b in group)
        return [*conditions, size <= e.alpha, gain > ZERO, *(new(b) >= old(b) for b in range(len(e.ballots)))]

    # The others are about what the group shares. `item` is a common atom that is not fully selected.
    item = index(witness["item"], len(x)) if "item" in witness else None
    require(axiom.claim or not bundle, "a bundle has no use here")
    shared = {*bundle, *([] if item is None else [item])}
    require(all(shared.issubset(e.ballots[b]) for b in group), "a group does not share its bundle")
    t, beta, strict = number(witness["t"]), axiom.beta, axiom.strict
    require(0 < t <= quota, "a group is too small for its t")
    require(axiom.claim != "whole" or t.denominator == 1, "t is not whole")
    require(axiom.claim != "one" or t == 1, "t is not 1")
    conditions += [size >= t] if axiom.claim else []
    conditions += [size <= t] if axiom.claim == "exact" else []
    if item is not None:
        require(axiom.kind != "strong" or item >= e.m, "the item is not cake")
        require(axiom.kind not in ("any", "one") or item in bundle, "the item is not in the bundle")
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
        spend(e.approvals // 4)
        spend(10 * len(e.ballots), max(e.utilities), e.selected.denominator)
        self.e, self.order = e, sorted(range(len(e.ballots)), key=e.utilities.__getitem__)
        place = {b: i for i, b in enumerate(self.order)}
        self.approvers = [mask_of(map(place.__getitem__, ballots), len(place)) for ballots in e.approvers]
        self.utilities = [e.utilities[b] for b in self.order]
        self.count = Measure([e.counts[b] for b in self.order])
        self.root = Case(2 ** len(place) - 1, 0, e.everything, 0)

    def split(self, case: Case, node: Any) -> tuple[Case, Case]:
        """The node A: the claim is about atom A, or not. The node [A]: some member approves A, or none does."""
        members, taken, possible, counted = case
        spend((len(self.order) + 2 * len(self.approvers)) // 32)
        a = index(array(node, 1)[0] if type(node) is list else node, len(self.approvers))
        if type(node) is list:
            require(not counted >> a & 1, "a tree repeats a question")
            some = Case(members, taken, possible, counted | 1 << a)
            return some, Case(members & ~self.approvers[a], taken, possible, counted)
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
        spend(10, quota, e.divisor)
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
            spend(20, t, beta, self.utilities[-1])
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
            spend(unselected.bit_count(), 1 << e.size.places, e.size.denominator)
            sizes = [min((e.sizes[a] for a in members_of(unselected)), default=ONE)]
            sizes += [e.sizes[a] for a in members_of(unselected & case.taken) if axiom.kind == "one"]
            beta, strict = max(sizes), True

        def is_short(gap: Fraction) -> bool:
            spend(4, gap, beta)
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
        spend(10, t, self.e.n, self.e.alpha, average or 0)
        size = missing = math.ceil(t * self.e.n / self.e.alpha)
        if self.e.size(case.possible) < t or self.count(case.members) < size:
            return True
        # A larger group averages no less than the `size` worst-off agents.
        lowest = ZERO
        for i in members_of(case.members):
            copies = min(missing, self.e.counts[self.order[i]])
            lowest, missing = lowest + copies * self.utilities[i], missing - copies
            spend(6, lowest)
            if not missing:
                break
        return average is not None and lowest >= average * size


# 5. Showing that no better bundle or no payments exist: a tree of cases, with multipliers at each leaf.


class Improvement(System):
    """A bundle that fits alpha, and is worse for nobody and better for somebody."""

    def __init__(self, e: Election) -> None:
        super().__init__(e)
        spend(e.approvals)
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
        b, cover = index(ballot, len(e.ballots)), indices(atoms, len(e.atoms))
        need, is_member = self.need(b)
        require((rest := need - e.size.of(list(cover))) > 0, "a cover is too large")
        # A good is taken whole, so one that is larger than the rest need only count for the rest.
        spend(len(e.ballots[b]), rest)
        others = (a for a in e.ballots[b] if a not in cover)
        parts = ((f"x{a}", min(ONE, rest / e.sizes[a]) if a < e.m else 1) for a in others)
        return Linear(parts) >= is_member * rest


class Deviation(Improvement):
    """A bundle that a group can afford, and that lifts each member b above `bars[b]`. "yB" is 1 if ballot B belongs.

    Take one with the fewest members and atoms. Then the members who approve any of some atoms can pay for those:
    otherwise the other members could afford the rest of the bundle.
    """

    def __init__(self, e: Election, bars: Mapping[int, Fraction]) -> None:
        super().__init__(e)
        self.bars = {b: bar for b, bar in bars.items() if bar < e.size.of(e.ballots[b])}
        self.upper |= {f"y{b}": Fraction(b in self.bars) for b in range(len(e.ballots))}
        size, margin = total(self.x), Fraction(e.droop, e.n)
        self.rows = {"fits": size <= self.money(self.bars) - margin, "gain": size > ZERO}

    def money(self, ballots: Iterable[int]) -> Linear:
        spend(4, self.e.alpha, self.e.n)
        share = (self.e.alpha + self.e.droop) / self.e.n
        return Linear((f"y{b}", self.e.counts[b] * share) for b in ballots)

    def need(self, b: int) -> tuple[Fraction, Linear]:
        e, bar = self.e, self.bars.get(b, ZERO)
        has_cake = any(a >= e.m for a in e.ballots[b])
        return bar if has_cake else bar - bar % e.divisor + e.divisor, variable(f"y{b}")

    def row(self, name: Any) -> Inequality:
        if type(name) is not list or name[:1] != ["pay"]:
            return super().row(name)
        atoms = indices(array(name, 2)[1], len(self.x))
        spend(sum(len(self.e.approvers[a]) for a in atoms) // 8)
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
    levels, done = sorted(e.utilities), 0
    for part in (fields(part, "up_to tree") for part in array(evidence)):
        highest = number(part["up_to"])
        require(done < len(levels) and highest >= levels[done], "a range of utilities is empty")
        spend(4 * len(levels), highest, e.selected.denominator)
        bars = {b: max(u, levels[done]) for b, u in enumerate(e.utilities) if u <= highest}
        yield Deviation(e, bars), part["tree"]
        done = bisect_right(levels, highest)
    require(done == len(levels), "some utilities are not covered")


def payment_rows(e: Election, x: Sequence[Linear]) -> dict[str, Inequality]:
    """Priceability. Each copy of ballot B has the budget "b", pays "pB,A" for atom A, and keeps "kB".

    Copies may pay alike, as averaging their payments keeps each condition.
    """
    spend(30 * e.approvals)
    rows = {"budget": variable("b") >= e.alpha / e.n}
    for b, ballot in enumerate(e.ballots):
        spent = Linear([(f"k{b}", 1), *((f"p{b},{a}", 1) for a in ballot), ("b", -1)])
        rows[f"spent {b}"] = Inequality(spent, "=")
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
        self.axioms = dict(zip(names, [axiom_named(e, name) for name in names]))
        require(0 < len(self.axioms) == len(names), "the axioms are missing or repeated")
        self.rows = {"fits": total(self.x) <= e.alpha}
        if "priceable" in names:
            self.rows |= payment_rows(e, self.x)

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
        spend(len(self.e.approvers[a]))
        for account in agents:
            spend(20, self.values[account])
        return [(self.values[account], count) for account, count in agents.items()]

    def change(self, a: int, new_value: Callable[[Fraction], Fraction]) -> None:
        moved: dict[int, int] = {}
        for b in self.e.approvers[a]:
            if (old := self.account[b]) not in moved:
                moved[old] = len(self.values)
                self.values.append(new_value(self.values[old]))
            self.account[b] = moved[old]


class EqualShares:
    """Generalized MES (Section 3.2). Of a cheapest cell, a step buys as much as is affordable."""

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
            spend(4, owed)
        return None

    def buy(self, a: int, amount: Fraction, price: Fraction) -> None:
        if a >= self.e.m:
            poorest = min(money for money, _ in self.money.of_approvers(a) if money)
            most = min(self.e.sizes[a] - self.bought[a], poorest / price)
            require(amount == most, "a step buys more or less cake than is affordable at its price")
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
        spent = add(time * count for time, count in payers)
        return (self.e.sizes[a] + spent) / sum(count for _, count in payers)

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
        if (price := rule.price(a)) is None:
            raise InvalidError("a step buys what cannot be bought")
        spend(len(known), price)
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
        bundle = dict(part(e, *entry) for entry in indexed(step["bundle"], len(e.atoms)).items())
        group, t = e.copies(step["group"], remaining), add(bundle.values())
        require(t <= sum(group.values()) * e.alpha / e.n, "a group is too small for its bundle")
        groups.count = Measure([remaining[b] for b in groups.order])

        def no_larger(case: Case, t: Fraction = t) -> bool:
            spend(10, t, e.alpha, e.n)
            return groups.largest_claim("exact", groups.count(case.members) * e.alpha / e.n, case) <= t

        groups.follow(step["tree"], no_larger)
        for b, copies in group.items():
            spend(len(e.ballots[b]) // 8)
            require(set(bundle).issubset(e.ballots[b]), "a group does not share its bundle")
            remaining[b] -= copies
        for a, amount in bundle.items():
            least[a], most[a] = max(least[a], amount), add([most[a], amount])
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
        system, values = Payments(e), {name: number(value) for name, value in entries(evidence)}
        require(values.keys() <= system.variables - system.upper.keys(), "a variable is unknown")
        require(all(value >= 0 for value in values.values()), "a payment is negative")
        require(all(row.holds(values) for row in system.rows.values()), "the payments break a condition")
    elif axiom.kind == "pareto":
        Improvement(e).refute(evidence)
    elif axiom.kind in ("core", "fjr"):
        for deviation, tree in deviations(e, axiom, evidence):
            deviation.refute(tree)
    elif axiom.kind == "ejr+":
        groups, atoms = Groups(e), [index(a, len(e.atoms)) for a in array(evidence)]
        require(atoms == members_of(e.unselected), "the evidence does not list the unselected atoms")
        for a in atoms:
            beta, strict = (e.sizes[a], True) if a < e.m else (ZERO, False)
            short = groups.short_of(groups.approvers[a], lambda quota: quota, beta, strict)
            require(not short, "counting finds a violation")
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
    group = e.copies(claim["group"], e.counts)
    require(e.quota(size := sum(group.values())) >= t, "the worst group is too small")
    common = set(e.atoms).intersection(*(e.ballots[b] for b in group))
    require(e.size.of(list(common)) >= t, "the worst group shares too little")
    utility = add(e.utilities[b] * copies for b, copies in group.items())
    require(utility == average * size, "the worst group has another average")
    return (
        f"For t = {t}, the lowest average satisfaction of a t-cohesive group (Definition 4.1) is {average}."
    )


def verify_run(e: Election, run: Any) -> str:
    run = fields(run, "rule steps", "budget completed")
    rule, completed = run["rule"], run.get("completed", False)
    require(rule == "mes" or "budget" not in run, "only MES has a budget")
    require(type(completed) is bool, "completed is neither true nor false")
    if rule == "mes":
        budget = number(run["budget"]) if "budget" in run else e.alpha / e.n
        require(budget > 0, "the budget is not positive")
        title = "Generalized MES" + (f" with the budget {budget} for each agent" if "budget" in run else "")
        least = most = purchases(EqualShares(e, budget), run["steps"])
    elif rule == "phragmen":
        title = "sequential Phragmen"
        least = most = purchases(Phragmen(e), run["steps"])
    else:
        require(rule == "greedy-ejr-m", "the rule is unknown")
        title = "GreedyEJR-M"
        least, most = greedy_rounds(e, run["steps"])
    require(all(x >= low for x, low in zip(e.amounts, least)), "the allocation lacks what the run selects")
    within = all(x <= high for x, high in zip(e.amounts, most))
    require(within or completed, "the run does not select the allocation")
    return (
        f"The allocation {'contains' if completed else 'is'} an outcome of {title}, under some tie-breaking."
        + " Cake is compared by its length in each cell." * (rule == "mes" and e.cake > 0)
        + " The completion is not covered." * (completed or "budget" in run)
    )


def verify_impossible(e: Election, claim: Any) -> str:
    claim = fields(claim, "axioms tree")
    system = Existence(e, array(claim["axioms"]))
    system.refute(claim["tree"])
    titles = " and ".join(axiom.title for axiom in system.axioms.values())
    return f"No allocation satisfies {titles}{' under the Droop quota' * e.droop}."


def verify_claims(document: dict[str, Any]) -> list[str]:
    fields(document, "version instance allocation verdicts evidence", "quota degree run impossible")
    require(document.get("quota", "hare") in ("hare", "droop"), "the quota is unknown")
    allocation = document["allocation"]
    verdicts, evidence = dict(entries(document["verdicts"])), dict(entries(document["evidence"]))
    require(evidence.keys() == verdicts.keys(), "verdicts and evidence do not match")
    is_judged = bool(verdicts) or "degree" in document or "run" in document
    require(is_judged or "impossible" in document, "nothing is claimed")
    require(allocation is not None or not is_judged, "there is no allocation")
    e = Election(document["instance"], allocation, document.get("quota") == "droop")

    agents, goods = (
        f"{e.n} agent" + "s" * (e.n != 1),
        f"{e.m} good" + "s" * (e.m != 1) + " with sizes" * e.sized,
    )
    cake = f"cake of length {e.cake}" if e.cake else "no cake"
    lines = [f"The instance has {agents}, {goods}, {cake}, and alpha = {e.alpha}."]
    if allocation is not None:
        lines.append(f"The allocation is {json.dumps(allocation)}, and fits alpha.")
    name = ""
    try:
        for name, verdict in verdicts.items():
            lines.append(verify_verdict(e, name, verdict, evidence[name]))
        for name, verifier in (
            ("degree", verify_degree),
            ("run", verify_run),
            ("impossible", verify_impossible),
        ):
            if name in document:
                lines.append(verifier(e, document[name]))
    except InvalidError as error:
        raise type(error)(f"{quoted(name)}: {error}") from None
    if allocation is not None and "run" not in document:
        lines.append("That a rule chooses this allocation, or that it maximises a welfare, is not covered.")
    return lines


def verify(document: Any) -> list[str]:
    """What the certificate shows, in words. Raises InvalidError or NoCertificateError."""
    if type(document) is not dict or not {"version", "instance", "verdicts"} <= set(document):
        raise NoCertificateError("it lacks one of the keys version, instance and verdicts")
    if type(document["version"]) is not int or document["version"] != VERSION:
        raise NoCertificateError(f"this checker reads certificates of version {VERSION}")
    try:
        size = len(json.dumps(document, separators=(",", ":")))
    except (TypeError, ValueError, RecursionError):
        raise NoCertificateError("it is not plain JSON, or is nested too deeply") from None
    before = STEPS_LEFT.set(FREE_STEPS + STEPS_PER_BYTE * size)
    try:
        return verify_claims(document)
    finally:
        STEPS_LEFT.reset(before)


def read(path: str) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a key is repeated", ValueError)
        return dict(pairs)

    try:
        with Path(path).open("rb") as file:
            data = file.read(MOST_BYTES + 1)
        require(len(data) <= MOST_BYTES, f"it has more than {MOST_BYTES:,} bytes", NoCertificateError)
        return json.loads(data, object_pairs_hook=unique, parse_int=lambda text: int(number(text)))
    except OSError as error:
        raise NoCertificateError(f"it cannot be read: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise NoCertificateError(f"it cannot be read as JSON: {error}") from None


def main(arguments: Sequence[str]) -> int:
    try:
        usage = "give one file, as in: python -I -S checker.py CERTIFICATE.json"
        require(len(arguments) == 1, usage, NoCertificateError)
        print("Valid.", *verify(read(arguments[0])), sep="\n")
    except InvalidError as error:
        print(f"Not valid: {error}.")
        return 1
    except (NoCertificateError, MemoryError) as error:
        print(f"No certificate: {str(error) or 'it does not fit in memory'}.", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
