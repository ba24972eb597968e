PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt
FLOOR_TESTS := tests/core/test_package.py tests/baselines tests/data_prep tests/experiments/test_plugins.py tests/experiments/test_figures.py

.PHONY: run test install lint figures reproduce clear-cache test-slow test-floors test-experiments test-installed vision test-vision

run: install
	$(BIN)/python -m experiments.run +exp=nlr_vs_newton aside=true $(ARGS)

test: install
	$(BIN)/python -m pytest -q

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) --editable '.[dev]'
	touch $@

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

figures: install
	$(BIN)/python -m experiments.redraw
	$(BIN)/python -c "from sklearn.datasets import load_iris; load_iris(as_frame=True).data.to_csv('.venv/iris.csv')"
	$(BIN)/riemeans .venv/iris.csv -k 3 --plot docs/iris.png > /dev/null

reproduce: install
	$(BIN)/python -m experiments.reproduce $(ARGS)

clear-cache: install
	$(BIN)/python -m experiments.clear_cache

test-slow: install
	$(BIN)/python -m pytest -q -m slow

# The lowest version of each dependency that pyproject.toml allows, in an environment of its own.
test-floors:
	$(PYTHON) -m venv --clear .venv-floors
	$(PYTHON) .ci/floors.py > .venv-floors/floors.txt
	.venv-floors/bin/python -m pip install --quiet --constraint .venv-floors/floors.txt --editable '.[dev]'
	NUMBA_CACHE_DIR=.venv-floors/kernels .venv-floors/bin/python -m pytest -q $(FLOOR_TESTS)

test-experiments: install
	$(BIN)/python -m pytest -q -m smoke

test-installed: install
	$(BIN)/python -m pytest -q -m installed

vision: install
	$(PIP) --editable '.[vision]'

test-vision: vision
	$(BIN)/python -m pytest -q -m vision
