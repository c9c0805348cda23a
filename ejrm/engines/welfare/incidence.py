"""The matrix of which ballot approves which item, in floats. An election's is nearly all zeros."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ejrm.engines.welfare.floats import Array, Floats

# About how many dense multiplications cost as much as one sparse one.
_SPARSE_COST = 100


class Dense:
    def __init__(self, members: Sequence[Array], ballots: int) -> None:
        self._matrix = np.zeros((ballots, len(members)))
        for item, own in enumerate(members):
            self._matrix[own, item] = 1

    def by_ballot(self, amounts: Floats) -> Floats:
        return self._matrix @ amounts

    def by_item(self, values: Floats) -> Floats:
        return values @ self._matrix

    def by_pair(self, values: Floats) -> Floats:
        """For each two items, the sum over the ballots that approve both."""
        return self._matrix.T @ (values[:, None] * self._matrix)


class Sparse:
    def __init__(self, members: Sequence[Array], ballots: int) -> None:
        self._shape = ballots, len(members)
        owners = np.concatenate(members)
        order = np.argsort(owners, kind="stable")
        self._ballots = owners[order]
        self._items = np.repeat(np.arange(len(members)), [len(own) for own in members])[order]
        # Each approval is paired with itself and with the later ones of its ballot.
        entries = np.arange(len(owners))
        partners = np.searchsorted(self._ballots, self._ballots, side="right") - entries
        first = np.repeat(entries, partners)
        second = first + np.arange(len(first)) - np.repeat(np.cumsum(partners) - partners, partners)
        self._pair_ballots = self._ballots[first]
        self._pairs = self._items[first] * len(members) + self._items[second]

    def by_ballot(self, amounts: Floats) -> Floats:
        return _sums(self._ballots, amounts[self._items], self._shape[0])

    def by_item(self, values: Floats) -> Floats:
        return _sums(self._items, values[self._ballots], self._shape[1])

    def by_pair(self, values: Floats) -> Floats:
        items = self._shape[1]
        half = _sums(self._pairs, values[self._pair_ballots], items**2).reshape(items, items)
        return half + np.triu(half, 1).T


def incidence(members: Sequence[Array], ballots: int) -> Dense | Sparse:
    """`members` lists each item's approvers."""
    if members:
        lengths = np.bincount(np.concatenate(members))
        if _SPARSE_COST * int(lengths @ (lengths + 1)) // 2 < ballots * len(members) ** 2:
            return Sparse(members, ballots)
    return Dense(members, ballots)


def _sums(keys: Array, values: Floats, size: int) -> Floats:
    return np.bincount(keys, values, size).astype(float, copy=False)
