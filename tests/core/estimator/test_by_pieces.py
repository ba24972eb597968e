"""Rows that are read a piece at a time: arrays too large to copy, memory maps, Zarr and Dask."""

import os
import signal
import subprocess
import sys
import tracemalloc
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_limits

from core import RiemannianKMeans, certify
from core.bounds import blocks
from core.bounds.low_rank.one_pass import proved_share
from core.bounds.problem import Problem
from core.rows import source
from core.rows.sample import make_sample
from core.rows.summary import summarise, summarise_about, total
from core.search.rows import Rows
from tests.core.bounds.test_no_false_proof import assert_true, hostile_case
from tests.core.oracles import all_partitions, rational_costs
from tests.helpers import ROOT, direct_cost, same_partition

TOUCHING = make_blobs(12_000, 8, centers=6, cluster_std=5, random_state=0)[0].astype(np.float32)
CHUNK_ROWS = 752  # These chunks end where the pieces of an array do. Another cut would draw another sample.


@pytest.fixture
def nothing_is_held(monkeypatch):
    monkeypatch.setattr(source, "MOST_HELD", 0)


def fit(X, n_clusters=6, sample_weight=None, **options):
    return RiemannianKMeans(n_clusters, **{"effort": 0.05, "random_state": 0} | options).fit(
        X, sample_weight=sample_weight
    )


@settings(max_examples=400)
@given(st.integers(0, 10**6))
def test_pieces_add_up_to_the_exact_cost(seed):
    rng = np.random.default_rng(seed)
    X, weights, n_clusters = hostile_case(rng)
    costs = rational_costs(X.tolist(), weights.tolist(), n_clusters)
    labels = list(costs)[rng.integers(len(costs))]
    pieces = np.array_split(rng.permutation(len(X)), rng.integers(1, len(X) + 1))
    summary = total(summarise(X[rows], np.array(labels)[rows], weights[rows], n_clusters) for rows in pieces)
    assert abs(Fraction(summary.cost) - costs[labels]) <= costs[labels] / 10**13
    assert summary.is_exact == (costs[labels] == 0)
    near = summary.means + rng.choice([0, 1e-3, 1, 1e9]) * rng.standard_normal(summary.means.shape)
    quick = total(summarise_about(near, X[rows], np.array(labels)[rows], weights[rows]) for rows in pieces)
    assert abs(Fraction(quick.cost) - costs[labels]) <= costs[labels] / 10**13


@pytest.mark.usefixtures("nothing_is_held")
def test_no_bound_by_pieces_is_above_the_optimum(monkeypatch):
    monkeypatch.setattr(source, "_MOST_PIECE_ROWS", 2)
    monkeypatch.setattr(blocks, "_ROWS_PER_CLUSTER", 1)
    proved = 0
    for seed in range(int(os.environ.get("RIEMEANS_PROOF_CASES", 300))):
        rng = np.random.default_rng(seed)
        X, weights, n_clusters = hostile_case(rng)
        monkeypatch.setattr(blocks, "_MOST_BLOCK_ROWS", int(rng.integers(2, 7)))
        costs = rational_costs(X.tolist(), weights.tolist(), n_clusters)
        ranked = sorted(costs, key=costs.get)
        labels = ranked[min(rng.choice([0, 1, rng.integers(len(ranked))]), len(ranked) - 1)]
        proof = certify(X, labels, sample_weight=weights, effort=rng.choice([0, 0.002]))
        assert_true(costs, labels, proof.cost, proof.lower_bound, proof.optimal)
        proved += proof.optimal
    assert proved > 100


def test_the_one_pass_proof_against_brute_force():
    proved = 0
    for seed in range(300):
        rng = np.random.default_rng(seed)
        n_clusters, d = rng.integers(2, 4), rng.integers(1, 5)
        X = (
            rng.standard_normal((8, d))
            + rng.uniform(0, 6) * rng.standard_normal((n_clusters, d))[np.arange(8) % n_clusters]
        )
        weights = np.exp(rng.choice([0, 1]) * rng.standard_normal(8))
        partitions, costs = all_partitions(X, n_clusters, weights)
        for labels, cost in zip(np.asarray(partitions[:3]), costs, strict=False):
            summary = summarise(X, labels, weights, n_clusters)
            share = proved_share(source.Source(X, weights), labels, summary, wants_bound=True)
            assert share * cost <= costs[0] * (1 + 1e-12)
            proved += share == 1
    assert 50 < proved < 300


