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

lint: .venv/.dev node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	node_modules/.bin/biome ci --error-on-warnings
	node_modules/.bin/tsc

# Compares the solvers with brute force on ever new networks, for so many MINUTES.
soak: .venv/.dev
	$(BIN)/python -m tests.soak --minutes $(MINUTES) $(ARGS)

# The engine's quick tests, on the lowest versions that pyproject.toml allows.
SLOW := batch study solvers/city solvers/strategies solvers/test_stalls.py formats/test_fuzz.py formats/tables/test_fuzz.py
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

node_modules/.installed: package.json
	@command -v npm >/dev/null || { echo "To check the JavaScript, Node.js and npm are needed."; exit 1; }
	npm install --no-package-lock --no-audit --no-fund --loglevel=error
	@touch $@

.venv/lowest/.installed: pyproject.toml | $(BIN)/python
	$(PYTHON) -m venv .venv/lowest
	$(PYTHON) .ci/lowest_versions.py > .venv/lowest/constraints.txt
	.venv/lowest/bin/python $(INSTALL) --constraint .venv/lowest/constraints.txt --editable . hypothesis pytest pytest-xdist
	@touch $@
