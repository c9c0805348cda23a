"""igraph's compiled core. The package around it imports pyplot, which takes a hundred times as long."""

from __future__ import annotations

import sys
from functools import cache
from importlib import import_module, machinery, util
from threading import Lock
from typing import Any

_CORE = "igraph._igraph"
_LOADING = Lock()


def graph_type() -> Any:
    with _LOADING:
        if "igraph" not in sys.modules:
            _load_core_alone()
        return (sys.modules.get(_CORE) or import_module("igraph")).GraphBase


def canonical_places(graph: Any, colours: list[int]) -> list[int]:
    """Each vertex's place in the canonical form."""
    permutation: list[int] = graph.canonical_permutation(color=colours)
    return permutation if _lists_places() else sorted(range(len(colours)), key=permutation.__getitem__)


@cache
def _lists_places() -> bool:
    """Releases of igraph differ in whether a permutation lists each vertex's place or each place's vertex."""
    return bool(graph_type()(3, [(0, 1)]).permute_vertices([1, 2, 0]).degree(0) == 0)


def _load_core_alone() -> None:
    """The rest of the package loads when somebody first uses it."""
    outer = util.find_spec("igraph")
    inner = outer and machinery.PathFinder.find_spec(_CORE, outer.submodule_search_locations)
    if not (outer and outer.loader and inner and inner.loader):
        return
    core = util.module_from_spec(inner)
    inner.loader.exec_module(core)
    outer.loader = util.LazyLoader(outer.loader)
    package = util.module_from_spec(outer)
    vars(package)["_igraph"] = core
    outer.loader.exec_module(package)
    sys.modules.update({_CORE: core, "igraph": package})
