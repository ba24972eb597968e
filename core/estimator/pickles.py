"""A pickled estimator carries the version of its format, and older versions are brought up to date as they load."""

from typing import Any

import numpy as np

FORMAT_VERSION = 4
"""Version 1 has no such mark and lacks `_ADDED_IN_2`, version 2 lacks size limits, and 3 lacks `bound_converged_`."""

_ADDED_IN_2 = {"tol": 0.0, "max_time": None, "algorithm": "lloyd", "copy_x": True, "numbering": "rows"}


def marked(state: dict[str, Any]) -> dict[str, Any]:
    return {**state, "_format_version": FORMAT_VERSION}


def migrated(state: dict[str, Any]) -> dict[str, Any]:
    """Return the attributes that this release gives an estimator which was pickled with this state."""
    state = dict(state)
    version = state.pop("_format_version", 1)
    is_fitted = "labels_" in state
    if version > FORMAT_VERSION:
        raise ValueError(f"This estimator was pickled in format {version}, by a newer riemeans. Upgrade riemeans.")
    if version < 2:
        state = _ADDED_IN_2 | state | ({"prices_": None, "_origin": None} if is_fitted else {})
    if version < 3:
        state |= {"size_min": None, "size_max": None}
    if version < 3 and is_fitted:
        state |= {"offsets_": np.zeros(len(state["cluster_centers_"])), "free_inertia_": state["inertia_"]}
    if version < 4 and is_fitted:
        state |= {"bound_converged_": False}
    return state
