# Every target sets up its own environment in .venv. Pass more arguments as ARGS="...".
PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -q -n auto --dist worksteal

.PHONY: install reproduce formal test test-all lint bench mutate

install: .venv/installed

reproduce: .venv/installed
	$(BIN)/ejrm reproduce $(ARGS)

formal: .venv/installed
	$(BIN)/ejrm reproduce --formal $(ARGS)

test: .venv/installed-test
	$(PYTEST) -m "not (slow or browser or formal)" $(ARGS)

test-all: .venv/installed-dev
	$(PYTEST) $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict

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

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@touch $@ .venv/installed-test .venv/installed
