"""The race against a rival, and what is summed up from it."""

import numpy as np
import pandas as pd
import pytest
from hydra.utils import get_object
from omegaconf import OmegaConf

from core import Result, Status
from data_prep.mixture import mixture
from experiments.benchmarks import frontier
from experiments.storing.tables import Run
from tests.helpers import ROOT, direct_cost

EASY = mixture(n=60, n_clusters=3, d=32, gamma=3.0)


def slow_and_right(X, n_clusters, *, seconds, random_state):
    return Result(labels=EASY.labels, status=Status.STATIONARY, seconds=seconds)


@pytest.mark.parametrize(
    ("our_seconds", "our_excess", "won"), [(2.4, 0.0, 1), (2.6, 0.0, 0), (0.1, 1e-6, 0), (0.1, -0.5, 1)]
)
def test_we_get_one_call_with_the_rivals_time_and_nothing_else(monkeypatch, our_seconds, our_excess, won):
    calls, cost = [], direct_cost(EASY.features, EASY.labels)

    def ours(X, n_clusters, **options):
        calls.append(options)
        return Result(
            labels=EASY.labels, status=Status.STATIONARY, seconds=our_seconds, objective=cost * (1 + our_excess)
        )

    monkeypatch.setattr(frontier, "estimator", ours)
    monkeypatch.setattr(frontier, "get_object", lambda path: slow_and_right)
    result = frontier.race(EASY.features, 3, rival="slow", settings={"seconds": 2.0}, random_state=5)
    assert calls == [{"max_time": 2.0, "random_state": 5}]
    assert result.seconds == our_seconds
    assert result.extras == {"rival_seconds": 2.0, "rival_cost": pytest.approx(cost), "won": won}


@pytest.mark.parametrize("file", sorted(ROOT.glob("conf/benchmarks/solver/race_*.yaml")), ids=lambda file: file.stem)
def test_every_configured_race_runs_and_refuses_bad_input(file):
    pytest.importorskip(next((name for name in ("faiss", "superkmeans") if name in file.stem), "sklearn"))
    settings = OmegaConf.to_container(OmegaConf.load(file)[file.stem])
    solver = get_object(settings.pop("_target_"))
    assert file.stem == f"race_{settings.pop('_look_')['rival']}"
    if "faiss_super" in file.stem and not hasattr(pytest.importorskip("faiss"), "SuperKmeans"):
        pytest.skip("this faiss has no SuperKmeans")
    result = solver(EASY.features, 3, random_state=1, **settings)
    assert set(result.labels) == {0, 1, 2}
    assert result.extras["rival_cost"] >= direct_cost(EASY.features, EASY.labels) * (1 - 1e-9)
    with pytest.raises(ValueError, match="NaN"):
        solver(np.full((9, 32), np.nan), 2, **settings)


def test_long_races_are_counted_apart_for_each_family():
    races = [("race_faiss_super", 0.05, 1), ("race_faiss_super_hurried", 0.04, 0), ("race_faiss", 0.2, 0)]
    trials = pd.DataFrame(races, columns=["solver", "rival_seconds", "won"]).assign(part="wide", dataset="a", status="")
    trials[["n_samples", "n_features", "n_clusters", "cost", "rival_cost", "seconds", "misclustering"]] = 1
    summary = frontier.ratios(Run({"trials": trials}, {}, {})).query("ours == 'race'")
    assert summary[["workload", "rival", "races", "won"]].to_numpy().tolist() == [
        ["all races", "faiss_super", 2, 1],
        ["all races", "faiss", 1, 0],
        ["all races", "every rival", 3, 1],
        ["races of 50 ms or more", "faiss_super", 1, 1],
        ["races of 50 ms or more", "faiss", 1, 0],
        ["races of 50 ms or more", "every rival", 2, 1],
    ]


def test_one_odd_workload_does_not_carry_the_mean_and_most_seeds_decide_a_race():
    common = {"part": "dense", "n_samples": 9, "n_features": 2, "n_clusters": 3, "cost": 1.0, "status": ""}
    common["misclustering"] = np.nan
    rows = [
        common | {"dataset": f"table {index}", "solver": "race_faiss", "seconds": 1e-6 if index == 0 else 2.0}
        | {"rival_seconds": 1.0, "rival_cost": 2.0, "won": int(seed < index)}
        for index in range(5)
        for seed in range(3)
    ]  # fmt: skip
    summary = frontier.ratios(Run({"trials": pd.DataFrame(rows)}, {}, {})).set_index("workload").loc["all races"]
    assert summary[["rival", "time_ratio", "cost_ratio", "races", "won"]].tolist() == ["faiss", 2.0, 0.5, 5, 3]
    assert summary["calls_won"] == pytest.approx(9 / 15)
