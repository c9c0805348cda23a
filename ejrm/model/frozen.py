"""A read-only mapping for results."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, TypeVar

Value = TypeVar("Value")


class FrozenMap(Mapping[str, Value]):
    """Hashable and picklable. Given a function, it fills itself on first use, as most are never read."""

    def __init__(self, source: Mapping[str, Value] | Callable[[], Mapping[str, Value]]) -> None:
        self._source = source if callable(source) else dict(source)

    @cached_property
    def _items(self) -> Mapping[str, Value]:
        return self._source() if callable(self._source) else self._source

    def __getitem__(self, key: str) -> Value:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenMap, (self._items,)

    def __repr__(self) -> str:
        return repr(self._items) if len(self) <= 30 else f"<{len(self):,} entries>"
