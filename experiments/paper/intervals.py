"""Computes 95% intervals and tests rules on them: True, False, or None if the interval contains the threshold."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import binomtest

_RESAMPLES = 4000
_TAILS = (0.025, 0.975)


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float

    def within(self, least: float = -np.inf, most: float = np.inf) -> bool | None:
        if least <= self.low and self.high <= most:
            return True
        return False if self.high < least or self.low > most else None

    def above(self, threshold: float) -> bool | None:
        return self.within(least=np.nextafter(threshold, np.inf))

    def span(self, layout: str = "{:.3g}") -> str:
        return f"{layout.format(self.low)} to {layout.format(self.high)}"


def bootstrap(statistic: Callable[..., Any], *samples: pd.Series | pd.DataFrame) -> Estimate:
    """Estimate a statistic, with its percentile bootstrap interval over seeds.

    A seed fixes the draw for every method, so the samples stay paired. Each sample has a row for each seed. `statistic`
    gets arrays with the resamples first and the seeds second.
    """
    seeds = samples[0].dropna().index
    for sample in samples[1:]:
        seeds = seeds.intersection(sample.dropna().index)
    if seeds.empty:
        raise LookupError("no seed has every value")
    picks = np.random.default_rng(0).integers(len(seeds), size=(1 + _RESAMPLES, len(seeds)))
    picks[0] = np.arange(len(seeds))
    with np.errstate(divide="ignore", invalid="ignore"):
        values = statistic(*(sample.loc[seeds].to_numpy(float)[picks] for sample in samples))
    low, high = np.quantile(np.nan_to_num(values[1:], posinf=np.inf), _TAILS, method="nearest")
    return Estimate(float(values[0]), float(low), float(high))


def median(values: np.ndarray) -> np.ndarray:
    return np.median(values, axis=1)


def mean(values: np.ndarray) -> np.ndarray:
    return values.mean(axis=1)


def ratio_of(average: Callable[[np.ndarray], np.ndarray], top: pd.Series, bottom: pd.Series) -> Estimate:
    """Estimate the ratio of two medians or of two means."""
    return bootstrap(lambda above, below: average(above) / average(below), top, bottom)


def share(flags: pd.Series) -> Estimate:
    """Estimate the share of true flags, with Clopper and Pearson's exact interval.

    That interval keeps a positive width even if all or none of the flags are true.
    """
    low, high = binomtest(int(flags.sum()), len(flags)).proportion_ci()
    return Estimate(float(flags.mean()), low, high)


def all_of(*verdicts: bool | None) -> bool | None:
    return False if False in verdicts else None if None in verdicts else True
