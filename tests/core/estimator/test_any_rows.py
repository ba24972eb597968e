"""A sample cannot lose the answer, and every kind of source is read with the same care."""

import threading
import time
import tracemalloc
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.cluster import KMeans

from core import RiemannianKMeans, certify, choose_k, solve
from core.bounds import blocks
from core.bounds.certificate import certificate_of
from core.rows import source
from core.search.nearest import nearest_centres
from core.search.rows import Rows
from core.search.sampling import Guide, _capped, subsample
from data_prep.awkward import KINDS, awkward
from tests.helpers import direct_cost


def blobs(n, groups=3, d=16):
    rng = np.random.default_rng(0)
    return rng.standard_normal((n, d)) + 6 * np.eye(groups, d)[rng.integers(groups, size=n)]


@pytest.fixture
def nothing_is_held(monkeypatch):
    monkeypatch.setattr(source, "MOST_HELD", 0)


@pytest.fixture(params=["held", "by pieces"])
def either_way(request, monkeypatch):
    """With samples so small that quick tests have rows to miss."""
    monkeypatch.setattr("core.search.ladder._FIRST_ROWS", 800)
    monkeypatch.setattr("core.search.datasets._MOST_SAMPLE_ROWS", 2000)
    if request.param == "by pieces":
        request.getfixturevalue("nothing_is_held")


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("kind", KINDS)
def test_no_fit_is_a_percent_worse_than_one_kmeans_start(kind):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        n_clusters = int(rng.integers(4, 13))
        X = awkward(kind=kind, n=20_000, d=int(rng.integers(3, 9)), n_clusters=n_clusters, seed=seed).features
        model = RiemannianKMeans(n_clusters, tol=1, effort=0.3, random_state=seed).fit(X)
        rival = KMeans(n_clusters, n_init=1, random_state=seed).fit_predict(X)
        assert model.inertia_ <= 1.01 * direct_cost(X, rival), seed
        np.testing.assert_array_equal(model.predict(X), model.labels_)


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("effort", [0, 0.2])
def test_one_far_row_does_not_hide_four_others(effort):
    X = blobs(30_000)
    X[1000:1005, 0] = 1e8, 3e4, -3e4, 6e4, 9e4
    model = RiemannianKMeans(8, tol=1, effort=effort, random_state=0).fit(X)
    assert np.bincount(model.labels_)[model.labels_[1000:1005]].tolist() == [1] * 5


def test_rare_rows_cost_by_pieces_what_they_cost_held(monkeypatch):
    rng, X = np.random.default_rng(0), np.zeros((300_000, 16), np.float32)
    X[rng.choice(len(X), 150_000, replace=False), 0] = 1000
    X[rng.choice(len(X), 40, replace=False), 1:] = rng.standard_normal((40, 15)) + 5 * np.eye(4, 15)[np.arange(40) % 4]
    held = RiemannianKMeans(10, tol=1, random_state=0).fit(X)
    monkeypatch.setattr(source, "MOST_HELD", 0)
    model = RiemannianKMeans(10, tol=1, random_state=0).fit(X)
    assert model.inertia_ == pytest.approx(held.inertia_, rel=1e-6)
    np.testing.assert_array_equal(model.predict(X), model.labels_)


@given(st.integers(0, 10**6), st.floats(1, 60))
def test_chances_are_capped_and_none_is_wasted(seed, count):
    scores = np.random.default_rng(seed).lognormal(0, 1 + seed % 30, 100)
    chances = _capped(scores, count)
    assert chances.sum() == pytest.approx(count)
    rates = (chances / scores)[chances < 1]
    assert rates == pytest.approx(rates[0])
    assert (scores[chances == 1] * rates[0] >= 1 - 1e-9).all()


def test_a_sample_stands_for_all_rows_on_average():
    rng = np.random.default_rng(0)
    rows = Rows(rng.standard_t(3, (3000, 2)), rng.lognormal(0, 1, 3000))
    for guide in (None, Guide.of(rows, nearest_centres(rows.data, rows.data[:4]), rows.data[:4])):
        samples = [subsample(rows, 300, rng, guide) for _ in range(300)]
        assert np.mean([len(sample.weights) for sample in samples]) == pytest.approx(300, rel=0.1)
        sums = np.mean([sample.weights @ np.abs(sample.data) for sample in samples], axis=0)
        assert sums == pytest.approx(rows.weights @ np.abs(rows.data), rel=0.02)


