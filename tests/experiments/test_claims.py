"""Verdicts, on stored runs and on changed copies of them."""

import re

import numpy as np
import pandas as pd
import pytest

from experiments.paper.intervals import bootstrap, median, share
from experiments.planning import config_files
from experiments.reporting import pages
from experiments.reporting.arrival import arrivals
from experiments.reporting.overview import medians, verdicts_in_words
from experiments.reporting.verdicts import Claim, all_claims, all_findings, judge
from experiments.storing.tables import Run
from tests.experiments.edits import changed


def finding(run, name):
    return judge([claim for claim in all_claims() + all_findings() if claim.name == name], {run.name: run}).iloc[0]


def verdict(run, name):
    return finding(run, name)["verdict"]


def results_pages(runs):
    texts = pages.results_pages(runs, judge(all_claims(), runs), judge(all_findings(), runs))
    return texts["README.md"], texts["benchmarks.md"]


@pytest.mark.parametrize(
    ("measure", "mistake"),
    [
        (lambda evidence: evidence.by_seed("product", "n_itre"), "no column 'n_itre'"),
        (lambda evidence: evidence.by_seed("product", "n_iter", across="nu"), "no column 'nu'"),
        (lambda evidence: evidence.rows("product")["n_itre"], "no column 'n_itre'"),
        (lambda evidence: evidence.rows("product", data_gama=1.2), "no column 'data.gama'"),
        (lambda evidence: evidence.rows("product", part="mian"), "no part 'mian'"),
        (lambda evidence: evidence.rows("prodcut"), "no solver 'prodcut'"),
    ],
)
def test_a_mistyped_name_in_a_claim_is_an_error(runs, measure, mistake):
    with pytest.raises(ValueError, match=f"Cannot judge the claim 'Mine'.* {mistake}"):
        judge([Claim("Mine", "rtr_vs_newton", "paper", "rule", measure)], runs)


def test_a_run_that_lacks_a_column_of_its_experiment_is_no_evidence(runs):
    run = runs["landscape"]
    lacking = Run({"trials": run.tables["trials"].drop(columns="spurious")}, run.config, run.provenance)
    assert verdict(lacking, "No spurious critical points on real instances") == "not run"


def test_a_verdict_flips_when_its_data_does(runs):
    run, claim = runs["nlr_vs_newton"], "NLR iterations at n = 100"
    assert verdict(changed(run, n_iter=50_000), claim) == "reproduced"
    assert verdict(changed(run, n_iter=250), claim) == "not reproduced"
    assert verdict(changed(run, n_iter=50_000, stand_in="invented"), claim) == "stand-in data"
    assert verdict(changed(run, solver="other"), claim) == "not run"


def test_every_claim_is_judged_and_the_page_lists_every_run(runs):
    claims, findings = judge(all_claims(), runs), judge(all_findings(), runs)
    assert not {"reproduced", "not reproduced", "not run"} & set(findings["verdict"])
    assert claims["claim"].is_unique and not set(claims["claim"]) & set(findings["claim"])
    assert set(claims["experiment"]) <= set(config_files.experiments())
    assert "not run" not in set(claims["verdict"][claims["experiment"].isin(runs)])
    page = "".join(results_pages(runs))
    assert all(f"../figures/{name}.png" in page and run.provenance["command"] in page for name, run in runs.items())


@pytest.mark.parametrize(("n_crashed", "ours"), [(1, "49 of 50"), (49, "1 of 50"), (50, "")])
def test_a_crashed_trial_counts_against_the_claim(runs, n_crashed, ours):
    run = changed(runs["global_optimality"], cost=lambda rows: rows["cost"].mask(rows["seed"] < n_crashed))
    found = finding(run, "Random starts that recover the planted partition")
    assert (found["ours"], found["verdict"]) == (ours, "not reproduced")
    assert f"{n_crashed} of 50 trials have no result" in found["note"]


@pytest.mark.parametrize("status", ["infeasible", "degenerate"])
@pytest.mark.parametrize(("ours", "sound"), [(0.0, True), (0.5, False)])
def test_a_claim_that_rests_on_a_broken_rival_is_inconclusive(runs, status, ours, sound):
    def judged(solver):
        run = changed(
            runs["cifar10"],
            misclustering=lambda rows: np.where(rows["solver"] == "product", ours, 0.1),
            status=lambda rows: np.where((rows["solver"] == solver) & (rows["seed"] == 0), status, "stationary"),
        )
        return finding(run, "Error on CIFAR-10")

    assert judged("nlr")["rule_holds"] is None
    assert "`nlr` ended infeasible or degenerate in 1 of 50" in judged("nlr")["note"]
    assert judged("spectral")["rule_holds"] == sound


@pytest.mark.parametrize(("step", "reached", "holds"), [(1e-9, "50 of 50", True), (1e-3, "1 of 50", False)])
def test_zero_loss_is_the_lowest_found_up_to_roundoff(runs, step, reached, holds):
    run = changed(runs["global_optimality"], objective=lambda rows: step * rows["seed"] - 1e4)
    found = finding(run, "Random starts that reach zero loss")
    assert (found["ours"].partition(";")[0], found["rule_holds"]) == (reached, holds)


def test_no_claim_holds_with_a_seed_missing(runs):
    def without_first_seed(run):
        return changed(run, cost=lambda rows: rows["cost"].mask(rows["seed"] == 0))

    claims = judge(all_claims(), {name: without_first_seed(run) for name, run in runs.items()})
    assert set(claims["rule_holds"].dropna()) == {False}


