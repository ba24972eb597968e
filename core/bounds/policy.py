"""These are the former ways to a bound, for the callers that have yet to switch to `table`."""

from dataclasses import replace
from typing import Any

from core.bounds.options import BoundOptions
from core.bounds.table import best_bound


def options_of(allowance: Any, n_rows: int, tol: float, long_steps: float) -> BoundOptions:
    certificate = "sdp" if long_steps else "linear" if allowance.closed_form < 1 else "full"
    return BoundOptions(tol, allowance.prices / (2.5 + 2e-5 * n_rows), certificate, int(long_steps) or None)


def outright_bound(subject: Any, allowance: Any, budget: Any) -> Any:
    bound = best_bound(subject, options_of(allowance, subject.shape.n_rows, 1, 0), budget)
    return bound if bound.value or subject.partition.is_exact else None


def bounded(subject: Any, allowance: Any, tol: float, steps: float, budget: Any, first_prices: Any = None) -> Any:
    subject.first_prices = first_prices
    bound = best_bound(subject, options_of(allowance, subject.shape.n_rows, tol, steps), budget)
    return subject.improved(bound.labels), replace(bound, labels=None)


def long_run_steps(effort: float) -> float:
    return BoundOptions(effort=effort, certificate="sdp").long_steps
