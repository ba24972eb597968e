"""Records which K each of four rules picks from the same fits."""

from typing import Any

import numpy as np

from core import KChoice, choose_k
from core.estimator.rules import by_silhouette
from experiments.benchmarks.measuring import Measured, without_warm_up
from experiments.running.trial import Solved


@without_warm_up
def answers(X: np.ndarray, n_clusters: int, *, effort: float, random_state: int = 0) -> Measured:
    """Fit each K from 2 to `n_clusters`, and record each rule's answer, which is 1 if it sees no groups."""
    choice = choose_k(X, range(2, n_clusters + 1), effort=effort, tol=1, random_state=random_state)
    extras = {
        "evidence": _verdict(choice),
        "silhouette": _verdict(by_silhouette(choice.fits, False)),
        "calinski_harabasz": _calinski_harabasz(choice, X),
        "gap_statistic": _gap_statistic(choice),
        "runner_up": choice.runner_up,
    }
    return Measured(labels=choice.best.labels, extras=extras)


def classes(solved: Solved) -> dict[str, Any]:
    """Record the right answer, which the solver is not told."""
    return {"classes": solved.dataset.n_clusters}


def _verdict(choice: KChoice) -> int:
    return choice.n_clusters if choice.stands_out else 1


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