def test_each_one_pass_proof_stands_for_a_certificate_that_dense_algebra_accepts():
    """In one dimension, what couples the two clusters is as large as the residuals' own scatter."""
    labels, n_proved = np.repeat([0, 1], 20), 0
    centring = np.eye(40) - (labels[:, None] == labels) / 20
    for apart in np.linspace(2, 6, 60):
        x = np.r_[np.linspace(-1, 1, 20), np.linspace(-1, 1, 20) + apart]
        summary = summarise(x[:, None], labels, np.ones(40), 2)
        if proved_share(source.Source(x[:, None], None), labels, summary, wants_bound=False) == 1:
            margins = np.square(x - apart * (1 - labels)) - np.square(x - apart * labels)
            level = 0.995 * 20 * margins.min() / 2
            heights = margins - 2 * level / 20
            B = np.outer(heights, heights) / (2 * heights.mean()) * (labels[:, None] != labels)
            assert np.linalg.eigvalsh(centring @ (np.outer(x, x) + B) @ centring)[-1] <= level
            n_proved += 1
    assert 20 < n_proved < 60


def test_the_one_pass_bound_is_that_of_principal_components():
    labels, X = np.arange(len(TOUCHING)) % 3, TOUCHING.astype(float)
    summary = summarise(TOUCHING, labels, np.ones(len(X)), 3)
    left = np.square(np.linalg.svd(X - X.mean(axis=0), compute_uv=False)[2:]).sum()
    assert left >= proved_share(source.Source(TOUCHING, None), labels, summary, True) * summary.cost > left * (1 - 1e-8)


def test_a_block_that_lacks_clusters_is_still_bounded_for_all():
    labels = blocks.with_every_cluster(np.array([2, 2, 2, 0, 2]), 4)
    assert Problem(make_sample(np.eye(5), None), labels).partition.n_clusters == 4


def test_passes_end_where_a_fit_in_memory_does(monkeypatch):
    weights = np.random.default_rng(0).integers(0, 3, len(TOUCHING))
    held = fit(TOUCHING, sample_weight=weights)
    monkeypatch.setattr(source, "MOST_HELD", 0)
    model = fit(TOUCHING, sample_weight=weights, certificate="full")
    assert model.lower_bound_ < held.inertia_ == pytest.approx(model.inertia_, rel=1e-4)
    assert model.gap_ < 0.5
    means = [np.average(TOUCHING[model.labels_ == k].astype(float), 0, weights[model.labels_ == k]) for k in range(6)]
    np.testing.assert_allclose(model.cluster_centers_, means, atol=1e-12)
    np.testing.assert_array_equal(model.labels_, cdist(TOUCHING, means).argmin(axis=1))
    np.testing.assert_array_equal(model.predict(TOUCHING), model.labels_)
    np.testing.assert_allclose(model.transform(TOUCHING), cdist(TOUCHING, means))
    assert -model.score(TOUCHING, sample_weight=weights) == pytest.approx(model.inertia_, rel=1e-12)


def stored_as(kind, X, folder):
    if kind == "memmap":
        np.save(folder / "rows.npy", X)
        return np.load(folder / "rows.npy", mmap_mode="r")
    if kind == "zarr":
        stored = pytest.importorskip("zarr").open_array(
            folder / "rows", mode="w", shape=X.shape, chunks=(CHUNK_ROWS, 3), dtype=X.dtype
        )
        stored[:] = X
        return stored
    if kind == "dask":
        return pytest.importorskip("dask.array").from_array(X, chunks=(CHUNK_ROWS, 3))
    return {"frame": pd.DataFrame, "fortran": np.asfortranarray, "swapped": lambda X: X.astype(">f4")}[kind](X)


@pytest.mark.parametrize("kind", ["memmap", "zarr", "dask", "frame", "fortran", "swapped"])
@pytest.mark.parametrize("is_held", [False, True])
def test_every_kind_of_storage_gives_the_same_result(kind, is_held, tmp_path, request):
    if not is_held:
        request.getfixturevalue("nothing_is_held")
    with threadpool_limits(1):
        expected = fit(TOUCHING, tol=1)
    stored = stored_as(kind, TOUCHING, tmp_path)
    model = fit(stored, tol=1)
    np.testing.assert_array_equal(model.labels_, expected.labels_)
    np.testing.assert_array_equal(model.predict(stored), model.labels_)
    proof = certify(stored, model.labels_, effort=0)
    assert 0 < proof.lower_bound < proof.cost == pytest.approx(direct_cost(TOUCHING, model.labels_), rel=1e-12)


@pytest.mark.usefixtures("nothing_is_held")
@pytest.mark.parametrize("fill", [3000, 1e20, -1e200])
def test_far_clusters_are_proved_and_one_far_row_is_found(fill):
    X, truth = make_blobs(20_000, 5, centers=40 * np.eye(5)[:3], random_state=0)
    assert fit(X, 3).certified_
    X[12_345, 1], truth[12_345] = fill, 3
    model = fit(X, 4)
    assert same_partition(model.labels_, truth)
    assert model.inertia_ == pytest.approx(direct_cost(X, truth), rel=1e-12)


