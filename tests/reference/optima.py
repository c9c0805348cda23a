"""Floating-point optima from scipy, as a second opinion on PAV, Nash welfare and Priced PAV."""

import math
import warnings

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp, minimize
from scipy.special import digamma

from tests.reference.definitions import World, subsets


def float_score(rule, utilities):
    utilities = np.array([float(u) for u in utilities])
    if rule == "pav":
        return 0, (digamma(utilities + 1) + np.euler_gamma).sum()
    return int((utilities > 0).sum()), np.log(utilities[utilities > 0]).sum()


def smooth_optimum(instance, rule):
    """The best feasible score that SLSQP finds over every choice of goods."""
    world = World(instance)
    caps = np.array([float(end - start) for start, end in world.cells])
    approves = np.array([[cell in ballot for cell in world.cells] for ballot in world.ballots], float)
    scores = []
    for goods in subsets(world.goods):
        room = float(world.alpha - len(goods))
        base = np.array([len(ballot & set(goods)) for ballot in world.ballots], float)
        if room > 0 and len(caps):
            scores.append(
                float_score(rule, base + approves @ _best_lengths(rule, base, approves, caps, room))
            )
        elif room >= 0:
            scores.append(float_score(rule, base))
    return max(scores)


def _best_lengths(rule, base, approves, caps, room):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        lengths = minimize(
            lambda x: -float_score(rule, base + approves @ x)[1],
            caps * min(1, room / caps.sum()),
            method="SLSQP",
            bounds=[(1e-12, cap) for cap in caps],
            constraints={"type": "ineq", "fun": lambda x: room - x.sum()},
            options={"ftol": 1e-13},
        ).x.clip(1e-12, caps)
    return lengths * min(1, room / lengths.sum())


def piecewise_optimum(instance, *, priced):
    """Priced PAV's best score, or PAV's without cake, as a mixed-integer programme."""
    world = World(instance)
    atoms = world.items
    levels = [(i, k) for i, ballot in enumerate(world.ballots) for k in range(math.ceil(world.size(ballot)))]
    price = float(world.n / world.alpha) if priced else 0
    rows = [
        [-(a in ballot) for a in atoms] + [i == owner for owner, _ in levels]
        for i, ballot in enumerate(world.ballots)
    ]
    constraints = [LinearConstraint(np.array(rows, float), ub=0)]
    if not priced:
        constraints.append(LinearConstraint([1] * len(atoms) + [0] * len(levels), ub=float(world.alpha)))
    return -milp(
        [price] * len(atoms) + [-1 / (k + 1) for _, k in levels],
        constraints=constraints,
        integrality=[isinstance(atom, str) for atom in atoms] + [0] * len(levels),
        bounds=Bounds(0, [float(world.size([atom])) for atom in atoms] + [1] * len(levels)),
        options={"mip_rel_gap": 0},
    ).fun
