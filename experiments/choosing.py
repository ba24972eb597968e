"""Scores rules for choosing K on data whose number of classes is known: `python -m experiments.choosing FOLDER`."""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from sklearn import datasets
from sklearn.preprocessing import scale

from core import KChoice, choose_k
from core.estimator.rules import by_silhouette
from data_prep.instances import read_instance

_RANGE = range(2, 13)
_CLASSES = {  # The instances of `data_prep.instances` that have classes upstream, and how many.
    "ruspini.txt": 4, "seeds.zip": 3, "glass.zip": 6, "ecoli.zip": 8, "vehicle_silhouettes.zip": 4, "voice.zip": 2,
    "wifi_localization.zip": 4, "accent.zip": 6, "ItalyPowerDemand.zip": 2, "synthetic_control_chart.zip": 6,
    "ECG5000.zip": 5, "Strawberry.zip": 2, "Frogs.txt": 4,
}  # fmt: skip


class Case(NamedTuple):
    kind: str
    name: str
    rows: np.ndarray
    n_classes: int  # 1 where there are no groups.


def labelled(folder: Path | None) -> Iterator[Case]:
    for name, is_scaled in (("iris", False), ("wine", True), ("breast_cancer", True), ("digits", False)):
        rows, classes = getattr(datasets, f"load_{name}")(return_X_y=True)
        yield Case("labelled", name, scale(rows) if is_scaled else rows, len(set(classes)))
    for name, count in _CLASSES.items():
        for file in sorted(folder.rglob(name))[:1] if folder else ():
            yield Case("labelled", file.stem, read_instance(file), count)


def mixtures(count: int, seed: int) -> Iterator[Case]:
    """2 to 9 Gaussian groups of unequal sizes and shapes, of which the nearest two are 4 to 7 deviations apart."""
    for index in range(count):
        rng = np.random.default_rng([seed, index])
        n_groups, n_features = int(rng.integers(2, 10)), int(rng.choice([2, 3, 5, 10, 20]))
        centres = rng.standard_normal((n_groups, n_features))
        apart = np.linalg.norm(centres[:, None] - centres, axis=2)
        centres *= rng.uniform(4, 7) / apart[apart > 0].min()
        groups = [
            centre + rng.uniform(0.6, 1.4, n_features) * rng.standard_normal((rng.integers(25, 100), n_features))
            for centre in centres
        ]
        yield Case("mixture", f"mixture {index}", np.vstack(groups), n_groups)


def without_groups(count: int, seed: int) -> Iterator[Case]:
    for index in range(count):
        rng = np.random.default_rng([seed, index, 1])
        shape = int(rng.choice([60, 200, 600])), int(rng.choice([2, 3, 5, 10]))
        name, rows = ("normal", rng.standard_normal(shape)) if index % 2 else ("uniform", rng.random(shape))
        yield Case("no groups", f"{name} {index}", rows * rng.uniform(0.5, 2, shape[1]), 1)


def _calinski_harabasz(choice: KChoice, rows: np.ndarray) -> int:
    counts, costs = np.array(choice.table["n_clusters"]), np.array(choice.table["cost"])
    return int(
        counts[np.argmax((len(rows) * rows.var(axis=0).sum() / costs - 1) * (len(rows) - counts) / (counts - 1))]
    )


def _gap_statistic(choice: KChoice, rows: np.ndarray) -> int:
    """Tibshirani's: the first K whose gap is within one deviation of the next."""
    gaps = np.r_[0, -np.log(choice.table["cost_ratio"])]
    noises = np.array([fit.support.noise if fit.support else np.nan for fit in choice.fits])
    return 1 + int(np.argmax(np.r_[gaps[:-1] >= gaps[1:] - noises, True]))


def _verdict(choice: KChoice) -> int:
    return choice.n_clusters if choice.stands_out else 1


RULES: dict[str, Callable[[KChoice, np.ndarray], int]] = {
    "evidence": lambda choice, rows: _verdict(choice),
    "silhouette": lambda choice, rows: _verdict(by_silhouette(choice.fits, False)),
    "calinski_harabasz": _calinski_harabasz,
    "gap_statistic": _gap_statistic,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m experiments.choosing", description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="the instances, in it or in its subfolders")
    parser.add_argument("--seed", type=int, default=1, help="of the made-up data; the rule was designed with 0")
    parser.add_argument("--out", type=Path, help="write each case's answers to this CSV file")
    options, rows = parser.parse_args(), []
    for case in (*labelled(options.folder), *mixtures(40, options.seed), *without_groups(20, options.seed)):
        choice = choose_k(case.rows, _RANGE, effort=0.2, tol=1, random_state=0)
        answers = {name: rule(choice, case.rows) for name, rule in RULES.items()}
        rows.append(
            {"kind": case.kind, "data": case.name, "classes": case.n_classes, **answers, "runner_up": choice.runner_up}
        )
    table = pd.DataFrame(rows)
    if options.out:
        table.to_csv(options.out, index=False)
    right = table[list(RULES)].eq(table["classes"], axis=0).assign(cases=True)
    right["evidence_or_runner_up"] = right["evidence"] | (table["runner_up"] == table["classes"])
    print(right.groupby(table["kind"], sort=False).sum().to_string())


if __name__ == "__main__":
    main()
