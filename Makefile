# Every target sets up its own environment in .venv. Pass more arguments as ARGS="...".
PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -q -n auto --dist worksteal
LOWEST := .venv-lowest
# The paper's claims, and tests that between them use every dependency. They are found by name, in any folder.
QUICK := paper smt highs symmetry commands polls_and_forms server workers
# The formal proofs run unasked only with the version of Coq that CI checks. FORMAL= leaves them out.
FORMAL = $(if $(filter 8.16.%,$(firstword $(shell coqc -print-version 2>/dev/null))),--formal)

.PHONY: install reproduce formal test test-slow test-all test-lowest lint docs bench mutate

install: .venv/installed

reproduce: .venv/installed
	$(BIN)/ejrm reproduce $(FORMAL) $(ARGS)

formal: .venv/installed
	$(BIN)/ejrm reproduce --formal $(ARGS)

test: .venv/installed-test
	$(PYTEST) -m "not (slow or browser or formal)" $(ARGS)

test-slow: .venv/installed-dev
	$(PYTEST) -m "slow or browser or formal" $(ARGS)

test-all: .venv/installed-dev
	$(PYTEST) $(ARGS)

test-lowest: $(LOWEST)/installed
	$(LOWEST)/bin/pytest -q -n auto --dist worksteal -m "not (browser or formal)" \
		$(foreach name,$(QUICK),$(or $(shell find tests -name test_$(name).py),$(error no test_$(name).py))) $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict

# Any warning fails, such as one for a broken link or anchor. Old pages and cached results would hide some.
docs: .venv/installed-docs
	rm -rf build/site
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir docs $(ARGS) . build/site
	@echo "Open build/site/docs/index.html"

bench: .venv/installed-dev
	$(BIN)/python -m tests.benchmarks $(ARGS)

mutate: .venv/installed-dev
	$(BIN)/python -m tests.mutation $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "ejrm needs Python 3.11 or later: pass PYTHON=...")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-test: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[test]"
	@touch $@ .venv/installed

.venv/installed-docs: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[docs]"
	@touch $@ .venv/installed

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@touch $@ .venv/installed-test .venv/installed

$(LOWEST)/installed: pyproject.toml tests/lowest_versions.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -I tests/lowest_versions.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/pip install --quiet --disable-pip-version-check --no-compile \
		--constraint $(LOWEST)/constraints.txt --editable ".[test,dask]"
	@touch $@
