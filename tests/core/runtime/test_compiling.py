"""The library works without numba's compiler and without a cache, and says when it has no cache."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from core.estimator import compiling
from core.runtime import jit, kernel_cache
from tests.helpers import ROOT

UNCOMPILED_CALLS = """
import numpy as np
from scipy import sparse
from core import RiemannianKMeans, certify, solve
from tests.core.oracles import all_partitions

X = np.random.default_rng(0).standard_normal((9, 2)) + 6 * np.eye(3, 2)[np.arange(9) % 3]
for rows in (X, (X + 1000).astype("f4"), sparse.csr_array(X)):
    labels, costs = all_partitions(rows.toarray() if sparse.issparse(rows) else rows.astype("f8"), 3)
    model = RiemannianKMeans(3, effort=0.01, random_state=0).fit(rows)
    assert np.isclose(model.inertia_, costs[0]) and (model.predict(rows) == model.labels_).all()
    assert 0 < model.lower_bound_ <= costs[0] * (1 + 1e-12)
    assert certify(rows, labels[1], effort=0.01).lower_bound <= costs[0] * (1 + 1e-12)
assert np.bincount(RiemannianKMeans(2, size_max=5, effort=0, tol=1, random_state=0).fit(X).labels_).max() == 5
assert len(set(RiemannianKMeans(3, max_time=1e-6).fit(np.tile(X, (1000, 1))).labels_)) == 3
assert solve(X, 3, random_state=0).converged
assert solve(X, 3, mu=0.1, method="product", max_iter=3, random_state=0).n_iter == 3
"""


@pytest.mark.slow
def test_everything_runs_without_the_compiler():
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", UNCOMPILED_CALLS]
    outcome = subprocess.run(command, cwd=ROOT, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True)
    assert (outcome.returncode, outcome.stderr.decode()) == (0, "")


@pytest.fixture
def load_kernel(tmp_path, monkeypatch):
    """Import a new kernel, as a process that has said nothing yet."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(kernel_cache, "_REASONS", set())
    monkeypatch.setattr(jit, "_UNCACHED", [])

    def load(name="double"):
        source = f"from core.runtime.jit import kernel\n\n@kernel\ndef {name}(x):\n    return 2 * x\n"
        (tmp_path / "doubling.py").write_text(source)
        return getattr(importlib.import_module("doubling"), name)

    yield load
    sys.modules.pop("doubling", None)


def test_every_path_fits_on_windows_under_the_python_of_the_microsoft_store(load_kernel):
    kernel = load_kernel("a_long_name" * 9)
    kernel(1)
    (file,) = Path(kernel.stats.cache_path).iterdir()
    prefix = (
        rf"C:\Users\{'x' * 20}\AppData\Local\Packages\PythonSoftwareFoundation.Python.3.11_qbz5n2kfra8p0"
        r"\LocalCache\local-packages\Python311\site-packages"
    )
    folders = {module.parent.relative_to(ROOT) for module in (ROOT / "core").rglob("*.py")}
    assert max(len(f"{prefix}/{folder}/__pycache__/{file.name}") for folder in folders) <= 259


def test_a_failed_write_is_mentioned_once(load_kernel, capsys):
    double = load_kernel()
    folder = Path(double.stats.cache_path)
    folder.rmdir()
    folder.touch()  # A file is in the way, which stops even root.
    assert (double(1), double(0.5)) == (2, 1.0)
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(kernel_cache.UNWRITABLE)
    assert folder.name in line
    assert "NUMBA_CACHE_DIR" in line


def test_the_lack_of_any_folder_is_mentioned_once(load_kernel, monkeypatch, capsys):
    def refuse(_):
        raise PermissionError

    monkeypatch.setattr("numba.core.caching._CacheLocator.ensure_cache_path", refuse)
    double = load_kernel()
    assert (double(1), double(0.5)) == (2, 1.0)
    assert capsys.readouterr().err.count(kernel_cache.UNWRITABLE) == 1
    with pytest.raises(ValueError, match="No folder for the kernels"):
        compiling.compile_all()


def test_compiling_in_advance_fails_if_nothing_could_be_saved(monkeypatch):
    monkeypatch.setattr(compiling, "_EXERCISES", ["sizes"])
    failed = subprocess.CompletedProcess([], 0, stderr=f"{kernel_cache.UNWRITABLE} (disk full), so ...\n")
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: failed)
    with pytest.raises(ValueError, match="disk full"):
        compiling.compile_all()
