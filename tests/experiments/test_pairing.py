"""Comparisons draw by draw, and the claims that rest on them."""

from math import inf

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.stats import quantile_test

from experiments.reporting.pairing import accuracy_tables, by_draw, paired
from experiments.reporting.plots import paired as panels
from experiments.running.yardstick import TOLERANCES
from experiments.storing.tables import Run
from tests.experiments.edits import changed
from tests.experiments.test_claims import finding

TIME = "seconds_to_1e-4"


def race(part="main", n_samples=100, **times):
    """Return trials with these times to every tolerance. None stands for a trial that failed."""
    rows = [
        {"trial": f"{part}{solver}{seed}", "solver": solver, "seed": seed, "data_digest": f"{part}{seed}"}
        | ({"status": "error"} if time is None else {"status": "converged", "cost": 1.0, "sdp_converged": seed > 0})
        | dict.fromkeys(TOLERANCES, time)
        for solver, each in times.items()
        for seed, time in enumerate(each)
    ]
    same = {"dataset": "mixture", "n_clusters": 4, "n_features": 2, "misclustering": 0, "infeasibility": 0}
    return pd.DataFrame(rows).assign(part=part, n_samples=n_samples, sdp_gap=0.0, **same)


@pytest.fixture
def run():
    trials = race(first=[1, 1, 4, inf, 1], second=[2, 8, 1, inf, None])
    return Run({"trials": trials}, {"exp": {"parts": {"main": {}}}}, {"swept": []})


@pytest.mark.parametrize("n_draws", [5, 6, 10, 25])
def test_the_paired_interval_is_that_of_the_sign_test(n_draws):
    values = np.random.default_rng(n_draws).standard_normal(n_draws)
    expected = (np.median(values), *quantile_test(values).confidence_interval())
    assert paired(pd.Series([*values, np.nan])) == pytest.approx(expected, nan_ok=True)


def test_a_failed_trial_never_gets_there(run):
    assert by_draw(run, None, TIME)["second"].tolist() == [2, 8, 1, inf, inf]
    (table,) = accuracy_tables(run).values()
    assert table[TIME].tolist() == ["1 (4 of 5)", "8 (3 of 5)"]
    assert table["time_over_leader"].tolist() == ["leads at 1e-4", "5× at 1e-4"]
    assert set(table["bound"]) == {"may be loose in 1"}


def test_the_panels_draw_the_ratios_and_count_the_draws_that_never_get_there(run):
    left, right = Figure().subplots(2)
    panels.profile(left, run, None, y=TIME)
    assert left.lines[1].get_xydata().tolist() == [[1, 0], [1, 0.2], [2, 0.4], [8, 0.6], [16, 0.6]]
    panels.paired(right, run, None, y=TIME, against="first")
    assert [line.get_xdata()[0] for line in right.lines if line.get_marker() == "D"] == [5]
    assert [text.get_text() for text in right.texts] == ["never in 2 of 5"]


def test_the_result_at_equal_accuracy_stands_beside_the_papers_claim(runs):
    stored = runs["nlr_vs_newton"]
    times = {"simplex_default": [1, 1, 1, 3, inf, 1], "nlr_fastest": [2, 2, inf, 2, inf, 2]}
    parts = [
        race("equal_hundred", 100, product_staged=[3] * 6, nlr=[1] * 6, **times),
        race("equal_thousand", 1000, **times),
        race("equal_ten_thousand", 10_000, **times),
    ]
    trials = pd.concat([stored.tables["trials"].query("part == 'accuracy'"), *parts], ignore_index=True)
    config = stored.config | {"exp": stored.config["exp"] | {"parts": dict.fromkeys(trials["part"])}}
    run = Run({"trials": trials}, config, stored.provenance)
    assert "to 1e-3, 3× slower" in finding(run, "Time to reach the optimum, against NLR")["ours"]
    first = finding(run, "Draws on which `solve` is first to within 1e-4 of the SDP")
    assert first["ours"].startswith("12 of 18 (4 of 6 at n = 100,")
    assert "NLR is first on 3, and neither gets there on 3" in first["ours"]


@pytest.mark.parametrize(("other_error", "expected"), [(0.5, "reproduced"), (0.0, "inconclusive")])
def test_a_verdict_that_a_guessed_setting_decides_is_inconclusive(runs, other_error, expected):
    stored = runs["rtr_vs_newton"]
    main = stored.tables["trials"].query("part == 'main'").assign(misclustering=0.5)
    other = main.assign(part="other_guesses", trial=main["trial"] + "b", mu=0.01, misclustering=other_error)
    config = stored.config | {"exp": stored.config["exp"] | {"parts": {"main": {}, "other_guesses": {}}}}
    run = Run({"trials": pd.concat([main, other], ignore_index=True)}, config, stored.provenance)
    assert finding(run, "Pymanopt's CG")["verdict"] == expected
    assert finding(changed(run, n_iter=360), "Newton iterations in the comparison with RTR")["rule_holds"] is None
