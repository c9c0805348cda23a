"""Writing and verifying certificates, as whole processes, against the plain check of the same file."""

import json
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import ejrm
from tests.benchmarks.harness import print_header, print_row
from tests.generators import random_instance
from tests.locations import DATA

WIELICZKA = DATA / "pabulib" / "Poland_Wieliczka_2023_Green_Budget.pb"


def timed(*arguments, timeout):
    """The CPU seconds of the command and its children, and its JSON, which is empty if it has none."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    line = [sys.executable, "-m", "ejrm", *map(str, arguments), "--json"]
    try:
        output = subprocess.run(line, capture_output=True, timeout=timeout, check=False).stdout
    except subprocess.TimeoutExpired:
        return timeout, {}
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, json.loads(output or "{}")


def measured(file, axioms, target, timeout, *flags):
    """Seconds to check, certify and verify, the megabytes, and whether all was verified. None without an outcome."""
    plain, report = timed("check", file, "--axiom", axioms, timeout=timeout)
    if not report and plain < timeout:
        return None
    target.unlink(missing_ok=True)
    writing, _ = timed("check", file, "--axiom", axioms, "--certificate", target, timeout=timeout)
    verifying, result = timed("verify", target, *flags, timeout=timeout)
    verdicts = {name: verdict["status"] for name, verdict in report.get("verdicts", {}).items()}
    whole = result.get("valid") and json.loads(target.read_text())["verdicts"] == verdicts
    whole = whole and not result.get("coq", {}).get("missing")
    return plain, writing, verifying, target.stat().st_size / 1e6 if target.exists() else 0, bool(whole)


def show(task, row, target):
    plain, writing, verifying, megabytes, whole = row
    ratios = (f"{seconds:.2f} s ({seconds / plain:.1f}x)" for seconds in (writing, verifying))
    print_row(task, f"{plain:.2f} s", *ratios, f"{megabytes:.2f} MB", target, "yes" if whole else "NO")
    return whole


def many_copies(path):
    """24 distinct ballots with a million copies each, and an allocation that satisfies EJR-M."""
    small = random_instance(1, agents=24, goods=12, cells=4, density=0.4, alpha=6)
    agents = [ejrm.Agent(agent.goods, agent.cake, count=10**6) for agent in small.agents]
    assert len({agent.approves for agent in agents}) == 24
    instance = small.replace(agents=agents)
    ejrm.save(instance.replace(allocation=ejrm.solve(instance, "greedy-ejr-m").allocation), path)
    return path


def run(timeout, with_data):
    print_header("Certificates", "Task", "Check", "With certificate", "Verify", "Size", "Target", "Verified")
    verified = []
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "certificate.json")
        formal = [("24 ballots, counts of a million", many_copies(Path(folder, "copies.json")), 10)]
        if with_data:
            files = sorted((DATA / "pabulib").glob("*.pb"))
            rows = {
                file.stem: row for file in files if (row := measured(file, "ejr-m,ejr+", target, timeout))
            }
            *figures, wholes = zip(*rows.values(), strict=True)
            task = f"EJR-M and EJR+, median of {len(rows)} official outcomes"
            verified.append(show(task, (*map(median, figures), all(wholes)), "seconds"))
            slowest = sorted(rows, key=lambda name: (rows[name][-1], -rows[name][1]))
            for name in slowest[: 2 + wholes.count(False)]:
                show(f"EJR-M and EJR+, {name}", rows[name], "seconds")
            verified.append(show("Core, Wieliczka", measured(WIELICZKA, "core", target, timeout), "seconds"))
            formal.append(("Wieliczka", WIELICZKA, 120))
        for name, file, seconds in formal if shutil.which("coqc") or shutil.which("rocq") else ():
            # The first run compiles the verified checker, which is then cached.
            for _ in range(1 + (name == formal[0][0])):
                row = measured(file, "ejr-m", target, max(timeout, 300), "--formal")
            verified.append(show(f"EJR-M in Coq, {name}", row, f"{seconds} s"))
    return all(verified)
