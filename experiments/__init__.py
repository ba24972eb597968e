"""The benchmark harness. A run passes through `planning`, `running`, `storing` and `reporting`, in that order."""

from collections.abc import Callable
from typing import Any, TypeVar

from experiments import released_paths  # noqa: F401  # It adds a finder of modules to Python's own.

_Function = TypeVar("_Function", bound=Callable[..., dict[str, Any]])


def measurement(function: _Function) -> _Function:
    """Mark a function as a measurement: a trial that returns a dict of columns, and need not cluster anything.

    It gets its settings and, if it names them, `X`, `dataset`, `n_clusters` and `random_state`. It is not warmed up.
    """
    vars(function)["is_measurement"] = True
    return function
