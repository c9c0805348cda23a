"""The suite can fail: each fault, put into a copy of the source, fails a claim or one of the library's own checks."""

import json
import os
import re
import shutil

import pytest

from tests.helpers import run_ejrm
from tests.locations import PACKAGES, ROOT

VIOLATIONS, BOUNDS, MARKET = (
    "ejrm/engines/cohesive/violations.py",
    "ejrm/definitions/bounds.py",
    "ejrm/engines/mes/market.py",
)
# The file, the right text, the wrong text, and the claim that must notice.
MUTATIONS = {
    "u >= t - 1 passes for u > t - 1": (VIOLATIONS, "any_size, strict=True)", "any_size)", "def-3.1"),
    "u = t - beta is no shortfall": (
        "ejrm/engines/cohesive/violations.py",
        "at_most(members, t - self.shortfall)\n        return members\n\n    def _underserved_at",
        "at_most(members, t - self.shortfall - 1)\n        return members\n\n    def _underserved_at",
        "def-3.1",
    ),
    "exactly t is dropped": (
        VIOLATIONS,
        "CohesiveSearch(exact_size)",
        "CohesiveSearch(any_size)",
        "def-3.3",
    ),
    "EJR-M asks only for whole t": (
        VIOLATIONS,
        "CohesiveSearch(exact_size)",
        "CohesiveSearch(whole_size)",
        "def-3.3",
    ),
    "strong EJR-1 forgets the cake": (
        VIOLATIONS,
        "strict=True, with_cake=True)",
        "strict=True)",
        "def-3.11",
    ),
    "the quota is for n + 1 agents": (
        "ejrm/engines/index.py",
        "alpha / self.n",
        "alpha / (self.n + 1)",
        "def-3.3",
    ),
    "floor for ceiling in a group's size": (
        "ejrm/engines/degree/curve.py",
        "size = envelope.group_size(point)",
        "size = max(1, point // envelope.share)",
        "def-4.1",
    ),
    "MES has twice the budget": (MARKET, "[table.share + raised", "[2 * table.share + raised", "thm-3.13"),
    "MES needs more than the price": (
        MARKET,
        "budget * sharing >= owed",
        "budget * sharing > owed",
        "thm-3.13",
    ),
    "MES misprices cake": (MARKET, "price = fmpq(1, payers) if", "price = fmpq(1, payers + 1) if", "ex-3.9"),
    "the bundle search stops at depth 3": (
        "ejrm/engines/cohesive/search.py",
        "if node.candidates and not node.spent:",
        "if node.candidates and not node.spent and len(stack) < 3:",
        "def-3.3",
    ),
    "MES counts one of its poor payers": (
        MARKET,
        "owed -= budget * copies[budget]",
        "owed -= budget",
        "thm-3.13",
    ),
    "MES follows only its first tie": (
        "ejrm/engines/mes/run.py",
        "market.tied()",
        "market.tied()[:1]",
        "mes-reduction",
    ),
    "replay accepts a t that is 1 too small": (
        "ejrm/questions/replay.py",
        "state, work)) > t:",
        "state, work)) > t + 1:",
        "thm-3.8",
    ),
    "a rounded optimum is judged by its upper bounds": (
        "ejrm/questions/axiom_checker.py",
        "lowest = [enclosure.lower for",
        "lowest = [enclosure.upper for",
        "def-3.15",
    ),
    "MNW gives up an agent for a large product": (
        "ejrm/engines/welfare/rules.py",
        "index.n *",
        "20 *",
        "prop-3.6",
    ),
    "Greedy stops after one round": (
        "ejrm/engines/greedy/run.py",
        "remaining &= ~members",
        "remaining = 0",
        "thm-3.8",
    ),
    "PAV maximises Nash welfare": (
        "ejrm/definitions/rules/welfare.py",
        'welfare.rules:pav", "ejrm.engines.welfare.rules:all_pav',
        'welfare.rules:mnw", "ejrm.engines.welfare.rules:all_mnw',
        "prop-3.19",
    ),
    "Priced PAV has half the price": (
        "ejrm/engines/welfare/rules.py",
        "1 / index.share",
        "1 / (2 * index.share)",
        "priced-pav",
    ),
    "H lacks Euler's constant": ("ejrm/model/harmonic.py", " + arb.const_euler()", "", "harmonic-identities"),
    "the EJR-M bound is tightened": (
        BOUNDS,
        "(_floor(value) + 1) / (2 * value)",
        "_floor(value) / (2 * value)",
        "thm-4.3",
    ),
    "the EJR-1 bound is tightened": (BOUNDS, "value - 2 + 1 / value", "value - 1 + 1 / value", "thm-4.6"),
    "the PAV bound is tightened": (
        BOUNDS,
        "_at_least_one(t) - 1",
        "_at_least_one(t) - fmpq(9, 10)",
        "thm-4.8",
    ),
    "floor for ceiling in the MES bound": (
        BOUNDS,
        "(_ceiling(_at_least_one(t))",
        "(_floor(_at_least_one(t))",
        "mes-degree",
    ),
    "the optimal bound loses its last term": (BOUNDS, " + z * (1 - z) / value", "", "thm-b.1"),
    "Theorem 4.6 without its delta": (
        "counterexamples/tightness.py",
        "/ ratio + delta)]",
        "/ ratio)]",
        "thm-4.6",
    ),
    "Theorem 4.7's run is reversed": (
        "counterexamples/tightness.py",
        "range(k, 0, -1)",
        "range(1, k + 1)",
        "thm-4.7",
    ),
    "a step claims > for >=": (
        "proofs/paper/algebra/notions.py",
        "size >= floor(t) * n",
        "size > floor(t) * n",
        "prop-3.4",
    ),
    "a step has ceiling for floor": (
        "proofs/paper/algebra/degree_bounds.py",
        "(j, 1, floor(t))",
        "(j, 1, ceiling(t))",
        "thm-4.3",
    ),
    "a step loses a hypothesis": (
        "proofs/paper/algebra/pav.py",
        '"y >= 0", "y <= 1", "k >= 1"',
        '"y >= 0", "k >= 1"',
        "lem-3.17",
    ),
}


