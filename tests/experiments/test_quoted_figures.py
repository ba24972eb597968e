"""The figures that the README and the manual quote are those of the stored results."""

import math
import re

import pandas as pd
import pytest

from experiments.benchmarks.frontier import ALLOWED_OVERRUN
from tests.helpers import ROOT

NUMBER = r"\d[\d,]*(?:\.\d+)?"
NAMES = ("CIFAR-10", "Figure 3", "Algorithm 1", "`float32`")  # Their digits are not figures.


def prose(page, *headings):
    """The text of a page, or of these sections, on one line and without pictures or the targets of links."""
    text = (ROOT / page).read_text()
    text = " ".join(text.partition(f"## {heading}\n")[2].partition("\n## ")[0] for heading in headings) or text
    return " ".join(re.sub(r"<img .*?>|\]\(.*?\)|[\[*]", "", text).split())


def two_digits(value):
    return f"{float(f'{value:.2g}'):,g}"


def percent(share):
    return f"{two_digits(100 * share)}%"


def numbers(table, claim):
    ours = pd.read_csv(ROOT / f"results/{table}.csv").set_index("claim").loc[claim, "ours"]
    return [float(number.replace(",", "")) for number in re.findall(NUMBER, ours)]


def verdict_phrases():
    (speed_up,), (newton,) = (
        numbers("claims", claim) for claim in ("Time to reach the optimum, against NLR", "Newton iterations at n = 100")
    )
    (nlr,), (trust_regions,) = (numbers("claims", claim) for claim in ("NLR iterations at n = 100", "RTR iterations"))
    recovered, starts = numbers("claims", "Random starts that recover the planted partition")
    copies, originals = numbers("findings", "What JPEG copies add to the error on CIFAR-10")
    tuned = numbers("findings", "Time to the optimum: Algorithm 1 tuned against NLR tuned")[1::2]
    papers = pd.read_csv(ROOT / "results/claims.csv").set_index("claim").loc["RTR iterations", "paper"]
    return [
        f"All {len(list(ROOT.glob('figures/paper/*.png')))} figures",
        f"{speed_up:.0f} times as fast as NLR, in {newton:.0f} iterations against {two_digits(nlr)}",
        f"{recovered:.0f} of {starts:.0f} random starts",
        f"needs {two_digits(trust_regions)} iterations, not {papers.removeprefix('over ')}",
        f"from {originals:.0f}% to {copies:.0f}%",
        f"{min(tuned):.0f} to {max(tuned):.0f} times as fast",
    ]


def standard_phrases(runs):
    summary, trials = runs["known_optima"].tables["summary"].groupby("solver").sum(), runs["known_optima"].trials
    ours, seconds = summary.loc["estimator"], trials.query("solver == 'estimator'")["seconds"].median()
    return [
        f"best known cost on {ours.reached_worst_seed:.0f} of {ours.instances:.0f} standard instances",
        f"proves {ours.proved_worst_seed:.0f} of them optimal, in a median of {two_digits(seconds)} s",
        f"with 100 starts reaches {summary.loc['kmeans100', 'reached_mean']:.0f}",
    ]


def bound_phrases(runs):
    trials, settings = runs["exact"].trials, runs["exact"].config["solver"]["certify_long"]
    planar = trials.query("part == 'planar'")
    touching, many = (
        trials.query(f"part == '{part}' and solver == 'certify_linear'") for part in ("touching", "large_touching")
    )
    hours, seconds = planar["published_seconds"].sum() / 3600, planar["seconds"].sum()
    n_tight, widest = (planar["gap"] <= 1e-4).sum(), percent(planar["gap"].max())
    return [
        f"{len(planar)} cases in the plane took the best published exact solver {hours:.0f} hours",
        f"`certify(effort={settings['effort']:.0f}, tol={settings['tol']:g})` takes {seconds:.0f} s",
        f"a gap of at most 0.01% on {n_tight} of them, and at most {widest} on all",
        f"a gap of at most {percent(touching['gap'].max())} on up to {touching['n_samples'].max():,} rows",
        f"within {math.ceil(touching['seconds'].max())} s",
        f"On {many['n_samples'].min():,} to {many['n_samples'].max():,} rows",
        f"the gap is {percent(many['gap'].min())} to {percent(many['gap'].max())}",
    ]


def race_phrases(runs):
    summary = runs["frontier"].tables["summary"]
    means = summary.query("workload == 'trimmed mean of the dense'").set_index(["ours", "rival"])
    races = summary.query("workload == 'all races'").set_index("rival")
    faiss, kmeans = (means.loc["estimator", rival] for rival in ("faiss", "kmeans1"))
    won = {rival: f"{row.won:.0f} of {row.races:.0f}" for rival, row in races.iterrows()}
    return [
        f"On {means.loc[('race_faiss', 'faiss'), 'races']:.0f} dense workloads",
        f"{two_digits(faiss.time_ratio)} times as long as faiss",
        f"for a cost that is {percent(1 - faiss.cost_ratio)} lower",
        f"{two_digits(kmeans.time_ratio)} times as long as `KMeans`, for {percent(1 - kmeans.cost_ratio)} less",
        f"within {ALLOWED_OVERRUN} times that time",
        f"{won['faiss']} races against faiss, {won['superkmeans']} against SuperKMeans",
        f"and {won['kmeans']} against `KMeans`",
    ]


def size_phrases(runs):
    values = runs["large"].tables["summary"].set_index(["case", "measure"])["value"]
    wide, tall = values["1,000,000 × 128 in float32, K = 50"], values["20,000,000 × 16, K = 8"]
    megabytes = wide["added memory over X"] * 1e6 * 128 * 4 / 1e6
    return [
        f"1,000,000 × 128 `float32` values takes {two_digits(wide['seconds'])} s, and {two_digits(megabytes)} MB",
        f"a gap of {percent(tall['gap'])} in {two_digits(tall['seconds'])} s",
    ]


@pytest.fixture(scope="module")
def phrases(runs):
    return [*verdict_phrases(), *standard_phrases(runs), *bound_phrases(runs), *race_phrases(runs), *size_phrases(runs)]


def test_the_readme_quotes_the_stored_results_and_no_other_figure(phrases):
    text = prose("README.md", "Does the paper hold?", "What to expect")
    assert [phrase for phrase in phrases if phrase not in text] == []
    for known in (*phrases, *NAMES):
        text = text.replace(known, "")
    assert re.findall(rf".{{0,20}}{NUMBER}.{{0,20}}", text) == []


def test_the_page_on_performance_has_the_same_headlines(runs):
    text = prose("docs/performance.md")
    assert [phrase for phrase in (*standard_phrases(runs), *race_phrases(runs)) if phrase not in text] == []
