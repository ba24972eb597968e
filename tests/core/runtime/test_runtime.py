"""Compilation flags, the cache of kernels and the memory guard."""

import importlib
import os
import shutil
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from core import certify
from tests.helpers import ROOT

FLAGS_OF_STRICT_KERNELS = r"""
import importlib, pkgutil, re
import numba, numpy as np
import core
from core.bounds.prices import boxes, steering
from core.runtime.jit import kernel

def flags(function):
    text = "".join(function.inspect_llvm().values())
    assert text, f"{function.__name__} was never compiled"
    return set(re.findall(r"= (?:f[a-z]+|(?:tail )?call|select|phi) .*?\b(fast|reassoc|contract|nsz|arcp|afn)\b", text))

# Fast kernels go first, so that any helper which numba shares between kernels has their flags.
lax = kernel(lambda x: max(x[0], 1.0) ** 2 + min(abs(x[1]), np.sqrt(x[0])) + np.zeros(2)[0])
lax(np.ones(2))
steering.steer(np.ones((3, 1)), 1, np.ones((5, 1)), np.ones(3), 0.0, np.ones((4, 1)), np.ones((8, 1)))
assert flags(lax) and flags(steering.steer)
boxes.steer = numba.njit(fastmath=False)(lambda *arguments: (0, 0.0, 0.0, 1))  # Not trusted, and linked into `search`.
boxes.search(np.ones((3, 1)), np.ones((1, 5, 1)), np.ones(1), 0.0, 1.0)
core.certify(np.eye(3), [0, 0, 1], tol=1)

modules = [importlib.import_module(found.name) for found in pkgutil.walk_packages(core.__path__, "core.")]
kernels = {value for module in modules for value in vars(module).values() if numba.extending.is_jitted(value)}
strict = [function for function in kernels if not function.targetoptions["fastmath"]]
assert {"_bound", "_compensated", "search"} <= {function.__name__ for function in strict}
print({function.__name__: flags(function) for function in strict if flags(function)})
"""


def run(code, **environment):
    return subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, env=os.environ | environment, capture_output=True, text=True
    )


@pytest.mark.slow
def test_no_strict_kernel_is_compiled_with_fast_math(tmp_path):
    outcome = run(FLAGS_OF_STRICT_KERNELS, NUMBA_CACHE_DIR=str(tmp_path))
    assert outcome.stdout.strip() == "{}", outcome.stderr


HELPER = "from core.runtime.jit import helper\n\nSTEP = {}\n\n@helper\ndef step(x):\n    return x + STEP\n"
KERNEL = "from core.runtime.jit import kernel\nfrom steps import step\n\n@kernel\ndef walk(x):\n    return step(x)\n"


def test_the_kernel_cache_survives_damage_and_sees_changes_in_other_files(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "walks.py").write_text(KERNEL)

    def call(step):
        (tmp_path / "steps.py").write_text(HELPER.format(step))
        for name in ("walks", "steps"):
            sys.modules.pop(name, None)
        walk = importlib.import_module("walks").walk
        results = walk(1), walk(0.5)
        return results, sum(walk.stats.cache_hits.values()), list(Path(walk.stats.cache_path).glob("*.kernel"))

    assert call(1)[:2] == ((2, 1.5), 0)
    results, n_loaded, files = call(1)
    assert (results, n_loaded) == ((2, 1.5), 2)
    files[0].write_bytes(files[0].read_bytes()[:-9])
    assert call(1)[:2] == ((2, 1.5), 1)
    results, n_loaded, files = call(7)
    assert (results, n_loaded, len(files)) == ((8, 7.5), 0, 2)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces ulimit -v")
def test_work_past_a_ulimit_is_refused():
    outcome = run(
        "import core, numpy as np, psutil, resource\n"
        "from scipy import sparse\n"
        "X, labels = sparse.csr_array(np.random.default_rng(0).random((80_000, 100))), np.arange(80_000) % 2\n"
        "resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 200 * 2**20, -1))\n"
        "core.certify(X, labels)"
    )
    assert "ValueError" in outcome.stderr
    assert "the limit here is" in outcome.stderr


def test_empty_columns_cost_certify_no_memory_and_it_has_a_guard(monkeypatch):
    rng = np.random.default_rng(0)
    X = sparse.csr_array((np.ones(2000), (np.arange(2000) // 10, rng.integers(2**20, size=2000))), (200, 2**20))
    certify(X[:9], np.arange(9) % 2, effort=0)
    tracemalloc.start()
    certify(X, np.arange(200) % 20, effort=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2e7  # One dense array of the centres would take 1.7e8.
    monkeypatch.setattr("core.runtime.limits.memory_limit", lambda: 10**6)
    with pytest.raises(ValueError, match="would need"):
        certify(X, np.arange(200) % 20)


EVERY_KIND_OF_CALL = """
import importlib, pkgutil
import numba, numpy as np
from scipy import sparse
from sklearn.datasets import load_digits, load_iris
import core
from core.rows import source

X, digits = load_iris().data, load_digits().data[:300]
for rows in (X, X.astype(np.float32), np.asfortranarray(X), sparse.csr_array(np.tile(digits, 20))):
    model = core.RiemannianKMeans(3, effort=0.3).fit(rows)
    model.predict(rows), model.score(rows), core.certify(rows, model.labels_, effort=0.3)
core.choose_k(X, [2, 3]), core.solve(X, 3), core.solve(digits, 10, max_iter=3)
core.solve(X, 2, method="product", max_iter=3)
source.MOST_HELD = 0
for dtype in (np.float32, np.float64, np.uint8):
    core.RiemannianKMeans(9, effort=0.1).fit(digits.astype(dtype))
modules = [importlib.import_module(found.name) for found in pkgutil.walk_packages(core.__path__, "core.")]
kernels = {value for module in modules for value in vars(module).values() if numba.extending.is_jitted(value)}
print(sorted(function.__name__ for function in kernels if function.stats.cache_misses))
"""


@pytest.mark.slow
def test_one_command_compiles_everything(tmp_path):
    if compiled := os.environ.get("RIEMEANS_TEST_COMPILED"):  # What the command left in an empty folder, in .ci/run.
        shutil.copytree(compiled, tmp_path, dirs_exist_ok=True)
    else:
        compiling = run("from riemeans.cli.main import main; main(['--compile'])", NUMBA_CACHE_DIR=str(tmp_path))
        assert compiling.returncode == 0, compiling.stderr
    outcome = run(EVERY_KIND_OF_CALL, NUMBA_CACHE_DIR=str(tmp_path))
    assert outcome.stdout.strip() == "[]", outcome.stderr
