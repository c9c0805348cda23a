"""The outcomes of the sequential rules and their completions: one agent at a time, in fractions.

A result is a tuple of how much of each good, and then of each cell, is selected. Each function returns the
results of all ways to break ties, or with `every=False` only that of the listed order.
"""

from itertools import count

from tests.reference.definitions import World, fraction, mes_moves


class Election:
    def __init__(self, instance, every=True):
        self.world = world = World(instance)
        self.goods, self.approvers, self.alpha, self.n = world.goods, world.approvers, world.alpha, world.n
        self.sizes = [world.size([atom]) for atom in world.items]
        self.every, self.nothing = every, (0,) * len(self.sizes)

    def amounts(self, bundle):
        goods = [size * (good in bundle.goods) for good, size in zip(self.goods, self.sizes)]
        cake = [(fraction(x), fraction(y)) for x, y in bundle.cake]
        return (*goods, *(sum(max(0, min(y, b) - max(x, a)) for x, y in cake) for a, b in self.world.cells))

    def _ends(self, start, moves):
        """`moves` gives (score, item, amount, money afterwards); the least score is taken."""
        ends, states = set(), {start}
        while states:
            held, money = state = states.pop()
            options = list(moves(held, money))
            best = [option for option in options if option[0] == min(o[0] for o in options)]
            for _, item, amount, after in best if self.every else best[:1]:
                states.add((tuple(x + amount * (k == item) for k, x in enumerate(held)), tuple(after)))
            if not options:
                ends.add(state)
        return ends

    def _mes_moves(self, held, money):
        return mes_moves(self.world, held, money)

    def _phragmen_moves(self, held, money):
        for item, (size, payers) in enumerate(zip(self.sizes, self.approvers)):
            if payers and not held[item] and sum(held) + size <= self.alpha:
                wait = (size - sum(money[i] for i in payers)) / len(payers)
                yield wait, item, size, [0 if i in payers else own + wait for i, own in enumerate(money)]

    def _approval_moves(self, held, money):
        for item, size in enumerate(self.sizes):
            amount = min(size - held[item], self.alpha - sum(held))
            if amount == size or (amount and item >= len(self.goods)):
                yield -len(self.approvers[item]), item, amount, money

    def _mes_ends(self, raised=0):
        return self._ends((self.nothing, (self.alpha / self.n + raised,) * self.n), self._mes_moves)

    def mes(self, raised=0):
        return {held for held, _ in self._mes_ends(raised)}

    def utilitarian(self):
        return {held for held, _ in self._ends((self.nothing, ()), self._approval_moves)}

    def phragmen(self):
        return {held for held, _ in self._ends((self.nothing, (0,) * self.n), self._phragmen_moves)}

    def completed_mes(self, completion):
        if completion == "add1":
            return self._add1()
        moves = self._phragmen_moves if completion == "phragmen" else self._approval_moves
        return {held for state in self._mes_ends() for held, _ in self._ends(state, moves)}

    def _add1(self):
        approved = tuple(size if who else 0 for size, who in zip(self.sizes, self.approvers))
        results, last = set(), set()
        for raised in count():
            outcomes = self.mes(raised)
            fitting = {held for held in outcomes if sum(held) <= self.alpha}
            results |= (last if fitting != outcomes else set()) | (fitting & {approved})
            if not (last := fitting - {approved}):
                break
        return results
