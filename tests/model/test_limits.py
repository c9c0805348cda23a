"""Input past a limit is refused before it can use much memory or time."""

import pytest

from ejrm.model import limits
from tests.helpers import run_ejrm

resource = pytest.importorskip("resource", reason="this system cannot cap a process's memory")

AGENT = "\nagents: [{}]"
ALIASES = "a0: &a0 [x, x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(40))
CASES = {
    "exponent.yaml": ("cake: 1e999999999" + AGENT, "exponent"),
    "exponent.json": ('{"cake": 1e-999999999, "agents": [{}]}', "exponent"),
    "digits.yaml": ("cake: " + "9" * (limits.DIGITS + 1) + AGENT, "digits"),
    "goods.yaml": ("goods: 1000000000000" + AGENT, "goods"),
    "goods.cat": ("# NUMBER ALTERNATIVES: 1000000000000\n1: 1", "goods"),
    "implied.cat": ("1: 1000000000000", "goods"),
    "goods.abc.yaml": ("profile: [[1000000000000]]", "goods"),
    "count.csv": ("count,a\n1e999999999,1", "exponent"),
    "nesting.yaml": ("agents: " + "[" * 100_000, "nested"),
    "nesting.json": ("[" * 100_000, "nested"),
    "aliases.yaml": (ALIASES, "aliases"),
}


def refusal(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2**29, 2**29))
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    done = run_ejrm("solve", *arguments, "--alpha", 1, "--rule", "mes", preexec_fn=cap)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "limit" in done.stderr
    return done.stderr


@pytest.mark.parametrize("name", CASES)
def test_limits(tmp_path, name):
    text, word = CASES[name]
    (tmp_path / name).write_text(text)
    assert word in refusal(tmp_path / name).partition(name)[2]


def test_file_size(tmp_path):
    with (tmp_path / "large.pb").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "128 MiB" in refusal(tmp_path / "large.pb")
