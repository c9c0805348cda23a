"""Exact verification in approval voting with mixed goods.

The names in `__all__` are the public API. They load on first use, so that `ejrm --help` need not wait for sympy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from ejrm.axioms.bounds import ejr_1_bound, ejr_m_bound, mes_upper_bound, optimal_bound, pav_bound
    from ejrm.axioms.check import check, check_all
    from ejrm.axioms.degree import Degree, DegreeCurve, degree
    from ejrm.axioms.verdict import Report, Verdict, Witness
    from ejrm.explore.search import SearchResult, search
    from ejrm.formats.load import load
    from ejrm.formats.peers import from_abcvoting, from_pabutools
    from ejrm.formats.save import save
    from ejrm.model.agent import Agent
    from ejrm.model.bundle import Bundle
    from ejrm.model.errors import InputError, InputWarning, UndecidedError
    from ejrm.model.harmonic import harmonic
    from ejrm.model.instance import Instance
    from ejrm.render.draw import draw
    from ejrm.rules.outcome import Outcome
    from ejrm.rules.replay import Replay, replay
    from ejrm.rules.solve import solve, solve_all
    from ejrm.rules.steps import GreedyStep, Purchase
    from ejrm.rules.verdicts import check_rule

_EXPORTS = {
    "axioms.bounds": ("ejr_1_bound", "ejr_m_bound", "mes_upper_bound", "optimal_bound", "pav_bound"),
    "axioms.check": ("check", "check_all"),
    "axioms.degree": ("Degree", "DegreeCurve", "degree"),
    "axioms.verdict": ("Report", "Verdict", "Witness"),
    "explore.search": ("SearchResult", "search"),
    "formats.load": ("load",),
    "formats.peers": ("from_abcvoting", "from_pabutools"),
    "formats.save": ("save",),
    "model.agent": ("Agent",),
    "model.bundle": ("Bundle",),
    "model.errors": ("InputError", "InputWarning", "UndecidedError"),
    "model.harmonic": ("harmonic",),
    "model.instance": ("Instance",),
    "render.draw": ("draw",),
    "rules.outcome": ("Outcome",),
    "rules.replay": ("Replay", "replay"),
    "rules.solve": ("solve", "solve_all"),
    "rules.steps": ("GreedyStep", "Purchase"),
    "rules.verdicts": ("check_rule",),
}

__all__ = [
    "Agent", "Bundle", "Degree", "DegreeCurve", "GreedyStep", "InputError", "InputWarning", "Instance",
    "Outcome", "Purchase", "Replay", "Report", "SearchResult", "UndecidedError", "Verdict", "Witness",
    "check", "check_all", "check_rule", "degree", "draw", "ejr_1_bound", "ejr_m_bound", "from_abcvoting",
    "from_pabutools", "harmonic", "load", "mes_upper_bound", "optimal_bound", "pav_bound", "replay", "save",
    "search", "solve", "solve_all",
]  # fmt: skip


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        module = next((module for module, names in _EXPORTS.items() if name in names), None)
        if module is None:
            raise AttributeError(f"module 'ejrm' has no attribute {name!r}")
        # Jupyter's picture of an instance is wired up here, because the model may not import the renderer.
        import_module("ejrm.model.instance").Instance._draw = lambda instance: __getattr__("draw")(instance)
        globals()[name] = value = getattr(import_module(f"ejrm.{module}"), name)
        return value