@pytest.mark.parametrize("is_held", [True, False])
def test_masked_values_are_refused_like_nan(is_held, request):
    if not is_held:
        request.getfixturevalue("nothing_is_held")
    X, model = np.ma.masked_array(blobs(300)), RiemannianKMeans(3, tol=1, effort=0)
    model.fit(X)
    X[20, 3] = np.ma.masked
    chunked = pytest.importorskip("dask.array").from_array(X, chunks=(100, 16), asarray=False)
    calls = model.predict, lambda X: certify(X, np.arange(300) % 3), lambda X: choose_k(X, [2]), model.fit
    for call, rows in [*((call, rows) for call in calls for rows in (X, chunked)), (lambda X: solve(X, 3), X)]:
        with pytest.raises(ValueError, match="masked values, first at row 20"):
            call(rows)


@pytest.mark.parametrize("is_held", [True, False])
@pytest.mark.parametrize("in_dask", [True, False])
def test_a_frame_of_mixed_types_is_its_numbers(is_held, in_dask, request):
    if not is_held:
        request.getfixturevalue("nothing_is_held")
    X = blobs(3000, d=5).round()
    X[:, 3] = X[:, 3] > 0
    types = {"x0": "float32", "x1": "int16", "x2": "Int64", "x3": bool, "x4": "Float64"}
    frame = pd.DataFrame(X).add_prefix("x").astype(types)
    wrapped = (lambda rows: pytest.importorskip("dask.dataframe").from_pandas(rows, 4)) if in_dask else pd.DataFrame
    model, plain = (RiemannianKMeans(3, tol=1, random_state=0).fit(rows) for rows in (wrapped(frame), X))
    assert model.feature_names_in_.tolist() == list(types)
    assert model.inertia_ == pytest.approx(plain.inertia_, rel=1e-12)
    np.testing.assert_array_equal(model.predict(wrapped(frame)), plain.labels_)
    with pytest.raises(ValueError, match="same order"):
        model.predict(wrapped(frame.iloc[:, ::-1]))
    frame.loc[2500, "x2"] = pd.NA
    with pytest.raises(ValueError, match="NaN"):
        model.fit(wrapped(frame))


@pytest.mark.usefixtures("nothing_is_held")
@pytest.mark.parametrize("change", ["order", "one value", "length"])
def test_rows_that_change_between_passes_are_refused(change):
    rng = np.random.default_rng(0)

    def changed(block):
        block = rng.permutation(block) if change == "order" else block[change == "length" :].copy()
        block[5, 5] += rng.random() * (change == "one value")
        return block

    X = pytest.importorskip("dask.array").from_array(blobs(6000), chunks=(1000, 16))
    with pytest.raises(ValueError, match=r"changed.*persist\(\)"):
        RiemannianKMeans(3, effort=0, random_state=0).fit(X.map_blocks(changed, meta=X._meta))


def test_a_bound_above_the_cost_is_an_error_and_no_proof():
    with pytest.raises(ValueError, match="above the cost"):
        certificate_of(10.0, 1.001, False)


