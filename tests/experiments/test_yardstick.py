"""The gap to the SDP, the time to a tolerance, and the work and labels that a trial keeps."""

from math import inf

import numpy as np
import pytest

from core import SdpBound, sdp_bound, solve
from data_prep.dataset import Dataset
from data_prep.mixture import mixture
from experiments.running import yardstick
from experiments.running.scoring import Scorer, kmeans_cost, misclustering
from experiments.running.tracing import Tracer
from experiments.storing.agreement import difference
from experiments.storing.tables import read_run

SOLVERS = """
import numpy as np

from riemeans import Result, Status


def flat(X, n_clusters):
    factor = np.full((len(X), 1), len(X) ** -0.5)
    return Result(labels=np.arange(len(X)) % n_clusters, status=Status.STATIONARY, factor=factor)
"""
RACE = """
# @package _global_
defaults:
  - override /solver: [flat, simplex, kmeans1]
data: {n: 40, gamma: 2.0}
repeats: 2
exp:
  name: race
  parts: {main: {trace: true}, plain: {}, short: {cut_short: true}}
"""


@pytest.fixture
def race(lab, command):
    lab.write("own/flat_solver.py", SOLVERS)
    lab.write("own/solver/flat.yaml", "flat: {_target_: flat_solver.flat}")
    lab.write("own/exp/race.yaml", RACE)

    def run(*overrides):
        printed = command("+exp=race", *overrides)
        (file,) = lab.folder.glob("results/race/**/trials.csv")
        return read_run(file.parent), printed

    return run


def test_every_factor_and_iterate_has_its_gap_and_every_trial_its_labels(race):
    run, _ = race()
    trials = run.trials.set_index(["part", "solver", "seed"]).sort_index()
    for seed in range(2):
        X = mixture(n=40, n_clusters=4, d=10, gamma=2.0, seed=seed).features
        expected = np.square(X - X.mean(axis=0)).sum() / sdp_bound(X, 4, tol=1e-5).lower_bound - 1
        assert trials.loc[(["main", "plain"], "flat", seed), "sdp_gap"].tolist() == pytest.approx([expected] * 2, 1e-5)
    assert trials.loc["short", "sdp_gap"].isna().all() and trials.loc[("main", "kmeans1"), "sdp_bound"].isna().all()
    assert run.joined("traces")["sdp_gap"].gt(0).all()

    assert trials.loc[("main", "flat"), "seconds_to_1e-2"].eq(inf).all()
    traced, plain = trials.loc[("main", "simplex")], trials.loc[("plain", "simplex")]
    assert (traced["seconds_to_1e-2"] < traced["seconds"]).all() and plain["seconds_to_1e-4"].equals(plain["seconds"])
    assert (traced["n_factorizations"] > 0).all() and trials["cpu_seconds"].notna().all()

    stored = run.joined("labels")
    assert set(stored["trial"]) == set(run.trials.query("part != 'short'")["trial"])
    for trial in stored.itertuples():
        X = mixture(n=40, n_clusters=4, d=10, gamma=2.0, seed=trial.seed).features
        assert kmeans_cost(X, trial.labels) == pytest.approx(trial.cost)
        assert misclustering(trial.classes, trial.labels) == pytest.approx(trial.misclustering)


def test_the_bound_and_the_labels_can_be_left_out(race, monkeypatch):
    monkeypatch.delattr(yardstick, "sdp_bound")
    run, _ = race("sdp_gap=false", "keep_labels=39")
    assert (run.n_missing, "sdp_gap" in run.trials, "labels" in run.tables) == (0, False, False)


def test_a_bound_is_computed_once_for_each_draw_and_k(tmp_path, monkeypatch):
    calls = []
    monkeypatch.setattr(yardstick, "sdp_bound", lambda X, k, tol: calls.append(k) or SdpBound(X.sum() / k, False))
    first, second = (Dataset(name="same", features=np.full((6, 1), value)) for value in (1.0, 2.0))
    asked = [(first, 2), (first, 3), (second, 2)] * 2
    assert [yardstick.bound_of(*each, tmp_path) for each in asked] == [SdpBound(v, False) for v in (3, 2, 6)] * 2
    assert calls == [2, 3, 2]


def test_a_tolerance_is_met_only_by_a_run_that_also_ends_within_it():
    stopwatch = yardstick.Stopwatch()
    path = [(0.5, 0), (0, 0.1), (-0.005, 1e-5), (5e-5, 5e-5), (-0.002, 0), (5e-4, 0)]
    for seconds, (gap, infeasibility) in enumerate(path):
        stopwatch.note(seconds, {"sdp_gap": gap, "infeasibility": infeasibility})
    assert list(stopwatch.times(9, {"sdp_gap": 2e-4, "infeasibility": 0}).values()) == [2, 3, inf]


def test_a_row_is_not_stale_for_lack_of_the_later_columns():
    stored = {"status": "converged", "cost": 1.0}
    today = stored | {"n_factorizations": 50, "n_rejected": 5, "cpu_seconds": 1.0, "sdp_gap": 0.1, "sdp_bound": 1.0}
    assert difference(stored, today, ()) == ""
    assert "n_factorizations was 20" in difference(stored | {"n_factorizations": 20}, today, ())


def test_a_tail_records_the_end_of_a_run_as_finely_as_its_start():
    dataset = mixture(n=40, n_clusters=4, d=10, gamma=2.0, seed=0)
    tracer = Tracer(dataset, Scorer(dataset), lambda seconds: None, growth=2, tail=8)
    result = solve(dataset.features, 4, mu=0.1, method="product", max_iter=60, random_state=0, callback=tracer)
    tracer.finish(result)
    assert [row["iteration"] for row in tracer.rows] == [0, 1, 2, 4, 8, 16, 32, 52, 56, 58, 59, 60]
    assert [row["objective"] for row in tracer.rows[-3:]] == result.trace.objective[-3:]
    assert len({row["explained"] for row in tracer.rows}) == len(tracer.rows)
