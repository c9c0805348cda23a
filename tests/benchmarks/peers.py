"""ejrm against abcvoting and pabutools. Every pair of answers must agree."""

import tempfile
from functools import partial
from pathlib import Path

import ejrm
from tests.benchmarks.harness import measure, measure_process, print_header, print_row
from tests.benchmarks.inputs import ELECTIONS, build, election_path
from tests.reference.definitions import piecewise_harmonic


def our_rule(name, rule):
    import numpy  # noqa: F401  MES uses it on more instances once it is loaded.

    instance = build(name)
    ejrm.solve(build("dense, 1"), rule, time_limit=0.2)  # Imports are not timed, here or for the peers.

    def job():
        outcome = ejrm.solve(instance, rule)
        assert outcome.exact
        return set(outcome.allocation.goods)

    return job


def our_check(name):
    instance = _with_allocation(name)
    return lambda: ejrm.check(instance, instance.allocation, "ejr-m").holds


def abcvoting_rule(name, rule, options):
    from abcvoting import abcrules

    instance = build(name)
    profile = _profile(instance)
    compute = partial(abcrules.compute, rule, profile, int(instance.alpha), resolute=True, **options)
    return lambda: {instance.goods[candidate] for candidate in compute()[0]}


def abcvoting_check(name, function, options):
    from abcvoting import properties

    instance = _with_allocation(name)
    committee = {instance.goods.index(good) for good in instance.allocation.goods}
    quota = int(instance.n) / int(instance.alpha)
    return partial(getattr(properties, function), _profile(instance), committee, quota=quota, **options)


def pabutools_mes(name):
    from pabutools.election import ApprovalBallot, ApprovalProfile, Cardinality_Sat, Instance, Project
    from pabutools.rules import method_of_equal_shares
    from pabutools.tiebreaking import TieBreakingRule

    instance = build(name)
    projects = {good: Project(good, 1) for good in instance.goods}
    election = Instance(projects.values(), budget_limit=int(instance.alpha))
    profile = ApprovalProfile(
        ApprovalBallot(projects[good] for good in agent.goods) for agent in instance.agents
    )
    listed = TieBreakingRule(lambda _instance, _profile, project: instance.goods.index(project.name))
    run = partial(
        method_of_equal_shares, election, profile.as_multiprofile(), Cardinality_Sat, tie_breaking=listed
    )
    return lambda: {project.name for project in run()}


def pabutools_parse(name):
    from pabutools.election import parse_pabulib

    return lambda: len(parse_pabulib(str(election_path(name)))[1])


def our_parse(name):
    load = partial(ejrm.load, election_path(name), alpha=1)
    return lambda: load().n


def _with_allocation(name):
    instance = build(name)
    return (
        instance
        if instance.allocation
        else instance.replace(allocation=ejrm.solve(instance, "mes").allocation)
    )


def _profile(instance):
    from abcvoting.preferences import Profile

    numbers = {good: number for number, good in enumerate(instance.goods)}
    profile = Profile(len(numbers))
    profile.add_voters([[numbers[good] for good in agent.goods] for agent in instance.agents])
    return profile


def _pav_score(name, committee):
    return sum(piecewise_harmonic(len(committee.intersection(agent.goods))) for agent in build(name).agents)


def _compare(task, ours, theirs, target, agree=lambda a, b: a == b):
    """Print a row. Returns whether the answers are free of conflict."""
    agreed = not ours.failure and (theirs.failure or agree(ours.answer, theirs.answer))
    ratio = (
        "-"
        if theirs.failure and not theirs.timed_out
        else f"{'over ' * theirs.timed_out}{theirs.seconds / ours.seconds:,.1f}x"
    )
    print_row(
        task, ours, theirs, ratio, target, "DIFFER" if not agreed else "-" if theirs.failure else "agree"
    )
    return agreed


def run(timeout, with_data):
    timed = partial(measure, timeout=timeout)
    agreed = []
    print_header("Against the peers", "Task", "ejrm", "Peer", "Ratio", "Target", "Answers")
    for number in (1, 2, 3):
        name = f"dense, {number}"
        theirs = timed(abcvoting_check, name, "check_EJR", {"algorithm": "gurobi"})
        agreed.append(
            _compare(f"EJR-M check, {name} (abcvoting, Gurobi)", timed(our_check, name), theirs, "200x")
        )
    for name in ELECTIONS if with_data else ():
        ours = timed(our_rule, name, "mes")
        theirs = timed(
            abcvoting_rule, name, "equal-shares", {"algorithm": "gmpy2-fractions", "completion": None}
        )
        agreed.append(_compare(f"MES, {name} (abcvoting)", ours, theirs, "50x"))
        agreed.append(_compare(f"MES, {name} (pabutools)", ours, timed(pabutools_mes, name), "50x"))
        theirs = timed(abcvoting_check, name, "check_EJR_plus", {})
        agreed.append(
            _compare(f"EJR-M check, {name} (abcvoting, EJR+)", timed(our_check, name), theirs, "5x")
        )
        theirs = timed(abcvoting_rule, name, "pav", {"algorithm": "pulp-highs"})
        same_score = lambda a, b, name=name: _pav_score(name, a) == _pav_score(name, b)  # noqa: E731
        agreed.append(
            _compare(
                f"PAV, {name} (abcvoting, HiGHS)", timed(our_rule, name, "pav"), theirs, "20x", same_score
            )
        )
    if with_data:
        parsing = timed(pabutools_parse, "Lodz")
        agreed.append(_compare("Reading Lodz (pabutools)", timed(our_parse, "Lodz"), parsing, "-"))
        whole = measure_process("-m", "ejrm", "check", election_path("Lodz"), "--alpha", 40, "--rule", "mes")
        task = "Whole `ejrm check` on Lodz (pabutools, only parsing)"
        agreed.append(_compare(task, whole, parsing, "1x, 300 MB", lambda code, _: code == 0))
    _start_up()
    return all(agreed)


def _start_up():
    print_header("Start-up", "Whole process", "Time", "Relative to `import sympy`", "Target")
    sympy = measure_process("-c", "import sympy", repeats=15)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "figure1.yaml")
        measure_process("-m", "ejrm", "example", "figure-1", "-o", file, repeats=1)
        print_row('`python -c "import sympy"`', f"{sympy.seconds:.3f} s", "1.00x", "-")
        for arguments, target in (
            (["check", file, "--rule", "mes"], "1.5x"),
            (["check", file, "--rule", "pav"], "1.5x"),
            (["--help"], "1x"),
        ):
            ours = measure_process("-m", "ejrm", *arguments, repeats=15)
            command = " ".join(file.name if argument == file else argument for argument in arguments)
            print_row(
                f"`ejrm {command}`", f"{ours.seconds:.3f} s", f"{ours.seconds / sympy.seconds:.2f}x", target
            )
