PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt $(PIP_FLAGS)
FLOOR_TESTS := tests/core/test_package.py tests/baselines tests/data_prep tests/experiments/test_plugins.py tests/experiments/test_figures.py
# Further environments install a copy of these, since pip would rewrite the checkout's egg-info under running tests.
METADATA := pyproject.toml README.md LICENSE
PURELIB := -c "import sysconfig; print(sysconfig.get_path('purelib'))"

# The processes that share the tests. With 0, pytest runs them itself.
WORKERS ?= logical
# Each process keeps its threads, so that threaded code is tested, but an idle thread sleeps and does not spin.
SHARE_CORES := OMP_WAIT_POLICY=passive OPENBLAS_THREAD_TIMEOUT=4
PYTEST := $(SHARE_CORES) $(BIN)/python -m pytest -q --numprocesses $(WORKERS) --maxprocesses 4
PYTEST_LONG := $(PYTEST) --dist load --maxschedchunk 1 --durations 10
# For an environment installed with --no-compile, of whose modules the tests import only a few.
UNCOMPILED := $(SHARE_CORES) PYTHONDONTWRITEBYTECODE=

.PHONY: run test install compile lint docs figures data reproduce check-stored clear-cache test-smoke test-long test-slow test-floors test-experiments test-installed vision test-vision

run: install
	$(BIN)/python -m experiments.run +exp=nlr_vs_newton aside=true $(ARGS)

test: install
	$(PYTEST) --dist loadfile --no-loadscope-reorder

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) --editable '.[dev,docs]'
	touch $@

compile: install
	$(BIN)/python -m compileall -q riemeans core baselines experiments data_prep
	$(BIN)/riemeans --compile

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: install
	$(BIN)/python docs/build.py

figures: install
	$(BIN)/python -m experiments.redraw
	$(BIN)/python -m docs.measured
	$(BIN)/python -c "from sklearn.datasets import load_iris; load_iris(as_frame=True).data.to_csv('.venv/iris.csv')"
	$(BIN)/riemeans .venv/iris.csv -k 3 --plot docs/iris.png > /dev/null
	$(BIN)/python docs/examples.py

data: install
	$(BIN)/python -m data_prep.fetch $(ARGS)

reproduce: install
	$(BIN)/python -m experiments.reproduce $(ARGS)

check-stored: install
	$(SHARE_CORES) $(BIN)/python -m experiments.stored check --quick

clear-cache: install
	$(BIN)/python -m experiments.clear_cache

# test-experiments and the wheel's test in one queue.
test-smoke: install
	$(PYTEST_LONG) -m '(smoke or installed) and not slow'

# test-slow, test-experiments and test-installed in one queue, so that no core waits between them.
test-long: install
	$(PYTEST_LONG) -m 'slow or smoke or installed'

test-slow: install
	$(PYTEST_LONG) -m slow

# The lowest version of each dependency that pyproject.toml allows, in an environment of its own.
# It takes one process, since most of its time goes to compiling kernels, which each process would repeat.
test-floors:
	$(PYTHON) -m venv --clear .venv-floors
	$(PYTHON) .ci/floors.py > .venv-floors/floors.txt
	mkdir .venv-floors/project && cp $(METADATA) .venv-floors/project
	.venv-floors/bin/python -m pip install --quiet --no-compile --constraint .venv-floors/floors.txt './.venv-floors/project[dev]'
	$(UNCOMPILED) NUMBA_CACHE_DIR="$(CURDIR)/.venv-floors/kernels" .venv-floors/bin/python -m pytest -q $(FLOOR_TESTS)

test-experiments: install
	$(PYTEST_LONG) -m smoke

test-installed: install
	$(PYTEST_LONG) -m installed

vision: install
	$(PIP) --editable '.[vision]'

# In an environment that borrows the packages of .venv and adds what they lack, so that other tests can run meanwhile.
test-vision: install
	$(BIN)/python -m venv --without-pip .venv/vision
	$(BIN)/python $(PURELIB) > "$$(.venv/vision/bin/python $(PURELIB))/borrowed.pth"
	mkdir -p .venv/vision/project && cp $(METADATA) .venv/vision/project
	.venv/vision/bin/python -m pip install --quiet --no-compile --constraint constraints.txt './.venv/vision/project[vision]'
	$(UNCOMPILED) .venv/vision/bin/python -m pytest -q -m vision
