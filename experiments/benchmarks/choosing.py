"""`+exp=choosing` counts how often each of four rules for choosing K gives the known number of classes."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from core import KChoice, choose_k
from core.internal import by_silhouette
from experiments import measurement
from experiments.benchmarks.shared.bars import count_bars
from experiments.toolkit import Run, Solved, Where, select

RULES = {
    "evidence": "Evidence, the default",
    "silhouette": "Silhouette",
    "calinski_harabasz": "Calinski and Harabasz",
    "gap_statistic": "Gap statistic",
}


@measurement
def answers(X: np.ndarray, n_clusters: int, *, effort: float, random_state: int = 0) -> dict[str, Any]:
    """Fit each K from 2 to `n_clusters`, and record each rule's answer, which is 1 if it sees no groups."""
    choice = choose_k(X, range(2, n_clusters + 1), effort=effort, tol=1, random_state=random_state)
    ours = {"evidence": choice, "silhouette": by_silhouette(choice.fits, False)}
    return {
        "labels": choice.best.labels,
        **{rule: each.n_clusters if each.stands_out else 1 for rule, each in ours.items()},
        "calinski_harabasz": _calinski_harabasz(choice, X),
        "gap_statistic": _gap_statistic(choice),
        "runner_up": choice.runner_up,
    }


def classes(solved: Solved) -> dict[str, Any]:
    """Record the right answer, which the solver is not told."""
    return {"classes": solved.dataset.n_clusters}


def _calinski_harabasz(choice: KChoice, rows: np.ndarray) -> int:
    """Pick the K with the largest ratio of the variance between clusters to that within them."""
    counts, costs = np.array(choice.table["n_clusters"]), np.array(choice.table["cost"])
    ratios = (len(rows) * rows.var(axis=0).sum() / costs - 1) * (len(rows) - counts) / (counts - 1)
    return int(counts[np.argmax(ratios)])


def _gap_statistic(choice: KChoice) -> int:
    """Pick the first K whose gap is within one deviation of the next, as Tibshirani does."""
    gaps = np.r_[0, -np.log(choice.table["cost_ratio"])]
    noises = np.array([fit.support.noise if fit.support else np.nan for fit in choice.fits])
    return 1 + int(np.argmax(np.r_[gaps[:-1] >= gaps[1:] - noises, True]))


def is_right(trials: pd.DataFrame) -> pd.DataFrame:
    """Tell for each trial whether each rule is right, and whether the default or its runner-up is."""
    answers = trials.reindex(columns=[*RULES, "runner_up"])
    right = answers.eq(trials["classes"], axis=0)
    return right[list(RULES)].assign(evidence_or_runner_up=right["evidence"] | right["runner_up"])


def scores(run: Run) -> pd.DataFrame:
    """Return a row for each part and rule. For the real tables, it also lists the answers."""
    rows = []
    for part, trials in select(run.trials, {"solver": "rules_for_k"}).groupby("part", sort=False):
        for rule, right in is_right(trials).items():
            is_listed = part == "labelled" and rule in RULES
            lists = [_answers(trials[chosen], rule) if is_listed else None for chosen in (right, ~right)]
            rows.append((part, rule, right.sum(), len(trials), *lists))
    return pd.DataFrame(rows, columns=["part", "rule", "right", "cases", "right_on", "wrong_on"])


def _answers(trials: pd.DataFrame, rule: str) -> str:
    """List tables with the rule's answers: "iris 3" if it is right, and "digits 9 for 10" if it is not."""
    return ", ".join(
        f"{name} {answer:.0f}" + f" for {classes:.0f}" * (answer != classes)
        for name, answer, classes in trials[["dataset", rule, "classes"]].itertuples(index=False)
    )


def right_answers(ax: Axes, run: Run, where: Where) -> str:
    """Draw how many data sets each rule for choosing K is right on."""
    trials = select(select(run.trials, where), {"solver": "rules_for_k"})
    if len(trials):
        counts = is_right(trials).sum().rename(RULES | {"evidence_or_runner_up": "Evidence or its runner-up"})
        count_bars(ax, counts.to_dict(), len(trials), f"Right answers, of {len(trials)}")
    return "Bar: the data sets on which a rule gives the number of classes, or says rightly that there are no groups."
