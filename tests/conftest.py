import os
from subprocess import CompletedProcess

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["pytester"]

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("seeded", derandomize=True, max_examples=150, **_COMMON)
settings.register_profile("deep", derandomize=False, max_examples=3000, **_COMMON)
settings.load_profile(os.environ.get("EJRM_HYPOTHESIS", "seeded"))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working directory."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command(folder, capfd):
    """The command in this process, which is quicker than `run_ejrm`."""
    from ejrm.cli.app import app

    def run(*arguments):
        with pytest.raises(SystemExit) as end:
            app(list(map(str, arguments)), prog_name="ejrm")
        return CompletedProcess(arguments, end.value.code, *capfd.readouterr())

    return run


def pytest_terminal_summary(terminalreporter):
    """After the paper's claims, say which of them could also have been proved."""
    passed = {report.nodeid.partition("::")[0] for report in terminalreporter.stats.get("passed", [])}
    if "tests/proofs/paper/test_paper.py" in passed and "tests/proofs/formal/test_claims.py" not in passed:
        from proofs.formal.sources import Sources

        claims = ", ".join(
            sorted(claim for claim, coverage in Sources.shipped().coverage().items() if coverage.words)
        )
        terminalreporter.write_line(
            f"These have a formal proof that was not run: {claims}. See `make formal`."
        )
