"""The constructions by name, for `ejrm example`."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Mapping
from typing import Any

from counterexamples import axioms, core, degrees, errata, hard, hardness, tightness
from counterexamples.construction import Construction
from ejrm.model.errors import at, unknown

CATALOGUE: dict[str, Callable[..., Construction]] = {
    "figure-1": axioms.figure_1,
    "prop-3.2": axioms.prop_3_2,
    "prop-3.6": axioms.prop_3_6,
    "appendix-a": axioms.appendix_a,
    "prop-3.19": axioms.prop_3_19,
    "thm-4.6": tightness.thm_4_6,
    "thm-4.7": tightness.thm_4_7,
    "mes-degree": tightness.mes_degree,
    "thm-b.1": tightness.thm_b_1,
    "erratum-1a": errata.transfer_fails,
    "erratum-1b": errata.transfer_misses_bound,
    "erratum-2": errata.pav_misses_bound,
    "erratum-3": errata.shared_points,
    "ejr-m-hardness": hardness.ejr_m_hardness,
    "empty-core": core.empty_core,
    "ejr-m-vs-strong-ejr-1": hard.ejr_m_vs_strong_ejr_1,
    "ejr-m-vs-degree": degrees.ejr_m_vs_degree,
    "mes-degree-exact": degrees.mes_degree_exact,
    "priced-pav-core": core.priced_pav_core,
    "mes-cake-not-core": hard.mes_cake_not_core,
    "mnw-cake-not-core": hard.mnw_cake_not_core,
    "pav-not-core": hard.pav_not_core,
    "pav-not-core-8-seats": hard.pav_not_core_8_seats,
    "mes-not-fjr": hard.mes_not_fjr,
    "phragmen-not-ejr": hard.phragmen_not_ejr,
    "sequential-pav-not-jr": hard.sequential_pav_not_jr,
}
_ALIASES = {
    "fig-1": "figure-1",
    "prop-3.1": "prop-3.2",
    "prop-3.12": "appendix-a",
    "thm-4.4": "thm-4.7",
    "mnw-not-in-core": "mnw-cake-not-core",
}


def name_key(name: str) -> str:
    """A name without the punctuation that people spell differently: "Prop. 3.2" is prop-3.2."""
    return re.sub(r"[\s_-]|(?<!\d)\.", "", name.lower())


def build(name: str, parameters: Mapping[str, str]) -> Construction:
    names = {name_key(known): known for known in CATALOGUE} | {
        name_key(a): known for a, known in _ALIASES.items()
    }
    if name_key(name) not in names:
        raise unknown("example", name, CATALOGUE)
    function = CATALOGUE[names[name_key(name)]]
    with at(names[name_key(name)]):
        given = {
            "epsilon" if key.lower() == "eps" else key.lower(): value for key, value in parameters.items()
        }
        for key in given.keys() - inspect.signature(function).parameters:
            raise unknown("parameter", key, inspect.signature(function).parameters)
        return function(**given)


def listing() -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "parameters": {
                key: "auto" if parameter.default is None else str(parameter.default)
                for key, parameter in inspect.signature(function).parameters.items()
            },
            "summary": (function.__doc__ or "").partition("\n")[0],
        }
        for name, function in CATALOGUE.items()
    ]
