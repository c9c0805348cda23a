"""MES with costs: one run against pabutools, and add1 against a plain loop in floats."""

from collections import Counter

import ejrm
from tests.benchmarks.harness import measure, print_header
from tests.benchmarks.peers import _compare
from tests.locations import DATA

ELECTION = DATA / "pabulib" / "Poland_Warszawa_2023_Praga-Poludnie.pb"


def our_mes(complete):
    import numpy  # noqa: F401  Imports are not timed, here or for the peers.

    instance = ejrm.load(ELECTION)

    def job():
        outcome = ejrm.solve(instance, "mes", complete=complete)
        assert outcome.exact
        return set(outcome.allocation.goods)

    return job


def pabutools_mes():
    from pabutools.election import Cost_Sat, parse_pabulib
    from pabutools.rules import method_of_equal_shares

    election, profile = parse_pabulib(str(ELECTION))
    merged = profile.as_multiprofile()
    return lambda: {project.name for project in method_of_equal_shares(election, merged, Cost_Sat)}


def float_add1():
    """The baseline, which proves nothing. Its ballots are merged and its arrays built before the clock starts."""
    import numpy as np

    instance = ejrm.load(ELECTION)
    ballots = Counter(agent.approves for agent in instance.agents for _ in range(agent.count))
    counts = np.array(list(ballots.values()), float)
    approvers = [np.flatnonzero([good in ballot.goods for ballot in ballots]) for good in instance.goods]
    costs, alpha = [float(instance.sizes[good]) for good in instance.goods], float(instance.alpha)

    def cap_of(good, budgets):
        who = approvers[good]
        who = who[np.argsort(budgets[who])]
        own, copies = budgets[who], counts[who]
        spent = own * copies
        caps = (costs[good] - (spent.cumsum() - spent)) / copies[::-1].cumsum()[::-1]
        first = (caps <= own).argmax()
        return caps[first] if caps[first] <= own[first] else np.inf

    def mes(start):
        budgets, bought = np.full(len(counts), start), []
        # Prices only rise, so a good is priced again only if its old price could win.
        prices = {good: 0.0 for good, who in enumerate(approvers) if len(who)}
        while True:
            best, lowest = None, np.inf
            for good in sorted(prices, key=prices.get):
                if prices[good] >= lowest:
                    break
                prices[good] = cap_of(good, budgets) / costs[good]
                if prices[good] < lowest:
                    best, lowest = good, prices[good]
            if best is None:
                return bought
            who = approvers[best]
            budgets[who] = np.maximum(budgets[who] - lowest * costs[best], 0)
            bought.append(best)
            del prices[best]

    def job():
        last, start = [], alpha / instance.n
        while sum(map(costs.__getitem__, bought := mes(start))) <= alpha:
            last, start = bought, start + 1
        return {instance.goods[good] for good in last}

    return job


def run(timeout, have_data):
    if not have_data:
        return True
    print_header("MES with costs", "Task", "ejrm", "Peer", "Ratio", "Target", "Answers")
    rows = [
        ("MES, Praga-Poludnie 2023 (pabutools)", False, pabutools_mes, "50x"),
        ("MES with `add1`, Praga-Poludnie 2023 (numpy floats)", "add1", float_add1, "0.33x"),
    ]
    agreed = [
        _compare(task, measure(our_mes, complete, timeout=timeout), measure(peer, timeout=timeout), target)
        for task, complete, peer, target in rows
    ]
    return all(agreed)
