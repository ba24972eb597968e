"""Counts how often each rule for choosing K gives the true number of classes."""

import pandas as pd

from experiments.storing.tables import Run, select

RULES = ("evidence", "silhouette", "calinski_harabasz", "gap_statistic")
KINDS = {"labelled": "labelled", "mixtures": "mixture", "no_groups": "no groups"}
"""This names the kind of data in each part."""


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