@pytest.mark.parametrize(("power", "expected"), [(0.4, "reproduced"), (1.4, "reproduced"), (1.6, "not reproduced")])
def test_growth_may_be_slower_than_claimed_but_not_faster(runs, power, expected):
    run = changed(runs["scaling"], seconds_per_iteration=lambda rows: rows["n_features"] ** power)
    found = finding(run, "A step's time grows as d")
    assert (found["ours"], found["verdict"]) == (f"exponent {power:.2f}", expected)


@pytest.mark.parametrize(("ratio", "holds"), [(1.9, False), (3, True), (4.1, True)])
def test_a_speed_up_beyond_the_papers_range_is_reproduced(runs, ratio, holds):
    run = changed(runs["nlr_vs_newton"], seconds=lambda rows: np.where(rows["solver"] == "nlr", ratio, 1))
    assert finding(run, "Time to reach the optimum, against NLR")["rule_holds"] == holds


def test_a_run_arrives_when_it_first_has_its_final_error():
    traces = pd.DataFrame({"trial": "a", "seconds": [1, 2, 3, 90], "misclustering": [0.5, 0.02, 0.01, 0.01]})
    assert arrivals(traces).tolist() == [3]


def test_slack_and_caps_are_owned_up_to(runs):
    def errors(ours):
        return changed(runs["cifar10"], misclustering=lambda rows: np.where(rows["solver"] == "product", ours, 0.1))

    assert "slack" in finding(errors(0.105), "Error on CIFAR-10")["ours"]
    assert "slack" not in finding(errors(0.095), "Error on CIFAR-10")["ours"]
    assert "`nlr` in 50 of 50" in finding(changed(runs["cytof"], status="max_iter"), "‖Z − Z*‖ on CyTOF")["note"]


@pytest.mark.parametrize(
    ("override", "expected"),
    [("data.gamma=9", "stand-in data"), ("repeats=1", "other settings"), ("force=true", "reproduced")],
)
def test_a_reference_run_with_other_settings_reproduces_nothing(runs, override, expected):
    run = runs["global_optimality"]
    other = Run(run.tables, run.config, run.provenance | {"command": f"{run.provenance['command']} {override}"})
    assert verdict(other, "Random starts that recover the planted partition") == expected


def test_the_main_data_has_no_bearing_on_a_part_with_its_own(runs):
    assert "data.n=" in runs["convergence"].provenance["command"]
    assert verdict(runs["convergence"], "A perfect clustering at γ = 1, n = 500") == "reproduced"


def test_a_verdict_is_inconclusive_where_its_interval_holds_the_threshold(runs):
    run = changed(runs["nlr_vs_newton"], n_iter=lambda rows: 28_000 + 1_000 * rows["seed"])
    found = finding(run, "NLR iterations at n = 100")
    assert (found["verdict"], found["rule_holds"], found["interval"]) == ("inconclusive", None, "35,000 to 45,000")


def test_every_claim_has_an_interval(runs):
    assert judge(all_claims() + all_findings(), runs)["interval"].str.contains(r"\d.* to .*\d").all()


def test_intervals_cover_the_truth_and_keep_seeds_paired():
    rng = np.random.default_rng(0)
    estimates = [bootstrap(median, pd.Series(rng.standard_normal(25))) for _ in range(100)]
    assert 88 <= sum(each.low <= 0 <= each.high for each in estimates) <= 99
    times = pd.Series(np.exp(rng.standard_normal(9)))
    paired = bootstrap(lambda top, bottom: median(top) / median(bottom), 3 * times[::-1], times)
    assert (paired.low, paired.high) == pytest.approx((3, 3))
    assert share(pd.Series([True] * 50)).low == pytest.approx(0.025 ** (1 / 50))


def test_growth_is_fitted_over_its_stated_range_alone(runs):
    run = changed(runs["nlr_vs_newton"], seconds_per_iteration=lambda rows: np.maximum(rows["n_samples"], 1000))
    assert finding(run, "A step's time grows as n")["ours"] == "exponent 1.00"


def test_the_main_job_races_three_sizes_prints_verdicts_and_keeps_short_runs_apart(runs):
    run = runs["nlr_vs_newton"]
    assert set(run.trials.query("part != 'step_cost'")["n_samples"]) == {100, 1000, 10_000}
    assert "95% interval" in verdicts_in_words(run)
    assert list(medians(run, "step_cost")) == ["data.n", "solver", "trials", "seconds_per_iteration"]
    assert run.capped_shares(run.trials.query("part == 'step_cost'")) == {}


def test_the_results_page_follows_the_paper_and_shows_no_targets(runs):
    page, benchmarks = results_pages(runs)
    places = [page.index(f"### {name}\n") for name in ("global_optimality", "cytof", "nlr_vs_newton", "cifar10")]
    places = [page.index(f"paper/figure_{number:02}.png") for number in range(1, 20)] + places
    assert places == sorted(places)
    for text, folder in zip((page, benchmarks), config_files.BUILT_IN, strict=True):
        assert set(re.findall(r"(?m)^#+ ([a-z\d_]+)$", text)) == set(config_files.experiments((folder,))) - {"compare"}
    assert not {"wanted", "target", "holds"} & {name for run in runs.values() for name in run.tables.get("summary", ())}