@pytest.mark.usefixtures("nothing_is_held")
def test_rare_distinct_rows_fill_the_clusters(monkeypatch):
    monkeypatch.setattr("core.search.datasets.sample_source", lambda *_: Rows(np.zeros((9, 2)), np.ones(9)))
    X = np.zeros((9000, 2), np.uint8)
    X[[5, 6, 4000, 8000], 0] = 1, 1, 2, 3
    assert sorted(np.bincount(fit(X, 4).labels_)) == [1, 1, 2, 8996]
    with pytest.warns(ConvergenceWarning, match="only 4 distinct"):
        model = fit(X, 6)
    assert (model.inertia_, model.certified_) == (0, True)
    np.testing.assert_array_equal(model.cluster_centers_[model.labels_], X)


@pytest.mark.usefixtures("nothing_is_held")
def test_bad_rows_are_named(tmp_path):
    X, model = TOUCHING.copy(), fit(TOUCHING, tol=1)
    X[7000, 2] = np.nan
    for call in (fit, lambda X: fit(X, max_time=1e-9), model.predict, lambda X: certify(X, model.labels_)):
        with pytest.raises(ValueError, match="NaN, first at row 7000, column 2"):
            call(X)
    with pytest.raises(ValueError, match="has 3 features"):
        model.predict(TOUCHING[:, :3])
    with pytest.raises(ValueError, match="beyond 2⁵³"):
        fit(stored_as("memmap", 2**60 + np.arange(40).reshape(20, 2), tmp_path))


@pytest.mark.slow
def test_a_large_matrix_of_singles_is_not_copied():
    rng = np.random.default_rng(0)
    X = rng.standard_normal((1_000_000, 64), np.float32)
    X[:, :10] += 4 * np.eye(10, dtype=np.float32)[np.arange(len(X)) % 10]
    tracemalloc.start()
    with threadpool_limits(2):
        model = fit(X, 10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < X.nbytes / 2
    assert model.gap_ < 0.2


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces ulimit -d")
def test_a_file_beyond_the_memory_that_may_be_allocated(tmp_path):
    X = np.lib.format.open_memmap(tmp_path / "rows.npy", "w+", np.float32, (2_000_000, 100))
    for block in np.array_split(X, 100):
        block[:] = np.random.default_rng(0).random(block.shape, np.float32) + 9 * (np.arange(len(block)) % 4)[:, None]
    code = (
        "import core, numpy as np, psutil, resource\n"
        "X = np.load('rows.npy', mmap_mode='r')\n"
        "core.RiemannianKMeans(4).fit(X[:50_000])\n"  # Loads the kernels, and the buffers of BLAS and the threads.
        "resource.setrlimit(resource.RLIMIT_DATA, (psutil.Process().memory_info().data + X.nbytes // 4, -1))\n"
        "model = core.RiemannianKMeans(4).fit(X)\n"
        "print(np.bincount(model.predict(X)).tolist(), model.certified_, core.certify(X, model.labels_).optimal)"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT), "OMP_NUM_THREADS": "2"}
    outcome = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    (tmp_path / "rows.npy").unlink()
    assert outcome.stdout.strip() == f"{[500_000] * 4} True True", outcome.stderr


@pytest.mark.slow
@pytest.mark.usefixtures("nothing_is_held")
def test_a_cluster_of_two_processes_survives_the_loss_of_one(tmp_path):
    distributed, X = pytest.importorskip("distributed"), stored_as("dask", TOUCHING, tmp_path).rechunk((1000, -1))
    expected, visits, killed = fit(X), tmp_path / "visits", tmp_path / "killed"

    def read(rows):
        with visits.open("a") as log:
            print(os.getpid(), file=log)
        if len(visits.read_text().split()) > 18 and not killed.exists():  # In the second pass.
            killed.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return rows

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "local_directory": tmp_path}
    with (
        distributed.LocalCluster(
            **options, dashboard_address=None, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}
        ) as cluster,
        distributed.Client(cluster),
    ):
        model = fit(X.map_blocks(read, meta=X._meta))
    readers = set(visits.read_text().split())
    assert killed.read_text() in readers and len(readers) >= 2 and str(os.getpid()) not in readers
    np.testing.assert_array_equal(model.labels_, expected.labels_)
    assert (model.inertia_, model.lower_bound_) == pytest.approx((expected.inertia_, expected.lower_bound_), rel=1e-12)


@pytest.mark.slow
def test_the_manuals_example(tmp_path):
    pytest.importorskip("distributed")
    code = (ROOT / "docs/large.md").read_text().partition("```python\n")[2].partition("```")[0]
    (tmp_path / "example.py").write_text(code)
    printed = subprocess.check_output(
        [sys.executable, "example.py"], cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(ROOT)}, text=True
    )
    assert printed.strip() == code.rpartition("# ")[2].strip()
