"""Where the engines change method or give up. No value here can change a verdict that is reached."""

from dataclasses import dataclass


@dataclass(slots=True)
class Thresholds:
    """Tests set these, to force each method onto small instances."""

    # The enumeration gets so many nodes before each attempt at a sweep.
    nodes_before_sweeps: tuple[int, ...] = (200, 800, 3000, 12_000)
    sweep_steps_per_node_and_atom: int = 100
    sweeps_before_symmetry: int = 1
    # Which method computes a subset sum.
    subset_sum_few_goods: int = 18
    subset_sum_most_bits: int = 2**27
    subset_sum_first_tries: int = 50

    # The screen pays for loading numpy only on many ballots.
    screen_from_ballots: int = 1000
    screen_bits: int = 40

    # With cake and so few ballots, trying every group and then z3 is quicker than branching.
    core_few_ballots: int = 12
    # So few goods are tried sooner than HiGHS is loaded.
    pareto_few_goods: int = 6
    # Up to so many rows, the exact simplex method ends before HiGHS has loaded.
    simplex_few_rows: int = 12
    # Above so many, its dense inverse could exhaust the memory.
    simplex_most_rows: int = 1500

    # With fewer distinct ballots, arrays are no faster than lists.
    mes_many_ballots: int = 500
    # Rounded budgets are whole numbers of parts, so many in all.
    mes_rounding_parts: int = 2**32

    # A rule's definition is undecided after so many steps.
    rule_definition_steps: int = 500_000
    # A replay of GreedyEJR-M asks the engine for the largest t, if the definition needs more steps.
    replay_definition_steps: int = 2000
    # Many runs lead to few outcomes, so a limit on outcomes alone would not bound the work.
    most_partial_runs: int = 200_000
    # So few states, or atoms, are quicker to follow than to test for isomorphism.
    states_before_isomorphism: int = 12
    atoms_before_orbits: int = 3
    # An instance with few atoms and few agents has its ties checked one by one.
    ties_few_atoms: int = 5
    # The search for a second outcome gives up after so many steps.
    tie_search_steps: int = 5000
    tie_search_ballots: int = 200
    tie_search_sized_goods: int = 24
    # Cost at which listing who stays gives way to the integer program.
    greedy_steps_before_program: int = 2000
    # Each round of that program has a condition for each group.
    greedy_most_groups: int = 300
    # A group with more bundles of one size is kept without asking whether it is needed.
    greedy_few_bundles: int = 30

    # `satisfy` gives MNW and the greedy cohesive rule so many steps, with at most so many ballots and atoms.
    satisfy_rule_steps: int = 2000
    satisfy_rule_size: int = 40
    # With more entries of agents, the greedy cohesive rule would hardly ever end in those steps.
    satisfy_cohesive_agents: int = 8

    # Without cake, trying so few choices is quicker than bounding them.
    enumerate_up_to_choices: int = 32
    # So many bounds cost about as much as loading the automorphism library.
    bounds_before_symmetry: int = 12
    # With more ballots, Nash welfare first bounds only how many agents get anything.
    welfare_many_ballots: int = 1000
    # With more distinct utilities, tangents are taken on a grid and reused.
    most_tangents: int = 2000
    # Up to this product of breakpoints and cells, the exact method is quick without help from floats.
    exact_leaf_size: int = 5000


THRESHOLDS = Thresholds()
