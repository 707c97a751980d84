PYTHON ?= python3
MINUTES ?= 20
BIN := .venv/bin
INSTALL := -m pip install --quiet --disable-pip-version-check

.PHONY: run test lint soak test-lowest

run: .venv/.app
	$(BIN)/stdn $(ARGS)

# The files keep their order, so that the long browser tests do not come last.
test: .venv/.dev
	$(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Compares the solvers with brute force on ever new networks, for so many MINUTES.
soak: .venv/.dev
	$(BIN)/python -m tests.soak --minutes $(MINUTES) $(ARGS)

# The engine's quick tests, on the lowest versions that pyproject.toml allows.
SLOW := study solvers/city solvers/strategies solvers/test_stalls.py formats/test_fuzz.py formats/tables/test_fuzz.py
test-lowest: .venv/lowest/.installed
	.venv/lowest/bin/python -m pytest -n 2 --dist loadfile tests/engine $(SLOW:%=--ignore tests/engine/%) $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python $(INSTALL) --constraint constraints.txt --editable .
	@touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python $(INSTALL) --constraint constraints.txt --editable '.[dev]'
	@touch $@ .venv/.app

.venv/lowest/.installed: pyproject.toml | $(BIN)/python
	$(PYTHON) -m venv .venv/lowest
	$(PYTHON) .ci/lowest_versions.py > .venv/lowest/constraints.txt
	.venv/lowest/bin/python $(INSTALL) --constraint .venv/lowest/constraints.txt --editable . hypothesis pytest pytest-xdist
	@touch $@