class Chunked:
    """Stored rows in the manner of Zarr, which count how often each chunk is read."""

    def __init__(self, rows, height, error=None):
        self.rows, self.shape, self.dtype, self.chunks = rows, rows.shape, rows.dtype, (height, rows.shape[1])
        self.reads, self.error = Counter(), error

    def __getitem__(self, run):
        if self.error:
            raise self.error
        first, end, _ = (run[0] if isinstance(run, tuple) else run).indices(len(self.rows))
        self.reads.update(range(first // self.chunks[0], (end - 1) // self.chunks[0] + 1))
        return self.rows[run]


@pytest.mark.usefixtures("nothing_is_held")
@pytest.mark.parametrize("in_dask", [True, False])
def test_the_bound_reads_each_chunk_at_most_twice_and_mixes_sorted_rows(in_dask, monkeypatch):
    monkeypatch.setattr(blocks, "_MOST_BLOCK_ROWS", 2000)
    X = 1.5 * np.random.default_rng(0).standard_normal((48_000, 8)) + np.repeat(6 * np.eye(3, 8), 16_000, axis=0)
    stored = Chunked(X, 750)
    rows = pytest.importorskip("dask.array").from_array(stored, stored.chunks, meta=X[:0]) if in_dask else stored
    proof = certify(rows, np.arange(48_000) // 16_000, effort=0)
    assert set(stored.reads.values()) <= {2, 3}  # One of them is for the cost.
    assert proof.gap < 0.1


@pytest.mark.usefixtures("nothing_is_held")
def test_a_chunk_too_tall_for_memory_comes_with_advice(monkeypatch):
    X = blobs(50_000)
    with pytest.raises(ValueError, match="rechunk"):
        RiemannianKMeans(3).fit(Chunked(X, 50_000, MemoryError()))
    tall = RiemannianKMeans(3, tol=1, effort=0, random_state=0).fit(Chunked(X, 50_000))
    assert tall.inertia_ == pytest.approx(direct_cost(X, tall.labels_))
    monkeypatch.setattr("core.runtime.limits.memory_limit", lambda: X.nbytes)
    with pytest.raises(ValueError, match=r"chunks of 50,000 rows.*rechunk"):
        RiemannianKMeans(3).fit(Chunked(X, 50_000))


@pytest.mark.usefixtures("nothing_is_held")
@pytest.mark.parametrize("scheduler", ["ours", "threads", pytest.param("distributed", marks=pytest.mark.slow)])
def test_an_interrupt_stops_the_blocks_that_are_running(scheduler, request, tmp_path, monkeypatch):
    X, begun, ended = blobs(4000), tmp_path / "begun", tmp_path / "ended"

    def work(piece):
        if piece.rows.start == 0:
            for _ in range(500):
                time.sleep(0.01 * (not begun.exists()))
            raise ZeroDivisionError  # As Ctrl-C would, which Dask's workers cannot pass on.
        begun.touch()
        for _ in range(3000):
            if piece.is_stopped():
                return ended.touch()
            time.sleep(0.01)

    monkeypatch.setattr("core.runtime.threads.allowed_threads", lambda: 2)
    if scheduler != "ours":
        X = pytest.importorskip("dask.array").from_array(X, chunks=(2000, 16))
        config = pytest.importorskip("dask").config.set(num_workers=2)
        request.addfinalizer(lambda: config.__exit__(None, None, None))
    if scheduler == "distributed":
        options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "local_directory": tmp_path}
        request.addfinalizer(
            pytest.importorskip("distributed").Client(dashboard_address="127.0.0.1:0", **options).close
        )
    with pytest.raises(ZeroDivisionError):
        list(source.Source(X, None).map(work))
    for _ in range(1000):
        threading.Event().wait(0.01 * (not ended.exists()))
    assert ended.exists()


@pytest.mark.usefixtures("nothing_is_held")
def test_a_range_of_k_by_pieces():
    X = blobs(9000, d=4)
    choice = choose_k(X, range(2, 5), effort=0.1, random_state=0)
    assert choice.n_clusters == 3
    assert choice.table["cost"] == pytest.approx([direct_cost(X, fit.labels) for fit in choice.fits])
    assert choice.best.labels[0] == 0 < choice.best.certificate.lower_bound


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["array", "frame", "hdf5", "dask frame"])
def test_a_million_rows_add_at_most_half_their_size(kind, tmp_path):
    X = rows = blobs(1_000_000).astype(np.float32)
    if kind == "hdf5":
        rows = pytest.importorskip("h5py").File(tmp_path / "rows.h5", "w").create_dataset("X", data=X)
    elif kind != "array":
        rows = pd.DataFrame(X).add_prefix("x").assign(flag=X[:, 0] > 3)
        rows = pytest.importorskip("dask.dataframe").from_pandas(rows, 40).persist() if kind != "frame" else rows
    RiemannianKMeans(3, random_state=0).fit(X)  # Loads the kernels.
    tracemalloc.start()
    model = RiemannianKMeans(3, random_state=0).fit(rows)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < X.nbytes / 2
    assert model.gap_ < 0.01


@pytest.mark.slow
def test_more_rows_of_the_same_kind_keep_their_bound():
    rng = np.random.default_rng(0)
    X = (2 * rng.normal(size=(8, 16)))[rng.integers(0, 8, 2_000_000)] + rng.normal(size=(2_000_000, 16))
    assert RiemannianKMeans(8, random_state=0).fit(X).gap_ < 0.005
