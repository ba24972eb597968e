"""The benchmarks share a result type, ways to time, trace and isolate work, and a guard against the warm-up."""

import json
import subprocess
import sys
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from time import perf_counter
from types import ModuleType
from typing import Any

import numpy as np

from core import Result, Status

Benchmark = Callable[..., Result]


@dataclass(frozen=True, kw_only=True)
class Measured(Result):
    """Holds a clustering, with further columns for trials.csv in `extras`."""

    status: Status = Status.STATIONARY
    extras: dict[str, Any] = field(default_factory=dict)


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """Call a function, and return its result and the seconds that it took."""
    started = perf_counter()
    return work(*arguments), perf_counter() - started


def traced(work: Callable[..., Any], *arguments: Any) -> tuple[Any, int]:
    """Call a function, and return its result and its peak memory in bytes."""
    tracemalloc.start()
    try:
        return work(*arguments), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def in_new_process(module: ModuleType, *arguments: object) -> Any:
    """Run a module that prints its result as JSON, and return that result."""
    command = [sys.executable, "-m", module.__name__, *map(str, arguments)]
    child = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if child.returncode:
        reason = child.stderr.strip().rpartition("\n")[2]
        raise RuntimeError(f"{module.__name__} ended with exit code {child.returncode}. {reason}")
    return json.loads(child.stdout)


def one_cluster(X: Any) -> np.ndarray:
    """Return the labels of a trial that clusters nothing."""
    return np.zeros(X.shape[0], np.intp)


def describe(shape: tuple[int, ...], n_clusters: int, dtype: object = None) -> str:
    """Name a problem, as in "1,000 × 16 in float32, K = 8"."""
    return f"{shape[0]:,} × {shape[1]:,}{'' if dtype is None else f' in {dtype}'}, K = {n_clusters:,}"


def without_warm_up(benchmark: Benchmark) -> Benchmark:
    """Make a benchmark return at once when the harness warms it up on noise.

    One that starts processes or makes a table of its own would take as long there as in a trial, and gain nothing.
    """

    @wraps(benchmark)
    def guarded(X: Any, n_clusters: int, **settings: Any) -> Result:
        noise = np.random.default_rng(0).standard_normal((40 + 2 * n_clusters, 3))  # As in `running.trial`.
        if X.shape == noise.shape and np.allclose(X, noise):
            return Measured(labels=one_cluster(X))
        return benchmark(X, n_clusters, **settings)

    return guarded