def reproduce_with(folder, name, *claims):
    file, right, wrong, _ = MUTATIONS[name]
    for package in PACKAGES:
        shutil.copytree(ROOT / package, folder / package)
    source = (folder / file).read_text("utf-8")
    assert source.count(right) == 1
    (folder / file).write_text(source.replace(right, wrong), "utf-8")
    return run_ejrm("reproduce", *claims, "--json", env={**os.environ, "PYTHONPATH": str(folder)})


def test_every_fault_has_one_place_in_the_source():
    places = {
        name: (ROOT / file).read_text("utf-8").count(right) for name, (file, right, *_) in MUTATIONS.items()
    }
    assert places == dict.fromkeys(MUTATIONS, 1)


@pytest.mark.slow
@pytest.mark.parametrize("name", MUTATIONS)
def test_a_mutation_fails_its_claim(folder, name):
    done = reproduce_with(folder, name, MUTATIONS[name][-1])
    # The mathematics must object, not a crash that the edit caused.
    if done.returncode == 70:
        assert re.search("failed its literal re-check|no verdict is given: InputError", done.stderr), (
            done.stderr
        )
    else:
        assert done.returncode == 1, done.stderr
        assert [claim["status"] for claim in json.loads(done.stdout)["claims"]] == ["failed"]


@pytest.mark.slow
def test_a_failure_reaches_the_table(folder):
    run = json.loads(reproduce_with(folder, "Theorem 4.7's run is reversed", "table-1").stdout)
    failed = [
        row["property"] for row in run["table"]["rows"] for cell in row["cells"] if cell["value"] == "FAILED"
    ]
    assert failed == ["Proportionality degree"]
    assert next(claim for claim in run["claims"] if claim["id"] == "table-1")["failed_uses"] == ["thm-4.7"]
