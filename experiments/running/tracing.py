"""The callback that scores a thinned sequence of iterates."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from time import perf_counter, process_time
from typing import Any

import numpy as np

from core import Iterate, Result, smallest_hessian_eigenvalue
from data_prep.dataset import Dataset
from experiments.running.scoring import Scorer
from experiments.running.yardstick import Stopwatch

FEASIBLE = 1e-4
"""The root mean square of UUᵀ1 − 1 below which an iterate counts as feasible."""

_CHECK_GROWTH = 1.02  # Of the iterations at which the gap is checked, so that a time to a tolerance is right to 2%.


class Tracer:
    """Records iterations 0, 1, 2, … at gaps that grow by `growth`, and the last one.

    If the scorer has a bound, `stopwatch` follows the gap to it, at far more iterations than are recorded.
    `eigenvalue` adds the smallest Hessian eigenvalue. `stage_ends` adds the last iterate of each stage.
    `tail` adds iterates among so many last ones, at gaps that grow backwards from the end.
    `records` replaces the scores that need labels by a check of every iteration, keeping each feasible one that
    raises ‖XᵀU‖², so that a stopping rule can be timed afterwards.
    """

    def __init__(
        self,
        dataset: Dataset,
        scorer: Scorer,
        on_progress: Callable[[float], None],
        *,
        growth: float = 1.15,
        eigenvalue: bool = False,
        stage_ends: bool = False,
        tail: int = 0,
        records: bool = False,
    ) -> None:
        self._rows: dict[int, dict[str, Any]] = {}
        self.stopwatch = Stopwatch()
        self.cpu_seconds = 0.0  # What scoring has taken, which is not the solver's.
        self._dataset, self._scorer, self._on_progress = dataset, scorer, on_progress
        self._growth, self._eigenvalue, self._stage_ends, self._records = growth, eigenvalue, stage_ends, records
        self._due, self._record, self._reported = 0.0, -np.inf, perf_counter()
        self._latest = deque[Iterate](maxlen=max(tail + 1 if tail else 0, stage_ends))
        self._check_due = 0.0 if scorer.sdp_bound > 0 else np.inf

    @property
    def rows(self) -> list[dict[str, Any]]:
        return [self._rows[iteration] for iteration in sorted(self._rows)]

    def __call__(self, iterate: Iterate) -> None:
        if self._latest.maxlen or self._records or iterate.iteration >= min(self._due, self._check_due):
            started = process_time()
            self._look_at(iterate)
            self.cpu_seconds += process_time() - started
        if perf_counter() - self._reported > 0.5:
            self._on_progress(iterate.seconds)
            self._reported = perf_counter()

    def _look_at(self, iterate: Iterate) -> None:
        if self._stage_ends and self._latest and self._latest[-1].stage != iterate.stage:
            self._add(self._latest[-1])
        if self._latest.maxlen:
            self._latest.append(replace(iterate, _get_factor=iterate.factor.copy))
        if (self._records and self._sets_record(iterate)) or iterate.iteration >= self._due:
            self._add(iterate)
            self._due = iterate.iteration * self._growth
        if iterate.iteration >= self._check_due:
            self.stopwatch.note(iterate.seconds, self._scorer.relaxation(iterate.factor))
            self._check_due = iterate.iteration * _CHECK_GROWTH

    def finish(self, result: Result) -> None:
        back = 1
        while back < len(self._latest):
            self._add(self._latest[-1 - back])
            back = max(back + 1, int(back * self._growth))
        trace, factor = result.trace, result.factor
        if len(trace) and factor is not None:
            last = (
                trace.iteration[-1],
                trace.seconds[-1],
                trace.objective[-1],
                trace.gradient_norm[-1],
                trace.stage[-1],
            )
            self._add(Iterate(*last, result.mu, factor.copy, lambda _: result.labels))

    def _sets_record(self, iterate: Iterate) -> bool:
        scores = self._scorer.relaxation(iterate.factor)
        if scores["infeasibility"] < FEASIBLE and scores["explained"] > self._record * (1 + 1e-6):
            self._record = scores["explained"]
            return True
        return False

    def _add(self, iterate: Iterate) -> None:
        if iterate.iteration in self._rows:
            return
        row = {name: getattr(iterate, name) for name in ("iteration", "stage", "seconds", "objective", "gradient_norm")}
        factor = iterate.factor
        row |= self._scorer.relaxation(factor) if self._records else self._scorer.iterate(iterate.labels, factor)
        if self._eigenvalue and iterate.mu is not None:
            row["min_eigenvalue"] = smallest_hessian_eigenvalue(self._dataset.features, factor, iterate.mu)
        self._rows[iterate.iteration] = row
