import json
import re

import pytest

import ejrm
from tests.helpers import needs_data
from tests.locations import DATA

pytestmark = needs_data
PABULIB = DATA / "pabulib"


def files(pattern):
    return pytest.mark.parametrize("path", sorted(DATA.glob(pattern)), ids=lambda path: path.name)


@files("pabulib/*.pb")
def test_pabulib_files_have_their_stated_size(path):
    meta = dict(re.findall(r"^(num_votes|num_projects|vote_type);(\S+)", path.read_text("utf-8"), re.M))
    graded = meta["vote_type"] in ("ordinal", "cumulative")
    if graded:
        with pytest.raises(ejrm.InputError, match="--approve all"):
            ejrm.load(path, alpha=1)
    instance = ejrm.load(path, alpha=1, approve="all" if graded else None)
    withdrawn = path.read_text("utf-8").count(";999999999;")
    assert (instance.n, len(instance.goods)) == (
        int(meta["num_votes"]),
        int(meta["num_projects"]) - withdrawn,
    )


@files("*/*.cat")
def test_preflib_files_keep_every_voter_without_expanding_counts(path):
    counts = list(map(int, re.findall(r"^(\d+):", path.read_text("utf-8"), re.M)))
    instance = ejrm.load(path, alpha=1)
    assert instance.n == sum(counts)
    assert len(instance.agents) <= len(counts)


@pytest.mark.slow
def test_abcvoting_files_have_the_ballots_that_it_reads():
    fileio = pytest.importorskip("abcvoting.fileio")
    for path in sorted(DATA.glob("abcvoting/*.abc.yaml"))[::5]:
        profile, *_ = fileio.read_abcvoting_yaml_file(str(path))
        instance = ejrm.load(path, alpha=1)
        assert [set(map(int, agent.goods)) for agent in instance.agents] == [v.approved for v in profile]
        assert len(instance.goods) == profile.num_cand


@pytest.mark.parametrize(
    ("name", "rule", "half_divisible"),
    [
        ("Poland_Lodz_2022.pb", "mes", False),
        ("France_Toulouse_2022.pb", "greedy-ejr-m", False),
        ("France_Toulouse_2022.pb", "greedy-ejr-m", True),
        ("France_Toulouse_2022.pb", "pav", False),
    ],
)
def test_rules_keep_their_guarantees_on_real_elections(command, name, rule, half_divisible):
    divisible = ",".join(ejrm.load(PABULIB / name, alpha=1).goods[::2]) if half_divisible else ""
    done = command("check", PABULIB / name, "--alpha", 40, "--rule", rule, "--divisible", divisible, "--json")
    assert json.loads(done.stdout)["verdicts"]["ejr-m"]["status"] == "holds"
    assert "costs and the budget were ignored" in done.stderr
